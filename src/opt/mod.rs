//! The two faster engines, and the choice of when to use them. They change no result.
//!
//! `lower/` translates stack code into ops for the register VM, which `register_vm.rs` runs. When a
//! loop or routine there gets hot, `jit/` compiles it to native code. Each engine hands whatever it
//! cannot do back to the one before it.

mod callout;
#[cfg(feature = "jit")]
pub mod jit;
pub mod lower;
mod register_vm;
pub mod stats;

use crate::lang::code::{Callee, Code, Inst, Symbols};
use crate::lang::slot::Slot;
use crate::lang::vm::memory::Memory;
use crate::lang::vm::{Execution, KEPT_CAPACITY, Machine, Uncaught};
use crate::util::source::Source;
use lower::{
    Bailout, FIRST_VARIABLE, LoweredStatement, Pc, Program, REGISTER_COUNT, RegisterFrame,
};
use stats::Stats;

#[cfg(feature = "jit")]
use jit::Jit;
#[cfg(not(feature = "jit"))]
use register_vm::NoJit as Jit;

/// The faster engines' code, and their state.
pub struct Optimizer {
    program: Program,
    frames: Vec<RegisterFrame>,
    jit: Option<Jit>,
    pub stats: Option<Stats>,
}

/// A memory whose values can serve as the register VM's registers.
pub fn new_memory() -> Memory {
    Memory::new(vec![0.0; REGISTER_COUNT], FIRST_VARIABLE)
}

/// Whether lowering a statement can repay its cost, which it can if it loops or calls a routine.
pub fn is_worth_lowering(code: &Code, symbols: &Symbols) -> bool {
    code.iter().any(|(address, inst)| match inst {
        Inst::Call(call) => {
            matches!(symbols.resolve(call, code.arguments_of(call)), Ok(Callee::Routine(_)))
        }
        _ => inst.target().is_some_and(|target| target <= address),
    })
}

impl Optimizer {
    /// A loop or routine is compiled after `jit_threshold` iterations. None means never.
    pub fn new(jit_threshold: Option<u32>) -> Self {
        let jit = jit_threshold.and_then(Jit::new);
        Self { program: Program::default(), frames: Vec::new(), jit, stats: None }
    }

    /// Lowers a statement, with all the routines that it can reach.
    pub fn lower(
        &mut self,
        code: &Code,
        machine: &mut Machine,
    ) -> Result<LoweredStatement, Bailout> {
        let Machine { symbols, memory, .. } = machine;
        memory.grow_to_fit(symbols);
        if std::mem::take(&mut symbols.has_changed_code) {
            self.invalidate_all();
        }
        let statement = self.program.lower(code, symbols, memory, self.jit.is_some())?;
        #[cfg(feature = "jit")]
        if let Some(jit) = &mut self.jit {
            jit.prepare(&self.program, &statement);
        }
        Ok(statement)
    }

    /// Runs a lowered statement from its first op.
    #[inline]
    pub fn run<'a>(&'a mut self, execution: &mut Execution, entry: Pc) -> Result<(), Uncaught<'a>> {
        register_vm::run(execution, &self.program, entry, &mut self.frames, &mut self.jit)
    }

    /// Drops the ops of a statement that has run. Those of its routines stay for the next one.
    pub fn finish(&mut self, statement: &LoweredStatement) {
        self.program.finish(statement);
    }

    /// Drops the calls that an error has left in progress.
    pub fn unwind(&mut self) {
        self.frames.clear();
        self.frames.shrink_to(KEPT_CAPACITY);
    }

    /// Drops all code if any of it relies on a name that is about to be unset or redefined.
    pub fn invalidate(&mut self, name: Slot) {
        self.program.invalidate(name);
    }

    pub fn invalidate_all(&mut self) {
        self.program.clear();
    }

    /// A number that changes whenever the code is dropped.
    #[inline]
    pub fn generation(&self) -> u64 {
        self.program.generation
    }

    /// Records for the statistics that the stack machine ran a statement, perhaps after a bailout.
    pub fn record_unlowered(&mut self, code: &Code, source: &Source, bailout: Option<Bailout>) {
        let Some(stats) = &mut self.stats else { return };
        stats.unlowered += 1;
        if let Some(bailout) = bailout
            && let Some(&start) = code.spans.iter().min_by_key(|span| span.start)
            && let Some(row) = stats.row("statement", source, start)
        {
            row.not_lowered = Some(bailout.reason());
        }
    }

    /// Records for the statistics what each loop and routine did in a lowered statement's run.
    pub fn record_lowered(
        &mut self,
        statement: &LoweredStatement,
        code: &Code,
        source: &Source,
        symbols: &Symbols,
    ) {
        let Some(stats) = &mut self.stats else { return };
        stats.lowered += 1;
        for (id, region) in self.program.regions.iter().enumerate() {
            let routine = region.routine.and_then(|name| symbols.routine(name));
            let row = match (routine, region.jump) {
                (Some(routine), Some(jump)) => {
                    stats.row("loop", &routine.source, routine.code.spans[jump.index()])
                }
                (None, Some(jump)) if id >= statement.regions => {
                    stats.row("loop", source, code.spans[jump.index()])
                }
                (Some(routine), None) => stats.row("routine", &routine.source, routine.header),
                (None, _) => None,
            };
            if let (Some(row), Some(jit)) = (row, &mut self.jit) {
                row.activity.get_or_insert_default().add(jit.take_activity(id));
            }
        }
    }
}
