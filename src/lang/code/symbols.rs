//! The symbol table: names as slots, and what a call of each one means.

use super::{Argument, Call, CallError, Callee, HostFunction, Routine, Site};
use crate::stdlib::{Builtin, Implementation, Type};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A name's number. The variable and the routine of that name go by it; its array has another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot(pub u32);

impl Slot {
    /// `_`, the last value printed at top level.
    pub const LAST: Slot = Slot(0);
    pub const PREC: Slot = Slot(1);
    /// Owns the names in the built-ins that are written in hoc, so that no program can change them.
    pub const LIBRARY: Slot = Slot(2);
    /// The value of an expression that Rust asked for.
    pub const RESULT: Slot = Slot(3);
    /// The steps that are left, if there is a budget.
    pub const STEPS: Slot = Slot(4);
    /// The names of all those. No program can write one that has brackets.
    pub const FIXED: [&str; 5] = ["_", "PREC", "<library>", "<result>", "<steps>"];

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone)]
struct Symbol {
    name: Arc<str>,
    /// What its variable holds.
    type_: Type,
    /// The slot that this one is a [variant](Symbols::variant) of.
    original: Option<Slot>,
    /// The routine that keeps this name to itself.
    owner: Option<Slot>,
    routine: Option<Arc<Routine>>,
    host: Option<Arc<HostFunction>>,
    builtin: Option<&'static Builtin>,
    /// Some code stores into this variable or array, or passes the array to a routine that might.
    is_stored: bool,
}

#[derive(Clone)]
pub struct Symbols {
    symbols: Vec<Symbol>,
    slots: FxHashMap<Arc<str>, Slot>,
    variants: FxHashMap<(Slot, Type, Option<Slot>), Slot>,
    /// Slots to use again, by whether they are arrays': their cells are as such a new slot's.
    free: [Vec<Slot>; 2],
    /// The arrays that the statement being compiled is the first to store into.
    newly_stored: Vec<Slot>,
    degrees: bool,
}

impl Symbols {
    /// With `degrees`, the circular built-ins measure angles in degrees.
    pub fn new(degrees: bool) -> Self {
        let (symbols, slots, variants, free, newly_stored) = Default::default();
        let mut symbols = Self { symbols, slots, variants, free, newly_stored, degrees };
        let first = Slot::FIXED.map(|name| symbols.intern(name));
        assert_eq!(first, [Slot::LAST, Slot::PREC, Slot::LIBRARY, Slot::RESULT, Slot::STEPS]);
        symbols
    }

    pub fn intern(&mut self, name: &str) -> Slot {
        self.find(name).unwrap_or_else(|| {
            let name: Arc<str> = name.into();
            let slot = self.add(name.clone(), Type::Number, None, Builtin::named(&name));
            self.slots.insert(name, slot);
            slot
        })
    }

    /// Another slot of the same name: for its array or routine parameter, or for one owner alone.
    pub fn variant(&mut self, name: Slot, type_: Type, owner: Option<Slot>) -> Slot {
        self.find_variant(name, type_, owner).unwrap_or_else(|| {
            let symbol = &self.symbols[name.index()];
            let builtin = symbol.builtin.filter(|_| owner == Some(Slot::LIBRARY));
            let slot = self.add(symbol.name.clone(), type_, owner, builtin);
            self.symbols[slot.index()].original = Some(name);
            self.variants.insert((name, type_, owner), slot);
            slot
        })
    }

    fn add(
        &mut self,
        name: Arc<str>,
        type_: Type,
        owner: Option<Slot>,
        builtin: Option<&'static Builtin>,
    ) -> Slot {
        let symbol = Symbol {
            name,
            type_,
            original: None,
            owner,
            routine: None,
            host: None,
            builtin,
            is_stored: false,
        };
        if let Some(slot) = self.free[usize::from(type_ == Type::Array)].pop() {
            self.symbols[slot.index()] = symbol;
            return slot;
        }
        self.symbols.push(symbol);
        Slot(self.symbols.len() as u32 - 1)
    }

    /// A slot that no search by name finds.
    pub fn unlisted(&mut self, name: &str) -> Slot {
        self.add(name.into(), Type::Number, Some(Slot::RESULT), None)
    }

    pub fn undefine(&mut self, name: Slot) {
        self.symbols[name.index()].routine = None;
    }

    /// They must hold nothing, and no code that is kept may name them.
    pub fn release(&mut self, unused: &[Slot]) {
        let blank: Arc<str> = "".into();
        for &slot in unused {
            let symbol = &mut self.symbols[slot.index()];
            (symbol.name, symbol.builtin, symbol.is_stored) = (blank.clone(), None, false);
            self.free[usize::from(symbol.type_ == Type::Array)].push(slot);
        }
        let is_kept = |slot: &mut Slot| !self.symbols[slot.index()].name.is_empty();
        self.slots.retain(|_, slot| is_kept(slot));
        self.variants.retain(|_, slot| is_kept(slot));
    }

    pub fn in_use(&self) -> usize {
        self.count() - self.free[0].len() - self.free[1].len()
    }

    pub fn find(&self, name: &str) -> Option<Slot> {
        self.slots.get(name).copied()
    }

    pub fn find_variant(&self, name: Slot, type_: Type, owner: Option<Slot>) -> Option<Slot> {
        match (type_, owner) {
            (Type::Number, None) => Some(name),
            _ => self.variants.get(&(name, type_, owner)).copied(),
        }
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

    /// The name as an argument is written: `x`, `a[]` or `@f`.
    pub fn written(&self, slot: Slot) -> String {
        self.type_of(slot).written(self.name(slot))
    }

    pub fn type_of(&self, slot: Slot) -> Type {
        self.symbols[slot.index()].type_
    }

    pub fn original(&self, slot: Slot) -> Option<Slot> {
        self.symbols[slot.index()].original
    }

    pub fn owner(&self, slot: Slot) -> Option<Slot> {
        self.symbols[slot.index()].owner
    }

    pub fn builtin(&self, slot: Slot) -> Option<&'static Builtin> {
        self.symbols[slot.index()].builtin
    }

    pub fn is_reserved(&self, slot: Slot) -> bool {
        self.builtin(slot).is_some_and(|builtin| builtin.reserved)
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

    pub fn is_stored(&self, name: Slot) -> bool {
        self.symbols[name.index()].is_stored
    }

    pub fn note_stored(&mut self, name: Slot) {
        let symbol = &mut self.symbols[name.index()];
        if !std::mem::replace(&mut symbol.is_stored, true) && symbol.type_ == Type::Array {
            self.newly_stored.push(name);
        }
    }

    pub fn begin_statement(&mut self) {
        self.newly_stored.clear();
    }

    /// A statement that is refused stores into nothing.
    pub fn undo_statement(&mut self) {
        while let Some(array) = self.newly_stored.pop() {
            self.forget_stored(array);
        }
    }

    pub fn forget_stored(&mut self, array: Slot) {
        self.symbols[array.index()].is_stored = false;
    }

    pub fn define(&mut self, routine: Routine) {
        let symbol = &mut self.symbols[routine.name.index()];
        symbol.routine = Some(Arc::new(routine));
    }

    pub fn define_host(&mut self, slot: Slot, function: HostFunction) {
        self.symbols[slot.index()].host = Some(Arc::new(function));
    }

    /// Whether the program or the embedder has given a call of this name a meaning.
    pub fn is_redefined(&self, slot: Slot) -> bool {
        self.routine(slot).is_some() || self.symbols[slot.index()].host.is_some()
    }

    /// The routine behind a built-in that is written in hoc, once that has been compiled.
    fn library_routine(&self, name: Slot) -> Option<&Routine> {
        self.routine(self.find_variant(name, Type::Number, Some(Slot::LIBRARY))?)
    }

    pub fn is_in_library(&self, site: Site) -> bool {
        site.routine.is_some_and(|routine| self.owner(routine) == Some(Slot::LIBRARY))
    }

    /// The program's own routine comes first, then the embedder's function, then ours.
    pub fn callee(&self, slot: Slot) -> Option<Callee<'_>> {
        let symbol = &self.symbols[slot.index()];
        let builtin = |row: &'static Builtin| match row.body(self.degrees) {
            Implementation::InHoc(_) if let Some(routine) = self.library_routine(slot) => {
                Callee::Routine(routine)
            }
            body => Callee::Builtin(row, body),
        };
        (symbol.routine.as_deref().map(Callee::Routine))
            .or_else(|| symbol.host.as_deref().map(Callee::Host))
            .or_else(|| symbol.builtin.map(builtin))
    }

    /// The call must name what it calls, and not a parameter that refers to it.
    pub fn resolve(&self, call: Call, arguments: &[Argument]) -> Result<Callee<'_>, CallError> {
        let on_array = arguments.first().is_some_and(|first| first.type_ == Type::Array);
        let callee =
            match (self.callee(call.name).ok_or(CallError::Undefined)?, self.builtin(call.name)) {
                (Callee::Builtin(row, body), _) => {
                    Callee::Builtin(row, row.overload(body, call.count, on_array))
                }
                // `len(a[])` is older than array parameters, and so than any routine that could mean it.
                (own, Some(row))
                    if on_array
                        && matches!(row.body(false), Implementation::Len)
                        && !own.types().contains(&Type::Array) =>
                {
                    Callee::Builtin(row, Implementation::Len)
                }
                (own, _) => own,
            };
        callee.check(call, arguments)
    }
}
