//! Makes code for each row into an ordinary loop, so that the engines know nothing of tables.
//!
//! The loop goes through one chunk of rows, whose values are in hidden arrays:
//!
//! ```text
//! for (; <row> < <rows>; ++<row>) { price = price[<row>]; …the code… }
//! ```

use super::rows::Rows;
use super::table::Names;
use crate::analysis::reach;
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::builtin::Type;
use crate::lang::code::{Address, Arith, Code, IncDec, Inst, Place, Symbols};
use crate::lang::slot::Slot;
use crate::lang::value::ArrayId;
use crate::lang::vm::Machine;
use crate::util::source::{Source, Span};
use crate::util::text::{quoted, truncated};
use std::sync::Arc;

/// A variable that holds a column's value in each row.
#[derive(Clone, Copy)]
pub struct RowVariable {
    pub slot: Slot,
    pub column: usize,
}

pub struct RowLoop {
    pub code: Code,
    pub variables: Vec<RowVariable>,
    /// The hidden array for each of the variables.
    arrays: Vec<Slot>,
    /// The hidden variables for the row's position in its chunk, and for the chunk's length.
    row: Slot,
    row_count: Slot,
}

impl RowLoop {
    pub fn new(mut body: Code, variables: Vec<RowVariable>, symbols: &mut Symbols) -> Self {
        let (row, row_count) = (symbols.add_internal("<row>"), symbols.add_internal("<rows>"));
        let arrays = Vec::from_iter(
            variables.iter().map(|variable| symbols.variant(variable.slot, Type::Array, Some(row))),
        );
        let (mut code, end) = (Code::default(), body.spans.last().copied().unwrap_or_default());
        let value_of = |slot| Inst::Eval(Place::Var(slot));
        let mut start =
            vec![value_of(row), value_of(row_count), Inst::Lt, Inst::JumpZero(Address::UNKNOWN)];
        let exit = start.len() - 1;
        for (variable, &array) in variables.iter().zip(&arrays) {
            start.extend([
                value_of(row),
                Inst::Eval(Place::Element(array)),
                Inst::Assign(Place::Var(variable.slot)),
                Inst::Pop,
            ]);
        }
        for inst in start {
            code.push(inst, Span::default());
        }
        body.push(Inst::Stop, end);
        code.append(&mut body);
        for inst in
            [Inst::IncDec(Place::Var(row), IncDec::PreInc), Inst::Pop, Inst::Jump(Address(0))]
        {
            code.push(inst, end);
        }
        code.insts[exit] = Inst::JumpZero(code.end());
        code.push(Inst::Stop, end);
        Self { code, variables, arrays, row, row_count }
    }

    /// The variables that the loop sets by itself.
    pub fn own_variables(&self) -> impl Iterator<Item = Slot> {
        self.variables.iter().map(|variable| variable.slot).chain([self.row, self.row_count])
    }

    /// Gets the loop ready to go through the first `count` rows of the latest chunk.
    pub fn load_chunk(&self, rows: &Rows, count: usize, machine: &mut Machine) {
        for (variable, &array) in self.variables.iter().zip(&self.arrays) {
            machine
                .memory
                .arrays
                .lend(ArrayId::global(array), &rows.values(variable.column)[..count]);
        }
        machine.memory.set(self.row, Some(0.0));
        machine.memory.set(self.row_count, Some(count as f64));
    }

    pub fn unload(&self, machine: &mut Machine) {
        for &array in &self.arrays {
            machine.memory.arrays.lend(ArrayId::global(array), &[]);
        }
    }

    /// The position in its chunk of the row for which the loop has stopped.
    pub fn current_row(&self, machine: &Machine) -> usize {
        machine.memory.get(self.row).unwrap_or(0.0) as usize
    }
}

/// The variables that some code can use and that are named after columns.
pub fn variables(
    code: &Code,
    names: &Names,
    Machine { symbols, memory, .. }: &Machine,
) -> Vec<RowVariable> {
    let column = |slot| {
        let is_variable = symbols.type_of(slot) == Type::Number && symbols.owner(slot).is_none();
        names.column(symbols.name(slot)).filter(|_| is_variable)
    };
    let gives_way = |slot| {
        names.is_weak(symbols.name(slot))
            && (memory.get(slot).is_some()
                || reach::uses(slot, code, symbols)
                    .any(|(_, inst)| inst.stored_variable().is_some()))
    };
    let used = reach::outer_names(code, symbols, |slot| column(slot).is_some() && !gives_way(slot));
    used.into_iter()
        .filter_map(|(slot, _)| Some(RowVariable { slot, column: column(slot)? }))
        .collect()
}

/// Adding to a column's variable is an error, since the next row would overwrite it.
pub fn refuse_sums(
    code: &Code,
    source: &Arc<Source>,
    variables: &[RowVariable],
    symbols: &Symbols,
) -> Result<(), Error> {
    let adds = |inst| {
        matches!(
            inst,
            Inst::Update(_, Arith::Add) | Inst::IncDec(_, IncDec::PreInc | IncDec::PostInc)
        )
    };
    let is_column = |slot| variables.iter().any(|variable| variable.slot == slot);
    let Some((slot, site)) =
        reach::stores(code, symbols, adds).into_iter().find(|&(slot, _)| is_column(slot))
    else {
        return Ok(());
    };
    let ((source, span), name) = (reach::place(site, code, source, symbols), symbols.name(slot));
    let error = Error::new(
        ErrorKind::Compile,
        format!("cannot add to {}, which is a column", quoted(name)),
    );
    Err(error
        .label(source, span, "the next row would undo this")
        .help(format!("keep the sum under another name, such as `all_{}`", truncated(name, 60))))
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
