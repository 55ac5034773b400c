//! Generates the exits from native code to the VM. Each writes the state of the calls in progress
//! to a log, from which `deopt.rs` rebuilds the VM's frames.

use super::numbers::Number;
use super::{Checks, Codegen};
use crate::opt::jit::plan::Body;
use crate::opt::jit::runtime::{FixedWord, RuntimeContext};
use crate::opt::jit::speculation::Speculation;
use crate::opt::jit::uses;
use crate::opt::lower::{Pc, Temps, each_temp, temp_bit};
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::{Block, InstBuilder, InstructionData, MemFlagsData, Value, types};
use std::mem::offset_of;

/// The exits of one scope. Their blocks are filled in last, when no other block is half done.
pub struct Exits {
    /// For each exit: its block, the op that has been reached, and the live temporaries and their
    /// values.
    wanted: Vec<(Block, Pc, Temps, Vec<Number>)>,
    /// The block that all the exits go on to. It logs the scope's parameters and locals, and then
    /// its own two block parameters: the set of temporaries, and the op.
    unwind: Block,
    /// For an inlined call, the exit of its caller.
    outward: Option<Block>,
}

impl Codegen<'_, '_> {
    /// Call this just before a scope is pushed.
    pub(super) fn begin_exits(&mut self) -> Exits {
        let outward = (!self.scopes.is_empty()).then(|| self.exit_from_call());
        let unwind = self.cold_block();
        self.builder.append_block_param(unwind, types::I64);
        self.builder.append_block_param(unwind, types::I64);
        Exits { wanted: Vec::new(), unwind, outward }
    }

    pub(super) fn cold_block(&mut self) -> Block {
        let block = self.builder.create_block();
        self.builder.set_cold_block(block);
        block
    }

    /// The temporaries whose values are needed from this op on.
    pub(super) fn live_at(&mut self, pc: Pc) -> Temps {
        let body = self.scope().body;
        self.plan.live_at(body, pc)
    }

    fn exit_with(&mut self, temps: Temps) -> Block {
        let block = self.cold_block();
        let numbers = each_temp(temps).map(|temp| self.number(temp)).collect();
        let scope = self.scope();
        scope.exits.wanted.push((block, scope.pc, temps, numbers));
        block
    }

    /// The exit to take when the current op is a call, and its callee has exited.
    pub(super) fn exit_from_call(&mut self) -> Block {
        let (program, pc) = (self.plan.program, self.scope().pc);
        let result = uses::writes(program.ops[pc.index()]).map_or(0, temp_bit);
        let kept = self.live_at(pc.next()) & !result;
        self.exit_with(kept)
    }

    /// The exit after which the VM does the current op, which must have changed nothing yet.
    fn exit_block(&mut self) -> Block {
        let block = self.exit.unwrap_or_else(|| {
            let pc = self.scope().pc;
            let live = self.live_at(pc);
            self.exit_with(live)
        });
        *self.exit.insert(block)
    }

    pub(super) fn end_op(&mut self) {
        self.exit = None;
    }

    pub(super) fn exit_now(&mut self) {
        let exit = self.exit_block();
        self.builder.ins().jump(exit, &[]);
    }

    /// Exits unless the condition holds.
    pub(super) fn require(&mut self, condition: Value) {
        let exit = self.exit_block();
        self.branch_unless(condition, exit);
    }

    /// Exits unless the condition holds, and then reports that the speculation has failed.
    pub(super) fn guard(&mut self, condition: Value, speculation: Speculation) {
        match self.checks {
            Checks::Made => {}
            Checks::Hoisted => return self.require(condition),
            Checks::Omitted => return,
        }
        let (exit, wrong, onward) =
            (self.exit_block(), self.cold_block(), self.builder.create_block());
        self.leave_unless(condition, wrong, onward);
        self.builder.switch_to_block(wrong);
        let (speculation, context) = (self.word(speculation.0 as usize), self.context_address());
        let field = offset_of!(RuntimeContext, failed_speculation) as i32;
        self.builder.ins().store(MemFlagsData::trusted(), speculation, context, field);
        self.builder.ins().jump(exit, &[]);
        self.builder.switch_to_block(onward);
        self.builder.seal_block(onward);
    }

    /// Goes to `otherwise` unless the condition holds.
    pub(super) fn branch_unless(&mut self, condition: Value, otherwise: Block) {
        let onward = self.builder.create_block();
        if self.builder.current_block().is_some_and(|block| self.builder.func.layout.is_cold(block))
        {
            self.builder.set_cold_block(onward);
        }
        self.leave_unless(condition, otherwise, onward);
        self.builder.switch_to_block(onward);
        self.builder.seal_block(onward);
    }

    /// Ends the block with a branch that names the way out of a loop first.
    ///
    /// The order matters. Cranelift's optimiser visits the last target first, and once it has been
    /// outside a loop it hoists no more invariant code out of that loop.
    pub(super) fn leave_unless(&mut self, condition: Value, away: Block, onward: Block) {
        let graph = &self.builder.func.dfg;
        let fails = match graph.value_def(condition).inst().map(|inst| graph.insts[inst]) {
            // Cranelift turns a comparison of integers round by itself, but not one of floats.
            Some(InstructionData::FloatCompare { cond, args: [a, b], .. }) => {
                self.builder.ins().fcmp(cond.complement(), a, b)
            }
            _ => self.builder.ins().icmp_imm_u(IntCC::Equal, condition, 0),
        };
        self.builder.ins().brif(fails, away, &[], onward, &[]);
    }

    /// Exits if an interrupt is pending.
    pub(super) fn poll_interrupt(&mut self) {
        let any_budget = self.builder.ins().iconst(types::I32, 1);
        self.poll(any_budget);
    }

    /// Exits if an interrupt is pending, or if the `budget` of nested calls is used up.
    pub(super) fn poll(&mut self, budget: Value) {
        let flag = self.fixed(FixedWord::Interrupt);
        let flag = self.builder.ins().atomic_load(types::I32, MemFlagsData::trusted(), flag);
        let may_go_on = self.builder.ins().icmp(IntCC::SignedGreaterThan, budget, flag);
        self.require(may_go_on);
    }

    /// Fills in the exits of the current scope, and ends it.
    pub(super) fn finish_exits(&mut self) {
        let Exits { ref mut wanted, unwind, outward } = self.scope().exits;
        let mut most_temps = 0;
        for (block, pc, temps, numbers) in std::mem::take(wanted) {
            self.builder.switch_to_block(block);
            let values: Vec<Value> = numbers.into_iter().map(|temp| self.float(temp)).collect();
            self.log(&values);
            most_temps = most_temps.max(values.len());
            let place = [self.word(temps as usize).into(), self.word(pc.index()).into()];
            self.builder.ins().jump(unwind, &place);
        }

        self.builder.switch_to_block(unwind);
        let scope = self.scopes.pop().expect("a scope is open");
        let mut values = Vec::new();
        for (_, ssa_var) in scope.bindings {
            let number = self.read_ssa_var(ssa_var);
            values.push(self.float(number));
        }
        values.extend(self.builder.block_params(unwind).iter().take(2));
        self.log(&values);
        self.log_words += most_temps + values.len();
        if let Some(outward) = outward {
            self.builder.ins().jump(outward, &[]);
        } else {
            self.write_back(self.written);
            self.return_as_exit(scope.body);
        }
    }

    /// Fills in the exit from the very start of a function, before it has loaded any variable.
    pub(super) fn finish_early_exit(&mut self, block: Block, function: &Body, arguments: &[Value]) {
        self.builder.switch_to_block(block);
        let (mut values, zero) = (arguments.to_vec(), self.word(0));
        values.resize(self.plan.bound_by(function).count(), zero);
        values.extend([zero, self.word(function.ops.start.index())]);
        self.log(&values);
        self.return_as_exit(function);
    }

    fn return_as_exit(&mut self, function: &Body) {
        let exited = [self.builder.ins().f64const(0.0), self.builder.ins().iconst(types::I8, 0)];
        self.builder.ins().return_(if function.specialization.is_some() { &exited } else { &[] });
    }

    /// Appends values to the log.
    fn log(&mut self, values: &[Value]) {
        if values.is_empty() {
            return;
        }
        let (flags, field) = (MemFlagsData::trusted(), offset_of!(RuntimeContext, log) as i32);
        let context = self.context_address();
        let next = self.builder.ins().load(types::I64, flags, context, field);
        for (index, &value) in values.iter().enumerate() {
            self.builder.ins().store(flags, value, next, (index * size_of::<u64>()) as i32);
        }
        let next = self.builder.ins().iadd_imm_s(next, (values.len() * size_of::<u64>()) as i64);
        self.builder.ins().store(flags, next, context, field);
    }
}
