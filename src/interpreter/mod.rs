//! The public face, which ties the stages together.

mod columns;
mod each;
mod gather;
mod missing;
mod names;
mod options;
mod report;
mod session;
mod views;

pub use names::{Name, NameKind};
pub use options::{Options, Warnings};
pub use views::View;

use crate::builtins::CONSTANTS;
use crate::code::{HostFunction, Slot, Symbols, Type};
use crate::compile::Recovery;
use crate::compile::lexer::is_name;
use crate::diagnostic::{Error, ErrorKind};
use crate::input::{Data, Input, Reader};
use crate::lint::Linter;
use crate::math;
use crate::memory::{ELEMENT_LIMIT, Interrupter};
use crate::output::Output;
use crate::stats::Stats;
use crate::table::Table;
use crate::text::quoted;
use crate::vm::Machine;
use columns::Columns;
use session::{Mode, Session};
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
    machine: Machine,
    standard: Reader,
    data: Data,
    columns: Option<Columns>,
    recovery: Recovery,
    linter: Option<Linter>,
    /// Those that `run` and `eval` have met.
    warnings: Vec<Error>,
    options: Options,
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
        let (symbols, output) =
            (Symbols::new(options.degrees), Output::new(options.dialect, options.unbuffered));
        let mut machine = Machine::new(symbols, output, options.max_depth, options.jit_threshold);
        for &(name, value, _) in CONSTANTS {
            let slot = machine.symbols.intern(name);
            machine.set(slot, Some(value));
        }
        machine
            .set(Slot::PREC, Some(options.precision.unwrap_or(options.dialect.precision()).into()));
        Self {
            machine,
            standard: Reader::standard(io::empty()),
            data: options.data(),
            columns: None,
            recovery: Recovery::default(),
            linter: (options.warnings == Warnings::All).then(Linter::default),
            warnings: Vec::new(),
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
        self.run_code(code, Mode::Run)
    }

    /// The value of an expression, which is not printed. Other statements may come before it.
    ///
    /// ```
    /// assert_eq!(hoc::Interpreter::new().eval("x = 3; hypot(x, 4)")?, 5.0);
    /// # Ok::<(), hoc::Error>(())
    /// ```
    pub fn eval(&mut self, expression: &str) -> Result<f64, Error> {
        // No program can name this variable.
        let result = self.machine.symbols.intern("<result>");
        let ending = self.run_code(expression, Mode::Evaluate(result));
        let value = self.machine.memory.get(result);
        self.machine.memory.fit(&self.machine.symbols);
        self.machine.memory.set(result, None);
        match (ending?, value) {
            (Ending::Finished, Some(value)) => Ok(value),
            (Ending::Finished, None) => {
                Err(Error::new(ErrorKind::Compile, "there is no expression to evaluate"))
            }
            _ => Err(Error::new(ErrorKind::Runtime, "`exit` was called before there was a value")),
        }
    }

    fn run_code(&mut self, code: &str, mode: Mode) -> Result<Ending, Error> {
        let (mut first, mut warnings) = (None, std::mem::take(&mut self.warnings));
        let ending =
            self.session([Input::code("<code>", code)], mode, &mut |error| match error.kind() {
                ErrorKind::Warning => {
                    warnings.extend((warnings.len() < WARNINGS_KEPT).then_some(error))
                }
                _ => _ = first.get_or_insert(error),
            });
        self.warnings = warnings;
        first.map_or(Ok(ending), Err)
    }

    /// The warnings that [`run`](Self::run) and [`eval`](Self::eval) have met since the last call,
    /// up to 1,000. The program so far is taken for the whole, so a variable that it never reads may
    /// get one too. [`run_inputs`](Self::run_inputs) reports all other warnings as it meets them.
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
        let Machine { symbols, memory, .. } = &self.machine;
        let is_set = &|slot| memory.get(slot).is_some();
        let unread = self.linter.iter_mut().flat_map(|linter| linter.check_whole(symbols, is_set));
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
        mut report: impl FnMut(Error),
    ) -> Ending {
        self.session(inputs, Mode::Run, &mut report)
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
        mut report: impl FnMut(Error),
    ) {
        let linter = self.linter.clone();
        self.session(inputs, Mode::Inspect(view), &mut report);
        self.linter = linter;
    }

    fn session(
        &mut self,
        inputs: impl IntoIterator<Item = Input>,
        mode: Mode,
        report: &mut dyn FnMut(Error),
    ) -> Ending {
        let ascii = self.options.ascii;
        Session::new(self, inputs, mode, &mut |error| report(error.drawn_in_ascii(ascii))).run()
    }

    /// A variable's value, if it has one.
    ///
    /// ```
    /// let mut hoc = hoc::Interpreter::new();
    /// hoc.set("x", 2.0)?;
    /// hoc.run("x *= 21")?;
    /// assert_eq!(hoc.get("x"), Some(42.0));
    /// hoc.unset("x");
    /// assert_eq!(hoc.get("x"), None);
    /// # Ok::<(), hoc::Error>(())
    /// ```
    pub fn get(&self, name: &str) -> Option<f64> {
        self.machine.memory.get(self.machine.symbols.find(name)?)
    }

    /// Sets a variable. Fails if a program could not assign to that name either.
    pub fn set(&mut self, name: &str, value: f64) -> Result<(), Error> {
        let slot = self.free_name(name)?;
        self.machine.set(slot, Some(math::canonical(value)));
        Ok(())
    }

    /// Replaces the elements of an array. Fails if that is no name, or past the limit on elements.
    ///
    /// ```
    /// let mut hoc = hoc::Interpreter::new();
    /// hoc.set_array("prices", &[2.0, 3.5])?;
    /// assert_eq!(hoc.eval("prices[1] * len(prices[])")?, 7.0);
    /// # Ok::<(), hoc::Error>(())
    /// ```
    pub fn set_array(&mut self, name: &str, elements: &[f64]) -> Result<(), Error> {
        let refuse = |kind, why| Error::new(kind, format!("{} {why}", quoted(name)));
        is_name(name)
            .then_some(())
            .ok_or_else(|| refuse(ErrorKind::Compile, "is not a name".to_owned()))?;
        let name = self.machine.symbols.intern(name);
        let array = self.machine.symbols.variant(name, Type::Array, None);
        self.columns.iter_mut().for_each(|columns| columns.bind(array, &mut self.machine));
        self.machine
            .set_array(array, elements.iter().copied().map(math::canonical).collect())
            .map_err(|why| refuse(ErrorKind::Runtime, why.to_string()))
    }

    /// Loads a table, whose columns are then arrays, in place of any earlier one. See also
    /// [`Input::each`], and the [`Options`] that overrule what hoc makes of it.
    ///
    /// ```
    /// let mut hoc = hoc::Interpreter::new();
    /// hoc.load_table(hoc::Input::reader("order.csv", "Item;Unit Price\nnut;0,50\nbolt;2".as_bytes()))?;
    /// assert_eq!(hoc.eval("sum(unit_price[])")?, 2.5);
    /// # Ok::<(), hoc::Error>(())
    /// ```
    pub fn load_table(&mut self, input: Input) -> Result<(), Error> {
        let Machine { output, interrupter, .. } = &mut self.machine;
        let table = input.into_reader(&mut self.standard).and_then(|reader| {
            Table::load(reader, &self.options.table_hints(), ELEMENT_LIMIT, output, &|| {
                interrupter.is_pending()
            })
        });
        if table.as_ref().is_err_and(|error| error.kind() == ErrorKind::Interrupted) {
            interrupter.reset();
        }
        let table = table.map_err(|error| error.drawn_in_ascii(self.options.ascii))?;
        if let Some(earlier) = self.columns.replace(Columns::new(table)) {
            earlier.unload(&mut self.machine);
        }
        Ok(())
    }

    /// Takes away a variable's value.
    pub fn unset(&mut self, name: &str) {
        if let Some(slot) = self.machine.symbols.find(name) {
            self.machine.set(slot, None);
        }
    }

    /// Adds a built-in that takes `arity` arguments. Its `Err` becomes a run-time error with that
    /// message. Like hoc's own later built-ins, it gives way to a program's routine of that name.
    ///
    /// ```
    /// let mut hoc = hoc::Interpreter::new();
    /// hoc.define_function("mean", 2, |args| Ok((args[0] + args[1]) / 2.0))?;
    /// assert_eq!(hoc.eval("mean(1, 4)")?, 2.5);
    /// # Ok::<(), hoc::Error>(())
    /// ```
    pub fn define_function(
        &mut self,
        name: &str,
        arity: u32,
        body: impl Fn(&[f64]) -> Result<f64, String> + Send + Sync + 'static,
    ) -> Result<(), Error> {
        let slot = self.free_name(name)?;
        self.machine.define_host(slot, HostFunction { arity, body: Box::new(body) });
        Ok(())
    }

    fn free_name(&mut self, name: &str) -> Result<Slot, Error> {
        let refuse =
            |why| Err(Error::new(ErrorKind::Compile, format!("{} is {why}", quoted(name))));
        if !is_name(name) {
            return refuse("not a name");
        }
        let symbols = &mut self.machine.symbols;
        match symbols.intern(name) {
            slot if symbols.is_reserved(slot) => refuse("a reserved name"),
            slot if symbols.routine(slot).is_some() => refuse("the name of a routine"),
            slot => Ok(slot),
        }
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
        names::list(&self.machine, self.columns.as_ref())
    }

    /// Supplies standard input: the data for `read`, and the program of [`Input::standard`].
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
        self.machine.output.set_writer(Box::new(output), false);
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
        self.machine.output.set_writer(Box::new(output), true);
    }

    /// The output that has been kept since the last call.
    pub fn take_output(&mut self) -> String {
        String::from_utf8_lossy(&std::mem::take(&mut self.machine.output.buffer)).into_owned()
    }

    /// From now on, writes each instruction as it runs, with the stack that it leaves.
    pub fn set_trace(&mut self, trace: impl Write + Send + 'static) {
        self.machine.trace = Some(Box::new(trace));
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
        self.machine.stats = Some(Stats::new(Box::new(report)));
    }

    /// A handle that stops this interpreter from elsewhere.
    pub fn interrupter(&self) -> Interrupter {
        self.machine.interrupter.clone()
    }
}
