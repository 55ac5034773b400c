//! Lowers jumps. Where paths meet, every path must have the stack in the same temporaries, which is
//! called that place's *layout*.

use super::Translator;
use crate::lang::code::{Address, Code};
use crate::lang::slot::Slot;
use crate::opt::lower::builder::LowerResult;
use crate::opt::lower::op::{Op, Pc, Register, StackValue};
use crate::opt::lower::program::{Program, Region};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// What is known about the control flow of the code that is being lowered.
#[derive(Default)]
pub struct Paths {
    /// The depth of the stack before each instruction. None if it cannot be reached.
    depths: Vec<Option<u32>>,
    /// The loops, by the address that they jump back to.
    loops: BTreeMap<Address, Loop>,
    /// For each address ahead that has been jumped to, the first such jump.
    ahead: BTreeMap<Address, Address>,
    /// The temporaries that hold the stack at each target.
    layouts: FxHashMap<Address, Vec<Register>>,
    /// The first op of each instruction so far.
    pcs: Vec<Pc>,
    /// The jump ops, each with the address that it must be linked to.
    jumps: Vec<(Pc, Address)>,
    /// The regions by their numbers, each with the address at which it ends.
    ends: Vec<(usize, Address)>,
    /// The last instruction of any loop that has begun.
    looping_until: Address,
}

#[derive(Clone, Copy)]
struct Loop {
    last_jump: Address,
    /// The last instruction that can lead back here, by way of loops that overlap this one.
    reach: Address,
}

impl Paths {
    pub fn new(code: &Code, depths: Vec<Option<u32>>) -> Self {
        let mut loops = BTreeMap::new();
        for (at, inst) in code.iter().filter(|(at, _)| depths[at.index()].is_some()) {
            if let Some(head) = inst.target().filter(|&to| to <= at) {
                loops.insert(head, Loop { last_jump: at, reach: at });
            }
        }
        let mut later: Vec<(Address, Address)> = Vec::new();
        for (&head, Loop { reach, .. }) in loops.iter_mut().rev() {
            while let Some((_, end)) = later.pop_if(|(start, _)| start <= reach) {
                *reach = end.max(*reach);
            }
            later.push((head, *reach));
        }
        Self { depths, loops, ..Self::default() }
    }

    pub fn is_in_loop(&self, at: Address) -> bool {
        at <= self.looping_until
    }

    /// Fills in the targets of the jumps and the ends of the regions, once every instruction has
    /// its ops.
    pub fn link(&mut self, program: &mut Program) {
        self.pcs.push(program.end());
        for &(jump, to) in &self.jumps {
            *program.ops[jump.index()].target_mut().expect("it is a jump") = self.pcs[to.index()];
        }
        for &(region, end) in &self.ends {
            program.regions[region].ops.end = self.pcs[end.index()];
        }
    }
}

impl Translator<'_> {
    /// Prepares to lower the next instruction, and tells whether it can be reached at all.
    /// `falls_in` says that the one before continues into it.
    pub(super) fn arrive(&mut self, falls_in: bool, starts_body: bool) -> LowerResult<bool> {
        let address = self.builder.site.address;
        let Some(depth) = self.paths.depths[address.index()] else {
            self.paths.pcs.push(self.builder.program.end());
            return Ok(false);
        };
        if starts_body {
            self.builder.choose_layout(depth as usize)?;
            self.begin_region(None, Address(self.paths.depths.len() as u32));
        }
        let (first_jump, a_loop) =
            (self.paths.ahead.remove(&address), self.paths.loops.get(&address).copied());
        if first_jump.is_some() || a_loop.is_some() {
            if falls_in {
                self.lay_out_for(address)?;
            }
            let any_layout = || (0..depth as u16).map(Register).collect();
            self.builder.adopt(self.paths.layouts.entry(address).or_insert_with(any_layout));
            self.builder.join();
        }
        self.paths.pcs.push(self.builder.program.end());

        // A jump into the middle of a loop also leads to its head.
        let entries = self.paths.ahead.range(..=a_loop.map_or(address, |a_loop| a_loop.reach));
        if let Some(source) = entries.map(|(_, &source)| source).chain(first_jump).min() {
            self.assigned.join(source);
        }
        if let Some(Loop { last_jump, .. }) = a_loop {
            self.paths.looping_until = self.paths.looping_until.max(last_jump);
            self.begin_region(Some(last_jump), last_jump.next());
        }
        Ok(true)
    }

    fn begin_region(&mut self, jump: Option<Address>, end: Address) {
        let id = self.builder.program.regions.len();
        if self.is_profiled {
            self.builder.emit(Op::Profile(id as u32));
            self.builder.join();
        }
        let (start, routine) = (self.builder.program.end(), self.builder.site.routine);
        self.builder.program.regions.push(Region { ops: start..start, routine, jump });
        self.paths.ends.push((id, end));
    }

    fn lay_out_for(&mut self, target: Address) -> LowerResult {
        if let Some(layout) = self.paths.layouts.get(&target) {
            return self.builder.match_layout(layout);
        }
        let depth = self.paths.depths[target.index()].expect("a target can be reached");
        self.paths.layouts.insert(target, self.builder.choose_layout(depth as usize)?);
        Ok(())
    }

    fn emit_jump(&mut self, jump: impl FnOnce(Pc) -> Op, to: Address) {
        if to > self.builder.site.address {
            self.paths.ahead.entry(to).or_insert(self.builder.site.address);
        }
        self.paths.jumps.push((self.builder.program.end(), to));
        self.builder.emit(jump(Pc::default()));
    }

    pub(super) fn jump(&mut self, to: Address) -> LowerResult {
        self.lay_out_for(to).map(|()| self.emit_jump(Op::Jump, to))
    }

    /// Lowers a conditional jump to a jump for each comparison. Their operands have all been
    /// computed, so it is safe to skip the later ones.
    pub(super) fn jump_if_false(&mut self, to: Address) -> LowerResult {
        self.lay_out_for(to)?;
        let (all, tests) = self.builder.pop_tests()?;
        let onward = Pc(self.builder.program.end().0 + tests.len() as u32);
        for (index, &test) in tests.iter().enumerate() {
            if all || index + 1 == tests.len() {
                self.emit_jump(|pc| test.not().jump(pc), to);
            } else {
                self.builder.emit(test.jump(onward));
            }
            self.builder.release(&[test.a, test.b]);
        }
        self.builder.join();
        Ok(())
    }

    /// Emits ops that take a step from the budget, if there is one.
    pub(super) fn spend_step(&mut self) -> LowerResult {
        if self.builder.memory.get(Slot::STEPS).is_none() {
            return Ok(());
        }
        let left = self.register_of(Slot::STEPS)?;
        self.builder.choose_layout(
            self.paths.depths[self.builder.site.address.index()].unwrap_or(0) as usize,
        )?;
        let (one, onward) = (self.builder.constant(1.0)?, self.builder.program.end().next().next());
        self.builder.emit(Op::JumpLe(one, left, onward));
        self.builder.emit(Op::OutOfSteps);
        self.builder.join();
        self.builder.emit(Op::Sub(left, left, one));
        Ok(())
    }

    /// Lowers an instruction that takes one value, so that it runs only if that value is false.
    pub(super) fn if_top_is_false(
        &mut self,
        one_op: impl FnOnce(&mut Self) -> LowerResult,
    ) -> LowerResult {
        let (value, depth) =
            (self.builder.pop()?, self.paths.depths[self.builder.site.address.index()]);
        self.builder.choose_layout(depth.map_or(0, |depth| depth as usize - 1))?;
        let (holds, onward) =
            (self.builder.is_true(value)?, self.builder.program.end().next().next());
        self.builder.emit(holds.jump(onward));
        self.builder.push(StackValue::Register(value))?;
        one_op(self)?;
        self.builder.join();
        Ok(())
    }
}
