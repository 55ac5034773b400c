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

mod guesses;
mod lower;
mod native;
mod pacing;
mod plan;
mod resume;
mod runtime;
mod uses;
mod workspace;

use crate::fuse::{Frame, Op, Pc, Program, Statement};
use crate::memory::{Interrupter, Memory};
use guesses::Guesses;
use native::Native;
use pacing::Pacing;
use plan::Plan;
use std::cell::LazyCell;
use workspace::Workspace;

/// After a wrong guess or too many exits, the VM takes over for this many times the threshold.
const REST: u32 = 8;
/// Each compiled region takes memory mappings, of which a process may have only so many.
const MOST_COMPILED: usize = 2000;

pub struct Tier {
    /// For each region, the passes that the VM makes before it asks for native code.
    pub countdowns: Vec<u32>,
    regions: Vec<Region>,
    threshold: u32,
    /// Made on first need.
    workspace: Option<Workspace>,
}

#[derive(Default)]
struct Region {
    native: Option<Native>,
    pacing: Pacing,
    guesses: Guesses,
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
        Some(Self { countdowns: Vec::new(), regions: Vec::new(), threshold, workspace: None })
    }

    /// Frees the native code of regions that are gone, and starts counting for the new ones.
    pub fn prepare(&mut self, program: &Program, statement: &Statement) {
        self.regions.truncate(statement.first_new_region);
        self.regions.resize_with(program.regions.len(), Region::default);
        self.countdowns.truncate(statement.first_new_region);
        self.countdowns.resize(program.regions.len(), self.threshold);
    }

    /// Runs a region as far as native code can, which may be not at all, and gives the op at which
    /// the VM goes on. An `Err` is a call in progress for whose frame there is no memory.
    pub fn run(&mut self, program: &Program, id: usize, mut state: State) -> Result<Pc, Pc> {
        let ops = &program.regions[id].ops;
        if !self.regions[id].native.as_ref().is_some_and(|native| native.fits(&state)) {
            self.compile(program, id, &state);
        }
        let (Region { native: Some(native), pacing, guesses }, Some(workspace)) =
            (&mut self.regions[id], &mut self.workspace)
        else {
            return Ok(ops.start);
        };
        let depth = state.frames.len();
        let Some(exit) = native.run(&mut state, workspace) else { return Ok(ops.start) };
        let reached = resume::replay(exit, program, state.memory, state.frames)?;

        let rest = self.threshold.saturating_mul(REST);
        if let Some(guess) = native.wrong_guess() {
            // While the VM runs, the loop may end, or its variables may disprove other guesses.
            guesses.fail(guess);
            (self.regions[id].native, self.countdowns[id]) = (None, rest);
            return Ok(reached);
        }
        let is_end = reached == ops.end || matches!(program.ops[reached.index()], Op::Return(_));
        if (!is_end || state.frames.len() > depth) && pacing.exits_too_often() {
            self.countdowns[id] = rest;
        }
        Ok(reached)
    }

    #[cold]
    fn compile(&mut self, program: &Program, id: usize, state: &State) {
        let plan = LazyCell::new(|| {
            let plan = Plan::new(program, program.regions[id].ops.clone(), state.memory);
            plan.filter(|plan| self.threshold == 0 || !plan.is_trivial())
        });
        let has_room =
            self.regions.iter().filter(|region| region.native.is_some()).count() < MOST_COMPILED;
        let region = &mut self.regions[id];
        region.native = None;
        if !region.pacing.is_ready(self.threshold, || plan.as_ref().map_or(0, Plan::size)) {
            self.countdowns[id] = self.threshold / 8;
            return;
        }
        if let Some(plan) = plan.as_ref().filter(|_| has_room) {
            self.workspace = self.workspace.take().or_else(Workspace::new);
            region.native =
                self.workspace.as_mut().and_then(|Workspace { processor, stack, .. }| {
                    let compile =
                        || Native::compile(processor.clone(), plan, &mut region.guesses, state);
                    corosensei::on_stack(stack, compile)
                });
        }
        self.countdowns[id] = if region.native.is_some() { 0 } else { u32::MAX };
    }
}
