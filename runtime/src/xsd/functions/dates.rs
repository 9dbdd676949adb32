//! The functions and operators on dates, times and durations.

use super::{Arguments, Failure, Number, Operator, Outcome, Value, number, string};
use crate::xsd::decimal::BigDecimal;
use crate::xsd::duration::Duration;
use crate::xsd::moment::{FURTHEST_ZONE, Moment};
use oxrdf::vocab::xsd;
use spargebra::algebra::Function;

/// The checker counts on YEAR to give no more than this.
pub(super) const FURTHEST_YEAR: i64 = 1 << 46;

pub(super) fn call(function: &Function, arguments: Arguments<'_>) -> Outcome {
    let Value::Moment(moment) = arguments.value(0)? else { return Err(Failure::Type) };
    let fields = moment.fields;
    match function {
        Function::Year if fields.year => year(&moment),
        Function::Month if fields.month => number(Number::integer(moment.month)),
        Function::Day if fields.day => number(Number::integer(moment.day)),
        Function::Hours if fields.time => number(Number::integer(moment.hours())),
        Function::Minutes if fields.time => number(Number::integer(moment.minutes())),
        Function::Seconds if fields.time => number(Number::Decimal(moment.seconds())),
        Function::Tz => string(moment.zone_text()),
        Function::Timezone => {
            let minutes = i32::from(moment.zone.ok_or(Failure::Type)?);
            Ok(Duration::of_seconds((minutes * 60).into()).to_literal().into())
        }
        Function::Adjust => Ok(moment.in_zone(zone(&arguments.value(1)?)?).to_literal().into()),
        _ => Err(Failure::Type),
    }
}

pub(super) fn arithmetic(left: &Value<'_>, operator: Operator, right: &Value<'_>) -> Outcome {
    let literal = match (left, operator, right) {
        (_, Operator::Subtract, Value::Duration(length)) => {
            return arithmetic(left, Operator::Add, &Value::Duration(length.negated()));
        }
        (Value::Duration(left), Operator::Add, Value::Duration(right)) => {
            left.plus(right).ok_or(Failure::Type)?.to_literal()
        }
        (Value::Moment(start), Operator::Add, Value::Duration(length))
        | (Value::Duration(length), Operator::Add, Value::Moment(start))
            if start.fields.has_date()
                || start.fields.time && length.datatype != xsd::YEAR_MONTH_DURATION =>
        {
            length.after(start).to_literal()
        }
        // How far apart they are depends on the time zone that only one of them has.
        (Value::Moment(end), Operator::Subtract, Value::Moment(start))
            if end.fields == start.fields
                && (end.fields.has_date() || end.fields.time)
                && end.zone.is_some() == start.zone.is_some() =>
        {
            Duration::of_seconds(&end.instant() - &start.instant()).to_literal()
        }
        _ => return Err(Failure::Type),
    };
    Ok(literal.into())
}

fn year(moment: &Moment) -> Outcome {
    if BigDecimal::from(moment.year.clone()).abs() > FURTHEST_YEAR.into() {
        return Err(Failure::Limit(format!("a year is past YEAR's limit of {FURTHEST_YEAR}")));
    }
    number(Number::integer(moment.year.clone()))
}

/// A duration as a time zone, in minutes.
fn zone(offset: &Value<'_>) -> Outcome<i16> {
    let Value::Duration(offset) = offset else { return Err(Failure::Type) };
    let minutes = i16::try_from(offset.seconds.truncated() / 60).map_err(|_| Failure::Type)?;
    let is_zone = offset.months.is_zero()
        && offset.seconds == (i32::from(minutes) * 60).into()
        && (-FURTHEST_ZONE..=FURTHEST_ZONE).contains(&minutes);
    if is_zone { Ok(minutes) } else { Err(Failure::Type) }
}
