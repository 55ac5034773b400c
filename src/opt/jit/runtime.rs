//! What native code shares with Rust at run time: a few words of memory, and the functions that it
//! calls.

// These take Rust function pointers, which native code only passes along.
#![allow(improper_ctypes_definitions)]

use crate::lang::math;
use crate::lang::vm::Execution;
use crate::lang::vm::array::Arrays;
use crate::opt::callout::Callout;
use std::cell::{Cell, RefCell};
use std::sync::Arc;

/// The memory through which native code finds everything else, and reports back.
#[derive(Default)]
#[repr(C)]
pub struct RuntimeContext {
    pub fixed: [usize; FixedWord::ALL.len()],
    /// The address of the next free word of the log in which an exit records the calls in progress.
    pub log: Cell<usize>,
    /// The address of the running statement's [`Execution`].
    pub execution: Cell<usize>,
    /// The address of the first [`Array`](crate::lang::vm::array::Array).
    pub arrays: Cell<usize>,
    /// How many arrays are in use, and how many could be without an allocation.
    pub array_count: Cell<usize>,
    pub array_capacity: Cell<usize>,
    /// How many more elements all arrays together may have.
    pub elements_left: Cell<usize>,
    /// The [`Speculation`](super::speculation::Speculation) whose guard caused the exit, or 0.
    pub failed_speculation: Cell<u64>,
    /// Not 0 once the unchecked copy of a counted loop has run.
    pub has_run_unchecked: Cell<u64>,
    /// Not 0 once such a copy has run in vectors.
    pub has_run_vectors: Cell<u64>,
    /// The callouts whose addresses native code has.
    callouts: RefCell<Vec<Arc<CalloutSite>>>,
}

pub struct CalloutSite {
    pub callout: Callout,
    pub operand_count: usize,
    /// The length of its list of values.
    pub length: usize,
}

impl RuntimeContext {
    pub fn new(fixed: [usize; FixedWord::ALL.len()]) -> Self {
        Self { fixed, ..Self::default() }
    }

    /// Keeps a callout for as long as the code, and gives its address.
    pub fn add_callout(&self, site: CalloutSite) -> usize {
        let site = Arc::new(site);
        self.callouts.borrow_mut().push(site.clone());
        Arc::as_ptr(&site).expose_provenance()
    }

    /// Copies what native code needs to know of the arrays.
    pub fn take_arrays(&self, arrays: &mut Arrays) {
        let (address, capacity) = arrays.expose();
        self.arrays.set(address);
        self.array_capacity.set(capacity);
        self.array_count.set(arrays.count);
        self.elements_left.set(arrays.elements_left);
    }

    /// Copies back what native code may have changed.
    pub fn update_arrays(&self, arrays: &mut Arrays) {
        (arrays.count, arrays.elements_left) = (self.array_count.get(), self.elements_left.get());
    }
}

/// The positions in [`RuntimeContext::fixed`] of the words that never change.
#[derive(Clone, Copy)]
pub enum FixedWord {
    /// The address of the register VM's registers.
    Registers,
    /// The address of the interrupt flag.
    Interrupt,
    /// The bits of [`INDEX_BIAS`](crate::lang::vm::array::INDEX_BIAS), which turns a float into an
    /// integer.
    Bias,
}

impl FixedWord {
    pub const ALL: [FixedWord; 3] = [FixedWord::Registers, FixedWord::Interrupt, FixedWord::Bias];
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

pub extern "C" fn random(execution: &mut Execution) -> f64 {
    execution.memory.random.next()
}

/// Replaces the operands in `values` with the results. Returns a status: 0, or NaN if it fails.
///
/// # Safety
/// `values` has as many initialised numbers as the site says, which nothing else refers to.
pub unsafe extern "C" fn call_out(
    context: &RuntimeContext,
    execution: &mut Execution,
    CalloutSite { callout, operand_count, length }: &CalloutSite,
    values: *mut f64,
) -> f64 {
    // SAFETY: the caller promises just this.
    let values = unsafe { std::slice::from_raw_parts_mut(values, *length) };
    context.update_arrays(&mut execution.memory.arrays);
    let outcome = callout.perform(execution, values, *operand_count);
    context.take_arrays(&mut execution.memory.arrays);
    if outcome.is_some() { 0.0 } else { f64::NAN }
}
