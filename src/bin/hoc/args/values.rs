//! Parses the values of options.

use super::usage_error;
use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use hoc::syntax::Class;
use hoc::{ColumnType, DecimalMark, Interpreter};

/// The value of an environment variable that stands in for an option.
pub fn environment<T: ValueEnum>(variable: &str, choices: &str) -> Option<T> {
    let name = std::env::var_os(variable).filter(|name| !name.is_empty())?;
    let value = T::from_str(&name.to_string_lossy(), true);
    Some(value.unwrap_or_else(|_| usage_error(&format!("{variable} is {name:?}, not {choices}"))))
}

pub fn definition(text: &str) -> Result<(String, f64), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write a name, `=` and a number")?;
    let value = number(value).ok_or("the value must be a number; code goes with -e")?;
    Ok((name.trim().to_owned(), value))
}

pub fn column_type(text: &str) -> Result<(String, ColumnType), String> {
    let (name, kind) = text.split_once('=').ok_or("write a column's name, `=` and its type")?;
    let type_ = kind.trim().parse().map_err(|error: hoc::Error| error.to_string())?;
    Ok((name.trim().to_owned(), type_))
}

/// Parses a number as data or a program may spell it, perhaps with a sign. Nothing else is
/// evaluated.
pub fn number(text: &str) -> Option<f64> {
    let text = text.trim();
    hoc::syntax::number(text).or_else(|| {
        let digits = text.strip_prefix(['-', '−', '+']).unwrap_or(text);
        let is_literal =
            digits != "." && hoc::syntax::tokens(digits) == [(0..digits.len(), Class::Number)];
        if is_literal { Interpreter::new().eval(text).ok() } else { None }
    })
}

pub fn yes_or_no() -> impl TypedValueParser<Value = bool> {
    PossibleValuesParser::new(["yes", "no"]).map(|answer| answer == "yes")
}

pub fn separator(text: &str) -> Result<char, &'static str> {
    match text.replace("\\t", "\t").parse::<char>() {
        Ok(c) if c.is_alphanumeric() || "+-−.\"#\n\r".contains(c) => {
            Err("that character has another use in data")
        }
        Ok(c) => Ok(c),
        Err(_) => Err("give one character, or \\t for a tab"),
    }
}

pub fn decimal_mark(text: &str) -> Result<DecimalMark, &'static str> {
    match text {
        "." => Ok(DecimalMark::Point),
        "," => Ok(DecimalMark::Comma),
        _ => Err("give `.` or `,`"),
    }
}
