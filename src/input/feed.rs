//! The inputs of one run, in order: where the next line of program comes from, and the next number.

use super::fields::{self, Field};
use super::reader::{Line, Reader};
use crate::diagnostic::{Error, ErrorKind, reason};
use crate::output::Output;
use crate::text::quoted;
use std::collections::VecDeque;
use std::fs::File;
use std::io::Read;
use std::path::PathBuf;
use std::sync::Arc;

/// A source of program text, for [`Interpreter::run_inputs`](crate::Interpreter::run_inputs).
pub struct Input(Text);

enum Text {
    /// Opened when it is first looked at.
    File(PathBuf, Option<Reader>),
    Code(Reader),
    Typed(Reader),
    Standard,
}

impl Input {
    /// A file. After an error, the rest of it does not run.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self(Text::File(path.into(), None))
    }

    /// A file that is already open, which errors call `name`.
    ///
    /// ```
    /// let mut hoc = hoc::Interpreter::new();
    /// hoc.run_inputs([hoc::Input::reader("six.hoc", &b"x = 6"[..])], |error| panic!("{error}"));
    /// assert_eq!(hoc.get("x"), Some(6.0));
    /// ```
    pub fn reader(name: &str, text: impl Read + Send + 'static) -> Self {
        Self(Text::File(PathBuf::new(), Some(Reader::new(name.into(), Box::new(text)))))
    }

    /// Program text that errors call `name`. After an error, the rest of it does not run.
    pub fn code(name: &str, text: impl Into<String>) -> Self {
        Self(Text::Code(Reader::of_text(name.into(), text.into(), 1)))
    }

    /// Lines from a prompt, the first with the given number. After an error, the next line runs.
    pub fn typed(name: &str, first_line: usize, text: impl Into<String>) -> Self {
        Self(Text::Typed(Reader::of_text(name.into(), text.into(), first_line)))
    }

    /// What [`set_input`](crate::Interpreter::set_input) supplied. After an error, the next line
    /// runs.
    pub fn standard() -> Self {
        Self(Text::Standard)
    }
}

/// Standard input, which outlives any one run.
pub struct Standard {
    reader: Reader,
    separator: Option<char>,
    lines_to_skip: usize,
    /// Once a number has come, text is no longer taken for a header.
    has_begun: bool,
    /// It held something that is no number, so `read` gives no more.
    spoilt: bool,
}

impl Standard {
    pub fn new(input: Box<dyn Read + Send>, separator: Option<char>, lines_to_skip: usize) -> Self {
        let reader = Reader::new("<stdin>".into(), input);
        let separator = separator.filter(|&c| c != ' ');
        Self { reader, separator, lines_to_skip, has_begun: false, spoilt: false }
    }

    fn skip_header(&mut self, output: &mut Output) -> Result<(), Error> {
        while self.lines_to_skip > 0 && self.reader.next_line(output)?.is_some() {
            self.lines_to_skip -= 1;
        }
        Ok(())
    }

    /// The next number, when there should be nothing else.
    #[inline]
    fn number(&mut self, output: &mut Output) -> Result<Option<f64>, Error> {
        self.skip_header(output)?;
        if self.has_begun
            && let Some(value) = self.reader.lone_number()
        {
            return Ok(Some(value));
        }
        while let Some((line, taken)) = self.reader.peek(output)? {
            match fields::next(line, taken, self.separator) {
                Field::Number(value, end) => {
                    self.reader.take_up_to(end);
                    self.has_begun = true;
                    return Ok(Some(value));
                }
                Field::None => self.reader.take_line(),
                Field::Empty(at) => return Err(fields::empty(&self.reader, at)),
                Field::Text(part) => {
                    let text = line[part.clone()].to_owned();
                    return Err(fields::not_a_number(&self.reader, &text, part, !self.has_begun));
                }
            }
        }
        Ok(None)
    }
}

/// Where `read` finds its numbers. This is decided anew for each line of the program.
#[derive(Clone, Copy, PartialEq)]
enum Data {
    /// The lines of numbers that follow the running line.
    Inline,
    /// Standard input, up to the first line that is program text.
    BeforeProgram,
    /// Standard input, which holds nothing else.
    Stream,
}

pub struct Feed<'a> {
    /// The first is running.
    operands: VecDeque<Text>,
    standard: &'a mut Standard,
    data: Option<Data>,
    report: &'a mut dyn FnMut(Error),
}

impl<'a> Feed<'a> {
    pub fn new(
        inputs: Vec<Input>,
        standard: &'a mut Standard,
        report: &'a mut dyn FnMut(Error),
    ) -> Self {
        let operands = inputs.into_iter().map(|input| input.0).collect();
        Self { operands, standard, data: None, report }
    }

    /// Passes on an error, after the output that came before it.
    pub fn report(&mut self, error: Error, output: &mut Output) -> Result<(), Error> {
        let flushed = output.flush();
        (self.report)(error);
        flushed.map_err(|error| Error::unwritable(&error))
    }

    pub fn is_finished(&self) -> bool {
        self.operands.is_empty()
    }

    pub fn next_operand(&mut self) {
        self.operands.pop_front();
    }

    /// Whether the running operand goes on after an error.
    pub fn is_forgiving(&self) -> bool {
        matches!(self.operands[0], Text::Standard | Text::Typed(_))
    }

    /// Whether the running operand never has to wait.
    pub fn has_text_at_hand(&self) -> bool {
        matches!(self.operands[0], Text::Code(_) | Text::Typed(_))
    }

    pub fn is_typed(&self) -> bool {
        matches!(self.operands[0], Text::Typed(_))
    }

    /// Opens the running operand, and gives its name.
    pub fn open(&mut self) -> Result<Arc<str>, Error> {
        Ok(self.reader(0)?.name.clone())
    }

    pub fn next_line(&mut self, output: &mut Output) -> Result<Option<Line<'_>>, Error> {
        self.data = None;
        self.reader(0)?.next_line(output)
    }

    /// Passes over the lines that a `read` would have taken, had it run.
    pub fn skip_data(&mut self, output: &mut Output) -> Result<(), Error> {
        while self.numbers_ahead(0, output)? == Some(true) {
            self.reader(0)?.take_line();
        }
        Ok(())
    }

    /// The next number of the data. Bad data is reported and ends it; an `Err` stops the program.
    pub fn read(&mut self, output: &mut Output) -> Result<Option<f64>, Error> {
        let data = match self.data {
            Some(data) => data,
            None => self.choose_data(output)?,
        };
        self.data = Some(data);
        let operand = match data {
            Data::Stream if self.standard.spoilt => return Ok(None),
            Data::Stream => {
                return self.standard.number(output).or_else(|error| self.spoil(error, output));
            }
            Data::Inline => self.inline_data(output)?,
            Data::BeforeProgram => {
                self.standard.skip_header(output)?;
                let Some(index) = self.standard_operand() else { return Ok(None) };
                (self.numbers_ahead(index, output)? == Some(true)).then_some(index)
            }
        };
        let Some(operand) = operand else { return Ok(None) };
        let separator = self.standard.separator;
        let reader = self.reader(operand)?;
        match reader.peek(output)?.map(|(line, taken)| fields::next(line, taken, separator)) {
            Some(Field::Number(value, end)) => {
                reader.take_up_to(end);
                Ok(Some(value))
            }
            _ => Ok(None),
        }
    }

    fn spoil(&mut self, error: Error, output: &mut Output) -> Result<Option<f64>, Error> {
        if let ErrorKind::Output(_) = error.kind() {
            return Err(error);
        }
        self.standard.spoilt = true;
        self.report(error, output).map(|()| None)
    }

    fn choose_data(&mut self, output: &mut Output) -> Result<Data, Error> {
        if matches!(self.operands[0], Text::Standard) || self.inline_data(output)?.is_some() {
            return Ok(Data::Inline);
        }
        let mut misplaced = None;
        for index in (1..self.operands.len()).rev() {
            if self.is_data_file(index, output)? {
                misplaced = Some(self.reader(index)?.name.clone());
                self.operands.remove(index);
            }
        }
        if let Some(name) = misplaced {
            let message =
                format!("`read` takes standard input, but {} looks like its data", quoted(&name));
            return Err(Error::new(ErrorKind::Runtime, message)
                .help(format!("give it as standard input: `< {name}`")));
        }
        Ok(if self.standard_operand().is_some() { Data::BeforeProgram } else { Data::Stream })
    }

    /// Whether an operand is a file that opens with numbers, at once or after the lines to skip.
    fn is_data_file(&mut self, index: usize, output: &mut Output) -> Result<bool, Error> {
        let Text::File(path, _) = &self.operands[index] else { return Ok(false) };
        // Looking past a header takes a second reading, which a pipe would not survive.
        let again =
            (self.standard.lines_to_skip > 0 && path.is_file()).then(|| File::open(path).ok());
        let after_header = again.flatten().is_some_and(|file| {
            let mut data =
                Standard::new(Box::new(file), self.standard.separator, self.standard.lines_to_skip);
            matches!(data.number(output), Ok(Some(_)))
        });
        Ok(after_header || self.numbers_ahead(index, output)? == Some(true))
    }

    fn standard_operand(&self) -> Option<usize> {
        self.operands.iter().position(|operand| matches!(operand, Text::Standard))
    }

    /// The operand whose next line is the first after the running one, if that holds only numbers.
    fn inline_data(&mut self, output: &mut Output) -> Result<Option<usize>, Error> {
        for index in 0..self.operands.len() {
            match &self.operands[index] {
                Text::Code(_) | Text::Typed(_) if index > 0 => break,
                Text::Standard => self.standard.skip_header(output)?,
                _ => {}
            }
            if let Some(numbers) = self.numbers_ahead(index, output)? {
                return Ok(numbers.then_some(index));
            }
        }
        Ok(None)
    }

    /// Passes over blank lines and comments. Tells whether the next line holds only numbers, if
    /// there is one.
    fn numbers_ahead(
        &mut self,
        operand: usize,
        output: &mut Output,
    ) -> Result<Option<bool>, Error> {
        let separator = self.standard.separator;
        // A file that cannot be opened is reported when its turn comes.
        let Ok(reader) = self.reader(operand) else { return Ok(Some(false)) };
        while reader.postponed.is_none() {
            match reader.peek(output) {
                Ok(None) => return Ok(None),
                Ok(Some((line, taken))) if fields::is_blank(&line[taken..]) => reader.take_line(),
                Ok(Some((line, taken))) => {
                    return Ok(Some(taken > 0 || fields::are_numbers(line, separator)));
                }
                Err(error) if error.kind() == ErrorKind::Input => reader.postponed = Some(error),
                Err(error) => return Err(error),
            }
        }
        Ok(Some(false))
    }

    fn reader(&mut self, operand: usize) -> Result<&mut Reader, Error> {
        match &mut self.operands[operand] {
            Text::File(_, Some(reader)) | Text::Code(reader) | Text::Typed(reader) => Ok(reader),
            Text::Standard => Ok(&mut self.standard.reader),
            Text::File(path, unopened) => {
                let name = path.to_string_lossy();
                let file = File::open(&*path).map_err(|error| {
                    let is_sum =
                        name.contains(['+', '*', '^', '(']) || name.starts_with(char::is_numeric);
                    let help = (is_sum && !name.ends_with(".hoc"))
                        .then(|| format!("to evaluate it, use `-e '{name}'`"));
                    Error::new(
                        ErrorKind::Input,
                        format!("cannot open `{name}`: {}", reason(&error)),
                    )
                    .help_if(help)
                })?;
                Ok(unopened.insert(Reader::new(name.into(), Box::new(file))))
            }
        }
    }
}
