//! Compiles a built-in that is written in hoc, such as `root`, when a program first names it.
//!
//! All the names in its source are private variants, so nothing that a program defines can change
//! it. It has three things that programs lack:
//!
//! - `fail`, which is like `printf` but raises an error: a message, a label and help, a line each.
//! - Functions that [catch errors](crate::lang::code::Routine::catch).
//! - `warn`, which is like `fail` but gives a warning. A function that catches errors must have called it.

use super::{CompileOptions, Compiled, Statement, StatementBuffer, parse};
use crate::diagnostic::Error;
use crate::lang::builtin::HocSource;
use crate::lang::code::{Code, Symbols};

/// This fails only under a grammar that lacks something which the source uses.
pub fn load(name: &str, source: &HocSource, symbols: &mut Symbols) -> Result<(), Vec<Error>> {
    let mut buffer = StatementBuffer::of(&format!("<{name}>"), source.text, symbols);
    while buffer.has_statement() {
        let statement = Statement { tokens: buffer.take_statement(), buffer: &buffer };
        let options = CompileOptions { builtin: Some(source), ..CompileOptions::default() };
        if let Compiled::Routine(routine) =
            parse(&statement, symbols, &mut Code::default(), options)?
        {
            symbols.define(*routine);
        }
    }
    Ok(())
}
