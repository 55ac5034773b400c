//! Compiles the inputs that work on a table's rows into the stages of a pipeline. A stage is a step,
//! code for each row, or a statement that runs for each group. `steps.rs` runs a stage on a loaded
//! table, `groups.rs` does so for each group, and `stream.rs` has several take turns on a stream.

use super::join::{Joined, JoinedKind, STORE_RESULT, compile_joined};
use super::lints::Runs;
use super::rows::{PreparedLoop, RowCode};
use super::{DataLines, ErrorLimit, Job, check};
use crate::api::report::Break;
use crate::data::input::InputRole;
use crate::data::table::{Need, Writer};
use crate::diagnostic::{Error, ErrorKind, Step};
use crate::lang::code::{Code, Consumer, Inst, Place, Routine, Symbols};
use crate::lang::compile::{CompileOptions, Statement, StatementBuffer};
use crate::lang::run::{Driver, Outcome, run};
use crate::lang::slot::Slot;
use crate::util::source::{Source, Span};
use std::sync::Arc;

#[expect(clippy::large_enum_variant, reason = "a job has only a few stages")]
pub enum Stage {
    /// An ordinary statement, after `Step::By`.
    Statement {
        code: Code,
        source: Arc<Source>,
        is_prepared: bool,
    },
    Rows(RowAction, RowStage),
    Sort(Vec<Key>),
    By(Vec<Key>),
    Write(Writer),
}

/// What a stage does with each row.
pub enum RowAction {
    Run,
    Filter,
    /// Puts the row's value in the column of this name.
    Add(Slot),
}

/// Code for each row. It is made into a loop when it first runs, since earlier stages may add its columns.
pub struct RowStage {
    pub code: RowCode,
    pub prepared: Option<PreparedLoop>,
}

/// What rows are sorted or grouped by.
pub struct Key {
    pub stage: RowStage,
    pub name: Option<KeyName>,
}

/// A key that is only a name. If that is a column's, no code runs, and the column may be of text.
#[derive(Clone, Copy)]
pub struct KeyName {
    pub slot: Slot,
    pub need: Need,
    /// Whether the name follows a `-`.
    pub is_reversed: bool,
}

impl Key {
    fn new(stage: RowStage, step: Step) -> Self {
        let need = if step == Step::By { Need::Texts } else { Need::Cells };
        let name = match stage.code.code.insts.strip_suffix(&STORE_RESULT) {
            Some(&[Inst::Eval(Place::Var(slot))]) => {
                Some(KeyName { slot, need, is_reversed: false })
            }
            // Groups have no reversed order, so for them `-x` is an ordinary expression.
            Some(&[Inst::Eval(Place::Var(slot)), Inst::Negate]) if step == Step::Sort => {
                Some(KeyName { slot, need, is_reversed: true })
            }
            _ => None,
        };
        Self { stage, name }
    }
}

impl Stage {
    pub fn row_stages(&self) -> Vec<&RowStage> {
        match self {
            Self::Rows(_, stage) => vec![stage],
            Self::Sort(keys) | Self::By(keys) => keys.iter().map(|key| &key.stage).collect(),
            Self::Statement { .. } | Self::Write(_) => Vec::new(),
        }
    }

    pub fn codes(&self) -> Vec<&Code> {
        match self {
            Self::Statement { code, .. } => vec![code],
            _ => self.row_stages().into_iter().map(|stage| &stage.code.code).collect(),
        }
    }
}

/// Compiles the job's current input, and any after it that make one key with it.
pub fn compile(job: &mut Job) -> Result<Vec<Stage>, Break> {
    let mut buffer = StatementBuffer::default();
    let stages = match job.io.inputs.role() {
        InputRole::Program => {
            let mut collector = Collector { job, stages: Vec::new() };
            run(&mut buffer, &mut collector).map(|()| collector.stages)
        }
        InputRole::EachRow => compile_joined(job, &mut buffer, JoinedKind::EachRow).map(
            |Joined { code, source, .. }| {
                Vec::from_iter(
                    source.map(|source| Stage::Rows(RowAction::Run, row_stage(code, source, None))),
                )
            },
        ),
        InputRole::Step(step) => compile_step(job, &mut buffer, step),
    };
    match stages {
        Err(Break::CheckRest) => check::check_rest(job, &mut buffer).and(Err(Break::SkipInput)),
        stages => stages,
    }
}

fn row_stage(code: Code, source: Arc<Source>, step: Option<Step>) -> RowStage {
    RowStage { code: RowCode { code, source, step }, prepared: None }
}

fn compile_step(
    job: &mut Job,
    buffer: &mut StatementBuffer,
    step: Step,
) -> Result<Vec<Stage>, Break> {
    let (name, expression) = compile_expression(job, buffer, step)?;
    let stage = match (step, name) {
        (_, Some(name)) => Stage::Rows(RowAction::Add(name), expression),
        (Step::Where, _) => Stage::Rows(RowAction::Filter, expression),
        (Step::By, _) if job.has_groups => {
            let RowCode { code, source, .. } = &expression.code;
            let error = Error::new(ErrorKind::Compile, "the rows are in groups already")
                .label(source, code.spans[0], "")
                .help("give all the keys directly after one another");
            return job.report(error).and(Err(Break::SkipInput));
        }
        _ => {
            let mut keys = vec![Key::new(expression, step)];
            while job.io.inputs.later_roles().next() == Some(InputRole::Step(step)) {
                job.begin_next_input()?;
                keys.push(Key::new(compile_expression(job, buffer, step)?.1, step));
            }
            job.has_groups |= step == Step::By;
            if step == Step::By { Stage::By(keys) } else { Stage::Sort(keys) }
        }
    };
    let mut stages = vec![stage];
    if step != Step::By && job.io.inputs.later_roles().next().is_none() {
        stages.push(Stage::Write(Writer::new(job.options.table_style)));
    }
    Ok(stages)
}

/// A step's expression, and for `Step::Add` the name that it is assigned to.
fn compile_expression(
    job: &mut Job,
    buffer: &mut StatementBuffer,
    step: Step,
) -> Result<(Option<Slot>, RowStage), Break> {
    let Joined { mut code, source, statements } = compile_joined(job, buffer, JoinedKind::Formula)?;
    let name = job.reader.name().clone();
    let span = code.spans.last().copied().unwrap_or_default();
    let error = |message: &str, label| {
        let error = Error::new(ErrorKind::Compile, message);
        match &source {
            Some(source) => error.label(source, span, label),
            None => error.extend_message(&format!("and `{name}` is empty")),
        }
    };
    let wanted = if step == Step::Add {
        "this step needs `NAME = EXPR`"
    } else {
        "this step needs one expression"
    };
    let is_expression = statements == 1 && code.insts.ends_with(&STORE_RESULT);
    let expression_source = if is_expression { source.clone() } else { None };
    let error = match (expression_source, assignment(&code), step) {
        (None, ..) => error(wanted, ""),
        (Some(source), Some((at, Inst::Assign(Place::Var(name)))), Step::Add) => {
            // The value goes to the column, and not to the variable.
            code.insts.remove(at);
            code.spans.remove(at);
            return Ok((Some(name), row_stage(code, source, Some(step))));
        }
        (_, _, Step::Add) => error(wanted, "give the new column a name, as in `total = a + b`"),
        // In `a > 0 && b = 2`, the assignment is only a part of the expression.
        (Some(source), None, Step::Where) if let Some(span) = assigned_constant(&code) => {
            let error = Error::new(ErrorKind::Compile, "this assigns, and does not compare");
            with_comparison(error.label(&source, span, ""), &source, span)
        }
        (Some(source), None, _) => return Ok((None, row_stage(code, source, Some(step)))),
        (Some(source), Some((_, Inst::Assign(_))), _) => {
            with_comparison(error(wanted, "this assigns"), &source, span)
        }
        _ => error(wanted, "this assigns"),
    };
    job.report(error).and(Err(Break::SkipInput))
}

/// If all of a formula is an assignment, gives the instruction that stores, with its position.
fn assignment(code: &Code) -> Option<(usize, Inst)> {
    let (at, inst) = code.iter().find(|&(at, _)| code.consumer(at) == Some(Consumer::Formula))?;
    let is_store = matches!(inst, Inst::Assign(_) | Inst::Update(..));
    (is_store && inst != STORE_RESULT[0]).then_some((at.index(), inst))
}

/// The first place where a formula assigns a constant to a variable.
fn assigned_constant(code: &Code) -> Option<Span> {
    let at = code.insts.array_windows().position(|pair| {
        matches!(pair, [Inst::ConstPush(_), Inst::Assign(Place::Var(name))] if *name != Slot::RESULT)
    })?;
    Some(code.spans[at + 1])
}

/// Adds the fix that turns an assignment into a comparison.
fn with_comparison(error: Error, source: &Arc<Source>, assignment: Span) -> Error {
    let Some(offset) = source.slice(assignment).find('=') else { return error };
    let at = assignment.start as usize + offset;
    error.fix("to compare, write `==`", (source, Span::new(at..at + 1)), "==")
}

/// The driver that keeps each statement as a stage.
struct Collector<'j, 'a> {
    job: &'j mut Job<'a>,
    stages: Vec<Stage>,
}

impl Driver for Collector<'_, '_> {
    type Break = Break;

    fn read(&mut self, buffer: &mut StatementBuffer) -> Result<bool, Break> {
        self.job.read(buffer, DataLines::Keep)
    }

    fn context(&mut self, statement: &Statement) -> (&mut Symbols, CompileOptions<'_>) {
        self.job.compile_context(statement, None, None)
    }

    fn define(&mut self, routine: Routine, statement: &Statement) -> Result<Outcome, Break> {
        self.job.define(routine, statement, Runs::LaterOrNever)
    }

    fn execute(&mut self, code: &mut Code, statement: &Statement) -> Result<Outcome, Break> {
        self.job.lint_text(statement, code, None, Runs::LaterOrNever)?;
        let (code, source) = (std::mem::take(code), statement.source().clone());
        self.stages.push(Stage::Statement { code, source, is_prepared: false });
        Ok(Outcome::Done)
    }

    fn reject(&mut self, errors: Vec<Error>, statement: &Statement) -> Result<(), Break> {
        self.job.reject(errors, statement, ErrorLimit::On)?;
        Err(Break::CheckRest)
    }
}
