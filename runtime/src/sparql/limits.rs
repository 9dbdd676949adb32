//! What SPARQL's parser and engine can take.

use super::tokens::{Token, TokenKind};

const MAX_DEPTH: usize = 100;
/// The parser reads what these enclose twice.
const REREAD: [&str; 5] = ["!", "REGEX", "SUBSTR", "REPLACE", "GROUP_CONCAT"];
const MAX_REREAD_TOKENS: u64 = 1_000_000;
const MAX_TOKENS: usize = 20_000;
/// Operators and patterns nest as deeply as there are many of them.
const STACK_FOR_EACH_BYTE: usize = 8 << 10;

/// Fails with the rest of a sentence about a query that is too long to parse.
pub(super) fn check_length(tokens: &[Token<'_>]) -> Result<(), String> {
    if tokens.len() > MAX_TOKENS {
        return Err(format!("has more than {MAX_TOKENS} tokens"));
    }
    Ok(())
}

/// Fails with the rest of a sentence about a text that is nested too deeply to parse.
pub(super) fn check_nesting(tokens: &[Token<'_>]) -> Result<(), String> {
    // How often the parser reads what is within each open bracket.
    let mut readings = vec![1_u64];
    // What that will be multiplied by if a bracket comes next.
    let mut factor = 1;
    let mut reread = 0;
    for token in tokens {
        let reading = readings[readings.len() - 1];
        reread += reading - 1;
        match token.text {
            "(" | "[" | "{" => readings.push(reading * factor),
            ")" | "]" | "}" if readings.len() > 1 => _ = readings.pop(),
            _ => {}
        }
        if REREAD.iter().any(|it| it.eq_ignore_ascii_case(token.text)) {
            factor = 4.min(2 * factor);
        } else if !matches!(token.kind, TokenKind::Word | TokenKind::Iri | TokenKind::PrefixedName)
        {
            // As in `!STRSTARTS(…)`, a negation reaches over a function's name.
            factor = 1;
        }
        if readings.len() > MAX_DEPTH + 1 {
            return Err(format!("is nested more than {MAX_DEPTH} levels deep"));
        }
        if reread > MAX_REREAD_TOKENS {
            let problem = "has too many levels of `!`, REGEX, SUBSTR or REPLACE within each other";
            return Err(problem.into());
        }
    }
    Ok(())
}

/// Runs work on a query of this length, on a stack that is large enough.
pub(crate) fn with_stack<T>(length: usize, work: impl FnOnce() -> T) -> T {
    let needed = length.saturating_mul(STACK_FOR_EACH_BYTE).clamp(256 << 10, 512 << 20);
    stacker::maybe_grow(needed, needed, work)
}
