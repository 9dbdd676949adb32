use oxrdf::NamedNodeRef;
use oxrdf::vocab::xsd;
use oxsdatatypes::{
    Date, DateTime, DayTimeDuration, Duration, GDay, GMonth, GMonthDay, GYear, GYearMonth, Time,
    YearMonthDuration,
};
use std::cmp::Ordering;
use std::str::FromStr;

/// `xsd:integer` and the datatypes derived from it, with their least and greatest values.
/// The ends of `i128` stand for no bound.
pub const INTEGER_TYPES: [(NamedNodeRef<'static>, i128, i128); 13] = [
    (xsd::INTEGER, i128::MIN, i128::MAX),
    (xsd::LONG, i64::MIN as i128, i64::MAX as i128),
    (xsd::INT, i32::MIN as i128, i32::MAX as i128),
    (xsd::SHORT, i16::MIN as i128, i16::MAX as i128),
    (xsd::BYTE, i8::MIN as i128, i8::MAX as i128),
    (xsd::NON_NEGATIVE_INTEGER, 0, i128::MAX),
    (xsd::POSITIVE_INTEGER, 1, i128::MAX),
    (xsd::NON_POSITIVE_INTEGER, i128::MIN, 0),
    (xsd::NEGATIVE_INTEGER, i128::MIN, -1),
    (xsd::UNSIGNED_LONG, 0, u64::MAX as i128),
    (xsd::UNSIGNED_INT, 0, u32::MAX as i128),
    (xsd::UNSIGNED_SHORT, 0, u16::MAX as i128),
    (xsd::UNSIGNED_BYTE, 0, u8::MAX as i128),
];

/// Whether `text` is in the datatype's lexical space. Any text suits an unknown datatype.
pub fn is_well_formed(text: &str, datatype: NamedNodeRef<'_>) -> bool {
    fn parses<T: FromStr>(text: &str) -> bool {
        text.parse::<T>().is_ok()
    }
    let is_normalized = || !text.contains(['\t', '\n', '\r']);
    match datatype {
        xsd::STRING => true,
        xsd::BOOLEAN => matches!(text, "true" | "false" | "1" | "0"),
        xsd::DECIMAL => Exact::parse(text).is_some(),
        xsd::FLOAT | xsd::DOUBLE => is_floating(text),
        xsd::DATE => parses::<Date>(text),
        xsd::TIME => parses::<Time>(text),
        xsd::DATE_TIME => parses::<DateTime>(text),
        xsd::DATE_TIME_STAMP => DateTime::from_str(text).is_ok_and(|at| at.timezone().is_some()),
        xsd::G_YEAR => parses::<GYear>(text),
        xsd::G_YEAR_MONTH => parses::<GYearMonth>(text),
        xsd::G_MONTH => parses::<GMonth>(text),
        xsd::G_MONTH_DAY => parses::<GMonthDay>(text),
        xsd::G_DAY => parses::<GDay>(text),
        xsd::DURATION => parses::<Duration>(text),
        xsd::DAY_TIME_DURATION => parses::<DayTimeDuration>(text),
        xsd::YEAR_MONTH_DURATION => parses::<YearMonthDuration>(text),
        xsd::HEX_BINARY => {
            text.len().is_multiple_of(2) && text.bytes().all(|b| b.is_ascii_hexdigit())
        }
        xsd::BASE_64_BINARY => is_base64(text),
        xsd::NORMALIZED_STRING => is_normalized(),
        xsd::TOKEN => is_normalized() && text.trim_matches(' ') == text && !text.contains("  "),
        xsd::LANGUAGE => is_language(text),
        _ => match INTEGER_TYPES.iter().find(|(integer, ..)| *integer == datatype) {
            Some((_, least, most)) => is_integer(text) && (*least..=*most).contains(&clamped(text)),
            None => true,
        },
    }
}

/// A decimal numeral of any length, without the zeros that do not count.
#[derive(PartialEq, Eq)]
pub(super) struct Exact<'a> {
    is_negative: bool,
    whole: &'a str,
    fraction: &'a str,
}

impl<'a> Exact<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let digits = unsigned(text);
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        if whole.len() + fraction.len() == 0 || !all_digits(whole) || !all_digits(fraction) {
            return None;
        }
        let (whole, fraction) = (whole.trim_start_matches('0'), fraction.trim_end_matches('0'));
        let is_zero = whole.is_empty() && fraction.is_empty();
        Some(Self { is_negative: text.starts_with('-') && !is_zero, whole, fraction })
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        let magnitude = |number: &Self| (number.whole.len(), number.whole, number.fraction);
        let by_magnitude = magnitude(self).cmp(&magnitude(other));
        let by_sign = other.is_negative.cmp(&self.is_negative);
        by_sign.then(if self.is_negative { by_magnitude.reverse() } else { by_magnitude })
    }
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_integer(text: &str) -> bool {
    !unsigned(text).is_empty() && all_digits(unsigned(text))
}

fn clamped(integer: &str) -> i128 {
    integer.parse().unwrap_or(if integer.starts_with('-') { i128::MIN } else { i128::MAX })
}

fn is_floating(text: &str) -> bool {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    text == "NaN"
        || unsigned(text) == "INF"
        || Exact::parse(mantissa).is_some() && is_integer(exponent)
}

fn is_base64(text: &str) -> bool {
    let packed: String = text.split_ascii_whitespace().collect();
    let digits = packed.trim_end_matches('=');
    packed.len().is_multiple_of(4)
        && packed.len() - digits.len() <= 2
        && digits.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+/".contains(&byte))
}

fn is_language(text: &str) -> bool {
    text.split('-').enumerate().all(|(position, part)| {
        let is_allowed = |c: u8| c.is_ascii_alphabetic() || position > 0 && c.is_ascii_digit();
        (1..=8).contains(&part.len()) && part.bytes().all(is_allowed)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lexical_spaces() {
        let huge = "9".repeat(60);
        for (datatype, good, bad) in [
            (xsd::INTEGER, &["+007", "-0", &huge][..], &["", "1.0", " 1", "+-1"][..]),
            (xsd::BYTE, &["-128", "127"], &["128", &huge]),
            (xsd::POSITIVE_INTEGER, &[&huge], &["0", "-1"]),
            (xsd::DECIMAL, &["1.", ".5", "-0.0"], &[".", "1e3", "1,5"]),
            (xsd::DOUBLE, &["1e3", "-INF", "NaN", ".5E-2"], &["inf", "nan", "1e", "e1"]),
            (xsd::DATE, &["2024-02-29", "2024-01-01Z"], &["2023-02-29", "2024-1-1"]),
            (xsd::DATE_TIME_STAMP, &["2024-01-01T00:00:00Z"], &["2024-01-01T00:00:00"]),
            (xsd::BASE_64_BINARY, &["", "QQ==", "QU JD"], &["Q", "Q===", "Q!=="]),
            (xsd::LANGUAGE, &["de-1996"], &["", "1de", "de-"]),
        ] {
            good.iter().for_each(|text| assert!(is_well_formed(text, datatype), "{text:?}"));
            bad.iter().for_each(|text| assert!(!is_well_formed(text, datatype), "{text:?}"));
        }
    }
}
