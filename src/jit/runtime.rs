//! What native code shares with Rust: a few words of memory, and the functions that it calls.

// These take Rust function pointers, which native code only passes along.
#![allow(improper_ctypes_definitions)]

use crate::code::Inst;
use crate::code::compute::{self, Outcome};
use crate::math;
use crate::memory::Random;
use std::cell::{Cell, RefCell};

/// The words that native code finds everything else through.
#[derive(Default)]
#[repr(C)]
pub struct Context {
    pub fixed: [usize; Fixed::ALL.len()],
    /// The address of the next free word of the exit log.
    pub log: Cell<usize>,
    /// The address of the generator for `rand`.
    pub random: Cell<usize>,
    /// How many more elements the limit on arrays allows.
    pub spare_elements: Cell<usize>,
    /// The [`Guess`](super::guesses::Guess) that caused the exit, or 0.
    pub wrong_guess: Cell<u64>,
    /// The instructions that native code leaves to [`compute`], and a stack for that.
    insts: RefCell<Vec<Inst>>,
    stack: RefCell<Vec<f64>>,
}

impl Context {
    pub fn new(fixed: [usize; Fixed::ALL.len()]) -> Self {
        Self { fixed, ..Self::default() }
    }

    /// The number by which native code asks for an instruction.
    pub fn list(&self, inst: Inst) -> usize {
        let mut insts = self.insts.borrow_mut();
        insts.push(inst);
        insts.len() - 1
    }
}

/// The positions in [`Context::fixed`] of the words that never change.
#[derive(Clone, Copy)]
pub enum Fixed {
    Cells,
    Interrupt,
    /// The address of the first [`Array`](crate::memory::Array).
    Arrays,
    /// The bits of [`INDEX_BIAS`](crate::memory::INDEX_BIAS).
    Bias,
}

impl Fixed {
    pub const ALL: [Fixed; 4] = [Fixed::Cells, Fixed::Interrupt, Fixed::Arrays, Fixed::Bias];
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

/// Replaces an instruction's operands with its results, and gives NaN if it fails.
///
/// # Safety
/// `values` holds the operands, and has room for [the results](crate::fuse::Fallback::results).
pub unsafe extern "C" fn compute(context: &Context, inst: usize, values: *mut f64) -> f64 {
    let (inst, stack) = (context.insts.borrow()[inst], &mut *context.stack.borrow_mut());
    let (takes, leaves) = inst.effect();
    stack.clear();
    // SAFETY: the caller has written that many values.
    stack.extend((0..takes as usize).map(|index| unsafe { values.add(index).read() }));
    let Ok(outcome) = compute::compute(inst, stack) else { return f64::NAN };
    assert_eq!(stack.len(), leaves as usize, "{inst:?} does not have the effect that it claims");
    stack.extend(inst.target().map(|_| math::truth(matches!(outcome, Outcome::Jump(_)))));
    for (index, &value) in stack.iter().enumerate() {
        // SAFETY: these are just the results that the caller has made room for.
        unsafe { values.add(index).write(value) }
    }
    0.0
}
