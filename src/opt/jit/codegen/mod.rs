//! Translates the register VM's ops into Cranelift's intermediate code.
//!
//! Cranelift code is a graph of *blocks*, each a straight run of instructions that ends in a jump.
//! A block is *open* until it has that jump. An instruction's result is a *value*, which never
//! changes. A *variable* can be given one value after another, and Cranelift allocates the
//! processor's registers.
//!
//! The methods of [`Codegen`] emit code and do not run it. So "exits unless…" in a comment
//! describes what the emitted code will do.

mod arith;
mod arrays;
mod block_params;
mod bounds;
mod calls;
mod exits;
mod integers;
mod jumps;
mod loops;
mod numbers;
mod recurrences;
mod remainder;
mod variables;
mod vectors;

pub use calls::{Functions, INLINE_DEPTH};

use super::plan::{Body, RegionPlan};
use super::runtime::{FixedWord, RuntimeContext};
use super::speculation::Speculations;
use super::uses::{access, pcs, writes};
use crate::opt::lower::{Op, Pc, Register};
use arrays::CheckedFacts;
use calls::Continuation;
use cranelift_codegen::ir::{Block, Function, InstBuilder, MemFlagsData, Value, types};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Variable};
use cranelift_jit::JITModule;
use cranelift_module::Module;
use numbers::{Number, SsaVar};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// How often a function may be generated. The last attempt does not speculate, and so cannot fail.
const MAX_ATTEMPTS: usize = 6;

/// What becomes of the run-time checks that ops need.
#[derive(Clone, Copy, PartialEq)]
enum Checks {
    /// They are made where the op is.
    Made,
    /// They are made before a loop. One that fails leads to the ordinary loop, and is no failed
    /// speculation.
    Hoisted,
    /// They are left out, since they have been made before the loop.
    Omitted,
}

/// The state of generating one native function.
struct Codegen<'a, 'f> {
    builder: FunctionBuilder<'f>,
    plan: &'a RegionPlan<'a>,
    context: &'a RuntimeContext,
    functions: &'a mut Functions,
    module: &'a mut JITModule,
    speculations: &'a mut Speculations,
    may_speculate: bool,
    /// Set when a speculation that this attempt relies on turns out to be wrong.
    must_start_over: bool,
    /// How many more calls may nest.
    budget: Value,
    /// The value of each [`FixedWord`], if the function loops and so has loaded them.
    fixed: Vec<Value>,
    /// The address of the first array: see [`Self::find_arrays`].
    arrays: Variable,
    /// The global variables that are kept in Cranelift variables.
    cached: BTreeMap<Register, SsaVar>,
    /// The global variables that the function may change.
    written: &'a BTreeSet<Register>,
    /// The function's own body, then the calls that are being inlined into it.
    scopes: Vec<Scope<'a>>,
    /// The current op's exit, once it has one.
    exit: Option<Block>,
    checks: Checks,
    checked: CheckedFacts,
    copied_ops: usize,
    /// The last division of two integers, in case `int` is applied to it.
    quotient: Option<integers::Quotient>,
    inline_depth: usize,
    inlined_ops: usize,
    /// The most words that an exit from this function logs.
    log_words: usize,
}

/// The function's own body, or a call that is being inlined into it.
struct Scope<'a> {
    body: &'a Body,
    /// The op that is being generated.
    pc: Pc,
    labels: FxHashMap<Pc, jumps::JoinBlock>,
    temps: FxHashMap<Register, Number>,
    /// The copies that have been made before this body's loops, each valid only within its loop.
    integer_copies: Vec<variables::IntegerCopy>,
    /// The parameters and then the locals. The first `bound` of them have been bound so far.
    bindings: Vec<(Register, SsaVar)>,
    bound: usize,
    /// None unless the call is inlined.
    continuation: Option<Continuation>,
    exits: exits::Exits,
}

/// What the functions of one region have in common.
pub struct RegionCodegen<'a> {
    pub plan: &'a RegionPlan<'a>,
    pub context: &'a RuntimeContext,
    pub speculations: &'a mut Speculations,
    pub functions: Functions,
    pub module: &'a mut JITModule,
    pub scratch: FunctionBuilderContext,
}

/// Whether more code can follow an op in its block.
#[derive(PartialEq)]
enum Flow {
    FallsThrough,
    EndsBlock,
}

impl RegionCodegen<'_> {
    /// Generates the function for one of the plan's bodies. Gives the most words that an exit logs.
    ///
    /// This also finds out which variables are integers. Each attempt withdraws the speculations
    /// about the variables that it had to assign a float to, until an attempt finds none.
    pub fn generate(&mut self, body: usize, function: &mut Function) -> Option<usize> {
        let body = &self.plan.bodies[body];
        let (inline_depth, mut attempts) = (calls::inline_depth(body, self.plan), 0);
        loop {
            attempts += 1;
            function.clear();
            function.signature = calls::signature(body, self.plan, self.module);
            let mut builder = FunctionBuilder::new(function, &mut self.scratch);
            let entry = builder.create_block();
            builder.append_block_params_for_function_params(entry);
            builder.switch_to_block(entry);
            let arguments = builder.block_params(entry).to_vec();

            let mut codegen = Codegen {
                arrays: builder.declare_var(types::I64),
                builder,
                plan: self.plan,
                context: self.context,
                functions: &mut self.functions,
                module: self.module,
                speculations: self.speculations,
                may_speculate: attempts < MAX_ATTEMPTS,
                must_start_over: false,
                budget: arguments[0],
                fixed: Vec::new(),
                cached: BTreeMap::new(),
                written: &body.effects.written,
                scopes: Vec::new(),
                exit: None,
                checks: Checks::Made,
                checked: CheckedFacts::default(),
                copied_ops: 0,
                quotient: None,
                inline_depth,
                inlined_ops: 0,
                log_words: 0,
            };
            codegen.function(body, &arguments[1..])?;
            codegen.builder.seal_all_blocks();
            codegen.builder.finalize(codegen.module.target_config());
            if !codegen.must_start_over {
                let log_words = codegen.log_words;
                block_params::remove_trivial(function);
                return Some(log_words);
            }
        }
    }
}

impl<'a> Codegen<'a, '_> {
    fn scope(&mut self) -> &mut Scope<'a> {
        self.scopes.last_mut().expect("ops are generated inside a scope")
    }

    fn function(&mut self, body: &'a Body, floats: &[Value]) -> Option<()> {
        let early_exit = self.cold_block();
        self.exit = Some(early_exit);
        if self.plan.uses_arrays() {
            self.find_arrays();
        }
        if self.will_loop(body) {
            self.keep_in_registers();
            self.cache(body);
        } else {
            self.may_speculate = false;
        }
        let arguments = self.receive(body, floats);
        self.body(body, &arguments, None)?;
        self.finish_early_exit(early_exit, body, floats);
        Some(())
    }

    /// Generates a body. The current block must be open, and is closed afterwards.
    fn body(
        &mut self,
        body: &'a Body,
        arguments: &[Number],
        continuation: Option<Continuation>,
    ) -> Option<()> {
        let ops = &self.plan.program.ops;
        let labels = self.labels(body);
        self.checked.clear();
        let (bindings, exits) = (self.bind(body, arguments), self.begin_exits());
        let (pc, temps, bound) = (body.ops.start, FxHashMap::default(), arguments.len());
        self.scopes.push(Scope {
            body,
            pc,
            labels,
            temps,
            integer_copies: Vec::new(),
            bindings,
            bound,
            continuation,
            exits,
        });
        self.end_op();
        if body.specialization.is_some() && continuation.is_none() {
            self.poll(self.budget);
        }
        self.load_carried(body.ops.start);
        self.end_op();

        let mut is_open = true;
        for pc in pcs(&body.ops).chain([body.ops.end]).chain(self.labels_outside()) {
            self.scope().pc = pc;
            if self.scope().labels.contains_key(&pc) {
                if is_open && body.ops.contains(&pc) {
                    if let Op::Profile(id) = ops[pc.index()] {
                        self.narrow_invariants(&self.plan.program.regions[id as usize].ops);
                    }
                    self.copy_loop(pc)?;
                }
                self.enter(pc, is_open);
                is_open = true;
            }
            if is_open {
                is_open =
                    self.op(if body.ops.contains(&pc) { ops[pc.index()] } else { Op::Stop })?
                        == Flow::FallsThrough;
                self.end_op();
            }
        }
        self.finish_exits();
        Some(())
    }

    /// Generates one op. None if the region cannot be compiled.
    fn op(&mut self, op: Op) -> Option<Flow> {
        match op {
            Op::Profile(_) => {}
            Op::Mod(result, a, b) if self.branch_on_remainder(result, a, b).is_some() => {
                return Some(Flow::EndsBlock);
            }
            Op::Check(variable) => self.check(variable),
            Op::Local(_, value) => self.local(value),
            _ if let Some((array, index)) = access(op) => self.access(op, array, index),
            Op::Fallback(id)
                if let Some(callout) = self.plan.program.fallbacks[id as usize].callout =>
            {
                self.call_out(&self.plan.program.fallbacks[id as usize], callout);
            }
            Op::Call(result, call) if self.can_call(call) => self.call(result, call)?,
            Op::Return(value) if self.scope().body.specialization.is_some() => {
                self.return_value(value);
                return Some(Flow::EndsBlock);
            }
            Op::Jump(to) => {
                self.jump(to)?;
                return Some(Flow::EndsBlock);
            }
            _ if let Some((test, to)) = op.branch() => {
                self.branch(test, to);
                return Some(Flow::EndsBlock);
            }
            _ if let Some(number) = self.computation(op) => self.set(writes(op)?, number),
            _ => {
                self.exit_now();
                return Some(Flow::EndsBlock);
            }
        }
        Some(Flow::FallsThrough)
    }

    /// Loads each [`FixedWord`] once. Cranelift would rebuild a constant at each use, but keeps a
    /// loaded value in a register.
    fn keep_in_registers(&mut self) {
        self.fixed =
            FixedWord::ALL.map(|word| self.context_word(word as usize * size_of::<usize>())).into();
    }

    fn fixed(&mut self, word: FixedWord) -> Value {
        let kept = self.fixed.get(word as usize).copied();
        kept.unwrap_or_else(|| self.word(self.context.fixed[word as usize]))
    }

    fn context_address(&mut self) -> Value {
        self.word(std::ptr::from_ref(self.context).expose_provenance())
    }

    fn context_word(&mut self, offset: usize) -> Value {
        let context = self.context_address();
        self.builder.ins().load(types::I64, MemFlagsData::trusted(), context, offset as i32)
    }

    /// Sets a word of the context to something other than 0.
    fn set_flag(&mut self, offset: usize) {
        let context = self.context_address();
        self.builder.ins().store(MemFlagsData::trusted(), context, context, offset as i32);
    }

    fn word(&mut self, value: usize) -> Value {
        self.builder.ins().iconst(types::I64, value as i64)
    }
}
