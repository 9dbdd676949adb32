//! The values of the datatypes that the tests draw, and how they compare.

use super::numbers::{Exact, Number};
use oxigraph::model::{Literal, NamedNode, Term};
use std::cmp::Ordering;

const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
const SECONDS_TO_THE_FURTHEST_ZONE: i32 = 14 * 3600;

#[derive(Clone, Debug)]
pub enum Value {
    Resource,
    /// With its language, if it has one.
    Text(String, Option<String>),
    Boolean(bool),
    Number(Number),
    Moment(Moment),
    /// A literal that is ill formed, or of a datatype that is not known here.
    Unknown,
}

/// A date or a dateTime.
#[derive(Clone, Debug)]
pub struct Moment {
    pub year: i128,
    pub has_time: bool,
    pub has_zone: bool,
    /// Since some day, in UTC if there is no zone.
    seconds: Exact,
}

/// A term's place in ORDER BY.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    BlankNode(String),
    Iri(String),
    /// The text, the language and the datatype.
    Text(String, Option<String>, String),
    Boolean(bool),
    Moment(Exact),
    NegativeInfinity,
    Finite(Exact),
    Infinity,
    NotANumber,
}

impl Value {
    pub fn of(term: &Term) -> Self {
        let Term::Literal(literal) = term else { return Self::Resource };
        match literal.language() {
            Some(language) => Self::Text(literal.value().into(), Some(language.into())),
            None => Self::parse(literal.value(), datatype(term)).unwrap_or(Self::Unknown),
        }
    }

    pub fn parse(text: &str, datatype: &str) -> Option<Self> {
        let integer = || Exact::parse(text).filter(|_| !text.contains('.')).map(Number::Integer);
        let is_floating = ["NaN", "INF", "+INF", "-INF"].contains(&text)
            || text.chars().all(|it| "0123456789+-.eE".contains(it));
        Some(match datatype {
            "string" => Self::Text(text.into(), None),
            "token" if text.split_whitespace().collect::<Vec<_>>().join(" ") == text => {
                Self::Text(text.into(), None)
            }
            "boolean" if ["true", "1"].contains(&text) => Self::Boolean(true),
            "boolean" if ["false", "0"].contains(&text) => Self::Boolean(false),
            "integer" => Self::Number(integer()?),
            "long" if text.parse::<i64>().is_ok() => Self::Number(integer()?),
            "int" if text.parse::<i32>().is_ok() => Self::Number(integer()?),
            "byte" if text.parse::<i8>().is_ok() => Self::Number(integer()?),
            "decimal" => Self::Number(Number::Decimal(Exact::parse(text)?)),
            "float" if is_floating => Self::Number(Number::Float(text.parse().ok()?)),
            "double" if is_floating => Self::Number(Number::Double(text.parse().ok()?)),
            "date" => Self::Moment(Moment::parse(text).filter(|it| !it.has_time)?),
            "dateTime" => Self::Moment(Moment::parse(text).filter(|it| it.has_time)?),
            _ => return None,
        })
    }

    /// The local name of a literal's datatype, if it is well formed.
    pub fn datatype(term: &Term) -> Option<&str> {
        (!matches!(Self::of(term), Self::Resource | Self::Unknown)).then(|| datatype(term))
    }

    pub fn number(self) -> Option<Number> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }

    pub fn text(self) -> Option<(String, Option<String>)> {
        if let Self::Text(text, language) = self { Some((text, language)) } else { None }
    }

    /// `None` is a type error, and `Some(None)` a comparison with NaN.
    pub fn compare(&self, other: &Self) -> Option<Option<Ordering>> {
        match (self, other) {
            (Self::Number(left), Self::Number(right)) => Some(left.compare(right)),
            (Self::Text(left, language), Self::Text(right, other)) if language == other => {
                Some(left.partial_cmp(right))
            }
            (Self::Boolean(left), Self::Boolean(right)) => Some(left.partial_cmp(right)),
            (Self::Moment(left), Self::Moment(right)) if left.has_time == right.has_time => {
                left.compare(right).map(Some)
            }
            _ => None,
        }
    }
}

/// `=`, extended so that the values of different known datatypes are unequal.
pub fn equal(left: &Term, right: &Term) -> Option<bool> {
    let is_only_itself = |it: &Value| matches!(it, Value::Resource | Value::Text(_, Some(_)));
    match (Value::of(left), Value::of(right)) {
        (one, other) if is_only_itself(&one) || is_only_itself(&other) => Some(left == right),
        (Value::Unknown, _) | (_, Value::Unknown) => (left == right).then_some(true),
        (Value::Moment(one), Value::Moment(other)) if one.has_time == other.has_time => {
            Some(one.compare(&other)?.is_eq())
        }
        (one, other) => Some(one.compare(&other) == Some(Some(Ordering::Equal))),
    }
}

/// The effective boolean value.
pub fn truth(term: &Term) -> Option<bool> {
    let has_truth = ["boolean", "integer", "long", "int", "byte", "decimal", "float", "double"];
    match Value::of(term) {
        Value::Boolean(truth) => Some(truth),
        Value::Text(text, _) => Some(!text.is_empty()),
        Value::Number(it) => Some(it.compare(&Number::integer(0)).is_some_and(Ordering::is_ne)),
        Value::Unknown => has_truth.contains(&datatype(term)).then_some(false),
        Value::Resource | Value::Moment(_) => None,
    }
}

pub fn typed(text: &str, datatype: &str) -> Term {
    Literal::new_typed_literal(text, NamedNode::new_unchecked(format!("{XSD}{datatype}"))).into()
}

pub fn string(text: &str) -> Term {
    Literal::from(text).into()
}

/// The local name of a datatype of XML Schema, or else nothing.
fn datatype(term: &Term) -> &str {
    let Term::Literal(literal) = term else { return "" };
    literal.datatype().as_str().strip_prefix(XSD).unwrap_or_default()
}

/// The text, and a literal's datatype.
pub fn spelling(term: &Term) -> (String, String) {
    match term {
        Term::NamedNode(iri) => (iri.as_str().into(), String::new()),
        Term::BlankNode(node) => (node.as_str().into(), String::new()),
        Term::Literal(literal) => (literal.value().into(), literal.datatype().as_str().into()),
    }
}

impl Moment {
    fn parse(text: &str) -> Option<Self> {
        let (local, zone) = split_zone(text)?;
        let (date, time) = local.split_once('T').unwrap_or((local, "00:00:00"));
        let [day, month, year] = date.rsplitn(3, '-').collect::<Vec<_>>()[..] else { return None };
        let [hours, minutes, seconds] = time.split(':').collect::<Vec<_>>()[..] else {
            return None;
        };
        let number = |text: &str| text.parse::<i128>().ok();
        let year = number(year)?;
        let days = day_number(year, number(month)?, number(day)?)?;
        let minutes = (days * 24 + number(hours)?) * 60 + number(minutes)? - zone.unwrap_or(0);
        Some(Self {
            year,
            has_time: text.contains('T'),
            has_zone: zone.is_some(),
            seconds: Exact::whole(minutes * 60).plus(&Exact::parse(seconds)?),
        })
    }

    /// The order must be the same whichever zone is missing.
    fn compare(&self, other: &Self) -> Option<Ordering> {
        let doubt = if self.has_zone == other.has_zone { 0 } else { SECONDS_TO_THE_FURTHEST_ZONE };
        let [earliest, latest] =
            [-doubt, doubt].map(|it| self.seconds.plus(&Exact::whole(it)).cmp(&other.seconds));
        (earliest == latest).then_some(earliest)
    }
}

/// The zone is in minutes.
fn split_zone(text: &str) -> Option<(&str, Option<i128>)> {
    if let Some(local) = text.strip_suffix('Z') {
        return Some((local, Some(0)));
    }
    let (local, zone) = text.split_at_checked(text.len().checked_sub(6)?)?;
    let Some((hours, minutes)) = zone.split_once(':').filter(|_| zone.starts_with(['+', '-']))
    else {
        return Some((text, None));
    };
    let size = hours[1..].parse::<i128>().ok()? * 60 + minutes.parse::<i128>().ok()?;
    Some((local, Some(if zone.starts_with('-') { -size } else { size })))
}

/// `None` if there is no such day.
fn day_number(year: i128, month: i128, day: i128) -> Option<i128> {
    let leap_days_up_to = |it: i128| it.div_euclid(4) - it.div_euclid(100) + it.div_euclid(400);
    let february = 28 + leap_days_up_to(year) - leap_days_up_to(year - 1);
    let lengths = [31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let (length, earlier) = lengths.get(..usize::try_from(month).ok()?)?.split_last()?;
    let before = year * 365 + leap_days_up_to(year - 1) + earlier.iter().sum::<i128>();
    (1..=*length).contains(&day).then_some(before + day)
}

impl Rank {
    pub fn of(term: &Term) -> Self {
        let (text, datatype) = spelling(term);
        match Value::of(term) {
            Value::Resource if term.is_blank_node() => Self::BlankNode(text),
            Value::Resource => Self::Iri(text),
            Value::Text(_, None) => Self::Text(text, None, format!("{XSD}string")),
            Value::Text(_, language) => Self::Text(text, language, datatype),
            Value::Unknown => Self::Text(text, None, datatype),
            Value::Boolean(truth) => Self::Boolean(truth),
            Value::Moment(moment) => Self::Moment(moment.seconds),
            Value::Number(Number::Integer(exact) | Number::Decimal(exact)) => Self::Finite(exact),
            Value::Number(floating) => match floating.double().to_string().as_str() {
                "-inf" => Self::NegativeInfinity,
                "inf" => Self::Infinity,
                "NaN" => Self::NotANumber,
                finite => Self::Finite(Exact::parse(finite).unwrap()),
            },
        }
    }

    /// The order of MIN and MAX, in which no two terms tie.
    pub fn with_spelling(term: &Term) -> (Self, (String, String)) {
        (Self::of(term), spelling(term))
    }
}
