//! Compiles a built-in that is written in hoc, such as `root`, when a program first names it.
//!
//! All the names in its source are private variants, so nothing that a program defines can change
//! it. It has two things that programs lack:
//!
//! - `fail`, which is like `printf` but raises an error: a message, a label and help, a line each.
//! - `local catch[]`, with which a function [survives errors](crate::lang::code::Routine::catch).
//!
//! A call of `f` with an argument too many goes to `f_with_errors`, if the source has that.

use super::{StatementBuffer, compile_definitions};
use crate::lang::code::Symbols;

pub fn load(name: &str, text: &str, symbols: &mut Symbols) {
    let (mut buffer, mut offset) = (StatementBuffer::default(), 0);
    buffer.begin(&format!("<{name}>").into());
    for (line, number) in text.lines().zip(1..) {
        buffer.push_line(line, number, offset);
        offset += line.len() + 1;
    }
    buffer.close(symbols);
    compile_definitions(&mut buffer, symbols, true).expect("a built-in's source has no errors");
}
