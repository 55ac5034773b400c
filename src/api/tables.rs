//! Loading tables from Rust.

use super::drivers::plan::Plan;
use super::{Interpreter, Options, Warnings};
use crate::data::columns::Columns;
use crate::data::input::{Input, Reader};
use crate::data::table::{CellType, Hints, Need, Table, describe, header_names};
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::vm::Machine;
use crate::util::output::Output;

impl Interpreter {
    /// Loads a table, whose columns are then arrays, in place of any earlier one. See also
    /// [`Input::each`], and the [`Options`] that override hoc's guesses about its format.
    ///
    /// ```
    /// let mut hoc = hoc::Interpreter::new();
    /// hoc.load_table(hoc::Input::reader("order.csv", "Item;Unit Price\nnut;0,50\nbolt;2".as_bytes()))?;
    /// assert_eq!(hoc.eval("sum(unit_price[])")?, 2.5);
    /// # Ok::<(), hoc::Error>(())
    /// ```
    pub fn load_table(&mut self, input: Input) -> Result<(), Error> {
        self.load_tables([input], &self.options.clone(), None)
    }

    /// Like [`load_table`](Self::load_table), for several files whose rows follow one another, and
    /// whose columns are matched by name. Only the `options` about a table's format are used.
    /// Limits and warnings stay the interpreter's own.
    ///
    /// If `program` holds all the code that will use the table, only the columns that it names are
    /// kept, which takes less time and much less memory.
    ///
    /// ```
    /// use hoc::{Input, Interpreter, Options};
    ///
    /// let files = [Input::code("a", "item,qty\nnut,4"), Input::code("b", "qty;item\n6;pin")];
    /// let (mut hoc, program) = (Interpreter::new(), [Input::code("sum", "s = sum(qty[])")]);
    /// hoc.load_tables(files, &Options::default(), Some(&program))?;
    /// hoc.run_inputs(program, |error| panic!("{error}"));
    /// assert_eq!(hoc.get("s"), Some(10.0));
    /// # Ok::<(), hoc::Error>(())
    /// ```
    pub fn load_tables(
        &mut self,
        files: impl IntoIterator<Item = Input>,
        options: &Options,
        program: Option<&[Input]>,
    ) -> Result<(), Error> {
        let hints =
            Hints { warns: self.options.warnings != Warnings::Off, ..options.table_hints() };
        let Machine { symbols, output, interrupter, .. } = &mut self.engine.machine;
        // If all of the program's text is at hand, it shows which columns are needed.
        let previews = program
            .and_then(|program| program.iter().map(Input::preview).collect::<Option<Vec<_>>>());
        let plan = previews.map(|previews| Plan::new(previews, symbols));
        let readers = files.into_iter().map(|file| file.into_reader(&mut self.standard));
        let table = Table::load(
            readers,
            &hints,
            plan.as_ref().map(|plan| &plan.needs),
            self.options.element_limit(),
            output,
            &|| interrupter.is_pending(),
        );
        let table = table.map_err(|error| self.table_error(error))?;
        // Prepared calls must be lowered again, so that they convert the new columns.
        self.engine.optimizer.invalidate_all();
        // What the warnings know about the earlier table's columns is out of date.
        self.column_linter = Default::default();
        std::mem::replace(&mut self.columns, Columns::new(table)).unload(&mut self.engine.machine);
        Ok(())
    }

    /// How the loaded table was read, and a summary of each column. The text is for people, and its
    /// layout may change. It is empty if no table is loaded.
    ///
    /// ```
    /// let mut hoc = hoc::Interpreter::new();
    /// hoc.load_table(hoc::Input::code("order", "item,qty\nnut,4\npin,6"))?;
    /// assert!(hoc.describe_table()?.contains("2 numbers; least 4, median 5, mean 5, greatest 6"));
    /// # Ok::<(), hoc::Error>(())
    /// ```
    pub fn describe_table(&mut self) -> Result<String, Error> {
        if !self.columns.is_loaded {
            return Ok(String::new());
        }
        description(&mut self.columns, &mut self.engine.machine)
            .map_err(|error| self.table_error(error))
    }

    /// Gets an error ready for the caller. An interrupt has then been dealt with.
    fn table_error(&self, error: Error) -> Error {
        if error.kind() == ErrorKind::Interrupted {
            self.engine.machine.interrupter.reset();
        }
        error.drawn_in_ascii(self.options.ascii)
    }
}

fn description(columns: &mut Columns, machine: &mut Machine) -> Result<String, Error> {
    let Machine { output, interrupter, .. } = machine;
    let poll = &|| interrupter.is_pending();
    let table = &mut columns.table;
    // The first conversion may show that a column has another type, whose needs the second meets.
    for _ in 0..2 {
        let need = |column| {
            if table.type_of(column) == CellType::Text { Need::Texts } else { Need::Values }
        };
        let needs =
            Vec::from_iter((0..table.names.main.len()).map(|column| (column, need(column))));
        table.convert(&needs, output, poll)?;
    }
    let text = describe(&columns.table, columns.rows(), poll);
    // After an interrupt, the text may lack some of its figures.
    if poll() { Err(Error::interrupted()) } else { Ok(text) }
}

impl Input {
    /// The names of the columns, if this is a table with a header. Only its first lines are read.
    ///
    /// ```
    /// let names = hoc::Input::code("order", "Item,Unit Price\nnut,2").header(&hoc::Options::default());
    /// assert_eq!(names.unwrap(), ["item", "unit_price"]);
    /// ```
    pub fn header(self, options: &Options) -> Option<Vec<String>> {
        let reader = self.into_reader(&mut Reader::standard(std::io::empty())).ok()?;
        header_names(reader, &options.table_hints(), &mut Output::discarded())
    }
}
