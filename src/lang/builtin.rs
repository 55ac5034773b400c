//! What a built-in function is. The table of them, the book's `init.c`, is in `stdlib/`.

use super::value::DomainCode;
use crate::util::alloc::OutOfMemory;
use Implementation::*;
use std::ops::RangeInclusive;

/// How many arrays one `sort` can take.
const MAX_SORTED_ARRAYS: usize = 100;

/// A built-in function or procedure: one row of the table.
pub struct Builtin {
    pub name: &'static str,
    /// The parameters as the help shows them, such as `y, x`.
    pub params: &'static str,
    pub help: &'static str,
    /// Whether no variable or routine may have this name. Only the book's built-ins are reserved.
    pub reserved: bool,
    pub body: Implementation,
    /// Replaces `body` when angles are measured in degrees.
    pub body_in_degrees: Implementation,
    /// Replaces `body` when the argument is an array, as in `max(a[])`.
    pub of_array: Option<Statistic>,
}

/// The type of an argument or a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Number,
    Array,
    Routine,
}

impl Type {
    /// Writes a name as an argument of this type: `x`, `a[]` or `@f`.
    pub fn display_name(self, name: &str) -> String {
        match self {
            Type::Number => name.to_owned(),
            Type::Array => format!("{name}[]"),
            Type::Routine => format!("@{name}"),
        }
    }
}

/// What a call of a built-in runs.
#[derive(Clone, Copy)]
pub enum Implementation {
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
    /// One function for a call with one argument, and another for a call with two.
    UnaryOrBinary(fn(f64) -> f64, fn(f64, f64) -> f64),
    Ternary(fn(f64, f64, f64) -> f64),
    /// Combines one or more arguments, from the left.
    Fold(fn(f64, f64) -> f64),
    /// Takes one or more numbers.
    Variadic(fn(&[f64]) -> f64),
    /// Takes from three to six numbers.
    ThreeToSix(fn(&[f64]) -> f64),
    OfArray(Statistic),
    OfArrayAndNumber(fn(&[f64], f64, InterruptCheck) -> BuiltinResult),
    OfTwoArrays(fn(&[f64], &[f64], InterruptCheck) -> BuiltinResult),
    /// Sorts an array. With more arrays, the machine reorders them all by the first.
    InPlace(fn(&mut [f64], InterruptCheck) -> BuiltinResult<()>),
    InHoc(&'static HocSource),
    // The machine runs the rest itself, since they use or change its state.
    Rand,
    Assert,
    Exit,
    Srand,
    Len,
    /// `printf` with a format compiles to an instruction. A call with no format gets here, and fails.
    Printf,
    /// `contains` with a string compiles to an instruction. A call with no string gets here, and fails.
    Contains,
}

/// Tells a long computation whether the user has asked to stop.
pub type InterruptCheck<'a> = &'a dyn Fn() -> bool;

/// A function from an array's elements to one number.
pub type Statistic = fn(&[f64], InterruptCheck) -> BuiltinResult;

pub type BuiltinResult<T = f64> = Result<T, BuiltinError>;

/// Why a built-in that works on arrays has no result.
pub enum BuiltinError {
    /// The arguments break one of its requirements.
    Domain(DomainCode),
    Interrupted,
    OutOfMemory,
}

impl From<OutOfMemory> for BuiltinError {
    fn from(_: OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}

impl Implementation {
    /// How many arguments a call may have.
    pub fn arity(self) -> RangeInclusive<u32> {
        match self {
            Rand => 0..=0,
            Exit => 0..=1,
            Unary(_) | OfArray(_) | Len | Assert | Srand => 1..=1,
            InPlace(_) => 1..=MAX_SORTED_ARRAYS as u32,
            UnaryOrBinary(..) => 1..=2,
            Binary(_) | OfArrayAndNumber(_) | OfTwoArrays(_) => 2..=2,
            Ternary(_) => 3..=3,
            ThreeToSix(_) => 3..=6,
            Fold(_) | Variadic(_) => 1..=u32::MAX,
            Printf | Contains | InHoc(_) => 0..=u32::MAX,
        }
    }

    /// The types of the first parameters. Any others are numbers.
    pub fn types(self) -> &'static [Type] {
        match self {
            OfArray(_) | OfArrayAndNumber(_) | Len => &[Type::Array],
            InPlace(_) => &[Type::Array; MAX_SORTED_ARRAYS],
            OfTwoArrays(_) => &[Type::Array, Type::Array],
            _ => &[],
        }
    }

    pub fn is_procedure(self) -> bool {
        matches!(self, InPlace(_) | Assert | Exit | Srand | Printf)
    }

    /// Calls a `Ternary`, `Variadic` or `ThreeToSix` function. None for any other kind.
    pub fn apply_to_numbers(self, numbers: &[f64]) -> Option<f64> {
        match (self, numbers) {
            (Ternary(f), &[a, b, c]) => Some(f(a, b, c)),
            (Variadic(f) | ThreeToSix(f), _) => Some(f(numbers)),
            _ => None,
        }
    }
}

impl Builtin {
    /// Picks the implementation for a call with `count` arguments. `body` is the one for the
    /// current unit of angles, and `on_array` says that the first argument is an array.
    pub fn overload(&self, body: Implementation, count: u32, on_array: bool) -> Implementation {
        match (body, count, self.of_array) {
            (_, _, Some(f)) if on_array => OfArray(f),
            (UnaryOrBinary(f, _), 1, _) => Unary(f),
            (UnaryOrBinary(_, f), 2, _) => Binary(f),
            _ => body,
        }
    }

    /// How a call is written, such as `atan2(y, x)`.
    pub fn usage(&self) -> String {
        format!("{}({})", self.name, self.params)
    }
}

/// A built-in that is written in hoc. It is compiled when a program first names it.
pub struct HocSource {
    /// The routine of the built-in's name, and its helpers.
    pub text: &'static str,
    /// The helpers that [catch errors](super::code::Routine::catch).
    pub catching: &'static [&'static str],
    /// The helper that takes a call with one more argument, since a parameter cannot be optional.
    pub longer_form: Option<&'static str>,
}
