//! The requirements that built-ins place on their arguments.
//!
//! A built-in whose requirement is broken returns a NaN that holds a [`DomainCode`], which every
//! engine turns into an error.

use crate::lang::builtin::BuiltinError;
use crate::lang::value::DomainCode;

/// A requirement on arguments. [`NEEDS`] has the words for each.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Domain {
    Natural,
    Integer,
    Bits,
    Modulus,
    Probability,
    Freedom,
    Order,
    Positive,
    Digits,
    Base,
    Empty,
    Single,
    Lengths,
    Constant,
    Memory,
    Day,
    Timestamp,
}

const NEEDS: [(Domain, &str); 17] = [
    (Domain::Natural, "whole numbers from 0 to 2^53"),
    (Domain::Integer, "whole numbers from -2^53 to 2^53"),
    (Domain::Bits, "whole numbers from 0 to 2^53 - 1"),
    (Domain::Modulus, "a modulus of at least 1"),
    (Domain::Probability, "a probability from 0 to 1"),
    (Domain::Freedom, "degrees of freedom above 0"),
    (Domain::Order, "a whole order from -100000 to 100000"),
    (Domain::Positive, "a number above 0"),
    (Domain::Digits, "a whole number of digits"),
    (Domain::Base, "a finite base above 0 that is not 1"),
    (Domain::Empty, "at least one number that is not NaN"),
    (Domain::Single, "at least two numbers that are not NaN"),
    (Domain::Lengths, "two arrays of the same length"),
    (Domain::Constant, "two arrays whose numbers vary"),
    (Domain::Memory, "more memory than there is"),
    (Domain::Day, "a day and a time that exist, in a year from -9999 to 9999"),
    (Domain::Timestamp, "seconds since 1970, within the years -9999 to 9999"),
];

impl Domain {
    /// The result that reports this.
    pub fn to_nan(self) -> f64 {
        DomainCode(self as u8).value()
    }

    pub fn require(self, holds: bool) -> Result<(), Domain> {
        if holds { Ok(()) } else { Err(self) }
    }
}

/// Runs the body of a built-in, and turns a broken requirement into its NaN.
#[inline]
pub fn error_as_nan(body: impl FnOnce() -> Result<f64, Domain>) -> f64 {
    body().unwrap_or_else(Domain::to_nan)
}

impl From<Domain> for BuiltinError {
    fn from(domain: Domain) -> Self {
        Self::Domain(DomainCode(domain as u8))
    }
}

/// What the arguments should have been, if a built-in's result says that they broke a requirement.
pub fn needs(result: f64) -> Option<&'static str> {
    let DomainCode(code) = DomainCode::of(result)?;
    NEEDS.iter().find(|&&(domain, _)| domain as u8 == code).map(|&(_, needs)| needs)
}
