//! Warnings about programs that compile, but probably do not say what was meant.
//!
//! These read the finished code and its tokens, so neither the grammar nor the engines know of them.

mod comparisons;
mod idle;
mod loops;
mod names;
mod notation;
mod routines;
mod survey;
mod unit;

pub use unit::Unit;

use crate::diagnostic::{Error, ErrorKind};
use crate::lang::code::{Code, Inst, Routine, Slot, Symbols};
use crate::lang::compile::token::{Kind, Token};
use crate::util::source::{Source, Span};
use names::Names;
use std::sync::Arc;
use survey::Survey;

/// No statement gets more warnings than this.
const MOST_WARNINGS: usize = 100;

/// Tells whether a variable has a value from outside the program's text.
pub type IsSet<'a> = &'a dyn Fn(Slot) -> bool;

/// What the warnings remember of a program from one statement to the next.
#[derive(Clone, Default)]
pub struct Linter {
    names: Names,
    survey: Survey,
}

fn warning(
    message: impl Into<String>,
    (source, span): (&Arc<Source>, Span),
    label: impl Into<String>,
) -> Error {
    Error::new(ErrorKind::Warning, message).label(source, span, label)
}

/// Whether a statement is plain arithmetic on short numbers, as most of a long pipe's are. No
/// warning is about those.
#[inline]
pub fn is_plain(tokens: &[Token]) -> bool {
    use Kind::*;
    tokens.iter().all(|token| {
        matches!(
            token.kind,
            Number | Plus | Minus | Star | Slash | OpenParen | CloseParen | Newline
        ) && token.span.end - token.span.start < notation::FEWEST_CHARACTERS
    })
}

impl Linter {
    /// Looks at a statement or a definition by itself, once it has compiled.
    pub fn check(&mut self, unit: &Unit, is_set: IsSet) -> Vec<Error> {
        let (mut warnings, mut effects) = (Vec::new(), idle::Effects::default());
        for (index, &inst) in unit.code.insts.iter().enumerate() {
            let span = unit.code.spans[index];
            let found = match inst {
                Inst::Gt | Inst::Ge | Inst::Lt | Inst::Le | Inst::Eq | Inst::Ne => {
                    comparisons::chained(unit, inst, span)
                        .or_else(|| comparisons::beside_constant(unit, span))
                }
                Inst::JumpZero(_) if effects.stores_within(span) => {
                    comparisons::assignment(unit, span)
                }
                Inst::Print => idle::arrow(unit, index, is_set),
                Inst::Pop => idle::thrown_away(unit, index, &effects),
                Inst::Call(call) => idle::foreign_header(unit, call, span),
                Inst::Power => notation::rounded_power(unit, index),
                _ => None,
            };
            warnings.extend(found);
            effects.note(inst, span);
            if warnings.len() >= MOST_WARNINGS {
                break;
            }
        }
        let room = MOST_WARNINGS.saturating_sub(warnings.len());
        warnings.extend(
            (0..unit.tokens.len()).filter_map(|index| notation::at(unit, index)).take(room),
        );
        warnings.sort_by_key(|warning| warning.span().start);

        self.names.note(unit, &mut |global| self.survey.forget_if_relying_on(global));
        self.survey.note(unit);
        warnings
    }

    /// Looks at how a statement works with the routines that it can call, just before it runs.
    pub fn check_run(
        &mut self,
        code: &Code,
        source: &Arc<Source>,
        symbols: &Symbols,
        is_set: IsSet,
    ) -> Vec<Error> {
        self.survey.statement(code, source, symbols, &self.names, is_set)
    }

    /// The same for the routines that no statement calls.
    pub fn check_uncalled(&mut self, symbols: &Symbols) -> Vec<Error> {
        let routines: Vec<&Routine> =
            symbols.slots().filter_map(|name| symbols.routine(name)).collect();
        self.survey.routines(routines, symbols, &self.names)
    }

    /// These slots will stand for other names.
    pub fn forget(&mut self, freed: &[Slot]) {
        self.names.forget(freed);
        self.survey.forget();
    }

    /// What shows only once the whole program is known.
    pub fn check_whole(&mut self, symbols: &Symbols, is_set: IsSet) -> Vec<Error> {
        self.names.never_read(symbols, is_set)
    }
}
