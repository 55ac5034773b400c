//! Joins neighbouring ops into superinstructions, so that the VM dispatches less often. A pair
//! takes the place of its first op and skips the second. So every op keeps its position, and native
//! code can hand over at any of them.

use super::{Op, Pc, Program, temp_bit};

/// Extends [`Program::combined`] to the ops of the routine or statement that has just been lowered.
pub fn combine(program: &mut Program) {
    let Program { ops, combined, .. } = program;
    let start = combined.len();
    combined.extend((start..ops.len()).map(|at| repeating_test(ops, at).unwrap_or(ops[at])));
    for at in start + 1..ops.len() {
        combined[at - 1] = joined(combined[at - 1], combined[at]).unwrap_or(combined[at - 1]);
    }
}

/// Replaces a loop's jump back to a single test with that test, reversed.
fn repeating_test(ops: &[Op], at: usize) -> Option<Op> {
    let Op::Jump(head) = ops[at] else { return None };
    let is_counted = matches!(ops[head.index()], Op::Profile(_));
    let test_at = if is_counted { head.next() } else { head };
    let (test, _) = ops[test_at.index()]
        .branch()
        .filter(|&(_, exit)| head.index() <= at && exit == Pc(at as u32 + 1))?;
    Some(if is_counted { Op::Again(test.not(), head) } else { test.not().jump(head.next()) })
}

/// The superinstruction for two ops, if there is one. A temporary is read only once, so a product
/// that the next op uses need not be stored.
fn joined(first: Op, second: Op) -> Option<Op> {
    Some(match (first, second) {
        (Op::Mul(product, a, b), _) if temp_bit(product) != 0 => match second {
            Op::Add(to, x, c) | Op::Add(to, c, x) if x == product && c != product => {
                Op::MulAdd(to, a, b, c)
            }
            Op::Sub(to, c, x) if x == product && c != product => Op::SubMul(to, a, b, c),
            _ => return None,
        },
        (Op::Add(sum, counter, step), Op::Again(test, head)) if sum == counter => {
            match test.jump(head) {
                Op::JumpLt(x, limit, _) if x == sum => Op::AddAgainLt(sum, step, limit, head),
                Op::JumpLe(x, limit, _) if x == sum => Op::AddAgainLe(sum, step, limit, head),
                _ => return None,
            }
        }
        (Op::Add(sum, counter, step), _) if sum == counter => match second {
            Op::JumpLt(x, limit, to) if x == sum => Op::AddJumpLt(sum, step, limit, to),
            Op::JumpLe(x, limit, to) if x == sum => Op::AddJumpLe(sum, step, limit, to),
            _ => return None,
        },
        _ => return None,
    })
}
