//! What is passed for `a[]` and `@f`: a reference, kept in the bits of a NaN.
//!
//! So an array or routine parameter is a variable like any other, and is bound in the same way.
//! Calls check the types of their arguments, and no arithmetic ever sees a reference.

use super::code::Slot;

const ARRAY: u64 = 0x7ffd << 48;
const ROUTINE: u64 = 0x7ffe << 48;

/// Which array a name refers to. A global one has the number of its name's slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ArrayId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reference {
    Array(ArrayId),
    Routine(Slot),
}

impl ArrayId {
    pub fn global(name: Slot) -> Self {
        Self(name.0)
    }

    /// For a value that is known to refer to an array.
    #[inline(always)]
    pub fn of(value: f64) -> Self {
        Self(value.to_bits() as u32)
    }

    pub fn value(self) -> f64 {
        f64::from_bits(ARRAY | u64::from(self.0))
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Reference {
    /// None for a number.
    pub fn of(value: f64) -> Option<Self> {
        match value.to_bits() >> 32 << 32 {
            ARRAY => Some(Self::Array(ArrayId::of(value))),
            ROUTINE => Some(Self::Routine(Slot(value.to_bits() as u32))),
            _ => None,
        }
    }

    pub fn to_routine(name: Slot) -> f64 {
        f64::from_bits(ROUTINE | u64::from(name.0))
    }
}
