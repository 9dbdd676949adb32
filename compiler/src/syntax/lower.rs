//! Moving about a tree that has no errors.

use super::ast::{Name, Spanned};
use crate::diagnostic::{Code, Diagnostic, FileId, Span};
use tree_sitter::Node;

/// Every later pass recurses over the tree, and so does rustc.
pub const MAX_DEPTH: usize = 500;

pub(super) type Lowered<T> = Result<T, Box<Diagnostic>>;

#[derive(Clone, Copy)]
pub(super) struct Lowering<'a> {
    file: FileId,
    /// The text from `offset` on, which is what was parsed.
    text: &'a str,
    offset: usize,
    depth: usize,
}

impl<'a> Lowering<'a> {
    pub fn new(file: FileId, text: &'a str, offset: usize) -> Self {
        Self { file, text: &text[offset..], offset, depth: 0 }
    }

    pub fn span(self, node: Node<'_>) -> Span {
        Span::new(self.file, self.offset + node.start_byte()..self.offset + node.end_byte())
    }

    pub fn text(self, node: Node<'_>) -> &'a str {
        &self.text[node.byte_range()]
    }

    pub fn spanned<T>(self, node: Node<'_>, kind: T) -> Spanned<T> {
        Spanned { kind, span: self.span(node) }
    }

    /// An identifier, or a query's variable without its sigil.
    pub fn name(self, node: Node<'_>) -> Name {
        Name { text: self.text(node).trim_start_matches(['?', '$']).into(), span: self.span(node) }
    }

    /// The lowering for what lies within `node`.
    pub fn descend(self, node: Node<'_>) -> Lowered<Self> {
        if self.depth < MAX_DEPTH {
            return Ok(Self { depth: self.depth + 1, ..self });
        }
        let span = Span { end: self.span(node).start, ..self.span(node) };
        let title = format!("this is nested more than {MAX_DEPTH} levels deep");
        Err(Diagnostic::new(Code::TooDeep, span, title)
            .help("move parts into definitions of their own")
            .into())
    }
}

/// A field that the grammar requires.
pub(super) fn field<'t>(node: Node<'t>, name: &str) -> Node<'t> {
    node.child_by_field_name(name)
        .unwrap_or_else(|| panic!("the grammar gives `{}` a `{name}`", node.kind()))
}

pub(super) fn fields<'t>(node: Node<'t>, name: &str) -> Vec<Node<'t>> {
    node.children_by_field_name(name, &mut node.walk()).collect()
}

pub(super) fn children(node: Node<'_>) -> Vec<Node<'_>> {
    node.named_children(&mut node.walk()).collect()
}
