use super::lexical::Exact;
use super::{family, is_well_formed};
use oxrdf::LiteralRef;
use oxrdf::vocab::xsd;
use oxsdatatypes::{Date, DateTime, Duration, GYear, GYearMonth, Time, TimezoneOffset};
use std::cmp::Ordering;
use std::str::FromStr;

/// Compares values as SPARQL's `<` does, and dates, times and durations likewise. `None` where that
/// would be an error.
pub fn compare(left: LiteralRef<'_>, right: LiteralRef<'_>) -> Option<Ordering> {
    fn parsed<T: FromStr + PartialOrd>(left: &str, right: &str) -> Option<Ordering> {
        T::from_str(left).ok()?.partial_cmp(&T::from_str(right).ok()?)
    }
    if [left, right].iter().any(|side| !is_well_formed(side.value(), side.datatype())) {
        return None;
    }
    let (a, b) = (left.value(), right.value());
    match (family(left.datatype()), family(right.datatype())) {
        (xsd::INTEGER | xsd::DECIMAL, xsd::INTEGER | xsd::DECIMAL) => {
            Some(Exact::parse(a)?.compare(&Exact::parse(b)?))
        }
        (xsd::INTEGER | xsd::DECIMAL | xsd::FLOAT, xsd::INTEGER | xsd::DECIMAL | xsd::FLOAT) => {
            parsed::<f32>(a, b)
        }
        (xsd::DOUBLE, _) | (_, xsd::DOUBLE) => double(left)?.partial_cmp(&double(right)?),
        (xsd::STRING, xsd::STRING) => Some(a.cmp(b)),
        (xsd::BOOLEAN, xsd::BOOLEAN) => {
            Some(matches!(a, "true" | "1").cmp(&matches!(b, "true" | "1")))
        }
        (xsd::DATE_TIME, xsd::DATE_TIME) => parsed::<DateTime>(a, b),
        (xsd::DATE, xsd::DATE) => parsed::<Date>(a, b),
        (xsd::TIME, xsd::TIME) => parsed::<Time>(a, b),
        (xsd::G_YEAR, xsd::G_YEAR) => parsed::<GYear>(a, b),
        (xsd::G_YEAR_MONTH, xsd::G_YEAR_MONTH) => parsed::<GYearMonth>(a, b),
        (
            xsd::DURATION | xsd::DAY_TIME_DURATION | xsd::YEAR_MONTH_DURATION,
            xsd::DURATION | xsd::DAY_TIME_DURATION | xsd::YEAR_MONTH_DURATION,
        ) => parsed::<Duration>(a, b),
        _ => None,
    }
}

/// The moment in UTC, where one with no time zone counts as UTC. Any two of these compare.
pub fn instant(moment: DateTime) -> Option<DateTime> {
    moment.adjust(Some(TimezoneOffset::UTC))
}

fn double(number: LiteralRef<'_>) -> Option<f64> {
    match family(number.datatype()) {
        xsd::FLOAT => f32::from_str(number.value()).ok().map(f64::from),
        xsd::INTEGER | xsd::DECIMAL | xsd::DOUBLE => number.value().parse().ok(),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Ordering::{Equal, Greater, Less};

    #[test]
    fn compares_by_value() {
        let literal = LiteralRef::new_typed_literal;
        let (huge, next) = ("9".repeat(50), format!("1{}", "0".repeat(50)));
        for (left, right, expected) in [
            (literal("007", xsd::INT), literal("7.0", xsd::DECIMAL), Some(Equal)),
            (literal("-0", xsd::INTEGER), literal("0", xsd::INTEGER), Some(Equal)),
            (literal("-1.5", xsd::DECIMAL), literal("-1.25", xsd::DECIMAL), Some(Less)),
            (literal(&next, xsd::INTEGER), literal(&huge, xsd::INTEGER), Some(Greater)),
            (literal("0.1", xsd::FLOAT), literal("0.1", xsd::DECIMAL), Some(Equal)),
            (literal("1e1", xsd::DOUBLE), literal("9", xsd::BYTE), Some(Greater)),
            (literal("NaN", xsd::DOUBLE), literal("9", xsd::BYTE), None),
            (literal("300", xsd::BYTE), literal("9", xsd::BYTE), None),
            (literal("1", xsd::STRING), literal("1", xsd::DOUBLE), None),
        ] {
            assert_eq!(compare(left, right), expected, "{left} {right}");
        }
    }
}
