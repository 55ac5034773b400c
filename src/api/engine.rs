//! Joins the stack machine to the faster engines, and turns their failures into messages.

use super::Options;
use crate::analysis::explain::{Explainer, SUGGESTION_BUDGET};
use crate::analysis::views::trace::Trace;
use crate::data::table::TableStyle;
use crate::data::uses::Preparation;
use crate::diagnostic::Error;
use crate::lang::code::{Code, HostFunction, Routine, Symbols};
use crate::lang::slot::Slot;
use crate::lang::vm::{DataSource, Machine, RuntimeError, Tracer, Uncaught};
use crate::opt::lower::{Bailout, LoweredStatement, Pc};
use crate::opt::{self, Optimizer};
use crate::stdlib::{CONSTANTS, builtin_named};
use crate::util::output::Output;
use crate::util::source::Source;
use std::sync::Arc;

pub struct Engine {
    pub machine: Machine,
    pub optimizer: Optimizer,
    /// If there is a trace, everything runs on the stack machine.
    pub trace: Option<Trace>,
    /// How many more names may be compared in search of "did you mean" suggestions.
    suggestion_budget: usize,
}

/// Why a statement did not run to its end.
#[derive(Debug)]
pub enum Abort {
    Error(Error),
    /// The program called `exit`, perhaps with a status.
    Exit(Option<u8>),
}

impl From<Error> for Abort {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

/// Whether a statement has been lowered for the register VM, and if not, whether that was tried.
pub enum Lowering {
    Done(LoweredStatement),
    NotDone(Option<Bailout>),
}

impl Lowering {
    pub fn entry(&self) -> Option<Pc> {
        if let Self::Done(lowered) = self { Some(lowered.entry) } else { None }
    }
}

/// Who wrote a statement. One that hoc made up for a call from Rust is left out of backtraces.
#[derive(Clone, Copy, PartialEq)]
pub enum Author {
    Program,
    Rust,
}

/// Leaves the engine usable if the embedding program's function, reader or writer panics.
struct PanicGuard<'e>(&'e mut Engine);

impl Drop for PanicGuard<'_> {
    fn drop(&mut self) {
        self.0.unwind();
        self.0.optimizer.invalidate_all();
    }
}

impl Engine {
    pub fn new(options: &Options) -> Self {
        let mut symbols = Symbols::new(builtin_named, options.degrees);
        symbols.max_names = options.max_names;
        let mut output = Output::new(options.dialect, options.unbuffered);
        output.escapes_cells = options.table_style == TableStyle::Terminal;
        let mut machine = Machine::new(symbols, opt::new_memory(), output, options.max_depth);
        machine.memory.arrays.set_limit(options.element_limit());
        for &(name, value, _) in CONSTANTS {
            let slot = machine.symbols.intern(name);
            machine.set(slot, Some(value));
        }
        machine.set(Slot::PREC, Some(options.start_precision().into()));
        let optimizer = Optimizer::new(options.jit_threshold);
        let mut engine =
            Self { machine, optimizer, trace: None, suggestion_budget: SUGGESTION_BUDGET };
        engine.renew_budgets(options);
        engine
    }

    /// Gives the next run its full budgets of steps and output.
    #[inline]
    pub fn renew_budgets(&mut self, options: &Options) {
        if let Some(steps) = options.max_steps {
            self.machine.memory.set(Slot::STEPS, Some(steps as f64));
        }
        self.machine.output.budget_left = options.max_output;
    }

    /// Runs a top-level statement, on the register VM if that is worth it and possible.
    pub fn run(
        &mut self,
        code: &Code,
        source: &Arc<Source>,
        data: &mut dyn DataSource,
    ) -> Result<(), Abort> {
        let lowering = self.lower(code);
        let outcome = self.run_from(lowering.entry(), code, source, data, Author::Program);
        self.finish(lowering, code, source);
        outcome
    }

    /// Gets a statement ready to be [run](Self::run_from), any number of times.
    #[inline]
    pub fn lower(&mut self, code: &Code) -> Lowering {
        if self.trace.is_some() || !opt::is_worth_lowering(code, &self.machine.symbols) {
            return Lowering::NotDone(None);
        }
        match self.optimizer.lower(code, &mut self.machine) {
            Ok(lowered) => Lowering::Done(lowered),
            Err(bailout) => Lowering::NotDone(Some(bailout)),
        }
    }

    /// Like [`Self::lower`], for statements that take turns. They must be finished in reverse order.
    pub fn lower_together<'c>(
        &mut self,
        statements: impl Iterator<Item = &'c Code>,
    ) -> Vec<Lowering> {
        let lowered =
            Vec::from_iter(statements.map(|code| (self.lower(code), self.optimizer.generation())));
        // A statement that was too large has dropped the ops of those before it.
        let mut lowerings = Vec::new();
        for (lowering, generation) in lowered {
            let is_dropped = generation != self.optimizer.generation();
            lowerings.push(if is_dropped { Lowering::NotDone(None) } else { lowering });
        }
        lowerings
    }

    pub fn preparation<'p>(
        &'p mut self,
        code: &'p mut Code,
        source: &'p Arc<Source>,
    ) -> Preparation<'p> {
        Preparation { code, source, machine: &mut self.machine }
    }

    /// Cleans up after the last run of a statement.
    #[inline]
    pub fn finish(&mut self, lowering: Lowering, code: &Code, source: &Source) {
        match lowering {
            Lowering::Done(lowered) => {
                self.optimizer.record_lowered(&lowered, code, source, &self.machine.symbols);
                self.optimizer.finish(&lowered);
            }
            Lowering::NotDone(bailout) => self.optimizer.record_unlowered(code, source, bailout),
        }
        self.unwind();
    }

    /// Runs a statement on the register VM from `entry`, or without one on the stack machine.
    /// After an error, call [`Self::unwind`].
    #[inline(always)]
    pub fn run_from(
        &mut self,
        entry: Option<Pc>,
        code: &Code,
        source: &Arc<Source>,
        data: &mut dyn DataSource,
        author: Author,
    ) -> Result<(), Abort> {
        let guard = PanicGuard(self);
        let Self { machine, optimizer, trace, suggestion_budget } = guard.0;
        let mut execution = machine.start(code, source, data);
        let outcome = match entry {
            // The stack machine reports an interrupt that was waiting before the first instruction.
            Some(entry) if !execution.interrupter.is_pending() => {
                optimizer.run(&mut execution, entry)
            }
            _ => execution.run(trace.as_mut().map(|trace| trace as &mut dyn Tracer)),
        };
        let outcome = outcome.map_err(|Uncaught { error, calls }| match error {
            RuntimeError::Exit(status) => Abort::Exit(status),
            error => {
                let first_listed = if author == Author::Rust { 1 } else { 0 };
                let mut explainer = Explainer::new(&mut execution, suggestion_budget);
                Abort::Error(explainer.explain(error, &*calls, first_listed))
            }
        });
        std::mem::forget(guard);
        outcome
    }

    pub fn unwind(&mut self) {
        self.machine.unwind();
        self.optimizer.unwind();
    }

    /// Sets a variable between statements. None takes its value away.
    pub fn set(&mut self, variable: Slot, value: Option<f64>) {
        if value.is_none() {
            self.optimizer.invalidate(variable);
        }
        self.machine.set(variable, value);
    }

    /// Defines a routine, which takes the place of any variable of its name.
    pub fn define(&mut self, routine: Routine) {
        self.set(routine.name, None);
        self.machine.symbols.define(routine);
    }

    pub fn define_host(&mut self, name: Slot, function: HostFunction) {
        self.optimizer.invalidate(name);
        self.machine.symbols.define_host(name, function);
    }
}
