//! The built-in functions and constants. One row here is all that a new one needs.

use crate::math::{self, degrees, truth};
use Body::{Assert, Binary, Exit, Fold, Len, Printf, Rand, Srand, Unary};
use std::f64::consts;
use std::ops::RangeInclusive;

#[rustfmt::skip]
pub static BUILTINS: &[Builtin] = &[
    // The book's.
    row("abs", "x", Unary(f64::abs), "absolute value").reserved().native(Native::Abs),
    row("atan", "x", Unary(f64::atan), "arc tangent").reserved().in_degrees(Unary(degrees::atan)).native(Native::Bounded),
    row("cos", "x", Unary(f64::cos), "cosine").reserved().in_degrees(Unary(degrees::cos)).native(Native::Bounded),
    row("exp", "x", Unary(f64::exp), "e to the power x").reserved(),
    row("int", "x", Unary(math::int), "x without its fraction").reserved().native(Native::Int),
    row("log", "x", Unary(f64::ln), "natural logarithm").reserved(),
    row("log10", "x", Unary(f64::log10), "logarithm to base 10").reserved(),
    row("sin", "x", Unary(f64::sin), "sine").reserved().in_degrees(Unary(degrees::sin)).native(Native::Bounded),
    row("sqrt", "x", Unary(f64::sqrt), "square root").reserved().native(Native::Sqrt),
    // From later hocs.
    row("acos", "x", Unary(f64::acos), "arc cosine").in_degrees(Unary(degrees::acos)),
    row("asin", "x", Unary(f64::asin), "arc sine").in_degrees(Unary(degrees::asin)),
    row("cosh", "x", Unary(f64::cosh), "hyperbolic cosine"),
    row("erf", "x", Unary(libm::erf), "error function"),
    row("erfc", "x", Unary(libm::erfc), "1 - erf(x), accurate for large x"),
    row("exp10", "x", Unary(|x| 10f64.powf(x)), "10 to the power x"),
    row("gamma", "x", Unary(libm::tgamma), "gamma function; gamma(n+1) is n factorial"),
    row("sinh", "x", Unary(f64::sinh), "hyperbolic sine"),
    row("tan", "x", Unary(f64::tan), "tangent").in_degrees(Unary(degrees::tan)),
    row("tanh", "x", Unary(f64::tanh), "hyperbolic tangent"),
    // Ours.
    row("acosh", "x", Unary(|x| if x < 1.0 { f64::NAN } else { libm::acosh(x) }), "inverse hyperbolic cosine"),
    row("asinh", "x", Unary(libm::asinh), "inverse hyperbolic sine"),
    row("atan2", "y, x", Binary(f64::atan2), "angle of the point (x, y)").in_degrees(Binary(degrees::atan2)),
    row("atanh", "x", Unary(libm::atanh), "inverse hyperbolic tangent"),
    row("cbrt", "x", Unary(libm::cbrt), "cube root"),
    row("ceil", "x", Unary(f64::ceil), "nearest whole number at or above x").native(Native::Ceil),
    row("expm1", "x", Unary(f64::exp_m1), "exp(x) - 1, accurate for small x"),
    row("floor", "x", Unary(f64::floor), "nearest whole number at or below x").native(Native::Floor),
    row("hypot", "x, y", Binary(f64::hypot), "sqrt(x^2 + y^2) without overflow"),
    row("isinf", "x", Unary(|x| truth(x.is_infinite())), "1 if x is infinite, else 0"),
    row("isnan", "x", Unary(|x| truth(x.is_nan())), "1 if x is NaN, else 0"),
    row("lgamma", "x", Unary(libm::lgamma), "log(abs(gamma(x)))"),
    row("log1p", "x", Unary(f64::ln_1p), "log(1 + x), accurate for small x"),
    row("log2", "x", Unary(f64::log2), "logarithm to base 2"),
    row("max", "x, ...", Fold(math::max), "largest argument; NaN if any is NaN").native(Native::Max),
    row("min", "x, ...", Fold(math::min), "smallest argument; NaN if any is NaN").native(Native::Min),
    row("round", "x", Unary(f64::round), "nearest whole number; halves go away from zero"),
    row("rand", "", Rand, "random number, at least 0 and below 1"),
    row("len", "a[]", Len, "length of the array a"),
    row("assert", "e", Assert, "procedure: an error if e is 0"),
    row("exit", "status", Exit, "procedure: ends hoc; the status, 0 to 255, is optional"),
    row("printf", "\"format\", ...", Printf, "procedure: formatted output, as in C"),
    row("srand", "seed", Srand, "procedure: makes rand() repeatable"),
];

/// Variables with a start value: name, value, help.
pub static CONSTANTS: &[(&str, f64, &str)] = &[
    ("DEG", 180.0 / consts::PI, "degrees in a radian"),
    ("E", consts::E, "base of natural logarithms"),
    ("GAMMA", consts::EULER_GAMMA, "Euler's constant"),
    ("INF", f64::INFINITY, "infinity"),
    ("NAN", f64::NAN, "not a number"),
    ("PHI", consts::GOLDEN_RATIO, "the golden ratio"),
    ("PI", consts::PI, "circumference of a circle over its diameter"),
];

pub struct Builtin {
    pub name: &'static str,
    pub params: &'static str,
    pub help: &'static str,
    /// A reserved name cannot be given to a variable or routine; the others give way.
    pub reserved: bool,
    pub native: Native,
    body: Body,
    body_in_degrees: Body,
}

/// How native code computes a built-in. Most of these ways are a few machine instructions.
#[derive(Clone, Copy, PartialEq)]
pub enum Native {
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
pub enum Body {
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
    /// Combines one or more arguments from the left.
    Fold(fn(f64, f64) -> f64),
    Rand,
    Assert,
    Exit,
    Srand,
    Len,
    /// It has an instruction of its own, so a call without a format is a mistake.
    Printf,
}

impl Body {
    pub fn arity(self) -> RangeInclusive<u32> {
        match self {
            Unary(_) | Assert | Srand | Len => 1..=1,
            Binary(_) => 2..=2,
            Fold(_) => 1..=u32::MAX,
            Rand => 0..=0,
            Exit => 0..=1,
            Printf => 0..=u32::MAX,
        }
    }

    /// The types of the first parameters. Any others are numbers.
    pub fn types(self) -> &'static [Type] {
        if let Len = self { &[Type::Array] } else { &[] }
    }

    pub fn is_procedure(self) -> bool {
        matches!(self, Assert | Exit | Srand | Printf)
    }
}

const fn row(name: &'static str, params: &'static str, body: Body, help: &'static str) -> Builtin {
    Builtin {
        name,
        params,
        help,
        reserved: false,
        native: Native::Call,
        body,
        body_in_degrees: body,
    }
}

impl Builtin {
    pub fn named(name: &str) -> Option<&'static Builtin> {
        BUILTINS.iter().find(|builtin| builtin.name == name)
    }

    pub fn body(&self, degrees: bool) -> Body {
        if degrees { self.body_in_degrees } else { self.body }
    }

    pub fn chosen(&self, body: Body, _count: u32, _on_array: bool) -> Body {
        body
    }

    /// How a call is written, such as `atan2(y, x)`.
    pub fn usage(&self) -> String {
        format!("{}({})", self.name, self.params)
    }

    const fn reserved(self) -> Self {
        Self { reserved: true, ..self }
    }

    const fn native(self, native: Native) -> Self {
        Self { native, ..self }
    }

    const fn in_degrees(self, body_in_degrees: Body) -> Self {
        Self { body_in_degrees, ..self }
    }
}
