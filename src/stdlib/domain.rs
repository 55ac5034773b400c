//! Arguments that a built-in cannot take.
//!
//! A built-in is a plain function of numbers, so that native code can call it. It refuses its
//! arguments by giving a NaN that carries the reason, which every engine turns into an error.

const TAG: u64 = 0x7fff << 48;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Domain {
    Natural,
    Whole,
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
}

const NEEDS: [(Domain, &str); 15] = [
    (Domain::Natural, "whole numbers from 0 to 2^53"),
    (Domain::Whole, "whole numbers from -2^53 to 2^53"),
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
];

impl Domain {
    /// The result that reports this.
    pub fn to_nan(self) -> f64 {
        f64::from_bits(TAG | self as u64)
    }

    pub fn require(self, holds: bool) -> Result<(), Domain> {
        if holds { Ok(()) } else { Err(self) }
    }
}

/// The result of a body that may refuse.
#[inline]
pub fn attempt(body: impl FnOnce() -> Result<f64, Domain>) -> f64 {
    body().unwrap_or_else(Domain::to_nan)
}

/// What the arguments should have been, if a result is a refusal.
pub fn needs(result: f64) -> Option<&'static str> {
    NEEDS
        .iter()
        .find(|(domain, _)| domain.to_nan().to_bits() == result.to_bits())
        .map(|&(_, needs)| needs)
}

/// Whether a function has failed. Only finite arguments oblige it to give a finite result.
#[inline]
pub fn fails(arguments: &[f64], result: f64) -> bool {
    !result.is_finite()
        && (result.to_bits() & TAG == TAG || arguments.iter().all(|argument| argument.is_finite()))
}
