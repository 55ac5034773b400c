//! Everything that a running program can change: variables, arrays and the random generator.
//!
//! Parameters and locals have dynamic scope, by shallow binding. Each variable has one place. A call
//! saves the old values of the variables that it binds, and its return puts them back.

use super::array::Arrays;
use super::journal::Journal;
use super::random::Random;
use super::statistics::StatisticsCache;
use crate::lang::builtin::Type;
use crate::lang::code::Symbols;
use crate::lang::slot::Slot;
use crate::lang::value::{ArrayId, UNSET, is_unset};

/// The old value of a bound variable, with its index in [`Memory::values`], to restore on return.
#[derive(Clone, Copy)]
pub struct SavedValue {
    pub index: u32,
    pub old: f64,
}

pub struct Memory {
    /// The variables, in the order of their slots, from `first_variable` on.
    pub values: Vec<f64>,
    first_variable: usize,
    variable_count: usize,
    /// The old values of all the variables that calls in progress have bound, oldest first.
    pub saves: Vec<SavedValue>,
    pub arrays: Arrays,
    pub journal: Journal,
    pub random: Random,
    pub statistics: StatisticsCache,
}

impl Memory {
    /// The values before `first_variable` are not variables. A faster engine keeps its own data
    /// there.
    pub fn new(values: Vec<f64>, first_variable: usize) -> Self {
        Self {
            values,
            first_variable,
            variable_count: 0,
            saves: Vec::new(),
            arrays: Arrays::new(),
            journal: Journal::default(),
            random: Random::default(),
            statistics: StatisticsCache::default(),
        }
    }

    /// Adds a variable for each new slot. An array's variable refers to a new, empty array.
    #[inline]
    pub fn grow_to_fit(&mut self, symbols: &Symbols) {
        if symbols.count() > self.variable_count {
            self.add_variables(symbols);
        }
    }

    fn add_variables(&mut self, symbols: &Symbols) {
        let length = self.values.len().max(self.first_variable + symbols.count());
        self.values.resize(length, 0.0);
        for slot in (self.variable_count as u32..symbols.count() as u32).map(Slot) {
            let is_array = symbols.type_of(slot) == Type::Array;
            self.set(slot, is_array.then(|| ArrayId::global(slot).value()));
        }
        self.arrays.grow_to_fit(symbols.count());
        self.variable_count = symbols.count();
    }

    /// The variable at a position in [`Self::values`].
    pub fn slot_at(&self, index: usize) -> Option<Slot> {
        index.checked_sub(self.first_variable).map(|slot| Slot(slot as u32))
    }

    /// A variable's value. None if it is unset, or if its slot is newer than the last [`Self::grow_to_fit`].
    #[inline]
    pub fn get(&self, slot: Slot) -> Option<f64> {
        if slot.index() >= self.variable_count {
            return None;
        }
        let value = self.values[self.first_variable + slot.index()];
        (!is_unset(value)).then_some(value)
    }

    #[inline]
    pub fn set(&mut self, slot: Slot, value: Option<f64>) {
        self.values[self.first_variable + slot.index()] = value.unwrap_or(UNSET);
    }

    /// The array that a name such as `a[]` refers to now.
    #[inline]
    pub fn array(&self, name: Slot) -> ArrayId {
        ArrayId::of(self.values[self.first_variable + name.index()])
    }

    /// The elements of that array. The slot may be newer than the last [`Self::grow_to_fit`].
    pub fn elements(&self, name: Slot) -> &[f64] {
        self.get(name).map_or(&[], |reference| self.arrays.elements(ArrayId::of(reference)))
    }

    /// Sets a variable until [`Self::restore`] gives it back its old value.
    pub fn bind(&mut self, slot: Slot, value: Option<f64>) {
        let index = self.first_variable + slot.index();
        self.saves.push(SavedValue { index: index as u32, old: self.values[index] });
        self.set(slot, value);
    }

    /// Whether a parameter or local of a call in progress hides a global name.
    pub fn is_shadowed(&self, slot: Slot) -> bool {
        self.saves.iter().any(|save| save.index as usize == self.first_variable + slot.index())
    }

    /// The value that a variable would have after [`Self::restore`].
    pub fn get_as_restored(&self, slot: Slot, kept: usize) -> Option<f64> {
        let index = self.first_variable + slot.index();
        match self.saves[kept..].iter().find(|save| save.index as usize == index) {
            Some(save) => (!is_unset(save.old)).then_some(save.old),
            None => self.get(slot),
        }
    }

    /// Undoes every binding but the first `kept`.
    pub fn restore(&mut self, kept: usize) {
        for SavedValue { index, old } in self.saves.drain(kept..).rev() {
            self.values[index as usize] = old;
        }
    }
}
