//! Makes a loaded table's columns available as arrays. Each column is converted to numbers just
//! before the first statement that can reach it, so the engines know nothing of tables.

use super::table::{AnyTable, Table};
use crate::analysis::reach;
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::builtin::Type;
use crate::lang::code::{Code, Inst, Symbols};
use crate::lang::slot::Slot;
use crate::lang::value::ArrayId;
use crate::lang::vm::Machine;
use crate::util::text::quoted;
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Columns {
    pub table: Table,
    /// For each column that has been converted, the slot whose array holds it. A column can have
    /// several names.
    holders: FxHashMap<usize, Slot>,
    /// The slots that refer to such an array.
    bound: FxHashSet<Slot>,
    /// The program's own arrays, to which the names in a comment have given way.
    own: FxHashSet<Slot>,
}

impl Columns {
    pub fn new(table: Table) -> Self {
        Self {
            table,
            holders: FxHashMap::default(),
            bound: FxHashSet::default(),
            own: FxHashSet::default(),
        }
    }

    pub fn any_table(&self) -> AnyTable<'_> {
        AnyTable::Loaded(&self.table)
    }

    /// The column that an array's name stands for.
    pub fn column(&self, array: Slot, symbols: &Symbols) -> Option<usize> {
        let is_array = symbols.type_of(array) == Type::Array
            && symbols.owner(array).is_none()
            && !self.own.contains(&array);
        if is_array { self.table.names.column(symbols.name(array)) } else { None }
    }

    /// Converts the columns that a statement can use.
    pub fn prepare(&mut self, code: &Code, machine: &mut Machine) -> Result<(), Error> {
        let symbols = &machine.symbols;
        let is_new = |array| !self.bound.contains(&array) && self.column(array, symbols).is_some();
        let mut arrays = reach::outer_names(code, symbols, is_new);
        let gives_way = |&mut (array, _): &mut (Slot, Inst)| {
            self.table.names.is_weak(symbols.name(array)) && is_set_by_program(array, code, machine)
        };
        self.own.extend(arrays.extract_if(.., gives_way).map(|(array, _)| array));
        let (replaced, used): (Vec<_>, Vec<_>) =
            arrays.into_iter().partition(|(_, first)| matches!(first, Inst::AssignArray(_)));
        self.convert(&used, machine)?;
        for array in replaced {
            // A program may assign a new array to the name of a text column.
            match self.convert(&[array], machine) {
                Err(error) if error.kind() == ErrorKind::Input => self.bind(array.0, machine),
                other => other?,
            }
        }
        Ok(())
    }

    fn convert(&mut self, arrays: &[(Slot, Inst)], machine: &mut Machine) -> Result<(), Error> {
        let named = arrays
            .iter()
            .filter_map(|&(array, _)| Some((self.column(array, &machine.symbols)?, array)));
        let mut new: Vec<(usize, Slot)> =
            named.filter(|(column, _)| !self.holders.contains_key(column)).collect();
        new.sort_by_key(|&(column, _)| column);
        new.dedup_by_key(|&mut (column, _)| column);
        let columns = Vec::from_iter(new.iter().map(|&(column, _)| column));
        self.table.convert(&columns, &mut machine.output, &|| machine.interrupter.is_pending())?;
        for (column, array) in new {
            let stored = machine.set_array(array, self.table.values_for_array(column)?);
            stored.map_err(|why| {
                why.about(&format!("column {}", quoted(machine.symbols.name(array))))
            })?;
            self.bind(array, machine);
        }
        for &(array, _) in arrays {
            self.bind(array, machine);
        }
        Ok(())
    }

    /// Makes a column's name refer to the array that holds the column. It is not converted after
    /// this.
    pub fn bind(&mut self, array: Slot, machine: &mut Machine) {
        if let Some(column) = self.column(array, &machine.symbols) {
            let holder = *self.holders.entry(column).or_insert(array);
            machine.symbols.note_store(array);
            machine.set(array, Some(ArrayId::global(holder).value()));
            self.bound.insert(array);
        }
    }

    /// Removes the table's columns from the arrays.
    pub fn unload(self, machine: &mut Machine) {
        for array in self.bound {
            machine.clear_array(array);
        }
    }
}

/// Whether an array has elements, or some code could store into it, perhaps as a routine's parameter.
fn is_set_by_program(array: Slot, code: &Code, Machine { symbols, memory, .. }: &Machine) -> bool {
    let routines = reach::routines(code, symbols, |_| true);
    let may_be_it = |slot| {
        slot == array
            || routines.iter().any(|routine| routine.params.iter().any(|param| param.slot == slot))
    };
    let stores = |(_, inst): (_, Inst)| {
        !matches!(inst, Inst::Eval(_))
            && inst
                .used_slot()
                .is_some_and(|slot| symbols.type_of(slot) == Type::Array && may_be_it(slot))
    };
    !memory.elements(array).is_empty()
        || (symbols.has_store(array) && reach::insts(code, routines.clone()).any(stores))
}
