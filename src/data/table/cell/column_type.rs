//! The types that a user can state for a column, in place of hoc's guess.

use super::pattern;
use crate::diagnostic::{Error, ErrorKind};
use std::fmt;
use std::str::FromStr;

/// What a column's cells are, for [`Options::column_types`](crate::Options::column_types).
///
/// It is parsed from, and displayed as, `text`, `number`, `h:m`, `m:s`, `local` or a pattern.
///
/// ```
/// let mut options = hoc::Options::default();
/// options.column_types.push(("paid".into(), "%Y%m%d".parse()?));
/// let mut hoc = hoc::Interpreter::with_options(options);
/// hoc.load_table(hoc::Input::code("bills", "paid\n20310114"))?;
/// assert_eq!(hoc.eval("year(paid[0])")?, 2031.0);
/// # Ok::<(), hoc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColumnType {
    /// Text as typed. Only an empty cell, or one of [`Options::missing`](crate::Options::missing), is missing.
    Text,
    /// Numbers, however they are spelt.
    Number,
    /// Times, of which those with two parts are hours and minutes.
    HoursMinutes,
    /// Times, of which those with two parts are minutes and seconds.
    MinutesSeconds,
    /// Dates as their own clocks show them: an offset is dropped.
    Local,
    /// Dates in this form of `strptime`, such as `%Y%m%d`.
    Pattern(String),
}

const WORDS: [(&str, ColumnType); 5] = [
    ("text", ColumnType::Text),
    ("number", ColumnType::Number),
    ("h:m", ColumnType::HoursMinutes),
    ("m:s", ColumnType::MinutesSeconds),
    ("local", ColumnType::Local),
];

impl FromStr for ColumnType {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let problem = if let Some((_, type_)) = WORDS.into_iter().find(|&(word, _)| word == text) {
            return Ok(type_);
        } else if !text.contains('%') {
            "a type is text, number, h:m, m:s, local, or a pattern such as %Y%m%d"
        } else if pattern::is_valid(text) {
            return Ok(Self::Pattern(text.to_owned()));
        } else {
            "no date can be read with this pattern; its parts are those of strptime, such as %Y, %m, %b, %d, %H, %M, %S and %z, but not a zone's name"
        };
        Err(Error::new(ErrorKind::Input, problem))
    }
}

impl fmt::Display for ColumnType {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Pattern(pattern) => f.write_str(pattern),
            _ => WORDS
                .iter()
                .filter(|(_, type_)| type_ == self)
                .try_for_each(|(word, _)| f.write_str(word)),
        }
    }
}
