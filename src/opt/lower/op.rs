//! Fused instructions. Each names its operands' cells, so there is no stack to push and pop.

use crate::lang::vm::memory::Cell;

/// An op's position in [`Program::ops`](super::Program::ops).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pc(pub u32);

impl Pc {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn next(self) -> Pc {
        Pc(self.0 + 1)
    }
}

/// The first cell is where the result goes. An op that fails has changed nothing.
#[derive(Clone, Copy, Debug)]
pub enum Op {
    Move(Cell, Cell),
    /// A move that gives 0 for an unset variable.
    OrZero(Cell, Cell),
    /// Fails if the variable is unset.
    Check(Cell),
    Add(Cell, Cell, Cell),
    Sub(Cell, Cell, Cell),
    Mul(Cell, Cell, Cell),
    Div(Cell, Cell, Cell),
    Mod(Cell, Cell, Cell),
    Power(Cell, Cell, Cell),
    Square(Cell, Cell),
    Negate(Cell, Cell),
    /// 1 if the test holds, else 0.
    Truth(Cell, Test),
    /// A built-in, by its position in [`Program::unaries`](super::Program::unaries).
    Unary(Cell, Cell, u16),
    /// Likewise in [`Program::binaries`](super::Program::binaries).
    Binary(Cell, Cell, Cell, u16),
    Rand(Cell),

    /// An array is given by the variable that refers to it.
    Len(Cell, Cell),
    Fetch(Cell, Cell, Cell),
    /// A fetch that gives 0 past the end.
    FetchOrZero(Cell, Cell, Cell),
    /// The array, the index and the value.
    Store(Cell, Cell, Cell),

    Jump(Pc),
    JumpLt(Cell, Cell, Pc),
    JumpLe(Cell, Cell, Pc),
    JumpEq(Cell, Cell, Pc),
    JumpNotLt(Cell, Cell, Pc),
    JumpNotLe(Cell, Cell, Pc),
    JumpNotEq(Cell, Cell, Pc),
    /// By its position in [`Program::calls`](super::Program::calls).
    Call(Cell, u32),
    Local(Cell, Cell),
    Return(Cell),
    Stop,
    /// Fails: the budget is spent.
    OutOfSteps,

    /// An instruction that is left to the stack machine: one that does input or output, is sure
    /// to fail, or is unknown here. See [`Program::fallbacks`](super::Program::fallbacks).
    Fallback(u32),
    /// Counts a pass through one of [`Program::regions`](super::Program::regions).
    Hot(u32),

    // Pairs of the ops above, from `superinstructions.rs`. Native code never sees them.
    /// `a*b + c`, rounded twice.
    MulAdd(Cell, Cell, Cell, Cell),
    /// `c - a*b`, rounded twice.
    SubMul(Cell, Cell, Cell, Cell),
    /// Adds the second cell to the first, then jumps if that is less than the third.
    AddJumpLt(Cell, Cell, Cell, Pc),
    AddJumpLe(Cell, Cell, Cell, Pc),
    /// If the test holds, counts a pass of the loop that has this head, and starts it.
    Again(Test, Pc),
    AddAgainLt(Cell, Cell, Cell, Pc),
    AddAgainLe(Cell, Cell, Cell, Pc),
}

#[derive(Clone, Copy, Debug)]
pub struct Test {
    pub relation: Relation,
    /// Not the same as the opposite relation, because of NaN.
    pub negated: bool,
    pub a: Cell,
    pub b: Cell,
}

#[derive(Clone, Copy, Debug)]
pub enum Relation {
    Lt,
    Le,
    Eq,
}

/// A value on the stack, as fused code has it.
#[derive(Clone)]
pub enum Value {
    Cell(Cell),
    /// 1 if all the tests hold, or if any does.
    Tests {
        all: bool,
        tests: Vec<Test>,
    },
}

impl Value {
    pub(super) fn cells_mut(&mut self) -> impl Iterator<Item = &mut Cell> {
        let (cell, tests) = match self {
            Value::Cell(cell) => (Some(cell), &mut [][..]),
            Value::Tests { tests, .. } => (None, &mut tests[..]),
        };
        tests.iter_mut().flat_map(|test| [&mut test.a, &mut test.b]).chain(cell)
    }

    pub(super) fn is_true(&self, cells: &[f64]) -> bool {
        let holds = |test: &Test| test.holds(cells[test.a.index()], cells[test.b.index()]);
        match self {
            Value::Cell(cell) => cells[cell.index()] != 0.0,
            Value::Tests { all: true, tests } => tests.iter().all(holds),
            Value::Tests { all: false, tests } => tests.iter().any(holds),
        }
    }
}

impl Test {
    /// For the values that its cells have.
    #[inline(always)]
    pub fn holds(self, a: f64, b: f64) -> bool {
        self.negated
            != match self.relation {
                Relation::Lt => a < b,
                Relation::Le => a <= b,
                Relation::Eq => a == b,
            }
    }

    pub fn new(a: Cell, relation: Relation, b: Cell) -> Self {
        Self { relation, negated: false, a, b }
    }

    pub fn not(self) -> Self {
        Self { negated: !self.negated, ..self }
    }

    /// The op that jumps if this holds.
    pub fn jump(self, to: Pc) -> Op {
        let op = match (self.relation, self.negated) {
            (Relation::Lt, false) => Op::JumpLt,
            (Relation::Le, false) => Op::JumpLe,
            (Relation::Eq, false) => Op::JumpEq,
            (Relation::Lt, true) => Op::JumpNotLt,
            (Relation::Le, true) => Op::JumpNotLe,
            (Relation::Eq, true) => Op::JumpNotEq,
        };
        op(self.a, self.b, to)
    }
}

impl Op {
    pub fn can_fail(self) -> bool {
        use Op::*;
        matches!(
            self,
            Check(_) | Div(..) | Mod(..) | Power(..) | Square(..) | Unary(..) | Binary(..)
        ) || matches!(self, Fetch(..) | FetchOrZero(..) | Store(..) | Call(..) | Fallback(_))
    }

    /// A conditional jump's test and target.
    pub fn branch(self) -> Option<(Test, Pc)> {
        Some(match self {
            Op::JumpLt(a, b, to) => (Test::new(a, Relation::Lt, b), to),
            Op::JumpLe(a, b, to) => (Test::new(a, Relation::Le, b), to),
            Op::JumpEq(a, b, to) => (Test::new(a, Relation::Eq, b), to),
            Op::JumpNotLt(a, b, to) => (Test::new(a, Relation::Lt, b).not(), to),
            Op::JumpNotLe(a, b, to) => (Test::new(a, Relation::Le, b).not(), to),
            Op::JumpNotEq(a, b, to) => (Test::new(a, Relation::Eq, b).not(), to),
            _ => return None,
        })
    }

    pub fn target_mut(&mut self) -> Option<&mut Pc> {
        use Op::*;
        match self {
            Jump(to) | JumpLt(.., to) | JumpLe(.., to) | JumpEq(.., to) => Some(to),
            JumpNotLt(.., to) | JumpNotLe(.., to) | JumpNotEq(.., to) => Some(to),
            _ => None,
        }
    }

    pub fn target(mut self) -> Option<Pc> {
        self.target_mut().copied()
    }

    /// The cell for the result, which may be changed for another.
    pub fn result_mut(&mut self) -> Option<&mut Cell> {
        use Op::*;
        match self {
            Move(to, _) | OrZero(to, _) | Square(to, _) | Negate(to, _) | Truth(to, _) => Some(to),
            Add(to, ..) | Sub(to, ..) | Mul(to, ..) | Div(to, ..) | Mod(to, ..) => Some(to),
            Power(to, ..) | Unary(to, ..) | Binary(to, ..) | Rand(to) | Len(to, _) => Some(to),
            Fetch(to, ..) | FetchOrZero(to, ..) | Call(to, _) => Some(to),
            _ => None,
        }
    }
}
