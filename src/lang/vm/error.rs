//! The ways in which an instruction can fail. These are bare facts: the machine writes no messages.

use super::CallStack;
use super::array::{CapacityError, IndexError};
use crate::diagnostic::Error;
use crate::lang::builtin::BuiltinError;
use crate::lang::code::CallError;
use crate::lang::math::MathError;
use crate::lang::slot::Slot;
use crate::util::output::printf::FormatError;

/// An error, with the calls that were in progress when it happened.
pub struct Uncaught<'a> {
    pub error: RuntimeError,
    pub calls: Box<dyn CallStack + 'a>,
}

pub enum RuntimeError {
    /// A variable was used before it had a value.
    Unset(Slot),
    /// The target of an assignment is a routine's name, or a `$n` that was not passed.
    NotAssignable(Slot),
    Math(MathError),
    /// An array has no element at this index.
    Index(f64, IndexError),
    /// A list or a copy of an array does not fit.
    Capacity(CapacityError),
    /// All of this global array is used, but no code stores into it.
    NeverStored(Slot),
    Call(CallError),
    /// A built-in that is written in hoc called `fail`: a message, a label and help, a line each.
    Raised(String),
    /// Such a built-in called `warn`. It travels as an error does, because its place is the user's
    /// call, and an engine shows its calls only when it stops.
    Warning(String),
    /// `printf` or `contains` was called without a string.
    NoString,
    /// A name that is compared with a string, or given to `contains`, stands for no table's cell.
    NotACell,
    /// A procedure returns a value, or a function returns none.
    WrongReturn,
    TooDeep,
    OutOfSteps,
    Assertion,
    /// `exit` was given this number, which is no exit status.
    BadStatus(f64),
    Format(FormatError),
    /// A function that the embedding Rust program added returned this error.
    Host(String),
    Interrupted,
    /// Reading data or writing output failed.
    Io(Error),
    /// The program called `exit`. That is no error, but it leaves the machine in the same way.
    Exit(Option<u8>),
}

impl From<std::io::Error> for RuntimeError {
    fn from(error: std::io::Error) -> Self {
        Self::Io(Error::unwritable(&error))
    }
}

impl From<CapacityError> for RuntimeError {
    fn from(error: CapacityError) -> Self {
        Self::Capacity(error)
    }
}

impl From<MathError> for RuntimeError {
    fn from(error: MathError) -> Self {
        Self::Math(error)
    }
}

impl From<FormatError> for RuntimeError {
    fn from(error: FormatError) -> Self {
        Self::Format(error)
    }
}

impl From<BuiltinError> for RuntimeError {
    fn from(error: BuiltinError) -> Self {
        match error {
            BuiltinError::Domain(code) => {
                Self::Math(MathError::BadResult { arguments: Vec::new(), result: code.value() })
            }
            BuiltinError::Interrupted => Self::Interrupted,
            BuiltinError::OutOfMemory => Self::Capacity(CapacityError::OutOfMemory),
        }
    }
}

/// Adds the index to the error of an access to an array.
#[inline(always)]
pub fn with_index_in_error<T>(
    index: f64,
    result: Result<T, IndexError>,
) -> Result<T, RuntimeError> {
    result.map_err(|error| RuntimeError::Index(index, error))
}
