//! Text to `Inst` code: the lexer, the generated parser, and the emitter that its actions call.

pub mod assembler;
mod buffer;
pub mod contextual;
mod emitter;
mod format;
pub mod lexer;
mod library;
mod syntax_error;
pub mod token;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused, missing_docs)]
    #[rustfmt::skip]
    grammar,
    "/hoc.rs"
);

pub use buffer::StatementBuffer;
pub use emitter::Compiled;

use super::code::{Code, Symbols};
use super::slot::Slot;
use crate::analysis::recovery::Recovery;
use crate::analysis::views::tree::Tree;
use crate::diagnostic::Error;
use emitter::Emitter;
use std::ops::Range;

/// With more tokens than this, a statement needs care over memory.
const HUGE: usize = 1 << 22;

/// What a caller may want besides the usual code.
#[derive(Default)]
pub struct CompileOptions<'a> {
    /// Records the rules as the parser reduces them.
    pub tree: Option<&'a mut Tree>,
    /// Takes the value of a top-level expression, which then does not print.
    pub result: Option<Slot>,
    /// The code is a built-in's: see `library.rs`.
    pub is_library: bool,
}

/// Compiles the statement made of those of the chunk's tokens, into `code` unless it is a
/// definition.
pub fn compile(
    buffer: &StatementBuffer,
    statement: Range<usize>,
    symbols: &mut Symbols,
    code: &mut Code,
    recovery: &mut Recovery,
    options: CompileOptions,
) -> Result<Compiled, Vec<Error>> {
    code.clear();
    let is_huge = statement.len() > HUGE;
    if is_huge {
        // At the size limit, there is no room for vectors that have doubled past their need.
        code.insts.reserve_exact(statement.len() + 2);
        code.spans.reserve_exact(statement.len() + 2);
    }
    let shifted = options.tree.as_ref().map(|tree| tree.shifted.clone());
    let mut emitter = Emitter::new(buffer, symbols, code, options);
    let unclosed = buffer.unclosed.filter(|_| statement.end == buffer.tokens.len());
    if is_huge && unclosed.is_some() {
        return emitter.finish(unclosed, recovery);
    }
    let tokens = statement.map(|index| {
        if let Some(shifted) = &shifted {
            shifted.set(buffer.tokens[index.saturating_sub(1)].span.start);
        }
        Ok(((), buffer.tokens[index], ()))
    });
    if let Err(error) = grammar::ListParser::new().parse(&mut emitter, tokens) {
        emitter.parse_error(error);
    }
    emitter.finish(unclosed, recovery)
}
