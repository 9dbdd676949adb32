//! The labels that can follow a dot.

use super::places;
use super::workspace::{Document, Workspace};
use crate::check::Completion;
use serde_json::{Value, json};

pub fn complete(workspace: &Workspace, document: &Document, params: &Value) -> Option<Value> {
    let text = &document.text;
    let is_in_label = |c: char| c.is_alphanumeric() || ['_', ':'].contains(&c);
    let cursor = places::offset(text, &params["position"])?;
    let (before, after) = (
        text[..cursor].trim_end_matches(is_in_label),
        text[cursor..].trim_start_matches(is_in_label),
    );
    let dot = before.strip_suffix('.')?.len();

    // What is being typed seldom parses, so endings are tried until the checker gets to the dot.
    let (closers, later_lines) =
        (closers(before), after.find('\n').map_or("", |end| &after[end..]));
    let endings = [
        after.into(),
        format!("{closers}{later_lines}"),
        closers.clone(),
        format!(" in 0{closers}"),
        format!("{closers} in 0"),
        format!(" else 0{closers}"),
        format!(" then 0 else 0{closers}"),
    ];
    let completions = endings.iter().find_map(|ending| {
        workspace
            .check(document, &format!("{before}x{ending}"), Some(before.len()))
            .probe
            .completions
    })?;

    let item = |Completion { label, detail, needs_safe_dot }| {
        let mut item = json!({
            "label": label,
            "kind": 10,
            "detail": detail,
            "textEdit": places::edit(text, before.len()..cursor, &label),
        });
        if needs_safe_dot {
            item["detail"] = json!(format!("{detail}; needs ?."));
            item["labelDetails"] = json!({ "description": "needs ?." });
        }
        if needs_safe_dot && !before.ends_with("?.") {
            item["additionalTextEdits"] = json!([places::edit(text, dot..dot, "?")]);
        }
        item
    };
    Some(completions.into_iter().map(item).collect())
}

/// What closes the brackets that are open at the end of the text.
fn closers(text: &str) -> String {
    let mut open = Vec::new();
    for line in text.lines() {
        let (mut characters, mut is_in_string) = (line.char_indices(), false);
        while let Some((at, character)) = characters.next() {
            match (character, is_in_string) {
                ('"', _) => is_in_string = !is_in_string,
                ('\\', true) => _ = characters.next(),
                ('/', false) if line[at..].starts_with("//") && !line[..at].ends_with(':') => break,
                ('(', false) => open.push(')'),
                ('[', false) => open.push(']'),
                ('{', false) => open.push('}'),
                (')' | ']' | '}', false) => _ = open.pop(),
                _ => {}
            }
        }
    }
    open.into_iter().rev().collect()
}
