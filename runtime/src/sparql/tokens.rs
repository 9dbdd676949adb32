//! As much of SPARQL's lexical grammar as tells code from strings, IRIs and comments.

use std::iter;

/// Each token with its offset, less space and comments. A symbol is a token of its own.
pub(super) fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut end = 0;
    let next = move || {
        let start = text.len() - text[end..].trim_start().len();
        end = start + length(&text[start..])?;
        Some((start, &text[start..end]))
    };
    iter::from_fn(next).filter(|(_, token)| !token.starts_with('#'))
}

fn length(rest: &str) -> Option<usize> {
    let until = |stops: fn(char) -> bool, from: usize| {
        rest[from..].find(stops).map_or(rest.len(), |at| from + at)
    };
    let first = rest.chars().next()?;
    Some(match first {
        '#' => until(|c| c == '\n' || c == '\r', 1),
        '"' | '\'' => string_length(rest),
        '<' => {
            let end = until(|c| c <= ' ' || "<>\"{}|^`".contains(c), 1);
            if rest[end..].starts_with('>') { end + 1 } else { 1 }
        }
        '\\' => rest.chars().take(2).map(char::len_utf8).sum(),
        _ if matches!(first, '?' | '$') || first.is_alphanumeric() => {
            until(|c| !c.is_alphanumeric() && c != '_', first.len_utf8())
        }
        _ => first.len_utf8(),
    })
}

fn string_length(rest: &str) -> usize {
    let bytes = rest.as_bytes();
    let quote = &bytes[..if bytes.starts_with(&[bytes[0]; 3]) { 3 } else { 1 }];
    let mut at = quote.len();
    while at < bytes.len() && !bytes[at..].starts_with(quote) {
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    bytes.len().min(at + quote.len())
}

#[cfg(test)]
mod tests {
    #[test]
    fn strings_iris_and_comments_hide_what_is_in_them() {
        let text = "?a<$b '\\'$c' \"\"\"\"$d\n\"\"\" <e#$f> # $g\n(é";
        let tokens: Vec<_> = super::tokens(text).map(|(_, token)| token).collect();
        assert_eq!(tokens, ["?a", "<", "$b", "'\\'$c'", "\"\"\"\"$d\n\"\"\"", "<e#$f>", "(", "é"]);
    }
}
