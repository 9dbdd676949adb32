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

    /// `None` unless each `\` escapes `\` or `$`, and each other `$` has a number.
    pub fn parse(mut text: &'a str, groups: usize) -> Option<Self> {
        let mut parts = Vec::new();
        while let Some(position) = text.find(['\\', '$']) {
            parts.push(Part::Text(&text[..position]));
            let after = &text[position + 1..];
            let length = if text[position..].starts_with('$') {
                let (group, digits) = group_number(after, groups)?;
                parts.push(Part::Group(group));
                digits
            } else if after.starts_with(['\\', '$']) {
                parts.push(Part::Text(&after[..1]));
                1
            } else {
                return None;
            };
            text = &after[length..];
        }
        parts.push(Part::Text(text));
        Some(Self(parts))
    }

    /// What takes the place of one match. A group that is absent or took no part gives nothing.
    pub fn pieces<'t>(&'t self, captures: &'t Captures<'t, str>) -> impl Iterator<Item = &'t str> {
        self.0.iter().map(|part| match *part {
            Part::Text(text) => text,
            Part::Group(number) => captures.get(number).map_or("", |group| group.as_str()),
        })
    }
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
