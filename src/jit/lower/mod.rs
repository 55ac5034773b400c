//! Describes fused ops to Cranelift.
//!
//! Cranelift code is a graph of *blocks*, each a straight run of instructions that ends in a jump.
//! An instruction's result is a *value*, which never changes. A *variable* is a name that can be
//! given one value after another; Cranelift works out the registers.

mod arith;
mod arrays;
mod calls;
mod exits;
mod integers;
mod variables;

pub use calls::{Functions, INLINE_DEPTH};

use super::plan::{Body, Plan};
use super::runtime::{Context, Fixed};
use super::uses::pcs;
use crate::fuse::{Op, Pc, Relation, Test};
use crate::memory::Cell;
use cranelift_codegen::ir::{Block, Function, InstBuilder, MemFlagsData, Value, types};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Variable};
use cranelift_jit::JITModule;
use cranelift_module::Module;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

struct Lowering<'a, 'f> {
    b: FunctionBuilder<'f>,
    plan: &'a Plan<'a>,
    context: &'a Context,
    functions: &'a mut Functions,
    module: &'a mut JITModule,
    /// How many more calls may nest.
    budget: Value,
    /// In a function that loops, each [`Fixed`] word, and where each array's elements are.
    fixed: Vec<Value>,
    elements: Vec<Value>,
    /// Copies of variables whose home is in memory.
    cached: BTreeMap<Cell, Variable>,
    written: &'a BTreeSet<Cell>,
    /// The function's own body, then the calls that are being inlined into it.
    scopes: Vec<Scope<'a>>,
    /// The current op's way out, once it has one.
    exit: Option<Block>,
    inlined_ops: usize,
    /// The most that an exit from this function logs.
    log_words: usize,
}

/// One call of a body.
struct Scope<'a> {
    body: &'a Body,
    /// The op that is being lowered.
    pc: Pc,
    labels: FxHashMap<Pc, Block>,
    temps: FxHashMap<Cell, Variable>,
    /// Its parameters, then its locals, of which the first `bound` are in force.
    bindings: Vec<(Cell, Variable)>,
    bound: usize,
    /// Where an inlined call returns to, with its result.
    after: Option<Block>,
    exits: exits::Exits,
}

/// Builds the function for one of the plan's bodies. Gives the most words that its exit logs.
pub fn function<'a>(
    body: usize,
    plan: &'a Plan<'a>,
    context: &'a Context,
    functions: &'a mut Functions,
    module: &'a mut JITModule,
    function: &mut Function,
    scratch: &mut FunctionBuilderContext,
) -> Option<usize> {
    let body = &plan.bodies[body];
    function.signature = calls::signature(body, plan, module);
    let mut b = FunctionBuilder::new(function, scratch);
    let entry = b.create_block();
    b.append_block_params_for_function_params(entry);
    b.switch_to_block(entry);
    let arguments = b.block_params(entry).to_vec();

    let (fixed, elements, cached, scopes, exit, inlined_ops, log_words) = Default::default();
    let budget = arguments[0];
    let mut lowering = Lowering {
        b,
        plan,
        context,
        functions,
        module,
        budget,
        fixed,
        elements,
        cached,
        written: &body.effects.written,
        scopes,
        exit,
        inlined_ops,
        log_words,
    };
    if lowering.will_loop(body) {
        lowering.keep_in_registers();
        lowering.cache(&plan.busiest(body));
    }
    lowering.body(body, &arguments[1..], None)?;
    lowering.b.seal_all_blocks();
    lowering.b.finalize(lowering.module.target_config());
    Some(lowering.log_words)
}

impl<'a> Lowering<'a, '_> {
    fn scope(&mut self) -> &mut Scope<'a> {
        self.scopes.last_mut().expect("ops are lowered inside a scope")
    }

    /// Lowers a whole body. The current block must be open, and is closed afterwards.
    fn body(&mut self, body: &'a Body, arguments: &[Value], after: Option<Block>) -> Option<()> {
        let ops = &self.plan.program.ops;
        let mut labels = FxHashMap::default();
        let after_branches =
            pcs(&body.ops).filter(|pc| ops[pc.index()].branch().is_some()).map(Pc::next);
        for target in pcs(&body.ops).filter_map(|pc| ops[pc.index()].target()).chain(after_branches)
        {
            // A loop jumps back to the op that counts its passes, just before the region.
            let target = target.max(body.ops.start);
            labels.entry(target).or_insert_with(|| self.b.create_block());
        }
        let (bindings, exits) = (self.bind(body, arguments), self.begin_exits());
        let (pc, temps, bound) = (body.ops.start, FxHashMap::default(), arguments.len());
        self.scopes.push(Scope { body, pc, labels, temps, bindings, bound, after, exits });
        if body.unit.is_some() && after.is_none() {
            self.poll(self.budget);
            self.end_op();
        }

        let mut is_open = true;
        for pc in pcs(&body.ops).chain([body.ops.end]) {
            self.scope().pc = pc;
            if let Some(&label) = self.scope().labels.get(&pc) {
                if is_open {
                    self.b.ins().jump(label, &[]);
                }
                self.b.switch_to_block(label);
                is_open = true;
            }
            if is_open {
                is_open = self.op(if pc < body.ops.end { ops[pc.index()] } else { Op::Stop })?;
                self.end_op();
            }
        }
        self.finish_exits();
        Some(())
    }

    /// Lowers one op, and tells whether the next can follow it.
    fn op(&mut self, op: Op) -> Option<bool> {
        match op {
            Op::Hot(_) => {}
            Op::Mod(result, a, b) if self.branch_on_remainder(result, a, b).is_some() => {
                return Some(false);
            }
            Op::Check(variable) => self.check(variable),
            Op::Local(_, value) => self.local(value),
            Op::Store(array, index, value) => self.store_element(array, index, value),
            Op::Call(result, call) if self.can_call(call) => self.call(result, call)?,
            Op::Return(value) if self.scope().body.unit.is_some() => {
                self.leave(value);
                return Some(false);
            }
            Op::Jump(to) => {
                self.jump(to);
                return Some(false);
            }
            _ if let Some((test, to)) = op.branch() => {
                let onward = self.scope().pc.next();
                self.branch(test, to, onward);
                return Some(false);
            }
            _ if let Some((result, value)) = self.computation(op) => self.set(result, value),
            _ => {
                self.exit_now();
                return Some(false);
            }
        }
        Some(true)
    }

    fn jump(&mut self, to: Pc) {
        if to <= self.scope().pc {
            let plenty = self.b.ins().iconst(types::I32, 1);
            self.poll(plenty);
            // A counting loop repeats its test here, which saves a jump.
            if let Some((test, exit)) = self.plan.program.ops[to.next().index()].branch()
                && !matches!(test.relation, Relation::Eq)
            {
                return self.branch(test, exit, to.next().next());
            }
        }
        let label = self.label(to);
        self.b.ins().jump(label, &[]);
    }

    fn branch(&mut self, test: Test, to: Pc, onward: Pc) {
        let (holds, label, onward) = (self.relation(test), self.label(to), self.label(onward));
        let (if_holds, if_not) = if test.negated { (onward, label) } else { (label, onward) };
        self.b.ins().brif(holds, if_holds, &[], if_not, &[]);
    }

    fn label(&mut self, target: Pc) -> Block {
        let scope = self.scope();
        scope.labels[&target.max(scope.body.ops.start)]
    }

    /// Cranelift spells out a constant at each use, but keeps what it has loaded in a register.
    fn keep_in_registers(&mut self) {
        self.fixed =
            Fixed::ALL.map(|word| self.context_word(word as usize * size_of::<usize>())).into();
        self.elements = self.plan.arrays.iter().map(|&array| self.elements_of(array)).collect();
    }

    fn fixed(&mut self, word: Fixed) -> Value {
        let kept = self.fixed.get(word as usize).copied();
        kept.unwrap_or_else(|| self.word(self.context.fixed[word as usize]))
    }

    fn context_address(&mut self) -> Value {
        self.word(std::ptr::from_ref(self.context).expose_provenance())
    }

    fn context_word(&mut self, offset: usize) -> Value {
        let context = self.context_address();
        self.b.ins().load(types::I64, MemFlagsData::trusted(), context, offset as i32)
    }

    fn word(&mut self, value: usize) -> Value {
        self.b.ins().iconst(types::I64, value as i64)
    }
}
