//! The labels that can follow a dot.

use super::params::Cursor;
use super::places;
use super::workspace::{Document, Workspace};
use crate::check::Completion;
use gen_lsp_types::{
    CompletionItem, CompletionItemKind, CompletionItemLabelDetails, CompletionResponse,
};

pub fn complete(
    workspace: &Workspace,
    document: &Document,
    Cursor { position }: Cursor,
) -> Option<CompletionResponse> {
    let text = &document.text;
    let is_in_label = |c: char| c.is_alphanumeric() || ['_', ':'].contains(&c);
    let cursor = places::offset(text, position);
    let before = text[..cursor].trim_end_matches(is_in_label);
    let after = text[cursor..].trim_start_matches(is_in_label);
    let dot = before.strip_suffix('?').unwrap_or(before).strip_suffix('.')?.len();

    // What is being typed seldom parses, so endings are tried until the checker gets to the dot.
    let closers = closers(before);
    let later_lines = after.find('\n').map_or("", |end| &after[end..]);
    let endings = [after.into(), format!("{closers}{later_lines}"), closers];
    let completions = endings.iter().find_map(|ending| {
        workspace
            .check(document, &format!("{before}x{ending}"), Some(before.len()))
            .probe
            .completions
    })?;

    let item = |Completion { label, detail, needs_safe_dot }| {
        let mut item = CompletionItem {
            text_edit: Some(places::edit(text, before.len()..cursor, &label).into()),
            label,
            kind: Some(CompletionItemKind::Property),
            detail: Some(if needs_safe_dot { format!("{detail}; needs ?.") } else { detail }),
            ..Default::default()
        };
        if needs_safe_dot {
            let description = Some("needs ?.".into());
            item.label_details = Some(CompletionItemLabelDetails { detail: None, description });
        }
        if needs_safe_dot && !before.ends_with("?.") {
            item.additional_text_edits = Some(vec![places::edit(text, dot..dot, "?")]);
        }
        item
    };
    Some(CompletionResponse::CompletionItemList(completions.into_iter().map(item).collect()))
}

/// What finishes the brackets, and each `let`, `if` and `match`, that are open at the end of the text.
fn closers(text: &str) -> String {
    const ARM: &str = " | _ -> 0";
    const ARMS: &str = " with | _ -> 0";
    const BRANCHES: &str = " then 0 else 0";
    let mut open = Vec::new();
    let close = |open: &mut Vec<&str>, closer| {
        open.truncate(open.iter().rposition(|it| *it == closer).unwrap_or(open.len()))
    };
    for line in text.lines() {
        let mut rest = line;
        let mut is_in_string = false;
        let mut last = "";
        while let Some(first) = rest.chars().next() {
            let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
            let is_leading = rest.len() == line.len();
            let token = &rest[..word.max(first.len_utf8())];
            rest = &rest[token.len()..];
            match token {
                "\"" if last != "\\" => is_in_string = !is_in_string,
                _ if is_in_string || [".", ":", "?"].contains(&last) && word > 0 => {}
                "/" if rest.starts_with('/') && last != ":" => break,
                "let" | "letrec"
                    if is_leading
                        || line.starts_with("pub")
                            && line.len() - rest.len() <= "pub letrec".len() =>
                {
                    open.clear()
                }
                "let" | "letrec" => open.push(" in 0"),
                "if" => open.push(BRANCHES),
                "match" => open.push(ARMS),
                "(" => open.push(")"),
                "[" => open.push("]"),
                "{" => open.push("}"),
                ")" | "]" | "}" => close(&mut open, token),
                "in" => close(&mut open, " in 0"),
                "else" => close(&mut open, " else 0"),
                "then" => {
                    close(&mut open, BRANCHES);
                    open.push(" else 0");
                }
                "with" => {
                    close(&mut open, ARMS);
                    open.push(ARM);
                }
                _ => {}
            }
            last = token;
        }
    }
    open.into_iter().rev().collect()
}
