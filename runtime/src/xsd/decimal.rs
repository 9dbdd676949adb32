//! Decimal numbers of any size. Those that fit two machine words take no allocation.

use super::lexical::is_decimal;
use dashu_int::ops::{Abs, BitTest, DivRemEuclid, UnsignedAbs};
use dashu_int::{IBig, Sign};
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

/// `digits / 10^places`, with no more places than it needs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct BigDecimal {
    digits: IBig,
    places: usize,
}

/// The places of a program's decimals, and of a quotient.
pub(super) const PLACES: usize = 18;

impl BigDecimal {
    /// `None` unless the text is a well-formed `xsd:decimal`.
    pub fn parse(text: &str) -> Option<Self> {
        if !is_decimal(text) {
            return None;
        }
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let fraction = fraction.trim_end_matches('0');
        let size: IBig = if whole.len() + fraction.len() <= 18 {
            let digits = whole.bytes().chain(fraction.bytes());
            digits.fold(0, |number, digit| number * 10 + u64::from(digit - b'0')).into()
        } else {
            [whole, fraction].concat().parse().ok()?
        };
        let digits = if text.starts_with('-') { -size } else { size };
        Some(Self { digits, places: fraction.len() })
    }

    /// The float's shortest spelling, unless it is infinite or NaN.
    pub fn from_float(float: impl fmt::Display) -> Option<Self> {
        Self::parse(&float.to_string())
    }

    /// The nearest `f32` or `f64`.
    pub fn to_float<F: std::str::FromStr + Default>(&self) -> F {
        format!("{}e-{}", self.digits, self.places).parse().unwrap_or_default()
    }

    pub fn is_zero(&self) -> bool {
        self.digits.is_zero()
    }

    pub fn is_negative(&self) -> bool {
        self.digits.sign() == Sign::Negative
    }

    /// Roughly how many digits it takes to write.
    pub fn length(&self) -> usize {
        self.places.max((&self.digits).unsigned_abs().bit_len() * 3 / 10)
    }

    pub fn abs(&self) -> Self {
        Self { digits: (&self.digits).abs(), places: self.places }
    }

    pub fn floor(&self) -> IBig {
        (&self.digits).div_rem_euclid(power_of_ten(self.places)).0
    }

    pub fn truncated(&self) -> IBig {
        &self.digits / power_of_ten(self.places)
    }

    /// The nearest number of units of the last of so many places, with halves away from zero.
    pub fn units(&self, places: usize) -> IBig {
        let Some(dropped) = self.places.checked_sub(places) else { return self.scaled(places) };
        let unit = power_of_ten(dropped);
        (&self.digits + self.digits.signum() * (&unit / 2)) / unit
    }

    /// Cut off after 18 places, or after as many as the dividend has. A quotient that would have
    /// fewer than 9 digits then gets 18, so that none becomes zero. `None` for a zero divisor.
    pub fn divided_by(&self, divisor: &Self) -> Option<Self> {
        if divisor.is_zero() {
            return None;
        }
        let quotient = |places| self.scaled(places + divisor.places) / &divisor.digits;
        let mut places = PLACES.max(self.places);
        let mut digits = quotient(places);
        if !self.is_zero() && digit_count(&digits) < PLACES / 2 {
            let more = digit_count(&divisor.digits) + PLACES;
            let long = quotient(places + more);
            let surplus = digit_count(&long) - PLACES;
            digits = long / power_of_ten(surplus);
            places = places + more - surplus;
        }
        Some(Self::new(digits, places))
    }

    /// Text that sorts as the numbers do.
    pub fn sort_key(&self) -> String {
        if self.is_zero() {
            return "1".into();
        }
        let digits = (&self.digits).unsigned_abs().to_string();
        let exponent = (1 << 62) + digits.len() as u64 - self.places as u64;
        let digits = digits.trim_end_matches('0');
        if self.is_negative() {
            let complement = digits.bytes().map(|digit| char::from(b'9' - digit + b'0'));
            format!("0{:016x}{}~", !exponent, complement.collect::<String>())
        } else {
            format!("2{exponent:016x}{digits}")
        }
    }

    pub fn new(mut digits: IBig, mut places: usize) -> Self {
        for step in [18, 1] {
            let power = power_of_ten(step);
            while places >= step && (&digits % &power).is_zero() {
                digits /= &power;
                places -= step;
            }
        }
        Self { digits, places }
    }

    /// The digits at so many places, which must be no fewer than its own.
    fn scaled(&self, places: usize) -> IBig {
        &self.digits * power_of_ten(places - self.places)
    }
}

fn power_of_ten(exponent: usize) -> IBig {
    IBig::from(10).pow(exponent)
}

fn digit_count(integer: &IBig) -> usize {
    integer.unsigned_abs().to_string().len()
}

impl<T: Into<IBig>> From<T> for BigDecimal {
    fn from(integer: T) -> Self {
        Self { digits: integer.into(), places: 0 }
    }
}

impl Add for &BigDecimal {
    type Output = BigDecimal;

    fn add(self, other: Self) -> BigDecimal {
        let places = self.places.max(other.places);
        BigDecimal::new(self.scaled(places) + other.scaled(places), places)
    }
}

impl Sub for &BigDecimal {
    type Output = BigDecimal;

    fn sub(self, other: Self) -> BigDecimal {
        self.add(&other.neg())
    }
}

impl Mul for &BigDecimal {
    type Output = BigDecimal;

    fn mul(self, other: Self) -> BigDecimal {
        BigDecimal::new(&self.digits * &other.digits, self.places.add(other.places))
    }
}

impl Neg for &BigDecimal {
    type Output = BigDecimal;

    fn neg(self) -> BigDecimal {
        BigDecimal { digits: -&self.digits, places: self.places }
    }
}

impl Ord for BigDecimal {
    fn cmp(&self, other: &Self) -> Ordering {
        if self.places == other.places {
            return self.digits.cmp(&other.digits);
        }
        let places = self.places.max(other.places);
        self.scaled(places).cmp(&other.scaled(places))
    }
}

impl PartialOrd for BigDecimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for BigDecimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.places == 0 {
            return write!(f, "{}", self.digits);
        }
        let sign = if self.is_negative() { "-" } else { "" };
        let digits = (&self.digits).unsigned_abs().to_string();
        let padded = "0".repeat((self.places + 1).saturating_sub(digits.len())) + &digits;
        let (whole, fraction) = padded.split_at(padded.len() - self.places);
        write!(f, "{sign}{whole}.{fraction}")
    }
}
