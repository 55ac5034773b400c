//! What native code shares with Rust: a few words of memory, and the functions that it calls.

// These take Rust function pointers, which native code only passes along.
#![allow(improper_ctypes_definitions)]

use crate::math;
use crate::memory::Random;
use std::cell::Cell;

/// Filled in before each run.
#[derive(Default)]
#[repr(C)]
pub struct Context {
    /// The address of the next free word of the exit log.
    pub log: Cell<usize>,
    /// The address of the generator for `rand`.
    pub random: Cell<usize>,
}

/// An array as native code sees it. It may raise `len` as far as `room`.
#[derive(Default)]
#[repr(C)]
pub struct ArrayView {
    pub elements: Cell<usize>,
    pub len: Cell<usize>,
    pub room: Cell<usize>,
}

/// The addresses that are compiled into native code.
#[derive(Clone, Copy)]
pub struct Addresses {
    pub cells: usize,
    pub interrupt: usize,
    pub context: usize,
    /// One [`ArrayView`] for each of the plan's arrays.
    pub arrays: usize,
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
