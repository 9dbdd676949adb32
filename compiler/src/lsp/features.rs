//! Hover, go to definition, quick fixes and formatting.

use super::params::{Cursor, Selection, Whole};
use super::workspace::{Document, Workspace};
use super::{diagnostics, places};
use crate::driver::Session;
use crate::syntax::format;
use gen_lsp_types::{
    CodeAction, CodeActionKind, CodeActionResponse, Definition, DefinitionResponse, Hover,
    MarkupContent, MarkupKind, TextEdit, WorkspaceEdit,
};

pub fn hover(workspace: &Workspace, document: &Document, cursor: Cursor) -> Option<Hover> {
    let (span, signature, about) = probed(workspace, document, cursor).probe.hover?;
    let mut markdown = format!("```lshacl\n{}\n```", signature.replace(['\n', '\r'], " "));
    // Text from shapes must not become a link or an image.
    for paragraph in about.iter().filter(|it| !it.is_empty()) {
        markdown += &format!(
            "\n\n{}",
            paragraph.lines().map(crate::emit::inert).collect::<Vec<_>>().join("\n")
        );
    }
    Some(Hover {
        contents: MarkupContent { kind: MarkupKind::Markdown, value: markdown }.into(),
        range: Some(places::range(&document.text, span.range())),
    })
}

pub fn definition(
    workspace: &Workspace,
    document: &Document,
    cursor: Cursor,
) -> Option<DefinitionResponse> {
    let session = probed(workspace, document, cursor);
    let location = workspace.location(&session.sources, session.probe.definition?)?;
    Some(Definition::Location(location).into())
}

pub fn quick_fixes(
    workspace: &Workspace,
    document: &Document,
    Selection { range }: Selection,
) -> Option<Vec<CodeActionResponse>> {
    let text = &document.text;
    let selected = places::offsets(text, range);
    let session = workspace.check(document, text, None);
    let actions = session.diagnostics.iter().filter_map(|diagnostic| {
        let (span, replacement) = diagnostic.fix.as_ref()?;
        let (uri, converted) = diagnostics::convert(workspace, &session.sources, diagnostic)?;
        let is_selected = span.start <= selected.end && selected.start <= diagnostic.span.end;
        if uri != document.uri || !is_selected {
            return None;
        }
        let changes = [(uri, vec![places::edit(text, span.range(), replacement)])];
        Some(CodeActionResponse::CodeAction(CodeAction {
            title: format!("Write `{replacement}`"),
            kind: Some(CodeActionKind::QuickFix),
            is_preferred: Some(true),
            diagnostics: Some(vec![converted]),
            edit: Some(WorkspaceEdit { changes: Some(changes.into()), ..Default::default() }),
            ..Default::default()
        }))
    });
    Some(actions.collect())
}

pub fn formatting(_: &Workspace, document: &Document, _: Whole) -> Option<Vec<TextEdit>> {
    let text = &document.text;
    let formatted = format(text)?;
    if formatted == *text {
        return Some(Vec::new());
    }
    Some(vec![places::edit(text, 0..text.len(), &formatted)])
}

/// A cursor just after a word is on that word.
fn probed(workspace: &Workspace, document: &Document, Cursor { position }: Cursor) -> Session {
    let (before, after) = document.text.split_at(places::offset(&document.text, position));
    let is_after_word =
        before.ends_with(char::is_alphanumeric) && !after.starts_with(char::is_alphanumeric);
    workspace.check(document, &document.text, Some(before.len() - usize::from(is_after_word)))
}
