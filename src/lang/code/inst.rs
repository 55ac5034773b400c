//! The instructions of hoc's stack machine.

use crate::lang::slot::Slot;

/// One instruction. Each comment shows the top of the stack before and after it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Inst {
    /// `→ value`
    ConstPush(f64),
    /// `→ value` of a variable; `index → value` of an element.
    Eval(Place),
    /// `value → value`, stored. Here and below, an element's index lies beneath the operands.
    Assign(Place),
    /// `operand → result` of `+=` and its kin, stored.
    Update(Place, Arith),
    /// `→ value` before or after `++` or `--`.
    IncDec(Place, IncDec),
    /// `→ 1` having stored the next number of the data, or `→ 0` at its end.
    VarRead(Place),
    /// `→ 1` having set the columns' variables from the next row of a table, or `→ 0` at its end.
    NextRow,
    /// `value →`
    Pop,

    /// `→ array`, new and empty. Such arrays are freed in the reverse order.
    NewArray,
    /// `array value → array`, with one more element.
    Append,
    /// `array → array`, new and with the same elements.
    CopyArray,
    /// `array →`, which is the newest. It is freed, and its elements replace the named array's.
    AssignArray(Slot),
    /// Frees the newest arrays, which are a routine's locals.
    FreeArrays(u32),
    /// `→ routine` of that name.
    RoutinePush(Slot),

    /// `a b → a+b`
    Add,
    /// `a b → a-b`
    Sub,
    /// `a b → a*b`
    Mul,
    /// `a b → a/b`
    Div,
    /// `a b → a%b`
    Mod,
    /// `a b → a^b`
    Power,
    /// `a → -a`
    Negate,
    /// `a b → a>b`
    Gt,
    /// `a b → a>=b`
    Ge,
    /// `a b → a<b`
    Lt,
    /// `a b → a<=b`
    Le,
    /// `a b → a==b`
    Eq,
    /// `a b → a!=b`
    Ne,
    /// `a b → a&&b`
    And,
    /// `a b → a||b`
    Or,
    /// `a → !a`
    Not,

    /// `argument → result` of a reserved built-in.
    Bltin(Slot),
    /// `arguments… → result` of whatever has the name when this runs; no result for an effect.
    Call(Call),
    /// `result →`, back to the caller.
    FuncRet,
    /// Back to the caller.
    ProcRet,
    /// Goes on at the address.
    Jump(Address),
    /// `condition →`, going on at the address if it is 0.
    JumpZero(Address),

    /// `value →`, printed as a top-level result and kept in `_`.
    Print,
    /// `value →`, printed as an item of `print`.
    PrExpr,
    /// `array →`, each element printed as a top-level result.
    PrintAll,
    /// `array →`, each element printed as an item of `print`.
    PrAll,
    /// Prints a string.
    PrStr(TextId),
    /// `numbers… →`, printed through a format that takes that many.
    Printf(FormatId, u32),
    /// `numbers… →`, put through a format to make an error. Only built-ins have this.
    Fail(FormatId, u32),
    /// `value →`, bound to a variable until the routine ends.
    Local(Slot),
    /// Ends a top-level statement.
    Stop,
}

impl Inst {
    /// How many values this takes from the stack, and how many it leaves, whether it jumps or not.
    pub fn effect(self) -> (u32, u32) {
        use Inst::*;
        let index = |place| u32::from(matches!(place, Place::Element(_)));
        match self {
            ConstPush(_) | NewArray | RoutinePush(_) => (0, 1),
            Negate | Not | Bltin(_) => (1, 1),
            CopyArray => (1, 1),
            Append => (2, 1),
            NextRow => (0, 1),
            AssignArray(_) | PrintAll | PrAll => (1, 0),
            Add | Sub | Mul | Div | Mod | Power => (2, 1),
            Gt | Ge | Lt | Le | Eq | Ne | And | Or => (2, 1),
            Eval(place) | IncDec(place, _) | VarRead(place) => (index(place), 1),
            Assign(place) | Update(place, _) => (index(place) + 1, 1),
            Call(call) => (call.count, u32::from(call.mode == CallMode::Value)),
            Pop | FuncRet | JumpZero(_) | Print | PrExpr | Local(_) => (1, 0),
            ProcRet | Jump(_) | PrStr(_) | FreeArrays(_) | Stop => (0, 0),
            Printf(_, count) | Fail(_, count) => (count, 0),
        }
    }

    /// Whether the next instruction can follow this one.
    pub fn falls_through(self) -> bool {
        !matches!(self, Inst::Jump(_) | Inst::FuncRet | Inst::ProcRet | Inst::Stop)
    }

    /// Where this jumps to.
    pub fn target(mut self) -> Option<Address> {
        self.target_mut().copied()
    }

    pub fn target_mut(&mut self) -> Option<&mut Address> {
        match self {
            Inst::Jump(to) | Inst::JumpZero(to) => Some(to),
            _ => None,
        }
    }

    pub fn call(self) -> Option<Call> {
        match self {
            Inst::Call(call) => Some(call),
            Inst::Bltin(name) => {
                Some(Call { name, count: 1, first_argument: u32::MAX, mode: CallMode::Value })
            }
            _ => None,
        }
    }

    /// Whether the last operand must not be 0.
    pub fn divides(self) -> bool {
        matches!(self, Inst::Div | Inst::Mod | Inst::Update(_, Arith::Div | Arith::Mod))
    }

    /// The place that this changes.
    pub fn stores_to(self) -> Option<Place> {
        use Inst::{Assign, IncDec, Update, VarRead};
        match self {
            Assign(place) | Update(place, _) | IncDec(place, _) | VarRead(place) => Some(place),
            _ => None,
        }
    }

    /// The variable or array that this fetches from or stores to.
    pub fn mentions(self) -> Option<Slot> {
        match self {
            Inst::Eval(place) => Some(place.slot()),
            Inst::AssignArray(array) => Some(array),
            _ => self.stores_to().map(Place::slot),
        }
    }

    /// The name that this calls, or passes as a routine.
    pub fn names_routine(self) -> Option<Slot> {
        match self {
            Inst::RoutinePush(name) => Some(name),
            _ => self.call().map(|call| call.name),
        }
    }

    /// The variable that this changes.
    pub fn stores(self) -> Option<Slot> {
        if let Place::Var(slot) = self.stores_to()? { Some(slot) } else { None }
    }
}

/// Where a value is kept. `$1` is a variable like any other, bound by each call that uses it, and
/// so is `a[]`, which holds a [`Reference`](super::Reference).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Var(Slot),
    /// An element of the named array; the index comes from the stack.
    Element(Slot),
}

impl Place {
    pub fn slot(self) -> Slot {
        let (Place::Var(slot) | Place::Element(slot)) = self;
        slot
    }
}

/// The operator of a compound assignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arith {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IncDec {
    PreInc,
    PreDec,
    PostInc,
    PostDec,
}

impl IncDec {
    pub fn amount(self) -> f64 {
        if matches!(self, IncDec::PreInc | IncDec::PostInc) { 1.0 } else { -1.0 }
    }

    pub fn gives_old_value(self) -> bool {
        matches!(self, IncDec::PostInc | IncDec::PostDec)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Call {
    /// A routine or built-in, or a parameter that refers to one.
    pub name: Slot,
    /// The number of arguments.
    pub count: u32,
    /// Its position in [`Code::arguments`](super::Code::arguments).
    pub first_argument: u32,
    pub mode: CallMode,
}

/// Why a call is made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CallMode {
    Value,
    /// The call is a whole statement, so a procedure will do.
    Effect,
}

/// An instruction's position in its [`Code`](super::Code).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address(pub u32);

impl Address {
    /// The target of a jump whose label was never placed.
    pub const UNKNOWN: Address = Address(u32::MAX);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn next(self) -> Address {
        Address(self.0 + 1)
    }
}

/// A string's position in [`Code::texts`](super::Code::texts).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextId(pub u32);

/// A format's position in [`Code::formats`](super::Code::formats).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FormatId(pub u32);
