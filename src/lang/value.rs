//! What a value is: an `f64`, on the stack and in every variable and array.
//!
//! Most values are numbers. A few other things are stored in the spare bits of a NaN, so that the
//! machine needs only one type. This file defines all of them, by their top 16 bits:
//!
//! | top bits | meaning | low bits |
//! | --- | --- | --- |
//! | `7ff8` | an ordinary NaN; in an array or a table, a missing number | 0 |
//! | `7ffb` | a reference to a table's cell, as `city == "Oslo"` needs | its index in `Execution::cells` |
//! | `7ffc` | a variable that has no value | a fixed pattern |
//! | `7ffd` | a reference to an array, as `a[]` passes | its [`ArrayId`] |
//! | `7ffe` | a reference to a routine, as `@f` passes | its [`Slot`] |
//! | `7fff` | the result of a built-in that rejects its arguments | a [`DomainCode`] |
//!
//! Arithmetic never sees the last five. A cell goes only to an instruction for text, fetching an unset
//! variable is an error, calls check the types of their arguments, and a built-in's result is checked
//! at once. Numbers from outside go through [`canonical`].

use super::slot::Slot;

const CELL_TAG: u64 = 0x7ffb << 48;
const UNSET_TAG: u64 = 0x7ffc << 48;
const ARRAY_TAG: u64 = 0x7ffd << 48;
const ROUTINE_TAG: u64 = 0x7ffe << 48;
const DOMAIN_TAG: u64 = 0x7fff << 48;

/// The top 16 bits without the sign.
fn tag(value: f64) -> u64 {
    value.to_bits() & (0x7fff << 48)
}

/// What a variable holds until it is given a value.
pub const UNSET: f64 = f64::from_bits(UNSET_TAG | 0x0bad_0bad);

pub fn is_unset(value: f64) -> bool {
    value.to_bits() == UNSET.to_bits()
}

/// The value of a comparison: 1 or 0.
pub fn truth(holds: bool) -> f64 {
    f64::from(u8::from(holds))
}

/// Turns any NaN into the ordinary one, so that it cannot be taken for one of the others.
pub fn canonical(number: f64) -> f64 {
    if number.is_nan() { f64::NAN } else { number }
}

/// An array's position in the list of arrays. A global array has the number of its name's slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ArrayId(pub u32);

impl ArrayId {
    pub fn global(name: Slot) -> Self {
        Self(name.0)
    }

    /// Decodes a value that is known to refer to an array.
    #[inline(always)]
    pub fn of(value: f64) -> Self {
        Self(value.to_bits() as u32)
    }

    /// The value that refers to this array.
    pub fn value(self) -> f64 {
        f64::from_bits(ARRAY_TAG | u64::from(self.0))
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A value that refers to an array, a routine or a cell. Since it is a value, a parameter such as `a[]` or
/// `@f` is a variable like any other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reference {
    Array(ArrayId),
    Routine(Slot),
    Cell(usize),
}

impl Reference {
    /// Decodes a value. None if it is a number.
    pub fn of(value: f64) -> Option<Self> {
        match tag(value) {
            ARRAY_TAG => Some(Self::Array(ArrayId::of(value))),
            ROUTINE_TAG => Some(Self::Routine(Slot(value.to_bits() as u32))),
            CELL_TAG => Some(Self::Cell(value.to_bits() as u32 as usize)),
            _ => None,
        }
    }

    /// The value that refers to the routine of this name.
    pub fn to_routine(name: Slot) -> f64 {
        f64::from_bits(ROUTINE_TAG | u64::from(name.0))
    }

    /// The value that refers to the cell at this index in `Execution::cells`.
    pub fn to_cell(position: usize) -> f64 {
        f64::from_bits(CELL_TAG | position as u64)
    }
}

/// Which requirement on its arguments a built-in found broken. `stdlib/domain.rs` lists them.
///
/// The code travels in the result, so that a built-in can be a plain function from `f64` to `f64`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DomainCode(pub u8);

impl DomainCode {
    /// Decodes a built-in's result. None if that is a number.
    #[inline]
    pub fn of(result: f64) -> Option<Self> {
        (tag(result) == DOMAIN_TAG).then_some(Self(result.to_bits() as u8))
    }

    /// The result that reports this code.
    pub fn value(self) -> f64 {
        f64::from_bits(DOMAIN_TAG | u64::from(self.0))
    }
}
