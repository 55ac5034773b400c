//! Dates as numbers: seconds since the start of 1970, in UTC. The calendar is the jiff crate's.

use super::domain::Domain;
use jiff::SignedDuration;
use jiff::civil::{Date, DateTime};

pub const EPOCH: Date = Date::constant(1970, 1, 1);

/// For hours, minutes and seconds: the limit that a count must stay below, and the seconds in one.
const TIME_UNITS: [(f64, f64); 3] = [(24.0, 3600.0), (60.0, 60.0), (60.0, 1.0)];

/// The seconds from 1970 to the start of a day. None if there is no such day.
pub fn seconds_at_midnight(year: i32, month: i32, day: i32) -> Option<f64> {
    let date =
        Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok()?;
    Some(date.duration_since(EPOCH).as_secs() as f64)
}

/// `date(y, m, d)`, which hours, minutes and seconds may follow.
pub fn date(numbers: &[f64]) -> f64 {
    if numbers.iter().any(|number| number.is_nan()) {
        return f64::NAN;
    }
    seconds_at(numbers).unwrap_or(Domain::Day.to_nan())
}

fn seconds_at(numbers: &[f64]) -> Option<f64> {
    let [year, month, day, ref time @ ..] = *numbers else { return None };
    let integer = |number: f64| (f64::from(number as i32) == number).then_some(number as i32);
    let mut seconds = seconds_at_midnight(integer(year)?, integer(month)?, integer(day)?)?;
    for (&count, (limit, unit)) in time.iter().zip(TIME_UNITS) {
        if !(0.0..limit).contains(&count) {
            return None;
        }
        seconds += count * unit;
    }
    Some(seconds)
}

fn date_time(seconds: f64) -> Option<DateTime> {
    DateTime::from(EPOCH).checked_add(SignedDuration::from_secs(seconds.floor() as i64)).ok()
}

/// A part of a date, such as its month. A missing date, which is NaN, gives NaN.
pub fn part(seconds: f64, select: fn(DateTime) -> i16) -> f64 {
    if seconds.is_nan() {
        return f64::NAN;
    }
    date_time(seconds).map_or(Domain::Timestamp.to_nan(), |date| select(date).into())
}

/// A date as `2026-01-05`, with its time unless that is midnight.
pub fn date_text(seconds: f64) -> Option<String> {
    Some(date_time(seconds)?.to_string().replace('T', " ").trim_end_matches(" 00:00:00").to_owned())
}

/// The call that gives a date, such as `date(2026, 1, 5)`.
pub fn date_call(seconds: f64) -> Option<String> {
    let date = date_time(seconds).filter(|_| !seconds.is_nan())?;
    let (hour, minute, second) = (date.hour(), date.minute(), date.second());
    let time = if (hour, minute, second) == (0, 0, 0) {
        String::new()
    } else {
        format!(", {hour}, {minute}, {second}")
    };
    Some(format!("date({}, {}, {}{time})", date.year(), date.month(), date.day()))
}

/// A time, given in seconds, as `9:05:30`.
pub fn time_text(seconds: f64) -> String {
    let (sign, seconds) = (if seconds < 0.0 { "-" } else { "" }, seconds.abs() as u64);
    format!("{sign}{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}
