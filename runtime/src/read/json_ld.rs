//! What JSON-LD needs beyond its parser: contexts from local files, and word of what it drops.

use super::Source;
use super::format::JSON_LD;
use crate::{Error, ErrorKind, Place, Result};
use indexmap::IndexSet;
use oxigraph::io::{LoadedDocument, RdfParser, ReaderQuadParser};
use oxrdf::{BlankNode, Literal, NamedNodeRef, Quad, TermRef};
use percent_encoding::percent_decode_str;
use std::io::Read;
use std::path::PathBuf;
use std::str::FromStr;

/// A local copy of a remote JSON-LD context.
#[derive(Clone, Debug)]
pub struct Context {
    /// As documents refer to it.
    pub url: String,
    /// The copy.
    pub file: PathBuf,
}

const MAX_DEPTH: usize = 200;
const CONTEXT_MEGABYTES: u64 = 64;
const SHOWN_KEYS: usize = 5;
const KEYWORDS: &str = "base container context direction graph id import included index json language \
    list nest none prefix propagate protected reverse set type value version vocab";

impl FromStr for Context {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (url, file) = text.rsplit_once('=').ok_or("write it as URL=FILE")?;
        Ok(Self { url: url.into(), file: file.into() })
    }
}

/// Nothing is fetched, and a document cannot choose which files are read.
pub(super) fn with_contexts<R: Read>(
    parser: ReaderQuadParser<R>,
    contexts: &[Context],
) -> ReaderQuadParser<R> {
    let contexts = contexts.to_vec();
    parser.with_document_loader(move |url| {
        // A relative reference has been resolved against the document by now.
        let is_named = |context: &&Context| {
            context.url == url
                || !context.url.contains(':')
                    && percent_decode_str(url)
                        .decode_utf8_lossy()
                        .ends_with(&format!("/{}", context.url))
        };
        let context = contexts.iter().find(is_named).ok_or_else(|| {
            format!("lshc fetches nothing: save the context, and give it as `--context {url}=FILE`")
        })?;
        let source = Source::File(context.file.clone());
        let content = source.text(CONTEXT_MEGABYTES)?.into_bytes();
        scan(&source, &content)?;
        Ok(LoadedDocument { url: url.into(), content, format: JSON_LD })
    })
}

/// The standard has a parser pass over whatever is no triple. This refuses ill-formed terms, and
/// gives a warning for keys that the context does not define.
pub(super) fn audit(
    source: &Source,
    json: &[u8],
    parser: RdfParser,
    contexts: &[Context],
) -> Result<Option<String>> {
    let mut keys = scan(source, json)?;
    // The strict parser will report the errors.
    for quad in with_contexts(parser.lenient().for_reader(json), contexts).map_while(Result::ok) {
        if !quad.predicate.as_str().contains(':') {
            keys.insert(format!("`{}`", quad.predicate.as_str()));
        } else if let Some(fault) = fault(&quad) {
            let place = Place { file: source.file().map(Into::into), line: None, column: None };
            return Err(Error::syntax(place, "JSON-LD", fault));
        }
    }
    let more = if keys.len() > SHOWN_KEYS { " and more" } else { "" };
    let shown = keys.into_iter().take(SHOWN_KEYS).collect::<Vec<_>>().join(", ");
    Ok((!shown.is_empty()).then(|| {
        format!(
            "{source}: the context defines no IRI for {shown}{more}, so part of the file is not read"
        )
    }))
}

fn fault(quad: &Quad) -> Option<String> {
    let iri = |text: &str| {
        NamedNodeRef::new(text).err().map(|cause| format!("`{text}` is not an IRI: {cause}"))
    };
    let graph = if let oxrdf::GraphName::NamedNode(name) = &quad.graph_name {
        Some(name.into())
    } else {
        None
    };
    [quad.subject.as_ref().into(), quad.predicate.as_ref().into(), quad.object.as_ref()]
        .into_iter()
        .chain(graph)
        .find_map(|term| match term {
            TermRef::NamedNode(node) => iri(node.as_str()),
            TermRef::BlankNode(node) => {
                BlankNode::new(node.as_str()).err().map(|_| format!("`{node}` is not a blank node"))
            }
            TermRef::Literal(literal) => match literal.language() {
                Some(tag) => Literal::new_language_tagged_literal("", tag)
                    .err()
                    .map(|_| format!("`{tag}` is not a language tag")),
                None => iri(literal.datatype().as_str()),
            },
        })
}

/// Limits nesting, as the parser recurses. Gives the keys and identifiers that look like keywords
/// and are none, which even a lenient parser passes over.
fn scan(source: &Source, json: &[u8]) -> Result<IndexSet<String>> {
    let (mut rest, mut depth, mut last, mut unknown) = (json, 0_usize, &json[..0], IndexSet::new());
    while let [byte, after @ ..] = rest {
        rest = after;
        match byte {
            b'{' | b'[' if depth == MAX_DEPTH => {
                let message =
                    format!("cannot read {source}: it is nested more than {MAX_DEPTH} levels deep");
                return Err(Error::new(ErrorKind::Input, message));
            }
            b'{' | b'[' => depth += 1,
            b'}' | b']' => depth = depth.saturating_sub(1),
            b'"' => {
                let mut end = 0;
                while let Some(&byte) = after.get(end).filter(|&&byte| byte != b'"') {
                    end += if byte == b'\\' { 2 } else { 1 };
                }
                let text = after.get(..end).unwrap_or_default();
                rest = after.get(end + 1..).unwrap_or_default();
                let is_name =
                    rest.trim_ascii_start().starts_with(b":") || matches!(last, b"@id" | b"@type");
                if let [b'@', word @ ..] = text
                    && is_name
                    && !word.is_empty()
                    && word.iter().all(u8::is_ascii_alphabetic)
                    && !KEYWORDS.split(' ').any(|keyword| keyword.as_bytes() == word)
                {
                    unknown.insert(format!("`{}`", text.escape_ascii()));
                }
                last = text;
            }
            _ => {}
        }
    }
    Ok(unknown)
}
