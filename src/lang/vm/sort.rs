//! `sort` with several arrays, which are all put in the order of the first.

use super::{Execution, RuntimeError};
use crate::lang::builtin::BuiltinError;
use crate::lang::value::canonical;

impl Execution<'_, '_> {
    /// Elements with equal keys keep their order. After an error, no array has changed.
    pub(super) fn sort_together(&mut self, references: &[f64]) -> Result<(), RuntimeError> {
        let mut arrays = Vec::new();
        for &reference in references {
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

        // Each key, with the index that it comes from. Adding 0 makes -0 equal to 0, and the
        // canonical NaN sorts last.
        let mut order: Vec<(f64, usize)> = Vec::new();
        order.try_reserve_exact(keys.len()).map_err(|_| BuiltinError::OutOfMemory)?;
        order.extend(keys.iter().map(|&key| canonical(key + 0.0)).zip(0..));
        // The indexes break ties. A stable sort would do that too, but would allocate unchecked.
        order.sort_unstable_by(|(a, i), (b, j)| a.total_cmp(b).then(i.cmp(j)));
        self.check_interrupt()?;
        // The keys are no longer needed, so their places hold each array's elements in the new order.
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
