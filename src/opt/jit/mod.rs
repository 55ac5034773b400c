//! The just-in-time compiler, or native tier: Cranelift compiles a hot loop or routine (a
//! *region*) to machine code, with all that it calls.
//!
//! Native code does only what cannot go wrong. At anything else (an error about to happen, input or
//! output, an interrupt, a stack running low) it *exits*: it logs where it was, and the register VM
//! goes on from that very op. So errors have one source, the VM.
//!
//! `plan.rs` decides what to compile, `tiering.rs` when, and `speculation.rs` which numbers to keep
//! as integers. `codegen/` describes the code to Cranelift, `native.rs` compiles and calls it, and
//! `deopt.rs` turns an exit back into the VM's frames.

#![allow(unsafe_code)]

mod codegen;
mod counted;
mod deopt;
mod intrinsic;
mod native;
mod plan;
mod resources;
mod runtime;
mod speculation;
#[cfg(test)]
mod tests;
mod tiering;
mod uses;

use super::lower::{LoweredStatement, Op, Pc, Program, RegisterFrame};
use super::stats::Activity;
use crate::lang::vm::Execution;
use native::NativeCode;
use plan::RegionPlan;
use resources::Resources;
use speculation::Speculations;
use std::cell::LazyCell;
use std::time::Duration;
use tiering::CompileBudget;

/// After a failed speculation or a native run that was too short, or while compiling is over its
/// budget, the VM runs the region for the threshold divided by this.
const RETRY_DIVISOR: u32 = 8;
/// Each compiled region takes memory mappings, of which a process may have only so many.
const MAX_COMPILED: usize = 2000;

pub struct Jit {
    /// For each region, how many more iterations the VM runs before it asks for native code.
    pub countdowns: Vec<u32>,
    regions: Vec<RegionState>,
    /// The countdown that a new region starts with.
    threshold: u32,
    /// Created when the first region is compiled.
    resources: Option<Resources>,
    budget: LazyCell<CompileBudget>,
}

#[derive(Default)]
struct RegionState {
    native: Option<NativeCode>,
    /// An estimate of the time that compiling it takes, once that has been worked out.
    cost: Option<Duration>,
    runs: u64,
    speculations: Speculations,
    activity: Activity,
    /// The value of the countdown when `activity` was last brought up to date.
    counted_at: u32,
}

impl Jit {
    /// A threshold of 0 compiles everything at once, however little that gains.
    pub fn new(threshold: u32) -> Option<Self> {
        Some(Self {
            countdowns: Vec::new(),
            regions: Vec::new(),
            threshold,
            resources: None,
            budget: LazyCell::new(CompileBudget::open),
        })
    }

    /// Frees the native code of regions that are gone, and starts counting for the new ones.
    pub fn prepare(&mut self, program: &Program, statement: &LoweredStatement) {
        self.regions.truncate(statement.first_new_region);
        let region = || RegionState { counted_at: self.threshold, ..RegionState::default() };
        self.regions.resize_with(program.regions.len(), region);
        self.countdowns.truncate(statement.first_new_region);
        self.countdowns.resize(program.regions.len(), self.threshold);
    }

    /// What has happened to a region since this was last asked.
    pub fn take_activity(&mut self, id: usize) -> Activity {
        self.count_down_from(id, self.countdowns[id]);
        std::mem::take(&mut self.regions[id].activity)
    }

    /// Sets a region's countdown, after adding the iterations so far to its activity.
    fn count_down_from(&mut self, id: usize, iterations: u32) {
        let region = &mut self.regions[id];
        region.activity.vm_iterations += u64::from(region.counted_at - self.countdowns[id]);
        (region.counted_at, self.countdowns[id]) = (iterations, iterations);
    }

    /// Lets the other regions get hot sooner, once one has been compiled. The loop around that one
    /// does far more work in each iteration than its countdown allows for.
    fn shorten_countdowns(&mut self) {
        for id in 0..self.regions.len() {
            let has_been_hot = self.regions[id].cost.is_some();
            if !has_been_hot {
                self.count_down_from(id, self.countdowns[id].min(self.threshold / RETRY_DIVISOR));
            }
        }
    }

    /// Runs a region as far as native code can, which may be not at all, and gives the op at which
    /// the VM goes on. An `Err` is a call in progress for whose frame there is no memory.
    pub fn run(
        &mut self,
        program: &Program,
        id: usize,
        execution: &mut Execution,
        frames: &mut Vec<RegisterFrame>,
    ) -> Result<Pc, Pc> {
        let ops = &program.regions[id].ops;
        if !self.regions[id].native.as_ref().is_some_and(|native| native.fits(execution.memory)) {
            let iterations = self.compile(program, id, execution);
            self.count_down_from(id, iterations);
            if self.regions[id].native.is_some() {
                self.shorten_countdowns();
            }
        }
        let RegionState { native, runs, speculations, activity, .. } = &mut self.regions[id];
        let start = tiering::is_timed(*runs).then(tiering::now);
        let depth = frames.len();
        let both = native.as_mut().zip(self.resources.as_mut());
        let Some(exit) =
            both.and_then(|(native, resources)| native.run(execution, depth, resources))
        else {
            activity.vm_iterations += 1;
            return Ok(ops.start);
        };
        let reached = deopt::rebuild_frames(exit, program, execution.memory, frames)?;
        let is_end = reached == ops.end || matches!(program.ops[reached.index()], Op::Return(_));
        let is_early = !is_end || frames.len() > depth;
        activity.entries += 1;
        activity.exits += u64::from(is_early);
        let was_unchecked = native.as_ref().is_some_and(NativeCode::has_run_unchecked);
        activity.has_run_unchecked |= was_unchecked;
        activity.has_run_vectors |= native.as_ref().is_some_and(NativeCode::has_run_vectors);

        // A run without checks may be short only because it is so fast.
        let is_short =
            start.is_some_and(|start| self.budget.sample(*runs, start)) && !was_unchecked;
        *runs += 1;
        if let Some(speculation) = native.as_ref().and_then(NativeCode::failed_speculation) {
            // While the VM runs, the loop may end, or its variables may rule out other
            // speculations.
            speculations.fail(speculation);
            *native = None;
            self.count_down_from(id, self.threshold / RETRY_DIVISOR);
        } else if is_short {
            self.count_down_from(id, self.threshold / RETRY_DIVISOR);
        }
        Ok(reached)
    }

    /// Tries to compile a region. Gives the iterations that the VM is to run before it asks again.
    #[cold]
    fn compile(&mut self, program: &Program, id: usize, execution: &Execution) -> u32 {
        let plan = LazyCell::new(|| {
            match RegionPlan::new(program, program.regions[id].ops.clone(), execution.memory) {
                Ok(plan) if self.threshold > 0 && plan.is_trivial() => {
                    Err("entering it would cost more than it saves")
                }
                plan => plan,
            }
        });
        let region = &mut self.regions[id];
        region.native = None;
        let cost = || {
            plan.as_ref()
                .map_or(Duration::ZERO, |plan| tiering::cost_to_compile(plan, self.threshold))
        };
        if !self.budget.try_spend(*region.cost.get_or_insert_with(cost)) {
            return self.threshold / RETRY_DIVISOR;
        }
        let compiled = self.regions.iter().filter(|region| region.native.is_some()).count();
        let region = &mut self.regions[id];
        let native = plan.as_ref().map_err(|&why| why).and_then(|plan| {
            if compiled >= MAX_COMPILED {
                return Err("too many others have been");
            }
            let resources = self.resources.take().map_or_else(Resources::new, Ok)?;
            let Resources { processor, stack, .. } = self.resources.insert(resources);
            corosensei::on_stack(stack, || {
                NativeCode::compile(processor.clone(), plan, &mut region.speculations, execution)
            })
        });
        region.activity.compilations += u64::from(native.is_ok());
        region.activity.bailout = native.as_ref().err().copied();
        region.native = native.ok();
        if region.native.is_some() { 0 } else { u32::MAX }
    }
}
