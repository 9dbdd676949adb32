//! Numbers, with XPath's promotion from integer to decimal, float and double.

use super::decimal::{BigDecimal, PLACES};
use super::failure::Failure;
use dashu_int::IBig;
use oxrdf::vocab::xsd;
use oxrdf::{Literal, LiteralRef, NamedNodeRef};
use oxsdatatypes::{Decimal, Double, Float};
use std::cmp::Ordering;

#[derive(Clone, Debug)]
pub(super) enum Number {
    Integer(BigDecimal),
    Decimal(BigDecimal),
    Float(f32),
    Double(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// Two numbers of one type.
enum Promoted<'a> {
    Exact(&'a BigDecimal, &'a BigDecimal),
    Float(f32, f32),
    Double(f64, f64),
}

/// A few squarings would otherwise fill the memory.
const MAX_COMPUTED_DIGITS: usize = 100_000;

/// A decimal numeral as a program's `decimal`: rounded to 18 places, with halves away from zero.
/// `None` if it is too large, or is not zero and would become so.
pub(crate) fn nearest_decimal(text: &str) -> Option<Decimal> {
    let exact = BigDecimal::parse(text)?;
    let units = i128::try_from(exact.units(PLACES)).ok()?;
    (units != 0 || exact.is_zero()).then(|| Decimal::from_be_bytes(units.to_be_bytes()))
}

impl Number {
    /// The value of a well-formed literal whose datatype is of this family.
    pub fn parse(literal: LiteralRef<'_>, family: NamedNodeRef<'_>) -> Option<Self> {
        let text = literal.value();
        match family {
            xsd::INTEGER => BigDecimal::parse(text).map(Self::Integer),
            xsd::DECIMAL => BigDecimal::parse(text).map(Self::Decimal),
            xsd::FLOAT => text.parse().ok().map(Self::Float),
            xsd::DOUBLE => text.parse().ok().map(Self::Double),
            _ => None,
        }
    }

    pub fn integer(value: impl Into<IBig>) -> Self {
        Self::Integer(value.into().into())
    }

    pub fn to_literal(&self) -> Literal {
        let (text, datatype) = match self {
            Self::Integer(exact) => (exact.to_string(), xsd::INTEGER),
            Self::Decimal(exact) => (exact.to_string(), xsd::DECIMAL),
            Self::Float(float) => (Float::from(*float).to_string(), xsd::FLOAT),
            Self::Double(double) => (Double::from(*double).to_string(), xsd::DOUBLE),
        };
        Literal::new_typed_literal(text, datatype)
    }

    pub fn to_f32(&self) -> f32 {
        match self {
            Self::Integer(exact) | Self::Decimal(exact) => exact.to_float(),
            Self::Float(float) => *float,
            Self::Double(double) => *double as f32,
        }
    }

    pub fn to_f64(&self) -> f64 {
        match self {
            Self::Integer(exact) | Self::Decimal(exact) => exact.to_float(),
            Self::Float(float) => f64::from(*float),
            Self::Double(double) => *double,
        }
    }

    /// `None` for an infinity or NaN.
    pub fn to_exact(&self) -> Option<BigDecimal> {
        match self {
            Self::Integer(exact) | Self::Decimal(exact) => Some(exact.clone()),
            Self::Float(float) => BigDecimal::from_float(float),
            Self::Double(double) => BigDecimal::from_float(double),
        }
    }

    /// Without its fraction. A large float has other digits than its shortest spelling.
    pub fn truncated(&self) -> Option<IBig> {
        match self {
            Self::Integer(exact) | Self::Decimal(exact) => Some(exact.truncated()),
            Self::Float(_) | Self::Double(_) => {
                BigDecimal::parse(&format!("{:.0}", self.to_f64().trunc())).map(|it| it.truncated())
            }
        }
    }

    /// Whether it is neither zero nor NaN.
    pub fn is_true(&self) -> bool {
        self.compare(&Self::integer(0)).is_some_and(Ordering::is_ne)
    }

    /// `None` if either is NaN.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        match self.promoted(other) {
            Promoted::Exact(left, right) => Some(left.cmp(right)),
            Promoted::Float(left, right) => left.partial_cmp(&right),
            Promoted::Double(left, right) => left.partial_cmp(&right),
        }
    }

    pub fn apply(&self, operator: Operator, other: &Self) -> Result<Self, Failure> {
        let (left, right) = match self.promoted(other) {
            Promoted::Exact(left, right) => (left, right),
            // One rounding of a double's result is the float's own result.
            Promoted::Float(left, right) => {
                return Ok(Self::Float(floating(left.into(), operator, right.into()) as f32));
            }
            Promoted::Double(left, right) => {
                return Ok(Self::Double(floating(left, operator, right)));
            }
        };
        let result = match operator {
            Operator::Add => left + right,
            Operator::Subtract => left - right,
            Operator::Multiply => left * right,
            Operator::Divide => left.divided_by(right).ok_or(Failure::Type)?,
        };
        if result.length() > MAX_COMPUTED_DIGITS {
            let limit = format!("a number grows past the limit of {MAX_COMPUTED_DIGITS} digits");
            return Err(Failure::Limit(limit));
        }
        let is_integer = matches!((self, other), (Self::Integer(_), Self::Integer(_)))
            && operator != Operator::Divide;
        Ok(if is_integer { Self::Integer(result) } else { Self::Decimal(result) })
    }

    pub fn negated(&self) -> Self {
        self.map(|exact| -exact, |float| -float)
    }

    pub fn abs(&self) -> Self {
        self.map(BigDecimal::abs, f64::abs)
    }

    pub fn floor(&self) -> Self {
        self.map(|exact| exact.floor().into(), f64::floor)
    }

    pub fn ceiling(&self) -> Self {
        self.negated().floor().negated()
    }

    /// Halves go up.
    pub fn round(&self) -> Self {
        let half = BigDecimal::new(5.into(), 1);
        let floating = |it: f64| if it - it.floor() == 0.5 { it.ceil() } else { it.round() };
        self.map(|exact| (exact + &half).floor().into(), floating)
    }

    fn map(&self, exact: impl Fn(&BigDecimal) -> BigDecimal, floating: fn(f64) -> f64) -> Self {
        match self {
            Self::Integer(integer) => Self::Integer(exact(integer)),
            Self::Decimal(decimal) => Self::Decimal(exact(decimal)),
            Self::Float(float) => Self::Float(floating(f64::from(*float)) as f32),
            Self::Double(double) => Self::Double(floating(*double)),
        }
    }

    fn promoted<'a>(&'a self, other: &'a Self) -> Promoted<'a> {
        match (self, other) {
            (Self::Double(_), _) | (_, Self::Double(_)) => {
                Promoted::Double(self.to_f64(), other.to_f64())
            }
            (Self::Float(_), _) | (_, Self::Float(_)) => {
                Promoted::Float(self.to_f32(), other.to_f32())
            }
            (
                Self::Integer(left) | Self::Decimal(left),
                Self::Integer(right) | Self::Decimal(right),
            ) => Promoted::Exact(left, right),
        }
    }
}

fn floating(left: f64, operator: Operator, right: f64) -> f64 {
    match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        Operator::Divide => left / right,
    }
}

#[cfg(test)]
mod tests {
    use super::nearest_decimal;

    #[test]
    fn a_long_decimal_is_rounded_but_never_to_zero() {
        let nearest = |text| nearest_decimal(text).map(|it| it.to_string());
        assert_eq!(nearest("0.6666666666666666666666").unwrap(), "0.666666666666666667");
        assert_eq!(nearest("-0.0000000000000000005").unwrap(), "-0.000000000000000001");
        assert_eq!(nearest("-0.00000000000000000000").unwrap(), "0");
        assert_eq!(nearest("12.50").unwrap(), "12.5");
        assert_eq!(nearest("0.00000000000000000049"), None);
        assert_eq!(nearest("1000000000000000000000"), None);
    }
}
