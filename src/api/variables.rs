//! Variables, arrays and functions, as Rust gets and sets them; and freeing the unused names.

use super::Interpreter;
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::code::{HostFunction, Slot};
use crate::lang::compile::lexer::is_name;
use crate::lang::math;
use crate::lang::vm::Machine;
use crate::lang::vm::array::CapacityError;
use crate::stdlib::Type;
use crate::util::text::quoted;
use std::sync::Mutex;

/// So few names and calls are not worth a search for the unused ones.
const MIN_SIZE_TO_COLLECT: usize = 1024;

impl Interpreter {
    /// A variable's value, if it has one.
    ///
    /// ```
    /// let mut hoc = hoc::Interpreter::new();
    /// hoc.set("x", 2.0)?;
    /// hoc.run("x *= 21")?;
    /// assert_eq!(hoc.get("x"), Some(42.0));
    /// hoc.unset("x");
    /// assert_eq!(hoc.get("x"), None);
    /// # Ok::<(), hoc::Error>(())
    /// ```
    pub fn get(&self, name: &str) -> Option<f64> {
        self.machine.memory.get(self.machine.symbols.find(name)?)
    }

    /// Sets a variable. Fails if a program could not assign to that name either.
    pub fn set(&mut self, name: &str, value: f64) -> Result<(), Error> {
        self.collect_names();
        let slot = self.assignable_slot(name)?;
        self.machine.set(slot, Some(math::canonical(value)));
        Ok(())
    }

    /// Replaces the elements of an array. Fails if that is no name, or past the limit on elements.
    ///
    /// ```
    /// let mut hoc = hoc::Interpreter::new();
    /// hoc.set_array("prices", &[2.0, 3.5])?;
    /// assert_eq!(hoc.eval("prices[1] * len(prices[])")?, 7.0);
    /// # Ok::<(), hoc::Error>(())
    /// ```
    pub fn set_array(&mut self, name: &str, elements: &[f64]) -> Result<(), Error> {
        self.collect_names();
        let quoted = quoted(name);
        let name = self.slot_for(name)?;
        let array = self.machine.symbols.variant(name, Type::Array, None);
        self.columns.iter_mut().for_each(|columns| columns.bind(array, &mut self.machine));
        self.machine
            .set_array(array, elements.iter().copied().map(math::canonical).collect())
            .map_err(|why| capacity_error(&quoted, why))
    }

    /// The elements of an array, if anything stores into it. A table's column is an array once a
    /// program has used it.
    ///
    /// ```
    /// let mut hoc = hoc::Interpreter::new();
    /// hoc.run("a[] = [3, 1, 2]; sort(a[])")?;
    /// assert_eq!(hoc.get_array("a"), Some(&[1.0, 2.0, 3.0][..]));
    /// assert_eq!(hoc.get_array("b"), None);
    /// # Ok::<(), hoc::Error>(())
    /// ```
    pub fn get_array(&self, name: &str) -> Option<&[f64]> {
        let Machine { symbols, memory, .. } = &self.machine;
        let array = symbols.find_variant(symbols.find(name)?, Type::Array, None)?;
        Some(memory.elements(array))
            .filter(|elements| !elements.is_empty() || symbols.is_stored(array))
    }

    /// Takes away a variable's value.
    pub fn unset(&mut self, name: &str) {
        if let Some(slot) = self.machine.symbols.find(name).filter(|_| is_name(name)) {
            self.machine.set(slot, None);
        }
    }

    /// Adds a built-in that takes `arity` arguments. Its `Err` becomes a run-time error with that
    /// message. Like hoc's own later built-ins, it gives way to a program's routine of that name.
    /// If it panics, the calls in progress are undone before the panic goes on.
    ///
    /// ```
    /// let mut hoc = hoc::Interpreter::new();
    /// hoc.define_function("mean", 2, |args| Ok((args[0] + args[1]) / 2.0))?;
    /// assert_eq!(hoc.eval("mean(1, 4)")?, 2.5);
    /// # Ok::<(), hoc::Error>(())
    /// ```
    pub fn define_function(
        &mut self,
        name: &str,
        arity: u32,
        body: impl FnMut(&[f64]) -> Result<f64, String> + Send + 'static,
    ) -> Result<(), Error> {
        self.collect_names();
        let slot = self.assignable_slot(name)?;
        self.machine.define_host(slot, HostFunction { arity, body: Mutex::new(Box::new(body)) });
        Ok(())
    }

    pub(super) fn assignable_slot(&mut self, name: &str) -> Result<Slot, Error> {
        let refuse =
            |why| Err(Error::new(ErrorKind::Compile, format!("{} is {why}", quoted(name))));
        let (slot, symbols) = (self.slot_for(name)?, &self.machine.symbols);
        match slot {
            slot if symbols.is_reserved(slot) => refuse("a reserved name"),
            slot if symbols.routine(slot).is_some() => refuse("the name of a routine"),
            slot => Ok(slot),
        }
    }

    /// The slot of a name from Rust.
    pub(super) fn slot_for(&mut self, name: &str) -> Result<Slot, Error> {
        if !is_name(name) {
            return Err(Error::new(ErrorKind::Compile, format!("{} is not a name", quoted(name))));
        }
        let symbols = &mut self.machine.symbols;
        symbols.find(name).map_or_else(
            || self.options.allow_names(symbols.in_use() + 1).map(|()| symbols.intern(name)),
            Ok,
        )
    }

    /// Frees the names that hold nothing, once their number has doubled or nears the cap. No slot
    /// may be kept across this.
    pub(super) fn collect_names(&mut self) {
        let (size, last) =
            (self.machine.symbols.in_use() + self.calls.count(), self.size_after_collection);
        let halfway =
            self.options.max_names.map_or(usize::MAX, |most| most.midpoint(last).min(most));
        if size < (2 * last).max(MIN_SIZE_TO_COLLECT).min(halfway) {
            return;
        }
        // The formulas that are still wanted will be compiled again.
        let wanted = self.calls.wanted();
        let freed = self.machine.free_unused_names(&self.calls.clear());
        self.linter.iter_mut().for_each(|linter| linter.forget(&freed));
        self.size_after_collection = self.machine.symbols.in_use() + 2 * wanted;
    }
}

pub fn capacity_error(what: &str, why: CapacityError) -> Error {
    let kind = if why.is_over_budget() { ErrorKind::Budget } else { ErrorKind::Runtime };
    Error::new(kind, format!("{what} {why}"))
}
