//! What the grammar's actions call. Each public method is one action: it emits instructions, places
//! labels, and names its rule to [`Emitter::reduced`].

mod array;
mod call;
mod choice;
mod defn;
mod expr;
mod faults;
mod print;
mod stmt;

pub use super::assembler::{Held, Label, Mark};
pub use defn::Formal;
pub use expr::{Expr, Target, Var};
pub use faults::GiveUp;
pub use stmt::Skip;

use super::assembler::{Assembler, Item};
use super::token::Token;
use super::{Chunk, Extras};
use crate::analysis::views::tree::Tree;
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::code::listing::{listing, word};
use crate::lang::code::verify::{self, Unsound};
use crate::lang::code::{Address, Code, Inst, Routine, Slot, Symbols};
use crate::stdlib::Type;
use crate::util::source::Span;
use crate::util::text::Lines;
use defn::Definition;
use faults::Faults;

/// Bad code is shown with this many instructions on each side of the one at fault.
const LISTED_AROUND: usize = 10;

pub struct Emitter<'c> {
    chunk: &'c Chunk,
    symbols: &'c mut Symbols,
    assembler: Assembler<'c>,
    tree: Option<&'c mut Tree>,
    result: Option<Slot>,
    is_library: bool,
    /// The jumps of `break` and `continue` that no loop has claimed yet.
    loose: Vec<(Label, Token)>,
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

impl<'c> Emitter<'c> {
    pub fn new(
        chunk: &'c Chunk,
        symbols: &'c mut Symbols,
        code: &'c mut Code,
        Extras { tree, result, is_library }: Extras<'c>,
    ) -> Self {
        Self {
            chunk,
            symbols,
            assembler: Assembler::new(code),
            tree,
            result,
            is_library,
            loose: Vec::new(),
            definition: None,
            compiled: Compiled::Nothing,
            faults: Faults::default(),
        }
    }

    /// Finishes a statement that has no errors.
    fn link(mut self) -> Result<Compiled, Error> {
        let code = self.assembler.link();
        if cfg!(debug_assertions)
            && !matches!(self.compiled, Compiled::Nothing)
            && let Err(Unsound { at, problem }) = verify::depths(code)
        {
            let message = format!(
                "bad code was emitted: `{}` at {} {problem}",
                word(code.insts[at.index()]),
                at.0
            );
            let error = Error::new(ErrorKind::Compile, message);
            let error = error.label(&self.chunk.source, code.spans[at.index()], "emitted for this");
            let listing = listing(code, &self.chunk.source, self.symbols, Lines::ASCII);
            let near = listing.lines().skip(at.index().saturating_sub(LISTED_AROUND));
            return Err(near.take(2 * LISTED_AROUND + 1).fold(error, Error::note));
        }
        if let Compiled::Routine(routine) = &mut self.compiled {
            routine.code = std::mem::take(code);
        }
        Ok(self.compiled)
    }

    fn text(&self, span: Span) -> &'c str {
        self.chunk.source.slice(span)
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
    fn append(&mut self, item: Item) {
        if let Some(tree) = &mut self.tree {
            tree.appended(item, self.assembler.code, self.symbols);
        }
        self.assembler.append(item);
    }

    fn emit(&mut self, inst: Inst, span: Span) {
        self.append(Item::Inst(inst, span));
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
        self.append(Item::Label(label));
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

    /// Removes the code since the mark, until [`Self::emit_again`] wants it.
    fn take_back(&mut self, mark: Mark) -> Held {
        let (end, held) = (self.assembler.code.end(), self.assembler.take_back(mark));
        let from = self.assembler.code.end();
        if from < end {
            self.record(format_args!("takes back from {}", from.0));
        }
        held
    }

    fn emit_again(&mut self, held: Held) {
        self.assembler.release(held).into_iter().for_each(|item| self.append(item));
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
