//! The stack machine, the book's `code.c`. Start with `execute.rs`.

mod access;
pub mod array;
mod builtin;
mod call;
mod cell;
mod error;
pub mod execute;
mod interrupt;
mod journal;
pub mod memory;
mod print;
pub mod random;
mod sort;
mod statistics;

pub use cell::Cell;
pub use error::{RuntimeError, Uncaught, with_index_in_error};
pub use interrupt::Interrupter;

use super::code::{Code, Routine, Site, Symbols};
use super::slot::Slot;
use super::value::ArrayId;
use crate::diagnostic::Error;
use crate::util::output::Output;
use crate::util::source::{Source, Span};
use array::CapacityError;
use memory::Memory;
use std::io;
use std::sync::Arc;

/// After a statement, each stack's capacity is cut back to this, in case a deep recursion grew it.
pub const KEPT_CAPACITY: usize = 1 << 12;

/// The state that lasts from one top-level statement to the next.
pub struct Machine {
    pub symbols: Symbols,
    pub memory: Memory,
    pub output: Output,
    pub interrupter: Interrupter,
    /// How deep calls may nest.
    max_depth: usize,
    stack: Vec<f64>,
}

/// The machine while it runs one top-level statement. No name can be defined meanwhile.
pub struct Execution<'m, 'd> {
    /// The statement, and the text that it was compiled from.
    pub code: &'m Code,
    pub source: &'m Arc<Source>,
    pub symbols: &'m Symbols,
    pub memory: &'m mut Memory,
    pub stack: &'m mut Vec<f64>,
    pub output: &'m mut Output,
    pub data: &'m mut (dyn DataSource + 'd),
    pub interrupter: &'m Interrupter,
    pub max_depth: usize,
    /// The cells that values on the stack refer to.
    cells: Vec<Cell>,
}

/// Where a program's data comes from. It gets the output, to flush that before it waits.
pub trait DataSource {
    /// The next number for `read`, or None at the end of the data.
    fn number(&mut self, output: &mut Output) -> Result<Option<f64>, Error>;

    /// The table's cell that a variable stands for now, or with an index, an element of an array.
    fn cell(&self, _name: Slot, _index: Option<f64>, _memory: &Memory) -> Option<Cell> {
        None
    }

    /// Takes a built-in's warning about the data that it was given.
    fn warn(&mut self, _warning: Error, _output: &mut Output) -> Result<(), Error> {
        Ok(())
    }
}

/// The calls that are in progress. Level 0 is the top-level statement, and each call adds one.
pub trait CallStack {
    /// The innermost level.
    fn depth(&self) -> usize;

    /// The instruction that a level has reached.
    fn site(&self, level: usize) -> Site;

    /// How many values had been saved when this level made its call. None for the innermost.
    fn saves_at(&self, level: usize) -> Option<usize>;

    /// A variable's value as one level sees it. An inner call may since have bound the same name.
    fn value_at(&self, level: usize, slot: Slot, memory: &Memory) -> Option<f64> {
        memory.get_as_restored(slot, self.saves_at(level).unwrap_or(memory.saves.len()))
    }

    /// Whether a value on the operand stack is true, if that can still be known. `index` counts
    /// from the first value that this level pushed. An error's help asks this about the left side
    /// of `&&`.
    ///
    /// To find the value, an engine may have to unwind the inner calls, so ask about those first.
    fn is_true(&self, level: usize, index: usize, execution: &mut Execution) -> Option<bool>;
}

/// Watches a run: the machine calls `trace` just after each instruction. There is no `flow` if that failed.
pub trait Tracer {
    fn trace(
        &mut self,
        execution: &Execution,
        calls: &dyn CallStack,
        flow: Option<&execute::Flow>,
    ) -> io::Result<()>;

    /// The instruction at `from` was a call or a return, and the frames have now changed.
    fn changed_frames(
        &mut self,
        execution: &Execution,
        calls: &dyn CallStack,
        from: Site,
    ) -> io::Result<()>;
}

impl Machine {
    pub fn new(symbols: Symbols, memory: Memory, output: Output, max_depth: usize) -> Self {
        Self {
            symbols,
            memory,
            output,
            interrupter: Interrupter::new(),
            max_depth,
            stack: Vec::new(),
        }
    }

    /// Gets ready to run a statement. If that fails, call [`Self::unwind`].
    #[inline(always)]
    pub fn start<'m, 'd>(
        &'m mut self,
        code: &'m Code,
        source: &'m Arc<Source>,
        data: &'m mut (dyn DataSource + 'd),
    ) -> Execution<'m, 'd> {
        self.memory.grow_to_fit(&self.symbols);
        let Self { symbols, memory, output, interrupter, max_depth, stack } = self;
        Execution {
            code,
            source,
            symbols,
            memory,
            stack,
            output,
            data,
            interrupter,
            max_depth: *max_depth,
            cells: Vec::new(),
        }
    }

    /// Undoes the calls that an error has left in progress, and gives back the memory of deep
    /// stacks.
    pub fn unwind(&mut self) {
        self.memory.restore(0); // No binding is kept.
        self.memory.saves.shrink_to(KEPT_CAPACITY);
        self.memory.arrays.pop_all();
        self.stack.clear();
        self.stack.shrink_to(KEPT_CAPACITY);
    }

    /// Sets a variable between statements. None takes its value away.
    pub fn set(&mut self, variable: Slot, value: Option<f64>) {
        self.memory.grow_to_fit(&self.symbols);
        self.memory.set(variable, value);
    }

    /// Replaces the elements of the array that a name such as `a[]` refers to.
    pub fn set_array(&mut self, name: Slot, elements: Vec<f64>) -> Result<(), CapacityError> {
        // Even with no elements, the array now exists, so using it is no error.
        self.symbols.note_store(name);
        self.memory.grow_to_fit(&self.symbols);
        self.memory.arrays.replace(self.memory.array(name), elements)
    }

    /// Returns a name such as `a[]` to the state that it had before its first use.
    pub fn clear_array(&mut self, name: Slot) {
        self.set(name, Some(ArrayId::global(name).value()));
        self.memory.arrays.clear(ArrayId::global(name));
        self.symbols.forget_stores(name);
    }
}

impl<'m> Execution<'m, '_> {
    /// The routine that an instruction belongs to. None for the top-level statement.
    pub fn routine(&self, site: Site) -> Option<&'m Routine> {
        site.routine.and_then(|name| self.symbols.routine(name))
    }

    /// The code that an instruction belongs to.
    pub fn code_at(&self, site: Site) -> &'m Code {
        self.routine(site).map_or(self.code, |routine| &routine.code)
    }

    /// The text that an instruction was compiled from.
    pub fn span_at(&self, site: Site) -> (&'m Arc<Source>, Span) {
        let source = self.routine(site).map_or(self.source, |routine| &routine.source);
        (source, self.code_at(site).spans[site.address.index()])
    }

    pub fn check_interrupt(&self) -> Result<(), RuntimeError> {
        if self.interrupter.is_pending() { Err(RuntimeError::Interrupted) } else { Ok(()) }
    }

    /// Takes steps from the budget, if there is one. A jump back or a call of a routine is a step.
    #[inline]
    fn spend_steps(&mut self, steps: usize) -> Result<(), RuntimeError> {
        if let Some(left) = self.memory.get(Slot::STEPS) {
            if left < steps as f64 {
                return Err(RuntimeError::OutOfSteps);
            }
            self.memory.set(Slot::STEPS, Some(left - steps as f64));
        }
        Ok(())
    }
}
