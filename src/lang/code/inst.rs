//! The instructions of hoc's stack machine.

use crate::lang::slot::Slot;

/// One instruction. Each comment shows the top of the stack before and after it, as in `before →
/// after`. The short names are the book's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Inst {
    /// `→ value`
    ConstPush(f64),
    /// `→ value` of a variable; `index → value` of an element.
    Eval(Place),
    /// `value → value`, stored in a variable; `index value → value`, stored in an element. The next
    /// three also take an element's index from under their other operands.
    Assign(Place),
    /// `operand → result` of `+=`, `-=` and so on, stored.
    Update(Place, Arith),
    /// `→ value` of `++` or `--`: the old value for a postfix one, and the new for a prefix one.
    IncDec(Place, IncDec),
    /// `→ 1` after `read` has stored the next number of the data, or `→ 0` at the end of the data.
    VarRead(Place),
    /// `value →`
    Pop,
    /// `value → value value`. hoc has no use for it, but a new statement often does.
    Dup,

    /// `→ array`, a new and empty local array. Local arrays form a stack: the newest is freed
    /// first.
    NewArray,
    /// `array value → array`, with one more element.
    Append,
    /// `array → array`, new and with the same elements.
    CopyArray,
    /// `array →`. The popped array, the newest local one, gives its elements to the named array.
    AssignArray(Slot),
    /// Frees this many local arrays, before a routine returns.
    FreeArrays(u32),
    /// `→ routine`, a reference to the routine of this name, for `@f`.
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

    /// Like `Eval`, but if the name stands for a table's cell, pushes a reference to the cell.
    Cell(Place),
    /// `cell → 1` if the cell's text passes a test against a string, or else `cell → 0`.
    TestText(TextTest, TextId),

    /// `argument → result` of one of the book's built-ins, which no program can redefine.
    Bltin(Slot),
    /// `arguments… → result` of any other call. The name is looked up when this runs. There is no
    /// result with [`CallMode::Effect`].
    Call(Call),
    /// `result →`, back to the caller.
    FuncRet,
    /// Back to the caller.
    ProcRet,
    /// Jumps to the address.
    Jump(Address),
    /// `condition →`, and jumps to the address if it is 0.
    JumpZero(Address),

    /// `value →`, printed as a top-level result and kept in `_`.
    Print,
    /// `value →`, printed as an item of `print`.
    PrExpr,
    /// `array →`, each element printed as a top-level result.
    PrintArray,
    /// `array →`, each element printed as an item of `print`.
    PrArray,
    /// Prints a string.
    PrStr(TextId),
    /// `numbers… →`, printed through a format that takes that many.
    Printf(FormatId, u32),
    /// `numbers… →`, formatted as the text of an error. Only built-ins written in hoc have this.
    Fail(FormatId, u32),
    /// Like `Fail`, for a warning about data.
    Warn(FormatId, u32),
    /// `value →`. Binds a local variable to the value, until the routine returns.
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
            Negate | Not | Bltin(_) | TestText(..) => (1, 1),
            CopyArray => (1, 1),
            Append => (2, 1),
            Dup => (1, 2),
            AssignArray(_) | PrintArray | PrArray => (1, 0),
            Add | Sub | Mul | Div | Mod | Power => (2, 1),
            Gt | Ge | Lt | Le | Eq | Ne | And | Or => (2, 1),
            Eval(place) | Cell(place) | IncDec(place, _) | VarRead(place) => (index(place), 1),
            Assign(place) | Update(place, _) => (index(place) + 1, 1),
            Call(call) => (call.count, u32::from(call.mode == CallMode::Value)),
            Pop | FuncRet | JumpZero(_) | Print | PrExpr | Local(_) => (1, 0),
            ProcRet | Jump(_) | PrStr(_) | FreeArrays(_) | Stop => (0, 0),
            Printf(_, count) | Fail(_, count) | Warn(_, count) => (count, 0),
        }
    }

    /// Whether execution can go on to the next instruction after this one.
    pub fn falls_through(self) -> bool {
        !matches!(self, Inst::Jump(_) | Inst::FuncRet | Inst::ProcRet | Inst::Stop)
    }

    /// The address that this jumps to, if it is a jump.
    pub fn target(mut self) -> Option<Address> {
        self.target_mut().copied()
    }

    pub fn target_mut(&mut self) -> Option<&mut Address> {
        match self {
            Inst::Jump(to) | Inst::JumpZero(to) => Some(to),
            _ => None,
        }
    }

    /// The call that this makes, if it is a `Call` or a `Bltin`.
    pub fn call(self) -> Option<Call> {
        match self {
            Inst::Call(call) => Some(call),
            // A `Bltin` has no entry in `Code::arguments`, so its position there is out of range.
            Inst::Bltin(name) => {
                Some(Call { name, count: 1, first_argument: u32::MAX, mode: CallMode::Value })
            }
            _ => None,
        }
    }

    /// Whether this divides by its last operand, which must then not be 0.
    pub fn divides(self) -> bool {
        matches!(self, Inst::Div | Inst::Mod | Inst::Update(_, Arith::Div | Arith::Mod))
    }

    /// The variable or element that this changes.
    pub fn stored_place(self) -> Option<Place> {
        use Inst::{Assign, IncDec, Update, VarRead};
        match self {
            Assign(place) | Update(place, _) | IncDec(place, _) | VarRead(place) => Some(place),
            _ => None,
        }
    }

    /// The variable or array that this fetches from or stores to.
    pub fn used_slot(self) -> Option<Slot> {
        match self {
            Inst::Eval(place) | Inst::Cell(place) => Some(place.slot()),
            Inst::AssignArray(array) => Some(array),
            _ => self.stored_place().map(Place::slot),
        }
    }

    /// The name that this calls, or passes as a routine.
    pub fn named_routine(self) -> Option<Slot> {
        match self {
            Inst::RoutinePush(name) => Some(name),
            _ => self.call().map(|call| call.name),
        }
    }

    /// The variable that this changes.
    pub fn stored_variable(self) -> Option<Slot> {
        if let Place::Var(slot) = self.stored_place()? { Some(slot) } else { None }
    }
}

/// Where a value is kept. `$1` is a variable like any other, which each call binds. So is `a[]`,
/// whose value is a [`Reference`](crate::lang::value::Reference) to the array.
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

/// `==`, `!=` or `contains`, with a string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextTest {
    Equals,
    Differs,
    Contains,
}

/// `++` or `--`, before or after its variable.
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

/// The operand of [`Inst::Call`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Call {
    /// A routine or built-in, or a parameter that refers to one.
    pub name: Slot,
    /// The number of arguments.
    pub count: u32,
    /// Where the types and spans of the arguments start in [`Code::arguments`](super::Code::arguments).
    pub first_argument: u32,
    pub mode: CallMode,
}

/// Whether a call's result is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CallMode {
    Value,
    /// The call is a statement by itself, so it may be of a procedure.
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
