//! The register VM's instructions, called *ops*. Each names the registers of its operands, so there
//! is no stack to push and pop.

use crate::lang::slot::Slot;

/// How many registers there are. With an array of just this size, no access needs a bounds check.
pub const REGISTER_COUNT: usize = 1 << 16;
/// The registers before this one hold temporaries and constants. The rest are the variables.
pub const FIRST_VARIABLE: usize = REGISTER_COUNT / 4;

/// A position in [`Memory::values`](crate::lang::vm::memory::Memory::values).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Register(pub u16);

impl Register {
    /// The register that is a variable. None if the program has more names than there are registers.
    pub fn of(variable: Slot) -> Option<Self> {
        u16::try_from(FIRST_VARIABLE + variable.index()).ok().map(Self)
    }

    pub fn is_variable(self) -> bool {
        self.index() >= FIRST_VARIABLE
    }

    pub fn index(self) -> usize {
        self.0.into()
    }
}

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

/// One op. If it has a result, that goes to the first register. An op that fails has changed
/// nothing.
#[derive(Clone, Copy, Debug)]
pub enum Op {
    Move(Register, Register),
    /// A move that gives 0 for an unset variable, as `+=` needs.
    OrZero(Register, Register),
    /// Fails if the variable is unset.
    Check(Register),
    Add(Register, Register, Register),
    Sub(Register, Register, Register),
    Mul(Register, Register, Register),
    Div(Register, Register, Register),
    Mod(Register, Register, Register),
    Power(Register, Register, Register),
    Square(Register, Register),
    Negate(Register, Register),
    /// 1 if the test holds, else 0.
    Compare(Register, Comparison),
    /// Calls a built-in, given by its position in [`Program::unaries`](super::Program::unaries).
    Unary(Register, Register, u16),
    /// Calls a built-in, given by its position in [`Program::binaries`](super::Program::binaries).
    Binary(Register, Register, Register, u16),
    Rand(Register),

    // In these four, an array is given by the variable that refers to it.
    Len(Register, Register),
    /// The result, the array and the index.
    Fetch(Register, Register, Register),
    /// A fetch that gives 0 past the end.
    FetchOrZero(Register, Register, Register),
    /// The array, the index and the value.
    Store(Register, Register, Register),

    Jump(Pc),
    JumpLt(Register, Register, Pc),
    JumpLe(Register, Register, Pc),
    JumpEq(Register, Register, Pc),
    JumpNotLt(Register, Register, Pc),
    JumpNotLe(Register, Register, Pc),
    JumpNotEq(Register, Register, Pc),
    /// Calls a routine. The number is a position in [`Program::calls`](super::Program::calls).
    Call(Register, u32),
    /// Binds a local variable to a value.
    Local(Register, Register),
    Return(Register),
    Stop,
    /// Fails, because the budget of steps is used up.
    OutOfSteps,

    /// An instruction that has no op of its own. See [`Program::fallbacks`](super::Program::fallbacks).
    Fallback(u32),
    /// Counts an iteration of one of [`Program::regions`](super::Program::regions).
    Profile(u32),

    // Pairs of the ops above, from `superinstructions.rs`. Native code never sees them.
    /// `a*b + c`, rounded twice.
    MulAdd(Register, Register, Register, Register),
    /// `c - a*b`, rounded twice.
    SubMul(Register, Register, Register, Register),
    /// Adds the second register to the first, and jumps if the sum is less than the third.
    AddJumpLt(Register, Register, Register, Pc),
    AddJumpLe(Register, Register, Register, Pc),
    /// If the test holds, counts an iteration of the loop with this head, and jumps to its body.
    Again(Comparison, Pc),
    /// An addition and an `Again`, with operands as for `AddJumpLt`.
    AddAgainLt(Register, Register, Register, Pc),
    AddAgainLe(Register, Register, Register, Pc),
}

#[derive(Clone, Copy, Debug)]
pub struct Comparison {
    pub relation: Relation,
    /// Whether the outcome is inverted. Because of NaN, that is not the same as the opposite
    /// relation.
    pub negated: bool,
    pub a: Register,
    pub b: Register,
}

#[derive(Clone, Copy, Debug)]
pub enum Relation {
    Lt,
    Le,
    Eq,
}

/// A value on the simulated stack.
#[derive(Clone)]
pub enum StackValue {
    Register(Register),
    /// A value that has not been computed yet: 1 if all the tests hold or, without `all`, if any
    /// does.
    Comparisons {
        all: bool,
        tests: Vec<Comparison>,
    },
}

impl StackValue {
    pub(super) fn registers_mut(&mut self) -> impl Iterator<Item = &mut Register> {
        let (register, tests) = match self {
            StackValue::Register(register) => (Some(register), &mut [][..]),
            StackValue::Comparisons { tests, .. } => (None, &mut tests[..]),
        };
        tests.iter_mut().flat_map(|test| [&mut test.a, &mut test.b]).chain(register)
    }

    pub(super) fn is_true(&self, registers: &[f64]) -> bool {
        let holds =
            |test: &Comparison| test.holds(registers[test.a.index()], registers[test.b.index()]);
        match self {
            StackValue::Register(register) => registers[register.index()] != 0.0,
            StackValue::Comparisons { all: true, tests } => tests.iter().all(holds),
            StackValue::Comparisons { all: false, tests } => tests.iter().any(holds),
        }
    }
}

impl Comparison {
    /// The outcome, given the values of the two registers.
    #[inline(always)]
    pub fn holds(self, a: f64, b: f64) -> bool {
        self.negated
            != match self.relation {
                Relation::Lt => a < b,
                Relation::Le => a <= b,
                Relation::Eq => a == b,
            }
    }

    pub fn new(a: Register, relation: Relation, b: Register) -> Self {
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
    pub fn branch(self) -> Option<(Comparison, Pc)> {
        Some(match self {
            Op::JumpLt(a, b, to) => (Comparison::new(a, Relation::Lt, b), to),
            Op::JumpLe(a, b, to) => (Comparison::new(a, Relation::Le, b), to),
            Op::JumpEq(a, b, to) => (Comparison::new(a, Relation::Eq, b), to),
            Op::JumpNotLt(a, b, to) => (Comparison::new(a, Relation::Lt, b).not(), to),
            Op::JumpNotLe(a, b, to) => (Comparison::new(a, Relation::Le, b).not(), to),
            Op::JumpNotEq(a, b, to) => (Comparison::new(a, Relation::Eq, b).not(), to),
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

    /// The register for the result, which the caller may change.
    pub fn result_mut(&mut self) -> Option<&mut Register> {
        use Op::*;
        match self {
            Move(to, _) | OrZero(to, _) | Square(to, _) | Negate(to, _) | Compare(to, _) => {
                Some(to)
            }
            Add(to, ..) | Sub(to, ..) | Mul(to, ..) | Div(to, ..) | Mod(to, ..) => Some(to),
            Power(to, ..) | Unary(to, ..) | Binary(to, ..) | Rand(to) | Len(to, _) => Some(to),
            Fetch(to, ..) | FetchOrZero(to, ..) | Call(to, _) => Some(to),
            _ => None,
        }
    }
}

/// `1 / x`, if multiplying by it always gives the same bits as dividing by `x`.
pub fn exact_reciprocal(x: f64) -> Option<f64> {
    let power_of_two = x.to_bits() << 12 == 0;
    (power_of_two && x.is_normal() && x.recip().is_normal()).then(|| x.recip())
}
