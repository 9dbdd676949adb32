//! The protocol's positions, which count UTF-16 units.

use gen_lsp_types::{self as protocol, Position, TextEdit};
use std::ops::Range;

/// The text with the same positions, and with neither a byte-order mark nor a lone `\r` for a line's end.
pub fn plain(text: &str) -> String {
    let lines: Vec<_> = text.split("\r\n").map(|line| line.replace('\r', "\n")).collect();
    let text = lines.join("\r\n");
    text.strip_prefix('\u{feff}').map(|rest| format!(" {rest}")).unwrap_or(text)
}

/// A position past the end of its line is that end.
pub fn offset(text: &str, position: Position) -> usize {
    let start: usize = text.split_inclusive('\n').take(position.line as usize).map(str::len).sum();
    let line = text[start..].lines().next().unwrap_or_default();
    let mut units = 0;
    for (column, character) in line.char_indices() {
        units += character.len_utf16();
        if units > position.character as usize {
            return start + column;
        }
    }
    start + line.len()
}

/// A range that ends before its start is empty.
pub fn offsets(text: &str, range: protocol::Range) -> Range<usize> {
    offset(text, range.start)..offset(text, range.end.max(range.start))
}

pub fn range(text: &str, Range { start, end }: Range<usize>) -> protocol::Range {
    let position = |offset| {
        let before = &text[..text.floor_char_boundary(offset)];
        let line = before.rsplit('\n').next().unwrap_or_default();
        Position {
            line: before.matches('\n').count() as u32,
            character: line.encode_utf16().count() as u32,
        }
    };
    protocol::Range { start: position(start), end: position(end) }
}

pub fn edit(text: &str, replaced: Range<usize>, replacement: &str) -> TextEdit {
    TextEdit { range: range(text, replaced), new_text: replacement.into() }
}
