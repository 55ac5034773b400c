//! The tables of the parser that LALRPOP generates, under plain names.
//!
//! They are private to the generated code, so `build.rs` makes them public. LALRPOP does not promise
//! to keep their form, which is why Cargo.toml pins its version.

use super::grammar::__parse__List as generated;
pub use super::productions::Reduction;
use super::productions::{REDUCTIONS, TERMINALS};
use super::token::{Token, TokenKind};
use crate::util::source::Span;
use std::marker::PhantomData;

/// A state's number. A small grammar gets a narrower type than a large one.
pub type State = super::productions::TableEntry;

pub const START: State = 0;

/// A token as the grammar knows it: a column of the table of actions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Terminal(pub usize);

impl Terminal {
    /// yacc's `error`, which LALRPOP writes `!`.
    pub const ERROR: Terminal = Terminal(TERMINALS.len());
    /// The end of a top-level statement's tokens.
    pub const END: Terminal = Terminal(TERMINALS.len() + 1);

    /// None for a token that the grammar does not have.
    #[inline]
    pub fn of(kind: TokenKind) -> Option<Self> {
        generated::__token_to_integer(&Token { kind, span: Span::default() }, PhantomData).map(Self)
    }

    /// Those that a program can write.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..TERMINALS.len()).map(Self)
    }

    /// Its name in the grammar file, such as `NAME` or `"+"`.
    pub fn name(self) -> &'static str {
        TERMINALS[self.0]
    }

    /// How a program writes it. None for one such as `NAME`, which has many spellings.
    pub fn spelling(self) -> Option<&'static str> {
        super::productions::spelling(self.name())
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    Shift(State),
    /// Reduce by the production with this position in [`PRODUCTIONS`](super::productions::PRODUCTIONS).
    Reduce(usize),
    Error,
}

#[inline(always)]
pub fn action(state: State, next: Terminal) -> Action {
    let entry = match next {
        Terminal::END => generated::__EOF_ACTION[state as usize],
        Terminal(column) => generated::__action(state, column),
    };
    match entry {
        1.. => Action::Shift(entry - 1),
        0 => Action::Error,
        _ => Action::Reduce(-(entry + 1) as usize),
    }
}

/// The production that a state reduces by whatever comes next, if it can do nothing else.
pub fn only_reduction(state: State) -> Option<usize> {
    let all = Terminal::all().chain([Terminal::ERROR]).map(|next| action(state, next));
    let mut possible = all.filter(|&action| action != Action::Error);
    match possible.next()? {
        first @ Action::Reduce(production) if possible.all(|other| other == first) => {
            Some(production)
        }
        _ => None,
    }
}

impl Reduction {
    /// None for the production that ends the parse.
    #[inline(always)]
    pub fn by(production: usize) -> Option<Self> {
        REDUCTIONS[production]
    }

    /// The state to push, given the one that the pops have uncovered.
    #[inline(always)]
    pub fn goto(&self, uncovered: State) -> State {
        generated::__goto(uncovered, self.rule.into())
    }
}
