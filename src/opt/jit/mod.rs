//! The native tier: Cranelift compiles a hot loop or routine, with all that it calls.
//!
//! Native code does only what cannot go wrong. At anything else (an error about to happen, input or
//! output, an interrupt, a stack running low) it *exits*: it writes
//! down where it was, and the VM goes on from that very op. So errors have one source, the VM.
//!
//! `plan` decides what to compile, `pacing` when, and `guesses` which numbers to keep as integers.
//! `lower` describes it to Cranelift, `native` compiles and calls it, and `resume` turns an exit
//! back into the VM's frames.

#![allow(unsafe_code)]

mod codegen;
mod counted;
mod guesses;
mod native;
mod pacing;
mod plan;
mod resume;
mod runtime;
#[cfg(test)]
mod tests;
mod uses;
mod workspace;

use super::lower::{Frame, Op, Pc, Program, Statement};
use super::stats::Activity;
use crate::lang::vm::Interrupter;
use crate::lang::vm::memory::Memory;
use guesses::Guesses;
use native::Native;
use pacing::Account;
use plan::Plan;
use std::cell::LazyCell;
use std::time::Duration;
use workspace::Workspace;

/// After a wrong guess, the VM takes over for this many times the threshold; after a run that was
/// too short, or while compiling cannot be paid for, for this part of it.
const REST: u32 = 8;
const PAUSE: u32 = 8;
/// Each compiled region takes memory mappings, of which a process may have only so many.
const MOST_COMPILED: usize = 2000;

pub struct Tier {
    /// For each region, the passes that the VM makes before it asks for native code.
    pub countdowns: Vec<u32>,
    regions: Vec<Region>,
    threshold: u32,
    /// Made on first need.
    workspace: Option<Workspace>,
    account: LazyCell<Account>,
}

#[derive(Default)]
struct Region {
    native: Option<Native>,
    /// What compiling it will take, once that has been worked out.
    cost: Option<Duration>,
    runs: u64,
    guesses: Guesses,
    activity: Activity,
    /// The countdown when its passes were last added to the activity.
    counted_at: u32,
}

/// The part of the VM that native code works on.
pub struct State<'a> {
    pub memory: &'a mut Memory,
    pub frames: &'a mut Vec<Frame>,
    pub interrupter: &'a Interrupter,
    pub max_depth: usize,
}

impl Tier {
    /// A threshold of 0 compiles everything at once, however little that gains.
    pub fn new(threshold: u32) -> Option<Self> {
        Some(Self {
            countdowns: Vec::new(),
            regions: Vec::new(),
            threshold,
            workspace: None,
            account: LazyCell::new(Account::open),
        })
    }

    /// Frees the native code of regions that are gone, and starts counting for the new ones.
    pub fn prepare(&mut self, program: &Program, statement: &Statement) {
        self.regions.truncate(statement.first_new_region);
        let region = || Region { counted_at: self.threshold, ..Region::default() };
        self.regions.resize_with(program.regions.len(), region);
        self.countdowns.truncate(statement.first_new_region);
        self.countdowns.resize(program.regions.len(), self.threshold);
    }

    /// What has happened to a region since this was last asked.
    pub fn take_activity(&mut self, id: usize) -> Activity {
        self.count_down_from(id, self.countdowns[id]);
        std::mem::take(&mut self.regions[id].activity)
    }

    fn count_down_from(&mut self, id: usize, passes: u32) {
        let region = &mut self.regions[id];
        region.activity.vm_passes += u64::from(region.counted_at - self.countdowns[id]);
        (region.counted_at, self.countdowns[id]) = (passes, passes);
    }

    /// Runs a region as far as native code can, which may be not at all, and gives the op at which
    /// the VM goes on. An `Err` is a call in progress for whose frame there is no memory.
    pub fn run(&mut self, program: &Program, id: usize, mut state: State) -> Result<Pc, Pc> {
        let ops = &program.regions[id].ops;
        if !self.regions[id].native.as_ref().is_some_and(|native| native.fits(&state)) {
            let passes = self.compile(program, id, &state);
            self.count_down_from(id, passes);
        }
        let Region { native, runs, guesses, activity, .. } = &mut self.regions[id];
        let start = pacing::is_timed(*runs).then(pacing::now);
        let depth = state.frames.len();
        let both = native.as_mut().zip(self.workspace.as_mut());
        let Some(exit) = both.and_then(|(native, workspace)| native.run(&mut state, workspace))
        else {
            activity.vm_passes += 1;
            return Ok(ops.start);
        };
        let reached = resume::replay(exit, program, state.memory, state.frames)?;
        let is_end = reached == ops.end || matches!(program.ops[reached.index()], Op::Return(_));
        let is_early = !is_end || state.frames.len() > depth;
        activity.entries += 1;
        activity.exits += u64::from(is_early);

        let is_short = start.is_some_and(|start| self.account.sample(*runs, start))
            && !native.as_ref().is_some_and(Native::has_run_stretch);
        *runs += 1;
        if let Some(guess) = native.as_ref().and_then(Native::wrong_guess) {
            // While the VM runs, the loop may end, or its variables may disprove other guesses.
            guesses.fail(guess);
            *native = None;
            self.count_down_from(id, self.threshold.saturating_mul(REST));
        } else if is_short {
            self.count_down_from(id, self.threshold / PAUSE);
        }
        Ok(reached)
    }

    /// Gives the passes that the VM is to make before it asks again.
    #[cold]
    fn compile(&mut self, program: &Program, id: usize, state: &State) -> u32 {
        let plan = LazyCell::new(|| {
            match Plan::new(program, program.regions[id].ops.clone(), state.memory) {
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
                .map_or(Duration::ZERO, |plan| pacing::cost_to_compile(plan, self.threshold))
        };
        if !self.account.pays(*region.cost.get_or_insert_with(cost)) {
            return self.threshold / PAUSE;
        }
        let compiled = self.regions.iter().filter(|region| region.native.is_some()).count();
        let region = &mut self.regions[id];
        let native = plan.as_ref().map_err(|&why| why).and_then(|plan| {
            (compiled < MOST_COMPILED).then_some(()).ok_or("too many others have been")?;
            let workspace = self.workspace.take().map_or_else(Workspace::new, Ok)?;
            let Workspace { processor, stack, .. } = self.workspace.insert(workspace);
            corosensei::on_stack(stack, || {
                Native::compile(processor.clone(), plan, &mut region.guesses, state)
            })
        });
        region.activity.compilations += u64::from(native.is_ok());
        region.activity.refusal = native.as_ref().err().copied();
        region.native = native.ok();
        if region.native.is_some() { 0 } else { u32::MAX }
    }
}
