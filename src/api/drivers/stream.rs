//! Runs stages on standard input, when no table has been loaded. If that gives the same result, they
//! take turns on each batch of rows, in constant memory. Otherwise the input is loaded as a table.

use super::rows::{Context, PreparedLoop, RowCode, with_loops};
use super::stages::{self, Stage};
use super::{Job, run};
use crate::api::engine::Abort;
use crate::api::report::Break;
use crate::api::survey::Survey;
use crate::data::columns::Columns;
use crate::data::input::InputRole;
use crate::data::table::{AnyTable, CellType, Need, OpenStream, Rows, Selection, Stream, Writer};
use crate::data::{each, lint, uses};
use crate::diagnostic::Error;

/// What a stage does with the values that its loop gives.
#[derive(Clone, Copy)]
enum Action {
    Nothing,
    Filter,
    Add(usize),
}

/// The stages of a stream, once its columns are known.
#[derive(Default)]
struct Pipeline {
    loops: Vec<PreparedLoop>,
    actions: Vec<Action>,
    codes: Vec<RowCode>,
    writer: Option<Writer>,
    needs: Vec<(usize, Need)>,
    added: Vec<usize>,
}

/// Compiles the job's current input, and runs it and later ones on standard input as a stream. If
/// that has to be loaded instead, gives the input's stages, which are then still to run.
pub fn run_or_load(job: &mut Job) -> Result<Vec<Stage>, Break> {
    let roles =
        Vec::from_iter([job.io.inputs.role()].into_iter().chain(job.io.inputs.later_roles()));
    let has_steps = roles.iter().any(|role| matches!(role, InputRole::Step(_)));
    let previews = job.io.inputs.previews();
    let survey = previews.map(|previews| Survey::new(&previews, &job.engine.machine.symbols));
    let mut stages = stages::compile(job)?;
    if stages.is_empty() && !has_steps {
        return Ok(stages);
    }

    let (machine, hints) = (&mut job.engine.machine, job.options.table_hints());
    let interrupter = machine.interrupter.clone();
    let poll = &|| interrupter.is_pending();
    let opened = job.io.inputs.take_standard().and_then(|reader| {
        let mut opened = OpenStream::open(reader, &hints, &mut machine.output, poll)?;
        let uses_header = stages
            .iter()
            .flat_map(Stage::codes)
            .any(|code| each::uses_header(code, opened.names(), machine));
        if has_steps || uses_header {
            Ok(opened)
        } else {
            opened.without_assumed_header(&mut machine.output, poll)
        }
    });
    let mut opened = opened.or_else(|error| job.give_up(error))?;
    let can_stream = match &survey {
        Some(survey) if survey.prints_empty_column(&opened) => false,
        Some(survey) if has_steps => survey.can_stream(opened.names()),
        _ => !has_steps,
    };
    if !can_stream {
        let needs = survey.as_ref().map(|survey| &survey.needs);
        let limit = job.options.element_limit();
        let table = opened.load(needs, limit, &mut job.engine.machine.output, poll);
        *job.columns = Some(Columns::new(table.or_else(|error| job.give_up(error))?));
        job.engine.optimizer.invalidate_all();
        return Ok(stages);
    }

    // The stream serves all the later steps too. Ordinary code among them runs now, before any row.
    while has_steps && job.io.inputs.later_roles().any(|role| role != InputRole::Program) {
        job.begin_next_input()?;
        if job.io.inputs.role() != InputRole::Program {
            stages.extend(stages::compile(job)?);
        } else if let Err(end @ Break::End(_)) = run::run_input(job, None) {
            return Err(end);
        }
    }
    let mut pipeline = Pipeline::default();
    for stage in stages {
        pipeline.add(stage, &mut opened, job).or_else(|error| job.give_up(error))?;
    }
    let mut stream = opened.start(&pipeline.needs);
    pipeline.run(&mut stream, job).map(|()| Vec::new())
}

impl Pipeline {
    fn add(&mut self, stage: Stage, opened: &mut OpenStream, job: &mut Job) -> Result<(), Error> {
        let (mut row_code, mut action, name) = match stage {
            Stage::Each(stage) => (stage.code, Action::Nothing, None),
            Stage::Where(stage) => (stage.code, Action::Filter, None),
            Stage::Add(name, stage) => (stage.code, Action::Nothing, Some(name)),
            Stage::Write(writer) => {
                self.writer = Some(writer);
                return Ok(());
            }
            Stage::Statement { .. } | Stage::Sort(_) | Stage::By(_) => {
                unreachable!("these do not stream")
            }
        };
        self.codes.push(row_code.clone());
        let mut preparation = job.engine.preparation(&mut row_code.code, &row_code.source);
        let uses = each::column_uses(preparation.code, opened.names(), preparation.machine);
        lint::refuse_adding_to_columns(
            preparation.code,
            preparation.source,
            &uses,
            &preparation.machine.symbols,
        )?;
        let type_of = |column| {
            if self.added.contains(&column) { CellType::Number } else { opened.type_of(column) }
        };
        uses::print_as_typed(&uses, type_of, &mut preparation);
        self.loops.push(PreparedLoop::new(row_code, &uses, type_of, &mut job.engine.machine));
        let loaded = uses.iter().filter(|used| !self.added.contains(&used.column));
        self.needs.extend(loaded.map(|used| (used.column, used.need)));
        if let Some(column) = name.map(|name| opened.names().add(&name)) {
            self.added.push(column);
            action = Action::Add(column);
        }
        self.actions.push(action);
        Ok(())
    }

    fn run(mut self, stream: &mut Stream, job: &mut Job) -> Result<(), Break> {
        for (prepared, row_code) in self.loops.iter().zip(&self.codes) {
            prepared.lint(&row_code.code, job, Some(AnyTable::Streamed(stream)))?;
        }
        let mut context = Context { engine: job.engine, io: &mut job.io, columns: None };
        let outcome = with_loops(&mut context, &mut self.loops, |context, loops| {
            let interrupter = context.engine.machine.interrupter.clone();
            let poll = &|| interrupter.is_pending();
            let mut has_more = true;
            while has_more {
                has_more = stream.next(&mut context.engine.machine.output, poll)?;
                let table = AnyTable::Streamed(stream);
                let selection = run_batch(context, loops, &self.actions, table)?;
                // The header is written even if there is no row.
                if let Some(writer) = &mut self.writer {
                    writer.write(
                        Rows { table, selection: &selection },
                        &mut context.engine.machine.output,
                        poll,
                    )?;
                }
            }
            Ok(())
        });
        if let Err(abort) = outcome {
            if let Abort::Error(_) = abort {
                job.report_all(stream.warnings.take())?;
            }
            let source = self.loops[0].source();
            return job
                .abort(abort, source, Some(AnyTable::Streamed(stream)))
                .and(Err(Break::SkipInput));
        }
        for prepared in &self.loops {
            prepared.settle_counters(&mut job.engine.machine);
            stream
                .warnings
                .extend(prepared.warnings(AnyTable::Streamed(stream), &job.engine.machine));
        }
        job.report_all(stream.warnings.take())
    }
}

/// Runs the loops on a stream's latest rows, and gives what they leave of those.
fn run_batch(
    context: &mut Context,
    loops: &mut [PreparedLoop],
    actions: &[Action],
    table: AnyTable,
) -> Result<Selection, Abort> {
    let mut selection = Selection::default();
    for (prepared, &action) in loops.iter_mut().zip(actions) {
        let rows = Rows { table, selection: &selection };
        prepared.begin_batch();
        match action {
            Action::Nothing => prepared.run(context, rows, &mut |_| Ok(()))?,
            Action::Filter => selection = selection.subset(prepared.kept(context, rows)?),
            Action::Add(column) => selection.add(column, prepared.values(context, rows)?),
        }
    }
    Ok(selection)
}
