//! Dates, times and their parts, with years and fractions of any length.

use super::decimal::BigDecimal;
use dashu_int::IBig;
use dashu_int::ops::DivRemEuclid;
use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNodeRef};
use std::cmp::Ordering;

/// The fields that its datatype lacks are those of 1972-01-01T00:00:00, in a leap year.
#[derive(Clone, Debug)]
pub(super) struct Moment {
    pub fields: Fields,
    pub year: IBig,
    pub month: u8,
    pub day: u8,
    /// Seconds since midnight.
    time: BigDecimal,
    /// Minutes ahead of UTC.
    pub zone: Option<i16>,
}

/// Which fields a datatype has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fields {
    pub year: bool,
    pub month: bool,
    pub day: bool,
    pub time: bool,
}

const DATATYPES: [(NamedNodeRef<'static>, Fields); 8] = [
    (xsd::DATE_TIME, Fields { year: true, month: true, day: true, time: true }),
    (xsd::DATE, Fields { year: true, month: true, day: true, time: false }),
    (xsd::TIME, Fields { year: false, month: false, day: false, time: true }),
    (xsd::G_YEAR_MONTH, Fields { year: true, month: true, day: false, time: false }),
    (xsd::G_YEAR, Fields { year: true, month: false, day: false, time: false }),
    (xsd::G_MONTH_DAY, Fields { year: false, month: true, day: true, time: false }),
    (xsd::G_MONTH, Fields { year: false, month: true, day: false, time: false }),
    (xsd::G_DAY, Fields { year: false, month: false, day: true, time: false }),
];

const DEFAULT_YEAR: i32 = 1972;
pub(super) const SECONDS_IN_A_DAY: u32 = 86_400;
/// The calendar repeats after so many.
const DAYS_IN_400_YEARS: u32 = 146_097;
pub(super) const FURTHEST_ZONE: i16 = 14 * 60;

impl Fields {
    pub fn of(datatype: NamedNodeRef<'_>) -> Option<Self> {
        DATATYPES.iter().find(|(known, _)| *known == datatype).map(|&(_, fields)| fields)
    }

    pub fn datatype(self) -> NamedNodeRef<'static> {
        DATATYPES.iter().find(|(_, fields)| *fields == self).map_or(xsd::DATE_TIME, |it| it.0)
    }

    /// Whether it is a date or a dateTime.
    pub fn has_date(self) -> bool {
        self.year && self.day
    }
}

impl Moment {
    /// The text must be well formed.
    pub fn parse(text: &str, fields: Fields) -> Option<Self> {
        let (text, zone) = split_zone(text)?;
        let (date, time) = match text.split_once('T') {
            Some(both) => both,
            None if fields.time => ("", text),
            None => (text, ""),
        };
        let mut numbers = date.split('-').filter(|number| !number.is_empty());
        let mut next = |is_there: bool| if is_there { numbers.next() } else { None };
        let year: IBig =
            next(fields.year).map_or(Some(DEFAULT_YEAR.into()), |it| it.parse().ok())?;
        let midnight = Self {
            fields,
            year: if fields.year && date.starts_with('-') { -year } else { year },
            month: next(fields.month).map_or(Ok(1), str::parse).ok()?,
            day: next(fields.day).map_or(Ok(1), str::parse).ok()?,
            time: BigDecimal::default(),
            zone,
        };
        let mut seconds = BigDecimal::default();
        for number in time.split_terminator(':') {
            seconds = &(&seconds * &60.into()) + &BigDecimal::parse(number)?;
        }
        // 24:00:00 is the start of the next day.
        if time.starts_with("24") {
            return Some(midnight.plus_seconds(&seconds));
        }
        Some(Self { time: seconds, ..midnight })
    }

    /// The first moment of a month, in UTC.
    pub fn start_of(year: i32, month: u8) -> Self {
        let fields = DATATYPES[0].1;
        Self { fields, year: year.into(), month, day: 1, time: 0.into(), zone: Some(0) }
    }

    pub fn to_literal(&self) -> Literal {
        let Fields { year, month, day, time } = self.fields;
        let mut text = String::new();
        if year {
            let digits = self.year.to_string();
            let (sign, digits) = digits.split_at(usize::from(digits.starts_with('-')));
            text += &format!("{sign}{digits:0>4}");
        } else if month || day {
            text += if month { "-" } else { "--" };
        }
        for (is_there, number) in [(month, self.month), (day, self.day)] {
            if is_there {
                text += &format!("-{number:02}");
            }
        }
        if time {
            let separator = if day { "T" } else { "" };
            let seconds = self.seconds();
            let zero = if seconds < 10.into() { "0" } else { "" };
            text +=
                &format!("{separator}{:02}:{:02}:{zero}{seconds}", self.hours(), self.minutes());
        }
        Literal::new_typed_literal(text + &self.zone_text(), self.fields.datatype())
    }

    /// `Z`, `-05:00` or nothing.
    pub fn zone_text(&self) -> String {
        match self.zone {
            None => String::new(),
            Some(0) => "Z".into(),
            Some(zone) => {
                let sign = if zone < 0 { '-' } else { '+' };
                format!("{sign}{:02}:{:02}", zone.abs() / 60, zone.abs() % 60)
            }
        }
    }

    pub fn hours(&self) -> u32 {
        self.whole_minutes() / 60
    }

    pub fn minutes(&self) -> u32 {
        self.whole_minutes() % 60
    }

    pub fn seconds(&self) -> BigDecimal {
        &self.time - &(self.whole_minutes() * 60).into()
    }

    /// Seconds since the year 0 began in UTC. Without a time zone, the moment counts as in UTC.
    pub fn instant(&self) -> BigDecimal {
        let offset = i32::from(self.zone.unwrap_or(0)) * 60;
        &BigDecimal::from(self.days() * SECONDS_IN_A_DAY - offset) + &self.time
    }

    /// `None` if the order depends on the time zone that one of them lacks.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        let difference = &self.instant() - &other.instant();
        let is_settled = self.zone.is_some() == other.zone.is_some()
            || difference.abs() > (i32::from(FURTHEST_ZONE) * 60).into();
        is_settled.then(|| difference.cmp(&0.into()))
    }

    /// With other fields. Those that it gains are the defaults.
    pub fn with_fields(self, fields: Fields) -> Self {
        Self {
            fields,
            year: if fields.year { self.year } else { DEFAULT_YEAR.into() },
            month: if fields.month { self.month } else { 1 },
            day: if fields.day { self.day } else { 1 },
            time: if fields.time { self.time } else { 0.into() },
            zone: self.zone,
        }
    }

    /// A day that the new month lacks becomes its last.
    pub fn plus_months(&self, months: &IBig) -> Self {
        let months: IBig = &self.year * 12_u8 + (self.month - 1) + months;
        let (year, month) = months.div_rem_euclid(IBig::from(12));
        let month = small(month) as u8 + 1;
        let day = self.day.min(days_in_month(cycles_and_year(&year).1, month));
        Self { year, month, day, ..self.clone() }.with_fields(self.fields)
    }

    pub fn plus_seconds(&self, seconds: &BigDecimal) -> Self {
        let total = &self.time + seconds;
        let (more_days, _) = total.floor().div_rem_euclid(IBig::from(SECONDS_IN_A_DAY));
        let time = &total - &(&more_days * SECONDS_IN_A_DAY).into();
        let (cycles, days) =
            (self.days() + more_days).div_rem_euclid(IBig::from(DAYS_IN_400_YEARS));
        let days = small(days);
        let year = (0..=days / 365).rfind(|&year| days_before(year, 1) <= days).unwrap_or(0);
        let month = (1..=12).rfind(|&month| days_before(year, month) <= days).unwrap_or(1);
        let day = (days - days_before(year, month)) as u8 + 1;
        Self { year: cycles * 400 + year, month, day, time, ..*self }.with_fields(self.fields)
    }

    /// The same instant in another time zone. One without a zone is just given it.
    pub fn in_zone(&self, zone: i16) -> Self {
        let shift = i32::from(zone - self.zone.unwrap_or(zone)) * 60;
        Self { zone: Some(zone), ..self.plus_seconds(&shift.into()) }
    }

    fn whole_minutes(&self) -> u32 {
        small(self.time.floor()) / 60
    }

    fn days(&self) -> IBig {
        let (cycles, year) = cycles_and_year(&self.year);
        cycles * DAYS_IN_400_YEARS + (days_before(year, self.month) + u32::from(self.day) - 1)
    }
}

fn split_zone(text: &str) -> Option<(&str, Option<i16>)> {
    if let Some(rest) = text.strip_suffix('Z') {
        return Some((rest, Some(0)));
    }
    let [.., sign @ (b'+' | b'-'), _, _, b':', _, _] = text.as_bytes() else {
        return Some((text, None));
    };
    let (rest, zone) = text.split_at(text.len() - 6);
    let minutes = zone[1..3].parse::<i16>().ok()? * 60 + zone[4..].parse::<i16>().ok()?;
    Some((rest, Some(if *sign == b'-' { -minutes } else { minutes })))
}

/// How many whole cycles of 400 years lie before a year, and its number in its own.
fn cycles_and_year(year: &IBig) -> (IBig, u32) {
    let (cycles, year) = year.div_rem_euclid(IBig::from(400));
    (cycles, small(year))
}

/// The days from the start of a cycle to that of a month.
fn days_before(year: u32, month: u8) -> u32 {
    let leap_days = year.div_ceil(4) - year.div_ceil(100) + year.div_ceil(400);
    let in_year: u32 = (1..month).map(|month| u32::from(days_in_month(year, month))).sum();
    year * 365 + leap_days + in_year
}

fn days_in_month(year: u32, month: u8) -> u8 {
    let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
    match month {
        2 => 28 + u8::from(is_leap),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// A number that is known to be small, such as a remainder.
fn small(number: impl TryInto<u32>) -> u32 {
    number.try_into().unwrap_or_default()
}
