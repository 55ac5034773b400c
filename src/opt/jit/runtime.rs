//! What native code shares with Rust at run time: a few words of memory, and the functions that it
//! calls.

// These take Rust function pointers, which native code only passes along.
#![allow(improper_ctypes_definitions)]

use crate::lang::math::{self, checked_list};
use crate::lang::value::truth;
use crate::lang::vm::execute::{self, Flow};
use crate::lang::vm::random::Random;
use crate::opt::lower::PureOp;
use std::cell::{Cell, RefCell};

/// The memory through which native code finds everything else, and reports back.
#[derive(Default)]
#[repr(C)]
pub struct RuntimeContext {
    pub fixed: [usize; FixedWord::ALL.len()],
    /// The address of the next free word of the log in which an exit records the calls in progress.
    pub log: Cell<usize>,
    /// The address of the generator for `rand`.
    pub random: Cell<usize>,
    /// How many more elements all arrays together may have.
    pub elements_left: Cell<usize>,
    /// The [`Speculation`](super::speculation::Speculation) whose guard caused the exit, or 0.
    pub failed_speculation: Cell<u64>,
    /// Not 0 once the unchecked copy of a counted loop has run.
    pub has_run_unchecked: Cell<u64>,
    /// Not 0 once such a copy has run in vectors.
    pub has_run_vectors: Cell<u64>,
    /// The computations that native code leaves to Rust, by calling [`run_pure_op`].
    pure_ops: RefCell<Vec<PureOp>>,
    /// The operand stack for those.
    stack: RefCell<Vec<f64>>,
}

impl RuntimeContext {
    pub fn new(fixed: [usize; FixedWord::ALL.len()]) -> Self {
        Self { fixed, ..Self::default() }
    }

    /// Adds a computation, and gives the number by which native code asks for it.
    pub fn add_pure_op(&self, pure_op: PureOp) -> usize {
        let mut pure_ops = self.pure_ops.borrow_mut();
        pure_ops.push(pure_op);
        pure_ops.len() - 1
    }
}

/// The positions in [`RuntimeContext::fixed`] of the words that never change.
#[derive(Clone, Copy)]
pub enum FixedWord {
    /// The address of the register VM's registers.
    Registers,
    /// The address of the interrupt flag.
    Interrupt,
    /// The address of the first [`Array`](crate::lang::vm::array::Array).
    Arrays,
    /// The bits of [`INDEX_BIAS`](crate::lang::vm::array::INDEX_BIAS), which turns a float into an
    /// integer.
    Bias,
}

impl FixedWord {
    pub const ALL: [FixedWord; 4] =
        [FixedWord::Registers, FixedWord::Interrupt, FixedWord::Arrays, FixedWord::Bias];
}

pub extern "C" fn unary(body: fn(f64) -> f64, x: f64) -> f64 {
    body(x)
}

pub extern "C" fn binary(body: fn(f64, f64) -> f64, x: f64, y: f64) -> f64 {
    body(x, y)
}

pub extern "C" fn power(x: f64, y: f64) -> f64 {
    math::power(x, y)
}

pub extern "C" fn remainder(x: f64, y: f64) -> f64 {
    math::remainder(x, y)
}

pub extern "C" fn random(random: &mut Random) -> f64 {
    random.next()
}

/// Replaces the operands in `values` with the results. Returns a status: 0, or NaN if it fails.
///
/// # Safety
/// `values` holds the operands, and has room for [the results](crate::opt::lower::Fallback::results).
pub unsafe extern "C" fn run_pure_op(
    context: &RuntimeContext,
    pure_op: usize,
    values: *mut f64,
) -> f64 {
    let (pure_op, stack) = (context.pure_ops.borrow()[pure_op], &mut *context.stack.borrow_mut());
    let takes = match pure_op {
        PureOp::Inst(inst) => inst.effect().0,
        PureOp::Builtin(_, count) => count,
    };
    stack.clear();
    // SAFETY: the caller has written that many values.
    stack.extend((0..takes as usize).map(|index| unsafe { values.add(index).read() }));
    if perform(pure_op, stack).is_none() {
        return f64::NAN;
    }
    for (index, &value) in stack.iter().enumerate() {
        // SAFETY: these are just the results that the caller has made room for.
        unsafe { values.add(index).write(value) }
    }
    0.0
}

fn perform(pure_op: PureOp, stack: &mut Vec<f64>) -> Option<()> {
    match pure_op {
        PureOp::Inst(inst) => {
            let flow = execute::compute(inst, stack).ok()??;
            assert_eq!(
                stack.len(),
                inst.effect().1 as usize,
                "{inst:?} does not have the effect that it claims"
            );
            // A jump has one more result, which says whether it is taken.
            if inst.target().is_some() {
                stack.push(truth(matches!(flow, Flow::Jump(_))));
            }
        }
        PureOp::Builtin(body, _) => {
            let result = checked_list(stack, body.apply_to_numbers(stack)?).ok()?;
            stack.clear();
            stack.push(result);
        }
    }
    Some(())
}
