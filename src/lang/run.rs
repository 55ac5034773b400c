//! The main loop, the book's `run`: compile a statement, run it, and go on to the next.
//!
//! Every input goes through [`run`]. A [`Driver`] says where the lines come from and what becomes of
//! each statement. The one that really runs programs is in `api/drivers/run.rs`, and those beside it
//! only check a program or show its code.

use super::code::{Code, Routine, Symbols};
use super::compile::{CompileOptions, Compiled, Statement, StatementBuffer, compile};
use crate::diagnostic::Error;

/// Compiles and runs statements until the input ends, or the driver breaks off.
pub fn run<D: Driver>(buffer: &mut StatementBuffer, driver: &mut D) -> Result<(), D::Break> {
    let mut code = Code::default();
    while buffer.has_statement() || driver.read(buffer)? {
        let tokens = buffer.take_statement();
        let statement = Statement { buffer, tokens };
        let (symbols, options) = driver.context(&statement);
        let outcome = match compile(&statement, symbols, &mut code, options) {
            Ok(Compiled::Nothing) => Ok(Outcome::Done),
            Ok(Compiled::Routine(routine)) => driver.define(*routine, &statement),
            Ok(Compiled::Statement) => driver.execute(&mut code, &statement),
            Err(errors) => driver.reject(errors, &statement).map(|()| Outcome::Failed),
        };
        if !matches!(outcome, Ok(Outcome::Done)) {
            // As in the book, an error drops the rest of its line.
            buffer.skip_line();
        }
        outcome?;
    }
    Ok(())
}

/// How a statement went, if the loop is to go on.
pub enum Outcome {
    Done,
    /// There was an error, which the driver has reported.
    Failed,
}

/// The surroundings of the main loop.
pub trait Driver {
    /// Why the loop is to end before its input does.
    type Break;

    /// Refills the buffer with at least one statement. False at the end of the input.
    fn read(&mut self, buffer: &mut StatementBuffer) -> Result<bool, Self::Break>;

    /// What to compile a statement with.
    fn context(&mut self, statement: &Statement) -> (&mut Symbols, CompileOptions<'_>);

    /// Takes a `func` or `proc` that has compiled.
    fn define(&mut self, routine: Routine, statement: &Statement) -> Result<Outcome, Self::Break>;

    /// Takes the code of any other statement that has compiled.
    fn execute(&mut self, code: &mut Code, statement: &Statement) -> Result<Outcome, Self::Break>;

    /// Takes the errors of a statement that has not compiled.
    fn reject(&mut self, errors: Vec<Error>, statement: &Statement) -> Result<(), Self::Break>;
}
