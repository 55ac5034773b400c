//! Saves dispatches by joining neighbouring ops. Only code that stays on the VM needs this.

use super::op::{Op, Pc};
use super::program::{Program, temp_bit};

/// Improves the ops from `start` on, which are one routine or statement.
pub fn combine(program: &mut Program, start: Pc) {
    let ops = program.ops.split_off(start.index());
    let sites = program.sites.split_off(start.index());
    // Only native code looks at these.
    program.joins.clear();
    let position = |pc: Pc| pc.index() - start.index();
    let mut ops = ops
        .clone()
        .into_iter()
        .enumerate()
        .map(|(at, op)| match op {
            // A loop's jump back to a lone test becomes that test, reversed.
            Op::Jump(head) => match ops[position(head)].branch() {
                Some((test, exit)) if position(exit) == at + 1 => test.not().jump(head.next()),
                _ => op,
            },
            _ => op,
        })
        .collect::<Vec<_>>();

    let mut is_target = vec![false; ops.len() + 1];
    ops.iter().filter_map(|op| op.target()).for_each(|target| is_target[position(target)] = true);
    let mut moved_to = Vec::with_capacity(ops.len() + 1);
    for at in 0..ops.len() {
        let pair = (at > 0 && !is_target[at]).then(|| joined(ops[at - 1], ops[at])).flatten();
        if let Some(pair) = pair {
            ops[at] = pair;
            program.ops.pop();
            program.sites.pop();
        }
        moved_to.push(program.end());
        program.ops.push(ops[at]);
        program.sites.push(sites[at]);
    }
    moved_to.push(program.end());
    for target in program.ops[start.index()..].iter_mut().filter_map(Op::target_mut) {
        *target = moved_to[position(*target)];
    }
    for (pc, _) in program.stacks.iter_mut().rev().take_while(|(pc, _)| *pc >= start) {
        *pc = moved_to[position(*pc)];
    }
}

/// A temporary is read only once, so a product that the next op uses need not be stored.
fn joined(first: Op, second: Op) -> Option<Op> {
    Some(match (first, second) {
        (Op::Mul(product, a, b), _) if temp_bit(product) != 0 => match second {
            Op::Add(to, x, c) | Op::Add(to, c, x) if x == product => Op::MulAdd(to, a, b, c),
            Op::Sub(to, c, x) if x == product => Op::SubMul(to, a, b, c),
            _ => return None,
        },
        (Op::Add(sum, counter, step), _) if sum == counter => match second {
            Op::JumpLt(x, limit, to) if x == sum => Op::AddJumpLt(sum, step, limit, to),
            Op::JumpLe(x, limit, to) if x == sum => Op::AddJumpLe(sum, step, limit, to),
            _ => return None,
        },
        _ => return None,
    })
}
