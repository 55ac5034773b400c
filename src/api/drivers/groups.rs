//! Compiles the rest of a job's inputs once, and runs them for each group of rows.

use super::group_errors::GroupErrors;
use super::rows::{check_memory, no_memory};
use super::stages::{self, Key};
use super::start_state::StartState;
use super::{Job, executor, steps};
use crate::api::report::Break;
use crate::data::columns::Group;
use crate::data::table::order::{GroupKey, Groups};
use crate::data::table::{RowIndex, Rows, group_key};
use crate::diagnostic::Error;
use crate::util::alloc::OutOfMemory;
use crate::util::output::{append_field, full_text};
use rustc_hash::FxHashMap;

/// Where the text of a group's key comes from.
enum KeyText {
    Column(usize),
    /// An expression's value for each group.
    Values(Vec<f64>),
}

pub fn run(job: &mut Job, keys: &mut [Key]) -> Result<(), Break> {
    let (groups, labels) = find_groups(job, keys)?;
    let prints_row_count = job.io.inputs.later_roles().next().is_none();
    let mut stages = Vec::new();
    while job.io.inputs.later_roles().next().is_some() {
        job.begin_next_input()?;
        stages.extend(stages::compile(job)?);
    }
    job.lint_groups(keys, &stages)?;
    if groups.iter().next().is_none() {
        job.columns.warnings().extend([Error::advisory("there are no rows to group")]);
        job.report_table_warnings()?;
    }

    let columns = &mut *job.columns;
    let mut start = StartState::new(&stages, &job.engine.machine);
    let mut key_columns = Vec::new();
    for label in &labels {
        if let KeyText::Column(column) = label {
            key_columns.push(*column);
        }
    }
    let all = std::mem::take(&mut columns.selection);
    columns.group =
        Some(Group { keys: key_columns, variables: FxHashMap::default(), all, first: 0 });
    let mut errors = GroupErrors::default();
    let outcome = groups.iter().enumerate().try_for_each(|(number, positions)| {
        enter(job, positions, number, &labels)?;
        if prints_row_count {
            job.engine.machine.output.results = Some(format!("\t{}", positions.len()).into_bytes());
        }
        let outcome = stages.iter_mut().try_for_each(|stage| steps::run(job, stage));
        errors.end_group(job)?;
        let outcome = match outcome {
            Ok(()) => write_line(job),
            Err(Break::SkipInput) => Ok(()),
            Err(end) => Err(end),
        };
        start.restore(job.columns, job.engine);
        outcome
    });
    start.end(job.engine);
    // A failure to select a group or to write its line has ended the loop without being reported.
    if let Some(error) = job.io.group_error.take() {
        job.deliver(error)?;
    }
    job.io.group_key = None;
    job.engine.machine.output.results = None;
    let group = job.columns.group.take().expect("it has been set above");
    job.select(group.all)?;
    errors.finish(job).and(outcome)?;
    steps::finish(job, &stages)
}

fn find_groups(job: &mut Job, keys: &mut [Key]) -> Result<(Groups, Vec<KeyText>), Break> {
    check_memory(job.columns.rows()).or_else(|error| job.give_up(error))?;
    let mut sources = Vec::new();
    for key in keys {
        sources.push(key_source(job, key)?);
    }
    // A column's key borrows the table, and so must wait until all the expressions have run.
    let mut warnings = Vec::new();
    let found = group(job.columns.rows(), sources, &mut warnings)
        .or_else(|why| job.give_up(no_memory(why)))?;
    job.columns.warnings().extend(warnings);
    job.report_table_warnings().and(Ok(found))
}

fn group(
    rows: Rows,
    sources: Vec<KeySource>,
    warnings: &mut Vec<Error>,
) -> Result<(Groups, Vec<KeyText>), OutOfMemory> {
    let (mut columns, mut group_keys) = (Vec::new(), Vec::new());
    for source in sources {
        let (column, key) = match source {
            KeySource::Column(column) => (Some(column), GroupKey::of_column(rows, column)?),
            KeySource::Expression(key) => (None, key),
        };
        if let Some((column, positions)) = column.zip(key.typed_differently()) {
            warnings.extend(rows.merged_keys(column, positions));
        }
        columns.push(column);
        group_keys.push(key);
    }
    let groups = Groups::new(&group_keys)?;
    let label = |(key, column): (&GroupKey, Option<usize>)| match column {
        Some(column) => KeyText::Column(column),
        None => KeyText::Values(groups.iter().map(|group| key.value(group[0] as usize)).collect()),
    };
    let labels = group_keys.iter().zip(columns).map(label).collect();
    Ok((groups, labels))
}

enum KeySource {
    Column(usize),
    Expression(GroupKey<'static>),
}

fn key_source(job: &mut Job, key: &mut Key) -> Result<KeySource, Break> {
    if let Some(column) = steps::key_column(job, key)? {
        return Ok(KeySource::Column(column));
    }
    let mut group_key = GroupKey::with_capacity(job.columns.rows().len());
    executor::with_key(job, &mut key.stage, |prepared, context| {
        prepared.run(context, &mut |values| group_key.extend(values).map_err(no_memory))
    })?;
    Ok(KeySource::Expression(group_key))
}

/// Selects a group's rows, and starts its line.
fn enter(
    job: &mut Job,
    positions: &[RowIndex],
    number: usize,
    labels: &[KeyText],
) -> Result<(), Break> {
    let columns = &mut *job.columns;
    let output = &mut job.engine.machine.output;
    let first = positions[0] as usize;
    columns.group.as_mut().expect("there are groups").first = first;
    let all: Rows = columns.all_groups().expect("there are groups");
    let key = job.io.group_key.get_or_insert_default();
    key.clear();
    for label in labels {
        match label {
            KeyText::Column(column) => {
                let cell = output.shown(all.text(*column, first).unwrap_or_default());
                append_field(key, &group_key(cell, job.options.table_style))
            }
            // Adding 0 turns -0 into 0, with which it shares a group.
            KeyText::Values(values) => append_field(key, &full_text(values[number] + 0.0)),
        }
    }
    // From here on, top-level values gather for the group's line.
    output.results.get_or_insert_default().clear();
    let selection = all.selection.subset(positions.to_vec());
    columns.set_key_variables(|_| true, &mut job.engine.machine);
    job.select(selection)
}

fn write_line(job: &mut Job) -> Result<(), Break> {
    let written =
        job.engine.machine.output.write_results(job.io.group_key.as_deref().unwrap_or_default());
    written.or_else(|error| job.give_up(Error::unwritable(&error)))
}
