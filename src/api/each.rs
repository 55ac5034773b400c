//! Code that runs for each row of a table: its statements become the body of one loop.

use super::engine::{Abort, Engine};
use crate::analysis::reach;
use crate::data::missing::MissingCells;
use crate::data::table::{Cursor, Table, Totals};
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::builtin::Type;
use crate::lang::code::{Address, Arith, Code, IncDec, Inst, Symbols};
use crate::lang::slot::Slot;
use crate::lang::vm::memory::Memory;
use crate::lang::vm::{DataSource, Interrupter};
use crate::util::output::Output;
use crate::util::source::{Source, Span};
use crate::util::text::{quoted, truncated};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

/// The loop, while its body is being compiled.
pub struct RowLoop(Code);

impl RowLoop {
    pub fn new() -> Self {
        let mut code = Code::default();
        code.push(Inst::NextRow, Span::default());
        code.push(Inst::JumpZero(Address::UNKNOWN), Span::default());
        Self(code)
    }

    pub fn add(&mut self, statement: &mut Code) {
        self.0.append(statement);
    }

    pub fn finish(self) -> Code {
        let Self(mut code) = self;
        let end = code.spans[code.spans.len() - 1];
        code.push(Inst::Jump(Address(0)), end);
        code.insts[1] = Inst::JumpZero(code.end());
        code.push(Inst::Stop, end);
        code
    }
}

/// The variables of the columns that the loop can use, each with its column.
pub fn variables(
    code: &Code,
    source: &Arc<Source>,
    symbols: &Symbols,
    table: &Table,
) -> Result<Vec<(Slot, usize)>, Error> {
    let column = |slot| {
        let is_variable = symbols.type_of(slot) == Type::Number && symbols.owner(slot).is_none();
        is_variable.then(|| table.names.column(symbols.name(slot)))?
    };
    let adds = |(_, inst): &(_, Inst)| {
        matches!(
            inst,
            Inst::Update(_, Arith::Add) | Inst::IncDec(_, IncDec::PreInc | IncDec::PostInc)
        )
    };
    let summed = reach::insts(code, reach::routines(code, symbols, |_| true)).filter(adds);
    let mut summed =
        summed.filter_map(|(_, inst)| inst.stores()).filter(|&slot| column(slot).is_some());
    if let Some((slot, (site, _))) =
        summed.find_map(|slot| Some((slot, reach::uses(slot, code, symbols).find(adds)?)))
    {
        let routine = site.routine.and_then(|name| symbols.routine(name));
        let (source, code) = routine.map_or((source, code), |it| (&it.source, &it.code));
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

struct Rows<'a> {
    table: &'a mut Table,
    cursor: Cursor,
    is_in_row: bool,
    variables: &'a [(Slot, usize)],
    interrupter: Interrupter,
    numbers: &'a mut dyn DataSource,
    /// None unless warnings are wanted.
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

/// Runs the loop with the columns bound as parameters are. `numbers` is for `read`.
pub fn run(
    (code, source): (&Code, &Arc<Source>),
    table: &mut Table,
    engine: &mut Engine,
    numbers: &mut dyn DataSource,
) -> Result<(), Abort> {
    let variables =
        &variables(code, source, &engine.machine.symbols, table).map_err(Abort::Error)?;
    let (interrupter, columns) =
        (engine.machine.interrupter.clone(), variables.iter().map(|&(_, column)| column));
    table
        .settle_mark(&Vec::from_iter(columns), &|| interrupter.is_pending())
        .map_err(Abort::Error)?;

    let outer = Vec::from_iter(
        variables.iter().map(|&(variable, _)| (variable, engine.machine.memory.get(variable))),
    );
    outer.iter().for_each(|&(variable, _)| engine.set(variable, Some(0.0)));
    let watch = table.warns.then(|| {
        (Totals::new(variables.len()), MissingCells::new(code, &engine.machine.symbols, variables))
    });
    let mut rows = Rows {
        table,
        cursor: Cursor::default(),
        is_in_row: false,
        variables,
        interrupter,
        numbers,
        watch,
    };
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| engine.run(code, source, &mut rows)));
    outer.into_iter().for_each(|(variable, value)| engine.set(variable, value));
    let outcome = outcome.unwrap_or_else(|panic| panic::resume_unwind(panic));

    if let Some((totals, missing)) = rows.watch.filter(|_| !matches!(outcome, Err(Abort::Error(_))))
    {
        let total = totals.warning().filter(|_| outcome.is_ok());
        let warnings =
            total.into_iter().chain(missing.warnings(&engine.machine.symbols, variables));
        warnings.for_each(|warning| rows.table.warn(warning));
    }
    outcome.map_err(|abort| match abort {
        Abort::Error(error) if error.unknown_name().is_some() => {
            Abort::Error(rows.table.explain_unknown(error, &|| rows.interrupter.is_pending()))
        }
        Abort::Error(error) if rows.is_in_row && error.kind() == ErrorKind::Runtime => {
            Abort::Error(rows.table.in_row(error, &rows.cursor))
        }
        abort => abort,
    })
}
