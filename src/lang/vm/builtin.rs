//! Runs a built-in on its arguments, for every engine: the book's `bltin`.

use super::{Execution, RuntimeError};
use crate::lang::builtin::{BuiltinResult, Implementation, InterruptCheck};
use crate::lang::math::{MathError, checked, checked_list};
use crate::lang::slot::Slot;
use crate::lang::value::ArrayId;

impl Execution<'_, '_> {
    /// Runs a built-in. The result of a procedure, such as `sort`, is never used. After an error,
    /// running it again does no harm.
    #[inline(never)]
    pub fn call_builtin(
        &mut self,
        name: Slot,
        body: Implementation,
        arguments: &[f64],
    ) -> Result<f64, RuntimeError> {
        let Some(key) = self.memory.statistics.key(name, body, arguments) else {
            return self.builtin(body, arguments);
        };
        if let Some(result) = self.memory.statistics.get(key) {
            return Ok(result);
        }
        let result = self.builtin(body, arguments)?;
        self.memory.statistics.insert(key, result);
        Ok(result)
    }

    fn builtin(&mut self, body: Implementation, arguments: &[f64]) -> Result<f64, RuntimeError> {
        use Implementation::*;
        if let InPlace(_) = body
            && self.memory.journal.is_open()
        {
            for &array in arguments {
                self.memory.journal.note_change(ArrayId::of(array));
            }
        }
        Ok(match (body, arguments) {
            (Unary(f), &[x]) => checked([x], f(x))?,
            (Binary(f) | Fold(f), &[x, ref rest @ ..]) => {
                rest.iter().try_fold(x, |x, &y| checked([x, y], f(x, y)))?
            }
            (_, numbers) if let Some(result) = body.apply_to_numbers(numbers) => {
                checked_list(numbers, result)?
            }
            (Len, &[array]) => self.memory.arrays.len(ArrayId::of(array)) as f64,
            (OfArray(f), &[a]) => self.statistic([a], |[a], poll| f(a, poll))?,
            (OfArrayAndNumber(f), &[a, x]) => self.statistic([a], |[a], poll| f(a, x, poll))?,
            (OfTwoArrays(f), &[a, b]) => self.statistic([a, b], |[a, b], poll| f(a, b, poll))?,
            (InPlace(f), &[a]) => {
                let array = self.use_array(a)?;
                f(self.memory.arrays.elements_mut(array), &|| self.interrupter.is_pending())?;
                a
            }
            (InPlace(_), arrays) => {
                self.sort_together(arrays)?;
                0.0
            }
            (Rand, _) => self.memory.random.next(),
            (Srand, &[seed]) => {
                self.memory.random.seed(seed);
                seed
            }
            (Assert, &[0.0]) => return Err(RuntimeError::Assertion),
            (Assert, &[condition]) => condition,
            (Exit, &[]) => return Err(RuntimeError::Exit(None)),
            (Exit, &[status]) if f64::from(status as u8) == status => {
                return Err(RuntimeError::Exit(Some(status as u8)));
            }
            (Exit, &[status]) => return Err(RuntimeError::BadStatus(status)),
            // The arguments have been checked, so only `Printf` and `Contains` are left.
            _ => return Err(RuntimeError::NoString),
        })
    }

    /// Applies a function to the elements of some arrays, and checks its result.
    #[inline(always)]
    fn statistic<const N: usize>(
        &mut self,
        references: [f64; N],
        function: impl FnOnce([&[f64]; N], InterruptCheck) -> BuiltinResult,
    ) -> Result<f64, RuntimeError> {
        for reference in references {
            self.use_array(reference)?;
        }
        let arrays =
            references.map(|reference| self.memory.arrays.elements(ArrayId::of(reference)));
        let result = function(arrays, &|| self.interrupter.is_pending())?;
        // As in `checked`, an infinite or NaN result is no error if an infinity went in.
        if result.is_finite()
            || arrays.iter().copied().flatten().any(|element| element.is_infinite())
        {
            Ok(result)
        } else {
            Err(MathError::BadResult { arguments: Vec::new(), result }.into())
        }
    }
}
