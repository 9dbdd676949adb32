//! The characters and the names of XML.

use std::ops::RangeInclusive;

/// What a name may start with.
pub(super) const NAME_START: &[RangeInclusive<char>] = &[
    'a'..='z',
    'A'..='Z',
    ':'..=':',
    '_'..='_',
    '\u{C0}'..='\u{D6}',
    '\u{D8}'..='\u{F6}',
    '\u{F8}'..='\u{2FF}',
    '\u{370}'..='\u{37D}',
    '\u{37F}'..='\u{1FFF}',
    '\u{200C}'..='\u{200D}',
    '\u{2070}'..='\u{218F}',
    '\u{2C00}'..='\u{2FEF}',
    '\u{3001}'..='\u{D7FF}',
    '\u{F900}'..='\u{FDCF}',
    '\u{FDF0}'..='\u{FFFD}',
    '\u{10000}'..='\u{EFFFF}',
];

/// What a name may also have after its start.
pub(super) const NAME_REST: &[RangeInclusive<char>] =
    &['0'..='9', '-'..='.', '\u{B7}'..='\u{B7}', '\u{300}'..='\u{36F}', '\u{203F}'..='\u{2040}'];

/// XML Schema leaves the choice of XML's version open. This is 1.1, which allows control characters.
pub(super) fn is_xml_text(text: &str) -> bool {
    // Few texts need decoding: U+FFFE and U+FFFF both start with the byte 0xEF.
    memchr::memchr2(0, 0xEF, text.as_bytes()).is_none()
        || !text.contains(['\0', '\u{FFFE}', '\u{FFFF}'])
}

pub(super) fn is_name_token(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|it| is_in(NAME_START, it) || is_in(NAME_REST, it))
}

pub(super) fn is_name(text: &str) -> bool {
    text.starts_with(|it| is_in(NAME_START, it)) && is_name_token(text)
}

/// An `NCName`.
pub(super) fn is_local_name(text: &str) -> bool {
    is_name(text) && !text.contains(':')
}

pub(super) fn is_qualified_name(text: &str) -> bool {
    text.splitn(2, ':').all(is_local_name)
}

fn is_in(ranges: &[RangeInclusive<char>], character: char) -> bool {
    ranges.iter().any(|range| range.contains(&character))
}
