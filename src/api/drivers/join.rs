//! The driver that compiles all of an input into one piece of code, and runs none of it.

use super::lints::Runs;
use super::{DataLines, ErrorLimit, Job};
use crate::api::report::Break;
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::code::{Code, Inst, Place, Routine, Symbols};
use crate::lang::compile::{CompileOptions, Statement, StatementBuffer};
use crate::lang::run::{Driver, Outcome, run};
use crate::lang::slot::Slot;
use crate::util::source::Source;
use std::sync::Arc;

/// Some statements, one after another, with no `Stop` at their end.
#[derive(Default)]
pub struct Joined {
    pub code: Code,
    /// None if the input was empty.
    pub source: Option<Arc<Source>>,
    pub statements: usize,
}

/// How the code of a formula ends, if its last statement is an expression.
pub const STORE_RESULT: [Inst; 2] = [Inst::Assign(Place::Var(Slot::RESULT)), Inst::Pop];

#[derive(Clone, Copy, PartialEq)]
pub enum JoinedKind {
    /// The last expression is stored in [`Slot::RESULT`], and there may be no definition.
    Formula,
    EachRow,
}

/// Compiles the job's current input.
pub fn compile_joined(
    job: &mut Job,
    buffer: &mut StatementBuffer,
    kind: JoinedKind,
) -> Result<Joined, Break> {
    job.reader.takes_all = true;
    let mut joiner = Joiner { job, kind, joined: Joined::default() };
    run(buffer, &mut joiner)?;
    Ok(joiner.joined)
}

struct Joiner<'j, 'a> {
    job: &'j mut Job<'a>,
    kind: JoinedKind,
    joined: Joined,
}

impl Driver for Joiner<'_, '_> {
    type Break = Break;

    fn read(&mut self, buffer: &mut StatementBuffer) -> Result<bool, Break> {
        let has_text = self.job.read(buffer, DataLines::Keep)?;
        if has_text {
            self.joined.source = Some(buffer.source.clone());
        }
        Ok(has_text)
    }

    fn context(&mut self, statement: &Statement) -> (&mut Symbols, CompileOptions<'_>) {
        self.job.compile_context(
            statement,
            (self.kind == JoinedKind::Formula).then_some(Slot::RESULT),
            None,
        )
    }

    fn define(&mut self, routine: Routine, statement: &Statement) -> Result<Outcome, Break> {
        if self.kind == JoinedKind::Formula {
            let error =
                Error::new(ErrorKind::Compile, "a formula or a step cannot define a routine");
            self.job.report(error.label(&routine.source, routine.header, ""))?;
            return Err(Break::SkipInput);
        }
        self.job.define(routine, statement, Runs::Now)
    }

    fn execute(&mut self, code: &mut Code, statement: &Statement) -> Result<Outcome, Break> {
        self.job.lint_text(statement, code, None, Runs::Now)?;
        self.joined.code.append(code);
        self.joined.statements += 1;
        Ok(Outcome::Done)
    }

    fn reject(&mut self, errors: Vec<Error>, statement: &Statement) -> Result<(), Break> {
        self.job.reject(errors, statement, ErrorLimit::On)?;
        Err(Break::CheckRest)
    }
}
