//! Dates as numbers: seconds since the start of 1970, in UTC. The calendar is the jiff crate's.

use jiff::civil::Date;

const EPOCH: Date = Date::constant(1970, 1, 1);

/// The value of the start of a day. None if there is no such day.
pub fn seconds_at_midnight(year: i32, month: i32, day: i32) -> Option<f64> {
    let date =
        Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok()?;
    Some(date.duration_since(EPOCH).as_secs() as f64)
}
