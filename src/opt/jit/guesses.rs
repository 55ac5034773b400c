//! Guesses that a value stays a small whole number, which a loop can keep as a machine integer.
//!
//! Every guess is made until it proves wrong, and its region is then compiled again without it.
//! Native code checks each guess that it relies on, so a wrong one costs only time.

use crate::lang::vm::memory::Cell;
use crate::opt::lower::Pc;
use rustc_hash::FxHashSet;

/// After this many failed checks, a region makes no more guesses.
const MOST_FAILURES: u32 = 6;

/// A word, so that native code can report it. It is never 0.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Guess(pub u64);

impl Guess {
    /// About a variable of the function or call that starts at `pc`. With
    /// [`NOWHERE`](crate::opt::lower::NOWHERE), about the result of the op there.
    pub fn new(pc: Pc, variable: Cell) -> Self {
        Self(u64::from(pc.0) << u16::BITS | u64::from(variable.0))
    }
}

#[derive(Default)]
pub struct Guesses {
    wrong: FxHashSet<Guess>,
    failures: u32,
}

impl Guesses {
    pub fn allows(&self, guess: Guess) -> bool {
        self.failures < MOST_FAILURES && !self.wrong.contains(&guess)
    }

    /// For a guess that the compiler can see through.
    pub fn withdraw(&mut self, guess: Guess) {
        self.wrong.insert(guess);
    }

    /// For a guess that failed its check in running code.
    pub fn fail(&mut self, guess: Guess) {
        self.withdraw(guess);
        self.failures += 1;
    }
}
