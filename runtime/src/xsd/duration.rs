//! Durations of any length.

use super::decimal::BigDecimal;
use super::moment::{Moment, SECONDS_IN_A_DAY};
use dashu_int::IBig;
use dashu_int::ops::Abs;
use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNodeRef};
use std::cmp::Ordering;

/// The months and the seconds never have opposite signs.
#[derive(Clone, Debug)]
pub(super) struct Duration {
    pub datatype: NamedNodeRef<'static>,
    pub months: IBig,
    pub seconds: BigDecimal,
}

pub(super) const DURATION_TYPES: [NamedNodeRef<'static>; 3] =
    [xsd::DURATION, xsd::DAY_TIME_DURATION, xsd::YEAR_MONTH_DURATION];

/// XML Schema compares durations by adding them to the starts of these months.
const TRIAL_MONTHS: [(i32, u8); 4] = [(1696, 9), (1697, 2), (1903, 3), (1903, 7)];

impl Duration {
    /// The text must be well formed.
    pub fn parse(text: &str, datatype: NamedNodeRef<'static>) -> Option<Self> {
        let amounts = text.split_once('P')?.1;
        let (date, time) = amounts.split_once('T').unwrap_or((amounts, ""));
        let months = total(date, &[('Y', 12), ('M', 1)])?.floor();
        let days = total(date, &[('D', SECONDS_IN_A_DAY)])?;
        let seconds = &days + &total(time, &[('H', 3600), ('M', 60), ('S', 1)])?;
        let length = Self { datatype, months, seconds };
        Some(if text.starts_with('-') { length.negated() } else { length })
    }

    pub fn of_seconds(seconds: BigDecimal) -> Self {
        Self { datatype: xsd::DAY_TIME_DURATION, months: IBig::ZERO, seconds }
    }

    pub fn to_literal(&self) -> Literal {
        let months = (&self.months).abs();
        let seconds = self.seconds.abs();
        let minutes = seconds.floor() / 60;
        let written = |amounts: [(BigDecimal, char); 3]| -> String {
            let there = amounts.iter().filter(|(amount, _)| !amount.is_zero());
            there.map(|(amount, unit)| format!("{amount}{unit}")).collect()
        };
        let whole = |amount: IBig| BigDecimal::from(amount);
        let date = written([
            (whole(&months / 12), 'Y'),
            (whole(&months % IBig::from(12)), 'M'),
            (whole(&minutes / (24 * 60)), 'D'),
        ]);
        let time = written([
            (whole(&minutes / 60 % IBig::from(24)), 'H'),
            (whole(&minutes % IBig::from(60)), 'M'),
            (&seconds - &whole(minutes * 60), 'S'),
        ]);
        let sign = if self.months < IBig::ZERO || self.seconds.is_negative() { "-" } else { "" };
        let text = match (date.as_str(), time.as_str()) {
            ("", "") if self.datatype == xsd::YEAR_MONTH_DURATION => "P0M".into(),
            ("", "") => "PT0S".into(),
            (_, "") => format!("{sign}P{date}"),
            _ => format!("{sign}P{date}T{time}"),
        };
        Literal::new_typed_literal(text, self.datatype)
    }

    pub fn negated(&self) -> Self {
        Self { datatype: self.datatype, months: -&self.months, seconds: -&self.seconds }
    }

    /// `None` if no duration is that long, as with a month less a day.
    pub fn plus(&self, other: &Self) -> Option<Self> {
        let months = &self.months + &other.months;
        let seconds = &self.seconds + &other.seconds;
        let datatype = if self.datatype == other.datatype { self.datatype } else { xsd::DURATION };
        let is_mixed = (&seconds * &months.clone().into()).is_negative();
        (!is_mixed).then_some(Self { datatype, months, seconds })
    }

    pub fn after(&self, start: &Moment) -> Moment {
        start.plus_months(&self.months).plus_seconds(&self.seconds)
    }

    /// `None` if the order depends on the lengths of the months.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        if self.months == other.months {
            return Some(self.seconds.cmp(&other.seconds));
        }
        let orders = TRIAL_MONTHS.map(|start| self.end(start).cmp(&other.end(start)));
        orders.iter().all(|&order| order == orders[0]).then_some(orders[0])
    }

    /// A number whose order agrees with that of any two durations that compare.
    pub fn rank(&self) -> BigDecimal {
        self.end(TRIAL_MONTHS[0])
    }

    fn end(&self, (year, month): (i32, u8)) -> BigDecimal {
        &Moment::start_of(year, month).plus_months(&self.months).instant() + &self.seconds
    }
}

/// The sum of the amounts that have these units, each times its weight.
fn total(text: &str, weights: &[(char, u32)]) -> Option<BigDecimal> {
    let mut sum = BigDecimal::default();
    for amount in text.split_inclusive(char::is_alphabetic) {
        for &(unit, weight) in weights {
            if let Some(number) = amount.strip_suffix(unit) {
                sum = &sum + &(&BigDecimal::parse(number)? * &weight.into());
            }
        }
    }
    Some(sum)
}
