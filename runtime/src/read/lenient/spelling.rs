//! Well-formed spellings. Each name has a series of them, for when the first is taken.

use oxiri::{Iri, IriRef};
use oxrdf::Literal;
use std::fmt::Write;
use std::ops::Range;

const LONGEST_SUBTAG: usize = 8;

pub(super) fn is_iri(text: &str) -> bool {
    Iri::parse(text).is_ok()
}

pub(super) fn is_tag(text: &str) -> bool {
    Literal::new_language_tagged_literal("", text).is_ok()
}

/// Whether nothing is wrong with an absolute IRI but some of its characters.
pub(in crate::read) fn can_respell_iri(text: &str) -> bool {
    is_iri(&escaped(text, "%", None))
}

/// Percent-encodes the characters at fault. Each further attempt encodes those percent signs again.
pub(super) fn respelt_iri(text: &str, attempt: usize) -> String {
    escaped(text, &format!("%{}", "25".repeat(attempt)), None)
}

/// Has hyphens between the subtags. Those that still do not fit become private ones, as does the
/// number of a further attempt.
pub(super) fn respelt_tag(text: &str, attempt: usize) -> String {
    let text = text.to_ascii_lowercase();
    let words: Vec<_> =
        text.split(|it: char| !it.is_ascii_alphanumeric()).filter(|it| !it.is_empty()).collect();
    // A foreign letter may stand within a word, whose first half is then no language.
    let public =
        if text.is_ascii() { words.iter().take_while(|&&it| it != "x").count() } else { 0 };
    let fitting = (1..=public).rev().find(|&count| is_tag(&words[..count].join("-"))).unwrap_or(0);
    let mut tag = if fitting == 0 { "und".into() } else { words[..fitting].join("-") };
    let mut rest: Vec<_> = words[fitting..].iter().copied().filter(|&it| it != "x").collect();
    let number = (attempt + 1).to_string();
    if attempt > 0 {
        rest.push(&number);
    }
    if !rest.is_empty() {
        tag += "-x";
        rest.into_iter().for_each(|word| push_subtags(&mut tag, word));
    }
    tag
}

/// `letters` are ASCII.
pub(super) fn push_subtags(tag: &mut String, letters: &str) {
    for (position, letter) in letters.chars().enumerate() {
        if position % LONGEST_SUBTAG == 0 {
            tag.push('-');
        }
        tag.push(letter);
    }
}

/// Writes each byte of a character that may not stand where it does, and of `also`, as `escape` and
/// two digits.
pub(super) fn escaped(text: &str, escape: &str, also: Option<char>) -> String {
    let authority = authority(text);
    let fragment = text.find('#');
    let spelt = |keeps_authority: bool| {
        let mut spelt = String::with_capacity(text.len());
        for (at, character) in text.char_indices() {
            let is_allowed = match character {
                _ if Some(character) == also => false,
                ':' | '@' | '[' | ']' if authority.contains(&at) => keeps_authority,
                '#' => Some(at) == fragment,
                '%' => text
                    .as_bytes()
                    .get(at + 1..at + 3)
                    .is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit)),
                _ => is_allowed_in_path(character) || character == '?',
            };
            if is_allowed {
                spelt.push(character);
                continue;
            }
            for byte in character.encode_utf8(&mut [0; 4]).bytes() {
                // Writing to a string cannot fail.
                let _ = write!(spelt, "{escape}{byte:02X}");
            }
        }
        spelt
    };
    let gentle = spelt(true);
    if IriRef::parse(gentle.as_str()).is_ok() { gentle } else { spelt(false) }
}

fn authority(text: &str) -> Range<usize> {
    let ends = ['/', '?', '#'];
    let start = match text.find(ends) {
        Some(at) if text[at..].starts_with("//") && (at == 0 || text[..at].ends_with(':')) => {
            at + 2
        }
        Some(_) | None => return 0..0,
    };
    start..text[start..].find(ends).map_or(text.len(), |length| start + length)
}

/// RFC 3987's `ipchar` without its escapes, or a slash.
fn is_allowed_in_path(character: char) -> bool {
    match character {
        '\u{A0}'..='\u{D7FF}' | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFEF}' => true,
        '\u{10000}'..='\u{DFFFD}' | '\u{E1000}'..='\u{EFFFD}' => character as u32 & 0xFFFF < 0xFFFE,
        _ => character.is_ascii_alphanumeric() || "-._~!$&'()*+,;=:@/".contains(character),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_characters_at_fault_are_encoded() {
        for (written, respelt) in [
            ("http://a/b c?d[]=é", "http://a/b%20c?d%5B%5D=é"),
            ("http://a/100%?%41#x#y", "http://a/100%25?%41#x%23y"),
            ("http://u:p@[::1]:80/{a}", "http://u:p@[::1]:80/%7Ba%7D"),
            ("http://a:port/b:c", "http://a%3Aport/b:c"),
            ("urn:a\u{FFFD}>\n", "urn:a%EF%BF%BD%3E%0A"),
        ] {
            assert_eq!(respelt_iri(written, 0), respelt);
            assert!(is_iri(respelt) && is_iri(&respelt_iri(written, 2)));
        }
        assert_eq!(respelt_iri("a:b c", 1), "a:b%2520c");
        assert!(!can_respell_iri("parameter 1") && !can_respell_iri(" http://a/"));
    }

    #[test]
    fn every_spelling_of_a_tag_is_well_formed() {
        for (written, respelt) in [
            ("en_US", "en-us"),
            ("de-", "de"),
            ("en-toolongsubtag", "en-x-toolongs-ubtag"),
            ("e", "und-x-e"),
            ("français", "und-x-fran-ais"),
            ("en_x_a", "en-x-a"),
            ("", "und"),
        ] {
            assert_eq!(respelt_tag(written, 0), respelt);
            let second = respelt_tag(written, 1);
            assert!(is_tag(respelt) && is_tag(&second) && second != respelt, "{second}");
        }
    }
}
