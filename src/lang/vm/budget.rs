//! The steps that a run may take. They are counted down in a variable that no program can name, so
//! the faster engines need nothing but their ordinary ops for it.

use super::Execution;
use super::error::RuntimeError;
use crate::lang::code::Slot;
use crate::lang::value::ArrayId;

impl Execution<'_, '_> {
    /// One for each jump back and each call of a routine. Without a budget, this does nothing.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), RuntimeError> {
        if let Some(left) = self.memory.get(Slot::STEPS) {
            let left = Some(left - steps as f64).filter(|&left| left >= 0.0);
            self.memory.set(Slot::STEPS, Some(left.ok_or(RuntimeError::OutOfSteps)?));
        }
        Ok(())
    }

    /// An array that is used as a whole, which takes a step for each element.
    pub fn whole_array(&mut self, reference: f64) -> Result<ArrayId, RuntimeError> {
        let array = self.stored_array(reference)?;
        self.spend(self.memory.arrays.len(array)).map(|()| array)
    }
}
