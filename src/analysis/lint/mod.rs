//! Warnings about programs that compile, but probably do not say what was meant.
//!
//! The lints read the record of the parser's moves, the facts that the emitter has noted, and the
//! tokens. Those that follow calls read the compiled code. None knows the name of a grammar's rule.

mod cache;
mod comparisons;
mod context;
mod loops;
mod names;
mod numbers;
mod routines;
mod strings;
mod unread;
mod unset;
mod unused;

pub use context::LintContext;

use crate::analysis::parse::NodeId;
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::code::{Code, Symbols};
use crate::lang::compile::parser::Fact;
use crate::lang::compile::token::{Token, TokenKind};
use crate::lang::slot::Slot;
use crate::util::source::{Source, Span};
use cache::LintCache;
use names::NameUsage;
use routines::Environment;
use std::sync::Arc;

/// No statement gets more warnings than this.
const MAX_WARNINGS: usize = 100;
/// How many tokens on each side are searched for the other items of a list.
const NEIGHBOURHOOD: usize = 40;

/// Tells whether a variable has a value already, as one that was set from Rust has.
pub type IsSet<'a> = &'a dyn Fn(Slot) -> bool;

/// Runs the lints, and keeps what they must remember from one statement to the next.
#[derive(Clone, Default)]
pub struct Linter {
    names: NameUsage,
    cache: LintCache,
}

fn warning(
    message: impl Into<String>,
    (source, span): (&Arc<Source>, Span),
    label: impl Into<String>,
) -> Error {
    Error::new(ErrorKind::Warning, message).label(source, span, label)
}

/// Whether a statement is only arithmetic on short numbers, which no lint warns about. Skipping
/// those keeps a long pipe of sums fast.
#[inline]
pub fn is_plain(tokens: &[Token]) -> bool {
    use TokenKind::*;
    tokens.iter().all(|token| {
        matches!(
            token.kind,
            Number | Plus | Minus | Star | Slash | OpenParen | CloseParen | Newline
        ) && token.span.end - token.span.start < numbers::MIN_INEXACT_LENGTH
    })
}

/// The warning about a node of the parse, if it has an operator between two operands.
fn about_expression(context: &LintContext, id: NodeId) -> Option<Error> {
    // Several nested nodes can cover the same text, and only one of them should warn.
    if context.tree.innermost(id) != id {
        return None;
    }
    let binary = context.tree.binary(id)?;
    comparisons::chained(context, id, binary)
        .or_else(|| comparisons::beside_constant(context, binary))
        .or_else(|| numbers::rounded_power(context, binary))
        .or_else(|| numbers::lost_bits(context, binary))
        .or_else(|| numbers::percentage(context, binary))
}

impl Linter {
    /// The warnings about a statement or a definition by itself, once it has compiled.
    pub fn check(&mut self, context: &LintContext, is_set: IsSet) -> Vec<Error> {
        let mut warnings = Vec::new();
        let mut latest = unused::Latest::default();
        for &(fact, span) in context.facts {
            warnings.extend(match fact {
                Fact::Condition => comparisons::assignment(context, span),
                Fact::Dropped => unused::dropped(context, span, &latest),
                Fact::Result => unused::arrow_at_top_level(context, span, is_set),
                _ => None,
            });
            latest.note(fact, span);
            if warnings.len() >= MAX_WARNINGS {
                break;
            }
        }
        let nodes = (0..context.tree.nodes.len()).filter_map(|id| about_expression(context, id));
        let tokens = (0..context.tokens.len()).filter_map(|index| {
            numbers::check_token(context, index).or_else(|| strings::check_token(context, index))
        });
        warnings.extend(nodes.chain(tokens).take(MAX_WARNINGS - warnings.len()));
        warnings.sort_by_key(|warning| warning.span().start);

        self.names.note(context, |global| self.cache.forget_if_relying_on(global));
        self.cache.note(context);
        warnings
    }

    /// The warnings about how a statement works with the routines that it can call, just before it
    /// runs.
    pub fn check_run(
        &mut self,
        code: &Code,
        source: &Arc<Source>,
        symbols: &Symbols,
        is_set: IsSet,
    ) -> Vec<Error> {
        self.cache.statement(code, source, Environment { symbols, names: &self.names, is_set })
    }

    /// Like [`Self::check_run`], for the routines that no statement calls.
    pub fn check_uncalled(&mut self, symbols: &Symbols) -> Vec<Error> {
        // A variable that the program never sets may get its value from outside, so assume that it does.
        let is_set = &|slot| !self.names.of(slot).may_have_value();
        // Routines with an owner are parts of built-ins.
        let routines = symbols
            .slots()
            .filter_map(|name| symbols.routine(name))
            .filter(|routine| symbols.owner(routine.name).is_none());
        self.cache.routines(routines, Environment { symbols, names: &self.names, is_set })
    }

    /// Forgets what is known about slots that have been freed, and may be reused for other names.
    pub fn forget(&mut self, freed: &[Slot]) {
        self.names.forget(freed);
        self.cache.forget();
    }

    /// The warnings about names that nothing sets, once all of a program has been compiled.
    pub fn check_unset(&self, symbols: &Symbols, is_set: IsSet) -> Vec<Error> {
        unset::warnings(&self.names, symbols, is_set)
    }

    /// The warnings that need all of the program to be known.
    pub fn check_program(&mut self, symbols: &Symbols, is_set: IsSet) -> Vec<Error> {
        unread::warnings(&mut self.names, symbols, is_set)
    }
}
