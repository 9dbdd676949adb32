//! The parts of the protocol's parameters that the server uses. The whole types would refuse a
//! message for a field that makes no difference here, such as another server's diagnostic.

use gen_lsp_types::{Position, Range, TextDocumentContentChangeEvent, TextDocumentIdentifier, Uri};
use serde::Deserialize;

/// A message about a part of a document.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct About<Part> {
    pub text_document: TextDocumentIdentifier,
    #[serde(flatten)]
    pub part: Part,
}

#[derive(Deserialize)]
pub struct Cursor {
    pub position: Position,
}

#[derive(Deserialize)]
pub struct Selection {
    pub range: Range,
}

#[derive(Deserialize)]
pub struct Whole {}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Changed {
    pub content_changes: Vec<TextDocumentContentChangeEvent>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Opened {
    pub text_document: Contents,
}

#[derive(Deserialize)]
pub struct Contents {
    pub uri: Uri,
    pub text: String,
}
