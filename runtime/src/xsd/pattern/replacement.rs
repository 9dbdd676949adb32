//! The third argument of `fn:replace`.

use fancy_regex::Captures;

pub(super) struct Replacement<'a>(Vec<Part<'a>>);

enum Part<'a> {
    Text(&'a str),
    Group(usize),
}

impl<'a> Replacement<'a> {
    pub fn verbatim(text: &'a str) -> Self {
        Self(vec![Part::Text(text)])
    }

    /// Besides XPath's `$1`, `\$` and `\\`, this takes `${1}` and `$$`, as other dialects do.
    pub fn parse(mut text: &'a str, groups: usize) -> Self {
        let mut parts = Vec::new();
        while let Some(position) = text.find(['\\', '$']) {
            let (before, marked) = text.split_at(position);
            let (part, length) = marked_part(marked, groups);
            parts.extend([Part::Text(before), part]);
            text = &marked[length..];
        }
        parts.push(Part::Text(text));
        Self(parts)
    }

    /// What takes the place of one match. A group that is absent or took no part gives nothing.
    pub fn pieces<'t>(&'t self, captures: &'t Captures<'t, str>) -> impl Iterator<Item = &'t str> {
        self.0.iter().map(|part| match *part {
            Part::Text(text) => text,
            Part::Group(number) => captures.get(number).map_or("", |group| group.as_str()),
        })
    }
}

/// The part that starts with a `$` or a `\`, and its length.
fn marked_part(text: &str, groups: usize) -> (Part<'_>, usize) {
    if ["\\\\", "\\$", "$$"].iter().any(|escape| text.starts_with(escape)) {
        return (Part::Text(&text[1..2]), 2);
    }
    let plain = || {
        let (group, digits) = group_number(text.strip_prefix('$')?, groups)?;
        Some((Part::Group(group), digits + 1))
    };
    let braced = || {
        let (number, _) = text.strip_prefix("${")?.split_once('}')?;
        Some((Part::Group(number.parse().ok()?), number.len() + 3))
    };
    plain().or_else(braced).unwrap_or((Part::Text(&text[..1]), 1))
}

/// The number that starts `text`, and how many digits it has. Digits that would take it beyond both
/// 9 and the last group are plain text.
fn group_number(text: &str, groups: usize) -> Option<(usize, usize)> {
    let mut number = 0;
    let mut digits = 0;
    for digit in text.bytes().take_while(u8::is_ascii_digit) {
        let longer = number * 10 + usize::from(digit - b'0');
        if longer > groups.max(9) {
            break;
        }
        number = longer;
        digits += 1;
    }
    (digits > 0).then_some((number, digits))
}
