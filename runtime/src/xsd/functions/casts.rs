//! XPath's constructor functions, such as `xsd:integer(?x)`.

use super::{Failure, Number, Outcome, Value, lexical_form, string};
use crate::xsd::duration::{DURATION_TYPES, Duration};
use crate::xsd::moment::{Fields, Moment};
use dashu_int::IBig;
use oxrdf::vocab::xsd;
use oxrdf::{Literal, LiteralRef, NamedNodeRef, TermRef};

/// The datatypes that a query can cast to.
pub const CASTS: [NamedNodeRef<'_>; 17] = [
    xsd::STRING,
    xsd::BOOLEAN,
    xsd::INTEGER,
    xsd::DECIMAL,
    xsd::FLOAT,
    xsd::DOUBLE,
    xsd::DATE,
    xsd::TIME,
    xsd::DATE_TIME,
    xsd::DURATION,
    xsd::YEAR_MONTH_DURATION,
    xsd::DAY_TIME_DURATION,
    xsd::G_YEAR,
    xsd::G_YEAR_MONTH,
    xsd::G_MONTH,
    xsd::G_MONTH_DAY,
    xsd::G_DAY,
];

pub(super) fn cast(term: TermRef<'_>, datatype: NamedNodeRef<'_>) -> Outcome {
    let value = Value::of(term);
    if datatype == xsd::STRING {
        return match canonical(&value) {
            Some(literal) => string(literal.value()),
            None => string(lexical_form(term)?),
        };
    }
    let converted = match value {
        Value::Text(text, None) => {
            let trimmed = text.trim_matches([' ', '\t', '\n', '\r']);
            Some(Value::of(LiteralRef::new_typed_literal(trimmed, datatype).into()))
        }
        Value::Boolean(truth) => from_number(&Number::integer(truth), datatype),
        Value::Number(number) => from_number(&number, datatype),
        Value::Moment(moment) => from_moment(moment, datatype),
        Value::Duration(duration) => from_duration(duration, datatype),
        Value::Text(_, Some(_)) | Value::Resource | Value::Opaque => None,
    };
    Ok(converted.as_ref().and_then(canonical).ok_or(Failure::Type)?.into())
}

/// The literal for a value that has several spellings.
fn canonical(value: &Value<'_>) -> Option<Literal> {
    match value {
        Value::Boolean(truth) => Some((*truth).into()),
        Value::Number(number) => Some(number.to_literal()),
        Value::Moment(moment) => Some(moment.to_literal()),
        Value::Duration(duration) => Some(duration.to_literal()),
        Value::Text(..) | Value::Resource | Value::Opaque => None,
    }
}

fn from_number(number: &Number, datatype: NamedNodeRef<'_>) -> Option<Value<'static>> {
    Some(Value::Number(match datatype {
        xsd::BOOLEAN => return Some(Value::Boolean(number.is_true())),
        xsd::INTEGER => Number::integer(number.truncated()?),
        xsd::DECIMAL => Number::Decimal(number.to_exact()?),
        xsd::FLOAT => Number::Float(number.to_f32()),
        xsd::DOUBLE => Number::Double(number.to_f64()),
        _ => return None,
    }))
}

/// Fields can be dropped. Only a date can gain one, and is then at midnight.
fn from_moment(moment: Moment, datatype: NamedNodeRef<'_>) -> Option<Value<'static>> {
    let has = moment.fields;
    let wanted = Fields::of(datatype)?;
    let is_possible = (has.year || !wanted.year)
        && (has.month || !wanted.month)
        && (has.day || !wanted.day)
        && (has.time || !wanted.time || wanted.has_date());
    is_possible.then(|| Value::Moment(moment.with_fields(wanted)))
}

fn from_duration(duration: Duration, datatype: NamedNodeRef<'_>) -> Option<Value<'static>> {
    let datatype = *DURATION_TYPES.iter().find(|&&it| it == datatype)?;
    Some(Value::Duration(Duration {
        datatype,
        months: if datatype == xsd::DAY_TIME_DURATION { IBig::ZERO } else { duration.months },
        seconds: if datatype == xsd::YEAR_MONTH_DURATION { 0.into() } else { duration.seconds },
    }))
}
