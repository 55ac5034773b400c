//! Runs the generated parser. Nothing here is needed to follow how a program is compiled.
//!
//! LALRPOP's loop asks a `ParserDefinition` for the parser's tables, and has it run the actions.
//! [`Wrapper`] passes those calls on to the generated definition, and adds three things:
//!
//! - It tells an [`Observer`] of each move, for the warnings and for views such as the parse tree.
//!   The code that is emitted is the same with or without an observer.
//! - It lets the grammar's error rule skip the rest of a bad line.
//! - It takes a short cut through the levels of precedence.

use super::assembler::{Assembler, Fragment};
use super::emitter::Emitter;
use super::productions::{PRODUCTIONS, Production, TERMINALS};
use super::token::{LexError, Token, TokenKind};
use crate::lang::code::{Code, Symbols};
use crate::util::source::Span;
use lalrpop_util::state_machine::{
    ErrorRecovery, ParseError, ParseResult, Parser, ParserAction, ParserDefinition,
    SimulatedReduce, SymbolTriple, TokenTriple,
};
use std::cell::RefCell;

/// Is told of each move of the parser, and of what its actions do.
pub trait Observer {
    /// The parser has fetched a token, which the grammar calls `name`.
    fn read(&mut self, token: Token, name: &'static str);
    /// The parser has pushed that token on its stack.
    fn shifted(&mut self);
    /// A production's action has run, and the parser's stack now has `depth` symbols.
    fn reduced(
        &mut self,
        production: &'static Production,
        depth: usize,
        assembler: &Assembler,
        symbols: &Symbols,
    );
    /// The last token is a syntax error. One of the `expected` tokens would have fitted.
    fn failed(&mut self, expected: &[String]);
    /// After a syntax error, the parser has popped some symbols and pushed `!`, which is yacc's `error`.
    fn recovered(&mut self);
    /// An action is about to append an instruction or a label to the code.
    fn emitted(&mut self, fragment: Fragment, code: &Code, symbols: &Symbols);
    /// An action has done something other than append, such as rewind. `entry` describes it.
    fn logged(&mut self, entry: std::fmt::Arguments);
}

/// The generated parser. `build.rs` implements this trait for it.
pub trait Generated<'c>:
    ParserDefinition<
        Token = Token,
        TokenIndex = usize,
        ReduceIndex = i16,
        StateIndex = i16,
        Action = i16,
    >
{
    fn emitter(&mut self) -> &mut Emitter<'c>;
}

/// `build.rs` makes the generated parser call this, in place of LALRPOP's `Parser::drive`.
pub fn drive<'c, D: Generated<'c>>(
    mut parser: D,
    tokens: impl Iterator<Item = Result<TokenTriple<D>, ParseError<D>>>,
) -> ParseResult<D> {
    let observer = parser.emitter().observer();
    Parser::drive(Wrapper { parser, observer }, tokens)
}

struct Wrapper<'c, D> {
    parser: D,
    observer: Option<&'c RefCell<dyn Observer>>,
}

impl<'c, D: Generated<'c>> Wrapper<'c, D> {
    #[inline(always)]
    fn tell(&self, event: impl FnOnce(&mut dyn Observer)) {
        if let Some(observer) = self.observer {
            event(&mut *observer.borrow_mut());
        }
    }

    /// The action for a token that does not fit, if it is read as `INVALID`. Only the rule `BadLine`
    /// takes that, to skip what follows a syntax error. Newlines and braces are never skipped, since
    /// a newline ends the bad line, and the blocks in it are still checked.
    #[cold]
    fn action_as_invalid(&self, state: i16, token: usize) -> Option<D::Action> {
        if matches!(TERMINALS[token], r#""\n""# | r#""{""# | r#""}""#) {
            return None;
        }
        let invalid =
            Token { kind: TokenKind::Invalid(LexError::Character), span: Span::default() };
        Some(self.parser.action(state, self.parser.token_to_index(&invalid)?))
    }
}

impl<'c, D: Generated<'c>> ParserDefinition for Wrapper<'c, D> {
    type Location = D::Location;
    type Error = D::Error;
    type Token = Token;
    type TokenIndex = usize;
    type Symbol = D::Symbol;
    type Success = D::Success;
    type StateIndex = i16;
    type Action = i16;
    type ReduceIndex = i16;
    type NonterminalIndex = D::NonterminalIndex;

    #[inline]
    fn token_to_index(&self, token: &Token) -> Option<usize> {
        let index = self.parser.token_to_index(token)?;
        self.tell(|observer| observer.read(*token, TERMINALS[index]));
        Some(index)
    }

    #[inline(always)]
    fn action(&self, state: i16, token: usize) -> i16 {
        let action = self.parser.action(state, token);
        if ParserAction::<D>::is_error(action) {
            self.action_as_invalid(state, token).unwrap_or(action)
        } else {
            action
        }
    }

    #[inline]
    fn token_to_symbol(&self, index: usize, token: Token) -> D::Symbol {
        self.tell(|observer| observer.shifted());
        self.parser.token_to_symbol(index, token)
    }

    #[inline]
    fn reduce(
        &mut self,
        index: i16,
        start: Option<&D::Location>,
        states: &mut Vec<i16>,
        symbols: &mut Vec<SymbolTriple<Self>>,
    ) -> Option<ParseResult<Self>> {
        // Most reductions only pass an expression to the next level, and can leave its value where it is.
        if PRODUCTIONS[index as usize].only_changes_level
            && let SimulatedReduce::Reduce { nonterminal_produced, .. } =
                self.parser.simulate_reduce(index)
            && let [.., below, top] = &mut states[..]
        {
            *top = self.parser.goto(*below, nonterminal_produced);
            return None;
        }
        let outcome = self.parser.reduce(index, start, states, symbols);
        if self.observer.is_some() {
            self.parser.emitter().tell_of_reduction(&PRODUCTIONS[index as usize], symbols.len());
        }
        outcome
    }

    fn expected_tokens_from_states(&self, states: &[i16]) -> Vec<String> {
        // To list the expected tokens exactly, LALRPOP copies the stack once for each token. So for a
        // deep stack, ask only the top state, whose list may have a few tokens too many.
        const DEEPEST_COPIED: usize = 1000;
        let expected = match states {
            [.., top] if states.len() > DEEPEST_COPIED => self.parser.expected_tokens(*top),
            _ => self.parser.expected_tokens_from_states(states),
        };
        self.tell(|observer| observer.failed(&expected));
        expected
    }

    fn error_recovery_symbol(&self, recovery: ErrorRecovery<Self>) -> D::Symbol {
        self.tell(|observer| observer.recovered());
        self.parser.error_recovery_symbol(recovery)
    }

    // The rest are only passed on.

    fn start_location(&self) -> D::Location {
        self.parser.start_location()
    }

    fn start_state(&self) -> i16 {
        self.parser.start_state()
    }

    fn error_action(&self, state: i16) -> i16 {
        self.parser.error_action(state)
    }

    fn eof_action(&self, state: i16) -> i16 {
        self.parser.eof_action(state)
    }

    fn goto(&self, state: i16, rule: D::NonterminalIndex) -> i16 {
        self.parser.goto(state, rule)
    }

    fn expected_tokens(&self, state: i16) -> Vec<String> {
        self.parser.expected_tokens(state)
    }

    fn uses_error_recovery(&self) -> bool {
        self.parser.uses_error_recovery()
    }

    fn simulate_reduce(&self, index: i16) -> SimulatedReduce<Self> {
        // This only changes the type, from `SimulatedReduce<D>`.
        match self.parser.simulate_reduce(index) {
            SimulatedReduce::Reduce { states_to_pop, nonterminal_produced } => {
                SimulatedReduce::Reduce { states_to_pop, nonterminal_produced }
            }
            SimulatedReduce::Accept => SimulatedReduce::Accept,
        }
    }
}
