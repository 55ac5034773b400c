//! The compiler, from text to `Inst` code: the lexer, the generated parser, and the emitter that
//! the parser's actions call.

pub mod assembler;
mod buffer;
mod builtin_source;
mod disambiguate;
#[allow(dead_code, unused_imports, reason = "a small grammar uses only some of the actions")]
mod emitter;
mod format;
pub mod lexer;
pub mod parser;
pub mod productions;
pub mod recogniser;
pub mod splitter;
mod syntax_error;
pub mod tables;
#[cfg(test)]
mod tests;
pub mod token;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused, missing_docs)]
    #[rustfmt::skip]
    grammar,
    "/parser.rs"
);

pub use buffer::{Statement, StatementBuffer};
pub use emitter::Compiled;

use super::builtin::HocSource;
use super::code::{Code, Symbols};
use super::slot::Slot;
use crate::diagnostic::Error;
use emitter::Emitter;
use parser::Observer;
use std::cell::RefCell;

/// For a statement with more tokens than this, the space for the code is reserved at once. Vectors
/// that grow by doubling could use up the memory.
const HUGE_STATEMENT: usize = 1 << 22;

/// What a caller may want besides the usual code.
#[derive(Default)]
pub struct CompileOptions<'a> {
    /// Records the parser's moves, for the warnings or a view.
    pub observer: Option<&'a RefCell<dyn Observer>>,
    /// A variable to store the value of a top-level expression in, which then does not print.
    pub result: Option<Slot>,
    /// The built-in whose source this is: see `builtin_source.rs`.
    pub builtin: Option<&'a HocSource>,
}

/// Parses one top-level statement. Unless it is a definition, its instructions are left in `code`.
pub fn compile(
    statement: &Statement,
    symbols: &mut Symbols,
    code: &mut Code,
    options: CompileOptions,
) -> Result<Compiled, Vec<Error>> {
    let names_before = symbols.in_use();
    symbols.begin_statement();
    let mut result = parse(statement, symbols, code, options);
    if result.is_ok()
        && symbols.in_use() > names_before
        && let Err(error) = symbols.check_name_budget(symbols.in_use())
    {
        let start = statement.tokens()[0].span;
        result = Err(vec![error.label(statement.source(), start, "in this statement")]);
    }
    if result.is_err() {
        symbols.undo_statement();
    }
    result
}

fn parse(
    statement: &Statement,
    symbols: &mut Symbols,
    code: &mut Code,
    options: CompileOptions,
) -> Result<Compiled, Vec<Error>> {
    code.clear();
    if statement.tokens().len() > HUGE_STATEMENT {
        // A token seldom gives more than one instruction.
        code.insts.reserve_exact(statement.tokens().len() + 2);
        code.spans.reserve_exact(statement.tokens().len() + 2);
    }
    let mut emitter = Emitter::new(statement.buffer, symbols, code, options);
    parser::parse(statement, &mut emitter);
    emitter.finish(statement.faults())
}
