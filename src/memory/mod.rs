//! Everything that a running program can change. All engines work on this one state.

mod array;
mod interrupt;
mod random;

pub use array::{Array, Arrays, BadIndex, ELEMENT_LIMIT, INDEX_BIAS, NoRoom};
pub use interrupt::Interrupter;
pub use random::Random;

use crate::code::{ArrayId, Slot, Symbols, Type};
use crate::room;

/// How many cells a [`Cell`] can name. An array of just this size needs no bounds checks.
pub const WINDOW: usize = 1 << 16;
/// The cells before this hold fused code's temporaries and constants.
pub const FIRST_VARIABLE: usize = WINDOW / 2;

/// The bits of a variable that has no value: a NaN that no arithmetic produces.
pub const UNSET: u64 = 0x7ffc_0000_0bad_0bad;

/// The most entries on any stack, whatever the depth limit.
const STACK_LIMIT: usize = 100_000_000;

/// A number's position in [`Memory::cells`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cell(pub u16);

impl Cell {
    /// A variable's cell, if it is within the window.
    pub fn of(slot: Slot) -> Option<Cell> {
        u16::try_from(FIRST_VARIABLE + slot.index()).ok().map(Cell)
    }

    /// The variable that this is the cell of.
    pub fn slot(self) -> Option<Slot> {
        self.index().checked_sub(FIRST_VARIABLE).map(|index| Slot(index as u32))
    }

    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// The value that a cell gets back when a routine ends. This is all there is to dynamic scope.
#[derive(Clone, Copy)]
pub struct Save {
    pub cell: u32,
    pub old: f64,
}

impl Save {
    pub fn slot(&self) -> Option<Slot> {
        self.cell.checked_sub(FIRST_VARIABLE as u32).map(Slot)
    }
}

pub struct Memory {
    pub cells: Vec<f64>,
    pub saves: Vec<Save>,
    pub arrays: Arrays,
    pub random: Random,
    /// How many variables have a cell.
    variables: usize,
}

pub fn is_unset(value: f64) -> bool {
    value.to_bits() == UNSET
}

/// Makes sure that `more` pushes cannot fail.
pub fn has_room<T>(stack: &mut Vec<T>, more: usize) -> bool {
    stack.len() + more <= STACK_LIMIT && room::reserve(stack, more)
}

impl Memory {
    pub fn new() -> Self {
        let ((saves, random), arrays) = (Default::default(), Arrays::new());
        Self { cells: vec![0.0; WINDOW], saves, arrays, random, variables: 0 }
    }

    /// Gives each new name its variable. That of an array refers to a new global one.
    #[inline]
    pub fn fit(&mut self, symbols: &Symbols) {
        if symbols.count() > self.variables {
            self.cells.resize(WINDOW.max(FIRST_VARIABLE + symbols.count()), 0.0);
            for slot in (self.variables..symbols.count()).map(|index| Slot(index as u32)) {
                self.set(
                    slot,
                    (symbols.type_of(slot) == Type::Array).then(|| ArrayId::global(slot).value()),
                );
            }
            self.arrays.fit(symbols.count());
            self.variables = symbols.count();
        }
    }

    /// The array that a name refers to now.
    #[inline]
    pub fn array(&self, name: Slot) -> ArrayId {
        ArrayId::of(self.cells[FIRST_VARIABLE + name.index()])
    }

    /// The elements of that array. The name may be one that no statement has run with.
    pub fn elements(&self, name: Slot) -> &[f64] {
        self.get(name).map_or(&[], |reference| self.arrays.elements(ArrayId::of(reference)))
    }

    #[inline]
    pub fn get(&self, slot: Slot) -> Option<f64> {
        let value =
            (slot.index() < self.variables).then(|| self.cells[FIRST_VARIABLE + slot.index()]);
        value.filter(|&value| !is_unset(value))
    }

    pub fn set(&mut self, slot: Slot, value: Option<f64>) {
        self.cells[FIRST_VARIABLE + slot.index()] = value.unwrap_or(f64::from_bits(UNSET));
    }

    /// Sets a variable until [`Self::restore`] undoes that.
    pub fn bind(&mut self, slot: Slot, value: Option<f64>) {
        let cell = FIRST_VARIABLE + slot.index();
        self.saves.push(Save { cell: cell as u32, old: self.cells[cell] });
        self.set(slot, value);
    }

    /// Undoes every binding but the first `kept`.
    pub fn restore(&mut self, kept: usize) {
        for Save { cell, old } in self.saves.drain(kept..).rev() {
            self.cells[cell as usize] = old;
        }
    }
}
