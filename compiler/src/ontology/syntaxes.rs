//! The syntaxes of OWL that are not RDF.

use horned_owl::error::{HornedError, Location};
use horned_owl::io::{ParserConfiguration, ofn, owx, rdf};
use horned_owl::model::RcStr;
use horned_owl::ontology::component_mapped::RcComponentMappedOntology;
use horned_owl::ontology::set::SetOntology;

/// The triples of an ontology in functional syntax or OWL/XML, and `None` for any other text.
/// A failure has its line and its cause.
pub fn to_ntriples(text: &str) -> Option<Result<String, (usize, String)>> {
    let configuration = ParserConfiguration::default();
    let read: Result<(SetOntology<RcStr>, _), _> = if is_functional(text) {
        ofn::reader::read(&mut text.as_bytes(), configuration)
    } else if is_owl_xml(text) {
        owx::reader::read(&mut text.as_bytes(), configuration)
    } else {
        return None;
    };
    let written = read.and_then(|(ontology, _)| {
        rdf::writer::write_to_rdf_format(
            Vec::new(),
            &RcComponentMappedOntology::from(ontology),
            "nt",
        )
    });
    Some(
        written
            .map(|bytes| String::from_utf8_lossy(&bytes).into())
            .map_err(|error| (line_of(&error, text), error.to_string())),
    )
}

fn is_functional(text: &str) -> bool {
    let mut lines =
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let keyword = lines.next().and_then(|line| line.split_once('('));
    keyword.is_some_and(|(keyword, _)| ["Prefix", "Ontology"].contains(&keyword.trim_end()))
}

/// RDF/XML may have `owl:Ontology` for its root too, but then with `rdf:about`.
fn is_owl_xml(text: &str) -> bool {
    let mut tags = text.split('<').skip(1).filter(|tag| !tag.starts_with(['?', '!']));
    let root = tags.next().and_then(|tag| tag.split('>').next()).unwrap_or_default();
    let name = root.split_whitespace().next().unwrap_or_default();
    text.trim_start().starts_with('<')
        && ["Ontology", "owl:Ontology"].contains(&name)
        && !root.contains("rdf:about")
}

fn line_of(error: &HornedError, text: &str) -> usize {
    let byte = match error {
        HornedError::ParserError(_, location) | HornedError::ValidityError(_, location) => {
            match location {
                Location::BytePosition(byte) => *byte,
                Location::ByteSpan(span) => span.start,
                Location::Unknown => 0,
            }
        }
        _ => 0,
    };
    1 + text.bytes().take(byte as usize).filter(|&byte| byte == b'\n').count()
}
