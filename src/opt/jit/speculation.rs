//! Speculations: guesses that make native code faster. Most are that a value stays a small integer,
//! so that a loop can keep it as a machine integer.
//!
//! Every speculation is made until it proves wrong, and its region is then compiled again without
//! it. Native code has a guard for each one that it relies on, so a wrong one costs only time.

use crate::opt::lower::{Pc, Register};
use rustc_hash::FxHashSet;

/// After this many failed guards, a region no longer speculates.
const MAX_FAILURES: u32 = 6;

/// Identifies a speculation in one word, so that native code can report it. It is never 0.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Speculation(pub u64);

impl Speculation {
    /// The speculation about a variable of the function or call that starts at `pc`. With
    /// [`DISCARD`](crate::opt::lower::DISCARD) for the variable, it is about the result of the op
    /// there.
    pub fn new(pc: Pc, variable: Register) -> Self {
        Self(u64::from(pc.0) << u16::BITS | u64::from(variable.0))
    }

    /// The speculation that arrays which are read together in the body that starts at `pc` are all
    /// long enough before its loops begin.
    pub fn about_lengths(pc: Pc) -> Self {
        Self(Self::new(pc, Register(0)).0 | 1 << 63)
    }
}

/// The speculations that have been ruled out for one region.
#[derive(Default)]
pub struct Speculations {
    wrong: FxHashSet<Speculation>,
    failures: u32,
}

impl Speculations {
    pub fn allows(&self, speculation: Speculation) -> bool {
        self.failures < MAX_FAILURES && !self.wrong.contains(&speculation)
    }

    /// Rules out a speculation that is seen to be wrong at compile time.
    pub fn withdraw(&mut self, speculation: Speculation) {
        self.wrong.insert(speculation);
    }

    /// Rules out a speculation whose guard has failed at run time.
    pub fn fail(&mut self, speculation: Speculation) {
        self.withdraw(speculation);
        self.failures += 1;
    }
}
