//! Parses a date or a time. The calendar is the jiff crate's, and no time zone of the machine is used.

use super::{Cell, CellType, Feature, Features};
use crate::stdlib::calendar::seconds_at_midnight;

/// The order of the day and the month in a date such as `3/4/2026`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// The 3rd of April.
    DayFirst,
    /// The 4th of March.
    MonthFirst,
}

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// Whether a word after a number makes it part of a date or a time, as in `9 PM` or `1 Jan`.
pub fn is_calendar_word(word: &str) -> bool {
    let mut rest = Rest(word.as_bytes());
    (rest.skip(b"am") || rest.skip(b"pm") || rest.month_name().is_some()) && rest.0.is_empty()
}

/// The fast path, for a date such as `2026-01-05`. None for any other cell.
pub fn iso(bytes: &[u8]) -> Option<Cell> {
    let [_, _, _, _, b'-', _, _, b'-', _, _] = bytes else { return None };
    let number = |digits: &[u8]| {
        digits.iter().try_fold(0, |number, digit| {
            Some(number * 10 + char::from(*digit).to_digit(10)? as i32)
        })
    };
    let seconds =
        seconds_at_midnight(number(&bytes[..4])?, number(&bytes[5..7])?, number(&bytes[8..])?)?;
    Some(Cell::new(CellType::Date, seconds, Features::default()))
}

/// Parses a date, as seconds since 1970 in UTC, or a time, as seconds. None if the text is neither.
pub fn parse(text: &str) -> Option<Cell> {
    let mut rest = Rest(text.as_bytes());
    if let Some((seconds, features)) = rest.time()
        && rest.0.is_empty()
    {
        return Some(Cell::new(CellType::Time, seconds, features));
    }
    let mut rest = Rest(text.as_bytes());
    let mut cell = rest.date()?;
    if !rest.0.is_empty() {
        rest.skip(b",");
        if !(rest.skip(b"T") || rest.skip(b" ")) {
            return None;
        }
        let (time, _) = rest.time().filter(|&(seconds, features)| {
            seconds <= 86_400.0 && !features.has(Feature::MinutesAndSeconds)
        })?;
        let time = time - rest.offset()?;
        cell.value += time;
        cell.alternate_value += time;
    }
    rest.0.is_empty().then_some(cell)
}

/// The text that is still to be parsed.
struct Rest<'a>(&'a [u8]);

impl<'a> Rest<'a> {
    /// Takes a word, in any letter case, if it comes next.
    fn skip(&mut self, word: &[u8]) -> bool {
        let is_next =
            self.0.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
        if is_next {
            self.0 = &self.0[word.len()..];
        }
        is_next
    }

    /// Like [`Self::skip`], but None if the word does not come next.
    fn require(&mut self, word: &[u8]) -> Option<()> {
        if self.skip(word) { Some(()) } else { None }
    }

    fn take_while(&mut self, belongs: fn(&u8) -> bool) -> &'a [u8] {
        let (taken, rest) = self.0.split_at(self.0.iter().take_while(|byte| belongs(byte)).count());
        self.0 = rest;
        taken
    }

    /// Takes a number, and gives it if it has one of these counts of digits.
    fn number(&mut self, lengths: &[usize]) -> Option<i32> {
        let digits = self.take_while(u8::is_ascii_digit);
        lengths
            .contains(&digits.len())
            .then(|| digits.iter().fold(0, |number, digit| number * 10 + i32::from(digit - b'0')))
    }

    fn below_sixty(&mut self) -> Option<i32> {
        self.number(&[2]).filter(|&number| number < 60)
    }

    fn year(&mut self) -> Option<i32> {
        let length = self.0.len();
        Some(match (self.number(&[2, 4])?, length - self.0.len()) {
            (year, 4) => year,
            (year @ 69.., _) => 1900 + year,
            (year, _) => 2000 + year,
        })
    }

    /// Takes a month's English name, or at least its first three letters.
    fn month_name(&mut self) -> Option<i32> {
        let word = self.take_while(u8::is_ascii_alphabetic);
        let is_start = |name: &&str| word.len() >= 3 && Rest(name.as_bytes()).skip(word);
        Some(MONTHS.iter().position(is_start)? as i32 + 1)
    }

    fn date(&mut self) -> Option<Cell> {
        let date = |year, month, day| {
            Some(Cell::new(
                CellType::Date,
                seconds_at_midnight(year, month, day)?,
                Features::default(),
            ))
        };
        if self.0.first()?.is_ascii_alphabetic() {
            let month = self.month_name()?;
            self.require(b" ")?;
            let day = self.number(&[1, 2])?;
            self.skip(b",");
            self.require(b" ")?;
            return date(self.number(&[4])?, month, day);
        }
        let has_year_first =
            self.0.get(..4).is_some_and(|start| start.iter().all(u8::is_ascii_digit));
        let first = self.number(&[1, 2, 4])?;
        let separator =
            self.0.split_off(..1).filter(|separator| b"-/. ".contains(&separator[0]))?;
        let is_named = self.0.first()?.is_ascii_alphabetic();
        let second = if is_named { self.month_name()? } else { self.number(&[1, 2])? };
        if !self.skip(separator) || (separator == b" " && !is_named) {
            None
        } else if has_year_first {
            date(first, second, self.number(&[1, 2])?)
        } else if is_named || separator == b"." {
            date(self.year()?, second, first)
        } else {
            let year = self.year()?;
            let with =
                |cell: Cell, feature| Some(Cell { features: cell.features.with(feature), ..cell });
            match (date(year, second, first), date(year, first, second)) {
                (cell, _) if first == second => cell,
                (Some(cell), Some(other)) => {
                    with(Cell { alternate_value: other.value, ..cell }, Feature::AmbiguousOrder)
                }
                (Some(cell), None) => with(cell, Feature::DayFirst),
                (None, cell) => with(cell?, Feature::MonthFirst),
            }
        }
    }

    /// Takes a time. Gives its seconds, and the features in it.
    fn time(&mut self) -> Option<(f64, Features)> {
        let has_leading_zero = matches!(self.0, [b'0', b'0'..=b'9', ..]);
        let first = self.number(&[1, 2, 3, 4])?;
        self.require(b":")?;
        let second = self.below_sixty()?;
        let third = if self.skip(b":") { Some(self.below_sixty()?) } else { None };
        let fraction =
            if self.skip(b".") { Some(self.take_while(u8::is_ascii_digit)) } else { None };
        let mut seconds = match (third, fraction) {
            (Some(third), _) => first * 3600 + second * 60 + third,
            (None, Some(_)) => first * 60 + second,
            (None, None) => first * 3600 + second * 60,
        };
        let is_morning = self.skip(b" am") || self.skip(b"am");
        let is_afternoon = !is_morning && (self.skip(b" pm") || self.skip(b"pm"));
        if is_morning || is_afternoon {
            if first > 12 {
                return None;
            }
            seconds = seconds % 43_200 + if is_afternoon { 43_200 } else { 0 };
        }
        let is_clock =
            third.is_some() || fraction.is_some() || has_leading_zero || is_morning || is_afternoon;
        let features = Features::default()
            .with_if(is_clock, Feature::ClockTime)
            .with_if(third.is_none() && fraction.is_none(), Feature::HoursAndMinutes)
            .with_if(third.is_none() && fraction.is_some(), Feature::MinutesAndSeconds);
        match fraction {
            Some([]) => None,
            Some(digits) => Some((
                format!("{seconds}.{}", str::from_utf8(digits).ok()?).parse().ok()?,
                features,
            )),
            None => Some((seconds.into(), features)),
        }
    }

    /// Takes what follows a date's time, and gives how many seconds that is ahead of UTC.
    fn offset(&mut self) -> Option<f64> {
        self.skip(b" ");
        let sign = match self.0 {
            [b'+', ..] => 1,
            [b'-', ..] => -1,
            [] => return Some(0.0),
            _ => {
                let is_utc = self.skip(b"Z") || self.skip(b"UTC") || self.skip(b"GMT");
                return is_utc.then_some(0.0);
            }
        };
        self.0 = &self.0[1..];
        let (hours, minutes) = if self.0.len() == 4 {
            self.number(&[4]).map(|both| (both / 100, both % 100))?
        } else {
            (self.number(&[2])?, if self.skip(b":") { self.number(&[2])? } else { 0 })
        };
        (hours < 24 && minutes < 60).then_some((sign * (hours * 3600 + minutes * 60)).into())
    }
}
