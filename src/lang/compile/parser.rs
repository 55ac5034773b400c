//! The parser's loop: shift and reduce by the generated tables, and run the grammar's actions.
//!
//! LALRPOP has a loop of its own. This one also tells an [`Observer`] of each move. And it need not
//! look for syntax errors, since the splitter has found them, and how to go on after each.

use super::Statement;
use super::assembler::{Assembler, Fragment};
use super::emitter::Emitter;
use super::grammar::__parse__List::{__StateMachine, __Symbol};
use super::productions::{PRODUCTIONS, Production};
use super::splitter::{Fault, MAX_ERRORS};
use super::tables::{self, Action, Reduction, START, State, Terminal, action, only_reduction};
use super::token::Token;
use crate::diagnostic::Error;
use crate::lang::code::{Code, Symbols};
use crate::util::source::Span;
use lalrpop_util::state_machine::ParserDefinition;
use lalrpop_util::{ErrorRecovery, ParseError};
use std::marker::PhantomData;

/// Is told of each move of the parser, and of what its actions do.
pub trait Observer {
    /// The parser has fetched a token, which the grammar calls `name`.
    fn read(&mut self, token: Token, name: &'static str);
    /// The parser has pushed that token on its stack.
    fn shifted(&mut self);
    /// A production's action has run.
    fn reduced(
        &mut self,
        production: &'static Production,
        assembler: &Assembler,
        symbols: &Symbols,
    );
    /// The last token is a syntax error. One of the `expected` tokens would have fitted.
    fn failed(&mut self, expected: &[Terminal]);
    /// An action has found an error in text that fits its rule.
    fn refused(&mut self, error: &Error);
    /// After a syntax error, the parser has popped all but `kept` symbols, and pushed `!`.
    fn recovered(&mut self, kept: usize);
    /// An action is about to append an instruction or a label to the code.
    fn emitted(&mut self, fragment: Fragment, code: &Code, symbols: &Symbols);
    /// An action has found what a piece of the program does.
    fn noted(&mut self, fact: Fact, span: Span);
    /// An action has done something other than append, such as rewind. `entry` describes it.
    fn logged(&mut self, entry: std::fmt::Arguments);
}

/// What a piece of a program does. The lints and editors go by these, and so know no rule's name.
#[derive(Clone, Copy, PartialEq)]
pub enum Fact {
    /// It is an expression whose value decides a jump.
    Condition,
    /// It is an expression that is a statement by itself, whose value is dropped.
    Dropped,
    /// It is an expression at top level, whose value is the statement's result.
    Result,
    /// It is a call of a routine, or of a built-in other than the book's.
    Call,
    /// It is a variable, an element or an array that is stored into.
    Store,
    /// It is the name of the routine that is being defined.
    Routine,
    /// It declares a parameter or a local, whose name it starts with.
    Binding,
}

/// Parses a statement, as far as it can.
pub fn parse(statement: &Statement, emitter: &mut Emitter) {
    let mut parser = Parser {
        actions: __StateMachine { c: emitter, __phantom: PhantomData },
        states: Vec::with_capacity(16),
        values: Vec::with_capacity(8),
    };
    parser.states.push(START);
    let (faults, mut passed) = (statement.faults(), 0);
    for index in statement.tokens.clone() {
        let token = statement.buffer.tokens()[index];
        let terminal = Terminal::of(token.kind);
        parser.actions.c.lookahead = index;
        parser.tell(|observer| observer.read(token, terminal.map_or("INVALID", Terminal::name)));
        if let Some(fault) = faults.get(passed).filter(|fault| fault.at == index) {
            parser.tell(|observer| observer.failed(&fault.expected));
            passed += 1;
            if passed == MAX_ERRORS {
                return;
            }
            parser.recover(fault);
        }
        if let Some(terminal) = terminal
            && (passed == 0 || statement.buffer.splitter.skipped.binary_search(&index).is_err())
        {
            let next = parser.reduce_before(terminal);
            parser.tell(|observer| observer.shifted());
            parser.shift(next, parser.actions.token_to_symbol(terminal.0, token));
        }
    }
    match faults.get(passed) {
        Some(early_end) => parser.tell(|observer| observer.failed(&early_end.expected)),
        None => _ = parser.reduce_before(Terminal::END),
    }
}

struct Parser<'c, 'e> {
    /// The generated code of the grammar's actions, with the emitter that they call.
    actions: __StateMachine<'c, 'e>,
    states: Vec<State>,
    /// Each symbol's value. Tokens carry their own spans, so LALRPOP's start and end are empty.
    values: Vec<((), __Symbol, ())>,
}

impl Parser<'_, '_> {
    #[inline(always)]
    fn tell(&self, event: impl FnOnce(&mut dyn Observer)) {
        self.actions.c.tell(event);
    }

    fn top(&self) -> State {
        self.states[self.states.len() - 1]
    }

    #[inline(always)]
    fn shift(&mut self, action: Action, value: __Symbol) {
        let Action::Shift(state) = action else {
            unreachable!("the recogniser has taken this token")
        };
        self.states.push(state);
        self.values.push(((), value, ()));
    }

    /// Makes the reductions that a token calls for, and gives the action after them.
    #[inline(always)]
    fn reduce_before(&mut self, next: Terminal) -> Action {
        loop {
            let mut action = action(self.top(), next);
            // Most reductions only pass an expression to the next level, and can leave its value where it is.
            if let [.., below, ref mut top] = self.states[..] {
                while let Action::Reduce(production) = action
                    && PRODUCTIONS[production].only_changes_level
                    && let Some(reduction) = Reduction::by(production)
                {
                    *top = reduction.goto(below);
                    action = tables::action(*top, next);
                }
            }
            if !matches!(action, Action::Reduce(production) if self.reduce(production)) {
                return action;
            }
        }
    }

    /// Runs a production's action. False if that has ended the parse.
    fn reduce(&mut self, production: usize) -> bool {
        let end =
            self.actions.reduce(production as State, None, &mut self.states, &mut self.values);
        self.actions.c.tell_of_reduction(&PRODUCTIONS[production]);
        end.is_none()
    }

    /// Makes the moves that [`Recogniser::recover`](super::recogniser::Recogniser::recover) has made.
    #[cold]
    fn recover(&mut self, fault: &Fault) {
        while only_reduction(self.top()).is_some_and(|production| self.reduce(production)) {}
        self.states.truncate(fault.kept + 1);
        self.values.truncate(fault.kept);
        self.tell(|observer| observer.recovered(fault.kept));
        let unused = ErrorRecovery {
            error: ParseError::InvalidToken { location: () },
            dropped_tokens: Vec::new(),
        };
        self.shift(action(self.top(), Terminal::ERROR), self.actions.error_recovery_symbol(unused));
    }
}
