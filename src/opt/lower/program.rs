//! Fused code: the routines that have been needed so far, then the running statement.

use super::op::{Op, Pc, Value};
use super::units::UnitKey;
use crate::lang::code::{Address, Inst, Site, Slot};
use crate::lang::vm::memory::{Cell, FIRST_VARIABLE, UNSET};
use crate::stdlib::{Body, Builtin};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// The first cells hold values in the middle of an expression; each is a bit in a [`Temps`].
pub const TEMPS: u16 = 64;
pub type Temps = u64;
/// Takes the results that nobody wants.
pub const NOWHERE: Cell = Cell(TEMPS);
const FIRST_CONSTANT: usize = TEMPS as usize + 1;

#[derive(Default)]
pub struct Program {
    /// How many times it has been emptied.
    pub edition: u64,
    pub(super) is_used: bool,
    pub ops: Vec<Op>,
    /// The same as the VM runs them, with pairs joined.
    pub quick: Vec<Op>,
    /// The instruction that each op came from.
    pub sites: Vec<Site>,
    pub units: Vec<Unit>,
    pub calls: Vec<CallSite>,
    pub fallbacks: Vec<Fallback>,
    pub regions: Vec<Region>,
    /// In order, the ops at which paths can meet, each with the temporaries that hold the stack.
    pub(super) joins: Vec<(Pc, Temps)>,
    /// In order, the bottom of the stack at each op that can fail in code with a `&&` or `||`.
    pub(super) stacks: Vec<(Pc, Box<[Value]>)>,
    pub unaries: Vec<Unary>,
    pub binaries: Vec<Binary>,
    pub(super) constants: Vec<f64>,
    pub(super) constant_cells: FxHashMap<u64, Cell>,
    pub(super) unit_ids: FxHashMap<UnitKey, UnitId>,
    /// The names whose meaning this code has taken for granted.
    pub(super) relies_on: FxHashSet<Slot>,
    /// Routines that are not worth another try.
    pub(super) refused: FxHashMap<Slot, Refusal>,
}

/// A loop or a routine's body, which native code could take over.
pub struct Region {
    /// Meaningless unless the region's passes are counted.
    pub ops: Range<Pc>,
    pub routine: Option<Slot>,
    /// The last jump back, if this is a loop.
    pub jump: Option<Address>,
}

/// Why code is left to the stack machine.
#[derive(Clone, Copy, Debug)]
pub enum Refusal {
    Deep,
    Long,
    Names,
    Constants,
    Parameters,
    Unsound,
}

impl Refusal {
    pub fn reason(self) -> &'static str {
        match self {
            Refusal::Deep => {
                "an expression needs more than 64 temporaries, or is more than 256 deep"
            }
            Refusal::Long => "it is too long, with the routines that it calls",
            Refusal::Names => "it uses too many different names",
            Refusal::Constants => "it has too many different constants",
            Refusal::Parameters => "a routine has more than 256 parameters",
            Refusal::Unsound => "the emitter made bad code, which a debug build explains",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct UnitId(pub u32);

/// A routine's fused body.
pub struct Unit {
    pub(super) key: UnitKey,
    /// The unit whose call first needed it.
    pub(super) caller: Option<UnitId>,
    pub ops: Range<Pc>,
    /// Each once, in the order of a call's bindings.
    pub params: Vec<Cell>,
    /// Each with the op that binds it.
    pub locals: Vec<(Cell, Pc)>,
}

pub struct CallSite {
    pub unit: UnitId,
    pub entry: Pc,
    /// Cells to save, and where each one's new value is, to be done in order. First come the
    /// caller's temporaries, which keep their values, then the callee's parameters.
    pub bindings: Box<[(Cell, Cell)]>,
    /// The saves that the call and the callee's locals make.
    pub saves: usize,
}

pub struct Fallback {
    pub inst: Inst,
    pub operands: Box<[Cell]>,
    /// Temporaries for the values that it leaves. A jump leaves one more: 1 if it is taken.
    pub results: Box<[Cell]>,
    /// How to do it without the machine. If there is no way, native code must leave it to the VM.
    pub pure: Option<Pure>,
}

#[derive(Clone, Copy)]
pub enum Pure {
    Inst(Inst),
    /// A call that gives a value, with this many numbers.
    Builtin(Body, u32),
}

type Unary = Function<fn(f64) -> f64>;
type Binary = Function<fn(f64, f64) -> f64>;

pub struct Function<F> {
    pub row: &'static Builtin,
    pub body: F,
}

/// A call in progress.
#[derive(Clone, Copy)]
pub struct Frame {
    /// The op after the call.
    pub resume: Pc,
    pub result: Cell,
    /// How many saves there were before the call.
    pub saves: u32,
}

impl Program {
    pub fn end(&self) -> Pc {
        Pc(self.ops.len() as u32)
    }

    pub fn unit(&self, id: UnitId) -> &Unit {
        &self.units[id.0 as usize]
    }

    /// The temporaries that every path to this op brings a value in.
    pub fn carried_to(&self, pc: Pc) -> Temps {
        self.joins.binary_search_by_key(&pc, |&(at, _)| at).map_or(0, |found| self.joins[found].1)
    }

    /// Whether a value on the stack is true while an op runs, if that is known.
    pub fn is_true_at(&self, pc: Pc, index: usize, cells: &[f64]) -> Option<bool> {
        let found = self.stacks.binary_search_by_key(&pc, |&(at, _)| at).ok()?;
        self.stacks[found].1.get(index).map(|value| value.is_true(cells))
    }

    /// The value of a cell that never changes.
    pub fn constant(&self, cell: Cell) -> Option<f64> {
        self.constants.get(cell.index().checked_sub(FIRST_CONSTANT)?).copied()
    }

    /// Whether a constant would take one of the last cells for them.
    pub(super) fn is_costly(&self, value: f64) -> bool {
        self.constants.len() >= FIRST_VARIABLE / 2
            && !self.constant_cells.contains_key(&value.to_bits())
    }

    /// The cell for a constant. No value means an unset one.
    pub(super) fn intern(
        &mut self,
        value: Option<f64>,
        cells: &mut [f64],
    ) -> Result<Cell, Refusal> {
        let value = value.unwrap_or(f64::from_bits(UNSET));
        let next = FIRST_CONSTANT + self.constants.len();
        match self.constant_cells.get(&value.to_bits()) {
            None if next < FIRST_VARIABLE => {
                cells[next] = value;
                self.constants.push(value);
                Ok(*self.constant_cells.entry(value.to_bits()).or_insert(Cell(next as u16)))
            }
            known => known.copied().ok_or(Refusal::Constants),
        }
    }
}

/// A temporary as a set of one; any other cell as the empty set.
pub fn temp_bit(cell: Cell) -> Temps {
    if cell.0 < TEMPS { 1 << cell.0 } else { 0 }
}

pub fn each_temp(temps: Temps) -> impl Iterator<Item = Cell> + Clone {
    let count = Temps::BITS - temps.leading_zeros();
    (0..count as u16).map(Cell).filter(move |&cell| temps & temp_bit(cell) != 0)
}
