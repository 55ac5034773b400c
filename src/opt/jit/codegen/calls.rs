//! Generates calls. A small routine is inlined, and any other becomes a native function of its own.

use super::Codegen;
use super::numbers::{Number, SsaVar};
use crate::opt::callout::Callout;
use crate::opt::jit::plan::{Body, RegionPlan};
use crate::opt::jit::runtime::{self, CalloutSite, RuntimeContext};
use crate::opt::jit::speculation::Speculation;
use crate::opt::lower::{Comparison, DISCARD, Fallback, Op, Pc, Register};
use cranelift_codegen::ir::{
    AbiParam, Block, InstBuilder, MemFlagsData, Signature, StackSlotData, StackSlotKind, Value,
    types,
};
use cranelift_jit::JITModule;
use cranelift_module::{FuncId, Module};
use std::mem::offset_of;

/// How deep inlined calls nest in one function.
pub const INLINE_DEPTH: usize = 3;
/// The most ops in a routine that is inlined, and in all that is inlined into one function.
const SMALL_ROUTINE: usize = 120;
const MAX_INLINED_OPS: usize = 300;

/// The block at which execution continues after a call, and the variable that takes its result.
#[derive(Clone, Copy)]
pub struct Continuation {
    block: Block,
    result: SsaVar,
}

/// The native functions of a region, each with the position of its body in the plan.
#[derive(Default)]
pub struct Functions {
    declared: Vec<(usize, FuncId)>,
    /// How many of them have been handed out to be defined.
    defined: usize,
}

impl Functions {
    /// The function for a body, which is declared if it is new.
    pub fn id(&mut self, body: usize, plan: &RegionPlan, module: &mut JITModule) -> Option<FuncId> {
        if let Some(&(_, id)) = self.declared.iter().find(|(declared, _)| *declared == body) {
            return Some(id);
        }
        let id =
            module.declare_anonymous_function(&signature(&plan.bodies[body], plan, module)).ok()?;
        self.declared.push((body, id));
        Some(id)
    }

    pub fn next_undefined(&mut self) -> Option<(usize, FuncId)> {
        self.defined += 1;
        self.declared.get(self.defined - 1).copied()
    }
}

/// Every function takes the number of calls that may still nest. A routine's function also takes
/// its arguments, and gives its result and a flag: 1 if it returned, or 0 if it exited to the VM.
pub fn signature(body: &Body, plan: &RegionPlan, module: &JITModule) -> Signature {
    let mut signature = module.make_signature();
    signature.params.push(AbiParam::new(types::I32));
    if let Some(specialization) = body.specialization {
        signature.call_conv = cranelift_codegen::isa::CallConv::Fast;
        let count = plan.program.specialization(specialization).params.len();
        signature.params.extend(vec![AbiParam::new(types::F64); count]);
        signature.returns.extend([AbiParam::new(types::F64), AbiParam::new(types::I8)]);
    }
    signature
}

/// The greatest depth to which all of a function's small calls can be inlined, so that its first
/// call does not use up what a later one needs.
pub fn inline_depth(function: &Body, plan: &RegionPlan) -> usize {
    let (mut level, mut ops) = (vec![function], 0);
    for depth in 0..INLINE_DEPTH {
        let callees = level.into_iter().flat_map(|body| plan.callees(body));
        level = callees.filter(|callee| callee.len() <= SMALL_ROUTINE).collect();
        ops += level.iter().map(|callee| callee.len()).sum::<usize>();
        if ops > MAX_INLINED_OPS {
            return depth.max(1);
        }
    }
    INLINE_DEPTH
}

impl Codegen<'_, '_> {
    /// Whether a body has a loop, or is likely to inline one.
    pub(super) fn will_loop(&self, body: &Body) -> bool {
        body.has_loop || self.plan.callees(body).any(|callee| callee.has_loop)
    }

    /// Whether a call is worth making in native code, which it is not if the callee always exits.
    pub(super) fn can_call(&self, call: u32) -> bool {
        !self.plan.bodies[self.plan.callee(call)].effects.always_exits
    }

    pub(super) fn call(&mut self, result: Register, call: u32) -> Option<()> {
        let (plan, position) = (self.plan, self.plan.callee(call));
        let callee = &plan.bodies[position];
        let params = plan.program.calls[call as usize]
            .bindings
            .iter()
            .filter(|(register, _)| register.is_variable());
        let arguments: Vec<Number> = params.map(|&(_, value)| self.number(value)).collect();

        let is_inlined = self.should_inline(callee);
        // Only an inlined call can give an integer.
        let first = if is_inlined {
            Number::Constant(0.0)
        } else {
            Number::Float(self.builder.ins().f64const(0.0))
        };
        let speculation = Speculation::new(self.scope().pc, DISCARD);
        let continuation = Continuation {
            block: self.builder.create_block(),
            result: self.new_ssa_var(first, speculation),
        };
        if is_inlined {
            self.inlined_ops += callee.len();
            self.body(callee, &arguments, Some(continuation))?;
        } else {
            let floats: Vec<Value> = arguments.into_iter().map(|each| self.float(each)).collect();
            self.base_case(callee, &floats, continuation);
            let value = self.call_function(position, floats)?;
            self.pass_result(Number::Float(value), continuation);
        }
        self.builder.switch_to_block(continuation.block);
        self.checked.clear();
        let number = self.read_ssa_var(continuation.result);
        self.set(result, number);
        Some(())
    }

    fn pass_result(&mut self, result: Number, continuation: Continuation) {
        self.assign(continuation.result, result);
        self.builder.ins().jump(continuation.block, &[]);
    }

    fn should_inline(&self, callee: &Body) -> bool {
        let function = self.scopes[0].body;
        callee.len() <= SMALL_ROUTINE
            && self.scopes.len() <= self.inline_depth
            && self.inlined_ops + callee.len() <= MAX_INLINED_OPS
            // A region without a loop is only the way into a recursion, and runs once.
            && (function.specialization.is_some() || function.has_loop)
            // A function that does not loop keeps no variables in processor registers, so a callee
            // that loops is faster as a function of its own.
            && (!callee.has_loop || self.will_loop(function))
            // A recursion that loops spends little of its time on calls.
            && !(callee.has_loop && self.scopes.iter().any(|scope| scope.body.specialization == callee.specialization))
    }

    /// If the callee starts like `if (n < 2) return n`, generates that much in the caller. Half of
    /// the calls in a branching recursion go no further.
    fn base_case(
        &mut self,
        callee: &Body,
        arguments: &[Value],
        continuation: Continuation,
    ) -> Option<()> {
        let program = self.plan.program;
        let [Op::Profile(_), guard, Op::Return(result), ..] =
            program.ops[callee.ops.start.index()..]
        else {
            return None;
        };
        let skips_return = |&(_, to): &(Comparison, Pc)| to.index() > callee.ops.start.index() + 2;
        let (goes_on, _) = guard.branch().filter(skips_return)?;
        let params = &program.specialization(callee.specialization?).params;
        let mut value = |register| match program.constant(register) {
            Some(constant) => Some(self.builder.ins().f64const(constant)),
            None => params.iter().position(|&param| param == register).map(|at| arguments[at]),
        };
        let (a, b, result) = (value(goes_on.a)?, value(goes_on.b)?, value(result)?);
        let (holds, call) = (self.compare(goes_on.relation, a, b), self.builder.create_block());
        self.assign(continuation.result, Number::Float(result));
        if goes_on.negated {
            self.builder.ins().brif(holds, continuation.block, &[], call, &[]);
        } else {
            self.builder.ins().brif(holds, call, &[], continuation.block, &[]);
        }
        self.builder.switch_to_block(call);
        Some(())
    }

    fn call_function(&mut self, position: usize, mut arguments: Vec<Value>) -> Option<Value> {
        let effects = &self.plan.bodies[position].effects;
        // Scope is dynamic, so the callee may use the caller's parameters and locals. Each of those
        // is stored in its VM register for the length of the call.
        let (mut lent, mut shared) = (Vec::new(), Vec::new());
        for &register in &effects.touched {
            if let Some(ssa_var) = self.binding(register) {
                lent.push((register, ssa_var, self.load(register)));
                let number = self.read_ssa_var(ssa_var);
                self.store(register, number);
            } else if self.cached.contains_key(&register) {
                shared.push(register);
            }
        }
        self.write_back(&shared);

        let id = self.functions.id(position, self.plan, self.module)?;
        let function = self.module.declare_func_in_func(id, self.builder.func);
        self.builder.func.dfg.ext_funcs[function].colocated = true;
        arguments
            .insert(0, self.builder.ins().iadd_imm_s(self.budget, -(self.scopes.len() as i64)));
        let call = self.builder.ins().call(function, &arguments);
        let &[value, returned] = self.builder.inst_results(call) else { return None };

        if effects.changes_arrays {
            self.find_arrays();
        }
        for (register, ssa_var, outer) in lent {
            if effects.written.contains(&register) {
                self.reload(register, ssa_var);
            }
            self.store(register, Number::Float(outer));
        }
        for register in shared.into_iter().filter(|register| effects.written.contains(register)) {
            self.reload(register, self.cached[&register]);
        }
        let exit = self.exit_from_call();
        self.branch_unless(returned, exit);
        Some(value)
    }

    /// Generates a return from a routine.
    pub(super) fn return_value(&mut self, value: Register) {
        let result = self.number(value);
        if let Some(continuation) = self.scope().continuation {
            self.pass_result(result, continuation);
        } else {
            let value = self.float(result);
            self.write_back(self.written);
            let returned = self.builder.ins().iconst(types::I8, 1);
            self.builder.ins().return_(&[value, returned]);
        }
    }

    /// Generates a callout, with its operands and results in a stack slot.
    pub(super) fn call_out(&mut self, fallback: &Fallback, callout: Callout) {
        let Fallback { operands, results, .. } = fallback;
        // The two commonest take only a few machine instructions.
        match (callout, &operands[..], &results[..]) {
            (Callout::NewArray, [], &[result]) => {
                let array = self.new_array();
                return self.set(result, array);
            }
            (Callout::Append, &[array, value], &[result]) => {
                self.append(array, value);
                let array = self.number(array);
                return self.set(result, array);
            }
            _ => {}
        }
        let length = fallback.value_count();
        let bytes = length * size_of::<f64>();
        let slot = StackSlotData::new(StackSlotKind::ExplicitSlot, bytes as u32, 3);
        let slot = self.builder.create_sized_stack_slot(slot);
        let (values, flags) =
            (self.builder.ins().stack_addr(types::I64, slot, 0), MemFlagsData::trusted());
        for index in 0..length {
            let value = match operands.get(index) {
                Some(&operand) => self.get(operand),
                None => self.word(0),
            };
            self.builder.ins().store(flags, value, values, (index * size_of::<f64>()) as i32);
        }
        let site = self.word(self.context.add_callout(CalloutSite {
            callout,
            operand_count: operands.len(),
            length,
        }));
        let (context, execution) =
            (self.context_address(), self.context_word(offset_of!(RuntimeContext, execution)));
        let status = self.call_runtime(runtime::call_out as _, &[context, execution, site, values]);
        if callout.changes_arrays() {
            self.find_arrays();
        }
        self.finite(status);
        for (&result, offset) in results.iter().zip((0..).step_by(size_of::<f64>())) {
            let value = self.builder.ins().load(types::F64, flags, values, offset);
            self.set(result, Number::Float(value));
        }
    }

    /// Calls one of the functions in `runtime.rs`, which all give a number.
    pub(super) fn call_runtime(&mut self, function: *const (), arguments: &[Value]) -> Value {
        let mut signature = self.module.make_signature();
        signature.params.extend(
            arguments.iter().map(|&value| AbiParam::new(self.builder.func.dfg.value_type(value))),
        );
        signature.returns.push(AbiParam::new(types::F64));
        let (signature, function) =
            (self.builder.import_signature(signature), self.word(function.expose_provenance()));
        let call = self.builder.ins().call_indirect(signature, function, arguments);
        self.builder.inst_results(call)[0]
    }
}
