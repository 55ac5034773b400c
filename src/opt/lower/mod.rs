//! Fuses stack instructions into fewer, larger ops: `eval a, eval b, add, assign c, pop` is one.
//!
//! A statement that loops or calls is fused just before it runs, with every routine that it can
//! reach. Nothing can be redefined while it runs, so each call is resolved here. Whatever is too
//! large, such as an expression 100 deep, runs on the stack machine instead.

mod assigned;
mod builder;
mod op;
mod program;
mod superinstructions;
mod translate;
mod units;

pub use op::{Op, Pc, Relation, Test};
pub use program::{
    Fallback, Frame, NOWHERE, Program, Pure, Refusal, Temps, UnitId, each_temp, temp_bit,
};

use crate::lang::code::{Callee, Code, Inst, Slot, Symbols};
use crate::lang::vm::memory::{Cell, Memory};
use crate::util::alloc;
use builder::Fused;
use program::Unit;
use std::collections::hash_map::Entry;
use translate::Translator;
use units::Caller;

/// Beyond this many instructions, fused code would take more memory than it is worth.
const LARGEST: usize = 1 << 20;
/// Fewer than this fit in the memory that is always left free.
const SMALL: usize = 1 << 11;
const BYTES_FOR_INST: usize = 128;

/// Where a statement's own part of each table starts.
pub struct Statement {
    pub entry: Pc,
    /// The regions before this one are as earlier statements left them.
    pub first_new_region: usize,
    regions: usize,
    calls: usize,
    fallbacks: usize,
}

impl Program {
    /// Whether fusing a statement can repay its cost.
    pub fn is_worthwhile(code: &Code, symbols: &Symbols) -> bool {
        code.insts.iter().enumerate().any(|(address, inst)| match inst {
            Inst::Call(call) => {
                matches!(symbols.resolve(*call, code.arguments_of(*call)), Ok(Callee::Routine(_)))
            }
            _ => inst.target().is_some_and(|target| target.index() <= address),
        })
    }

    /// With `count_heat`, marks the regions that native code could take over.
    pub fn fuse(
        &mut self,
        code: &Code,
        symbols: &Symbols,
        memory: &mut Memory,
        count_heat: bool,
    ) -> Fused<Statement> {
        self.check_callees(Caller { code, passed: &[], symbols })?;
        let was_empty = !std::mem::replace(&mut self.is_used, true);
        if was_empty {
            memory.clear_window();
        }
        let mut culprit = None;
        let refusal = match self.try_fuse(code, symbols, memory, count_heat, &mut culprit) {
            Ok(statement) => return Ok(statement),
            Err(refusal) => refusal,
        };
        let old = self.empty();
        let path = std::iter::successors(culprit, |&unit| old.unit(unit).caller);
        let blamed: Vec<Slot> = path.map(|unit| old.unit(unit).key.routine).collect();
        self.refused = old.refused;
        if was_empty {
            self.refused.extend(blamed.into_iter().map(|routine| (routine, refusal)));
            return Err(refusal);
        }
        // Earlier statements may have used up the cells.
        self.fuse(code, symbols, memory, count_heat)
    }

    /// An `Err` leaves the program half made, and `current` the unit at fault if there is one.
    fn try_fuse(
        &mut self,
        code: &Code,
        symbols: &Symbols,
        memory: &mut Memory,
        count_heat: bool,
        current: &mut Option<UnitId>,
    ) -> Fused<Statement> {
        let (mut next, first_call, first_new_region) =
            (self.units.len(), self.calls.len(), self.regions.len());
        self.add_units(Caller { code, passed: &[], symbols }, None, memory)?;
        while let Some(key) = self.units.get(next).map(|unit| unit.key.clone()) {
            *current = Some(UnitId(next as u32));
            let routine = symbols.routine(key.routine).expect("a unit is made only for a routine");
            self.add_units(
                Caller { code: &routine.code, passed: &key.passed, symbols },
                *current,
                memory,
            )?;
            let start = self.end();
            Translator::new(self, symbols, memory, count_heat, &routine.code)
                .routine(routine, &key)?;
            for (pc, op) in (start.0..).map(Pc).zip(&self.ops[start.index()..]) {
                if let Op::Local(variable, _) = *op {
                    self.units[next].locals.push((variable, pc));
                }
            }
            self.units[next].ops = start..self.end();
            next += 1;
        }
        *current = None;

        let (regions, calls, fallbacks) =
            (self.regions.len(), self.calls.len(), self.fallbacks.len());
        let statement =
            Statement { entry: self.end(), first_new_region, regions, calls, fallbacks };
        Translator::new(self, symbols, memory, count_heat, code).statement()?;
        for call in &mut self.calls[first_call..] {
            call.entry = self.units[call.unit.0 as usize].ops.start;
        }
        Ok(statement)
    }

    /// Fails if the code calls a routine that has been refused before.
    fn check_callees(&self, caller: Caller) -> Fused {
        if self.refused.is_empty() {
            return Ok(());
        }
        let refusal =
            caller.routine_calls().find_map(|(routine, _)| self.refused.get(&routine.name));
        refusal.copied().map_or(Ok(()), Err)
    }

    /// Lists the routines that some code calls, to be fused in their turn.
    fn add_units(&mut self, caller: Caller, unit: Option<UnitId>, memory: &mut Memory) -> Fused {
        let size = self.ops.len() + caller.code.insts.len();
        if size >= SMALL && (size > LARGEST || !alloc::is_free(size * BYTES_FOR_INST)) {
            return Err(Refusal::Long);
        }
        self.check_callees(caller)?;
        for (routine, call) in caller.routine_calls() {
            self.relies_on.insert(routine.name);
            if routine.params.len() > builder::DEEPEST {
                return Err(Refusal::Parameters);
            } else if let Entry::Vacant(id) = self.unit_ids.entry(caller.key(routine, call)) {
                let params = routine.params.iter().map(|param| memory.cell(param.slot));
                let mut params: Vec<Cell> = params.collect::<Option<_>>().ok_or(Refusal::Names)?;
                params.sort();
                params.dedup();
                let (key, ops) = (id.key().clone(), Pc(0)..Pc(0));
                id.insert(UnitId(self.units.len() as u32));
                self.units.push(Unit { key, caller: unit, ops, params, locals: vec![] });
            }
        }
        Ok(())
    }

    /// Drops a statement that has run. The routines stay for the next one.
    pub fn finish(&mut self, statement: &Statement) {
        self.ops.truncate(statement.entry.index());
        self.quick.truncate(statement.entry.index());
        self.sites.truncate(statement.entry.index());
        self.joins.truncate(self.joins.partition_point(|&(pc, _)| pc < statement.entry));
        self.stacks.truncate(self.stacks.partition_point(|&(pc, _)| pc < statement.entry));
        self.regions.truncate(statement.regions);
        self.calls.truncate(statement.calls);
        self.fallbacks.truncate(statement.fallbacks);
    }

    /// Empties the program if it relies on what the name has meant so far.
    pub fn forget(&mut self, name: Slot) {
        if self.refused.contains_key(&name) {
            self.refused.clear();
        }
        if self.relies_on.contains(&name) {
            self.empty();
        }
    }

    /// Gives what it held.
    pub fn empty(&mut self) -> Self {
        std::mem::replace(self, Self { edition: self.edition + 1, ..Self::default() })
    }
}
