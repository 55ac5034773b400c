//! Runs code for each row of a table. The code's statements become the body of one loop.

use super::missing::MissingCells;
use super::table::{Cursor, Table, Totals};
use crate::analysis::reach;
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::builtin::Type;
use crate::lang::code::{Address, Arith, Code, IncDec, Inst, Symbols};
use crate::lang::slot::Slot;
use crate::lang::vm::memory::Memory;
use crate::lang::vm::{DataSource, Interrupter, Machine};
use crate::util::output::Output;
use crate::util::source::{Source, Span};
use crate::util::text::{quoted, truncated};
use std::sync::Arc;

/// Makes a statement that runs `body` for each row.
pub fn row_loop(mut body: Code) -> Code {
    let end = body.spans.last().copied().unwrap_or_default();
    body.push(Inst::Stop, end);
    let mut code = Code::default();
    code.push(Inst::NextRow, Span::default());
    code.push(Inst::JumpZero(Address::UNKNOWN), Span::default());
    code.append(&mut body);
    code.push(Inst::Jump(Address(0)), end);
    code.insts[1] = Inst::JumpZero(code.end());
    code.push(Inst::Stop, end);
    code
}

/// The variables that the loop can use and that are named after columns, each with its column.
/// Adding to one is an error, since the next row would overwrite it.
pub fn variables(
    code: &Code,
    source: &Arc<Source>,
    symbols: &Symbols,
    table: &Table,
) -> Result<Vec<(Slot, usize)>, Error> {
    let column = |slot| {
        let is_variable = symbols.type_of(slot) == Type::Number && symbols.owner(slot).is_none();
        if is_variable { table.names.column(symbols.name(slot)) } else { None }
    };
    let adds = |(_, inst): &(_, Inst)| {
        matches!(
            inst,
            Inst::Update(_, Arith::Add) | Inst::IncDec(_, IncDec::PreInc | IncDec::PostInc)
        )
    };
    let summed = reach::insts(code, reach::routines(code, symbols, |_| true)).filter(adds);
    let mut summed = summed
        .filter_map(|(_, inst)| inst.stored_variable())
        .filter(|&slot| column(slot).is_some());
    if let Some((slot, (site, _))) =
        summed.find_map(|slot| Some((slot, reach::uses(slot, code, symbols).find(adds)?)))
    {
        let routine = site.routine.and_then(|name| symbols.routine(name));
        let (source, code) =
            routine.map_or((source, code), |routine| (&routine.source, &routine.code));
        let name = symbols.name(slot);
        let error = Error::new(
            ErrorKind::Compile,
            format!("cannot add to {}, which is a column", quoted(name)),
        );
        let error =
            error.label(source, code.spans[site.address.index()], "the next row would undo this");
        return Err(error.help(format!(
            "keep the sum under another name, such as `all_{}`",
            truncated(name, 60)
        )));
    }
    let used = reach::outer_names(code, symbols, |slot| column(slot).is_some());
    Ok(used.into_iter().filter_map(|(slot, _)| Some((slot, column(slot)?))).collect())
}

/// Sets the columns' variables from each row in turn.
pub struct Rows<'a> {
    table: &'a mut Table,
    cursor: Cursor,
    is_in_row: bool,
    variables: &'a [(Slot, usize)],
    interrupter: Interrupter,
    numbers: &'a mut dyn DataSource,
    /// What the warnings need to know about the rows. None unless warnings are wanted.
    watch: Option<(Totals, MissingCells)>,
}

impl DataSource for Rows<'_> {
    fn number(&mut self, output: &mut Output) -> Result<Option<f64>, Error> {
        self.numbers.number(output)
    }

    fn row(&mut self, memory: &mut Memory, output: &mut Output) -> Result<bool, Error> {
        self.is_in_row = false;
        if self.table.advance(&mut self.cursor, output, &|| self.interrupter.is_pending())? {
            for (index, &(variable, column)) in self.variables.iter().enumerate() {
                let value = self.table.value(&self.cursor, column)?;
                memory.set(variable, Some(value));
                if let Some((totals, missing)) = &mut self.watch {
                    totals.add(self.table, &self.cursor, (index, column), value);
                    if value.is_nan() {
                        missing.count(index, self.table, &self.cursor, column);
                    }
                }
            }
            if let Some((totals, _)) = &mut self.watch {
                totals.end_row(self.table, &self.cursor);
            }
            self.is_in_row = true;
        }
        Ok(self.is_in_row)
    }
}

impl<'a> Rows<'a> {
    /// `numbers` is where `read` gets its data meanwhile.
    pub fn new(
        code: &Code,
        variables: &'a [(Slot, usize)],
        table: &'a mut Table,
        machine: &Machine,
        numbers: &'a mut dyn DataSource,
    ) -> Result<Self, Error> {
        let interrupter = machine.interrupter.clone();
        let columns = Vec::from_iter(variables.iter().map(|&(_, column)| column));
        table.settle_mark(&columns, &|| interrupter.is_pending())?;
        let watch = table.warns.then(|| {
            (Totals::new(variables.len()), MissingCells::new(code, &machine.symbols, variables))
        });
        Ok(Self {
            table,
            cursor: Cursor::default(),
            is_in_row: false,
            variables,
            interrupter,
            numbers,
            watch,
        })
    }

    /// Adds the current row to an error of the code that was running for it.
    pub fn locate(&self, error: Error) -> Error {
        if self.is_in_row && error.kind() == ErrorKind::Runtime && error.undefined_value().is_none()
        {
            return self.table.in_row(error, &self.cursor);
        }
        error
    }

    /// Adds the warnings about the rows so far to the table's.
    pub fn warn(self, has_seen_all: bool, symbols: &Symbols) {
        let Some((totals, missing)) = self.watch else { return };
        let total = if has_seen_all { totals.warning() } else { None };
        for warning in total.into_iter().chain(missing.warnings(symbols, self.variables)) {
            self.table.warn(warning);
        }
    }
}
