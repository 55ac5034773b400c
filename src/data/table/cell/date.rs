//! Parses a date or a time. The calendar is the jiff crate's, and no time zone of the machine is used.

use super::{CellParser, CellType, ColumnType, Feature, Features, ParsedCell};
use crate::data::input::is_space;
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

const DAY: f64 = 86_400.0;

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
pub fn iso(bytes: &[u8]) -> Option<ParsedCell> {
    let [_, _, _, _, b'-', _, _, b'-', _, _] = bytes else { return None };
    let number = |digits: &[u8]| {
        digits.iter().try_fold(0, |number, digit| {
            Some(number * 10 + char::from(*digit).to_digit(10)? as i32)
        })
    };
    let seconds =
        seconds_at_midnight(number(&bytes[..4])?, number(&bytes[5..7])?, number(&bytes[8..])?)?;
    Some(ParsedCell::new(CellType::Date, seconds, Features::default()))
}

/// Parses a date, as seconds since 1970 in UTC, or a time, as seconds. None if the text is neither.
pub fn parse(text: &str, parser: &CellParser) -> Option<ParsedCell> {
    let unsigned = text.strip_prefix(['-', '−']);
    let mut rest = Rest(unsigned.unwrap_or(text).as_bytes());
    if let Some((seconds, features)) = rest.time(parser.stated.as_ref())
        && rest.0.is_empty()
    {
        let seconds = if unsigned.is_some() { 0.0 - seconds } else { seconds };
        return Some(ParsedCell::new(CellType::Time, seconds, features));
    }
    let mut rest = Rest(text.as_bytes());
    let mut cell = rest.date(parser.date_order)?;
    if !rest.0.is_empty() {
        rest.skip(b",");
        if !(rest.skip(b"T") || rest.skip(b" ")) {
            return None;
        }
        let (local, _) = rest.time(None).filter(|&(seconds, features)| {
            seconds <= DAY && !features.has(Feature::MinutesAndSeconds)
        })?;
        let offset = rest.offset()?;
        let time = if parser.stated == Some(ColumnType::Local) { local } else { local - offset };
        cell.features = cell
            .features
            .with_if((time / DAY).floor() != (local / DAY).floor(), Feature::MovedByOffset);
        cell.value += time;
        cell.alternate_value += time;
    }
    rest.0.is_empty().then_some(cell)
}

/// The start of the day that a cell such as `31/01/29` means if its year is first.
pub fn with_year_first(text: &[u8]) -> Option<f64> {
    let mut rest = Rest(text);
    let year = rest.year()?;
    let separator = rest.0.split_off(..1)?;
    let month = rest.number(&[2])?;
    rest.require(separator)?;
    seconds_at_midnight(year, month, rest.number(&[2])?)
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

    fn date(&mut self, order: Option<DateOrder>) -> Option<ParsedCell> {
        let start = self.0;
        let cell = self.any_date(order)?;
        let is_short = matches!(
            start[..start.len() - self.0.len()],
            [_, _, b'-'..=b'/', b'0'..=b'9', _, b'-'..=b'/', _, _]
        );
        Some(ParsedCell { features: cell.features.with_if(is_short, Feature::ShortDate), ..cell })
    }

    fn any_date(&mut self, order: Option<DateOrder>) -> Option<ParsedCell> {
        let date = |year, month, day| {
            Some(ParsedCell::new(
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
        } else if is_named || (separator == b"." && order != Some(DateOrder::MonthFirst)) {
            date(self.year()?, second, first)
        } else {
            let year = self.year()?;
            let with = |cell: ParsedCell, feature| {
                Some(ParsedCell { features: cell.features.with(feature), ..cell })
            };
            match (date(year, second, first), date(year, first, second)) {
                (cell, _) if first == second => cell,
                (Some(cell), Some(other)) => with(
                    ParsedCell { alternate_value: other.value, ..cell },
                    Feature::AmbiguousOrder,
                ),
                (Some(cell), None) => with(cell, Feature::DayFirst),
                (None, cell) => with(cell?, Feature::MonthFirst),
            }
        }
    }

    /// Takes a time. Gives its seconds, and the features in it.
    fn time(&mut self, stated: Option<&ColumnType>) -> Option<(f64, Features)> {
        let first = self.number(&[1, 2, 3, 4])?;
        self.require(b":")?;
        let second = self.below_sixty()?;
        let third = if self.skip(b":") { Some(self.below_sixty()?) } else { None };
        let fraction =
            if self.skip(b".") { Some(self.take_while(u8::is_ascii_digit)) } else { None };
        let half_day = self.half_day();
        let (mut count, unit, feature) = match (third, fraction, stated) {
            (Some(third), ..) => (first * 3600 + second * 60 + third, 1.0, Feature::ThreeParts),
            (_, Some(_), Some(ColumnType::HoursMinutes)) => {
                (first * 60 + second, 60.0, Feature::HoursAndMinutes)
            }
            (_, Some(_), _) => (first * 60 + second, 1.0, Feature::MinutesAndSeconds),
            (.., Some(ColumnType::MinutesSeconds)) if half_day.is_none() => {
                (first * 60 + second, 1.0, Feature::MinutesAndSeconds)
            }
            _ => (first * 3600 + second * 60, 1.0, Feature::HoursAndMinutes),
        };
        if let Some(start) = half_day {
            if first > 12 || unit != 1.0 {
                return None;
            }
            count = count % 43_200 + start;
        }
        let features = Features::default().with_if(half_day.is_none(), feature);
        let count: f64 = match fraction {
            Some([]) => return None,
            Some(digits) => format!("{count}.{}", str::from_utf8(digits).ok()?).parse().ok()?,
            None => count.into(),
        };
        Some((count * unit, features))
    }

    /// Takes AM or PM, after any spaces. Gives the second at which that half of the day starts.
    fn half_day(&mut self) -> Option<i32> {
        let mut rest = Rest(str::from_utf8(self.0).ok()?.trim_start_matches(is_space).as_bytes());
        let start = if rest.skip(b"am") { 0 } else { rest.require(b"pm").and(Some(43_200))? };
        *self = rest;
        Some(start)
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
