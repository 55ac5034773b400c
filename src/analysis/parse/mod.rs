//! A record of the real parser's moves, as a flat list of events. The views and the lints read it, and
//! it is made only if one of them asks. No code is generated from it.

pub mod snapshots;
mod tree;

pub use tree::{Binary, NodeId, Tree};

use crate::diagnostic::Error;
use crate::lang::code::listing::{describe, mnemonic};
use crate::lang::code::{Code, Symbols};
use crate::lang::compile::assembler::{Assembler, Fragment};
use crate::lang::compile::parser::{Fact, Observer};
use crate::lang::compile::productions::Production;
use crate::lang::compile::tables::Terminal;
use crate::lang::compile::token::Token;
use crate::util::source::Span;
use snapshots::Snapshots;

#[derive(Clone, Copy)]
pub enum Event {
    /// The parser fetches its next token, which the grammar calls by this name.
    Read(Token, &'static str),
    Shift,
    Reduce(&'static Production),
    /// The next token does not fit.
    Fail,
    /// The parser keeps this many symbols of its stack, and pushes `!`.
    Recover(usize),
}

/// How much to record.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub enum Detail {
    #[default]
    Moves,
    /// The moves, and a log of what each action emits.
    EmitLog,
    /// The moves, that log, and the code after each action.
    Snapshots,
}

/// The record of one top-level statement.
#[derive(Default)]
pub struct ParseRecord {
    detail: Detail,
    pub events: Vec<Event>,
    /// What the actions have found, in the order in which they ran.
    pub facts: Vec<(Fact, Span)>,
    /// Notes, each with the position of its event: what a reduction's action emitted, or a token that
    /// was expected at a failure.
    notes: Vec<(usize, String)>,
    /// The position of each reduction whose action found an error.
    pub refusals: Vec<usize>,
    /// One for each reduction that has an action.
    pub snapshots: Snapshots,
}

impl ParseRecord {
    /// Starts the record of another statement.
    pub fn begin(&mut self, detail: Detail) {
        self.events.clear();
        *self = Self { detail, events: std::mem::take(&mut self.events), ..Self::default() };
    }

    /// The notes on the event at this position.
    pub fn notes(&self, event: usize) -> Vec<&str> {
        let first = self.notes.partition_point(|&(at, _)| at < event);
        self.notes[first..]
            .iter()
            .take_while(|&&(at, _)| at == event)
            .map(|(_, note)| note.as_str())
            .collect()
    }
}

impl Observer for ParseRecord {
    fn read(&mut self, token: Token, name: &'static str) {
        self.events.push(Event::Read(token, name));
    }

    fn shifted(&mut self) {
        self.events.push(Event::Shift);
    }

    fn reduced(
        &mut self,
        production: &'static Production,
        assembler: &Assembler,
        symbols: &Symbols,
    ) {
        self.events.push(Event::Reduce(production));
        if self.detail == Detail::Snapshots && production.action_line.is_some() {
            self.snapshots.take_snapshot(assembler, symbols);
        }
    }

    fn failed(&mut self, expected: &[Terminal]) {
        self.notes.extend(
            expected.iter().map(|terminal| (self.events.len(), terminal.name().to_owned())),
        );
        self.events.push(Event::Fail);
    }

    fn refused(&mut self, error: &Error) {
        self.refusals.push(self.events.len());
        self.logged(format_args!("error: {error}"));
    }

    fn recovered(&mut self, kept: usize) {
        self.events.push(Event::Recover(kept));
    }

    fn emitted(&mut self, fragment: Fragment, code: &Code, symbols: &Symbols) {
        if self.detail == Detail::Moves {
            return;
        }
        let address = code.end().0;
        let text = match fragment {
            Fragment::Label(label) => return self.logged(format_args!("{label} is {address}")),
            Fragment::Inst(jump, _) if let Some(label) = Assembler::label_of(jump) => {
                format!("{} {label}", mnemonic(jump))
            }
            Fragment::Inst(inst, _) => describe(inst, code, symbols),
        };
        match text.split_once(' ') {
            Some((name, operand)) => {
                self.logged(format_args!("{address}: {name} {}", operand.trim_start()))
            }
            None => self.logged(format_args!("{address}: {text}")),
        }
    }

    fn noted(&mut self, fact: Fact, span: Span) {
        self.facts.push((fact, span));
    }

    fn logged(&mut self, entry: std::fmt::Arguments) {
        if self.detail >= Detail::EmitLog {
            self.notes.push((self.events.len(), entry.to_string()));
        }
    }
}
