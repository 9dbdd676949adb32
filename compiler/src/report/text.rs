//! The small parts of sentences.

use crate::diagnostic::enumerate;

const LISTED: usize = 6;

/// Text that can neither drive a terminal nor reorder the line that it stands in.
pub fn inert(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() {
            safe.extend(character.escape_debug());
        } else if matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            safe.extend(character.escape_unicode());
        } else {
            safe.push(character);
        }
    }
    safe
}

/// `1 node`, or `12 nodes`.
pub fn counted(count: usize, noun: &str) -> String {
    if count == 1 { format!("1 {noun}") } else { format!("{count} {noun}s") }
}

/// `a :Person`, or `an xsd:date`.
pub fn with_article(name: &str) -> String {
    let spoken = name.trim_start_matches([':', '<']).to_lowercase();
    let is_spelt_out = ["xsd:", "rdf"].iter().any(|start| spoken.starts_with(start));
    let article = if is_spelt_out || spoken.starts_with(['a', 'e', 'i', 'o']) { "an" } else { "a" };
    format!("{article} {name}")
}

/// `a, b or c`, with only the first few of many.
pub fn listed(items: impl IntoIterator<Item = String>, conjunction: &str) -> String {
    let mut items: Vec<_> = items.into_iter().collect();
    if items.len() > LISTED + 1 {
        let rest = items.split_off(LISTED);
        items.push(format!("{} more", rest.len()));
    }
    enumerate(&items, conjunction)
}

/// At most so many characters, and an ellipsis for the rest.
pub fn shortened(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}

/// Messages are often wrapped and indented to suit the file that they are written in.
pub fn on_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
