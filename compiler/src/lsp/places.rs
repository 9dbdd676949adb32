//! The protocol's URIs, and its positions, which count UTF-16 units.

use percent_encoding::percent_decode_str;
use serde_json::{Value, json};
use std::ops::Range;
use std::path::PathBuf;

/// A document that is no file gets a path that names none.
pub fn path(uri: &str) -> PathBuf {
    let path = percent_decode_str(uri.strip_prefix("file://").unwrap_or(uri)).decode_utf8_lossy();
    path.strip_prefix('/').filter(|_| cfg!(windows)).unwrap_or(&path).into()
}

/// The text with the same positions, and with neither a byte-order mark nor a lone `\r` for a line's end.
pub fn plain(text: &str) -> String {
    let lines: Vec<_> = text.split("\r\n").map(|line| line.replace('\r', "\n")).collect();
    let text = lines.join("\r\n");
    text.strip_prefix('\u{feff}').map(|rest| format!(" {rest}")).unwrap_or(text)
}

/// A position past the end of its line is that end.
pub fn offset(text: &str, position: &Value) -> Option<usize> {
    let [line, mut units] =
        [position["line"].as_u64()?, position["character"].as_u64()?].map(|it| it as usize);
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    let before = text[start..].lines().next().unwrap_or_default().chars().take_while(|character| {
        units.checked_sub(character.len_utf16()).map(|left| units = left).is_some()
    });
    Some(start + before.map(char::len_utf8).sum::<usize>())
}

pub fn range(text: &str, Range { start, end }: Range<usize>) -> Value {
    let position = |offset| {
        let before = &text[..text.floor_char_boundary(offset)];
        let line = before.rsplit('\n').next().unwrap_or_default();
        json!({ "line": before.matches('\n').count(), "character": line.encode_utf16().count() })
    };
    json!({ "start": position(start), "end": position(end) })
}

pub fn edit(text: &str, replaced: Range<usize>, replacement: &str) -> Value {
    json!({ "range": range(text, replaced), "newText": replacement })
}
