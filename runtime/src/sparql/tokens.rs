//! SPARQL's lexical grammar. Any text has tokens, and the parser says whether they make sense.

use std::ops::Range;

/// A word or a symbol.
#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    /// What it is.
    pub kind: TokenKind,
    /// As written.
    pub text: &'a str,
    /// Its offset in bytes.
    pub start: usize,
    pub(super) clause: Clause,
    /// How many parentheses of an expression are open, not counting itself.
    pub(super) depth: usize,
}

/// What a token is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// `?x` or `$x`.
    Variable,
    /// `<iri>`.
    Iri,
    /// `prefix:local`.
    PrefixedName,
    /// `_:label`.
    BlankNode,
    /// A keyword, or the name of a built-in function.
    Word,
    /// It has its sign, unless it is in an expression.
    Number,
    /// Text in quotes.
    String,
    /// `@en`.
    Language,
    /// An operator, a bracket or a stray character.
    Symbol,
}

/// The part of a query or a subquery that a token is in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Clause {
    /// Whatever is made of terms: patterns, VALUES, declarations.
    #[default]
    Terms,
    Select,
    GroupBy,
    /// HAVING and ORDER BY.
    Conditions,
}

/// The state within one pair of braces.
#[derive(Clone, Copy, Default)]
struct Level {
    clause: Clause,
    depth: usize,
}

const PAIRED_SYMBOLS: [&str; 6] = ["^^", "&&", "||", "!=", "<=", ">="];

/// The tokens of a text, less space and comments.
pub fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut found = Vec::new();
    let mut level = Level::default();
    let mut outer_levels = Vec::new();
    let mut rest = skip_space(text);
    while let Some(first) = rest.chars().next() {
        let in_expression = level.depth > 0;
        let follows_operand = in_expression && found.last().is_some_and(Token::ends_operand);
        let (kind, length) = match first {
            '<' if follows_operand => symbol(rest),
            '+' | '-' if in_expression => symbol(rest),
            _ => scan(rest, first),
        };
        let mut token = Token {
            kind,
            text: &rest[..length],
            start: text.len() - rest.len(),
            clause: level.clause,
            depth: level.depth,
        };
        match token.text {
            "{" => {
                if level.depth == 0 {
                    level.clause = Clause::Terms;
                }
                outer_levels.push(std::mem::take(&mut level));
            }
            "}" => level = outer_levels.pop().unwrap_or_default(),
            "(" if in_expression || level.clause != Clause::Terms || expects_expression(&found) => {
                level.depth += 1;
            }
            ")" => {
                level.depth = level.depth.saturating_sub(1);
                token.depth = level.depth;
            }
            _ => level.clause = clause_started(&token).unwrap_or(level.clause),
        }
        found.push(token);
        rest = skip_space(&rest[length..]);
    }
    found
}

/// A text with other text in place of some of its tokens, which come in their order.
pub fn replaced<'t>(
    text: &str,
    replacements: impl IntoIterator<Item = (&'t Token<'t>, impl AsRef<str>)>,
) -> String {
    let mut result = String::new();
    let mut copied = 0;
    for (token, replacement) in replacements {
        result += &text[copied..token.start];
        result += replacement.as_ref();
        copied = token.range().end;
    }
    result + &text[copied..]
}

/// A name that starts with `stem`, and with which no variable starts.
pub(super) fn unused_stem(tokens: &[Token<'_>], stem: &str) -> String {
    let mut stem = stem.to_owned();
    while tokens.iter().filter_map(Token::variable).any(|name| name.starts_with(&stem)) {
        stem.push('_');
    }
    stem
}

impl<'a> Token<'a> {
    /// Its bytes in the text.
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    /// Whether it is this keyword, in any case.
    pub fn is(&self, keyword: &str) -> bool {
        self.kind == TokenKind::Word && self.text.eq_ignore_ascii_case(keyword)
    }

    /// The name of a variable, without its `?` or `$`.
    pub fn variable(&self) -> Option<&'a str> {
        (self.kind == TokenKind::Variable).then(|| &self.text[1..])
    }

    /// The prefix and the local part of a prefixed name.
    pub fn prefixed(&self) -> Option<(&'a str, &'a str)> {
        self.text.split_once(':').filter(|_| self.kind == TokenKind::PrefixedName)
    }

    fn ends_operand(&self) -> bool {
        match self.kind {
            TokenKind::Word => self.is("true") || self.is("false"),
            TokenKind::Symbol => matches!(self.text, ")" | "}"),
            TokenKind::Variable
            | TokenKind::Iri
            | TokenKind::PrefixedName
            | TokenKind::BlankNode
            | TokenKind::Number
            | TokenKind::String
            | TokenKind::Language => true,
        }
    }
}

fn clause_started(token: &Token<'_>) -> Option<Clause> {
    let clauses = [
        ("SELECT", Clause::Select),
        ("GROUP", Clause::GroupBy),
        ("HAVING", Clause::Conditions),
        ("ORDER", Clause::Conditions),
        ("VALUES", Clause::Terms),
    ];
    clauses.into_iter().find(|(keyword, _)| token.is(keyword)).map(|(_, clause)| clause)
}

/// Whether a parenthesis within a pattern opens an expression, and not a list or a path.
fn expects_expression(before: &[Token<'_>]) -> bool {
    match before {
        [.., last] if last.is("FILTER") || last.is("BIND") => true,
        [.., keyword, _function] => keyword.is("FILTER"),
        _ => false,
    }
}

fn skip_space(mut rest: &str) -> &str {
    loop {
        rest = rest.trim_start_matches([' ', '\t', '\r', '\n']);
        if !rest.starts_with('#') {
            return rest;
        }
        rest = rest.trim_start_matches(|it| it != '\n' && it != '\r');
    }
}

fn scan(rest: &str, first: char) -> (TokenKind, usize) {
    let after = &rest[first.len_utf8()..];
    let found = match first {
        '"' | '\'' => Some((TokenKind::String, string_length(rest))),
        '<' => {
            let inside = leading(after, |it| it > ' ' && !"<>\"{}|^`".contains(it));
            after[inside..].starts_with('>').then_some((TokenKind::Iri, inside + 2))
        }
        '?' | '$' => {
            let name = leading(after, is_variable_character);
            (name > 0).then_some((TokenKind::Variable, name + 1))
        }
        '@' => {
            let tag = leading(after, |it| it.is_ascii_alphanumeric() || it == '-');
            Some((TokenKind::Language, tag + 1))
        }
        '_' if after.starts_with(':') => Some((TokenKind::BlankNode, 2 + name_length(&after[1..]))),
        '0'..='9' | '.' | '+' | '-' => number_length(rest).map(|it| (TokenKind::Number, it)),
        _ if first == ':' || is_variable_character(first) => Some(name(rest)),
        _ => None,
    };
    found.unwrap_or_else(|| symbol(rest))
}

fn symbol(rest: &str) -> (TokenKind, usize) {
    let is_paired = PAIRED_SYMBOLS.iter().any(|pair| rest.starts_with(pair));
    let length = if is_paired { 2 } else { rest.chars().next().map_or(0, char::len_utf8) };
    (TokenKind::Symbol, length)
}

fn name(rest: &str) -> (TokenKind, usize) {
    let prefix = name_length(rest);
    match rest[prefix..].strip_prefix(':') {
        Some(local) => (TokenKind::PrefixedName, prefix + 1 + local_length(local)),
        None => (TokenKind::Word, leading(rest, is_variable_character)),
    }
}

/// The length of a prefix or a label, which may have dots but not end in one.
fn name_length(rest: &str) -> usize {
    let length = leading(rest, |it| is_variable_character(it) || it == '-' || it == '.');
    rest[..length].trim_end_matches('.').len()
}

fn local_length(local: &str) -> usize {
    if local.starts_with(['.', '-']) {
        return 0;
    }
    let mut length = 0;
    let mut characters = local.char_indices();
    while let Some((at, character)) = characters.next() {
        length = match character {
            '.' => length,
            '\\' => characters.next().map_or(length, |(at, escaped)| at + escaped.len_utf8()),
            ':' | '-' | '%' => at + 1,
            _ if is_variable_character(character) => at + character.len_utf8(),
            _ => break,
        };
    }
    length
}

fn number_length(rest: &str) -> Option<usize> {
    let digits = |from: usize| leading(&rest[from..], |it| it.is_ascii_digit());
    let sign = |at: usize| usize::from(rest[at..].starts_with(['+', '-']));
    let exponent = |at: usize| {
        let start = rest[at..].starts_with(['e', 'E']).then(|| at + 1 + sign(at + 1))?;
        (digits(start) > 0).then(|| start + digits(start))
    };
    let whole = digits(sign(0));
    let mut end = sign(0) + whole;
    // Otherwise the point ends a triple.
    let has_point = rest[end..].starts_with('.')
        && (digits(end + 1) > 0 || whole > 0 && exponent(end + 1).is_some());
    if has_point {
        end += 1 + digits(end + 1);
    }
    (whole > 0 || has_point).then(|| exponent(end).unwrap_or(end))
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

/// The parser knows which characters beyond ASCII a name may have.
fn is_variable_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_' || !character.is_ascii()
}

fn leading(text: &str, is_wanted: impl Fn(char) -> bool) -> usize {
    text.len() - text.trim_start_matches(is_wanted).len()
}

#[cfg(test)]
mod tests {
    fn spaced(text: &str) -> String {
        super::tokens(text).iter().map(|token| token.text).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn strings_iris_and_comments_hide_what_is_in_them() {
        let text = "'\\'$c'\"\"\"\"$d\n\"\"\"<e#$f># $g\n(é";
        assert_eq!(spaced(text), "'\\'$c' \"\"\"\"$d\n\"\"\" <e#$f> ( é");
    }

    #[test]
    fn a_bracket_after_an_operand_compares() {
        assert_eq!(spaced("FILTER(?a<$b&&?a>1)"), "FILTER ( ?a < $b && ?a > 1 )");
        assert_eq!(spaced("FILTER f(?a<=<b>)"), "FILTER f ( ?a <= <b> )");
        assert_eq!(spaced("ORDER BY(?a<1||2>1)"), "ORDER BY ( ?a < 1 || 2 > 1 )");
        assert_eq!(spaced("{?a<b>(?c<d>)}"), "{ ?a <b> ( ?c <d> ) }");
        assert_eq!(spaced("BIND(EXISTS{?a<b>1}<2)"), "BIND ( EXISTS { ?a <b> 1 } < 2 )");
    }

    #[test]
    fn names_and_numbers_leave_a_final_dot() {
        assert_eq!(spaced("a.b:c.d.e.:f\\..1.?x"), "a.b:c.d.e.:f\\..1 . ?x");
        assert_eq!(spaced("_:a.b. true.-1.5e3 1.e1 1.?x"), "_:a.b . true . -1.5e3 1.e1 1 . ?x");
        assert_eq!(spaced("FILTER(?a-1)"), "FILTER ( ?a - 1 )");
    }
}
