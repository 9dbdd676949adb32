//! What SPARQL's parser and engine can take.

use super::tokens::tokens;

const MAX_DEPTH: usize = 100;
/// The parser reads what these enclose twice.
const REREAD: [&str; 5] = ["!", "REGEX", "SUBSTR", "REPLACE", "GROUP_CONCAT"];
const MAX_REREAD_TOKENS: u64 = 1_000_000;
const MAX_TOKENS: usize = 20_000;
/// Operators and patterns nest as deeply as there are many of them.
const STACK_FOR_EACH_BYTE: usize = 8 << 10;

/// How a text is too much to parse, if it is. Only an update may be of any length.
pub fn excess(text: &str, is_update: bool) -> Option<String> {
    let (mut readings, mut factor, mut reread) = (vec![1_u64], 1, 0);
    // In `1<(2>1)`, what looks like an IRI is none. Real IRIs have few parentheses, and close them.
    let may_be_code = |token: &str| {
        let [opened, closed] = ['(', ')'].map(|it| token.matches(it).count());
        token.starts_with('<') && (opened > 8 || opened != closed && !is_update)
    };
    let parts = tokens(text).flat_map(|(_, token)| {
        let inner = may_be_code(token).then(|| tokens(&token[1..]).map(|(_, it)| it));
        inner.into_iter().flatten().chain([token])
    });
    for (count, token) in parts.enumerate() {
        let reading = readings[readings.len() - 1];
        reread += reading - 1;
        match token {
            "(" | "[" | "{" => readings.push(reading * factor),
            ")" | "]" | "}" if readings.len() > 1 => _ = readings.pop(),
            _ => {}
        }
        // As in `!REGEX(…)`, a negation reaches over a function's name.
        let doubles = REREAD.iter().any(|it| it.eq_ignore_ascii_case(token));
        let is_name = token.starts_with(|c: char| c.is_alphabetic() || c == '<' || c == ':');
        factor = if doubles {
            4.min(2 * factor)
        } else if is_name {
            factor
        } else {
            1
        };
        if readings.len() > MAX_DEPTH + 1 {
            return Some(format!("is nested more than {MAX_DEPTH} levels deep"));
        } else if reread > MAX_REREAD_TOKENS {
            return Some(
                "has too many levels of `!`, REGEX, SUBSTR or REPLACE within each other".into(),
            );
        } else if count == MAX_TOKENS && !is_update {
            return Some(format!("has more than {MAX_TOKENS} tokens"));
        }
    }
    None
}

/// Runs work on a query of this length, on a stack that is large enough.
pub(crate) fn with_stack<T>(length: usize, work: impl FnOnce() -> T) -> T {
    let needed = length.saturating_mul(STACK_FOR_EACH_BYTE).clamp(256 << 10, 512 << 20);
    stacker::maybe_grow(needed, needed, work)
}
