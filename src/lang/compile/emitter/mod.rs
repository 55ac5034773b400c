//! What the grammar's actions call. Each public method is one action: it emits instructions, places
//! labels, and names its rule to [`Emitter::reduced`].

mod array;
mod call;
mod defn;
mod errors;
mod expr;
mod logic;
mod print;
mod stmt;

pub use super::assembler::{Deferred, Label, Mark};
pub use defn::Formal;
pub use errors::TooManyErrors;
pub use expr::{Expr, Target, Var};
pub use stmt::PendingJump;

use super::assembler::{Assembler, Fragment};
use super::token::Token;
use super::{CompileOptions, StatementBuffer};
use crate::analysis::views::tree::Tree;
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::builtin::Type;
use crate::lang::code::listing::{listing, word};
use crate::lang::code::verify::{self, InvalidCode};
use crate::lang::code::{Address, Code, Inst, Routine, Symbols};
use crate::lang::slot::Slot;
use crate::util::source::Span;
use crate::util::text::DrawingChars;
use defn::Definition;
use errors::Errors;

/// Bad code is shown with this many instructions on each side of the one at fault.
const LISTED_AROUND: usize = 10;

pub struct Emitter<'c> {
    buffer: &'c StatementBuffer,
    symbols: &'c mut Symbols,
    assembler: Assembler<'c>,
    tree: Option<&'c mut Tree>,
    result: Option<Slot>,
    is_library: bool,
    /// The jumps of `break` and `continue` that no loop has claimed yet.
    break_list: Vec<(Label, Token)>,
    /// The routine whose body is being parsed.
    definition: Option<Definition>,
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
        CompileOptions { tree, result, is_library }: CompileOptions<'c>,
    ) -> Self {
        Self {
            buffer,
            symbols,
            assembler: Assembler::new(code),
            tree,
            result,
            is_library,
            break_list: Vec::new(),
            definition: None,
            compiled: Compiled::Nothing,
            errors: Errors::default(),
        }
    }

    /// Finishes a statement that has no errors.
    fn link(mut self) -> Result<Compiled, Error> {
        let code = self.assembler.link();
        if cfg!(debug_assertions)
            && !matches!(self.compiled, Compiled::Nothing)
            && let Err(InvalidCode { at, problem }) = verify::depths(code)
        {
            let message = format!(
                "bad code was emitted: `{}` at {} {problem}",
                word(code.insts[at.index()]),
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

    fn slot(&mut self, name: Token) -> Slot {
        let slot = self.symbols.intern(self.text(name.span));
        if self.is_library {
            self.symbols.variant(slot, Type::Number, Some(Slot::LIBRARY))
        } else {
            slot
        }
    }

    /// The slot that a name has here: the routine's own, if it has bound one.
    fn scoped(&mut self, name: Slot, type_: Type) -> Slot {
        self.bound(name, type_).unwrap_or_else(|| self.symbols.variant(name, type_, None))
    }

    fn bound(&self, name: Slot, type_: Type) -> Option<Slot> {
        self.definition.as_ref()?.bound.get(&(name, type_)).copied()
    }

    #[inline(always)]
    fn append(&mut self, item: Fragment) {
        if let Some(tree) = &mut self.tree {
            tree.appended(item, self.assembler.code, self.symbols);
        }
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
    fn place(&mut self, label: Label) {
        self.append(Fragment::Label(label));
    }

    /// A new label for the next instruction.
    fn here(&mut self) -> Label {
        let label = self.assembler.label();
        self.place(label);
        label
    }

    /// Instead of placing a label, sends its jumps to another.
    fn redirect(&mut self, from: Label, to: Label) {
        self.assembler.redirect(from, to);
        self.record(format_args!("{from} is {to}"));
    }

    /// Removes the code since the mark, until [`Self::emit_deferred`] wants it.
    fn rewind(&mut self, mark: Mark) -> Deferred {
        let (end, deferred) = (self.assembler.code.end(), self.assembler.rewind(mark));
        let from = self.assembler.code.end();
        if from < end {
            self.record(format_args!("takes back from {}", from.0));
        }
        deferred
    }

    fn emit_deferred(&mut self, deferred: Deferred) {
        self.assembler.take_deferred(deferred).into_iter().for_each(|item| self.append(item));
    }

    /// Notes what an action did, if anyone is watching.
    fn record(&mut self, entry: std::fmt::Arguments) {
        if let Some(tree) = &mut self.tree {
            tree.record(entry.to_string());
        }
    }

    /// Ends an action, and gives back the span of its rule.
    fn reduced(&mut self, rule: &'static str, span: Span) -> Span {
        if let Some(tree) = &mut self.tree {
            tree.reduced(rule, span, &self.assembler, self.symbols);
        }
        span
    }

    /// The same for a rule that may cover no text.
    fn reduced_over(&mut self, rule: &'static str, parts: impl IntoIterator<Item = Span>) {
        if let Some(tree) = &mut self.tree {
            let span = parts.into_iter().reduce(Span::to).unwrap_or(tree.nowhere());
            tree.reduced(rule, span, &self.assembler, self.symbols);
        }
    }

    /// Notes which line of the grammar an action is on. build.rs puts this before each one.
    pub fn on_line(&mut self, line: u32) -> &mut Self {
        if let Some(tree) = &mut self.tree {
            tree.line = line;
        }
        self
    }

    /// An empty rule whose value is a label for the next instruction.
    pub fn marker(&mut self, rule: &'static str) -> Label {
        let label = self.here();
        self.reduced_over(rule, None);
        label
    }

    /// An empty rule whose value is the start of the code that comes next.
    pub fn mark(&self) -> Mark {
        self.assembler.mark()
    }

    /// A list whose items have emitted their own code.
    pub fn list(&mut self, rule: &'static str, items: Vec<Span>) -> Span {
        self.reduced(rule, items[0].to(items[items.len() - 1]))
    }
}
