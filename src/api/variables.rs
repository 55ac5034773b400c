//! Getting and setting variables, arrays and functions from Rust.

use super::Interpreter;
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::builtin::Type;
use crate::lang::code::HostFunction;
use crate::lang::compile::token::is_name;
use crate::lang::slot::Slot;
use crate::lang::value::canonical;
use crate::lang::vm::Machine;
use crate::util::text::quoted;
use std::sync::Mutex;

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
        self.engine.machine.memory.get(self.engine.machine.symbols.find(name)?)
    }

    /// Sets a variable. Fails if a program could not assign to that name either.
    pub fn set(&mut self, name: &str, value: f64) -> Result<(), Error> {
        self.collect_names();
        let slot = self.assignable_slot(name)?;
        self.engine.set(slot, Some(canonical(value)));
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
        let array = self.engine.machine.symbols.variant(name, Type::Array, None);
        self.columns.release(array, &mut self.engine.machine);
        self.engine
            .machine
            .set_array(array, elements.iter().copied().map(canonical).collect())
            .map_err(|why| why.about(&quoted))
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
        let Machine { symbols, memory, .. } = &self.engine.machine;
        let array = symbols.find_variant(symbols.find(name)?, Type::Array, None)?;
        if self.columns.is_stand_in(array) {
            return None;
        }
        Some(memory.elements(array))
            .filter(|elements| !elements.is_empty() || symbols.has_store(array))
    }

    /// Takes away a variable's value.
    pub fn unset(&mut self, name: &str) {
        if let Some(slot) = self.engine.machine.symbols.find(name).filter(|_| is_name(name)) {
            self.engine.set(slot, None);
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
        self.engine.define_host(slot, HostFunction { arity, body: Mutex::new(Box::new(body)) });
        Ok(())
    }

    /// Like [`Self::slot_for`], but fails for a name that a program could not assign to.
    pub(super) fn assignable_slot(&mut self, name: &str) -> Result<Slot, Error> {
        let refuse =
            |why| Err(Error::new(ErrorKind::Compile, format!("{} is {why}", quoted(name))));
        let (slot, symbols) = (self.slot_for(name)?, &self.engine.machine.symbols);
        match slot {
            slot if symbols.is_reserved(slot) => refuse("a reserved name"),
            slot if symbols.routine(slot).is_some() => refuse("the name of a routine"),
            slot => Ok(slot),
        }
    }

    /// The slot of a name that comes from Rust. Fails if that is no name, or is over the budget.
    pub(super) fn slot_for(&mut self, name: &str) -> Result<Slot, Error> {
        if !is_name(name) {
            return Err(Error::new(ErrorKind::Compile, format!("{} is not a name", quoted(name))));
        }
        let symbols = &mut self.engine.machine.symbols;
        if symbols.find(name).is_none() {
            symbols.check_name_budget(symbols.in_use() + 1)?;
        }
        Ok(symbols.intern(name))
    }
}
