//! Compiles a built-in that is written in hoc, when a program first names it.
//!
//! Its names are its own, so nothing that a program defines can change it. It alone may call
//! `fail`, which is like `printf` but raises an error: a message, a label and help, a line each. And
//! it alone may declare `local catch[]`: see [`Routine::catch`](crate::lang::code::Routine::catch).

use super::{CompileOptions, Compiled, StatementBuffer, compile};
use crate::analysis::recovery::Recovery;
use crate::lang::code::{Code, Symbols};

pub fn load(name: &str, text: &str, symbols: &mut Symbols) {
    let (mut buffer, mut code, name) =
        (StatementBuffer::default(), Code::default(), format!("<{name}>").into());
    buffer.begin(&name);
    for (line, number) in text.lines().zip(1..) {
        if buffer.push_line(line, number, line.as_ptr().addr() - text.as_ptr().addr()) {
            buffer.close(symbols);
            let options = CompileOptions { is_library: true, ..CompileOptions::default() };
            match compile(
                &buffer,
                0..buffer.tokens.len(),
                symbols,
                &mut code,
                &mut Recovery::default(),
                options,
            ) {
                Ok(Compiled::Routine(routine)) => symbols.define(*routine),
                Ok(_) => {}
                Err(errors) => unreachable!("{name} does not compile: {errors:?}"),
            }
            buffer.begin(&name);
        }
    }
}
