//! Any text as ASCII words, of which options and identifiers are made.

/// Never empty. Text without a letter or a digit has its symbols spelt out.
pub fn ascii_words(text: &str) -> String {
    let mut words = deunicode::deunicode(text);
    if !words.contains(|c: char| c.is_ascii_alphanumeric()) {
        words = words.chars().map(symbol_name).collect::<Vec<_>>().join(" ");
    }
    if words.trim().is_empty() { "empty".into() } else { words }
}

fn symbol_name(symbol: char) -> &'static str {
    match symbol {
        '<' => "less",
        '>' => "greater",
        '=' => "equal",
        '!' => "not",
        '+' => "plus",
        '-' => "minus",
        '*' => "star",
        '/' => "slash",
        '%' => "percent",
        '&' => "and",
        '|' => "or",
        '?' => "question",
        '_' => "unused",
        _ => "symbol",
    }
}
