//! The `'` that keeps a spreadsheet from running a cell as a formula. hoc puts it on as it writes,
//! and takes it off as it reads.

use super::type_of;
use crate::data::table::split::unescaped;
use std::borrow::Cow;

pub const GUARD: &str = "'";

/// Whether a spreadsheet could take a text for a formula.
pub fn is_formula(text: &str) -> bool {
    text.trim_start().starts_with(['=', '+', '-', '@']) && !type_of(text.as_bytes()).is_numeric()
}

pub fn unguarded(text: &str) -> &str {
    text.strip_prefix(GUARD).filter(|rest| is_formula(rest)).unwrap_or(text)
}

/// What a cell holds, without its quotes and its guard.
#[inline]
pub fn content(cell: &[u8]) -> Cow<'_, str> {
    match unescaped(cell) {
        Cow::Borrowed(text) => unguarded(text).into(),
        Cow::Owned(text) => unguarded(&text).to_owned().into(),
    }
}
