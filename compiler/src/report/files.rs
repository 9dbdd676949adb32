//! The files of a validation, and what is learnt from reading them a second time.

use lshc_runtime::internal::{Context, Prefixes, Reader, Source};
use serde::Deserialize;
use serde_json::Value;

/// Each kind comes with a reader that is set up as the first one was.
pub struct Files<'a> {
    pub data: Vec<Source>,
    pub data_prefixes: Prefixes,
    pub data_reader: &'a dyn Fn() -> Reader,
    pub shapes: Vec<Source>,
    pub shapes_reader: &'a dyn Fn() -> Reader,
    pub contexts: &'a [Context],
    /// What the data's relative IRIs were resolved against.
    pub bases: Vec<String>,
}

#[derive(Deserialize)]
struct JsonLd {
    #[serde(rename = "@context")]
    context: Value,
}

/// A file is held in memory while it is searched.
const FILE_MEGABYTES: u64 = 2048;
/// The root element of an XML file is within so many bytes.
const HEAD_BYTES: usize = 64 << 10;

/// `None` if the source cannot be read a second time, as a pipe cannot.
pub(super) fn read_again(source: &Source) -> Option<String> {
    if !matches!(source, Source::File(file) if file.is_file()) {
        return None;
    }
    source.text(FILE_MEGABYTES).ok()
}

/// Adds the prefixes of RDF/XML and JSON-LD, which the reader does not keep.
pub(super) fn suggest_prefixes(source: &Source, prefixes: &mut Prefixes) {
    let Some(text) = read_again(source) else { return };
    let is_namespace = |iri: &str| iri.ends_with(['/', '#']) && iri.contains("://");
    if let Ok(JsonLd { context }) = serde_json::from_str(&text) {
        let parts = context.as_array().map_or(std::slice::from_ref(&context), Vec::as_slice);
        let terms = parts.iter().filter_map(Value::as_object).flatten();
        let named = terms.filter_map(|(term, iri)| Some((term.as_str(), iri.as_str()?)));
        prefixes.extend(named.filter(|(term, iri)| !term.starts_with('@') && is_namespace(iri)));
    } else if text.trim_end().ends_with('>') {
        let head = &text[..text.floor_char_boundary(HEAD_BYTES)];
        let declarations = head.split("xmlns:").skip(1).filter_map(xml_declaration);
        prefixes.extend(declarations.filter(|(_, iri)| is_namespace(iri)));
    }
}

/// The prefix and the namespace in what follows `xmlns:`.
fn xml_declaration(text: &str) -> Option<(&str, &str)> {
    let (prefix, rest) = text.split_once('=')?;
    let is_name = prefix.trim_end().chars().all(|c| c.is_alphanumeric() || "_-.".contains(c));
    let namespace = rest.split(['"', '\'']).nth(1)?;
    is_name.then_some((prefix.trim_end(), namespace))
}
