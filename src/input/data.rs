//! Where `read` finds its next number: in standard input, or in the lines that follow the program.

use super::fields::{self, Field};
use super::programs::{Programs, Text};
use super::reader::{Reader, is_blank};
use crate::diagnostic::{Error, ErrorKind};
use crate::output::Output;
use crate::text::quoted;
use std::fs::File;

/// What `read` remembers from one number to the next.
#[derive(Clone, Copy, Default)]
pub struct Data {
    separator: Option<char>,
    lines_to_skip: usize,
    /// Once a number has come, text is no longer taken for a header.
    has_begun: bool,
    /// Standard input held something that is no number, so it gives no more.
    is_spoilt: bool,
    /// This is decided anew for each line of the program.
    origin: Option<Origin>,
}

#[derive(Clone, Copy, PartialEq)]
enum Origin {
    /// The lines of numbers that follow the running line.
    Inline,
    /// Standard input, up to the first line that is program text.
    BeforeProgram,
    /// Standard input, which holds nothing else.
    Stream,
}

impl Data {
    pub fn new(separator: Option<char>, lines_to_skip: usize) -> Self {
        Self { separator: separator.filter(|&c| c != ' '), lines_to_skip, ..Self::default() }
    }

    pub fn is_spoilt(&self) -> bool {
        self.is_spoilt
    }

    pub fn begin_line(&mut self) {
        self.origin = None;
    }

    /// Passes over the lines that a `read` would have taken, had it run.
    pub fn skip(&self, programs: &mut Programs, output: &mut Output) -> Result<(), Error> {
        while self.numbers_ahead(programs, 0, output)? == Some(true) {
            programs.reader(0)?.take_line();
        }
        Ok(())
    }

    /// The next number. After an error that leaves the data spoilt, the program may go on.
    #[inline]
    pub fn read(
        &mut self,
        programs: &mut Programs,
        output: &mut Output,
    ) -> Result<Option<f64>, Error> {
        let origin = match self.origin {
            Some(origin) => origin,
            None => self.choose_origin(programs, output)?,
        };
        self.origin = Some(origin);
        programs.standard.was_data |=
            origin != Origin::Inline || matches!(programs.queue[0], Text::Standard);
        let position = match origin {
            Origin::Stream if self.is_spoilt => None,
            Origin::Stream => {
                let number = self.number(programs.standard, output);
                return number
                    .inspect_err(|error| self.is_spoilt = error.kind() == ErrorKind::Input);
            }
            Origin::Inline => self.inline_data(programs, output)?,
            Origin::BeforeProgram => {
                self.skip_header(programs.standard, output)?;
                let Some(position) = programs.standard_position() else { return Ok(None) };
                (self.numbers_ahead(programs, position, output)? == Some(true)).then_some(position)
            }
        };
        let Some(position) = position else { return Ok(None) };
        let reader = programs.reader(position)?;
        reader.was_data = true;
        match reader.peek(output)?.map(|(line, taken)| fields::next(line, taken, self.separator)) {
            Some(Field::Number(value, end)) => {
                reader.take_up_to(end);
                Ok(Some(value))
            }
            _ => Ok(None),
        }
    }

    fn skip_header(&mut self, reader: &mut Reader, output: &mut Output) -> Result<(), Error> {
        while self.lines_to_skip > 0 && reader.next_line(output)?.is_some() {
            self.lines_to_skip -= 1;
        }
        Ok(())
    }

    /// The next number, when there should be nothing else.
    #[inline]
    fn number(&mut self, reader: &mut Reader, output: &mut Output) -> Result<Option<f64>, Error> {
        self.skip_header(reader, output)?;
        if self.has_begun
            && let Some(value) = reader.lone_number()
        {
            return Ok(Some(value));
        }
        while let Some((line, taken)) = reader.peek(output)? {
            match fields::next(line, taken, self.separator) {
                Field::Number(value, end) => {
                    reader.take_up_to(end);
                    self.has_begun = true;
                    return Ok(Some(value));
                }
                Field::None => reader.take_line(),
                Field::Empty(at) => return Err(fields::empty(reader, at)),
                Field::Text(part) => {
                    let text = line[part.clone()].to_owned();
                    return Err(fields::not_a_number(reader, &text, part, !self.has_begun));
                }
            }
        }
        Ok(None)
    }

    fn choose_origin(
        &mut self,
        programs: &mut Programs,
        output: &mut Output,
    ) -> Result<Origin, Error> {
        if matches!(programs.queue[0], Text::Standard)
            || self.inline_data(programs, output)?.is_some()
        {
            return Ok(Origin::Inline);
        }
        let mut misplaced = None;
        for position in (1..programs.queue.len()).rev() {
            if self.is_data_file(programs, position, output)? {
                misplaced = Some(programs.reader(position)?.name.clone());
                programs.queue.remove(position);
            }
        }
        if let Some(name) = misplaced {
            let message =
                format!("`read` takes standard input, but {} looks like its data", quoted(&name));
            return Err(Error::new(ErrorKind::Runtime, message)
                .help(format!("give it as standard input: `< {name}`")));
        }
        Ok(if programs.standard_position().is_some() {
            Origin::BeforeProgram
        } else {
            Origin::Stream
        })
    }

    /// Whether an input is a file that opens with numbers, at once or after the lines to skip.
    fn is_data_file(
        &self,
        programs: &mut Programs,
        position: usize,
        output: &mut Output,
    ) -> Result<bool, Error> {
        let Text::File(path, _) = &programs.queue[position] else { return Ok(false) };
        // Looking past a header takes a second reading, which a pipe would not survive.
        let again = (self.lines_to_skip > 0 && path.is_file()).then(|| File::open(path).ok());
        let after_header = again.flatten().is_some_and(|file| {
            let (mut data, mut reader) = (*self, Reader::new("".into(), Box::new(file)));
            matches!(data.number(&mut reader, output), Ok(Some(_)))
        });
        Ok(after_header || self.numbers_ahead(programs, position, output)? == Some(true))
    }

    /// The input whose next line is the first after the running one, if that holds only numbers.
    fn inline_data(
        &mut self,
        programs: &mut Programs,
        output: &mut Output,
    ) -> Result<Option<usize>, Error> {
        for position in 0..programs.queue.len() {
            match &programs.queue[position] {
                Text::Code(_) | Text::Typed(_) if position > 0 => break,
                Text::Standard => self.skip_header(programs.standard, output)?,
                _ => {}
            }
            if let Some(numbers) = self.numbers_ahead(programs, position, output)? {
                return Ok(numbers.then_some(position));
            }
        }
        Ok(None)
    }

    /// Passes over blank lines and comments. Tells whether the next line holds only numbers, if
    /// there is one.
    fn numbers_ahead(
        &self,
        programs: &mut Programs,
        position: usize,
        output: &mut Output,
    ) -> Result<Option<bool>, Error> {
        // A file that cannot be opened is reported when its turn comes.
        let Ok(reader) = programs.reader(position) else { return Ok(Some(false)) };
        while reader.postponed.is_none() {
            match reader.peek(output) {
                Ok(None) => return Ok(None),
                Ok(Some((line, taken))) if is_blank(&line[taken..]) => reader.take_line(),
                Ok(Some((line, taken))) => {
                    return Ok(Some(taken > 0 || fields::are_numbers(line, self.separator)));
                }
                Err(error) if error.kind() == ErrorKind::Input => reader.postponed = Some(error),
                Err(error) => return Err(error),
            }
        }
        Ok(Some(false))
    }
}
