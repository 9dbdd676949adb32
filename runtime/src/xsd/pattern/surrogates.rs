//! An expression that names surrogates, as in `[\ud800-\udbff]`, is matched against UTF-16 code
//! units. A `char` cannot be a surrogate, so those move to the second plane, which is free once the
//! subject is split into code units.

const MOVED_BY: u32 = 0x10000;

/// The character that stands for a code unit.
pub(super) fn character(unit: u16) -> char {
    let moved = || char::from_u32(MOVED_BY + u32::from(unit));
    char::from_u32(unit.into()).or_else(moved).unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// A character for each code unit.
pub(super) fn split(text: &str) -> String {
    text.encode_utf16().map(character).collect()
}

/// Undoes [`split`], unless a surrogate has lost its partner.
pub(super) fn join(text: &str) -> Option<String> {
    let units = text.chars().map(|it| (u32::from(it) % MOVED_BY) as u16);
    char::decode_utf16(units).collect::<Result<_, _>>().ok()
}
