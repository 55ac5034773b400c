//! Works out what to compile for a hot region: its ops, the routines that it can call, and the
//! variables that each of those uses.

use super::uses::{self, pcs};
use crate::lang::value::{ArrayId, is_unset};
use crate::lang::vm::memory::Memory;
use crate::opt::lower::{Op, Pc, Program, Register, SpecializationId, Temps};
use crate::opt::stats::BailoutReason;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::Range;

/// The most ops in a plan. More would take longer to compile than they are likely to run.
const LARGEST: usize = 3000;
/// The most global variables that a function keeps in the processor's registers.
const MAX_IN_REGISTERS: usize = 32;

pub struct RegionPlan<'a> {
    pub program: &'a Program,
    /// The values of the VM's registers when the plan was made.
    pub registers: &'a [f64],
    /// The region itself, then each routine that it can reach.
    pub bodies: Vec<Body>,
    /// The array names that refer to their own global array throughout, so that its address is a
    /// constant.
    pub global_arrays: Vec<Register>,
    /// The position of each routine in `bodies`.
    positions: FxHashMap<SpecializationId, usize>,
    /// The variables that have a value in every scope, and so need no checks.
    pub always_set: FxHashSet<Register>,
}

/// The ops of the region, or of one routine.
pub struct Body {
    /// None for the region itself, whose frame and bindings the VM keeps.
    pub specialization: Option<SpecializationId>,
    pub ops: Range<Pc>,
    pub has_loop: bool,
    /// The temporaries that are live before each op.
    live: Vec<Temps>,
    pub effects: RegionEffects,
}

/// What running a body can do, in itself or through calls.
#[derive(Clone, Default, PartialEq)]
pub struct RegionEffects {
    /// The variables that it reads or writes, apart from its own parameters and locals.
    pub touched: BTreeSet<Register>,
    pub written: BTreeSet<Register>,
    /// Whether every run meets an op that only the VM can do.
    pub always_exits: bool,
    /// Whether it has a callout that changes arrays.
    pub changes_arrays: bool,
}

/// Whether a variable refers to its own global array now.
pub fn is_global_array(variable: Register, memory: &Memory) -> bool {
    memory.slot_at(variable.index()).is_some_and(|name| memory.array(name) == ArrayId::global(name))
}

impl Body {
    fn new(specialization: Option<SpecializationId>, ops: Range<Pc>, program: &Program) -> Self {
        let has_loop =
            pcs(&ops).any(|pc| program.ops[pc.index()].target().is_some_and(|to| to <= pc));
        Self {
            specialization,
            has_loop,
            live: uses::live_temps(&ops, program),
            ops,
            effects: RegionEffects::default(),
        }
    }

    pub fn len(&self) -> usize {
        self.live.len()
    }
}

impl<'a> RegionPlan<'a> {
    /// Fails if the region is better left to the VM.
    pub fn new(
        program: &'a Program,
        region: Range<Pc>,
        memory: &'a Memory,
    ) -> Result<Self, BailoutReason> {
        let mut plan = Self {
            program,
            registers: &memory.values,
            bodies: Vec::new(),
            global_arrays: Vec::new(),
            positions: FxHashMap::default(),
            always_set: FxHashSet::default(),
        };
        let mut found = vec![(None, region)];
        let (mut size, mut arrays) = (0, BTreeSet::new());
        while let Some((specialization, ops)) = found.get(plan.bodies.len()).cloned() {
            size += ops.end.index() - ops.start.index();
            if size > LARGEST {
                return Err("it is too long, with the routines that it calls");
            }
            for &op in &program.ops[ops.start.index()..ops.end.index()] {
                arrays.extend(uses::array(op).filter(|&array| is_global_array(array, memory)));
                let Op::Call(_, id) = op else { continue };
                let callee = program.calls[id as usize].specialization;
                plan.positions.entry(callee).or_insert_with(|| {
                    found.push((Some(callee), program.specialization(callee).ops.clone()));
                    found.len() - 1
                });
            }
            plan.bodies.push(Body::new(specialization, ops, program));
        }

        for bound in plan.bodies.iter().flat_map(|body| plan.bound_by(body)) {
            arrays.remove(&bound);
        }
        plan.global_arrays = arrays.into_iter().collect();

        // Effects only grow as they spread from callee to caller, so this ends.
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for index in (0..plan.bodies.len()).rev() {
                let effects = plan.effects(&plan.bodies[index]);
                changed |= effects != plan.bodies[index].effects;
                plan.bodies[index].effects = effects;
            }
        }

        let RegionEffects { touched, always_exits, .. } = &plan.bodies[0].effects;
        plan.always_set = touched
            .iter()
            .copied()
            .filter(|register| !is_unset(memory.values[register.index()]))
            .collect();
        for save in memory.saves.iter().filter(|save| is_unset(save.old)) {
            plan.always_set.remove(&Register(save.index as u16));
        }
        if *always_exits {
            Err("every pass needs the VM, as for input or output")
        } else {
            Ok(plan)
        }
    }

    /// The temporaries that are needed if the VM goes on at `pc`, which may be outside the body.
    pub fn live_at(&self, body: &Body, pc: Pc) -> Temps {
        if body.ops.contains(&pc) {
            body.live[pc.index() - body.ops.start.index()]
        } else {
            self.program.live_at_join(pc)
        }
    }

    pub fn uses_arrays(&self) -> bool {
        let mut ops = self
            .bodies
            .iter()
            .flat_map(|body| pcs(&body.ops))
            .map(|pc| self.program.ops[pc.index()]);
        self.bodies[0].effects.changes_arrays || ops.any(|op| uses::array(op).is_some())
    }

    pub fn size(&self) -> usize {
        self.bodies.iter().map(Body::len).sum()
    }

    /// The global variables that a body and its callees use most. A use inside a loop counts four
    /// times. Keeping more than these in the processor's registers would only slow the compiler
    /// down.
    pub fn most_used(&self, body: &Body) -> Vec<Register> {
        let mut weights = vec![1u64; body.len()];
        let position = |pc: Pc| pc.index().saturating_sub(body.ops.start.index());
        for pc in pcs(&body.ops) {
            if let Some(head) = self.program.ops[pc.index()].target().filter(|&to| to <= pc) {
                for weight in &mut weights[position(head)..position(pc)] {
                    *weight = (*weight * 4).min(1 << 32);
                }
            }
        }
        let mut uses: FxHashMap<Register, u64> = FxHashMap::default();
        for (pc, weight) in pcs(&body.ops).zip(weights) {
            let op = self.program.ops[pc.index()];
            let mut registers = uses::reads(op, self.program);
            registers.extend(uses::writes(op));
            if let Op::Call(_, call) = op {
                registers.extend(&self.bodies[self.callee(call)].effects.touched);
            }
            for register in registers {
                *uses.entry(register).or_default() += weight;
            }
        }
        let mut most_used = Vec::from_iter(body.effects.touched.iter().copied());
        most_used.retain(|register| !self.global_arrays.contains(register));
        most_used.sort_by_key(|register| Reverse(uses.get(register)));
        most_used.truncate(MAX_IN_REGISTERS);
        most_used
    }

    /// Whether a loop lies within a body, and no jump from outside it leads into its middle.
    pub fn is_entered_only_at_head(&self, ops: &Range<Pc>, body: &Body) -> bool {
        let outside = pcs(&body.ops).filter(|pc| !ops.contains(pc));
        let mut targets = outside.filter_map(|pc| self.program.ops[pc.index()].target());
        ops.end <= body.ops.end && !targets.any(|target| ops.contains(&target))
    }

    /// The registers that some ops may write, themselves or through calls.
    pub fn written_by(&self, ops: &Range<Pc>) -> FxHashSet<Register> {
        let mut written = FxHashSet::default();
        for &op in &self.program.ops[ops.start.index()..ops.end.index()] {
            written.extend(uses::writes(op));
            if let Op::Call(_, call) = op {
                written.extend(&self.bodies[self.callee(call)].effects.written);
            }
        }
        written
    }

    /// A body's parameters, then its locals.
    pub fn bound_by(&self, body: &Body) -> impl Iterator<Item = Register> + use<'a> {
        body.specialization
            .map(|specialization| self.program.specialization(specialization))
            .into_iter()
            .flat_map(|specialization| {
                specialization
                    .params
                    .iter()
                    .copied()
                    .chain(specialization.locals.iter().map(|&(register, _)| register))
            })
    }

    /// Whether entering native code would cost about as much as it saves.
    pub fn is_trivial(&self) -> bool {
        !self.bodies[0].has_loop && self.callees(&self.bodies[0]).next().is_none()
    }

    /// The callee of each call in a body.
    pub fn callees(&self, body: &Body) -> impl Iterator<Item = &Body> {
        pcs(&body.ops).filter_map(|pc| match self.program.ops[pc.index()] {
            Op::Call(_, call) => Some(&self.bodies[self.callee(call)]),
            _ => None,
        })
    }

    /// The position in [`Self::bodies`] of the routine that a call calls.
    pub fn callee(&self, call: u32) -> usize {
        self.positions[&self.program.calls[call as usize].specialization]
    }

    fn effects(&self, body: &Body) -> RegionEffects {
        let mut effects = RegionEffects::default();
        let mut bound = body.specialization.map_or(vec![], |specialization| {
            self.program.specialization(specialization).params.clone()
        });
        // The ops before this one may be jumped over, and so do not run every time.
        let mut certain_from = body.ops.start;
        for pc in pcs(&body.ops) {
            let op = self.program.ops[pc.index()];
            let (mut read, mut written) =
                (uses::reads(op, self.program), Vec::from_iter(uses::writes(op)));
            let mut exits = matches!(op, Op::Fallback(id) if self.program.fallbacks[id as usize].callout.is_none());
            if let Op::Call(_, call) = op {
                let callee = &self.bodies[self.callee(call)].effects;
                read.extend(&callee.touched);
                written.extend(&callee.written);
                exits = callee.always_exits;
                effects.changes_arrays |= callee.changes_arrays;
            }
            effects.changes_arrays |= self.program.changes_arrays(op);
            let from_outside =
                |register: &&Register| register.is_variable() && !bound.contains(register);
            effects.touched.extend(read.iter().chain(&written).filter(from_outside));
            effects.written.extend(written.iter().filter(from_outside));
            effects.always_exits |= exits && pc >= certain_from;
            match (op, op.target()) {
                (Op::Local(variable, _), _) => bound.push(variable),
                (Op::Return(_), _) => certain_from = body.ops.end,
                // A jump out of the region ends its loop, and is not the usual way through it.
                (_, Some(to)) if to < body.ops.end => certain_from = certain_from.max(to),
                _ => {}
            }
        }
        effects
    }
}
