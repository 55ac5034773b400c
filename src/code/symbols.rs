//! The symbol table: names as slots, and what a call of each one means.

use super::{Call, Routine, RoutineKind, Want};
use crate::builtins::{Body, Builtin};
use rustc_hash::FxHashMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// A name's number. The variable, the array and the routine of that name all go by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot(pub u32);

impl Slot {
    /// `_`, the last value printed at top level.
    pub const LAST: Slot = Slot(0);
    pub const PREC: Slot = Slot(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A built-in that an embedding program added.
pub struct HostFunction {
    pub arity: u32,
    pub body: Box<HostBody>,
}

type HostBody = dyn Fn(&[f64]) -> Result<f64, String> + Send + Sync;

#[derive(Clone)]
struct Symbol {
    name: Arc<str>,
    routine: Option<Arc<Routine>>,
    host: Option<Arc<HostFunction>>,
    builtin: Option<&'static Builtin>,
}

#[derive(Clone)]
pub struct Symbols {
    symbols: Vec<Symbol>,
    slots: FxHashMap<Arc<str>, Slot>,
    degrees: bool,
}

/// What a name stands for when it is called.
#[derive(Clone, Copy)]
pub enum Callee<'a> {
    Routine(&'a Routine),
    Host(&'a HostFunction),
    Builtin(&'static Builtin, Body),
}

/// Why a call cannot be made.
#[derive(Debug)]
pub enum BadCall {
    Undefined,
    /// The callee takes a number of arguments in this range.
    Count(RangeInclusive<u32>),
    ProcedureAsValue,
}

impl Callee<'_> {
    pub fn is_procedure(self) -> bool {
        match self {
            Callee::Routine(routine) => routine.kind == RoutineKind::Proc,
            Callee::Host(_) => false,
            Callee::Builtin(_, body) => body.is_procedure(),
        }
    }

    fn arity(self) -> RangeInclusive<u32> {
        match self {
            Callee::Routine(routine) => routine.arity.map_or(0..=u32::MAX, |count| count..=count),
            Callee::Host(host) => host.arity..=host.arity,
            Callee::Builtin(_, body) => body.arity(),
        }
    }
}

impl Symbols {
    /// With `degrees`, the circular built-ins measure angles in degrees.
    pub fn new(degrees: bool) -> Self {
        let mut symbols = Self { symbols: Vec::new(), slots: FxHashMap::default(), degrees };
        assert_eq!([symbols.intern("_"), symbols.intern("PREC")], [Slot::LAST, Slot::PREC]);
        symbols
    }

    pub fn intern(&mut self, name: &str) -> Slot {
        self.find(name).unwrap_or_else(|| {
            let slot = Slot(self.symbols.len() as u32);
            let builtin = Builtin::named(name);
            let name: Arc<str> = name.into();
            self.slots.insert(name.clone(), slot);
            self.symbols.push(Symbol { name, routine: None, host: None, builtin });
            slot
        })
    }

    pub fn find(&self, name: &str) -> Option<Slot> {
        self.slots.get(name).copied()
    }

    pub fn count(&self) -> usize {
        self.symbols.len()
    }

    pub fn slots(&self) -> impl DoubleEndedIterator<Item = Slot> + use<> {
        (0..self.count() as u32).map(Slot)
    }

    pub fn name(&self, slot: Slot) -> &str {
        &self.symbols[slot.index()].name
    }

    pub fn is_reserved(&self, slot: Slot) -> bool {
        self.symbols[slot.index()].builtin.is_some_and(|builtin| builtin.reserved)
    }

    pub fn routine(&self, slot: Slot) -> Option<&Routine> {
        self.symbols[slot.index()].routine.as_deref()
    }

    /// Whether assignment may give the variable its first value. Only a call gives `$n` one.
    pub fn is_assignable(&self, slot: Slot) -> bool {
        self.routine(slot).is_none() && !self.is_argument(slot)
    }

    pub fn is_argument(&self, slot: Slot) -> bool {
        self.name(slot).starts_with('$')
    }

    pub fn define(&mut self, routine: Routine) {
        let symbol = &mut self.symbols[routine.name.index()];
        symbol.routine = Some(Arc::new(routine));
    }

    pub fn define_host(&mut self, slot: Slot, function: HostFunction) {
        self.symbols[slot.index()].host = Some(Arc::new(function));
    }

    /// The program's own routine comes first, then the embedder's function, then ours.
    pub fn callee(&self, slot: Slot) -> Option<Callee<'_>> {
        let symbol = &self.symbols[slot.index()];
        let builtin = |row: &'static Builtin| Callee::Builtin(row, row.body(self.degrees));
        (symbol.routine.as_deref().map(Callee::Routine))
            .or_else(|| symbol.host.as_deref().map(Callee::Host))
            .or_else(|| symbol.builtin.map(builtin))
    }

    pub fn resolve(&self, call: Call) -> Result<Callee<'_>, BadCall> {
        let callee = self.callee(call.name).ok_or(BadCall::Undefined)?;
        if call.want == Want::Value && callee.is_procedure() {
            Err(BadCall::ProcedureAsValue)
        } else if !callee.arity().contains(&call.count) {
            Err(BadCall::Count(callee.arity()))
        } else {
            Ok(callee)
        }
    }
}
