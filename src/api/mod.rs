//! The library's public interface: [`Interpreter`], which ties the compiler, the engines and the
//! inputs together.

mod calls;
mod collect;
mod drivers;
mod engine;
mod help;
mod names;
mod options;
mod prepared;
mod report;
mod row_help;
#[cfg(test)]
mod rule_tests;
pub mod syntax;
mod tables;
#[cfg(test)]
mod tests;
mod variables;

pub use calls::Formula;
pub use names::{Name, NameKind};
pub use options::{Options, Warnings};

use crate::analysis::lint::Linter;
use crate::analysis::recovery::Recovery;
use crate::analysis::views::View;
use crate::analysis::views::trace::Trace;
use crate::data::columns::Columns;
use crate::data::input::{Input, NumberReader, Reader};
use crate::data::lint::ColumnLinter;
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::slot::Slot;
use crate::lang::vm::{Interrupter, Machine};
use crate::opt::stats::Stats;
use crate::util::output::Remark;
use calls::PreparedCalls;
use drivers::{Job, check, run};
use engine::Engine;
use report::Break;
use std::fmt;
use std::io::{self, Read, Write};

const WARNINGS_KEPT: usize = 1000;

/// A hoc with its own variables and routines.
///
/// Until told otherwise it keeps its output for [`take_output`](Self::take_output), and `read`
/// finds no data.
///
/// ```
/// let mut hoc = hoc::Interpreter::new();
/// hoc.set_input("3 4 5".as_bytes());
/// hoc.run("while (read(x)) print x^2")?;
/// assert_eq!(hoc.take_output(), "9 16 25 ");
/// # Ok::<(), hoc::Error>(())
/// ```
pub struct Interpreter {
    engine: Engine,
    /// Standard input.
    standard: Reader,
    /// The state of `read`.
    data: NumberReader,
    /// The table that has been loaded.
    columns: Columns,
    column_linter: ColumnLinter,
    recovery: Recovery,
    linter: Option<Linter>,
    /// The warnings that `run` and `eval` have met, and that have not been taken.
    warnings: Vec<Error>,
    calls: PreparedCalls,
    /// How many names and prepared calls were in use just after the unused ones were last freed.
    size_after_collection: usize,
    options: Options,
}

impl fmt::Debug for Interpreter {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Interpreter").field("options", &self.options).finish_non_exhaustive()
    }
}

/// How a run came to its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The inputs ran out, or an error stopped them.
    Finished,
    /// The program called `exit`, with this status if it gave one.
    Exit(Option<u8>),
}

impl Default for Interpreter {
    fn default() -> Self {
        Self::new()
    }
}

impl Interpreter {
    /// An interpreter with the default [`Options`].
    pub fn new() -> Self {
        Self::with_options(Options::default())
    }

    /// An interpreter with the given [`Options`].
    pub fn with_options(options: Options) -> Self {
        Self {
            engine: Engine::new(&options),
            standard: Reader::standard(io::empty()),
            data: options.data(),
            columns: Columns::default(),
            column_linter: ColumnLinter::default(),
            recovery: Recovery::default(),
            linter: (options.warnings == Warnings::All).then(Linter::default),
            warnings: Vec::new(),
            calls: PreparedCalls::default(),
            size_after_collection: 0,
            options,
        }
    }

    /// Runs a program, which errors call `<code>`, and gives its first error if it has any.
    ///
    /// ```
    /// let mut hoc = hoc::Interpreter::new();
    /// assert_eq!(hoc.run("1/4; exit(3)")?, hoc::Ending::Exit(Some(3)));
    /// assert_eq!(hoc.take_output(), "\t0.25\n");
    /// # Ok::<(), hoc::Error>(())
    /// ```
    pub fn run(&mut self, code: &str) -> Result<Ending, Error> {
        self.with_code(code, |job| run::run_input(job, None))
    }

    /// The value of an expression, which is not printed. Other statements may come before it.
    ///
    /// ```
    /// assert_eq!(hoc::Interpreter::new().eval("x = 3; hypot(x, 4)")?, 5.0);
    /// # Ok::<(), hoc::Error>(())
    /// ```
    pub fn eval(&mut self, expression: &str) -> Result<f64, Error> {
        self.engine.machine.memory.set(Slot::RESULT, None);
        match self.with_code(expression, |job| run::run_input(job, Some(Slot::RESULT)))? {
            Ending::Finished => {
                self.engine.machine.memory.get(Slot::RESULT).ok_or_else(Self::no_expression)
            }
            Ending::Exit(_) => Err(Self::no_value()),
        }
    }

    fn no_expression() -> Error {
        Error::new(ErrorKind::Compile, "there is no expression to evaluate")
    }

    fn no_value() -> Error {
        Error::new(ErrorKind::Runtime, "`exit` was called before there was a value")
    }

    /// Has `handle` deal with some code as an input. Gives the first error, and keeps the warnings.
    fn with_code(
        &mut self,
        code: &str,
        mut handle: impl FnMut(&mut Job) -> Result<(), Break>,
    ) -> Result<Ending, Error> {
        let (mut first_error, mut warnings) = (None, std::mem::take(&mut self.warnings));
        let report = |error: Error| {
            if error.kind() != ErrorKind::Warning {
                first_error.get_or_insert(error);
            } else if warnings.len() < WARNINGS_KEPT {
                warnings.push(error);
            }
        };
        let ending = self
            .with_job([Input::code("<code>", code)], report, |job| job.for_each_input(&mut handle));
        self.warnings = warnings;
        first_error.map_or(Ok(ending), Err)
    }

    /// The warnings that [`run`](Self::run) and [`eval`](Self::eval) have met since the last call,
    /// up to 1,000. The program so far is treated as complete, so a variable that it never reads
    /// may get one too. [`run_inputs`](Self::run_inputs) reports all other warnings as it meets
    /// them.
    ///
    /// ```
    /// let mut options = hoc::Options::default();
    /// options.warnings = hoc::Warnings::All;
    /// let mut hoc = hoc::Interpreter::with_options(options);
    /// assert_eq!(hoc.eval("3 > 2 > 1")?, 0.0);
    /// assert_eq!(hoc.take_warnings()[0].to_string(), "comparisons do not chain");
    /// # Ok::<(), hoc::Error>(())
    /// ```
    pub fn take_warnings(&mut self) -> Vec<Error> {
        let Machine { symbols, memory, .. } = &self.engine.machine;
        let is_set = &|slot| memory.get(slot).is_some();
        let unread =
            self.linter.iter_mut().flat_map(|linter| linter.check_program(symbols, is_set));
        self.warnings.extend(unread.map(|warning| warning.drawn_in_ascii(self.options.ascii)));
        std::mem::take(&mut self.warnings)
    }

    /// Runs inputs in order, as the `hoc` command does, and reports each error as it happens.
    ///
    /// ```
    /// use hoc::{Input, Interpreter};
    ///
    /// let (mut hoc, mut errors) = (Interpreter::new(), Vec::new());
    /// let inputs = [Input::code("first", "x = 1; 1/0; x = 2"), Input::code("second", "print x")];
    /// hoc.run_inputs(inputs, |error| errors.push(error.to_string()));
    /// assert_eq!(errors, ["division by zero"]);
    /// assert_eq!(hoc.take_output(), "1 ");
    /// ```
    pub fn run_inputs(
        &mut self,
        inputs: impl IntoIterator<Item = Input>,
        report: impl FnMut(Error),
    ) -> Ending {
        self.with_job(inputs, report, |job| job.for_each_input(|job| run::run_input(job, None)))
    }

    /// Compiles inputs and writes a view of them to the output. Nothing runs or is defined. The
    /// views are for people, and their layout may change.
    ///
    /// ```
    /// let mut hoc = hoc::Interpreter::new();
    /// hoc.inspect(hoc::View::Code, [hoc::Input::code("sum", "1+2")], |error| panic!("{error}"));
    /// assert!(hoc.take_output().contains("add"));
    /// ```
    pub fn inspect(
        &mut self,
        view: View,
        inputs: impl IntoIterator<Item = Input>,
        report: impl FnMut(Error),
    ) {
        self.collect_names();
        let linter = self.linter.clone();
        self.with_job(inputs, report, |job| check::inspect(job, view));
        self.linter = linter;
    }

    /// Does some work on a list of inputs, with fresh budgets, and flushes the output afterwards.
    fn with_job<T>(
        &mut self,
        inputs: impl IntoIterator<Item = Input>,
        mut report: impl FnMut(Error),
        work: impl FnOnce(&mut Job) -> T,
    ) -> T {
        self.collect_names();
        self.engine.renew_budgets(&self.options);
        let ascii = self.options.ascii;
        let mut report = |error: Error| report(error.drawn_in_ascii(ascii));
        let mut job = Job::new(self, inputs, &mut report);
        let result = work(&mut job);
        job.finish();
        result
    }

    /// Every variable, array, routine and built-in, by kind and then by name.
    ///
    /// ```
    /// let mut hoc = hoc::Interpreter::new();
    /// hoc.run("func half(x) return x/2")?;
    /// assert!(hoc.names().iter().any(|name| name.synopsis == "func half(x)"));
    /// # Ok::<(), hoc::Error>(())
    /// ```
    pub fn names(&self) -> Vec<Name> {
        names::list(&self.engine.machine, &self.columns)
    }

    /// Supplies standard input: the data for `read`, and the program of [`Input::standard`].
    ///
    /// The reader may report a pause as [`std::io::ErrorKind::Interrupted`]. [Code for each
    /// row](Input::each) then starts with fewer lines than it would otherwise wait for.
    pub fn set_input(&mut self, input: impl Read + Send + 'static) {
        self.standard = Reader::standard(input);
        self.data = self.options.data();
    }

    /// Whether the last of standard input that was used was taken as data, and not run as a program.
    ///
    /// ```
    /// let mut hoc = hoc::Interpreter::new();
    /// hoc.set_input("3 4".as_bytes());
    /// hoc.run("while (read(x)) s += x")?;
    /// assert!(hoc.input_was_data());
    /// # Ok::<(), hoc::Error>(())
    /// ```
    pub fn input_was_data(&self) -> bool {
        self.standard.was_data
    }

    /// Sends output to a writer, and no longer keeps it.
    pub fn set_output(&mut self, output: impl Write + Send + 'static) {
        self.engine.machine.output.set_writer(Box::new(output), false);
    }

    /// Like [`set_output`](Self::set_output), for a writer with a buffer of its own. It is given
    /// each item at once, and is flushed before a wait for input, an error and the end of a run.
    ///
    /// ```
    /// let mut hoc = hoc::Interpreter::new();
    /// hoc.set_buffered_output(std::io::BufWriter::new(std::io::stdout()));
    /// hoc.run("6 * 7")?;
    /// assert_eq!(hoc.take_output(), "");
    /// # Ok::<(), hoc::Error>(())
    /// ```
    pub fn set_buffered_output(&mut self, output: impl Write + Send + 'static) {
        self.engine.machine.output.set_writer(Box::new(output), true);
    }

    /// While `PREC` has its start value, adds a remark to each result that is printed with too few
    /// digits: of an integer below 2^53, or of a number that has at most 15. The function makes the
    /// remark from the number's full text.
    ///
    /// ```
    /// let mut hoc = hoc::Interpreter::new();
    /// hoc.set_remarks(Some(Box::new(|full| format!(" ({full})"))));
    /// hoc.run("2^32; 1/3")?;
    /// assert_eq!(hoc.take_output(), "\t4.2949673e+09 (4294967296)\n\t0.33333333\n");
    /// # Ok::<(), hoc::Error>(())
    /// ```
    pub fn set_remarks(&mut self, remark: Option<Remark>) {
        self.engine.machine.output.remarks = remark.zip(Some(self.options.start_precision()));
    }

    /// The output that has been kept since the last call.
    pub fn take_output(&mut self) -> String {
        String::from_utf8_lossy(&self.engine.machine.output.take()).into_owned()
    }

    /// From now on, writes each instruction as it runs, with the stack that it leaves.
    pub fn set_trace(&mut self, trace: impl Write + Send + 'static) {
        self.engine.optimizer.invalidate_all();
        self.engine.trace = Some(Trace::Text(Box::new(trace)));
    }

    /// Like [`set_trace`](Self::set_trace), in the program's own terms: each value that it stores, each
    /// condition's outcome, and each call and return, with its line.
    pub fn set_line_trace(&mut self, trace: impl Write + Send + 'static) {
        self.engine.optimizer.invalidate_all();
        self.engine.trace = Some(Trace::Lines(Box::new(trace), Default::default()));
    }

    /// Like [`set_trace`](Self::set_trace), for a program to draw: a line of JSON for each
    /// of its own instructions, with the stack, the calls and the variables that it leaves. Its keys may change, as may those
    /// of [`View::Json`]. If the writer fails, the run ends.
    ///
    /// ```
    /// let mut hoc = hoc::Interpreter::new();
    /// hoc.set_json_trace(std::io::stderr());
    /// assert_eq!(hoc.eval("6 * 7")?, 42.0);
    /// # Ok::<(), hoc::Error>(())
    /// ```
    pub fn set_json_trace(&mut self, trace: impl Write + Send + 'static) {
        self.engine.optimizer.invalidate_all();
        self.engine.trace = Some(Trace::Json(Box::new(trace)));
    }

    /// From now on, writes after each run which engine ran each loop and routine, and why not a
    /// faster one. The report is for people, and its layout may change.
    ///
    /// ```
    /// let mut hoc = hoc::Interpreter::new();
    /// hoc.set_stats(std::io::stderr());
    /// hoc.run("for (i = 0; i < 1e5; i++) s += i")?;
    /// # Ok::<(), hoc::Error>(())
    /// ```
    pub fn set_stats(&mut self, report: impl Write + Send + 'static) {
        self.engine.optimizer.stats = Some(Stats::new(Box::new(report)));
    }

    /// A handle that stops this interpreter from elsewhere.
    pub fn interrupter(&self) -> Interrupter {
        self.engine.machine.interrupter.clone()
    }
}
