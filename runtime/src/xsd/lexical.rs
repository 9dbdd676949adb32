//! Which texts are literals of each datatype, by XML Schema 1.1 Part 2. RDF has no step that
//! collapses white space, so a space before a number makes it ill formed.

use super::calendar_forms::{Layout, Units, has_zone, is_duration};
use super::names::{is_local_name, is_name, is_name_token, is_qualified_name, is_xml_text};
use oxrdf::vocab::{rdf, xsd};
use oxrdf::{LiteralRef, NamedNodeRef};

const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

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

/// Whether the literal has a value. An `rdf:langString` has none without a language tag.
pub fn is_well_formed_literal(literal: LiteralRef<'_>) -> bool {
    match literal.datatype() {
        rdf::LANG_STRING => literal.language().is_some(),
        datatype => is_well_formed(literal.value(), datatype),
    }
}

/// Whether `text` is in the datatype's lexical space. Any text suits an unknown datatype.
pub fn is_well_formed(text: &str, datatype: NamedNodeRef<'_>) -> bool {
    let Some(name) = datatype.as_str().strip_prefix(XSD) else { return true };
    let is_moment = |layout| has_zone(text, layout).is_some();
    match name {
        "string" | "anyURI" | "anySimpleType" | "anyAtomicType" => is_xml_text(text),
        "boolean" => matches!(text, "true" | "false" | "1" | "0"),
        "decimal" => is_decimal(text),
        "float" | "double" => is_floating(text),
        "date" => is_moment(Layout::Date),
        "time" => is_moment(Layout::Time),
        "dateTime" => is_moment(Layout::DateTime),
        "dateTimeStamp" => has_zone(text, Layout::DateTime) == Some(true),
        "gYear" => is_moment(Layout::Year),
        "gYearMonth" => is_moment(Layout::YearMonth),
        "gMonth" => is_moment(Layout::Month),
        "gMonthDay" => is_moment(Layout::MonthDay),
        "gDay" => is_moment(Layout::Day),
        "duration" => is_duration(text, Units::All),
        "dayTimeDuration" => is_duration(text, Units::DayTime),
        "yearMonthDuration" => is_duration(text, Units::YearMonth),
        "hexBinary" => {
            text.len().is_multiple_of(2) && text.bytes().all(|byte| byte.is_ascii_hexdigit())
        }
        "base64Binary" => is_base64(text),
        "normalizedString" => is_normalized(text),
        "token" => is_token(text),
        "language" => is_language(text),
        "Name" => is_name(text),
        "NCName" | "ID" | "IDREF" | "ENTITY" => is_local_name(text),
        "IDREFS" | "ENTITIES" => text.split(' ').all(is_local_name),
        "NMTOKEN" => is_name_token(text),
        "NMTOKENS" => text.split(' ').all(is_name_token),
        "QName" | "NOTATION" => is_qualified_name(text),
        _ => match INTEGER_TYPES.iter().find(|(integer, ..)| *integer == datatype) {
            Some((_, least, most)) => is_integer(text) && (*least..=*most).contains(&clamped(text)),
            None => true,
        },
    }
}

pub(super) fn is_decimal(text: &str) -> bool {
    let digits = unsigned(text);
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    whole.len() + fraction.len() > 0 && all_digits(whole) && all_digits(fraction)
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
    text == "NaN" || unsigned(text) == "INF" || is_decimal(mantissa) && is_integer(exponent)
}

fn is_normalized(text: &str) -> bool {
    is_xml_text(text) && !text.contains(['\t', '\n', '\r'])
}

fn is_token(text: &str) -> bool {
    is_normalized(text) && text.trim_matches(' ') == text && !text.contains("  ")
}

/// One space may stand between any two characters.
fn is_base64(text: &str) -> bool {
    let packed = text.replace(' ', "");
    let digits = packed.trim_end_matches('=');
    // The bits of the last digit that make no whole byte must be zero.
    let is_padded_well = match packed.len() - digits.len() {
        0 => true,
        1 => digits.ends_with(|last| "AEIMQUYcgkosw048".contains(last)),
        2 => digits.ends_with(['A', 'Q', 'g', 'w']),
        _ => false,
    };
    is_padded_well
        && is_token(text)
        && packed.len().is_multiple_of(4)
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

    /// The texts of each list are parted by `|`.
    #[track_caller]
    fn assert_space(name: &str, good: &str, bad: &str) {
        let iri = format!("{XSD}{name}");
        let datatype = NamedNodeRef::new_unchecked(&iri);
        for text in good.split('|') {
            assert!(is_well_formed(text, datatype), "{text:?} is an xsd:{name}");
        }
        for text in bad.split('|') {
            assert!(!is_well_formed(text, datatype), "{text:?} is no xsd:{name}");
        }
    }

    #[test]
    fn numbers() {
        let huge = "9".repeat(60);
        assert_space("integer", &format!("+007|-0|{huge}"), "|1.0| 1|+-1|٣");
        assert_space("byte", "-128|127", &format!("128|{huge}"));
        assert_space("unsignedByte", "-0|+255", "-1|256");
        assert_space("positiveInteger", &huge, "0|-1");
        assert_space("decimal", "1.|.5|-0.0", ".|1e3|1,5");
        assert_space("double", "1e3|-INF|+INF|NaN|.5E-2|1e999", "inf|nan|-NaN|1e|e1|1e1.0");
        assert_space("boolean", "true|0", "TRUE|01|");
    }

    #[test]
    fn dates() {
        assert_space(
            "date",
            "2024-02-29|2000-02-29|0000-02-29|-0004-02-29|2024-01-01Z|2024-12-31-14:00|\
             123456789012345678901234567890400-02-29",
            "2023-02-29|1900-02-29|-0001-02-29|2024-04-31|2024-1-1|2024-00-01|2024-01-00|\
             024-01-01|02024-01-01|+2024-01-01|2024-01-01z|2024-01-01+14:01|2024-01-01+01:60|\
             2024-01-01+0100|2024-01-01Z |2024-01-01T00:00:00|123456789012345678900100-02-29",
        );
        assert_space("gYear", "2024|-0001|12024|2024-05:00", "24|2024-05|");
        assert_space("gYearMonth", "2024-05|2024-05-05:00", "2024-13|2024-05-05");
        assert_space("gMonthDay", "--02-29|--12-31Z", "--02-30|--04-31|02-28");
        assert_space("gMonth", "--02|--12+01:00", "--13|--02--|--00");
        assert_space("gDay", "---01|---31Z", "---32|---00|--01");
    }

    #[test]
    fn times() {
        assert_space(
            "time",
            "00:00:00|23:59:59.9999999999999999999999|24:00:00|24:00:00.000Z",
            "24:00:01|24:01:00|24:00:00.0000000000000000000001|23:59:60|25:00:00|00:60:00|\
             00:00|00:00:00.|00:00:0.5|00:00:000|1:00:00",
        );
        assert_space(
            "dateTime",
            "2020-01-01T00:00:00.1234567890123456789Z|2020-12-31T24:00:00",
            "2020-01-01|2020-01-01 00:00:00|2020-01-01T00:00|2023-02-29T00:00:00",
        );
        assert_space("dateTimeStamp", "2024-01-01T00:00:00-00:00", "2024-01-01T00:00:00");
    }

    #[test]
    fn durations() {
        assert_space(
            "duration",
            "P1Y2M3DT4H5M6.7S|-P0D|PT1M|P1M|P99999999999999999999Y|PT0.0000000000000000001S",
            "P|PT|P1DT|-P|+P1D|P-1D|P1|P1S|PT1D|P1M1Y|P1D1D|P1.5D|PT1.5M|PT1.S|PT.5S|P1W|1D",
        );
        assert_space("dayTimeDuration", "P1D|PT1M|-P1DT0.5S", "P1M|P0Y1D|P1DT");
        assert_space("yearMonthDuration", "P1Y|-P1Y13M", "P1D|P1Y0D|P1YT0S|PT1M|P1YT");
    }

    #[test]
    fn binary_data() {
        assert_space("hexBinary", "|0fB7", "0|0g|0f b7");
        assert_space(
            "base64Binary",
            "|QQ==|QUI=|QU JD|Q Q = =",
            "Q|QQ|Q===|====|Q!==|QR==|QUJ=|QQ==QQ==| QUJD|QUJD |QU  JD|QUJD\nQUJD",
        );
    }

    #[test]
    fn strings_and_names() {
        assert_space("string", "|\t\u{1}|\u{FFFD}", "a\0|\u{FFFE}|\u{FFFF}");
        assert_space("anyURI", "|not a URI", "\0");
        assert_space("normalizedString", "| a  b ", "a\tb|a\n|\0");
        assert_space("token", "|a b", " a|a |a  b|a\r");
        assert_space("language", "de-1996|x", "|1de|de-|de_DE|abcdefghi");
        assert_space("Name", "a:b|:|_1|é·", "|1a|-a|a b|×");
        assert_space("NCName", "a.b-c", "|a:b|a b|1a");
        assert_space("ID", "a", "a:b");
        assert_space("NMTOKEN", "1a|-|a:b", "|a b|a,b");
        assert_space("NMTOKENS", "1|1 2", "|1  2| 1");
        assert_space("IDREFS", "a b", "|a 1");
        assert_space("QName", "a|a:b", "|:a|a:|a:b:c");
    }

    #[test]
    fn a_language_string_needs_a_tag() {
        assert!(is_well_formed_literal(LiteralRef::new_language_tagged_literal_unchecked(
            "", "en"
        )));
        assert!(!is_well_formed_literal(LiteralRef::new_typed_literal("a", rdf::LANG_STRING)));
    }
}
