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
        Self(Cell::new(BUDGET / 200))
    }

    /// Takes some work from the budget, and tells whether any is left.
    pub fn spend(&self, work: usize) -> bool {
        self.0.set(self.0.get().saturating_sub(work));
        self.0.get() > 0
    }
}

pub struct Context<'a> {
    /// Whether the program has given a name a meaning.
    pub is_defined: &'a dyn Fn(&str) -> bool,
    pub budget: &'a Budget,
    /// Whether the line is within a statement that began on an earlier one.
    pub is_nested: bool,
    /// Whether the line is in a routine, with only declarations before it.
    pub starts_body: bool,
    /// Whether the next line starts with `{`.
    pub is_before_brace: bool,
}
