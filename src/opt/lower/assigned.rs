//! Which variables are sure to be set at the point being fused, and so need no check.

use crate::lang::code::Address;
use crate::lang::slot::Slot;
use rustc_hash::FxHashSet;

#[derive(Default)]
pub struct Assigned {
    set: FxHashSet<Slot>,
    /// In the order learned, with the instruction that made each true.
    learned: Vec<(Slot, Address)>,
}

impl Assigned {
    pub fn is_set(&self, variable: Slot) -> bool {
        self.set.contains(&variable)
    }

    pub fn learn(&mut self, variable: Slot, at: Address) {
        if self.set.insert(variable) {
            self.learned.push((variable, at));
        }
    }

    /// A jump from `source` lands here, bypassing whatever was learned after it. A variable never
    /// loses its value, so a jump backward changes nothing.
    pub fn join(&mut self, source: Address) {
        while let Some((variable, _)) = self.learned.pop_if(|(_, at)| *at > source) {
            self.set.remove(&variable);
        }
    }
}
