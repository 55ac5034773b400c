//! The symbol table, the book's `symbol.c`: the slot of each name, and what a call of it means.
//!
//! One name can need several slots. `a` and `a[]` are different things, and a routine that takes an
//! `@f` parameter has private copies of its parameters and locals. Each such slot is a *variant* of
//! the name's original slot, and is found by that slot, its type and its owner.

use super::{Argument, Call, CallError, Callee, Code, HostFunction, Routine, Site};
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::builtin::{Builtin, Implementation, Type};
use crate::lang::slot::Slot;
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq)]
pub enum SymbolKind {
    /// A name that programs can write.
    Named,
    /// `$1`, `$2` and so on, which only a call can give a value.
    Argument,
    /// A variable or routine of hoc's own. Its name is only for messages.
    Internal,
    /// A slot that has been freed, and waits to be used again.
    Free,
}

#[derive(Clone)]
struct Symbol {
    name: Arc<str>,
    kind: SymbolKind,
    /// What the slot's variable holds.
    type_: Type,
    /// For a variant, the slot that it is a variant of.
    original: Option<Slot>,
    /// The routine to which this slot is private.
    owner: Option<Slot>,
    /// The three things that a call of this name can mean, in the order in which they are tried.
    routine: Option<Arc<Routine>>,
    host: Option<Arc<HostFunction>>,
    builtin: Option<&'static Builtin>,
    /// Whether any code stores into this variable or array, or passes the array to a routine. An
    /// empty array that nothing stores into is probably misspelt, so using it is an error.
    has_store: bool,
}

impl Symbol {
    fn new(name: Arc<str>, kind: SymbolKind, type_: Type) -> Self {
        Self {
            name,
            kind,
            type_,
            original: None,
            owner: None,
            routine: None,
            host: None,
            builtin: None,
            has_store: false,
        }
    }
}

#[derive(Clone)]
pub struct Symbols {
    symbols: Vec<Symbol>,
    by_name: FxHashMap<Arc<str>, Slot>,
    /// The variants, by their original slot, type and owner.
    variants: FxHashMap<(Slot, Type, Option<Slot>), Slot>,
    /// Free lists. They are separate because reuse does not reset a slot's value, which for an
    /// array is the reference to it.
    free_scalars: Vec<Slot>,
    free_arrays: Vec<Slot>,
    /// The variables and arrays that the statement being compiled is the first to store into.
    new_stores: Vec<Slot>,
    /// Looks a name up in the table of built-ins.
    find_builtin: fn(&str) -> Option<&'static Builtin>,
    degrees: bool,
    /// The most slots that may be in use, if there is such a budget.
    pub max_names: Option<usize>,
    /// Set when a routine's code is changed in place, so that any translation of it is out of date.
    pub has_changed_code: bool,
}

impl Symbols {
    /// With `degrees`, the trigonometric built-ins measure angles in degrees.
    pub fn new(find_builtin: fn(&str) -> Option<&'static Builtin>, degrees: bool) -> Self {
        let mut symbols = Self {
            symbols: Vec::new(),
            by_name: FxHashMap::default(),
            variants: FxHashMap::default(),
            free_scalars: Vec::new(),
            free_arrays: Vec::new(),
            new_stores: Vec::new(),
            find_builtin,
            degrees,
            max_names: None,
            has_changed_code: false,
        };
        assert_eq!(symbols.intern("_"), Slot::LAST);
        assert_eq!(symbols.intern("PREC"), Slot::PREC);
        assert_eq!(symbols.add_internal("<library>"), Slot::STDLIB);
        assert_eq!(symbols.add_internal("<result>"), Slot::RESULT);
        assert_eq!(symbols.add_internal("<steps>"), Slot::STEPS);
        symbols
    }

    /// The slot of a name, if it has one. The book's `lookup`.
    pub fn find(&self, name: &str) -> Option<Slot> {
        self.by_name.get(name).copied()
    }

    /// The slot of a name, which is added if it is new. The book's `install`.
    pub fn intern(&mut self, name: &str) -> Slot {
        self.find(name).unwrap_or_else(|| self.add_named(name, SymbolKind::Named))
    }

    /// The slot of `$1`, `$2` and so on.
    pub fn argument(&mut self, number: u32) -> Slot {
        let name = format!("${number}");
        self.find(&name).unwrap_or_else(|| self.add_named(&name, SymbolKind::Argument))
    }

    fn add_named(&mut self, name: &str, kind: SymbolKind) -> Slot {
        let builtin = (self.find_builtin)(name);
        let name = Arc::<str>::from(name);
        let slot = self.add(Symbol { builtin, ..Symbol::new(name.clone(), kind, Type::Number) });
        self.by_name.insert(name, slot);
        slot
    }

    /// A new slot that no program can refer to.
    pub fn add_internal(&mut self, name: &str) -> Slot {
        self.add(Symbol::new(name.into(), SymbolKind::Internal, Type::Number))
    }

    pub fn find_variant(&self, original: Slot, type_: Type, owner: Option<Slot>) -> Option<Slot> {
        match (type_, owner) {
            (Type::Number, None) => Some(original),
            _ => self.variants.get(&(original, type_, owner)).copied(),
        }
    }

    /// A variant of a slot, which is added if it is new.
    pub fn variant(&mut self, original: Slot, type_: Type, owner: Option<Slot>) -> Slot {
        if let Some(slot) = self.find_variant(original, type_, owner) {
            return slot;
        }
        let Symbol { name, kind, builtin, .. } = &self.symbols[original.index()];
        let slot = self.add(Symbol {
            original: Some(original),
            owner,
            // A built-in that is written in hoc can call the others, whatever a program redefines.
            builtin: if owner == Some(Slot::STDLIB) { *builtin } else { None },
            ..Symbol::new(name.clone(), *kind, type_)
        });
        self.variants.insert((original, type_, owner), slot);
        slot
    }

    fn free_list(&mut self, type_: Type) -> &mut Vec<Slot> {
        if type_ == Type::Array { &mut self.free_arrays } else { &mut self.free_scalars }
    }

    fn add(&mut self, symbol: Symbol) -> Slot {
        if let Some(slot) = self.free_list(symbol.type_).pop() {
            self.symbols[slot.index()] = symbol;
            return slot;
        }
        self.symbols.push(symbol);
        Slot(self.symbols.len() as u32 - 1)
    }

    /// Frees slots for reuse. They must hold no value, and no code that is kept may refer to them.
    pub fn free(&mut self, slots: &[Slot]) {
        let blank = Arc::<str>::from("");
        for &slot in slots {
            let type_ = self.type_of(slot);
            self.symbols[slot.index()] = Symbol::new(blank.clone(), SymbolKind::Free, type_);
            self.free_list(type_).push(slot);
        }
        let is_kept = |slot: Slot| self.symbols[slot.index()].kind != SymbolKind::Free;
        self.by_name.retain(|_, slot| is_kept(*slot));
        self.variants.retain(|_, slot| is_kept(*slot));
    }

    /// How many slots there are, free ones included.
    pub fn count(&self) -> usize {
        self.symbols.len()
    }

    pub fn in_use(&self) -> usize {
        self.count() - self.free_scalars.len() - self.free_arrays.len()
    }

    /// Checks that the host's cap on names, if there is one, allows this many.
    pub fn check_name_budget(&self, count: usize) -> Result<(), Error> {
        match self.max_names {
            Some(max) if count > max => Err(Error::new(
                ErrorKind::Budget,
                format!("the program is over its budget of {max} names"),
            )),
            _ => Ok(()),
        }
    }

    pub fn slots(&self) -> impl DoubleEndedIterator<Item = Slot> + use<> {
        (0..self.count() as u32).map(Slot)
    }

    pub fn name(&self, slot: Slot) -> &str {
        &self.symbols[slot.index()].name
    }

    /// The name with the mark of its type: `x`, `a[]` or `@f`.
    pub fn display_name(&self, slot: Slot) -> String {
        self.type_of(slot).display_name(self.name(slot))
    }

    pub fn kind(&self, slot: Slot) -> SymbolKind {
        self.symbols[slot.index()].kind
    }

    pub fn type_of(&self, slot: Slot) -> Type {
        self.symbols[slot.index()].type_
    }

    pub fn original(&self, slot: Slot) -> Option<Slot> {
        self.symbols[slot.index()].original
    }

    /// The routine that a slot is private to, or [`Slot::STDLIB`] for a name inside a built-in.
    pub fn owner(&self, slot: Slot) -> Option<Slot> {
        self.symbols[slot.index()].owner
    }

    pub fn builtin(&self, slot: Slot) -> Option<&'static Builtin> {
        self.symbols[slot.index()].builtin
    }

    pub fn routine(&self, slot: Slot) -> Option<&Routine> {
        self.symbols[slot.index()].routine.as_deref()
    }

    /// The code of a routine that is defined, to change it.
    pub fn code_mut(&mut self, slot: Slot) -> &mut Code {
        self.has_changed_code = true;
        &mut Arc::make_mut(self.symbols[slot.index()].routine.as_mut().expect("it is a routine"))
            .code
    }

    pub fn is_reserved(&self, slot: Slot) -> bool {
        self.builtin(slot).is_some_and(|builtin| builtin.reserved)
    }

    /// Whether an assignment may give the variable its first value.
    pub fn is_assignable(&self, slot: Slot) -> bool {
        self.routine(slot).is_none() && self.kind(slot) != SymbolKind::Argument
    }

    /// Whether any code that has been compiled stores into a variable or array.
    pub fn has_store(&self, slot: Slot) -> bool {
        self.symbols[slot.index()].has_store
    }

    /// Records that some code stores into a variable or array.
    pub fn note_store(&mut self, slot: Slot) {
        let symbol = &mut self.symbols[slot.index()];
        if !symbol.has_store {
            self.new_stores.push(slot);
        }
        symbol.has_store = true;
    }

    pub fn forget_stores(&mut self, slot: Slot) {
        self.symbols[slot.index()].has_store = false;
    }

    /// Starts recording stores for [`Self::undo_statement`].
    pub fn begin_statement(&mut self) {
        self.new_stores.clear();
    }

    /// Forgets the stores of a statement that has turned out to have errors, and so will never run.
    pub fn undo_statement(&mut self) {
        while let Some(slot) = self.new_stores.pop() {
            self.forget_stores(slot);
        }
    }

    pub fn define(&mut self, routine: Routine) {
        let symbol = &mut self.symbols[routine.name.index()];
        symbol.routine = Some(Arc::new(routine));
    }

    pub fn undefine(&mut self, name: Slot) {
        self.symbols[name.index()].routine = None;
    }

    pub fn define_host(&mut self, slot: Slot, function: HostFunction) {
        self.symbols[slot.index()].host = Some(Arc::new(function));
    }

    /// Whether the program, or the Rust program that embeds hoc, has defined this name for calls.
    pub fn is_user_defined(&self, slot: Slot) -> bool {
        self.routine(slot).is_some() || self.symbols[slot.index()].host.is_some()
    }

    /// Whether an instruction belongs to a built-in that is written in hoc.
    pub fn is_in_stdlib(&self, site: Site) -> bool {
        site.routine.is_some_and(|routine| self.owner(routine) == Some(Slot::STDLIB))
    }

    /// What a call of this name runs: the program's routine, or else a host function, or else a
    /// built-in.
    pub fn callee(&self, slot: Slot) -> Option<Callee<'_>> {
        let symbol = &self.symbols[slot.index()];
        if let Some(routine) = &symbol.routine {
            return Some(Callee::Routine(routine));
        } else if let Some(host) = &symbol.host {
            return Some(Callee::Host(host));
        }
        let builtin = symbol.builtin?;
        if let Implementation::InHoc(_) = builtin.body
            && let Some(private) = self.find_variant(slot, Type::Number, Some(Slot::STDLIB))
            && let Some(routine) = self.routine(private)
        {
            return Some(Callee::Routine(routine));
        }
        let body = if self.degrees { builtin.body_in_degrees } else { builtin.body };
        Some(Callee::Builtin(builtin, body))
    }

    /// If a routine is a built-in that is written in hoc, its form that takes one more argument.
    fn longer_form(&self, routine: &Routine) -> Option<&Routine> {
        if self.owner(routine.name) != Some(Slot::STDLIB) {
            return None;
        }
        let builtin = self.builtin(self.find(self.name(routine.name))?)?;
        let Implementation::InHoc(source) = builtin.body else { return None };
        let name = self.find(source.longer_form?)?;
        self.routine(self.find_variant(name, Type::Number, Some(Slot::STDLIB))?)
    }

    /// Finds what a call runs, and checks the call's arguments against it.
    pub fn resolve(&self, call: Call, arguments: &[Argument]) -> Result<Callee<'_>, CallError> {
        let on_array = arguments.first().is_some_and(|first| first.type_ == Type::Array);
        let mut callee = self.callee(call.name).ok_or(CallError::Undefined)?;
        if let Callee::Builtin(builtin, body) = callee {
            callee = Callee::Builtin(builtin, builtin.overload(body, call.count, on_array));
        } else if on_array
            && let Some(len @ Builtin { body: Implementation::Len, .. }) = self.builtin(call.name)
            && !callee.types().contains(&Type::Array)
        {
            // Programs that define a `len` of their own for numbers can still call `len(a[])`.
            callee = Callee::Builtin(len, len.body);
        } else if let Callee::Routine(routine) = callee
            && let Some(least) = routine.arity().filter(|&arity| arity != call.count)
            && let Some(longer) = self.longer_form(routine)
        {
            if call.count != least + 1 {
                return Err(CallError::Count(least..=least + 1));
            }
            callee = Callee::Routine(longer);
        }
        callee.check(call, arguments)
    }
}
