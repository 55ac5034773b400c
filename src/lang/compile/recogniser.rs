//! The recogniser: a parser with no values and no actions, only a stack of states.
//!
//! It runs on the generated parser's tables, so it answers any question about the syntax as the
//! grammar does: can this token come next, which can, and is the statement complete?

use super::tables::{Action, Reduction, START, State, Terminal, action, only_reduction};
use super::token::TokenKind;

#[derive(Clone)]
pub struct Recogniser {
    /// The stack without its top.
    below: Vec<State>,
    top: State,
}

/// A state at a depth of the stack. It stands for the token that led there, until that is reduced.
#[derive(Clone, Copy)]
pub struct Position {
    depth: usize,
    state: State,
}

impl Recogniser {
    /// A recogniser at the start of a top-level statement.
    pub const START: Self = Self { below: Vec::new(), top: START };

    pub fn restart(&mut self) {
        self.below.clear();
        self.top = START;
    }

    /// How many symbols are on the stack.
    pub fn depth(&self) -> usize {
        self.below.len()
    }

    /// Takes a token, if it can come next. Otherwise nothing changes.
    #[inline]
    pub fn take(&mut self, kind: TokenKind) -> bool {
        let Some(next) = Terminal::of(kind) else { return false };
        let mut trial = self.trial();
        let Action::Shift(state) = trial.reduce_before(next) else { return false };
        let Trial { base, pushed, top } = trial;
        self.below.truncate(base.len());
        if !pushed.is_empty() {
            self.below.extend(pushed);
        }
        self.below.push(top);
        self.top = state;
        true
    }

    /// Whether these tokens can come next, in this order.
    pub fn fits(&self, kinds: &[TokenKind]) -> bool {
        self.trial_of(kinds).is_some()
    }

    /// Whether the last token is one that this one can follow, if not here then in another place.
    /// After `x` in `{ y = 1 x`, an operator cannot come, but this is true of it.
    pub fn could_take(&self, kind: TokenKind) -> bool {
        Terminal::of(kind).is_some_and(|next| action(self.top, next) != Action::Error)
    }

    /// All that could come next after these tokens.
    pub fn expected_after(&self, kinds: &[TokenKind]) -> Vec<Terminal> {
        let Some(trial) = self.trial_of(kinds) else { return Vec::new() };
        Terminal::all().filter(|&next| trial.clone().take(next)).collect()
    }

    /// Whether the tokens so far are a whole top-level statement.
    #[inline]
    pub fn is_complete(&self) -> bool {
        action(self.top, Terminal::END) != Action::Error
            && self.trial().reduce_before(Terminal::END) != Action::Error
    }

    /// Where a token would stand on the stack, if it can come next.
    pub fn position_of(&self, kind: TokenKind) -> Option<Position> {
        let Trial { base, pushed, top } = self.trial_of(&[kind])?;
        Some(Position { depth: base.len() + pushed.len(), state: top })
    }

    /// Whether the rule of the token at a position is still being parsed.
    pub fn is_within(&self, Position { depth, state }: Position) -> bool {
        self.below.get(depth) == Some(&state)
    }

    /// Recovers from a syntax error as yacc does: ends the rules that are complete, pops symbols until
    /// `!` can come, and takes that. Gives how many symbols were left below it.
    pub fn recover(&mut self) -> usize {
        while let Some(reduction) = only_reduction(self.top).and_then(Reduction::by) {
            self.below.push(self.top);
            self.below.truncate(self.below.len() - usize::from(reduction.length));
            self.top = reduction.goto(self.below[self.below.len() - 1]);
        }
        loop {
            if let Action::Shift(state) = action(self.top, Terminal::ERROR) {
                self.below.push(self.top);
                self.top = state;
                return self.depth() - 1;
            }
            self.top = self
                .below
                .pop()
                .expect("the first rule of a grammar needs an alternative that starts with `!`");
        }
    }

    #[inline(always)]
    fn trial(&self) -> Trial<'_> {
        Trial { base: &self.below, pushed: Vec::new(), top: self.top }
    }

    fn trial_of(&self, kinds: &[TokenKind]) -> Option<Trial<'_>> {
        let mut trial = self.trial();
        kinds
            .iter()
            .all(|&kind| Terminal::of(kind).is_some_and(|next| trial.take(next)))
            .then_some(trial)
    }
}

/// A stack that borrows its lower part from a recogniser, and so tries tokens without changing or
/// copying that. LALRPOP merges similar states, so it may make reductions for a token that then fails.
#[derive(Clone)]
struct Trial<'r> {
    base: &'r [State],
    /// The states between `base` and `top`.
    pushed: Vec<State>,
    top: State,
}

impl Trial<'_> {
    fn take(&mut self, next: Terminal) -> bool {
        let Action::Shift(state) = self.reduce_before(next) else { return false };
        self.pushed.push(self.top);
        self.top = state;
        true
    }

    /// Makes the reductions that a token calls for, and gives the action after them. That is a
    /// reduction only if it ends the parse.
    #[inline(always)]
    fn reduce_before(&mut self, next: Terminal) -> Action {
        let mut uncovered = self.under_top();
        loop {
            let action = action(self.top, next);
            let Action::Reduce(production) = action else { return action };
            let Some(reduction) = Reduction::by(production) else { return action };
            match usize::from(reduction.length) {
                0 => self.pushed.push(self.top),
                // Most reductions only pass an expression to the next level of precedence.
                1 => {
                    self.top = reduction.goto(uncovered);
                    continue;
                }
                length => {
                    let from_pushed = self.pushed.len().min(length - 1);
                    self.pushed.truncate(self.pushed.len() - from_pushed);
                    self.base = &self.base[..self.base.len() - (length - 1 - from_pushed)];
                }
            }
            uncovered = self.under_top();
            self.top = reduction.goto(uncovered);
        }
    }

    #[inline(always)]
    fn under_top(&self) -> State {
        self.pushed.last().or(self.base.last()).copied().unwrap_or(START)
    }
}
