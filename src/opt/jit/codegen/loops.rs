//! Loop versioning: generates a second copy of a [counted loop](CountedLoop) that has no bounds
//! checks.
//!
//! The copy runs as many iterations as `bounds.rs` has shown to be safe, and then jumps to the head
//! of the ordinary loop. So does any check that fails. An index that goes out of range in a late
//! iteration is therefore met in the ordinary loop, with the same stores done.

use super::bounds::{ProvenAccess, SafeRange};
use super::numbers::{Integer, Number, VARIABLE};
use super::recurrences::Recurrence;
use super::{Checks, Codegen, Flow};
use crate::opt::jit::counted::{CountedLoop, INVARIANT, Stride};
use crate::opt::jit::runtime::RuntimeContext;
use crate::opt::jit::uses::{access, pcs, writes};
use crate::opt::lower::{Op, Pc};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value, types};
use std::mem::offset_of;

/// The most ops that are copied in one function.
const MAX_COPIED_OPS: usize = 400;

impl Codegen<'_, '_> {
    /// Generates the copy, if the loop at `head` can have one. Either way the current block is open
    /// afterwards, and must go on to that head.
    pub(super) fn copy_loop(&mut self, head: Pc) -> Option<()> {
        let (program, body) = (self.plan.program, self.scope().body);
        let start = if matches!(program.ops.get(head.index()), Some(Op::Profile(_))) {
            head.next()
        } else {
            head
        };
        let Some(counted) = CountedLoop::at(start, body.ops.end, program) else { return Some(()) };
        let size = counted.iteration.end.index() - start.index();
        if self.copied_ops + size > MAX_COPIED_OPS || !self.looks_provable(&counted) {
            return Some(());
        }
        self.copied_ops += size;

        let (again, ordinary) = (self.builder.create_block(), self.builder.create_block());
        self.builder.ins().jump(again, &[]);
        self.builder.switch_to_block(again);
        self.checked.clear();
        let temps = self.scope().temps.clone();
        (self.exit, self.checks) = (Some(ordinary), Checks::Hoisted);
        if let Some(range) = self.prove(&counted) {
            let recurrences = self.recurrences(&counted, &range);
            (self.exit, self.checks) = (None, Checks::Made);
            self.iterations(&counted, &range, &recurrences, again)?;
        } else {
            self.checks = Checks::Made;
            self.builder.ins().jump(ordinary, &[]);
        }
        self.builder.switch_to_block(ordinary);
        self.scope().temps = temps;
        self.checked.clear();
        self.scope().pc = head;
        self.end_op();
        Some(())
    }

    /// Gives the counter an integer value, both as a temporary and in its variable, which may be a
    /// float.
    pub(super) fn set_counter(&mut self, counted: &CountedLoop, value: Value) {
        let number = Number::Integer(Integer { value, bounds: VARIABLE });
        self.set(counted.counter, number);
        self.scope().temps.insert(counted.counter, number);
    }

    /// Generates the loop over the safe iterations, which then goes to `again` to check the next
    /// range.
    fn iterations(
        &mut self,
        counted: &CountedLoop,
        range: &SafeRange,
        recurrences: &[Recurrence],
        again: Block,
    ) -> Option<()> {
        let (top, ops) = (self.builder.create_block(), &self.plan.program.ops);
        let mut counter = self.builder.append_block_param(top, types::I64);
        self.set_flag(offset_of!(RuntimeContext, has_run_unchecked));
        self.scope().temps = range.integer_variables.clone();
        if recurrences.is_empty() && self.can_vectorize(counted, range) {
            self.vectorize(counted, range, top, again);
        } else {
            self.builder.ins().jump(top, &[range.first.into()]);
        }
        self.builder.switch_to_block(top);
        self.set_counter(counted, counter);
        for recurrence in recurrences {
            self.advance(recurrence, range, counter);
        }

        let ordinary_labels =
            self.renew_labels(|pc| (counted.iteration.start..=counted.iteration.end).contains(pc));
        let mut is_open = true;
        for pc in pcs(&(counted.iteration.start..counted.iteration.end.next())) {
            self.scope().pc = pc;
            self.end_op();
            if self.scope().labels.contains_key(&pc) {
                self.enter(pc, is_open);
                is_open = true;
            }
            let op = ops[pc.index()];
            if !is_open || pc == counted.iteration.end {
                continue;
            }
            if pc == counted.increment {
                counter = self.integer_result(op)?.value;
                self.set_counter(counted, counter);
            } else if let Some(&element) = range.invariants.get(&pc) {
                self.set(writes(op)?, Number::Integer(element));
            } else if let Some(&proven) = range.proven.get(&pc) {
                if !recurrences.iter().any(|recurrence| self.carry(recurrence, op)) {
                    self.proven_access(op, proven, counter)?;
                }
            } else if range.exact.contains(&pc) {
                self.checks = Checks::Omitted;
                let number = self.computation(op)?;
                self.set(writes(op)?, number);
                self.checks = Checks::Made;
            } else {
                is_open = self.op(op)? == Flow::FallsThrough;
            }
        }
        if is_open {
            let within = if counted.is_downward {
                IntCC::SignedGreaterThanOrEqual
            } else {
                IntCC::SignedLessThanOrEqual
            };
            let has_more = self.builder.ins().icmp(within, counter, range.last);
            self.builder.ins().brif(has_more, top, &[counter.into()], again, &[]);
        }
        self.scope().labels.extend(ordinary_labels);
        Some(())
    }

    /// The address of an element whose index has a stride of 0 or 1. None for any other.
    pub(super) fn proven_address(&mut self, proven: ProvenAccess, counter: Value) -> Option<Value> {
        match proven.stride {
            INVARIANT => Some(proven.base),
            Stride::By(1) => Some(self.offset_by(proven.base, counter)),
            _ => None,
        }
    }

    fn proven_access(&mut self, op: Op, proven: ProvenAccess, counter: Value) -> Option<()> {
        let (array, index) = access(op)?;
        let address = match self.proven_address(proven, counter) {
            Some(address) => address,
            None => {
                let position = self.position(index);
                self.element(array, position)
            }
        };
        self.access_at(op, address);
        Some(())
    }
}
