//! Hover, go to definition, quick fixes and formatting.

use super::workspace::{Document, Workspace};
use super::{diagnostics, places};
use crate::driver::Session;
use crate::syntax::format;
use serde_json::{Value, json};

pub fn hover(workspace: &Workspace, document: &Document, params: &Value) -> Option<Value> {
    let (span, signature, about) = probed(workspace, document, params)?.probe.hover?;
    let mut markdown = format!("```lshacl\n{}\n```", signature.replace(['\n', '\r'], " "));
    // Text from shapes must not become a link or an image.
    for paragraph in about.iter().filter(|it| !it.is_empty()) {
        markdown += &format!(
            "\n\n{}",
            paragraph.lines().map(crate::emit::inert).collect::<Vec<_>>().join("\n")
        );
    }
    Some(json!({
        "contents": { "kind": "markdown", "value": markdown },
        "range": places::range(&document.text, span.range()),
    }))
}

pub fn definition(workspace: &Workspace, document: &Document, params: &Value) -> Option<Value> {
    let session = probed(workspace, document, params)?;
    workspace.location(&session.sources, session.probe.definition?)
}

pub fn quick_fixes(workspace: &Workspace, document: &Document, params: &Value) -> Option<Value> {
    let text = &document.text;
    let (start, end) = (
        places::offset(text, &params["range"]["start"])?,
        places::offset(text, &params["range"]["end"])?,
    );
    let session = workspace.check(document, text, None);
    let actions = session.diagnostics.iter().filter_map(|diagnostic| {
        let (span, replacement) = diagnostic.fix.as_ref()?;
        let (uri, converted) = diagnostics::convert(workspace, &session.sources, diagnostic)?;
        (uri == document.uri && span.start <= end && start <= diagnostic.span.end).then(|| {
            json!({
                "title": format!("Write `{replacement}`"),
                "kind": "quickfix",
                "isPreferred": true,
                "diagnostics": [converted],
                "edit": { "changes": { uri: [places::edit(text, span.range(), replacement)] } },
            })
        })
    });
    Some(actions.collect())
}

pub fn formatting(_: &Workspace, Document { text, .. }: &Document, _: &Value) -> Option<Value> {
    let formatted = format(text)?;
    Some(
        (formatted != *text)
            .then(|| places::edit(text, 0..text.len(), &formatted))
            .into_iter()
            .collect(),
    )
}

/// A cursor just after a word is on that word.
fn probed(workspace: &Workspace, document: &Document, params: &Value) -> Option<Session> {
    let (before, after) =
        document.text.split_at(places::offset(&document.text, &params["position"])?);
    let is_after_word =
        before.ends_with(char::is_alphanumeric) && !after.starts_with(char::is_alphanumeric);
    Some(workspace.check(document, &document.text, Some(before.len() - usize::from(is_after_word))))
}
