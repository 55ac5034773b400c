//! Recognises `2026-02-01` in a program, where it is a subtraction and not a date.

use crate::diagnostic::Error;
use crate::lang::compile::token::{Token, TokenKind};
use crate::stdlib::calendar;
use crate::util::source::Source;
use std::sync::Arc;

pub const HELP: &str = "a date is written with `date`";

/// The call of `date` for a text such as `2026-02-01` or `2026/2/1 09:30`, if that day exists.
pub fn as_call(text: &str) -> Option<String> {
    let parts = text.split(['-', '/', ' ', 'T', ':']).map(|part| part.parse::<u16>().ok());
    let parts: Vec<u16> = parts.collect::<Option<_>>()?;
    let numbers = Vec::from_iter(parts.iter().map(|&part| f64::from(part)));
    // A date has at most six parts, down to its seconds. `date` gives no number for a day that does not exist.
    if parts.len() > 6 || parts[0] < 1000 || !calendar::date(&numbers).is_finite() {
        return None;
    }
    Some(format!("date({})", Vec::from_iter(parts.iter().map(u16::to_string)).join(", ")))
}

/// A warning about the first `2026-02-01` among some tokens, which hoc takes for arithmetic.
pub fn bare_date(tokens: &[Token], source: &Arc<Source>) -> Option<Error> {
    use TokenKind::{Minus, Number, Slash};
    tokens.array_windows().find_map(|five: &[Token; 5]| {
        let [Number, after_year @ (Minus | Slash), Number, after_month, Number] =
            five.map(|token| token.kind)
        else {
            return None;
        };
        // The lengths are those of YYYY-MM-DD.
        if after_year != after_month
            || five.map(|token| token.span.range().len()) != [4, 1, 2, 1, 2]
        {
            return None;
        }
        let span = five[0].span.to(five[4].span);
        let call = as_call(source.slice(span))?;
        let warning = Error::advisory("this is arithmetic, not a date").label(source, span, "");
        Some(warning.fix(HELP, (source, span), call))
    })
}
