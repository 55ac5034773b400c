//! The table of built-in functions and constants, the book's `init.c`. A new one needs a row here,
//! and an example for `:help` in `src/bin/hoc/manual/examples.rs`.

use super::{
    bessel, calendar, decimal, degrees, distributions, elementary, integers, statistics as stat,
};
use crate::lang::builtin::Implementation::*;
use crate::lang::builtin::{Builtin, HocSource, Implementation, Statistic};
use crate::lang::math;
use crate::lang::value::truth;
use std::f64::consts;

const FIT: &HocSource = &HocSource {
    text: concat!(include_str!("columns.hoc"), include_str!("far.hoc"), include_str!("fit.hoc")),
    catching: &["check_cancellation", "check_against_flat", "try_at", "try_to_settle"],
    longer_form: Some("fit_with_errors"),
};
const POLYFIT: &HocSource = &HocSource {
    text: concat!(
        include_str!("columns.hoc"),
        include_str!("far.hoc"),
        include_str!("polyfit.hoc")
    ),
    catching: &["check_cancellation"],
    longer_form: Some("polyfit_with_errors"),
};
const SOLVE: &HocSource = &HocSource {
    text: concat!(include_str!("columns.hoc"), include_str!("solve.hoc")),
    catching: &[],
    longer_form: None,
};
const INTEGRATE: &HocSource = &HocSource {
    text: concat!(include_str!("attempt.hoc"), include_str!("integrate.hoc")),
    catching: &["attempt"],
    longer_form: None,
};
const ROOT: &HocSource = &HocSource {
    text: concat!(include_str!("attempt.hoc"), include_str!("root.hoc")),
    catching: &["attempt"],
    longer_form: None,
};

/// The built-ins, in groups under the headings that the help shows.
#[rustfmt::skip]
pub static BUILTINS: &[(&str, &[Builtin])] = &[
    ("Arrays and statistics", &[
        row("corr", "x[], y[]", OfTwoArrays(stat::corr), "Pearson's correlation, over the pairs with no NaN"),
        row("count", "a[]", OfArray(stat::count), "how many elements are not NaN"),
        row("len", "a[]", Len, "how many elements there are"),
        row("max", "x, ...", Fold(elementary::max), "largest of the numbers, or of one array").or_of_array(stat::max),
        row("mean", "x, ...", Variadic(|numbers| stat::of_numbers(stat::mean, numbers)), "average of the numbers, or of one array").or_of_array(stat::mean),
        row("median", "x, ...", Variadic(|numbers| stat::of_numbers(stat::median, numbers)), "middle value of the numbers, or of one array").or_of_array(stat::median),
        row("min", "x, ...", Fold(elementary::min), "smallest of the numbers, or of one array").or_of_array(stat::min),
        row("quantile", "a[], p", OfArrayAndNumber(stat::quantile), "value with a share p of the elements below it, interpolated"),
        row("sd", "x, ...", Variadic(|numbers| stat::of_numbers(stat::sd, numbers)), "sample standard deviation of the numbers, or of one array").or_of_array(stat::sd),
        row("sort", "a[], ...", InPlace(stat::sort), "procedure: puts a[] in ascending order, NaN last, and reorders other arrays with it"),
        row("sum", "x, ...", Variadic(|numbers| stat::of_numbers(stat::sum, numbers)), "exact sum of the numbers, or of one array").or_of_array(stat::sum),
        row("var", "x, ...", Variadic(|numbers| stat::of_numbers(stat::var, numbers)), "sample variance of the numbers, or of one array").or_of_array(stat::var),
    ]),
    ("Chance and distributions", &[
        row("normcdf", "x", Unary(distributions::normcdf), "chance that a standard normal variable is below x"),
        row("norminv", "p", Unary(distributions::norminv), "the x for which normcdf(x) is p"),
        row("rand", "", Rand, "random number, at least 0 and below 1"),
        row("srand", "seed", Srand, "procedure: makes rand() repeatable"),
        row("tcdf", "t, df", Binary(distributions::tcdf), "chance that Student's t with df degrees of freedom is below t"),
        row("tinv", "p, df", Binary(distributions::tinv), "the t for which tcdf(t, df) is p"),
    ]),
    ("Dates and text", &[
        row("contains", "cell, \"text\"", Contains, "1 if a table's cell has the text in it, in any letter case; else 0"),
        row("date", "y, m, d, ...", ThreeToSix(calendar::date), "seconds from 1970 to a date in UTC; hours, minutes and seconds may follow"),
        row("day", "t", Unary(|t| calendar::part(t, |t| t.day().into())), "a date's day of the month"),
        row("hour", "t", Unary(|t| calendar::part(t, |t| t.hour().into())), "a date's hour, from 0 to 23"),
        row("month", "t", Unary(|t| calendar::part(t, |t| t.month().into())), "a date's month, from 1 to 12"),
        row("weekday", "t", Unary(|t| calendar::part(t, |t| t.weekday().to_monday_one_offset().into())), "a date's day of the week: Monday is 1, and Sunday 7"),
        row("year", "t", Unary(|t| calendar::part(t, |t| t.year())), "a date's year"),
    ]),
    ("Fits and equations", &[
        row("fit", "@model, x[], y[], p[]", InHoc(FIT), "least squares for model(x, p[]), from the guesses in p[]; gives the residual sd"),
        row("polyfit", "x[], y[], degree, c[]", InHoc(POLYFIT), "least squares: c[k] becomes the coefficient of x^k; gives the residual sd"),
        row("solve", "a[], b[]", InHoc(SOLVE), "procedure: a[] is a square matrix, row by row; b[] becomes the solution"),
    ]),
    ("Output and control", &[
        row("assert", "e, \"text\"", Assert, "procedure: an error if e is 0; the text, its message, is optional"),
        row("exit", "status", Exit, "procedure: ends hoc; the status, 0 to 255, is optional"),
        row("printf", "\"format\", ...", Printf, "procedure: formatted output, as in C; %x is hexadecimal, %o octal and %b binary"),
    ]),
    ("Powers and logarithms", &[
        row("cbrt", "x", Unary(libm::cbrt), "cube root"),
        row("exp", "x", Unary(f64::exp), "e to the power x").reserved(),
        row("exp10", "x", Unary(math::exp10), "10 to the power x"),
        row("expm1", "x", Unary(f64::exp_m1), "exp(x) - 1, accurate for small x"),
        row("hypot", "x, y", Binary(f64::hypot), "sqrt(x^2 + y^2) without overflow"),
        row("log", "x, base", UnaryOrBinary(f64::ln, decimal::log), "logarithm; without a base, the natural one").reserved(),
        row("log10", "x", Unary(f64::log10), "logarithm to base 10").reserved(),
        row("log1p", "x", Unary(f64::ln_1p), "log(1 + x), accurate for small x"),
        row("log2", "x", Unary(f64::log2), "logarithm to base 2"),
        row("sqrt", "x", Unary(f64::sqrt), "square root").reserved(),
    ]),
    ("Roots and integrals", &[
        row("integrate", "@f, a, b", InHoc(INTEGRATE), "integral of f from a to b, which may be infinite"),
        row("root", "@f, a, b", InHoc(ROOT), "a zero of f, which must differ in sign at a and b"),
    ]),
    ("Rounding and tests", &[
        row("abs", "x", Unary(f64::abs), "absolute value").reserved(),
        row("ceil", "x", Unary(f64::ceil), "nearest whole number at or above x"),
        row("floor", "x", Unary(f64::floor), "nearest whole number at or below x"),
        row("int", "x", Unary(elementary::int), "x without its fraction").reserved(),
        row("isinf", "x", Unary(|x| truth(x.is_infinite())), "1 if x is infinite, else 0"),
        row("isnan", "x", Unary(|x| truth(x.is_nan())), "1 if x is NaN, else 0"),
        row("round", "x, digits", UnaryOrBinary(elementary::ROUND, decimal::round), "x to so many decimals, or to none; halves go away from zero"),
    ]),
    ("Special functions", &[
        row("besselj", "n, x", Binary(bessel::j), "Bessel function of the first kind, of whole order n"),
        row("bessely", "n, x", Binary(bessel::y), "Bessel function of the second kind, of whole order n"),
        row("erf", "x", Unary(libm::erf), "error function"),
        row("erfc", "x", Unary(libm::erfc), "1 - erf(x), accurate for large x"),
        row("gamma", "x", Unary(integers::gamma), "gamma function; gamma(n+1) is fact(n)"),
        row("lgamma", "x", Unary(libm::lgamma), "log(abs(gamma(x)))"),
    ]),
    ("Trigonometric and hyperbolic", &[
        row("acos", "x", Unary(f64::acos), "arc cosine").in_degrees(Unary(degrees::acos)),
        row("acosh", "x", Unary(|x| if x < 1.0 { f64::NAN } else { libm::acosh(x) }), "inverse hyperbolic cosine"),
        row("asin", "x", Unary(f64::asin), "arc sine").in_degrees(Unary(degrees::asin)),
        row("asinh", "x", Unary(libm::asinh), "inverse hyperbolic sine"),
        row("atan", "x", Unary(f64::atan), "arc tangent").reserved().in_degrees(Unary(degrees::atan)),
        row("atan2", "y, x", Binary(f64::atan2), "angle of the point (x, y)").in_degrees(Binary(degrees::atan2)),
        row("atanh", "x", Unary(libm::atanh), "inverse hyperbolic tangent"),
        row("cos", "x", Unary(elementary::COS), "cosine").reserved().in_degrees(Unary(degrees::cos)),
        row("cosh", "x", Unary(f64::cosh), "hyperbolic cosine"),
        row("sin", "x", Unary(elementary::SIN), "sine").reserved().in_degrees(Unary(degrees::sin)),
        row("sinh", "x", Unary(f64::sinh), "hyperbolic sine"),
        row("tan", "x", Unary(elementary::TAN), "tangent").in_degrees(Unary(degrees::tan)),
        row("tanh", "x", Unary(f64::tanh), "hyperbolic tangent"),
    ]),
    ("Whole numbers", &[
        row("binom", "n, k", Binary(integers::binom), "ways to choose k of n things"),
        row("bitand", "a, b", Binary(|a, b| integers::bitwise(a, b, |a, b| a & b)), "the bits that are in both"),
        row("bitor", "a, b", Binary(|a, b| integers::bitwise(a, b, |a, b| a | b)), "the bits that are in either"),
        row("bitxor", "a, b", Binary(|a, b| integers::bitwise(a, b, |a, b| a ^ b)), "the bits that are in just one"),
        row("fact", "n", Unary(integers::fact), "n factorial"),
        row("gcd", "a, b", Binary(integers::gcd), "greatest common divisor"),
        row("lcm", "a, b", Binary(integers::lcm), "least common multiple"),
        row("powmod", "b, e, m", Ternary(integers::powmod), "b^e % m, exactly"),
    ]),
];

/// The constants, which are variables with a start value: each one's name, value and help.
pub static CONSTANTS: &[(&str, f64, &str)] = &[
    ("DEG", 180.0 / consts::PI, "degrees in a radian"),
    ("E", consts::E, "base of natural logarithms"),
    ("GAMMA", consts::EULER_GAMMA, "Euler's constant"),
    ("INF", f64::INFINITY, "infinity"),
    ("NAN", f64::NAN, "not a number"),
    ("PHI", consts::GOLDEN_RATIO, "the golden ratio"),
    ("PI", consts::PI, "circumference of a circle over its diameter"),
];

const fn row(
    name: &'static str,
    params: &'static str,
    body: Implementation,
    help: &'static str,
) -> Builtin {
    Builtin { name, params, help, reserved: false, body, body_in_degrees: body, of_array: None }
}

impl Builtin {
    const fn reserved(self) -> Self {
        Self { reserved: true, ..self }
    }

    const fn or_of_array(self, statistic: Statistic) -> Self {
        Self { of_array: Some(statistic), ..self }
    }

    const fn in_degrees(self, body_in_degrees: Implementation) -> Self {
        Self { body_in_degrees, ..self }
    }
}
