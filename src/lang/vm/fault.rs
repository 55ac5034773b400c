//! The ways in which an instruction can fail.

use super::array::{BadIndex, NoRoom};
use crate::diagnostic::Error;
use crate::lang::code::compute::Failure;
use crate::lang::code::{BadCall, Slot};
use crate::stdlib::statistics::Trouble;
use crate::util::output::printf::BadValue;

/// The bare facts. `explain/` finds the words, and the place.
pub enum Fault {
    Unset(Slot),
    NotAssignable(Slot),
    Arithmetic(Failure),
    Index(f64, BadIndex),
    /// For a new array or a list.
    NoRoom(NoRoom),
    /// The global array of this name is used whole, but nothing stores into it.
    NeverStored(Slot),
    Call(BadCall),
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

impl From<NoRoom> for Fault {
    fn from(why: NoRoom) -> Self {
        Fault::NoRoom(why)
    }
}

impl From<Trouble> for Fault {
    fn from(trouble: Trouble) -> Self {
        match trouble {
            Trouble::Domain(domain) => {
                Failure::Math { arguments: Vec::new(), result: domain.refusal() }.into()
            }
            Trouble::Interrupted => Fault::Interrupted,
            Trouble::OutOfMemory => Fault::NoRoom(NoRoom::OutOfMemory),
        }
    }
}

impl From<Failure> for Fault {
    fn from(failure: Failure) -> Self {
        Fault::Arithmetic(failure)
    }
}

#[inline(always)]
pub fn indexed<T>(index: f64, result: Result<T, BadIndex>) -> Result<T, Fault> {
    result.map_err(|why| Fault::Index(index, why))
}
