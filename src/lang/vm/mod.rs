//! Runs code. `execute.rs` says what each instruction means; the rest only goes faster.

pub mod array;
mod budget;
mod call;
pub mod error;
pub mod execute;
mod interrupt;
pub mod memory;
pub mod random;
mod stack_machine;

pub use interrupt::Interrupter;

use super::code::{Code, HostFunction, Routine, Site, Slot, Symbols};
use super::value::ArrayId;
use crate::analysis::views::trace::Trace;
use crate::diagnostic::Error;
use crate::opt::lower::{Bailout, LoweredStatement, Pc, Program, RegisterFrame};
use crate::opt::stats::Stats;
use crate::stdlib::Type;
use crate::util::output::Output;
use crate::util::source::Source;
use array::CapacityError;
use error::RuntimeError;
use memory::Memory;
use std::sync::Arc;

#[cfg(feature = "jit")]
pub use crate::opt::jit::Jit;
#[cfg(not(feature = "jit"))]
pub use crate::opt::register_vm::NoJit as Jit;

pub struct Machine {
    pub symbols: Symbols,
    pub memory: Memory,
    pub output: Output,
    pub interrupter: Interrupter,
    /// Where each instruction is shown as it runs.
    pub trace: Option<Trace>,
    pub stats: Option<Stats>,
    /// What each run may spend.
    pub max_steps: Option<u64>,
    pub max_output: Option<usize>,
    pub max_depth: usize,
    pub stack: Vec<f64>,
    pub frames: Vec<RegisterFrame>,
    pub program: Program,
    pub jit: Option<Jit>,
    /// How many more names may be compared in search of suggestions.
    pub suggestion_budget: usize,
}

/// Where a program's data comes from. Either method may flush the output before it waits.
pub trait DataSource {
    /// The next number for `read`.
    fn number(&mut self, _output: &mut Output) -> Result<Option<f64>, Error> {
        Ok(None)
    }

    /// Sets the columns' variables from the next row. False if there is none.
    fn row(&mut self, _memory: &mut Memory, _output: &mut Output) -> Result<bool, Error> {
        Ok(false)
    }
}

/// No data at all.
impl DataSource for () {}

/// Why a statement did not run to its end.
#[derive(Debug)]
pub enum Abort {
    Error(Error),
    /// `exit`, perhaps with a status.
    Exit(Option<u8>),
}

/// What the engines need while one top-level statement runs.
pub struct Execution<'r, 'f> {
    pub code: &'r Code,
    pub source: &'r Arc<Source>,
    pub symbols: &'r Symbols,
    pub memory: &'r mut Memory,
    pub stack: &'r mut Vec<f64>,
    pub output: &'r mut Output,
    pub data: &'r mut (dyn DataSource + 'f),
    pub interrupter: &'r Interrupter,
    pub max_depth: usize,
    pub suggestion_budget: &'r mut usize,
}

/// Tidies up if the embedder's function, reader or writer panics.
struct PanicGuard<'m>(&'m mut Machine);

impl Drop for PanicGuard<'_> {
    fn drop(&mut self) {
        self.0.unwind();
        self.0.forget_code();
    }
}

impl Machine {
    /// A loop or routine becomes native code after `jit_threshold` passes, if there is one.
    pub fn new(
        symbols: Symbols,
        output: Output,
        max_depth: usize,
        jit_threshold: Option<u32>,
    ) -> Self {
        Self {
            symbols,
            memory: Memory::new(),
            output,
            interrupter: Interrupter::new(),
            trace: None,
            stats: None,
            max_steps: None,
            max_output: None,
            max_depth,
            stack: Vec::new(),
            frames: Vec::new(),
            program: Program::default(),
            jit: jit_threshold.and_then(Jit::new),
            suggestion_budget: crate::analysis::explain::SUGGESTION_BUDGET,
        }
    }

    /// Runs a top-level statement.
    pub fn run(
        &mut self,
        code: &Code,
        source: &Arc<Source>,
        data: &mut dyn DataSource,
    ) -> Result<(), Abort> {
        self.memory.fit(&self.symbols);
        let attempt = (self.trace.is_none() && Program::is_worthwhile(code, &self.symbols))
            .then(|| self.lower(code));
        let fused = attempt.as_ref().and_then(|attempt| attempt.as_ref().ok());
        let outcome = self.start(code, source, fused.map(|statement| statement.entry), data);

        self.note_engines(code, source, attempt.as_ref().map(|attempt| attempt.as_ref().err()));
        if let Some(statement) = fused {
            self.program.finish(statement);
        }
        self.unwind();
        outcome
    }

    pub fn lower(&mut self, code: &Code) -> Result<LoweredStatement, Bailout> {
        let statement =
            self.program.lower(code, &self.symbols, &mut self.memory, self.jit.is_some())?;
        #[cfg(feature = "jit")]
        if let Some(jit) = &mut self.jit {
            jit.prepare(&self.program, &statement);
        }
        Ok(statement)
    }

    /// Runs a statement from its first op, or else on the stack machine.
    #[inline(always)]
    pub fn start(
        &mut self,
        code: &Code,
        source: &Arc<Source>,
        entry: Option<Pc>,
        data: &mut dyn DataSource,
    ) -> Result<(), Abort> {
        let guard = PanicGuard(self);
        let Self {
            symbols,
            memory,
            stack,
            output,
            interrupter,
            suggestion_budget,
            program,
            frames,
            jit,
            trace,
            max_depth,
            ..
        } = guard.0;
        let max_depth = *max_depth;
        let mut run = Execution {
            code,
            source,
            symbols,
            memory,
            stack,
            output,
            data,
            interrupter,
            max_depth,
            suggestion_budget,
        };
        let outcome = match entry {
            _ if let Err(error) = run.poll() => {
                Err(run.explain(error, &stack_machine::StackThread::START))
            }
            Some(entry) => run.run_registers(program, entry, frames, jit.as_mut()),
            None => run.stack_machine(trace.as_mut()),
        };
        std::mem::forget(guard);
        outcome
    }

    /// Undoes whatever calls were left in progress.
    pub fn unwind(&mut self) {
        self.memory.restore(0);
        self.memory.arrays.pop_all();
        // A deep recursion should not hold on to its memory for ever.
        self.memory.saves.shrink_to(1 << 12);
        self.stack.clear();
        self.stack.shrink_to(1 << 12);
        self.frames.clear();
        self.frames.shrink_to(1 << 12);
    }

    /// At the start of each run.
    #[inline]
    pub fn renew_budgets(&mut self) {
        if let Some(steps) = self.max_steps {
            self.memory.set(Slot::STEPS, Some(steps as f64));
        }
        self.output.budget_left = self.max_output;
    }

    /// Drops some routines and all fused code, then frees and gives the names that nothing needs.
    pub fn free_unused_names(&mut self, routines: &[Slot]) -> Vec<Slot> {
        self.forget_code();
        let Self { symbols, memory, .. } = self;
        routines.iter().for_each(|&routine| symbols.undefine(routine));
        memory.fit(symbols);
        let unused = symbols.unused(|slot| match symbols.type_of(slot) {
            Type::Array => symbols.is_stored(slot) || memory.arrays.len(ArrayId::global(slot)) > 0,
            _ => memory.get(slot).is_some(),
        });
        symbols.release(&unused);
        unused
    }

    pub fn forget_code(&mut self) {
        self.program.empty();
    }

    /// `attempt` is None if fusing was not worth trying, and else holds any refusal.
    fn note_engines(&mut self, code: &Code, source: &Source, attempt: Option<Option<&Bailout>>) {
        let Some(stats) = &mut self.stats else { return };
        let Some(None) = attempt else {
            stats.on_stack_machine += 1;
            if let Some(Some(bailout)) = attempt
                && let Some(&start) = code.spans.iter().min_by_key(|span| span.start)
                && let Some(row) = stats.row("statement", source, start)
            {
                row.on_stack_machine = Some(bailout.reason());
            }
            return;
        };
        stats.fused += 1;
        for (id, region) in self.program.regions.iter().enumerate() {
            let routine = region.routine.and_then(|name| self.symbols.routine(name));
            let row = match (routine, region.jump) {
                (Some(it), Some(jump)) => {
                    stats.row("loop", &it.source, it.code.spans[jump.index()])
                }
                (None, Some(jump)) => stats.row("loop", source, code.spans[jump.index()]),
                (it, None) => it.and_then(|it| stats.row("routine", &it.source, it.header)),
            };
            if let Some((row, jit)) = row.zip(self.jit.as_mut()) {
                row.activity.get_or_insert_default().add(jit.take_activity(id));
            }
        }
    }

    /// A variable of the routine's name is no more.
    pub fn define(&mut self, routine: Routine) {
        self.set(routine.name, None);
        self.symbols.define(routine);
    }

    pub fn define_host(&mut self, name: Slot, function: HostFunction) {
        self.program.forget(name);
        self.symbols.define_host(name, function);
    }

    /// Gives these elements to the array that a name such as `a[]` refers to.
    pub fn set_array(&mut self, name: Slot, elements: Vec<f64>) -> Result<(), CapacityError> {
        self.symbols.note_stored(name);
        self.memory.fit(&self.symbols);
        self.memory.arrays.replace(self.memory.array(name), elements)
    }

    /// Makes a name such as `a[]` as if nothing had ever used it.
    pub fn clear_array(&mut self, name: Slot) {
        self.set(name, Some(ArrayId::global(name).value()));
        self.memory.arrays.clear(ArrayId::global(name));
        self.symbols.forget_stored(name);
    }

    pub fn set(&mut self, variable: Slot, value: Option<f64>) {
        if value.is_none() {
            self.program.forget(variable);
        }
        self.memory.fit(&self.symbols);
        self.memory.set(variable, value);
    }
}

impl<'r> Execution<'r, '_> {
    pub fn routine(&self, site: Site) -> Option<&'r Routine> {
        site.routine.and_then(|name| self.symbols.routine(name))
    }

    pub fn code_at(&self, site: Site) -> &'r Code {
        self.routine(site).map_or(self.code, |routine| &routine.code)
    }

    pub fn poll(&self) -> Result<(), RuntimeError> {
        if self.interrupter.is_pending() { Err(RuntimeError::Interrupted) } else { Ok(()) }
    }
}
