//! How instructions fetch from variables and array elements, and store to them.

use super::memory::Memory;
use super::{Execution, RuntimeError, with_index_in_error};
use crate::lang::code::Place;
use crate::lang::slot::Slot;
use crate::lang::value::ArrayId;

/// A variable, or an element whose array and index are known.
#[derive(Clone, Copy)]
pub(super) enum Lvalue {
    Var(Slot),
    Element(ArrayId, f64),
}

impl Execution<'_, '_> {
    /// For an element, this takes the index from the stack.
    pub(super) fn lvalue(&mut self, place: Place) -> Lvalue {
        match place {
            Place::Var(variable) => Lvalue::Var(variable),
            Place::Element(array) => Lvalue::Element(self.memory.array(array), self.pop()),
        }
    }

    pub(super) fn fetch(&mut self, lvalue: Lvalue) -> Result<f64, RuntimeError> {
        match lvalue {
            Lvalue::Var(variable) => self.memory.get(variable).ok_or(RuntimeError::Unset(variable)),
            Lvalue::Element(array, index) => {
                with_index_in_error(index, self.memory.arrays.fetch(array, index))
            }
        }
    }

    /// The old value for `+=` and the like: 0 if there is none yet. Fails if storing would fail.
    #[inline]
    pub(super) fn fetch_or_zero(&mut self, lvalue: Lvalue) -> Result<f64, RuntimeError> {
        match lvalue {
            Lvalue::Var(variable) => match self.memory.get(variable) {
                Some(value) => Ok(value),
                None if self.symbols.is_assignable(variable) => Ok(0.0),
                None => Err(RuntimeError::NotAssignable(variable)),
            },
            Lvalue::Element(array, index) => {
                with_index_in_error(index, self.memory.arrays.fetch_or_zero(array, index))
            }
        }
    }

    #[inline]
    pub(super) fn store(&mut self, lvalue: Lvalue, value: f64) -> Result<(), RuntimeError> {
        match lvalue {
            Lvalue::Var(variable) => {
                if self.memory.get(variable).is_none() && !self.symbols.is_assignable(variable) {
                    return Err(RuntimeError::NotAssignable(variable));
                }
                self.memory.set(variable, Some(value));
                Ok(())
            }
            Lvalue::Element(array, index) => {
                let Memory { arrays, journal, .. } = self.memory;
                with_index_in_error(index, arrays.store(array, index, value))?;
                if journal.is_open() {
                    journal.note_store(array, index as usize, arrays.capacity(array));
                }
                Ok(())
            }
        }
    }

    /// Stores the next number of the data, and tells whether there was one. At the end of the data
    /// a variable becomes 0, as in the book, but an array does not grow.
    pub(super) fn read(&mut self, place: Place) -> Result<bool, RuntimeError> {
        let lvalue = self.lvalue(place);
        // Check the destination first, so that an error in it does not use up a number.
        self.fetch_or_zero(lvalue)?;
        let number = self.data.number(self.output).map_err(RuntimeError::Io)?;
        if number.is_none() {
            // A wait that was interrupted looks like the end of the data.
            self.check_interrupt()?;
        }
        if number.is_some() || matches!(lvalue, Lvalue::Var(_)) {
            self.store(lvalue, number.unwrap_or(0.0))?;
        }
        Ok(number.is_some())
    }

    pub(super) fn pop_array(&mut self) -> Result<ArrayId, RuntimeError> {
        let reference = self.pop();
        self.use_array(reference)
    }

    /// Checks an array all of whose elements are about to be used, and spends a step on each.
    #[inline]
    pub fn use_array(&mut self, reference: f64) -> Result<ArrayId, RuntimeError> {
        let array = ArrayId::of(reference);
        let arrays = &self.memory.arrays;
        // A misspelt name must not pass for an empty array.
        if arrays.len(array) == 0
            && arrays.is_global(array)
            && !self.symbols.has_store(Slot(array.0))
        {
            return Err(RuntimeError::NeverStored(Slot(array.0)));
        }
        self.spend_steps(arrays.len(array))?;
        Ok(array)
    }
}
