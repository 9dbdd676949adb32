use fancy_regex::{Regex, RegexBuilder};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::fmt::{self, Write};
use std::hash::{Hash, Hasher};
use std::sync::OnceLock;

/// A regular expression in XPath's dialect, with its flags. Look-around and UTF-16 escapes, which
/// published shapes borrow from other dialects, work too.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Pattern {
    text: String,
    flags: String,
    #[serde(skip)]
    compiled: OnceLock<Result<Compiled, String>>,
}

/// Why there is no telling whether a pattern matches.
#[derive(Clone, Debug)]
pub struct PatternError {
    /// Whether a limit was reached. Otherwise the pattern is invalid.
    pub is_limit: bool,
    message: String,
}

#[derive(Clone, Debug)]
struct Compiled {
    regex: Regex,
    matches_code_units: bool,
}

const BACKTRACKING_STEPS: usize = 1_000_000;
/// `\w{1,1000}` takes about 50 MB.
const COMPILED_BYTES: usize = 256 << 20;
const NAME_START: &str = r":A-Z_a-z\xC0-\xD6\xD8-\xF6\xF8-\x{2FF}\x{370}-\x{37D}\x{37F}-\x{1FFF}\x{200C}\x{200D}\x{2070}-\x{218F}\x{2C00}-\x{2FEF}\x{3001}-\x{D7FF}\x{F900}-\x{FDCF}\x{FDF0}-\x{FFFD}\x{10000}-\x{EFFFF}";
const NAME_REST: &str = r"\-.0-9\xB7\x{300}-\x{36F}\x{203F}\x{2040}";

impl Pattern {
    /// Fails with the reason if the expression or a flag is invalid.
    pub fn new(text: &str, flags: &str) -> Result<Self, String> {
        let pattern = Self { text: text.into(), flags: flags.into(), compiled: OnceLock::new() };
        pattern.compiled()?;
        Ok(pattern)
    }

    /// The expression as written.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether the expression matches somewhere in `subject`.
    pub fn matches(&self, subject: &str) -> Result<bool, PatternError> {
        let failed = |is_limit, reason: &str| PatternError {
            is_limit,
            message: format!("cannot match the pattern {:?}: {reason}", self.text),
        };
        let compiled = self.compiled().map_err(|reason| failed(false, reason))?;
        let subject = if compiled.matches_code_units {
            Cow::Owned(subject.encode_utf16().map(code_unit).collect())
        } else {
            Cow::Borrowed(subject)
        };
        compiled.regex.is_match(&*subject).map_err(|_| {
            failed(true, &format!("it is over the limit of {BACKTRACKING_STEPS} steps"))
        })
    }

    fn compiled(&self) -> Result<&Compiled, &String> {
        self.compiled.get_or_init(|| compile(&self.text, &self.flags)).as_ref()
    }
}

impl fmt::Display for PatternError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        (&self.text, &self.flags) == (&other.text, &other.flags)
    }
}

impl Eq for Pattern {}

impl Hash for Pattern {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.text, &self.flags).hash(state);
    }
}

fn compile(text: &str, flags: &str) -> Result<Compiled, String> {
    if let Some(flag) = flags.chars().find(|&flag| !"smixq".contains(flag)) {
        return Err(format!("`{flag}` is not one of the flags s, m, i, x and q"));
    }
    let (source, matches_code_units) = if flags.contains('q') {
        (fancy_regex::escape(text).into_owned(), false)
    } else {
        translate(text, flags)
    };
    let regex = RegexBuilder::new(&source)
        .case_insensitive(flags.contains('i'))
        .multi_line(flags.contains('m'))
        .backtrack_limit(BACKTRACKING_STEPS)
        .delegate_size_limit(COMPILED_BYTES)
        .build();
    Ok(Compiled { regex: regex.map_err(|error| error.to_string())?, matches_code_units })
}

/// Rewrites XPath's syntax as Rust's, and says whether surrogates were named.
fn translate(text: &str, flags: &str) -> (String, bool) {
    let mut source = String::new();
    let mut names_surrogates = false;
    let mut class_depth = 0;
    let mut rest = text.chars();
    while let Some(character) = rest.next() {
        let in_class = class_depth > 0;
        match character {
            '\\' => {
                if let Some(unit) = utf16_escape(rest.as_str()) {
                    names_surrogates |= char::from_u32(unit.into()).is_none();
                    let _ = write!(source, r"\x{{{:X}}}", u32::from(code_unit(unit)));
                    rest.nth(4);
                } else if let Some((class, after)) = block_escape(rest.as_str()) {
                    source += &class;
                    rest = after.chars();
                } else {
                    let escaped = rest.next();
                    source += &escape(escaped);
                    // A class cannot start a range, so the hyphen in `[\w-.]` stands for itself.
                    let is_class =
                        escaped.is_some_and(|it| "cdisw".contains(it.to_ascii_lowercase()));
                    if in_class
                        && is_class
                        && rest.as_str().starts_with('-')
                        && !rest.as_str().starts_with("-[")
                    {
                        source.push('\\');
                        source.extend(rest.next());
                    }
                }
            }
            '-' if in_class && rest.as_str().starts_with('[') => {
                rest.next();
                class_depth += 1;
                source += "--[";
            }
            '[' if !in_class => {
                class_depth = 1;
                source.push('[');
            }
            ']' if in_class => {
                class_depth -= 1;
                source.push(']');
            }
            '[' | '&' | '~' if in_class => source.extend(['\\', character]),
            '.' if !in_class && flags.contains('s') => source += "(?s:.)",
            '.' if !in_class => source += r"[^\n\r]",
            ' ' | '\t' | '\n' | '\r' if !in_class && flags.contains('x') => {}
            _ => source.push(character),
        }
    }
    (source, names_surrogates)
}

fn escape(character: Option<char>) -> String {
    let negation = if character.is_some_and(char::is_uppercase) { "^" } else { "" };
    match character {
        Some('s' | 'S') => format!(r"[{negation} \t\n\r]"),
        Some('i' | 'I') => format!("[{negation}{NAME_START}]"),
        Some('c' | 'C') => format!("[{negation}{NAME_START}{NAME_REST}]"),
        // Rust reads `\<` and `\>` as word boundaries.
        Some(literal @ ('<' | '>')) => literal.into(),
        Some(other) => format!(r"\{other}"),
        None => r"\".into(),
    }
}

/// `p{IsBasicLatin}` as a class, and what follows it.
fn block_escape(after_backslash: &str) -> Option<(String, &str)> {
    let (name, rest) =
        after_backslash.strip_prefix(['p', 'P'])?.strip_prefix("{Is")?.split_once('}')?;
    let mut blocks = ('\0'..=char::MAX).step_by(16).filter_map(unicode_blocks::find_unicode_block);
    // XML Schema knows one block by its old name.
    let block = blocks.find(|it| {
        it.name().replace("Greek and Coptic", "Greek").replace(' ', "")
            == name.replace("andCoptic", "")
    })?;
    let negation = if after_backslash.starts_with('P') { "^" } else { "" };
    Some((format!(r"[{negation}\x{{{:X}}}-\x{{{:X}}}]", block.start(), block.end()), rest))
}

fn utf16_escape(after_backslash: &str) -> Option<u16> {
    let digits = after_backslash.strip_prefix('u')?.get(..4)?;
    u16::from_str_radix(digits, 16).ok()
}

/// A character for each UTF-16 code unit. Surrogates move to the second plane, which is free once
/// the subject is split into code units.
fn code_unit(unit: u16) -> char {
    let moved = || char::from_u32(0x10000 + u32::from(unit));
    char::from_u32(unit.into()).or_else(moved).unwrap_or(char::REPLACEMENT_CHARACTER)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn follows_xpath() {
        for (text, flags, subject, expected) in [
            ("^a.c$", "", "a\rc", false),
            ("^a.c$", "s", "a\nc", true),
            ("^b$", "m", "a\nb", true),
            ("^a$", "", "a\n", false),
            ("a b [ ]#", "xi", "AB #", true),
            ("a.b", "q", "axb", false),
            (r"^[\w-.]{1,255}$", "", "a-b.c", true),
            (r"^\p{IsBasicLatin}+[\p{IsLatin-1Supplement}]\P{IsGreek}$", "", "aéz", true),
            (r"^\p{IsBasicLatin}+$", "", "é", false),
            ("^[a-z-[aeiou]]+$", "", "xyz", true),
            ("^[a-z-[aeiou]]+$", "", "xaz", false),
            (r"^\i\c*$", "", "né-1", true),
            (r"^\i\c*$", "", "1n", false),
            (r"^\s$", "", "\u{a0}", false),
            ("^[a&&b[]+$", "", "&[", true),
            (r"^\<a\>$", "", "<a>", true),
            (r"^(?!ab)(.)\1$", "", "aa", true),
            (r"^[\ud800-\udbff][\udc00-\udfff]$", "", "😀", true),
            (r"^[\ud800-\udbff][\udc00-\udfff]$", "", "ab", false),
        ] {
            let found = Pattern::new(text, flags).unwrap().matches(subject).unwrap();
            assert_eq!(found, expected, "{text} /{flags} on {subject:?}");
        }
    }

    #[test]
    fn refuses_invalid_expressions_and_flags() {
        assert!(Pattern::new("(", "").is_err());
        assert!(Pattern::new("a", "z").is_err());
    }
}
