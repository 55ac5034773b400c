//! Calls: a small routine is inlined, any other becomes a function of its own.

use super::Lowering;
use super::numbers::{Holder, Number};
use crate::lang::vm::memory::Cell;
use crate::opt::jit::guesses::Guess;
use crate::opt::jit::plan::{Body, Plan};
use crate::opt::jit::runtime;
use crate::opt::lower::{Fallback, NOWHERE, Op, Pc, Pure, Test};
use cranelift_codegen::ir::{
    AbiParam, Block, InstBuilder, MemFlagsData, Signature, StackSlotData, StackSlotKind, Value,
    types,
};
use cranelift_jit::JITModule;
use cranelift_module::{FuncId, Module};

/// How deep inlined calls nest in one function.
pub const INLINE_DEPTH: usize = 3;
const SMALL_ROUTINE: usize = 120;
const MOST_INLINED_OPS: usize = 300;

/// Where a call goes on, and what takes its result.
#[derive(Clone, Copy)]
pub struct After {
    block: Block,
    result: Holder,
}

/// The bodies that need a function, by their position in the plan.
#[derive(Default)]
pub struct Functions {
    declared: Vec<(usize, FuncId)>,
    defined: usize,
}

impl Functions {
    pub fn id(&mut self, body: usize, plan: &Plan, module: &mut JITModule) -> Option<FuncId> {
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

/// Every function takes the call budget. A routine's also takes its arguments, and gives its
/// result and whether it returned, rather than exited.
pub fn signature(body: &Body, plan: &Plan, module: &JITModule) -> Signature {
    let mut signature = module.make_signature();
    signature.params.push(AbiParam::new(types::I32));
    if let Some(unit) = body.unit {
        signature.call_conv = cranelift_codegen::isa::CallConv::Fast;
        signature
            .params
            .extend(plan.program.unit(unit).params.iter().map(|_| AbiParam::new(types::F64)));
        signature.returns.extend([AbiParam::new(types::F64), AbiParam::new(types::I8)]);
    }
    signature
}

/// The greatest depth to which all of a function's small calls can be inlined, so that its first
/// call does not use up what a later one needs.
pub fn inline_depth(function: &Body, plan: &Plan) -> usize {
    let (mut level, mut ops) = (vec![function], 0);
    for depth in 0..INLINE_DEPTH {
        let callees = level.into_iter().flat_map(|body| plan.callees(body));
        level = callees.filter(|callee| callee.len() <= SMALL_ROUTINE).collect();
        ops += level.iter().map(|callee| callee.len()).sum::<usize>();
        if ops > MOST_INLINED_OPS {
            return depth.max(1);
        }
    }
    INLINE_DEPTH
}

impl Lowering<'_, '_> {
    /// Whether a body has a loop, or is likely to inline one.
    pub(super) fn will_loop(&self, body: &Body) -> bool {
        body.has_loop || self.plan.callees(body).any(|callee| callee.has_loop)
    }

    pub(super) fn can_call(&self, call: u32) -> bool {
        !self.plan.bodies[self.plan.callee(call)].effects.always_exits
    }

    pub(super) fn call(&mut self, result: Cell, call: u32) -> Option<()> {
        let (plan, position) = (self.plan, self.plan.callee(call));
        let callee = &plan.bodies[position];
        let params = plan.program.calls[call as usize]
            .bindings
            .iter()
            .filter(|(cell, _)| cell.is_variable());
        let arguments: Vec<Number> = params.map(|&(_, value)| self.number(value)).collect();

        let is_inlined = self.should_inline(callee);
        // Only an inlined call can give an integer.
        let first = match is_inlined {
            true => Number::Constant(0.0),
            false => Number::Float(self.b.ins().f64const(0.0)),
        };
        let guess = Guess::new(self.scope().pc, NOWHERE);
        let after = After { block: self.b.create_block(), result: self.hold(first, guess) };
        if is_inlined {
            self.inlined_ops += callee.len();
            self.body(callee, &arguments, Some(after))?;
        } else {
            let floats: Vec<Value> = arguments.into_iter().map(|each| self.float(each)).collect();
            self.base_case(callee, &floats, after);
            let value = self.call_function(position, floats)?;
            self.give(Number::Float(value), after);
        }
        self.b.switch_to_block(after.block);
        self.known.clear();
        let number = self.held(after.result);
        self.set(result, number);
        Some(())
    }

    fn give(&mut self, result: Number, after: After) {
        self.assign(after.result, result);
        self.b.ins().jump(after.block, &[]);
    }

    fn should_inline(&self, callee: &Body) -> bool {
        let function = self.scopes[0].body;
        callee.len() <= SMALL_ROUTINE
            && self.scopes.len() <= self.inline_depth
            && self.inlined_ops + callee.len() <= MOST_INLINED_OPS
            // A region without a loop is only the way into a recursion, and runs once.
            && (function.unit.is_some() || function.has_loop)
            // Without copies of its variables, a loop is better off in its own function.
            && (!callee.has_loop || self.will_loop(function))
            // A recursion that loops spends little of its time on calls.
            && !(callee.has_loop && self.scopes.iter().any(|scope| scope.body.unit == callee.unit))
    }

    /// If the callee starts like `if (n < 2) return n`, does that much here. Half of the calls in a
    /// branching recursion go no further.
    fn base_case(&mut self, callee: &Body, arguments: &[Value], after: After) -> Option<()> {
        let program = self.plan.program;
        let [Op::Hot(_), guard, Op::Return(result), ..] = program.ops[callee.ops.start.index()..]
        else {
            return None;
        };
        let skips_return = |&(_, to): &(Test, Pc)| to.index() > callee.ops.start.index() + 2;
        let ((goes_on, _), params) =
            (guard.branch().filter(skips_return)?, &program.unit(callee.unit?).params);
        let mut value = |cell| match program.constant(cell) {
            Some(constant) => Some(self.b.ins().f64const(constant)),
            None => params.iter().position(|&param| param == cell).map(|at| arguments[at]),
        };
        let (a, b, result) = (value(goes_on.a)?, value(goes_on.b)?, value(result)?);
        let (holds, call) = (self.compare(goes_on.relation, a, b), self.b.create_block());
        self.assign(after.result, Number::Float(result));
        match goes_on.negated {
            true => self.b.ins().brif(holds, after.block, &[], call, &[]),
            false => self.b.ins().brif(holds, call, &[], after.block, &[]),
        };
        self.b.switch_to_block(call);
        Some(())
    }

    fn call_function(&mut self, position: usize, mut arguments: Vec<Value>) -> Option<Value> {
        let effects = &self.plan.bodies[position].effects;
        // Dynamic scope: a binding that the callee can see is lent to it through the cell.
        let (mut lent, mut shared) = (Vec::new(), Vec::new());
        for &cell in &effects.touched {
            if let Some(holder) = self.binding(cell) {
                lent.push((cell, holder, self.load(cell)));
                let number = self.held(holder);
                self.store(cell, number);
            } else if self.cached.contains_key(&cell) {
                shared.push(cell);
            }
        }
        self.write_back(&shared);

        let id = self.functions.id(position, self.plan, self.module)?;
        let function = self.module.declare_func_in_func(id, self.b.func);
        self.b.func.dfg.ext_funcs[function].colocated = true;
        arguments.insert(0, self.b.ins().iadd_imm_s(self.budget, -(self.scopes.len() as i64)));
        let call = self.b.ins().call(function, &arguments);
        let &[value, returned] = self.b.inst_results(call) else { return None };

        for (cell, holder, outer) in lent {
            if effects.written.contains(&cell) {
                self.reload(cell, holder);
            }
            self.store(cell, Number::Float(outer));
        }
        for cell in shared.into_iter().filter(|cell| effects.written.contains(cell)) {
            self.reload(cell, self.cached[&cell]);
        }
        let exit = self.exit_from_call();
        self.unless(returned, exit);
        Some(value)
    }

    pub(super) fn leave(&mut self, value: Cell) {
        let result = self.number(value);
        if let Some(after) = self.scope().after {
            self.give(result, after);
        } else {
            let value = self.float(result);
            self.write_back(self.written);
            let returned = self.b.ins().iconst(types::I8, 1);
            self.b.ins().return_(&[value, returned]);
        }
    }

    /// Has Rust compute an instruction that needs only the stack, by way of a copy of that.
    pub(super) fn fall_back(&mut self, id: u32, pure: Pure) {
        let Fallback { operands, results, .. } = &self.plan.program.fallbacks[id as usize];
        let bytes = operands.len().max(results.len()) * size_of::<f64>();
        let slot = StackSlotData::new(StackSlotKind::ExplicitSlot, bytes as u32, 3);
        let slot = self.b.create_sized_stack_slot(slot);
        let (values, flags) =
            (self.b.ins().stack_addr(types::I64, slot, 0), MemFlagsData::trusted());
        for (&operand, offset) in operands.iter().zip((0..).step_by(size_of::<f64>())) {
            let value = self.get(operand);
            self.b.ins().store(flags, value, values, offset);
        }
        let (context, task) = (self.context_address(), self.word(self.context.list(pure)));
        let status = self.call_runtime(runtime::compute as _, &[context, task, values]);
        self.finite(status);
        for (&result, offset) in results.iter().zip((0..).step_by(size_of::<f64>())) {
            let value = self.b.ins().load(types::F64, flags, values, offset);
            self.set(result, Number::Float(value));
        }
    }

    /// Calls one of the functions in `runtime.rs`, which all give a number.
    pub(super) fn call_runtime(&mut self, function: *const (), arguments: &[Value]) -> Value {
        let mut signature = self.module.make_signature();
        signature.params.extend(
            arguments.iter().map(|&value| AbiParam::new(self.b.func.dfg.value_type(value))),
        );
        signature.returns.push(AbiParam::new(types::F64));
        let (signature, function) =
            (self.b.import_signature(signature), self.word(function.expose_provenance()));
        let call = self.b.ins().call_indirect(signature, function, arguments);
        self.b.inst_results(call)[0]
    }
}
