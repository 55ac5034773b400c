//! Lowers stack instructions to the register VM's ops, of which fewer are needed: `eval a, eval b,
//! add, assign c, pop` becomes one.
//!
//! A statement that loops or calls is lowered just before it runs, with every routine that it can
//! reach. Nothing can be redefined while it runs, so each call is resolved here. Whatever is too
//! large, such as an expression 100 deep, runs on the stack machine instead: that is a [`Bailout`].

mod assigned;
mod builder;
mod op;
mod program;
mod specialize;
mod superinstructions;
mod translate;

pub use op::{
    Comparison, FIRST_VARIABLE, Op, Pc, REGISTER_COUNT, Register, Relation, exact_reciprocal,
};
pub use program::{
    Bailout, DISCARD, Fallback, Program, RegisterFrame, SpecializationId, Temps, each_temp,
    temp_bit,
};

use crate::lang::code::{Code, Symbols};
use crate::lang::slot::Slot;
use crate::lang::vm::memory::Memory;
use crate::util::alloc::{self, Task};
use builder::LowerResult;
use program::Specialization;
use specialize::Caller;
use std::collections::hash_map::Entry;
use std::ops::Range;
use translate::Translator;

/// The most instructions that are lowered. More would take more memory than they are worth.
const LARGEST: usize = 1 << 20;
/// With fewer instructions than this, there is no need to check that there is enough memory.
const SMALL: usize = 1 << 11;

/// A statement that has been lowered: where its own part of each of the program's tables starts.
pub struct LoweredStatement {
    pub entry: Pc,
    /// The regions before this one are as earlier statements left them.
    pub first_new_region: usize,
    pub regions: usize,
    calls: usize,
    fallbacks: usize,
}

impl Program {
    /// Lowers a statement and its routines. With `is_profiled`, each region counts its iterations,
    /// so that native code can take it over.
    pub fn lower(
        &mut self,
        code: &Code,
        symbols: &Symbols,
        memory: &mut Memory,
        is_profiled: bool,
    ) -> LowerResult<LoweredStatement> {
        self.check_callees(Caller { code, passed_routines: &[], symbols })?;
        let was_empty = !std::mem::replace(&mut self.is_used, true);
        let mut failed = None;
        let bailout = match self.try_lower(code, symbols, memory, is_profiled, &mut failed) {
            Ok(statement) => return Ok(statement),
            Err(bailout) => bailout,
        };
        let old = self.clear();
        let path = std::iter::successors(failed, |&specialization| {
            old.specialization(specialization).caller
        });
        let callers: Vec<Slot> =
            path.map(|specialization| old.specialization(specialization).key.routine).collect();
        self.bailed_out = old.bailed_out;
        if was_empty {
            self.bailed_out.extend(callers.into_iter().map(|routine| (routine, bailout)));
            return Err(bailout);
        }
        // Earlier statements may have used up the registers for constants, so try again without
        // them.
        self.lower(code, symbols, memory, is_profiled)
    }

    /// After an `Err` the program is half made, and `current` is the routine that caused it, if one
    /// did.
    fn try_lower(
        &mut self,
        code: &Code,
        symbols: &Symbols,
        memory: &mut Memory,
        is_profiled: bool,
        current: &mut Option<SpecializationId>,
    ) -> LowerResult<LoweredStatement> {
        let (mut next, first_call, first_new_region) =
            (self.specializations.len(), self.calls.len(), self.regions.len());
        self.add_callees(Caller { code, passed_routines: &[], symbols }, None)?;
        while let Some(key) =
            self.specializations.get(next).map(|specialization| specialization.key.clone())
        {
            *current = Some(SpecializationId(next as u32));
            let routine = symbols.routine(key.routine).expect("only a routine is specialised");
            self.add_callees(
                Caller { code: &routine.code, passed_routines: &key.passed_routines, symbols },
                *current,
            )?;
            let start = self.end();
            Translator::new(self, symbols, memory, is_profiled, &routine.code)
                .routine(routine, &key)?;
            for (pc, op) in (start.0..).map(Pc).zip(&self.ops[start.index()..]) {
                if let Op::Local(variable, _) = *op {
                    self.specializations[next].locals.push((variable, pc));
                }
            }
            self.specializations[next].ops = start..self.end();
            next += 1;
        }
        *current = None;

        let (regions, calls, fallbacks) =
            (self.regions.len(), self.calls.len(), self.fallbacks.len());
        let statement =
            LoweredStatement { entry: self.end(), first_new_region, regions, calls, fallbacks };
        Translator::new(self, symbols, memory, is_profiled, code).statement()?;
        for call in &mut self.calls[first_call..] {
            call.entry = self.specializations[call.specialization.0 as usize].ops.start;
        }
        Ok(statement)
    }

    /// Fails if the code calls a routine that has bailed out before.
    fn check_callees(&self, caller: Caller) -> LowerResult {
        if self.bailed_out.is_empty() {
            return Ok(());
        }
        let bailout =
            caller.routine_calls().find_map(|(routine, _)| self.bailed_out.get(&routine.name));
        bailout.copied().map_or(Ok(()), Err)
    }

    /// Queues the routines that some code calls, to be lowered in their turn.
    fn add_callees(
        &mut self,
        caller: Caller,
        specialization: Option<SpecializationId>,
    ) -> LowerResult {
        let size = self.ops.len() + caller.code.insts.len();
        if size >= SMALL
            && (size > LARGEST || alloc::check(Task::Lower { instructions: size }).is_err())
        {
            return Err(Bailout::TooLong);
        }
        self.check_callees(caller)?;
        for (routine, call) in caller.routine_calls() {
            self.relies_on.insert(routine.name);
            if routine.params.len() > builder::DEEPEST {
                return Err(Bailout::TooManyParameters);
            } else if let Entry::Vacant(id) =
                self.specialization_ids.entry(caller.key(routine, call))
            {
                let params = routine.params.iter().map(|param| Register::of(param.slot));
                let mut params: Vec<Register> =
                    params.collect::<Option<_>>().ok_or(Bailout::TooManyNames)?;
                params.sort();
                params.dedup();
                let (key, ops) = (id.key().clone(), Range::default()); // Filled in later.
                id.insert(SpecializationId(self.specializations.len() as u32));
                self.specializations.push(Specialization {
                    key,
                    caller: specialization,
                    ops,
                    params,
                    locals: vec![],
                });
            }
        }
        Ok(())
    }

    /// Drops a statement that has run. The routines stay for the next one.
    pub fn finish(&mut self, statement: &LoweredStatement) {
        self.ops.truncate(statement.entry.index());
        self.combined.truncate(statement.entry.index());
        self.sites.truncate(statement.entry.index());
        self.joins.truncate(self.joins.partition_point(|&(pc, _)| pc < statement.entry));
        self.stacks.truncate(self.stacks.partition_point(|&(pc, _)| pc < statement.entry));
        self.regions.truncate(statement.regions);
        self.calls.truncate(statement.calls);
        self.fallbacks.truncate(statement.fallbacks);
    }

    /// Empties the program if it relies on the present meaning of a name.
    pub fn invalidate(&mut self, name: Slot) {
        if self.bailed_out.contains_key(&name) {
            self.bailed_out.clear();
        }
        if self.relies_on.contains(&name) {
            self.clear();
        }
    }

    /// Empties the program, and returns what it held.
    pub fn clear(&mut self) -> Self {
        std::mem::replace(self, Self { generation: self.generation + 1, ..Self::default() })
    }
}
