//! Finds the names that nothing needs any more.

use crate::lang::code::{Slot, Symbols};

impl Symbols {
    /// The slots that hold nothing, and that no routine's code names. `holds` tells of those whose
    /// use is not known here.
    pub fn unused(&self, holds: impl Fn(Slot) -> bool) -> Vec<Slot> {
        let mut is_used = vec![false; self.count()];
        // A variant is found by its original and its owner, so neither may be freed before it.
        let mut mark = |slot: Slot| {
            for slot in std::iter::successors(Some(slot), |&slot| self.original(slot)) {
                is_used[slot.index()] = true;
                if let Some(owner) = self.owner(slot) {
                    is_used[owner.index()] = true;
                }
            }
        };
        for slot in self.slots() {
            if slot.index() < Slot::FIXED.len() || self.is_redefined(slot) || holds(slot) {
                mark(slot);
            }
            if let Some(routine) = self.routine(slot) {
                let named = routine
                    .code
                    .insts
                    .iter()
                    .filter_map(|inst| inst.mentions().or(inst.names_routine()));
                let bound = routine
                    .params
                    .iter()
                    .map(|param| param.slot)
                    .chain(routine.locals.iter().copied());
                named.chain(bound).for_each(&mut mark);
            }
        }
        self.slots().filter(|&slot| !is_used[slot.index()] && !self.name(slot).is_empty()).collect()
    }
}
