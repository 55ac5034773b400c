//! The built-in functions: their table, and their mathematics by subject.

mod bessel;
mod decimal;
mod degrees;
mod distributions;
pub mod domain;
mod exact_sum;
mod integers;
pub mod statistics;
mod table;

pub use table::{BUILTINS, CONSTANTS};

use Implementation::*;
use statistics::{BuiltinResult, InterruptCheck};
use std::ops::RangeInclusive;

pub struct Builtin {
    pub name: &'static str,
    pub params: &'static str,
    pub help: &'static str,
    /// A reserved name cannot be given to a variable or routine; the others give way.
    pub reserved: bool,
    pub intrinsic: Intrinsic,
    body: Implementation,
    body_in_degrees: Implementation,
    /// What it does instead if it is given an array.
    of_array: Option<statistics::Statistic>,
}

/// How native code computes a built-in. Most of these ways are a few machine instructions.
#[derive(Clone, Copy, PartialEq)]
pub enum Intrinsic {
    /// It calls the body, and leaves any result that is not finite to the VM.
    Call,
    /// It calls a body that cannot fail.
    Bounded,
    Abs,
    Ceil,
    Floor,
    Int,
    Sqrt,
    Min,
    Max,
    BitAnd,
    BitOr,
    BitXor,
}

/// What an argument or a parameter is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Number,
    Array,
    Routine,
}

impl Type {
    /// `x`, `a[]` or `@f`.
    pub fn written(self, name: &str) -> String {
        match self {
            Type::Number => name.to_owned(),
            Type::Array => format!("{name}[]"),
            Type::Routine => format!("@{name}"),
        }
    }
}

/// What a call does.
#[derive(Clone, Copy)]
pub enum Implementation {
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
    /// The second argument may be left out.
    Optional(fn(f64) -> f64, fn(f64, f64) -> f64),
    Ternary(fn(f64, f64, f64) -> f64),
    /// Combines one or more arguments from the left.
    Fold(fn(f64, f64) -> f64),
    /// Of one or more numbers.
    Statistic(statistics::Statistic),
    OfArray(statistics::Statistic),
    OfArrayAnd(fn(&[f64], f64, InterruptCheck) -> BuiltinResult),
    OfTwoArrays(fn(&[f64], &[f64], InterruptCheck) -> BuiltinResult),
    InPlace(fn(&mut [f64], InterruptCheck) -> BuiltinResult<()>),
    /// Definitions, the last of which is the built-in. They are compiled when it is first named.
    InHoc(&'static str),
    Rand,
    Assert,
    Exit,
    Srand,
    Len,
    /// It has an instruction of its own, so a call without a format is a mistake.
    Printf,
}

impl Implementation {
    pub fn arity(self) -> RangeInclusive<u32> {
        match self {
            Rand => 0..=0,
            Exit => 0..=1,
            Unary(_) | OfArray(_) | InPlace(_) | Len | Assert | Srand => 1..=1,
            Optional(..) => 1..=2,
            Binary(_) | OfArrayAnd(_) | OfTwoArrays(_) => 2..=2,
            Ternary(_) => 3..=3,
            Fold(_) | Statistic(_) => 1..=u32::MAX,
            Printf | InHoc(_) => 0..=u32::MAX,
        }
    }

    /// The types of the first parameters. Any others are numbers.
    pub fn types(self) -> &'static [Type] {
        match self {
            OfArray(_) | OfArrayAnd(_) | InPlace(_) | Len => &[Type::Array],
            OfTwoArrays(_) => &[Type::Array, Type::Array],
            _ => &[],
        }
    }

    pub fn is_procedure(self) -> bool {
        matches!(self, InPlace(_) | Assert | Exit | Srand | Printf)
    }

    /// The result of a body that takes more numbers than an op has room for.
    pub fn apply_to_numbers(self, numbers: &[f64]) -> Option<f64> {
        match (self, numbers) {
            (Ternary(f), &[a, b, c]) => Some(f(a, b, c)),
            (Statistic(f), _) => Some(statistics::of_numbers(f, numbers)),
            _ => None,
        }
    }
}

/// The help for a constant, if this is one that still has its start value.
pub fn about_constant(name: &str, value: f64) -> Option<&'static str> {
    CONSTANTS
        .iter()
        .find(|row| row.0 == name && row.1.to_bits() == value.to_bits())
        .map(|row| row.2)
}

const fn row(
    name: &'static str,
    params: &'static str,
    body: Implementation,
    help: &'static str,
) -> Builtin {
    Builtin {
        name,
        params,
        help,
        reserved: false,
        intrinsic: Intrinsic::Call,
        body,
        body_in_degrees: body,
        of_array: None,
    }
}

impl Builtin {
    pub fn all() -> impl Iterator<Item = &'static Builtin> {
        BUILTINS.iter().flat_map(|&(_, rows)| rows)
    }

    pub fn named(name: &str) -> Option<&'static Builtin> {
        Self::all().find(|builtin| builtin.name == name)
    }

    pub fn body(&self, degrees: bool) -> Implementation {
        if degrees { self.body_in_degrees } else { self.body }
    }

    /// The form of a body that suits a call's number of arguments, and an array as the first.
    pub fn overload(&self, body: Implementation, count: u32, on_array: bool) -> Implementation {
        match (body, count, self.of_array) {
            (_, _, Some(f)) if on_array => OfArray(f),
            (Optional(f, _), 1, _) => Unary(f),
            (Optional(_, f), 2, _) => Binary(f),
            _ => body,
        }
    }

    /// How a call is written, such as `atan2(y, x)`.
    pub fn usage(&self) -> String {
        format!("{}({})", self.name, self.params)
    }

    const fn reserved(self) -> Self {
        Self { reserved: true, ..self }
    }

    const fn intrinsic(self, intrinsic: Intrinsic) -> Self {
        Self { intrinsic, ..self }
    }

    const fn or_of_array(self, statistic: statistics::Statistic) -> Self {
        Self { of_array: Some(statistic), ..self }
    }

    const fn in_degrees(self, body_in_degrees: Implementation) -> Self {
        Self { body_in_degrees, ..self }
    }
}
