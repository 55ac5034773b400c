//! What the grammar's actions call. Each method is one action: it emits instructions, patches
//! jumps, and names its rule to [`Emitter::reduced`].

mod defn;
mod expr;
mod faults;
mod print;
mod stmt;

pub use expr::{Expr, Target, Var};
pub use faults::GiveUp;

use super::Chunk;
use super::token::Token;
use super::tree::Tree;
use crate::code::{Address, Code, Inst, Routine, Slot, Span, Symbols};
use defn::Definition;
use faults::Faults;
use std::cell::Cell;

pub struct Emitter<'c> {
    chunk: &'c Chunk,
    /// The index of the token that the parser is looking at.
    lookahead: &'c Cell<usize>,
    symbols: &'c mut Symbols,
    code: &'c mut Code,
    tree: Option<&'c mut Tree>,
    result: Option<Slot>,
    /// Instructions taken back, to be emitted again later.
    held: Vec<(Inst, Span)>,
    /// The jumps of `break` and `continue` that no loop has claimed yet.
    loose: Vec<(Hole, Token)>,
    /// The routine whose body is being parsed.
    definition: Option<Definition>,
    compiled: Compiled,
    faults: Faults,
}

/// What a top-level statement turned out to be.
pub enum Compiled {
    Nothing,
    /// Its instructions are in the caller's [`Code`].
    Statement,
    Routine(Box<Routine>),
}

/// A jump whose target is not known yet.
#[derive(Clone, Copy)]
pub struct Hole(Address);

/// Instructions that were taken back: where they lie in [`Emitter::held`], and where they stood.
#[derive(Clone, Copy)]
pub struct Held {
    index: u32,
    origin: Address,
}

impl<'c> Emitter<'c> {
    pub fn new(
        chunk: &'c Chunk,
        lookahead: &'c Cell<usize>,
        symbols: &'c mut Symbols,
        code: &'c mut Code,
        tree: Option<&'c mut Tree>,
        result: Option<Slot>,
    ) -> Self {
        Self {
            chunk,
            lookahead,
            symbols,
            code,
            tree,
            result,
            held: Vec::new(),
            loose: Vec::new(),
            definition: None,
            compiled: Compiled::Nothing,
            faults: Faults::default(),
        }
    }

    fn text(&self, span: Span) -> &'c str {
        self.chunk.source.slice(span)
    }

    fn slot(&mut self, name: Token) -> Slot {
        self.symbols.intern(self.text(name.span))
    }

    fn emit(&mut self, inst: Inst, span: Span) {
        if let Some(tree) = &mut self.tree {
            tree.emitted(inst, self.code, self.symbols);
        }
        self.code.insts.push(inst);
        self.code.spans.push(span);
    }

    /// Emits a jump to be patched later.
    fn hole(&mut self, jump: fn(Address) -> Inst, span: Span) -> Hole {
        let hole = Hole(self.code.end());
        self.emit(jump(Address::UNKNOWN), span);
        hole
    }

    fn patch(&mut self, Hole(jump): Hole, target: Address) {
        if let Some(to) = self.code.insts[jump.index()].target_mut() {
            *to = target;
        }
        self.record(format_args!("patches {} to {}", jump.0, target.0));
    }

    /// Removes the instructions from `origin` on, until [`Self::emit_again`] wants them.
    fn take_back(&mut self, origin: Address) -> Held {
        let held = Held { index: self.held.len() as u32, origin };
        if origin < self.code.end() {
            self.record(format_args!("takes back from {}", origin.0));
        }
        let Code { insts, spans, .. } = self.code;
        self.held.extend(insts.drain(origin.index()..).zip(spans.drain(origin.index()..)));
        held
    }

    fn emit_again(&mut self, held: Held) {
        let distance = self.code.end().0.wrapping_sub(held.origin.0);
        for (mut inst, span) in self.held.split_off(held.index as usize) {
            if let Some(to) = inst.target_mut() {
                to.0 = to.0.wrapping_add(distance);
            }
            self.emit(inst, span);
        }
    }

    /// Notes what an action did, if anyone is watching.
    fn record(&mut self, deed: std::fmt::Arguments) {
        if let Some(tree) = &mut self.tree {
            tree.record(deed.to_string());
        }
    }

    /// Ends an action, and gives back the span of its rule.
    fn reduced(&mut self, rule: &'static str, span: Span) -> Span {
        if let Some(tree) = &mut self.tree {
            tree.reduced(rule, span);
        }
        span
    }

    /// A span for a rule that covers no text: empty, at the last token that was shifted.
    fn nowhere(&self) -> Span {
        let start = self.chunk.tokens[self.lookahead.get().saturating_sub(1)].span.start;
        Span { start, end: start }
    }

    /// An empty rule that marks the address of the next instruction.
    pub fn marker(&mut self, rule: &'static str) -> Address {
        let address = self.code.end();
        self.record(format_args!("marks {}", address.0));
        self.reduced(rule, self.nowhere());
        address
    }

    /// A list whose items have emitted their own code.
    pub fn list(&mut self, rule: &'static str, items: Vec<Span>) -> Span {
        self.reduced(rule, items[0].to(items[items.len() - 1]))
    }
}
