//! Makes code for each row into an ordinary loop, so that the engines know nothing of tables.
//!
//! The loop goes through one chunk of rows, whose values are in hidden arrays:
//!
//! ```text
//! for (; <row> < <rows>; ++<row>) { price = price[<row>]; …the code… }
//! ```
//!
//! A test such as `city == "Oslo"` becomes one more hidden array, so native code can run it too.

use super::table::{CellType, Names, Rows};
use super::uses::{self, ColumnUse};
use crate::analysis::reach;
use crate::lang::builtin::Type;
use crate::lang::code::{
    Address, Arith, Code, Consumer, IncDec, Inst, Place, Symbols, TextId, TextTest,
};
use crate::lang::slot::Slot;
use crate::lang::value::{ArrayId, truth};
use crate::lang::vm::Machine;
use crate::lang::vm::memory::Memory;
use crate::util::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// A variable that holds a column's value in each row.
#[derive(Clone, Copy)]
pub struct RowVariable {
    pub slot: Slot,
    pub column: usize,
    /// The hidden array of its values.
    pub array: Slot,
}

/// A test of a column's text, whose outcome for each row is in a hidden array.
struct Test {
    column: usize,
    test: TextTest,
    string: TextId,
    array: Slot,
    /// The outcome for each of the column's distinct texts that has come up.
    outcomes: Vec<Option<bool>>,
}

pub struct RowLoop {
    pub code: Code,
    pub variables: Vec<RowVariable>,
    tests: Vec<Test>,
    /// The variables that may be asked for as cells, and their columns.
    cells: FxHashMap<Slot, usize>,
    /// The hidden variables for the row's position in its chunk, and for the chunk's length.
    row: Slot,
    row_count: Slot,
    /// If the code is an expression, the hidden array for its value in each row.
    results: Option<Slot>,
}

impl RowLoop {
    /// If the body `is_expression`, it must leave its value in [`Slot::RESULT`].
    pub fn new(
        mut body: Code,
        uses: &[ColumnUse],
        type_of: impl Fn(usize) -> CellType,
        is_expression: bool,
        symbols: &mut Symbols,
    ) -> Self {
        let row = symbols.add_internal("<row>");
        let row_count = symbols.add_internal("<rows>");
        let value_of = |slot| Inst::Eval(Place::Var(slot));
        let mut variables = Vec::new();
        let mut tests = Vec::new();
        let mut cells = FxHashMap::default();
        let mut has_variable = FxHashSet::default();
        for &ColumnUse { slot, column, site, consumer, need, .. } in uses {
            let at = site.address.index();
            if !need.is_for_texts(type_of(column)) {
                let array = symbols.variant(slot, Type::Array, Some(row));
                if has_variable.insert(slot) {
                    variables.push(RowVariable { slot, column, array });
                }
            } else if site.routine.is_none()
                && let Some(Consumer::TextTest(test, string, _)) = consumer
            {
                let array = hidden_array("<test>", symbols);
                body.insts[at..at + 2]
                    .copy_from_slice(&[value_of(row), Inst::Eval(Place::Element(array))]);
                tests.push(Test { column, test, string, array, outcomes: Vec::new() });
            } else {
                cells.insert(slot, column);
            }
        }

        let mut code = Code::default();
        let test = [value_of(row), value_of(row_count), Inst::Lt, Inst::JumpZero(Address::UNKNOWN)];
        let exit = test.len() - 1;
        push_all(&mut code, test, Span::default());
        for &RowVariable { slot, array, .. } in &variables {
            let element = Inst::Eval(Place::Element(array));
            let load = [value_of(row), element, Inst::Assign(Place::Var(slot)), Inst::Pop];
            push_all(&mut code, load, Span::default());
        }

        let end = body.spans.last().copied().unwrap_or_default();
        body.push(Inst::Stop, end);
        code.append(&mut body);

        // The loop's own instructions have empty spans, which keeps them out of a trace.
        let after = Span { start: end.end, ..end };
        let results = is_expression.then(|| hidden_array("<results>", symbols));
        if let Some(array) = results {
            let store = Inst::Assign(Place::Element(array));
            push_all(&mut code, [value_of(row), value_of(Slot::RESULT), store, Inst::Pop], after);
        }
        let increment = Inst::IncDec(Place::Var(row), IncDec::PreInc);
        push_all(&mut code, [increment, Inst::Pop, Inst::Jump(Address(0))], after);
        code.insts[exit] = Inst::JumpZero(code.end());
        code.push(Inst::Stop, end);
        Self { code, variables, tests, cells, row, row_count, results }
    }

    /// The variables that the loop sets by itself.
    pub fn own_variables(&self) -> impl Iterator<Item = Slot> {
        self.variables.iter().map(|variable| variable.slot).chain([self.row, self.row_count])
    }

    pub fn column_of_cell(&self, name: Slot) -> Option<usize> {
        self.cells.get(&name).copied()
    }

    /// Fills the hidden arrays from the rows at some positions, and resets the loop's counter.
    pub fn load_chunk(&mut self, rows: Rows, positions: Range<usize>, memory: &mut Memory) {
        for &RowVariable { column, array, .. } in &self.variables {
            let values =
                rows.values(column, positions.clone()).expect("the values have been required");
            memory.arrays.lend(ArrayId::global(array), values.into_owned());
        }
        for Test { column, test, string, array, outcomes } in &mut self.tests {
            let string = &self.code.texts[string.0 as usize];
            let values = if let Some((texts, codes)) = rows.codes(*column, positions.clone()) {
                outcomes.resize(texts.distinct_count(), None);
                let outcome = |&code: &u32| {
                    *outcomes[code as usize]
                        .get_or_insert_with(|| test.holds(texts.text(code), string))
                };
                codes.iter().map(outcome).map(truth).collect()
            } else {
                let outcome = |position| {
                    test.holds(&rows.text(*column, position).unwrap_or_default(), string)
                };
                positions.clone().map(outcome).map(truth).collect()
            };
            memory.arrays.lend(ArrayId::global(*array), values);
        }
        if let Some(results) = self.results {
            memory.arrays.lend(ArrayId::global(results), vec![0.0; positions.len()]);
        }
        memory.set(self.row, Some(0.0));
        memory.set(self.row_count, Some(positions.len() as f64));
    }

    /// Clears the cached outcomes of the text tests. Call this for each batch of a stream, since
    /// each numbers its texts afresh.
    pub fn forget_outcomes(&mut self) {
        for test in &mut self.tests {
            test.outcomes.clear();
        }
    }

    /// The expression's values in the chunk that has run.
    pub fn results<'m>(&self, memory: &'m Memory) -> &'m [f64] {
        self.results.map_or(&[], |results| memory.elements(results))
    }

    pub fn unload(&self, memory: &mut Memory) {
        let arrays = self.variables.iter().map(|variable| variable.array);
        for array in arrays.chain(self.tests.iter().map(|test| test.array)).chain(self.results) {
            memory.arrays.lend(ArrayId::global(array), Vec::new());
        }
    }

    /// The position in its chunk of the row that the loop has reached.
    pub fn current_row(&self, memory: &Memory) -> usize {
        memory.get(self.row).unwrap_or(0.0) as usize
    }
}

fn push_all(code: &mut Code, insts: impl IntoIterator<Item = Inst>, span: Span) {
    for inst in insts {
        code.push(inst, span);
    }
}

fn hidden_array(name: &str, symbols: &mut Symbols) -> Slot {
    let name = symbols.add_internal(name);
    symbols.variant(name, Type::Array, None)
}

/// The places where some code uses columns as variables.
pub fn column_uses(
    code: &Code,
    names: &Names,
    Machine { symbols, memory, .. }: &Machine,
) -> Vec<ColumnUse> {
    let mut uses = uses::of(Type::Number, code, names, symbols);
    let is_set = |used: &&ColumnUse| {
        memory.get(used.slot).is_some() || used.inst.stored_variable().is_some()
    };
    let own = uses.iter().filter(|used| names.is_weak(symbols.name(used.slot))).filter(is_set);
    let own = FxHashSet::from_iter(own.map(|used| used.slot));
    uses.retain(|used| !own.contains(&used.slot));
    uses
}

/// Whether some code uses a name from the header, as a variable or an array, and not only `col1` and so on.
pub fn uses_header(code: &Code, names: &Names, Machine { symbols, .. }: &Machine) -> bool {
    reach::outer_names(code, symbols)
        .into_iter()
        .any(|slot| names.is_from_header(symbols.name(slot)))
}

/// The variables that some code counts or sums in. They are 0 if no row has changed them.
pub fn counters(code: &Code, symbols: &Symbols) -> Vec<Slot> {
    let counts = |inst| {
        matches!(
            inst,
            Inst::Update(_, Arith::Add | Arith::Sub)
                | Inst::IncDec(_, IncDec::PreInc | IncDec::PostInc)
        )
    };
    reach::stores(code, symbols, counts)
        .into_iter()
        .map(|(slot, _)| slot)
        .filter(|&slot| symbols.is_assignable(slot))
        .collect()
}
