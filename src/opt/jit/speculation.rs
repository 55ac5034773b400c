//! Guesses that a value stays a small whole number, which a loop can keep as a machine integer.
//!
//! Every guess is made until it proves wrong, and its region is then compiled again without it.
//! Native code checks each guess that it relies on, so a wrong one costs only time.

use crate::opt::lower::{Pc, Register};
use rustc_hash::FxHashSet;

/// After this many failed checks, a region makes no more guesses.
const MAX_FAILURES: u32 = 6;

/// A word, so that native code can report it. It is never 0.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Speculation(pub u64);

impl Speculation {
    /// About a variable of the function or call that starts at `pc`. With
    /// [`DISCARD`](crate::opt::lower::DISCARD), about the result of the op there.
    pub fn new(pc: Pc, variable: Register) -> Self {
        Self(u64::from(pc.0) << u16::BITS | u64::from(variable.0))
    }
}

#[derive(Default)]
pub struct Speculations {
    wrong: FxHashSet<Speculation>,
    failures: u32,
}

impl Speculations {
    pub fn allows(&self, speculation: Speculation) -> bool {
        self.failures < MAX_FAILURES && !self.wrong.contains(&speculation)
    }

    /// For a guess that the compiler can see through.
    pub fn withdraw(&mut self, speculation: Speculation) {
        self.wrong.insert(speculation);
    }

    /// For a guess that failed its check in running code.
    pub fn fail(&mut self, speculation: Speculation) {
        self.withdraw(speculation);
        self.failures += 1;
    }
}
