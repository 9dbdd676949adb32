//! Dates, times and durations as the types of oxsdatatypes, which hold fewer than XML Schema has.

use super::is_well_formed;
use oxrdf::NamedNodeRef;
use oxrdf::vocab::xsd;
use oxsdatatypes::{Date, DateTime, Duration, GMonthDay, GYear, GYearMonth};
use std::str::FromStr;

/// The datatypes with values that are too large or too precise for their Rust type.
pub const UNBOUNDED_CALENDAR_TYPES: [NamedNodeRef<'_>; 8] = [
    xsd::DATE,
    xsd::DATE_TIME,
    xsd::DATE_TIME_STAMP,
    xsd::G_YEAR,
    xsd::G_YEAR_MONTH,
    xsd::DURATION,
    xsd::DAY_TIME_DURATION,
    xsd::YEAR_MONTH_DURATION,
];

/// How many digits a second keeps after its point.
const PLACES: usize = 18;

/// A well-formed `xsd:dateTime` or `xsd:time`, without the digits of its second that do not fit.
pub(crate) fn truncated_time<T: FromStr>(text: &str, datatype: NamedNodeRef<'_>) -> Option<T> {
    if !matches!(datatype, xsd::DATE_TIME | xsd::TIME) || !is_well_formed(text, datatype) {
        return None;
    }
    let Some((whole, rest)) = text.split_once('.') else { return text.parse().ok() };
    let (fraction, zone) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    format!("{whole}.{}{zone}", &fraction[..fraction.len().min(PLACES)]).parse().ok()
}

/// `--02-29`, which oxsdatatypes can hold and cannot parse.
pub(crate) fn leap_day(text: &str) -> Option<GMonthDay> {
    let zone = text.strip_prefix("--02-29")?;
    let date = Date::from_str(&format!("1972-02-29{zone}")).ok()?;
    Some(date.into())
}

/// Whether a well-formed text can be read. One of another datatype is no concern here.
pub(super) fn fits(text: &str, datatype: NamedNodeRef<'_>) -> bool {
    match datatype {
        xsd::DATE => Date::from_str(text).is_ok(),
        xsd::DATE_TIME | xsd::DATE_TIME_STAMP => {
            DateTime::from_str(text).is_ok()
                || truncated_time::<DateTime>(text, xsd::DATE_TIME).is_some()
        }
        xsd::G_YEAR => GYear::from_str(text).is_ok(),
        xsd::G_YEAR_MONTH => GYearMonth::from_str(text).is_ok(),
        xsd::DURATION | xsd::DAY_TIME_DURATION | xsd::YEAR_MONTH_DURATION => {
            Duration::from_str(text).is_ok()
        }
        _ => true,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use oxsdatatypes::Time;

    #[test]
    fn a_second_keeps_eighteen_places() {
        let time: Time = truncated_time("23:59:59.9999999999999999999-01:00", xsd::TIME).unwrap();
        assert_eq!(time.to_string(), "23:59:59.999999999999999999-01:00");
        assert!(truncated_time::<Time>("24:00:00.0000000000000000001", xsd::TIME).is_none());
    }

    #[test]
    fn the_leap_day_is_read() {
        for text in ["--02-29", "--02-29Z", "--02-29-14:00"] {
            assert_eq!(leap_day(text).unwrap().to_string(), text);
        }
    }

    #[test]
    fn what_does_not_fit_is_known() {
        assert!(fits("2020-01-01T00:00:00.1234567890123456789Z", xsd::DATE_TIME_STAMP));
        for (text, datatype) in [
            ("9223372036854775807-01-01", xsd::DATE),
            ("-9223372036854775807-01-01T00:00:00", xsd::DATE_TIME),
            ("-9223372036854775808", xsd::G_YEAR),
            ("99999999999999999999-01", xsd::G_YEAR_MONTH),
            ("P9223372036854775807Y", xsd::YEAR_MONTH_DURATION),
            ("PT0.0000000000000000001S", xsd::DURATION),
        ] {
            assert!(is_well_formed(text, datatype) && !fits(text, datatype), "{text}");
        }
    }
}
