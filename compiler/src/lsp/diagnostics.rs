use super::places;
use super::workspace::{Document, Workspace};
use crate::diagnostic::{Diagnostic, Sources};
use crate::driver::Session;
use serde_json::{Value, json};

/// What a check of a document found, each with the URI that it belongs to.
pub fn of(workspace: &Workspace, document: &Document, session: &Session) -> Vec<(String, Value)> {
    let placed = session.diagnostics.iter().filter_map(|diagnostic| {
        let (uri, converted) = convert(workspace, &session.sources, diagnostic)?;
        Some((diagnostic, uri, converted))
    });
    let (mut all, mut elsewhere) = (Vec::new(), None);
    for (diagnostic, uri, converted) in placed {
        elsewhere =
            elsewhere.or((diagnostic.is_error() && uri != document.uri).then_some(diagnostic));
        all.push((uri, converted));
    }
    // Or the document would look sound.
    if let Some(error) = elsewhere {
        let message =
            format!("{} has an error: {}", session.sources.name(error.span.file), error.title);
        let summary = json!({
            "range": places::range(&document.text, 0..0),
            "severity": 1,
            "source": "lshc",
            "message": message,
            "relatedInformation": [{ "location": workspace.location(&session.sources, error.span), "message": error.title }],
        });
        all.push((document.uri.clone(), summary));
    }
    all
}

pub fn convert(
    workspace: &Workspace,
    sources: &Sources,
    diagnostic: &Diagnostic,
) -> Option<(String, Value)> {
    let Diagnostic { code, title, span, label, related, notes, help, .. } = diagnostic;
    let location = workspace.location(sources, *span)?;
    let help = help.as_ref().map(|help| format!("help: {help}"));
    let lines =
        [title, label].into_iter().chain(notes).chain(&help).filter(|line| !line.is_empty());
    let related = related.iter().filter_map(|(span, message)| {
        Some(json!({ "location": workspace.location(sources, *span)?, "message": message }))
    });
    let converted = json!({
        "range": location["range"],
        "severity": if diagnostic.is_error() { 1 } else { 2 },
        "code": code.to_string(),
        "source": "lshc",
        "message": lines.cloned().collect::<Vec<_>>().join("\n"),
        "relatedInformation": related.collect::<Vec<_>>(),
    });
    Some((location["uri"].as_str()?.into(), converted))
}
