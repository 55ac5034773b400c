//! The ways in which an instruction can fail.

use crate::code::compute::Failure;
use crate::code::{BadCall, Slot};
use crate::diagnostic::Error;
use crate::memory::BadIndex;
use crate::output::printf::BadValue;

/// The bare facts. `explain.rs` finds the words, and the place.
pub enum Fault {
    Unset(Slot),
    NotAssignable(Slot),
    Arithmetic(Failure),
    Index {
        array: Slot,
        index: f64,
        why: BadIndex,
    },
    Call(BadCall),
    /// `printf` without a format, or `len` without an array.
    Usage,
    ReturnsValue,
    ReturnsNoValue,
    TooDeep,
    Assertion,
    Status(f64),
    Format(BadValue),
    Host(String),
    Interrupted,
    /// From input or output.
    Other(Error),
    /// No fault at all, but it ends a program in the same way.
    Exit(Option<u8>),
}

impl From<std::io::Error> for Fault {
    fn from(error: std::io::Error) -> Self {
        Fault::Other(Error::unwritable(&error))
    }
}

impl From<Failure> for Fault {
    fn from(failure: Failure) -> Self {
        Fault::Arithmetic(failure)
    }
}

#[inline(always)]
pub fn indexed<T>(array: Slot, index: f64, result: Result<T, BadIndex>) -> Result<T, Fault> {
    result.map_err(|why| Fault::Index { array, index, why })
}
