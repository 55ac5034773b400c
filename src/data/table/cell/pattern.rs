//! Reads dates by a pattern of `strptime`, which the jiff crate does, and suggests patterns for a cell.

use crate::stdlib::calendar::{self, EPOCH};
use crate::util::output::printf::date_text;
use jiff::civil::Weekday;
use jiff::fmt::strtime::{self, BrokenDownTime};

/// A longer cell is not searched for a date.
const LONGEST_DATE: usize = 60;
const LIKELY_YEARS: std::ops::Range<f64> = 1500.0..2200.0;

/// The orders in which a cell's short numbers may give the parts that it has not shown otherwise.
const ORDERS: [[&str; 3]; 3] = [["%d", "%m", "%y"], ["%m", "%d", "%y"], ["%y", "%m", "%d"]];

/// The year of a date that has a month but no year. It is a leap year, so that every day exists.
const LEAP_YEAR: i16 = 1972;

/// The patterns for a cell that is only digits, by their count.
const COMPACT: [(usize, &[&str]); 5] = [
    (4, &["%Y"]),
    (6, &["%Y%m", "%y%m%d"]),
    (8, &["%Y%m%d", "%d%m%Y", "%m%d%Y"]),
    (12, &["%Y%m%d%H%M"]),
    (14, &["%Y%m%d%H%M%S"]),
];

/// A date's seconds since 1970. Each part that the pattern lacks has its first value.
pub fn parse(pattern: &str, text: &[u8]) -> Option<f64> {
    let mut parts = BrokenDownTime::parse(pattern, text).ok()?;
    let fraction = f64::from(parts.subsec_nanosecond().unwrap_or(0)) / 1e9;
    if let Some(timestamp) = parts.timestamp() {
        return Some(timestamp.as_second() as f64 + fraction);
    }
    if parts.year().or(parts.iso_week_year()).is_none() {
        parts
            .set_year(Some(if parts.month().is_some() { LEAP_YEAR } else { EPOCH.year() }))
            .ok()?;
        // Without its year, a day may fall on any weekday. A weekday by itself is no date at all.
        if parts.day().is_some() {
            parts.set_weekday(None);
        }
    }
    // `%Y` would take `24` for the year 24.
    if parts.year().is_some_and(|year| year < 100) {
        return None;
    }
    let week = parts.iso_week().or(parts.monday_based_week()).or(parts.sunday_based_week());
    if week.is_some() && parts.weekday().is_none() && parts.day().is_none() {
        let is_from_sunday = parts.sunday_based_week().is_some();
        parts.set_weekday(Some(if is_from_sunday { Weekday::Sunday } else { Weekday::Monday }));
    }
    let date = if parts.day_of_year().is_some() || week.is_some() || parts.weekday().is_some() {
        let date = parts.to_date().ok()?;
        [date.year(), date.month().into(), date.day().into()]
    } else {
        [parts.year()?, parts.month().unwrap_or(1).into(), parts.day().unwrap_or(1).into()]
    };
    let [year, month, day] = date.map(i32::from);
    let [hour, minute, second] =
        [parts.hour(), parts.minute(), parts.second()].map(|part| i32::from(part.unwrap_or(0)));
    let offset = parts.offset().map_or(0, |offset| offset.seconds());
    let time = f64::from(hour * 3600 + minute * 60 + second - offset);
    Some(calendar::seconds_at_midnight(year, month, day)? + time + fraction)
}

/// Whether a pattern can read a date that it has written.
pub fn is_valid(pattern: &str) -> bool {
    date_text(0.5, pattern).is_some_and(|text| parse(pattern, text.as_bytes()).is_some())
}

/// The patterns in which a cell may be a date. There are several if the order of its parts is open.
pub fn suggestions(text: &str) -> Vec<String> {
    let is_likely = |pattern: &String| {
        let year =
            parse(pattern, text.as_bytes()).map(|date| calendar::part(date, |date| date.year()));
        year.is_some_and(|year| LIKELY_YEARS.contains(&year))
    };
    let mut patterns = match COMPACT.iter().find(|(length, _)| *length == text.len()) {
        Some((_, patterns)) if text.bytes().all(|byte| byte.is_ascii_digit()) => {
            patterns.iter().copied().map(String::from).collect()
        }
        _ => patterns_of_parts(text),
    };
    patterns.retain(is_likely);
    patterns
}

fn patterns_of_parts(text: &str) -> Vec<String> {
    let Some(parts) = parts_of(text).filter(|_| text.len() <= LONGEST_DATE) else {
        return Vec::new();
    };
    let shown = String::from_iter(parts.iter().flatten().copied());
    let is_shown = |part| match part {
        "%y" => shown.contains("%Y"),
        "%m" => shown.contains(['m', 'b', 'B']),
        _ => shown.contains(part),
    };
    // After a year, the month comes before the day.
    let orders = if shown.starts_with("%Y") && parts[0].is_some() { &ORDERS[2..] } else { &ORDERS };
    let mut patterns = Vec::new();
    for order in orders {
        let mut left = order.iter().copied().filter(|&part| !is_shown(part));
        let pattern: Option<String> =
            parts.iter().map(|part| part.or_else(|| left.next())).collect();
        if let Some(pattern) = pattern
            && is_telling(&pattern)
            && !patterns.contains(&pattern)
        {
            patterns.push(pattern);
        }
    }
    patterns
}

/// Whether a pattern has enough parts that a match is unlikely to be chance, as `1-2` or `May` would be.
fn is_telling(pattern: &str) -> bool {
    let count = pattern.matches('%').count();
    if pattern.contains(['H', 'I']) && !pattern.contains('d') {
        return false;
    }
    let has_enough = count > 2 || (count == 2 && pattern.contains(['Y', 'b', 'B']));
    pattern.contains(['m', 'b', 'B']) && has_enough
}

/// The part of a pattern for each run of digits or letters, and each other character. That is None
/// for a short number, which may be the day, the month or the year.
fn parts_of(mut text: &str) -> Option<Vec<Option<&str>>> {
    let has_meridiem = text
        .to_uppercase()
        .split(|c: char| !c.is_alphabetic())
        .any(|word| word == "AM" || word == "PM");
    let mut parts: Vec<Option<&str>> = Vec::new();
    while let Some(first) = text.chars().next() {
        let has = |wanted| parts.iter().flatten().any(|part| part.contains(wanted));
        let is_alike = |c: char| {
            (c.is_ascii_digit() && first.is_ascii_digit())
                || (c.is_alphabetic() && first.is_alphabetic())
        };
        let mut length = text.find(|c| !is_alike(c)).unwrap_or(text.len()).max(first.len_utf8());
        let (run, rest) = text.split_at(length);
        let part = match (first, length, &parts[..]) {
            ('0'..='9', _, [.., Some("%H" | "%I"), Some(":")]) => Some("%M"),
            ('0'..='9', _, [.., Some("%M"), Some(":")]) => Some("%S"),
            ('0'..='9', _, [.., Some("%S"), Some("." | ",")]) => Some("%f"),
            ('0'..='9', ..=2, _) if rest.starts_with(':') => {
                Some(if has_meridiem { "%I" } else { "%H" })
            }
            ('0'..='9', ..=2, _) => None,
            ('0'..='9', 4, _) => Some(if has("%Y") { "%H%M" } else { "%Y" }),
            ('0'..='9', 6, _) if has("%Y") => Some("%H%M%S"),
            ('0'..='9', 8, _) => Some("%Y%m%d"),
            ('0'..='9' | '%', ..) => return None,
            ('+' | '-', ..) if has("%M") => {
                length +=
                    rest.find(|c: char| !c.is_ascii_digit() && c != ':').unwrap_or(rest.len());
                Some(if text[..length].contains(':') { "%:z" } else { "%z" })
            }
            _ if !first.is_ascii_alphabetic() || ["T", "Z", "UTC", "GMT", "at"].contains(&run) => {
                Some(run)
            }
            _ => Some(
                ["%b", "%B", "%a", "%A", "%p"]
                    .into_iter()
                    .find(|part| strtime::parse(part, run).is_ok())?,
            ),
        };
        parts.push(part);
        text = &text[length..];
    }
    Some(parts)
}
