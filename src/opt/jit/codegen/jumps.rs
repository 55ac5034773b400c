//! Generates jumps and branches. Every jump back checks for an interrupt.

use super::Codegen;
use super::numbers::{Number, SsaVar};
use crate::opt::jit::plan::Body;
use crate::opt::jit::speculation::Speculation;
use crate::opt::jit::uses::pcs;
use crate::opt::lower::{Comparison, Op, Pc, Relation, each_temp};
use cranelift_codegen::ir::{Block, InstBuilder};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// The block of an op at which paths meet. The methods here call it that op's label.
pub struct JoinBlock {
    block: Block,
    /// The variables for the temporaries that are live here. The first path to arrive creates them.
    ssa_vars: Vec<SsaVar>,
}

/// A loop jumps back to its `Profile` op, which lies just before its region. That becomes a jump to
/// the region's start.
fn jump_target(target: Pc, body: &Body) -> Pc {
    if target.next() == body.ops.start { body.ops.start } else { target }
}

impl Codegen<'_, '_> {
    /// Creates a label for each op that a jump or a branch leads to.
    pub(super) fn labels(&mut self, body: &Body) -> FxHashMap<Pc, JoinBlock> {
        let (ops, mut labels) = (&self.plan.program.ops, FxHashMap::default());
        let after_branches =
            pcs(&body.ops).filter(|pc| ops[pc.index()].branch().is_some()).map(Pc::next);
        for target in pcs(&body.ops).filter_map(|pc| ops[pc.index()].target()).chain(after_branches)
        {
            let label = || JoinBlock { block: self.builder.create_block(), ssa_vars: Vec::new() };
            labels.entry(jump_target(target, body)).or_insert_with(label);
        }
        labels
    }

    /// Gives some ops new labels, for a second copy of them, and returns the old labels.
    pub(super) fn renew_labels(&mut self, is_copied: impl Fn(&Pc) -> bool) -> Vec<(Pc, JoinBlock)> {
        let mut old = Vec::from_iter(self.scope().labels.extract_if(|pc, _| is_copied(pc)));
        old.sort_by_key(|&(pc, _)| pc);
        for &(pc, _) in &old {
            let label = JoinBlock { block: self.builder.create_block(), ssa_vars: Vec::new() };
            self.scope().labels.insert(pc, label);
        }
        old
    }

    /// The labels that lie beyond the ends of the current body, in order.
    pub(super) fn labels_outside(&mut self) -> Vec<Pc> {
        let scope = self.scope();
        let inside = scope.body.ops.start..=scope.body.ops.end;
        let mut outside =
            Vec::from_iter(scope.labels.keys().copied().filter(|pc| !inside.contains(pc)));
        outside.sort();
        outside
    }

    /// Loads the temporaries that are live when the VM enters a region.
    pub(super) fn load_carried(&mut self, start: Pc) {
        for temp in each_temp(self.plan.program.live_at_join(start)) {
            let float = self.load(temp);
            self.scope().temps.insert(temp, Number::Float(float));
        }
        for temp in each_temp(self.plan.program.live_at_join(start)) {
            let float = self.get(temp);
            let number = self.speculate_integer(
                float,
                Speculation::new(start, temp),
                self.plan.registers[temp.index()],
            );
            self.scope().temps.insert(temp, number);
        }
    }

    /// Assigns the live temporaries to a label's variables, and gives the block to jump to.
    pub(super) fn edge_to(&mut self, target: Pc) -> Block {
        let target = jump_target(target, self.scope().body);
        for (index, temp) in each_temp(self.plan.program.live_at_join(target)).enumerate() {
            let number = self.number(temp);
            match self.label(target).ssa_vars.get(index).copied() {
                Some(ssa_var) => self.assign(ssa_var, number),
                None => {
                    let ssa_var = self.new_ssa_var(number, Speculation::new(target, temp));
                    self.label(target).ssa_vars.push(ssa_var);
                }
            }
        }
        self.label(target).block
    }

    /// Starts generating code at a label. With `falls_in`, the op before it continues here too.
    pub(super) fn enter(&mut self, pc: Pc, falls_in: bool) {
        let block = if falls_in { self.edge_to(pc) } else { self.label(pc).block };
        if falls_in {
            self.builder.ins().jump(block, &[]);
            self.end_op();
        }
        self.builder.switch_to_block(block);
        self.checked.clear();
        for (index, temp) in each_temp(self.plan.program.live_at_join(pc)).enumerate() {
            if index == self.label(pc).ssa_vars.len() {
                // Only a later jump comes here.
                let ssa_var = self.float_ssa_var();
                self.label(pc).ssa_vars.push(ssa_var);
            }
            let ssa_var = self.label(pc).ssa_vars[index];
            let number = self.read_ssa_var(ssa_var);
            self.scope().temps.insert(temp, number);
        }
    }

    fn label(&mut self, pc: Pc) -> &mut JoinBlock {
        self.scope().labels.get_mut(&pc).expect("every target has a label")
    }

    fn poll_if_backward(&mut self, to: Pc) -> bool {
        let is_backward = to <= self.scope().pc;
        if is_backward {
            self.poll_interrupt();
        }
        is_backward
    }

    pub(super) fn jump(&mut self, to: Pc) -> Option<()> {
        // A counting loop repeats its test here, which saves a jump.
        if self.poll_if_backward(to)
            && let Some(test) = self.short_test(to.next())
        {
            return pcs(&test).try_for_each(|pc| {
                self.end_op();
                self.scope().pc = pc;
                self.op(self.plan.program.ops[pc.index()]).map(drop)
            });
        }
        let block = self.edge_to(to);
        self.builder.ins().jump(block, &[]);
        Some(())
    }

    /// The ops from `start` on, if they are a complete condition: a little arithmetic and one
    /// branch.
    fn short_test(&mut self, start: Pc) -> Option<Range<Pc>> {
        let (program, body) = (self.plan.program, self.scope().body);
        let is_arithmetic = |pc: &Pc| {
            matches!(program.ops[pc.index()], Op::Add(..) | Op::Sub(..) | Op::Mul(..) | Op::Len(..))
        };
        let last = pcs(&(start..body.ops.end)).take(4).find(|pc| !is_arithmetic(pc))?;
        let (test, _) = program.ops[last.index()].branch().filter(|_| start >= body.ops.start)?;
        let is_complete = self.live_at(last.next()) == program.live_at_join(last.next());
        (is_complete && !matches!(test.relation, Relation::Eq)).then_some(start..last.next())
    }

    pub(super) fn branch(&mut self, test: Comparison, to: Pc) {
        self.poll_if_backward(to);
        let next = self.scope().pc.next();
        let (taken, onward, holds) = (self.edge_to(to), self.edge_to(next), self.relation(test));
        let (if_holds, if_not) = if test.negated { (onward, taken) } else { (taken, onward) };
        // The target that leaves a loop must come first, unless the other one goes back: that way
        // is then shorter by a jump. Most often the test's own jump leaves the loop.
        let is_filled = |block| self.builder.func.layout.is_block_inserted(block);
        let is_onward_first = is_filled(onward)
            || matches!(self.plan.program.ops[next.index()], Op::Return(_) | Op::Jump(_));
        if is_onward_first != test.negated {
            self.leave_unless(holds, if_not, if_holds);
        } else {
            self.builder.ins().brif(holds, if_holds, &[], if_not, &[]);
        }
    }
}
