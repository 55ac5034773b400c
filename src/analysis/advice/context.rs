//! What advice knows of the text around a line, and how much more work it may do.

use std::cell::Cell;

/// The work that advice may do for one input, counted in tokens. That is enough for over a hundred
/// ordinary mistakes, and takes a fraction of a second.
const BUDGET: usize = 8_000_000;

pub struct Budget(Cell<usize>);

impl Default for Budget {
    fn default() -> Self {
        Self(Cell::new(BUDGET))
    }
}

impl Budget {
    /// The budget for one `with_rewrite`, which has only a few patterns to try.
    pub fn small() -> Self {
        Self(Cell::new(BUDGET / 50))
    }

    /// Takes some work from the budget, and tells whether any is left.
    pub fn spend(&self, work: usize) -> bool {
        self.0.set(self.0.get().saturating_sub(work));
        self.0.get() > 0
    }
}

pub struct AdviceContext<'a> {
    /// Whether the program has given a name a meaning.
    pub is_defined: &'a dyn Fn(&str) -> bool,
    pub budget: &'a Budget,
    /// The lines before it, from the start of its top-level statement.
    pub before: &'a str,
    /// The line end and the lines after it, if they are the rest of its brackets.
    pub after: &'a str,
    /// Whether the next line starts with `{`.
    pub is_before_brace: bool,
}
