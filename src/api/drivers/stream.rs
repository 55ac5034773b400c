//! Runs stages on standard input, when no table has been loaded. If that gives the same result, they
//! take turns on each batch of rows, in constant memory. Otherwise the input is loaded as a table.

use super::plan::Plan;
use super::stages::{self, Stage};
use super::{Job, executor, run, steps};
use crate::api::report::Break;
use crate::data::columns::Columns;
use crate::data::each;
use crate::data::input::InputRole;
use crate::data::table::OpenStream;

/// Compiles the job's current input, and runs it and later ones on standard input as a stream. If
/// that has to be loaded instead, gives the input's stages, which are then still to run.
pub fn run_or_load(job: &mut Job) -> Result<Vec<Stage>, Break> {
    let roles =
        Vec::from_iter([job.io.inputs.role()].into_iter().chain(job.io.inputs.later_roles()));
    let has_steps = roles.iter().any(|role| matches!(role, InputRole::Step(_)));
    let previews = job.io.inputs.previews();
    let plan = previews.map(|previews| Plan::new(previews, &job.engine.machine.symbols));
    let mut stages = stages::compile(job)?;
    if stages.is_empty() && !has_steps {
        return Ok(stages);
    }

    let (machine, hints) = (&mut job.engine.machine, job.options.table_hints());
    let interrupter = machine.interrupter.clone();
    let poll = &|| interrupter.is_pending();
    let is_used = &|name: &str| {
        plan.as_ref().is_none_or(|plan| plan.needs.names.iter().any(|(used, _)| used == name))
    };
    let opened = job.io.inputs.take_standard().and_then(|reader| {
        let opened = OpenStream::open(reader, &hints, is_used, &mut machine.output, poll)?;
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
    let opened = opened.or_else(|error| job.give_up(error))?;
    let can_stream = match &plan {
        Some(plan) if plan.prints_empty_column(&opened) => false,
        Some(plan) if plan.uses_file_column(&opened, &job.engine.machine.memory) => false,
        Some(plan) if has_steps => plan.can_take_turns(opened.names()),
        _ => !has_steps,
    };
    if !can_stream {
        let needs = plan.as_ref().map(|plan| &plan.needs);
        let limit = job.options.element_limit();
        let table = opened.load(needs, limit, &mut job.engine.machine.output, poll);
        *job.columns = Columns::new(table.or_else(|error| job.give_up(error))?);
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
    job.columns.stream = Some(opened.start());
    let outcome = executor::run(job, &mut stages).and_then(|()| steps::finish(job, &stages));
    *job.columns = Columns::default();
    outcome.map(|()| Vec::new())
}
