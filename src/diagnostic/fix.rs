//! A suggested change to the program, which would correct a mistake.

use super::Location;
use crate::util::source::{Source, Span};
use crate::util::text::{escaped, truncated};
use std::sync::Arc;

/// A corrected line shows this many characters on each side of the change.
const CONTEXT: usize = 60;

/// A replacement for a piece of the program. An error's fixes are alternatives.
///
/// ```
/// let mut text = String::from("2 ** 10");
/// let fix = hoc::Interpreter::new().eval(&text).unwrap_err().fixes().remove(0);
/// text.replace_range(fix.location.bytes, &fix.replacement);
/// assert_eq!(text, "2 ^ 10");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// What the change is for.
    pub message: String,
    /// The text to replace. It is empty for an insertion.
    pub location: Location,
    /// What to put there.
    pub replacement: String,
    /// False for a guess, which a person should look at before it is applied.
    pub is_certain: bool,
}

/// A fix as an error stores it. The public [`Fix`] is made from this.
#[derive(Clone, Debug)]
pub(super) struct Edit {
    pub source: Arc<Source>,
    pub span: Span,
    pub replacement: String,
    /// What the change is for.
    pub message: String,
    pub is_certain: bool,
}

impl Edit {
    /// The user's lines with the change made, safe to show.
    pub fn corrected(&self) -> Vec<String> {
        let Self { source, span, replacement, .. } = self;
        let before = source.slice(Span { end: span.start, ..source.line_span(span.start) });
        let after = source.slice(Span { start: span.end, ..source.line_span(span.end) });
        let before = match before.char_indices().nth_back(CONTEXT) {
            Some((cut, _)) => format!("...{}", &before[cut..]),
            None => before.to_owned(),
        };
        let text = before + &truncated(replacement, 4 * CONTEXT) + &truncated(after, CONTEXT);
        let text = if text.contains('\n') { &text } else { text.trim() };
        text.lines().map(escaped).collect()
    }
}
