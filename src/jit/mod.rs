//! The native tier: Cranelift compiles a hot loop or routine, with all that it calls.
//!
//! Native code does only what cannot go wrong. At anything else (an error about to happen, output,
//! an interrupt, a stack running low, an instruction that it does not know) it *exits*: it writes
//! down where it was, and the VM goes on from that very op. So errors have one source, the VM.
//!
//! `plan` decides what to compile, `lower` describes that to Cranelift, `native` compiles and calls
//! it, and `resume` turns an exit back into the VM's frames.

#![allow(unsafe_code)]

mod lower;
mod native;
mod plan;
mod resume;
mod runtime;
mod uses;

use crate::fuse::{Frame, Pc, Program, Statement};
use crate::memory::{Interrupter, Memory};
use cranelift_codegen::isa::OwnedTargetIsa;
use native::Native;
use plan::Plan;
use std::cell::OnceCell;

pub struct Tier {
    /// For each region, the passes that the VM makes before it asks for native code.
    pub countdowns: Vec<u32>,
    natives: Vec<Option<Native>>,
    threshold: u32,
    /// Looked up on first need. None if Cranelift does not know this processor.
    processor: OnceCell<Option<OwnedTargetIsa>>,
    /// Where an exit is written down.
    log: Vec<u64>,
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
        let (countdowns, natives, processor, log) = Default::default();
        Some(Self { countdowns, natives, threshold, processor, log })
    }

    /// Frees the native code of regions that are gone, and starts counting for the new ones.
    pub fn prepare(&mut self, program: &Program, statement: &Statement) {
        self.natives.truncate(statement.first_new_region);
        self.natives.resize_with(program.regions.len(), || None);
        self.countdowns.truncate(statement.first_new_region);
        self.countdowns.resize(program.regions.len(), self.threshold);
    }

    /// Runs a region as far as native code can, which may be not at all, and gives the op at which
    /// the VM goes on. An `Err` is a call in progress for whose frame there is no memory.
    pub fn run(&mut self, program: &Program, region: usize, mut state: State) -> Result<Pc, Pc> {
        let start = program.regions[region].start;
        if !self.natives[region].as_ref().is_some_and(|native| native.fits(&state)) {
            self.natives[region] = self.compile(program, region, &state);
        }
        let Some(native) = &mut self.natives[region] else {
            self.countdowns[region] = u32::MAX;
            return Ok(start);
        };
        match native.run(&mut state, &mut self.log) {
            Some(exit) => resume::replay(exit, program, state.memory, state.frames),
            None => Ok(start),
        }
    }

    #[cold]
    fn compile(&self, program: &Program, region: usize, state: &State) -> Option<Native> {
        let plan = Plan::new(program, program.regions[region].clone(), state.memory)?;
        if self.threshold > 0 && plan.is_trivial() {
            return None;
        }
        Native::compile(self.processor.get_or_init(native::this_processor).clone()?, &plan, state)
    }
}
