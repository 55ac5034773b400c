//! What to compile for a hot region, and what each part of it does to variables.

use super::uses::{self, pcs};
use crate::lang::value::ArrayId;
use crate::lang::vm::memory::{Cell, Memory, is_unset};
use crate::opt::lower::{Op, Pc, Program, Temps, UnitId};
use crate::opt::stats::Reason;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::Range;

/// More ops than this would take longer to compile than they are likely to run.
const LARGEST: usize = 3000;
const MOST_IN_REGISTERS: usize = 32;

pub struct Plan<'a> {
    pub program: &'a Program,
    /// Every cell as it is now.
    pub cells: &'a [f64],
    /// The region itself, then each routine that it can reach.
    pub bodies: Vec<Body>,
    /// The variables that refer to their own global array throughout, and so need no looking at.
    pub global_arrays: Vec<Cell>,
    positions: FxHashMap<UnitId, usize>,
    /// The variables that have a value in every scope, and so need no checks.
    pub always_set: FxHashSet<Cell>,
}

pub struct Body {
    /// None for the region, whose frame and bindings are the VM's business.
    pub unit: Option<UnitId>,
    pub ops: Range<Pc>,
    pub has_loop: bool,
    live: Vec<Temps>,
    pub effects: Effects,
}

/// What running a body can do, in itself or through calls.
#[derive(Clone, Default, PartialEq)]
pub struct Effects {
    /// The variables from outside that it reads or writes.
    pub touched: BTreeSet<Cell>,
    pub written: BTreeSet<Cell>,
    /// Every run meets an op that only the VM can do.
    pub always_exits: bool,
}

/// Whether a variable refers to its own global array now.
pub fn is_global_array(variable: Cell, memory: &Memory) -> bool {
    memory.slot_at(variable.index()).is_some_and(|name| memory.array(name) == ArrayId::global(name))
}

impl Body {
    fn new(unit: Option<UnitId>, ops: Range<Pc>, program: &Program) -> Self {
        let has_loop =
            pcs(&ops).any(|pc| program.ops[pc.index()].target().is_some_and(|to| to <= pc));
        Self {
            unit,
            has_loop,
            live: uses::live_temps(&ops, program),
            ops,
            effects: Effects::default(),
        }
    }

    pub fn len(&self) -> usize {
        self.live.len()
    }
}

impl<'a> Plan<'a> {
    /// Fails if the region is better left to the VM.
    pub fn new(
        program: &'a Program,
        region: Range<Pc>,
        memory: &'a Memory,
    ) -> Result<Self, Reason> {
        let (bodies, global_arrays, positions, always_set) = Default::default();
        let mut plan =
            Self { program, cells: &memory.cells, bodies, global_arrays, positions, always_set };
        let mut found = vec![(None, region)];
        let (mut size, mut arrays) = (0, BTreeSet::new());
        while let Some((unit, ops)) = found.get(plan.bodies.len()).cloned() {
            size += ops.end.index() - ops.start.index();
            if size > LARGEST {
                return Err("it is too long, with the routines that it calls");
            }
            for &op in &program.ops[ops.start.index()..ops.end.index()] {
                arrays.extend(uses::array(op).filter(|&array| is_global_array(array, memory)));
                let Op::Call(_, id) = op else { continue };
                let callee = program.calls[id as usize].unit;
                plan.positions.entry(callee).or_insert_with(|| {
                    found.push((Some(callee), program.unit(callee).ops.clone()));
                    found.len() - 1
                });
            }
            plan.bodies.push(Body::new(unit, ops, program));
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

        let Effects { touched, always_exits, .. } = &plan.bodies[0].effects;
        plan.always_set =
            touched.iter().copied().filter(|cell| !is_unset(memory.cells[cell.index()])).collect();
        for save in memory.saves.iter().filter(|save| is_unset(save.old)) {
            plan.always_set.remove(&Cell(save.cell as u16));
        }
        if *always_exits {
            Err("every pass needs the VM, as for input or output")
        } else {
            Ok(plan)
        }
    }

    /// The temporaries that are needed if the VM goes on at `pc`, which may be outside the body.
    pub fn live_at(&self, body: &Body, pc: Pc) -> Temps {
        match body.ops.contains(&pc) {
            true => body.live[pc.index() - body.ops.start.index()],
            false => self.program.carried_to(pc),
        }
    }

    pub fn size(&self) -> usize {
        self.bodies.iter().map(Body::len).sum()
    }

    /// The variables from outside that a body and its callees use most, each loop counting for four
    /// passes. Keeping more than these in registers would only slow the compiler down.
    pub fn busiest(&self, body: &Body) -> Vec<Cell> {
        let mut weights = vec![1u64; body.len()];
        let position = |pc: Pc| pc.index().saturating_sub(body.ops.start.index());
        for pc in pcs(&body.ops) {
            if let Some(head) = self.program.ops[pc.index()].target().filter(|&to| to <= pc) {
                weights[position(head)..position(pc)]
                    .iter_mut()
                    .for_each(|weight| *weight = (*weight * 4).min(1 << 32));
            }
        }
        let mut uses: FxHashMap<Cell, u64> = FxHashMap::default();
        for (pc, weight) in pcs(&body.ops).zip(weights) {
            let op = self.program.ops[pc.index()];
            let mut cells = uses::reads(op, self.program);
            cells.extend(uses::writes(op));
            if let Op::Call(_, call) = op {
                cells.extend(&self.bodies[self.callee(call)].effects.touched);
            }
            cells.into_iter().for_each(|cell| *uses.entry(cell).or_default() += weight);
        }
        let mut busiest = Vec::from_iter(body.effects.touched.iter().copied());
        busiest.retain(|cell| !self.global_arrays.contains(cell));
        busiest.sort_by_key(|cell| Reverse(uses.get(cell)));
        busiest.truncate(MOST_IN_REGISTERS);
        busiest
    }

    /// A body's parameters, then its locals.
    pub fn bound_by(&self, body: &Body) -> impl Iterator<Item = Cell> + use<'a> {
        body.unit.map(|unit| self.program.unit(unit)).into_iter().flat_map(|unit| {
            unit.params.iter().copied().chain(unit.locals.iter().map(|&(cell, _)| cell))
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
        self.positions[&self.program.calls[call as usize].unit]
    }

    fn effects(&self, body: &Body) -> Effects {
        let mut effects = Effects::default();
        let mut bound = body.unit.map_or(vec![], |unit| self.program.unit(unit).params.clone());
        // The ops before this one can be jumped over.
        let mut certain_from = body.ops.start;
        for pc in pcs(&body.ops) {
            let op = self.program.ops[pc.index()];
            let (mut read, mut written) =
                (uses::reads(op, self.program), Vec::from_iter(uses::writes(op)));
            let mut exits = matches!(op, Op::Fallback(id) if self.program.fallbacks[id as usize].pure.is_none());
            if let Op::Call(_, call) = op {
                let callee = &self.bodies[self.callee(call)].effects;
                read.extend(&callee.touched);
                written.extend(&callee.written);
                exits = callee.always_exits;
            }
            let from_outside = |cell: &&Cell| cell.is_variable() && !bound.contains(cell);
            effects.touched.extend(read.iter().chain(&written).filter(from_outside));
            effects.written.extend(written.iter().filter(from_outside));
            effects.always_exits |= exits && pc >= certain_from;
            match (op, op.target()) {
                (Op::Local(variable, _), _) => bound.push(variable),
                (Op::Return(_), _) => certain_from = body.ops.end,
                // Leaving the region's own loop is not the usual way through it.
                (_, Some(to)) if to < body.ops.end => certain_from = certain_from.max(to),
                _ => {}
            }
        }
        effects
    }
}
