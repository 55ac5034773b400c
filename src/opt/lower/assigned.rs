//! Definite assignment: which variables are sure to be set at the instruction that is being
//! lowered, and so need no check.

use crate::lang::code::Address;
use crate::lang::slot::Slot;
use rustc_hash::FxHashSet;

#[derive(Default)]
pub struct Assigned {
    set: FxHashSet<Slot>,
    /// The same variables in the order in which they were added, each with the instruction that set
    /// or checked it.
    learned: Vec<(Slot, Address)>,
}

impl Assigned {
    pub fn is_set(&self, variable: Slot) -> bool {
        self.set.contains(&variable)
    }

    /// Notes that a variable is set from the instruction `at` on, unless a jump bypasses that.
    pub fn mark_set(&mut self, variable: Slot, at: Address) {
        if self.set.insert(variable) {
            self.learned.push((variable, at));
        }
    }

    /// Notes that a jump from `source` lands here, and so bypasses whatever was learned after it. A
    /// variable never loses its value, so a jump backward changes nothing.
    pub fn join(&mut self, source: Address) {
        while let Some((variable, _)) = self.learned.pop_if(|(_, at)| *at > source) {
            self.set.remove(&variable);
        }
    }
}
