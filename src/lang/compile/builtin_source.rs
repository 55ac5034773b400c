//! Compiles a built-in that is written in hoc, such as `root`, when a program first names it.
//!
//! All the names in its source are private variants, so nothing that a program defines can change
//! it. It has three things that programs lack:
//!
//! - `fail`, which is like `printf` but raises an error: a message, a label and help, a line each.
//! - `local catch[]`, with which a function [survives errors](crate::lang::code::Routine::catch).
//! - `warn`, which is like `fail` but gives a warning. It needs a `local catch[]` to return to.
//!
//! A routine cannot have an optional parameter. So a call of `fit` or `polyfit` with one more array,
//! for the standard errors, goes to a second routine: `fit_with_errors` or `polyfit_with_errors`.

use super::{StatementBuffer, compile_definitions};
use crate::diagnostic::Error;
use crate::lang::code::Symbols;

/// This fails only under a grammar that lacks something which the source uses.
pub fn load(name: &str, text: &str, symbols: &mut Symbols) -> Result<(), Vec<Error>> {
    let mut buffer = StatementBuffer::of(&format!("<{name}>"), text, symbols);
    let is_stdlib = true;
    compile_definitions(&mut buffer, symbols, is_stdlib)
}
