//! The register VM's program: the ops of the routines that have been needed so far, then those of
//! the running statement, and the tables that ops refer to.

use super::op::StackValue;
use super::specialize::SpecializationKey;
use super::{FIRST_VARIABLE, Op, Pc, Register};
use crate::lang::builtin::Builtin;
use crate::lang::code::{Address, Inst, Site};
use crate::lang::slot::Slot;
use crate::opt::callout::Callout;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// The number of temporaries: the first registers, which hold values in the middle of an
/// expression.
pub const TEMPS: u16 = 64;
/// A set of temporaries, a bit for each.
pub type Temps = u64;
/// The register for results that are not used.
pub const DISCARD: Register = Register(TEMPS);
const FIRST_CONSTANT: usize = TEMPS as usize + 1;

#[derive(Default)]
pub struct Program {
    /// How many times it has been emptied.
    pub generation: u64,
    /// Whether anything has been lowered since it was last emptied.
    pub(super) is_used: bool,
    pub ops: Vec<Op>,
    /// The ops as the VM runs them, with some pairs joined into superinstructions.
    pub combined: Vec<Op>,
    /// The instruction that each op came from.
    pub sites: Vec<Site>,
    pub specializations: Vec<Specialization>,
    pub calls: Vec<CallSite>,
    pub fallbacks: Vec<Fallback>,
    pub regions: Vec<Region>,
    /// In order, the ops at which paths can meet, each with the temporaries that hold the stack.
    pub(super) joins: Vec<(Pc, Temps)>,
    /// In order, the bottom of the stack at each op that can fail in code with a `&&` or `||`. An
    /// error's help uses it to say that the right side is always evaluated.
    pub(super) stacks: Vec<(Pc, Box<[StackValue]>)>,
    pub unaries: Vec<UnaryEntry>,
    pub binaries: Vec<BinaryEntry>,
    pub(super) constants: Vec<f64>,
    pub(super) constant_registers: FxHashMap<u64, Register>,
    pub(super) specialization_ids: FxHashMap<SpecializationKey, SpecializationId>,
    /// The names whose present meaning this code assumes.
    pub(super) relies_on: FxHashSet<Slot>,
    /// The routines that could not be lowered, and are not tried again.
    pub(super) bailed_out: FxHashMap<Slot, Bailout>,
}

/// A loop or a routine's body, which native code could take over.
pub struct Region {
    /// Its ops, after the `Profile` op. They are only meaningful if there is one.
    pub ops: Range<Pc>,
    pub routine: Option<Slot>,
    /// The last jump back, if this is a loop.
    pub jump: Option<Address>,
}

/// Why code is left to the stack machine.
#[derive(Clone, Copy, Debug)]
pub enum Bailout {
    TooDeep,
    TooLong,
    TooManyNames,
    TooManyConstants,
    TooManyParameters,
    InvalidCode,
}

impl Bailout {
    pub fn reason(self) -> &'static str {
        match self {
            Bailout::TooDeep => {
                "an expression needs more than 64 temporaries, or is more than 256 deep"
            }
            Bailout::TooLong => "it is too long, with the routines that it calls",
            Bailout::TooManyNames => "it uses too many different names",
            Bailout::TooManyConstants => "it has too many different constants",
            Bailout::TooManyParameters => "a routine has more than 256 parameters",
            Bailout::InvalidCode => "the emitter made bad code, which a debug build explains",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SpecializationId(pub u32);

/// A routine's ops, for calls of one kind: see `specialize.rs`.
pub struct Specialization {
    pub(super) key: SpecializationKey,
    /// The specialisation whose call first needed this one.
    pub(super) caller: Option<SpecializationId>,
    pub ops: Range<Pc>,
    /// The parameters' registers, each once, in the order of a call's bindings.
    pub params: Vec<Register>,
    /// The locals' registers, each with the op that binds it.
    pub locals: Vec<(Register, Pc)>,
}

pub struct CallSite {
    pub specialization: SpecializationId,
    pub entry: Pc,
    /// Pairs of a register to save and the register with its new value, to be done in order. First
    /// come the caller's temporaries, which keep their values, and then the callee's parameters.
    pub bindings: Box<[(Register, Register)]>,
    /// How many values the call and the callee's locals save in all.
    pub saves: usize,
}

/// An instruction that the stack machine runs for the register VM.
pub struct Fallback {
    pub inst: Inst,
    pub operands: Box<[Register]>,
    /// Temporaries for the values that it leaves. A jump leaves one more: 1 if it is taken.
    pub results: Box<[Register]>,
    /// Without one, native code must exit, and leave the instruction to the VM.
    pub callout: Option<Callout>,
}

impl Fallback {
    /// The length of the list in which its callout gets the operands, and leaves the results.
    pub fn value_count(&self) -> usize {
        self.operands.len().max(self.results.len()).max(1)
    }
}

type UnaryEntry = BuiltinEntry<fn(f64) -> f64>;
type BinaryEntry = BuiltinEntry<fn(f64, f64) -> f64>;

/// A built-in, and the function that an op calls for it.
pub struct BuiltinEntry<F> {
    pub row: &'static Builtin,
    pub body: F,
}

/// A call in progress.
#[derive(Clone, Copy)]
pub struct RegisterFrame {
    /// The op after the call.
    pub resume: Pc,
    pub result: Register,
    /// How many saved values there were before the call.
    pub saves: u32,
}

impl Program {
    pub fn end(&self) -> Pc {
        Pc(self.ops.len() as u32)
    }

    pub fn specialization(&self, id: SpecializationId) -> &Specialization {
        &self.specializations[id.0 as usize]
    }

    /// The temporaries that hold the stack at an op where paths meet. Empty for any other op.
    pub fn live_at_join(&self, pc: Pc) -> Temps {
        self.joins.binary_search_by_key(&pc, |&(at, _)| at).map_or(0, |found| self.joins[found].1)
    }

    /// Whether a value on the stack is true while an op runs, if that is known.
    pub fn is_true_at(&self, pc: Pc, index: usize, registers: &[f64]) -> Option<bool> {
        let found = self.stacks.binary_search_by_key(&pc, |&(at, _)| at).ok()?;
        self.stacks[found].1.get(index).map(|value| value.is_true(registers))
    }

    /// Whether an op is a callout that changes arrays.
    pub fn changes_arrays(&self, op: Op) -> bool {
        matches!(op, Op::Fallback(id) if self.fallbacks[id as usize].callout.is_some_and(Callout::changes_arrays))
    }

    /// A register's value, if it holds a constant.
    pub fn constant(&self, register: Register) -> Option<f64> {
        self.constants.get(register.index().checked_sub(FIRST_CONSTANT)?).copied()
    }

    /// Whether a constant is new, and half of the registers for constants are already in use.
    pub(super) fn is_costly(&self, value: f64) -> bool {
        self.constants.len() >= FIRST_VARIABLE / 2
            && !self.constant_registers.contains_key(&value.to_bits())
    }

    /// The register for a constant, which is added if it is new.
    pub(super) fn intern(
        &mut self,
        value: f64,
        registers: &mut [f64],
    ) -> Result<Register, Bailout> {
        let next = FIRST_CONSTANT + self.constants.len();
        match self.constant_registers.get(&value.to_bits()) {
            None if next < FIRST_VARIABLE => {
                registers[next] = value;
                self.constants.push(value);
                Ok(*self.constant_registers.entry(value.to_bits()).or_insert(Register(next as u16)))
            }
            known => known.copied().ok_or(Bailout::TooManyConstants),
        }
    }
}

/// The set of just this temporary. For any other register, the empty set.
pub fn temp_bit(register: Register) -> Temps {
    if register.0 < TEMPS { 1 << register.0 } else { 0 }
}

pub fn each_temp(temps: Temps) -> impl Iterator<Item = Register> + Clone {
    let count = Temps::BITS - temps.leading_zeros();
    (0..count as u16).map(Register).filter(move |&register| temps & temp_bit(register) != 0)
}
