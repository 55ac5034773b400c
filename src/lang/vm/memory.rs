//! Everything that a running program can change. All engines work on this one state.

use super::array::Arrays;
use super::random::Random;
use crate::lang::code::{Slot, Symbols};
use crate::lang::value::ArrayId;
use crate::stdlib::Type;
use crate::util::alloc;

/// How many cells a [`Register`] can name. An array of just this size needs no bounds checks.
pub const REGISTER_COUNT: usize = 1 << 16;
/// The cells before this hold fused code's temporaries and constants.
pub const FIRST_VARIABLE: usize = REGISTER_COUNT / 2;

/// The variables of this many slots have their cells in order from there. The rest of the window
/// is lent to the later ones that fused code needs, whose own cells lie beyond it.
const NEAR: usize = REGISTER_COUNT / 4;

/// The bits of a variable that has no value: a NaN that no arithmetic produces.
pub const UNSET: u64 = 0x7ffc_0000_0bad_0bad;

/// The most entries on any stack, whatever the depth limit.
const STACK_LIMIT: usize = 100_000_000;

/// A number's position in [`Memory::registers`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Register(pub u16);

impl Register {
    pub fn is_variable(self) -> bool {
        self.index() >= FIRST_VARIABLE
    }

    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// The value that a cell gets back when a routine ends. This is all there is to dynamic scope.
#[derive(Clone, Copy)]
pub struct SavedValue {
    pub register: u32,
    pub old: f64,
}

pub struct Memory {
    pub registers: Vec<f64>,
    pub saves: Vec<SavedValue>,
    pub arrays: Arrays,
    pub random: Random,
    /// How many variables have a cell.
    variables: usize,
    /// The cell that each later variable is in now, and the variable in each cell that is lent.
    far: Vec<u32>,
    guests: Vec<Slot>,
}

pub fn is_unset(value: f64) -> bool {
    value.to_bits() == UNSET
}

/// Makes sure that `more` pushes cannot fail.
pub fn has_room<T>(stack: &mut Vec<T>, more: usize) -> bool {
    stack.len() + more <= STACK_LIMIT && alloc::reserve(stack, more)
}

impl Memory {
    pub fn new() -> Self {
        let ((saves, random), arrays) = (Default::default(), Arrays::new());
        Self {
            registers: vec![0.0; REGISTER_COUNT],
            saves,
            arrays,
            random,
            variables: 0,
            far: Vec::new(),
            guests: Vec::new(),
        }
    }

    /// Gives each new name its variable. That of an array refers to a new global one.
    #[inline]
    pub fn fit(&mut self, symbols: &Symbols) {
        if symbols.count() > self.variables {
            let far = symbols.count().saturating_sub(NEAR);
            self.registers.resize(REGISTER_COUNT + far, 0.0);
            self.far.extend((self.far.len()..far).map(|index| (REGISTER_COUNT + index) as u32));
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

    #[inline(always)]
    fn position(&self, slot: Slot) -> usize {
        match slot.index().checked_sub(NEAR) {
            None => FIRST_VARIABLE + slot.index(),
            Some(far) => self.far[far] as usize,
        }
    }

    /// The variable that is in a position of [`Self::registers`].
    pub fn slot_at(&self, position: usize) -> Option<Slot> {
        match position.checked_sub(FIRST_VARIABLE)? {
            near @ ..NEAR => Some(Slot(near as u32)),
            _ if position >= REGISTER_COUNT => {
                Some(Slot((position - REGISTER_COUNT + NEAR) as u32))
            }
            lent => self.guests.get(lent - NEAR).copied(),
        }
    }

    /// A variable's cell in the window, unless that is full. Only between statements.
    pub fn register(&mut self, slot: Slot) -> Option<Register> {
        if self.position(slot) >= REGISTER_COUNT {
            let lent = Some(FIRST_VARIABLE + NEAR + self.guests.len())
                .filter(|&it| it < REGISTER_COUNT)?;
            self.guests.push(slot);
            self.move_to(slot, lent);
        }
        Some(Register(self.position(slot) as u16))
    }

    /// Whether a variable would take one of the window's last cells.
    pub fn is_costly(&self, slot: Slot) -> bool {
        self.position(slot) >= REGISTER_COUNT && self.guests.len() >= NEAR / 2
    }

    /// Takes back the cells that were lent, which no fused code may still name.
    pub fn clear_window(&mut self) {
        while let Some(slot) = self.guests.pop() {
            self.move_to(slot, REGISTER_COUNT + slot.index() - NEAR);
        }
    }

    fn move_to(&mut self, slot: Slot, position: usize) {
        let old = std::mem::replace(&mut self.far[slot.index() - NEAR], position as u32);
        self.registers[position] = self.registers[old as usize];
    }

    /// The array that a name refers to now.
    #[inline]
    pub fn array(&self, name: Slot) -> ArrayId {
        ArrayId::of(self.registers[self.position(name)])
    }

    /// The elements of that array. The name may be one that no statement has run with.
    pub fn elements(&self, name: Slot) -> &[f64] {
        self.get(name).map_or(&[], |reference| self.arrays.elements(ArrayId::of(reference)))
    }

    #[inline]
    pub fn get(&self, slot: Slot) -> Option<f64> {
        let value = (slot.index() < self.variables).then(|| self.registers[self.position(slot)]);
        value.filter(|&value| !is_unset(value))
    }

    pub fn set(&mut self, slot: Slot, value: Option<f64>) {
        let position = self.position(slot);
        self.registers[position] = value.unwrap_or(f64::from_bits(UNSET));
    }

    /// Sets a variable until [`Self::restore`] undoes that.
    pub fn bind(&mut self, slot: Slot, value: Option<f64>) {
        let register = self.position(slot);
        self.saves.push(SavedValue { register: register as u32, old: self.registers[register] });
        self.set(slot, value);
    }

    /// Undoes every binding but the first `kept`.
    pub fn restore(&mut self, kept: usize) {
        for SavedValue { register, old } in self.saves.drain(kept..).rev() {
            self.registers[register as usize] = old;
        }
    }
}
