//! The lexical forms of dates, times and durations. oxsdatatypes accepts some that XML Schema does
//! not, and refuses those whose values it cannot hold.

/// The parts that a date or a time is written with, before its time zone.
#[derive(Clone, Copy)]
pub(super) enum Layout {
    DateTime,
    Date,
    Time,
    YearMonth,
    Year,
    MonthDay,
    Month,
    Day,
}

/// The units that a duration may have.
#[derive(Clone, Copy)]
pub(super) enum Units {
    All,
    YearMonth,
    DayTime,
}

/// What is still to be read.
struct Cursor<'a>(&'a [u8]);

/// Whether the text has a time zone, or `None` if it is ill formed.
pub(super) fn has_zone(text: &str, layout: Layout) -> Option<bool> {
    let mut cursor = Cursor(text.as_bytes());
    cursor.parts(layout)?;
    if cursor.0.is_empty() {
        return Some(false);
    }
    cursor.zone()?;
    cursor.0.is_empty().then_some(true)
}

pub(super) fn is_duration(text: &str, units: Units) -> bool {
    let (date_units, time_units): (&[u8], &[u8]) = match units {
        Units::All => (b"YMD", b"HMS"),
        Units::YearMonth => (b"YM", b""),
        Units::DayTime => (b"D", b"HMS"),
    };
    let mut cursor = Cursor(text.as_bytes());
    cursor.eat(b"-");
    if !cursor.eat(b"P") {
        return false;
    }
    let has_date = cursor.amounts(date_units);
    let is_complete = if cursor.eat(b"T") { cursor.amounts(time_units) } else { has_date };
    is_complete && cursor.0.is_empty()
}

impl<'a> Cursor<'a> {
    fn parts(&mut self, layout: Layout) -> Option<()> {
        match layout {
            Layout::DateTime => {
                self.parts(Layout::Date)?;
                self.time(b"T")?;
            }
            Layout::Date => {
                let is_leap = self.year()?;
                self.month_and_day(b"-", is_leap)?;
            }
            Layout::Time => self.time(b"")?,
            Layout::YearMonth => {
                self.year()?;
                self.field(b"-", 1, 12)?;
            }
            Layout::Year => _ = self.year()?,
            Layout::MonthDay => self.month_and_day(b"--", true)?,
            Layout::Month => _ = self.field(b"--", 1, 12)?,
            Layout::Day => _ = self.field(b"---", 1, 31)?,
        }
        Some(())
    }

    /// Whether it is a leap year. There is a year 0000, and it is one.
    fn year(&mut self) -> Option<bool> {
        self.eat(b"-");
        let digits = self.digits();
        let (more, last_four) = digits.split_last_chunk::<4>()?;
        if more.starts_with(b"0") {
            return None;
        }
        // Leap years repeat every 400 years, and so every 10,000.
        let year = number(last_four);
        Some(year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400)))
    }

    fn month_and_day(&mut self, before: &[u8], is_leap: bool) -> Option<()> {
        let days = match self.field(before, 1, 12)? {
            2 if is_leap => 29,
            2 => 28,
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        };
        self.field(b"-", 1, days)?;
        Some(())
    }

    /// There are no leap seconds, and the only time in hour 24 is the end of the day.
    fn time(&mut self, before: &[u8]) -> Option<()> {
        let is_end_of_day = self.field(before, 0, 24)? == 24;
        let most = if is_end_of_day { 0 } else { 59 };
        self.field(b":", 0, most)?;
        self.field(b":", 0, most)?;
        let fraction = self.fraction()?;
        (!is_end_of_day || fraction.iter().all(|&digit| digit == b'0')).then_some(())
    }

    fn zone(&mut self) -> Option<()> {
        if !self.eat(b"Z") {
            let sign = if self.0.starts_with(b"+") { b"+" } else { b"-" };
            let hours = self.field(sign, 0, 14)?;
            self.field(b":", 0, if hours == 14 { 0 } else { 59 })?;
        }
        Some(())
    }

    /// Reads numbers with these units, in this order. Says whether there was any.
    fn amounts(&mut self, units: &[u8]) -> bool {
        let mut has_any = false;
        for &unit in units {
            let mut ahead = Cursor(self.0);
            let has_number =
                !ahead.digits().is_empty() && (unit != b'S' || ahead.fraction().is_some());
            if has_number && ahead.eat(&[unit]) {
                *self = ahead;
                has_any = true;
            }
        }
        has_any
    }

    /// The digits after a point, if there is a point. It must have some.
    fn fraction(&mut self) -> Option<&'a [u8]> {
        if !self.eat(b".") {
            return Some(&[]);
        }
        Some(self.digits()).filter(|digits| !digits.is_empty())
    }

    /// Two digits, after a separator.
    fn field(&mut self, before: &[u8], least: u32, most: u32) -> Option<u32> {
        self.0 = self.0.strip_prefix(before)?;
        let digits = self.digits();
        (digits.len() == 2).then(|| number(digits)).filter(|value| (least..=most).contains(value))
    }

    fn digits(&mut self) -> &'a [u8] {
        let length = self.0.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let (digits, rest) = self.0.split_at(length);
        self.0 = rest;
        digits
    }

    fn eat(&mut self, expected: &[u8]) -> bool {
        let Some(rest) = self.0.strip_prefix(expected) else { return false };
        self.0 = rest;
        true
    }
}

fn number(digits: &[u8]) -> u32 {
    digits.iter().fold(0, |number, digit| number * 10 + u32::from(digit - b'0'))
}
