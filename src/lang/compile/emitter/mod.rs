//! The emitter, which the grammar's actions call. Each public method is one action: it emits
//! instructions and places labels, and gives what the enclosing rule must know, such as its span.
//!
//! This file has what all actions share. The actions themselves are in the other files, by subject.

mod array;
mod call;
mod defn;
mod errors;
mod expr;
mod logic;
mod print;
mod stmt;
mod text;

pub use super::assembler::{Deferred, Label, Mark};
pub use defn::Formal;
pub use expr::{Expr, Operation, Target, Var};
pub use stmt::PendingJump;

use super::assembler::{Assembler, Fragment};
use super::parser::{Fact, Observer};
use super::productions::Production;
use super::token::Token;
use super::{CompileOptions, StatementBuffer};
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::builtin::Type;
use crate::lang::code::listing::{listing, mnemonic};
use crate::lang::code::verify::{self, InvalidCode};
use crate::lang::code::{Address, Code, Consumer, Inst, Routine, Symbols};
use crate::lang::slot::Slot;
use crate::util::source::Span;
use crate::util::text::DrawingChars;
use defn::OpenRoutine;
use errors::Errors;

/// Invalid code is shown with this many instructions on each side of the one at fault.
const LISTED_AROUND: usize = 10;

/// The state of compiling one top-level statement.
pub struct Emitter<'c> {
    buffer: &'c StatementBuffer,
    /// The index in the buffer of the last token that the parser has fetched.
    pub(super) lookahead: usize,
    symbols: &'c mut Symbols,
    assembler: Assembler<'c>,
    options: CompileOptions<'c>,
    /// The jumps of `break` and `continue` whose loop has not been reduced yet.
    break_list: Vec<(Label, Token)>,
    /// The routine whose body is being parsed.
    definition: Option<OpenRoutine>,
    compiled: Compiled,
    errors: Errors,
}

/// What a top-level statement turned out to be.
pub enum Compiled {
    Nothing,
    /// Its instructions are in the caller's [`Code`].
    Statement,
    Routine(Box<Routine>),
}

impl<'c> Emitter<'c> {
    pub fn new(
        buffer: &'c StatementBuffer,
        symbols: &'c mut Symbols,
        code: &'c mut Code,
        options: CompileOptions<'c>,
    ) -> Self {
        Self {
            buffer,
            lookahead: 0,
            symbols,
            assembler: Assembler::new(code),
            options,
            break_list: Vec::new(),
            definition: None,
            compiled: Compiled::Nothing,
            errors: Errors::default(),
        }
    }

    /// Finishes a statement that has no errors. A debug build verifies its code, to catch a mistake
    /// in an action.
    fn link(mut self) -> Result<Compiled, Error> {
        let code = self.assembler.link();
        if cfg!(debug_assertions)
            && !matches!(self.compiled, Compiled::Nothing)
            && let Err(InvalidCode { at, problem }) = verify::depths(code)
        {
            let message = format!(
                "bad code was emitted: `{}` at {} {problem}",
                mnemonic(code.insts[at.index()]),
                at.0
            );
            let error = Error::new(ErrorKind::Compile, message);
            let error =
                error.label(&self.buffer.source, code.spans[at.index()], "emitted for this");
            let listing = listing(code, &self.buffer.source, self.symbols, DrawingChars::ASCII);
            let near = listing.lines().skip(at.index().saturating_sub(LISTED_AROUND));
            return Err(near.take(2 * LISTED_AROUND + 1).fold(error, Error::note));
        }
        if let Compiled::Routine(routine) = &mut self.compiled {
            routine.code = std::mem::take(code);
        }
        Ok(self.compiled)
    }

    fn text(&self, span: Span) -> &'c str {
        self.buffer.source.slice(span)
    }

    /// The global slot of a name. In a built-in's source, it is the variant that programs cannot reach.
    fn slot(&mut self, name: Token) -> Slot {
        let slot = self.symbols.intern(self.text(name.span));
        if self.options.builtin.is_some() {
            self.symbols.variant(slot, Type::Number, Some(Slot::STDLIB))
        } else {
            slot
        }
    }

    /// The slot that a name refers to here: that of a parameter or local, or else the global one.
    fn resolve_name(&mut self, name: Slot, type_: Type) -> Slot {
        self.find_bound(name, type_).unwrap_or_else(|| self.symbols.variant(name, type_, None))
    }

    /// The slot of a parameter or local of the routine that is being compiled.
    fn find_bound(&self, name: Slot, type_: Type) -> Option<Slot> {
        self.definition.as_ref()?.bound.get(&(name, type_)).copied()
    }

    #[inline(always)]
    fn append(&mut self, item: Fragment) {
        self.tell(|observer| observer.emitted(item, self.assembler.code, self.symbols));
        self.assembler.append(item);
    }

    fn emit(&mut self, inst: Inst, span: Span) {
        self.append(Fragment::Inst(inst, span));
    }

    /// Emits a jump of the given kind, such as `Inst::JumpZero`.
    fn jump(&mut self, kind: fn(Address) -> Inst, to: Label, span: Span) {
        self.emit(Assembler::jump(kind, to), span);
    }

    /// Emits a jump to a new label, which a later action must place.
    fn jump_ahead(&mut self, kind: fn(Address) -> Inst, span: Span) -> Label {
        let label = self.assembler.label();
        self.jump(kind, label, span);
        label
    }

    /// Makes the label stand for the next instruction.
    fn place_label(&mut self, label: Label) {
        self.append(Fragment::Label(label));
    }

    /// A new label for the next instruction.
    pub fn here(&mut self) -> Label {
        let label = self.assembler.label();
        self.place_label(label);
        label
    }

    /// Makes jumps to `from` go to `to`. Then `from` need not be placed.
    fn redirect(&mut self, from: Label, to: Label) {
        self.assembler.redirect(from, to);
        self.log(format_args!("{from} is {to}"));
    }

    /// Removes the code since the mark, and keeps it for [`Self::emit_deferred`].
    fn rewind(&mut self, mark: Mark) -> Deferred {
        let old_end = self.assembler.code.end();
        let deferred = self.assembler.rewind(mark);
        let new_end = self.assembler.code.end();
        if new_end < old_end {
            self.log(format_args!("rewinds to {}", new_end.0));
        }
        deferred
    }

    fn emit_deferred(&mut self, deferred: Deferred) {
        for fragment in self.assembler.take_deferred(deferred) {
            self.append(fragment);
        }
    }

    /// Tells the observer, if there is one, of something that has happened.
    #[inline(always)]
    pub(super) fn tell(&self, event: impl FnOnce(&mut dyn Observer)) {
        if let Some(observer) = self.options.observer {
            event(&mut *observer.borrow_mut());
        }
    }

    fn note(&self, fact: Fact, span: Span) {
        self.tell(|observer| observer.noted(fact, span));
    }

    fn note_consumer(&mut self, expression: Span, consumer: Consumer) {
        self.assembler.code.consumers.push((expression, consumer));
    }

    /// Describes something that an action did, for a view of the parser's moves.
    fn log(&self, entry: std::fmt::Arguments) {
        self.tell(|observer| observer.logged(entry));
    }

    pub(super) fn tell_of_reduction(&self, production: &'static Production) {
        self.tell(|observer| observer.reduced(production, &self.assembler, self.symbols));
    }

    /// The token that is this many before the one that the parser is looking at.
    fn token_before(&self, count: usize) -> Token {
        self.buffer.tokens()[self.lookahead.saturating_sub(count)]
    }

    /// The action of an empty rule whose value is the position of the next instruction.
    pub fn mark(&self) -> Mark {
        self.assembler.mark()
    }
}
