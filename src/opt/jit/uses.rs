//! Which registers an op reads and writes, and which temporaries are live at it.

use crate::opt::lower::{Fallback, Op, Pc, Program, Register, Temps, temp_bit};
use rustc_hash::FxHashSet;
use std::ops::Range;

/// The positions in a range.
pub fn pcs(range: &Range<Pc>) -> impl DoubleEndedIterator<Item = Pc> + use<> {
    (range.start.0..range.end.0).map(Pc)
}

pub fn reads(op: Op, program: &Program) -> Vec<Register> {
    use Op::*;
    match op {
        Move(_, a) | OrZero(_, a) | Check(a) | Square(_, a) | Negate(_, a) | Unary(_, a, _) => {
            vec![a]
        }
        Len(_, a) | Local(_, a) | Return(a) => vec![a],
        Store(array, index, a) => vec![array, index, a],
        Add(_, a, b) | Sub(_, a, b) | Mul(_, a, b) | Div(_, a, b) | Mod(_, a, b) => vec![a, b],
        Power(_, a, b) | Binary(_, a, b, _) | Fetch(_, a, b) | FetchOrZero(_, a, b) => vec![a, b],
        Compare(_, test) => vec![test.a, test.b],
        Call(_, id) => {
            program.calls[id as usize].bindings.iter().map(|&(_, value)| value).collect()
        }
        Fallback(id) => program.fallbacks[id as usize].operands.to_vec(),
        _ => op.branch().map_or(vec![], |(test, _)| vec![test.a, test.b]),
    }
}

pub fn writes(mut op: Op) -> Option<Register> {
    op.result_mut().copied()
}

/// The array and the index of an access.
pub fn access(op: Op) -> Option<(Register, Register)> {
    match op {
        Op::Fetch(_, array, index)
        | Op::FetchOrZero(_, array, index)
        | Op::Store(array, index, _) => Some((array, index)),
        _ => None,
    }
}

pub fn array(op: Op) -> Option<Register> {
    match op {
        Op::Len(_, array)
        | Op::Fetch(_, array, _)
        | Op::FetchOrZero(_, array, _)
        | Op::Store(array, ..) => Some(array),
        _ => None,
    }
}

/// The temporaries that are live before each op. One backward pass is enough, because lowering has
/// recorded which are live at each place where paths meet.
pub fn live_temps(range: &Range<Pc>, program: &Program) -> Vec<Temps> {
    let mut live = program.live_at_join(range.end);
    let before = pcs(range).rev().map(|pc| {
        let op = program.ops[pc.index()];
        match op {
            Op::Jump(_) | Op::Return(_) | Op::Stop => live = 0,
            Op::Fallback(id) => {
                let Fallback { inst, results, .. } = &program.fallbacks[id as usize];
                for &register in results {
                    live &= !temp_bit(register);
                }
                // A return that is left to the stack machine is sure to fail.
                live = if inst.falls_through() || inst.target().is_some() { live } else { 0 };
            }
            _ => live &= !writes(op).map_or(0, temp_bit),
        }
        live |= op.target().map_or(0, |to| program.live_at_join(to)) | program.live_at_join(pc);
        for register in reads(op, program) {
            live |= temp_bit(register);
        }
        live
    });
    let mut before: Vec<Temps> = before.collect();
    before.reverse();
    before
}

/// The variables that some index is made from, by sums and products.
pub fn index_variables(range: &Range<Pc>, program: &Program) -> FxHashSet<Register> {
    let mut found = FxHashSet::default();
    // In a loop a variable may be assigned after the access that uses it, which takes a second look.
    for pc in pcs(range).rev().chain(pcs(range).rev()) {
        let op = program.ops[pc.index()];
        let makes_index = writes(op).is_some_and(|result| {
            if result.is_variable() { found.contains(&result) } else { found.remove(&result) }
        });
        if makes_index && matches!(op, Op::Move(..) | Op::Add(..) | Op::Sub(..) | Op::Mul(..)) {
            found.extend(reads(op, program));
        }
        found.extend(access(op).map(|(_, index)| index));
    }
    found.retain(|register| register.is_variable());
    found
}
