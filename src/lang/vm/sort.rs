//! `sort` with several arrays, which are all put in the order of the first.

use super::{Execution, RuntimeError};
use crate::lang::builtin::BuiltinError;
use crate::lang::value::canonical;

impl Execution<'_, '_> {
    /// Elements with equal keys keep their order. After an error, no array has changed.
    pub(super) fn sort_together(&mut self, references: Vec<f64>) -> Result<(), RuntimeError> {
        let mut arrays = Vec::new();
        for reference in references {
            let array = self.use_array(reference)?;
            // An array that is named twice must not be reordered twice.
            if !arrays.contains(&array) {
                arrays.push(array);
            }
        }
        let keys = self.memory.arrays.elements(arrays[0]);
        let mut lengths = arrays.iter().map(|&array| self.memory.arrays.len(array));
        if let Some(other) = lengths.find(|&length| length != keys.len()) {
            let message = format!(
                "the lengths differ\nthe key has {} elements, and another array has {other}",
                keys.len()
            );
            return Err(RuntimeError::Raised(message));
        }

        let mut order: Vec<(f64, usize)> = Vec::new();
        order.try_reserve_exact(keys.len()).map_err(|_| BuiltinError::OutOfMemory)?;
        // Adding 0 makes -0 equal to 0.
        order.extend(keys.iter().map(|&key| canonical(key + 0.0)).zip(0..));
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        self.check_interrupt()?;
        for array in arrays {
            let elements = self.memory.arrays.elements_mut(array);
            for (value, from) in &mut order {
                *value = elements[*from];
            }
            for (element, &(value, _)) in elements.iter_mut().zip(&order) {
                *element = value;
            }
        }
        Ok(())
    }
}
