//! Compiles a built-in that is written in hoc, when a program first names it.
//!
//! Its names are its own, so nothing that a program defines can change it. It alone may call
//! `fail`, which is like `printf` but raises an error: a message, a label and help, a line each. And
//! it alone may declare `local catch[]`: see [`Routine::catch`](crate::lang::code::Routine::catch).

use super::{Chunk, Compiled, Extras, compile};
use crate::analysis::recovery::Recovery;
use crate::lang::code::{Code, Symbols};

pub fn load(name: &str, text: &str, symbols: &mut Symbols) {
    let (mut chunk, mut code, name) =
        (Chunk::default(), Code::default(), format!("<{name}>").into());
    chunk.begin(&name);
    for (line, number) in text.lines().zip(1..) {
        if chunk.push_line(line, number, line.as_ptr().addr() - text.as_ptr().addr()) {
            chunk.close(symbols);
            let extras = Extras { is_library: true, ..Extras::default() };
            match compile(
                &chunk,
                0..chunk.tokens.len(),
                symbols,
                &mut code,
                &mut Recovery::default(),
                extras,
            ) {
                Ok(Compiled::Routine(routine)) => symbols.define(*routine),
                Ok(_) => {}
                Err(errors) => unreachable!("{name} does not compile: {errors:?}"),
            }
            chunk.begin(&name);
        }
    }
}
