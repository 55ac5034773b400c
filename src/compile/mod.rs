//! Text to `Inst` code: the lexer, the generated parser, and the emitter that its actions call.

mod aftermath;
pub mod context;
mod emitter;
mod entry;
mod format;
mod hints;
pub mod lexer;
mod syntax_error;
pub mod token;
pub mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused, missing_docs)]
    #[rustfmt::skip]
    grammar,
    "/hoc.rs"
);

pub use aftermath::Aftermath;
pub use emitter::Compiled;
pub use entry::Entry;

use crate::code::{Code, Slot, Symbols};
use crate::diagnostic::Error;
use emitter::Emitter;
use std::cell::Cell;
use std::ops::Range;
use tree::Tree;

/// With more tokens than this, a statement needs care over memory.
const HUGE: usize = 1 << 22;

/// What a caller may want besides the usual code.
#[derive(Default)]
pub struct Extras<'a> {
    /// Records the rules as the parser reduces them.
    pub tree: Option<&'a mut Tree>,
    /// Takes the value of a top-level expression, which then does not print.
    pub result: Option<Slot>,
}

/// Compiles the statement made of those of the entry's tokens, into `code` unless it is a
/// definition.
pub fn compile(
    entry: &Entry,
    statement: Range<usize>,
    symbols: &mut Symbols,
    code: &mut Code,
    aftermath: &mut Aftermath,
    extras: Extras,
) -> Result<Compiled, Vec<Error>> {
    code.clear();
    let is_huge = statement.len() > HUGE;
    if is_huge {
        // At the size limit, there is no room for vectors that have doubled past their need.
        code.insts.reserve_exact(statement.len() + 2);
        code.spans.reserve_exact(statement.len() + 2);
    }
    let lookahead = Cell::new(statement.start);
    let mut emitter = Emitter::new(entry, &lookahead, symbols, code, extras.tree, extras.result);
    let unclosed = entry.unclosed.filter(|_| statement.end == entry.tokens.len());
    if is_huge && unclosed.is_some() {
        return emitter.finish(unclosed, aftermath);
    }
    let tokens = statement.map(|index| {
        lookahead.set(index);
        Ok(((), entry.tokens[index], ()))
    });
    if let Err(error) = grammar::ListParser::new().parse(&mut emitter, tokens) {
        emitter.parse_error(error);
    }
    emitter.finish(unclosed, aftermath)
}
