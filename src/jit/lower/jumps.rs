//! Jumps and branches. Every loop looks for an interrupt as it jumps back.

use super::Lowering;
use crate::fuse::{Op, Pc, Relation, Test};
use crate::jit::uses::pcs;
use cranelift_codegen::ir::{Block, InstBuilder, types};
use std::ops::Range;

impl Lowering<'_, '_> {
    pub(super) fn jump(&mut self, to: Pc) -> Option<()> {
        if to <= self.scope().pc {
            let plenty = self.b.ins().iconst(types::I32, 1);
            self.poll(plenty);
            // A counting loop repeats its test here, which saves a jump.
            if let Some(test) = self.short_test(to.next()) {
                return pcs(&test).try_for_each(|pc| {
                    self.end_op();
                    self.scope().pc = pc;
                    self.op(self.plan.program.ops[pc.index()]).map(drop)
                });
            }
        }
        let label = self.label(to);
        self.b.ins().jump(label, &[]);
        Some(())
    }

    /// The ops from `start` on, if they are a little arithmetic and a branch that ends a condition.
    fn short_test(&mut self, start: Pc) -> Option<Range<Pc>> {
        let (ops, body) = (&self.plan.program.ops, self.scope().body);
        let is_arithmetic = |pc: &Pc| {
            matches!(ops[pc.index()], Op::Add(..) | Op::Sub(..) | Op::Mul(..) | Op::Len(..))
        };
        let last = pcs(&(start..body.ops.end)).take(4).find(|pc| !is_arithmetic(pc))?;
        let (test, _) = ops[last.index()].branch()?;
        let is_whole_test = body.live_at(last.next()) == 0;
        (is_whole_test && !matches!(test.relation, Relation::Eq)).then_some(start..last.next())
    }

    pub(super) fn branch(&mut self, test: Test, to: Pc) {
        let onward = self.scope().pc.next();
        let (holds, label, onward) = (self.relation(test), self.label(to), self.label(onward));
        let (if_holds, if_not) = if test.negated { (onward, label) } else { (label, onward) };
        self.b.ins().brif(holds, if_holds, &[], if_not, &[]);
    }

    pub(super) fn label(&mut self, target: Pc) -> Block {
        let scope = self.scope();
        scope.labels[&target.max(scope.body.ops.start)]
    }
}
