//! XPath's numbers.

use super::values::typed;
use num_bigint::BigInt;
use oxigraph::model::Term;
use std::cmp::Ordering;
use std::fmt;

/// A fraction, not reduced. Its denominator is a power of ten.
#[derive(Clone, Debug)]
pub struct Exact {
    numerator: BigInt,
    denominator: BigInt,
}

#[derive(Clone, Debug)]
pub enum Number {
    Integer(Exact),
    Decimal(Exact),
    Float(f32),
    Double(f64),
}

impl Exact {
    pub fn whole(number: impl Into<BigInt>) -> Self {
        Self { numerator: number.into(), denominator: 1.into() }
    }

    pub fn parse(text: &str) -> Option<Self> {
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let digits = format!("{whole}{fraction}");
        if !digits.bytes().all(|it| it.is_ascii_digit()) {
            return None;
        }
        let size: BigInt = digits.parse().ok()?;
        let numerator = if text.starts_with('-') { -size } else { size };
        Some(Self { numerator, denominator: power_of_ten(fraction.len()) })
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self {
            numerator: &self.numerator * &other.denominator + &other.numerator * &self.denominator,
            denominator: &self.denominator * &other.denominator,
        }
    }

    fn times(&self, other: &Self) -> Self {
        Self {
            numerator: &self.numerator * &other.numerator,
            denominator: &self.denominator * &other.denominator,
        }
    }

    /// Cut after 18 places, or as many as the dividend has. If that leaves fewer than 9 digits, it
    /// is cut after 18 digits.
    fn over(&self, other: &Self) -> Option<Self> {
        if other.numerator == BigInt::ZERO {
            return None;
        }
        let cut = |places| Self {
            numerator: &self.numerator * &other.denominator * power_of_ten(places)
                / (&self.denominator * &other.numerator),
            denominator: power_of_ten(places),
        };
        let digits = |it: &Self| it.numerator.magnitude().to_string().len();
        let places = self.to_string().split_once('.').map_or(0, |it| it.1.len()).max(18);
        if self.numerator == BigInt::ZERO || digits(&cut(places)) >= 9 {
            return Some(cut(places));
        }
        (places..).map(cut).find(|it| digits(it) == 18)
    }

    pub fn truncated(&self) -> Self {
        Self::whole(&self.numerator / &self.denominator)
    }

    fn floor(&self) -> Self {
        let truncated = self.truncated();
        if truncated > *self { truncated.plus(&Self::whole(-1)) } else { truncated }
    }
}

impl Number {
    pub fn integer(number: impl Into<BigInt>) -> Self {
        Self::Integer(Exact::whole(number))
    }

    pub fn exact(&self) -> Option<&Exact> {
        match self {
            Self::Integer(exact) | Self::Decimal(exact) => Some(exact),
            Self::Float(_) | Self::Double(_) => None,
        }
    }

    pub fn double(&self) -> f64 {
        match self {
            Self::Float(float) => (*float).into(),
            _ => self.to_string().parse().unwrap(),
        }
    }

    fn float(&self) -> f32 {
        self.to_string().parse().unwrap()
    }

    pub fn term(&self) -> Term {
        let datatype = match self {
            Self::Integer(_) => "integer",
            Self::Decimal(_) => "decimal",
            Self::Float(_) => "float",
            Self::Double(_) => "double",
        };
        typed(&self.to_string(), datatype)
    }

    /// `None` if either is NaN.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Double(_), _) | (_, Self::Double(_)) => {
                self.double().partial_cmp(&other.double())
            }
            (Self::Float(_), _) | (_, Self::Float(_)) => self.float().partial_cmp(&other.float()),
            _ => self.exact().partial_cmp(&other.exact()),
        }
    }

    pub fn apply(&self, operator: char, other: &Self) -> Option<Self> {
        macro_rules! floating {
            ($left:expr, $right:expr) => {
                match operator {
                    '+' => $left + $right,
                    '-' => $left - $right,
                    '*' => $left * $right,
                    _ => $left / $right,
                }
            };
        }
        let exact = || {
            let left = self.exact()?;
            match operator {
                '+' => Some(left.plus(other.exact()?)),
                '-' => Some(left.plus(other.negated().exact()?)),
                '*' => Some(left.times(other.exact()?)),
                _ => left.over(other.exact()?),
            }
        };
        Some(match (self, other) {
            (Self::Double(_), _) | (_, Self::Double(_)) => {
                Self::Double(floating!(self.double(), other.double()))
            }
            (Self::Float(_), _) | (_, Self::Float(_)) => {
                Self::Float(floating!(self.float(), other.float()))
            }
            (Self::Integer(_), Self::Integer(_)) if operator != '/' => Self::Integer(exact()?),
            _ => Self::Decimal(exact()?),
        })
    }

    pub fn negated(&self) -> Self {
        self.map(|it| it.times(&Exact::whole(-1)), |it| -it)
    }

    pub fn abs(&self) -> Self {
        self.map(|it| it.clone().max(it.times(&Exact::whole(-1))), f64::abs)
    }

    pub fn floor(&self) -> Self {
        self.map(Exact::floor, f64::floor)
    }

    /// Halves go up.
    pub fn round(&self) -> Self {
        let half = Exact::parse("0.5").unwrap();
        let floating = |it: f64| if it.fract() == -0.5 { it.trunc() } else { it.round() };
        self.map(|it| it.plus(&half).floor(), floating)
    }

    fn map(&self, exact: impl Fn(&Exact) -> Exact, floating: fn(f64) -> f64) -> Self {
        match self {
            Self::Integer(integer) => Self::Integer(exact(integer)),
            Self::Decimal(decimal) => Self::Decimal(exact(decimal)),
            Self::Float(_) => Self::Float(floating(self.double()) as f32),
            Self::Double(double) => Self::Double(floating(*double)),
        }
    }
}

fn power_of_ten(exponent: usize) -> BigInt {
    BigInt::from(10).pow(exponent as u32)
}

impl Ord for Exact {
    fn cmp(&self, other: &Self) -> Ordering {
        (&self.numerator * &other.denominator).cmp(&(&other.numerator * &self.denominator))
    }
}

impl PartialOrd for Exact {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Exact {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Exact {}

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.numerator < BigInt::ZERO { "-" } else { "" };
        let size = self.numerator.magnitude();
        let unit = self.denominator.magnitude();
        // The leading 1 keeps the fraction's leading zeros.
        let fraction = (unit + size % unit).to_string();
        let text = format!("{sign}{}.{}", size / unit, &fraction[1..]);
        f.write_str(text.trim_end_matches('0').trim_end_matches('.'))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = match self {
            Self::Integer(exact) | Self::Decimal(exact) => exact.to_string(),
            Self::Float(float) => float.to_string(),
            Self::Double(double) => double.to_string(),
        };
        f.write_str(&text.replace("inf", "INF"))
    }
}
