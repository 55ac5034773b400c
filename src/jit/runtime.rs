//! What native code shares with Rust: a few words of memory, and the functions that it calls.

// These take Rust function pointers, which native code only passes along.
#![allow(improper_ctypes_definitions)]

use crate::math;
use crate::memory::Random;
use std::cell::Cell;

/// The words that native code finds everything else through.
#[repr(C)]
pub struct Context {
    pub fixed: [usize; Fixed::ALL.len()],
    /// The address of the next free word of the exit log.
    pub log: Cell<usize>,
    /// The address of the generator for `rand`.
    pub random: Cell<usize>,
    /// The [`Guess`](super::guesses::Guess) that caused the exit, or 0.
    pub wrong_guess: Cell<u64>,
}

/// An array as native code sees it. It may raise `len` as far as `room`.
#[derive(Default)]
#[repr(C)]
pub struct ArrayView {
    pub elements: Cell<usize>,
    pub len: Cell<usize>,
    pub room: Cell<usize>,
}

/// The positions in [`Context::fixed`] of the words that never change.
#[derive(Clone, Copy)]
pub enum Fixed {
    Cells,
    Interrupt,
    /// The address of one [`ArrayView`] for each of the plan's arrays.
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
