//! Recognises a *counted loop*: an innermost loop whose counter moves by a fixed step to a fixed
//! limit. Also finds its array accesses whose indexes are linear (affine) functions of the counter.
//! Such an index is in range in every iteration if it is in the first and the last.

use super::uses::{self, access, pcs};
use crate::opt::lower::{Op, Pc, Program, Register, Relation, temp_bit};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::ops::Range;

/// The most ops in a counted loop. A longer one has too much else to do to gain from this.
const LONGEST: usize = 120;

pub struct CountedLoop {
    pub counter: Register,
    pub limit: Register,
    pub step: Register,
    /// Whether the step is subtracted rather than added.
    pub subtracts: bool,
    pub is_downward: bool,
    /// Whether the counter may equal the limit, as with `<=`.
    pub is_inclusive: bool,
    /// The ops that compute the limit.
    pub before_test: Range<Pc>,
    /// The ops of an iteration, without the test and the jump back.
    pub iteration: Range<Pc>,
    pub increment: Pc,
    /// In order, the ops whose results are affine, with the accesses that have those results as
    /// indexes. Those that a [test of an index](Branches::guarded_until) can skip are left out.
    pub affine_ops: Vec<(Pc, Stride)>,
    /// The fetches of an element, such as `w[i]` in `a[j - w[i]]`, that are assumed to be
    /// loop-invariant. They are, unless the loop stores into that array.
    pub invariant_fetches: Vec<Pc>,
    /// Whether an index assumes that an array's length is loop-invariant, as it is unless a store
    /// grows the array.
    pub relies_on_lengths: bool,
}

/// How much a number changes when the counter grows by 1.
#[derive(Clone, Copy, PartialEq)]
pub enum Stride {
    By(i32),
    /// By some fixed amount that is not known yet.
    Unknown,
}

pub const INVARIANT: Stride = Stride::By(0);

/// The forward jumps that a walk through an iteration has met so far.
#[derive(Default)]
struct Branches {
    targets: Vec<Pc>,
    /// The registers that only some paths to the next target write.
    written: Vec<Register>,
    /// The end of the ops that depend on a test such as `i > 0`. That test may be all that keeps
    /// their indexes in range, so checking those before the loop would fail.
    guarded_until: Pc,
}

impl Branches {
    fn add_jump(&mut self, from: Pc, to: Pc, tests_index: bool) {
        self.targets.push(to);
        if tests_index || from < self.guarded_until {
            self.guarded_until = self.guarded_until.max(to);
        }
    }

    fn can_skip(&self, pc: Pc) -> bool {
        self.targets.iter().any(|&target| target > pc)
    }
}

impl CountedLoop {
    /// The counted loop whose ops start at `start`, just after the op that it jumps back to.
    pub fn at(start: Pc, end: Pc, program: &Program) -> Option<Self> {
        let op = |pc: Pc| program.ops[pc.index()];
        let goes_back = |&pc: &Pc| op(pc).target().is_some_and(|to| to <= pc);
        let last = pcs(&(start..end)).take(LONGEST).find(goes_back)?;
        let is_innermost = matches!(op(last), Op::Jump(head) if head.next() == start && program.live_at_join(head) == 0)
            && !pcs(&(start..last)).any(|pc| {
                matches!(op(pc), Op::Call(..) | Op::Profile(_)) || program.changes_arrays(op(pc))
            });
        let test_at =
            pcs(&(start..last)).find(|&pc| op(pc).target().is_some()).filter(|_| is_innermost)?;
        let (test, _) = op(test_at).branch().filter(|&(test, to)| test.negated && to > last)?;
        if matches!(test.relation, Relation::Eq) || program.live_at_join(test_at.next()) != 0 {
            return None;
        }

        let written = |pc| uses::writes(op(pc)).filter(|&register| temp_bit(register) == 0);
        let changing = FxHashSet::from_iter(pcs(&(start..last)).filter_map(written));
        let is_downward = !changing.contains(&test.a);
        let (counter, limit) = if is_downward { (test.b, test.a) } else { (test.a, test.b) };
        let mut increments = pcs(&(start..last)).filter(|&pc| written(pc) == Some(counter));
        let increment =
            increments.next().filter(|&pc| pc > test_at && increments.next().is_none())?;
        let (step, subtracts) = match op(increment) {
            Op::Add(_, a, step) if a == counter => (step, false),
            Op::Sub(_, a, step) if a == counter => (step, true),
            _ => return None,
        };
        if temp_bit(step) != 0 || changing.contains(&step) {
            return None;
        }

        let (before_test, iteration) = (start..test_at, test_at.next()..last);
        let is_inclusive = matches!(test.relation, Relation::Le);
        let counted = Self {
            counter,
            limit,
            step,
            subtracts,
            is_downward,
            is_inclusive,
            before_test,
            iteration,
            increment,
            affine_ops: Vec::new(),
            invariant_fetches: Vec::new(),
            relies_on_lengths: false,
        };
        counted.with_strides(program, &changing)
    }

    /// The names of the arrays that the loop stores into.
    pub fn stored_arrays(&self, program: &Program) -> BTreeSet<Register> {
        let stored = |pc: Pc| match program.ops[pc.index()] {
            Op::Store(array, ..) => Some(array),
            _ => None,
        };
        pcs(&self.iteration).filter_map(stored).collect()
    }

    /// Fills in `affine_ops`, given the variables that the loop changes. None if no index moves
    /// with the counter.
    fn with_strides(mut self, program: &Program, changing: &FxHashSet<Register>) -> Option<Self> {
        let mut strides = FxHashMap::from_iter([(self.counter, Stride::By(1))]);
        let mut branches = Branches::default();
        for pc in pcs(&(self.before_test.start..self.increment)) {
            let op = program.ops[pc.index()];
            if branches.targets.contains(&pc) {
                strides.retain(|register, _| !branches.written.contains(register));
                branches.written.clear();
            }
            let of = |register: Register| {
                let is_fixed = temp_bit(register) == 0 && !changing.contains(&register);
                strides.get(&register).copied().or(is_fixed.then_some(INVARIANT))
            };
            let stride = match access(op) {
                Some((_, index)) => of(index),
                None => result_stride(op, of, program),
            };
            let result = stride.filter(|&stride| {
                access(op).is_none() || (matches!(op, Op::Fetch(..)) && stride == INVARIANT)
            });
            let has_no_effect = result.is_some()
                && uses::writes(op).is_some_and(|register| temp_bit(register) != 0);
            if (pc < self.before_test.end && !has_no_effect && !matches!(op, Op::Check(_)))
                || (pc == self.before_test.end && of(self.limit) != Some(INVARIANT))
            {
                return None;
            }
            let stride = stride.filter(|_| pc >= branches.guarded_until);
            if let Some(to) = op.target().filter(|&to| to <= self.iteration.end) {
                let tests_index =
                    op.branch().is_some_and(|(test, _)| of(test.a).and(of(test.b)).is_some());
                branches.add_jump(pc, to, tests_index);
            }
            if branches.can_skip(pc) {
                branches.written.extend(uses::writes(op));
            }
            if let Some(stride) = stride {
                self.affine_ops.push((pc, stride));
            }
            self.relies_on_lengths |= stride.is_some() && matches!(op, Op::Len(..));
            match (uses::writes(op), stride.and(result)) {
                (Some(result), Some(stride)) => _ = strides.insert(result, stride),
                (Some(result), None) => _ = strides.remove(&result),
                _ => {}
            }
            if let Op::Fallback(id) = op {
                for result in &program.fallbacks[id as usize].results {
                    strides.remove(result);
                }
            }
        }
        self.drop_needless(program);
        let has_access = self
            .affine_ops
            .iter()
            .any(|&(pc, stride)| stride != INVARIANT && access(program.ops[pc.index()]).is_some());
        (has_access && !branches.can_skip(self.increment)).then_some(self)
    }

    /// Keeps only the affine ops that an index or the limit is computed from.
    fn drop_needless(&mut self, program: &Program) {
        let mut needed = FxHashSet::default();
        self.affine_ops.reverse();
        self.affine_ops.retain(|&(pc, _)| {
            let op = program.ops[pc.index()];
            let is_needed = uses::writes(op).is_some_and(|result| needed.remove(&result));
            let is_needed = is_needed || pc < self.before_test.end;
            match access(op) {
                Some((_, index)) => {
                    needed.insert(index);
                    if is_needed {
                        self.invariant_fetches.push(pc);
                    }
                }
                None if is_needed => needed.extend(uses::reads(op, program)),
                None => return false,
            }
            true
        });
        self.affine_ops.reverse();
    }
}

/// The stride of an op's result, given the stride `of` each operand. None if it is not affine.
fn result_stride(
    op: Op,
    of: impl Fn(Register) -> Option<Stride>,
    program: &Program,
) -> Option<Stride> {
    use Stride::*;
    let by = |amount: Option<i32>| amount.map_or(Unknown, By);
    let factor = |register| {
        program
            .constant(register)
            .filter(|&value| f64::from(value as i32) == value)
            .map(|value| value as i32)
    };
    Some(match op {
        Op::Move(_, a) => of(a)?,
        Op::Len(..) => INVARIANT,
        Op::Div(_, a, b) if [of(a)?, of(b)?] == [INVARIANT; 2] => INVARIANT,
        Op::Add(_, a, b) | Op::Sub(_, a, b) => match (of(a)?, of(b)?, op) {
            (By(a), By(b), Op::Add(..)) => by(a.checked_add(b)),
            (By(a), By(b), _) => by(a.checked_sub(b)),
            _ => Unknown,
        },
        Op::Mul(_, a, b) => match [(of(a)?, b), (of(b)?, a)] {
            [(INVARIANT, _), (INVARIANT, _)] => INVARIANT,
            [(INVARIANT, _), (By(amount), other)] | [(By(amount), other), (INVARIANT, _)] => {
                by(factor(other).and_then(|factor| amount.checked_mul(factor)))
            }
            [(INVARIANT, _), _] | [_, (INVARIANT, _)] => Unknown,
            _ => return None,
        },
        _ => return None,
    })
}
