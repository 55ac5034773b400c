//! The built-in functions and constants. `table.rs` lists them, and the other files hold their
//! mathematics, by subject.

mod bessel;
pub mod calendar;
pub mod decimal;
mod degrees;
mod distributions;
pub mod domain;
mod elementary;
mod exact_sum;
mod integers;
pub mod statistics;
mod table;

pub use integers::EXACT_LIMIT;
pub use table::{BUILTINS, CONSTANTS};

use crate::lang::builtin::Builtin;

pub fn builtins() -> impl Iterator<Item = &'static Builtin> {
    BUILTINS.iter().flat_map(|&(_, rows)| rows)
}

pub fn builtin_named(name: &str) -> Option<&'static Builtin> {
    builtins().find(|builtin| builtin.name == name)
}

/// The help for a variable, if it is a constant that still has its start value.
pub fn about_constant(name: &str, value: f64) -> Option<&'static str> {
    let &(_, start_value, help) = CONSTANTS.iter().find(|&&(constant, ..)| constant == name)?;
    (start_value.to_bits() == value.to_bits()).then_some(help)
}
