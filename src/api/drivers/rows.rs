//! Runs code for each row of a table, with the columns as its variables.

use super::{Job, JobIo};
use crate::analysis::effects::{Effects, of_type};
use crate::api::engine::{Abort, Author, Engine};
use crate::api::report::Break;
use crate::data::cells::{Chunk, Data};
use crate::data::columns::Columns;
use crate::data::each::{self, RowLoop};
use crate::data::lint::{self, MissingCells, PendingStatement};
use crate::data::table::{AnyTable, CellType, Names, RowIndex, Rows};
use crate::data::uses::ColumnUse;
use crate::diagnostic::{Error, ErrorKind, Step};
use crate::lang::builtin::Type;
use crate::lang::code::{Code, Inst};
use crate::lang::slot::Slot;
use crate::lang::value::ArrayId;
use crate::lang::vm::Machine;
use crate::opt::lower::Pc;
use crate::util::alloc::{self, OutOfMemory};
use crate::util::source::Source;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

/// The values of this many rows stay in the processor's cache while the code runs for them.
const CHUNK_ROWS: usize = 4096;

/// Code for each row, as it has been compiled.
#[derive(Clone)]
pub struct RowCode {
    pub code: Code,
    pub source: Arc<Source>,
    /// The step whose expression it is. None for the code of `Input::each`, which has no value.
    pub step: Option<Step>,
}

impl RowCode {
    /// Where it uses columns as variables. It is an error if it adds to one.
    pub fn column_uses(&self, names: &Names, machine: &Machine) -> Result<Vec<ColumnUse>, Error> {
        let uses = each::column_uses(&self.code, names, machine);
        lint::refuse_adding_to_columns(&self.code, &self.source, &uses, &machine.symbols)?;
        Ok(uses)
    }
}

/// Such code, made into a loop over the rows of one table.
pub struct PreparedLoop {
    row_loop: RowLoop,
    source: Arc<Source>,
    /// Where the loop's ops start, while it is lowered.
    entry: Option<Pc>,
    counters: Vec<Slot>,
    effects: Effects,
    missing: MissingCells,
}

/// The parts of a job that such a loop runs with.
pub struct LoopContext<'c, 'a> {
    pub engine: &'c mut Engine,
    pub io: &'c mut JobIo<'a>,
    pub columns: &'c mut Columns,
}

impl PreparedLoop {
    /// The columns must have what these uses need.
    pub fn new(
        row_code: RowCode,
        uses: &[ColumnUse],
        type_of: impl Fn(usize) -> CellType,
        machine: &mut Machine,
    ) -> Self {
        let RowCode { code, source, step } = row_code;
        let counters = each::counters(&code, &machine.symbols);
        let effects = Effects::of([&code], &machine.symbols);
        let row_loop = RowLoop::new(code, uses, type_of, step.is_some(), &mut machine.symbols);
        let missing = MissingCells::new(&row_loop, step, &machine.symbols);
        Self { row_loop, source, entry: None, counters, effects, missing }
    }

    /// Gives the warnings that are due before the code runs.
    pub fn lint(&self, code: &Code, job: &mut Job) -> Result<(), Break> {
        let (machine, source) = (&job.engine.machine, &self.source);
        let mut warnings = Vec::new();
        if job.wants_data_warnings() {
            let table = job.columns.any_table();
            warnings = job.column_linter.check(
                PendingStatement { code, source, machine },
                table,
                &self.row_loop.variables,
            );
            warnings.extend(lint::printed_count(code, source));
        }
        if let Some(linter) = &mut job.linter {
            let is_set = |slot| {
                machine.memory.get(slot).is_some()
                    || self.row_loop.own_variables().any(|own| own == slot)
            };
            warnings.extend(linter.check_run(
                &self.row_loop.code,
                source,
                &machine.symbols,
                &is_set,
            ));
        }
        job.report_all(warnings)
    }

    pub fn source(&self) -> &Arc<Source> {
        &self.source
    }

    /// Runs the code for the selected rows, inside [`with_loops`]. `take` gets an expression's values, a
    /// chunk at a time.
    pub fn run(
        &mut self,
        context: &mut LoopContext,
        take: &mut dyn FnMut(&[f64]) -> Result<(), Error>,
    ) -> Result<(), Abort> {
        let LoopContext { engine, io, columns } = context;
        let rows = columns.rows();
        if columns.stream.is_some() {
            self.row_loop.forget_outcomes();
        }
        let prints = |inst: &Inst| matches!(inst, Inst::Print | Inst::PrintArray);
        // In a group, the values that one row prints make one line.
        let has_lines = io.group_key.is_some() && self.row_loop.code.insts.iter().any(prints);
        let size = if has_lines { 1 } else { CHUNK_ROWS };
        let group_results = engine.machine.output.results.take_if(|_| has_lines);
        for start in (0..rows.len()).step_by(size) {
            let Machine { symbols, memory, output, .. } = &mut engine.machine;
            memory.grow_to_fit(symbols);
            self.row_loop.load_chunk(rows, start..rows.len().min(start + size), memory);
            if has_lines {
                output.results = Some(Vec::new());
            }
            let mut data = Data {
                numbers: *io,
                columns,
                chunk: Some(Chunk { row_loop: &self.row_loop, rows, start }),
            };
            match engine.run_from(
                self.entry,
                &self.row_loop.code,
                &self.source,
                &mut data,
                Author::Program,
            ) {
                Err(Abort::Error(error))
                    if error.kind() == ErrorKind::Runtime && error.undefined_value().is_none() =>
                {
                    let row = start + self.row_loop.current_row(&engine.machine.memory);
                    return Err(rows.place_of_row(row).add_to(error, "in").into());
                }
                outcome => outcome?,
            }
            let results = self.row_loop.results(&engine.machine.memory);
            self.missing.see(rows, start, results, &engine.machine.memory);
            take(results)?;
            if has_lines && let Some(key) = &io.group_key {
                engine
                    .machine
                    .output
                    .write_results(key)
                    .map_err(|error| Error::unwritable(&error))?;
            }
        }
        if has_lines {
            engine.machine.output.results = group_results;
        }
        Ok(())
    }

    /// The expression's value for each row.
    pub fn values(&mut self, context: &mut LoopContext) -> Result<Vec<f64>, Abort> {
        check_memory(context.columns.rows())?;
        let mut all = Vec::with_capacity(context.columns.rows().len());
        self.run(context, &mut |values| {
            all.extend_from_slice(values);
            Ok(())
        })?;
        Ok(all)
    }

    /// The positions of the rows for which the expression is neither 0 nor NaN.
    pub fn kept(&mut self, context: &mut LoopContext) -> Result<Vec<RowIndex>, Abort> {
        check_memory(context.columns.rows())?;
        let mut kept = Vec::new();
        let mut position = 0;
        self.run(context, &mut |values| {
            for value in values {
                if value.abs() > 0.0 {
                    kept.push(position);
                }
                position += 1;
            }
            Ok(())
        })?;
        Ok(kept)
    }

    /// Gives each counter that no row has changed the value 0.
    pub fn settle_counters(&self, machine: &mut Machine) {
        for &counter in &self.counters {
            machine.set(counter, machine.memory.get(counter).or(Some(0.0)));
        }
    }

    /// The warnings that are due once the code has run for all its rows.
    pub fn warnings(&self, table: AnyTable, machine: &Machine) -> Vec<Error> {
        self.missing.warnings(table, &machine.symbols)
    }
}

/// Checks that there is memory for a step's keys, values and positions.
pub fn check_memory(rows: Rows) -> Result<(), Error> {
    alloc::probe_for::<[f64; 4]>(rows.len()).map_err(no_memory)
}

pub fn no_memory(_: OutOfMemory) -> Error {
    Error::new(ErrorKind::Input, "there is not enough memory for this step")
}

/// The arrays that some loops use, and cannot change under any of their names.
fn fixed_arrays(
    loops: &[&mut PreparedLoop],
    Machine { symbols, memory, .. }: &Machine,
) -> Vec<ArrayId> {
    let arrays = |names| of_type(names, Type::Array, symbols).map(|slot| memory.array(slot));
    let changed =
        Vec::from_iter(loops.iter().flat_map(|prepared| arrays(&prepared.effects.changes)));
    let used = loops.iter().flat_map(|prepared| arrays(&prepared.effects.uses));
    used.filter(|array| !changed.contains(array)).collect()
}

/// Does some work while these loops are lowered for the register VM. Like parameters, the columns'
/// variables get their old values back afterwards.
pub fn with_loops<T>(
    context: &mut LoopContext,
    loops: &mut [&mut PreparedLoop],
    work: impl FnOnce(&mut LoopContext, &mut [&mut PreparedLoop]) -> T,
) -> T {
    let mut old_values = Vec::new();
    for variable in loops.iter().flat_map(|prepared| prepared.row_loop.own_variables()) {
        old_values.push((variable, context.engine.machine.memory.get(variable)));
        context.engine.set(variable, Some(0.0));
    }
    context.engine.machine.memory.grow_to_fit(&context.engine.machine.symbols);
    let fixed = fixed_arrays(loops, &context.engine.machine);
    context.engine.machine.memory.statistics.reset(fixed);
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| {
        let lowerings =
            context.engine.lower_together(loops.iter().map(|prepared| &prepared.row_loop.code));
        for (prepared, lowering) in loops.iter_mut().zip(&lowerings) {
            prepared.entry = lowering.entry();
        }
        let outcome = work(context, loops);
        for (prepared, lowering) in loops.iter().zip(lowerings).rev() {
            context.engine.finish(lowering, &prepared.row_loop.code, &prepared.source);
        }
        outcome
    }));
    context.engine.machine.memory.statistics.reset(Vec::new());
    if loops.len() > 1 {
        // Dropping the first loop's ops has also dropped the routines that were lowered after them.
        context.engine.optimizer.invalidate_all();
    }
    for prepared in loops {
        prepared.row_loop.unload(&mut context.engine.machine.memory);
    }
    for (variable, value) in old_values.into_iter().rev() {
        context.engine.set(variable, value);
    }
    outcome.unwrap_or_else(|panic| panic::resume_unwind(panic))
}
