//! Makes a loaded table's columns available as arrays. Each column is converted to numbers just
//! before the first statement that can reach it, so the engines know nothing of tables.
//!
//! The array of a column without values, such as one of text, holds placeholders: 0 for each cell,
//! or NaN for a missing one. Only `len` and `count` see those, since any other use is refused here.

use super::lint::ColumnUses;
use super::table::{
    AnyTable, Need, PendingWarnings, Rows, Selection, Stream, Table, are_identical,
};
use super::uses::{self, ColumnUse, Preparation};
use crate::analysis::changed_arrays::changed_arrays;
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::builtin::{InterruptCheck, Type};
use crate::lang::code::{Code, Inst, Symbols};
use crate::lang::slot::Slot;
use crate::lang::value::ArrayId;
use crate::lang::vm::Machine;
use crate::lang::vm::array::CapacityError;
use crate::lang::vm::memory::Memory;
use crate::util::alloc;
use crate::util::output::Output;
use crate::util::text::quoted;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Columns {
    /// It has no columns unless it `is_loaded`.
    pub table: Table,
    pub is_loaded: bool,
    /// The stream that stages are running on, in place of a loaded table. Its columns are no arrays.
    pub stream: Option<Stream>,
    pub selection: Selection,
    /// The group that code is running for, if there is one.
    pub group: Option<Group>,
    pub uses: ColumnUses,
    /// The array of each column that has one.
    arrays: FxHashMap<usize, ColumnArray>,
    /// The slots that refer to such an array, and their columns. A column can have several names.
    bound: FxHashMap<Slot, usize>,
    /// Arrays that the program sets itself. They hide a column of the same name, if the header is
    /// only a comment.
    program_arrays: FxHashSet<Slot>,
}

#[derive(Clone, Copy)]
struct ColumnArray {
    array: Slot,
    contents: ArrayContents,
}

#[derive(Clone, Copy, PartialEq)]
enum ArrayContents {
    Values,
    Placeholder,
    /// The program has changed the array, so its elements no longer match the column's cells.
    Changed,
}

/// The group of rows that code is running for. Code sees each key column as a variable.
pub struct Group {
    pub keys: Vec<usize>,
    /// The variables of those columns that code uses.
    pub variables: FxHashMap<Slot, usize>,
    /// The rows of all the groups, and the position there of this group's first.
    pub all: Selection,
    pub first: usize,
}

impl Columns {
    pub fn new(table: Table) -> Self {
        Self { table, is_loaded: true, ..Self::default() }
    }

    pub fn any_table(&self) -> Option<AnyTable<'_>> {
        (self.is_loaded || self.stream.is_some()).then(|| self.rows().table)
    }

    pub fn rows(&self) -> Rows<'_> {
        let table = self.stream.as_ref().map_or(AnyTable::Loaded(&self.table), AnyTable::Streamed);
        Rows { table, selection: &self.selection }
    }

    pub fn warnings(&mut self) -> &mut PendingWarnings {
        self.stream.as_mut().map_or(&mut self.table.warnings, |stream| &mut stream.warnings)
    }

    /// The warnings that are due.
    pub fn take_warnings(&mut self) -> Vec<Error> {
        if self.stream.as_ref().is_none_or(Stream::has_ended) {
            let table =
                self.stream.as_ref().map_or(AnyTable::Loaded(&self.table), AnyTable::Streamed);
            let doubts = self.uses.check(table);
            self.warnings().extend(doubts);
        }
        self.warnings().take()
    }

    /// Selects all of a stream's next rows, and tells whether more may follow. A loaded table stays as it is.
    pub fn next_batch(&mut self, output: &mut Output, poll: InterruptCheck) -> Result<bool, Error> {
        let Some(stream) = &mut self.stream else { return Ok(false) };
        self.selection = Selection::default();
        let has_more = stream.next(output, poll)?;
        self.uses.see_rows(AnyTable::Streamed(stream));
        Ok(has_more)
    }

    /// Adds or replaces a column, given its value in each selected row.
    pub fn add(&mut self, name: &str, values: Vec<f64>) {
        let names = self.stream.as_mut().map_or(&mut self.table.names, Stream::names_mut);
        self.selection.add(names.add(name), values);
    }

    /// The rows of all the groups, if there are groups.
    pub fn all_groups(&self) -> Option<Rows<'_>> {
        Some(Rows { selection: &self.group.as_ref()?.all, ..self.rows() })
    }

    /// Sets the wanted variables of the key columns to this group's values. A text column has no
    /// value to set.
    pub fn set_key_variables(&self, is_wanted: impl Fn(Slot) -> bool, machine: &mut Machine) {
        let Some((group, all)) = self.group.as_ref().zip(self.all_groups()) else { return };
        for (&slot, &column) in group.variables.iter().filter(|&(&slot, _)| is_wanted(slot)) {
            if let Some(value) = all.value(column, group.first) {
                machine.set(slot, Some(value));
            }
        }
    }

    pub fn is_bound(&self, array: Slot) -> bool {
        self.bound.contains_key(&array)
    }

    /// The column that an array's name stands for.
    pub fn column(&self, array: Slot, symbols: &Symbols) -> Option<usize> {
        let is_array = symbols.type_of(array) == Type::Array
            && symbols.owner(array).is_none()
            && !self.program_arrays.contains(&array);
        if is_array { self.table.names.column(symbols.name(array)) } else { None }
    }

    fn contents(&self, column: usize) -> Option<ArrayContents> {
        self.arrays.get(&column).map(|entry| entry.contents)
    }

    pub fn is_stand_in(&self, array: Slot) -> bool {
        self.bound
            .get(&array)
            .is_some_and(|&column| self.contents(column) == Some(ArrayContents::Placeholder))
    }

    /// Fills the arrays of the columns that a statement can use.
    pub fn prepare(&mut self, preparation: &mut Preparation) -> Result<(), Error> {
        let Preparation { code, machine, .. } = preparation;
        let mut uses = uses::of(Type::Array, code, &self.table.names, &machine.symbols);
        let mut seen = FxHashSet::default();
        for &ColumnUse { slot, column, inst, .. } in &uses {
            if !seen.insert(slot) || (self.is_bound(slot) && !self.is_stand_in(slot)) {
                continue;
            }
            if self.table.names.is_weak(machine.symbols.name(slot))
                && is_set_by_program(slot, code, machine)
            {
                self.program_arrays.insert(slot);
            } else if let Inst::AssignArray(_) = inst {
                // A program may assign a new array to the name of a text column.
                match self.convert(&[(column, Need::Values)], machine) {
                    Err(error) if error.kind() == ErrorKind::Input => self.release(slot, machine),
                    other => other?,
                }
            }
        }
        uses.retain(|used| !self.program_arrays.contains(&used.slot));

        let is_met = |used: &&ColumnUse| match self.contents(used.column) {
            Some(ArrayContents::Values) => {
                self.table.texts(used.column).is_none()
                    && !used.need.is_for_texts(self.rows().type_of(used.column))
            }
            other => other == Some(ArrayContents::Changed),
        };
        let (met, unmet): (Vec<ColumnUse>, Vec<ColumnUse>) = uses.iter().partition(is_met);
        self.note_uses(&met, preparation);
        self.require(&unmet, preparation)?;
        let machine = &mut *preparation.machine;
        for &ColumnUse { slot, column, .. } in &uses {
            let is_new = !self.arrays.contains_key(&column);
            self.bind(slot, column, machine);
            if is_new {
                self.fill(column, machine)?;
            }
        }
        for used in &unmet {
            self.notice_change(used.column, &machine.memory);
        }
        Ok(())
    }

    /// Sets the variables of the key columns that a statement can use.
    pub fn prepare_keys(&mut self, preparation: &mut Preparation) -> Result<(), Error> {
        let Some(group) = &mut self.group else { return Ok(()) };
        let symbols = &preparation.machine.symbols;
        let mut uses = uses::of(Type::Number, preparation.code, &self.table.names, symbols);
        uses.retain(|used| group.keys.contains(&used.column));
        let mut new = Vec::new();
        for used in &uses {
            if group.variables.insert(used.slot, used.column).is_none() {
                new.push(used.slot);
            }
        }
        self.require(&uses, preparation)?;
        self.set_key_variables(|slot| new.contains(&slot), preparation.machine);
        Ok(())
    }

    /// Converts and checks the columns for some uses, and makes the code print texts, dates and
    /// times as they were typed.
    pub fn require(
        &mut self,
        uses: &[ColumnUse],
        preparation: &mut Preparation,
    ) -> Result<(), Error> {
        let needs = Vec::from_iter(uses.iter().map(|used| (used.column, used.need)));
        self.convert(&needs, preparation.machine)?;
        uses::print_as_typed(uses, |column| self.rows().type_of(column), preparation);
        self.note_uses(uses, preparation);
        Ok(())
    }

    fn note_uses(&mut self, uses: &[ColumnUse], preparation: &Preparation) {
        if self.warnings().are_wanted {
            for used in uses.iter().filter(|used| self.selection.added(used.column).is_none()) {
                self.uses.note(used, preparation);
            }
        }
    }

    /// Converts the columns that are not ready for these needs, and checks that each need is met.
    pub fn convert(&mut self, needs: &[(usize, Need)], machine: &mut Machine) -> Result<(), Error> {
        let is_loaded = |&(column, _): &(usize, Need)| self.selection.added(column).is_none();
        let needs = Vec::from_iter(needs.iter().copied().filter(is_loaded));
        if let Some(stream) = &mut self.stream {
            stream.require(&needs);
            return Ok(());
        }
        self.table.convert(&needs, &mut machine.output, &|| machine.interrupter.is_pending())?;
        needs.into_iter().try_for_each(|(column, need)| self.table.require(column, need))
    }

    /// Makes a name refer to a column's array. If the column has none yet, the name's own array
    /// becomes that.
    fn bind(&mut self, array: Slot, column: usize, machine: &mut Machine) {
        let entry = self
            .arrays
            .entry(column)
            .or_insert(ColumnArray { array, contents: ArrayContents::Changed });
        machine.symbols.note_store(array);
        machine.set(array, Some(ArrayId::global(entry.array).value()));
        self.bound.insert(array, column);
    }

    /// Hands a column's array over to the program, which is about to replace it. Does nothing if
    /// the array is not a column's.
    pub fn release(&mut self, array: Slot, machine: &mut Machine) {
        let Some(column) = self.column(array, &machine.symbols) else { return };
        self.bind(array, column, machine);
        let entry = self.arrays.get_mut(&column).expect("it has just been bound");
        if std::mem::replace(&mut entry.contents, ArrayContents::Changed)
            == ArrayContents::Placeholder
        {
            machine.memory.arrays.clear(ArrayId::global(entry.array));
        }
    }

    /// Puts the selected rows of a column in its array.
    fn fill(&mut self, column: usize, machine: &mut Machine) -> Result<(), Error> {
        let array = self.arrays[&column].array;
        let stored = self.elements(column).and_then(|(elements, contents)| {
            self.arrays.insert(column, ColumnArray { array, contents });
            machine.set_array(array, elements)
        });
        if let Err(why) = stored {
            self.forget(column, machine);
            return Err(why.about(&format!("column {}", quoted(self.table.names.name(column)))));
        }
        Ok(())
    }

    /// The elements for a column's array: its selected values, or placeholders if it has no values.
    fn elements(&mut self, column: usize) -> Result<(Vec<f64>, ArrayContents), CapacityError> {
        if self.selection.is_whole()
            && let Some(values) = self.table.take_values(column)
        {
            return Ok((values, ArrayContents::Values));
        }
        let rows = self.rows();
        alloc::probe_for::<f64>(rows.len())?;
        if let Some(values) = rows.values(column, 0..rows.len()) {
            return Ok((values.into_owned(), ArrayContents::Values));
        }
        let mut placeholders = Vec::new();
        if let Some((texts, codes)) = rows.codes(column, 0..rows.len()) {
            placeholders.extend(
                codes.iter().map(|&code| if texts.is_missing(code) { f64::NAN } else { 0.0 }),
            );
        }
        Ok((placeholders, ArrayContents::Placeholder))
    }

    /// Takes a column's array away, until a statement uses it again.
    fn forget(&mut self, column: usize, machine: &mut Machine) {
        self.arrays.remove(&column);
        for (array, _) in self.bound.extract_if(|_, bound| *bound == column) {
            machine.clear_array(array);
        }
    }

    /// Marks a column's array as changed, if the program has stored into it or sorted it.
    fn notice_change(&mut self, column: usize, memory: &Memory) {
        let rows = self.rows();
        let entry = self.arrays[&column];
        let elements = memory.arrays.elements(ArrayId::global(entry.array));
        if entry.contents == ArrayContents::Values
            && let Some(values) = rows.values(column, 0..rows.len())
            && !are_identical(&values, elements)
        {
            self.arrays.insert(column, ColumnArray { contents: ArrayContents::Changed, ..entry });
        }
    }

    /// Finds the cell that `name[index]` stands for, or without an index, the cell of a group's
    /// key. Gives its rows, its column and its position.
    pub fn cell(
        &self,
        name: Slot,
        index: Option<f64>,
        memory: &Memory,
    ) -> Option<(Rows<'_>, usize, usize)> {
        let Some(index) = index else {
            let group = self.group.as_ref()?;
            return Some((self.all_groups()?, *group.variables.get(&name)?, group.first));
        };
        let rows = self.rows();
        let column = *self.bound.get(&name)?;
        let position = index as usize;
        if position as f64 != index || position >= rows.len() {
            return None;
        }
        let element = memory.elements(name).get(position)?;
        let is_cell = match self.contents(column)? {
            // The statement that is running may have changed the element.
            ArrayContents::Values => rows
                .value(column, position)
                .is_none_or(|value| value.to_bits() == element.to_bits()),
            contents => contents == ArrayContents::Placeholder,
        };
        is_cell.then_some((rows, column, position))
    }

    /// Refills the columns' arrays, after the selection has changed.
    pub fn refill(&mut self, machine: &mut Machine) -> Result<(), Error> {
        for column in Vec::from_iter(self.arrays.keys().copied()) {
            let has_values = self.rows().values(column, 0..0).is_some();
            if self.contents(column) == Some(ArrayContents::Changed) && !has_values {
                self.forget(column, machine);
            } else {
                self.fill(column, machine)?;
            }
        }
        Ok(())
    }

    /// Removes the table's columns from the arrays.
    pub fn unload(self, machine: &mut Machine) {
        for array in self.bound.into_keys() {
            machine.clear_array(array);
        }
    }
}

/// Whether an array has elements, or some code could store into it.
fn is_set_by_program(array: Slot, code: &Code, Machine { symbols, memory, .. }: &Machine) -> bool {
    !memory.elements(array).is_empty() || changed_arrays(code, symbols).contains(&array)
}
