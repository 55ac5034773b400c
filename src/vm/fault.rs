//! The ways in which an instruction can fail, and the arithmetic that can.

use crate::code::{Arith, BadCall, Slot};
use crate::diagnostic::Error;
use crate::math;
use crate::memory::BadIndex;
use crate::output::printf::BadValue;

/// The bare facts. `explain.rs` finds the words, and the place.
pub enum Fault {
    Unset(Slot),
    NotAssignable(Slot),
    DivisionByZero,
    /// Finite arguments gave a result that is not.
    Math {
        arguments: Vec<f64>,
        result: f64,
    },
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

#[inline(always)]
pub fn arith(op: Arith, a: f64, b: f64) -> Result<f64, Fault> {
    match op {
        Arith::Add => Ok(a + b),
        Arith::Sub => Ok(a - b),
        Arith::Mul => Ok(a * b),
        Arith::Div | Arith::Mod if b == 0.0 => Err(Fault::DivisionByZero),
        Arith::Div => Ok(a / b),
        Arith::Mod => Ok(math::remainder(a, b)),
    }
}

/// The result of a built-in or of `^`, unless it shows a failure.
#[inline(always)]
pub fn checked<const N: usize>(arguments: [f64; N], result: f64) -> Result<f64, Fault> {
    #[cold]
    fn fault<const N: usize>(arguments: [f64; N], result: f64) -> Fault {
        Fault::Math { arguments: arguments.into(), result }
    }
    if math::fails(&arguments, result) { Err(fault(arguments, result)) } else { Ok(result) }
}

#[inline(always)]
pub fn indexed<T>(array: Slot, index: f64, result: Result<T, BadIndex>) -> Result<T, Fault> {
    result.map_err(|why| Fault::Index { array, index, why })
}
