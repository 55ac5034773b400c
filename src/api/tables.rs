//! Loading tables from Rust.

use super::syntax::{Class, tokens};
use super::{Interpreter, Options, Warnings};
use crate::data::columns::Columns;
use crate::data::input::{Input, Reader};
use crate::data::table::{Hints, Needs, Table, header_names};
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::vm::Machine;
use crate::util::output::Output;

impl Interpreter {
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
        self.load_tables([input], &self.options.clone(), None)
    }

    /// Like [`load_table`](Self::load_table), for several files whose rows follow one another, and
    /// whose columns are matched by name. The `options` say how to read them.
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
        let Machine { output, interrupter, .. } = &mut self.engine.machine;
        let readers = files.into_iter().map(|file| file.into_reader(&mut self.standard));
        let table = Table::load(
            readers,
            &hints,
            program.and_then(needs).as_ref(),
            self.options.element_limit(),
            output,
            &|| interrupter.is_pending(),
        );
        if table.as_ref().is_err_and(|error| error.kind() == ErrorKind::Interrupted) {
            interrupter.reset();
        }
        let table = table.map_err(|error| error.drawn_in_ascii(self.options.ascii))?;
        // Prepared calls must be lowered again, so that they convert the new columns.
        self.engine.optimizer.invalidate_all();
        self.misses = Default::default();
        if let Some(earlier) = self.columns.replace(Columns::new(table)) {
            earlier.unload(&mut self.engine.machine);
        }
        Ok(())
    }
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

/// What a program can need of a table. None if some of its text cannot be seen beforehand.
fn needs(program: &[Input]) -> Option<Needs> {
    let mut needs = Needs::default();
    for input in program {
        let text = input.preview()?;
        let tokens = tokens(&text);
        for (index, (bytes, class)) in tokens.iter().enumerate() {
            let is_called =
                tokens.get(index + 1).is_some_and(|(next, _)| &text[next.clone()] == "(");
            // A word such as `local` may also be a name.
            if matches!(class, Class::Name | Class::Keyword) && !is_called {
                needs.names.insert(text[bytes.clone()].to_owned());
            }
        }
        needs.has_row_code |= input.is_for_each_row();
    }
    Some(needs)
}
