//! The ways in which an instruction can fail.

use super::array::{CapacityError, IndexError};
use crate::diagnostic::Error;
use crate::lang::code::compute::MathError;
use crate::lang::code::{CallError, Slot};
use crate::stdlib::statistics::BuiltinError;
use crate::util::output::printf::FormatError;

/// The bare facts. `explain/` finds the words, and the place.
pub enum RuntimeError {
    Unset(Slot),
    NotAssignable(Slot),
    Arithmetic(MathError),
    Index(f64, IndexError),
    /// For a new array or a list.
    CapacityError(CapacityError),
    /// The global array of this name is used whole, but nothing stores into it.
    NeverStored(Slot),
    Call(CallError),
    /// From a built-in that is written in hoc: a message, a label and perhaps help, a line each.
    Raised(String),
    /// `printf` without a format.
    Usage,
    ReturnsValue,
    ReturnsNoValue,
    TooDeep,
    OutOfSteps,
    Assertion,
    Status(f64),
    Format(FormatError),
    Host(String),
    Interrupted,
    /// From input or output.
    Other(Error),
    /// No fault at all, but it ends a program in the same way.
    Exit(Option<u8>),
}

impl From<std::io::Error> for RuntimeError {
    fn from(error: std::io::Error) -> Self {
        RuntimeError::Other(Error::unwritable(&error))
    }
}

impl From<CapacityError> for RuntimeError {
    fn from(why: CapacityError) -> Self {
        RuntimeError::CapacityError(why)
    }
}

impl From<BuiltinError> for RuntimeError {
    fn from(trouble: BuiltinError) -> Self {
        match trouble {
            BuiltinError::Domain(domain) => {
                MathError::Math { arguments: Vec::new(), result: domain.to_nan() }.into()
            }
            BuiltinError::Interrupted => RuntimeError::Interrupted,
            BuiltinError::OutOfMemory => RuntimeError::CapacityError(CapacityError::OutOfMemory),
        }
    }
}

impl From<MathError> for RuntimeError {
    fn from(failure: MathError) -> Self {
        RuntimeError::Arithmetic(failure)
    }
}

#[inline(always)]
pub fn indexed<T>(index: f64, result: Result<T, IndexError>) -> Result<T, RuntimeError> {
    result.map_err(|why| RuntimeError::Index(index, why))
}
