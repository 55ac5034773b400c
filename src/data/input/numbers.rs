//! Finds the next number for `read`: in standard input, or in the lines that follow the program.

use super::fields::{self, DataField};
use super::ragged::RaggedRows;
use super::reader::{FoundByRead, is_blank};
use super::source::InputKind;
use super::{InputQueue, Reader, SIZE_LIMIT, decoded, errors};
use crate::diagnostic::{Error, ErrorKind, Setting};
use crate::util::output::Output;
use crate::util::text::quoted;
use std::fs::File;

/// What `read` remembers from one number to the next.
#[derive(Clone, Default)]
pub struct NumberReader {
    separator: Option<char>,
    /// How many lines at the start of the data are to be skipped.
    skip_lines: usize,
    /// How many of those are still to be skipped in standard input.
    lines_to_skip: usize,
    /// Set by the first number. Text before it may be a header, and text after it is not.
    has_begun: bool,
    /// Set once the data has held something that is not a number. `read` then gets no more.
    is_poisoned: bool,
    /// Where the numbers come from. This is decided again for each line of the program.
    origin: Option<Origin>,
    ragged: RaggedRows,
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

/// What comes next in an input, after any blank lines and comments.
#[derive(Clone, Copy, PartialEq)]
enum Next {
    Numbers,
    Program,
    End,
}

impl NumberReader {
    pub fn new(separator: Option<char>, skip_lines: usize, warns: bool) -> Self {
        let separator = separator.filter(|&c| c != ' ');
        Self {
            separator,
            skip_lines,
            lines_to_skip: skip_lines,
            ragged: RaggedRows::new(warns),
            ..Self::default()
        }
    }

    pub fn is_poisoned(&self) -> bool {
        self.is_poisoned
    }

    #[inline]
    pub fn take_warning(&mut self) -> Option<Error> {
        self.ragged.warning.take()
    }

    /// Consumes a number that ends at `end` in the reader's line.
    #[inline]
    fn take(&mut self, reader: &mut Reader, end: usize) {
        if self.ragged.is_watching {
            let rest = &reader.line()[end..];
            let has_more =
                matches!(rest.as_bytes(), [b'\t', b'0'..=b'9' | b'-', ..]) || !is_blank(rest);
            self.ragged.count(reader, !has_more);
        }
        reader.take_up_to(end);
    }

    /// Call this before each line of the program.
    pub fn begin_line(&mut self) {
        self.origin = None;
    }

    /// Skips the lines that a `read` would have taken, had it run.
    pub fn skip(&self, inputs: &mut InputQueue, output: &mut Output) -> Result<(), Error> {
        self.skip_numbers(inputs, 0, output)
    }

    fn skip_numbers(
        &self,
        inputs: &mut InputQueue,
        position: usize,
        output: &mut Output,
    ) -> Result<(), Error> {
        while self.look_ahead(inputs, position, output)? == Next::Numbers {
            inputs.reader(position)?.take_line();
        }
        Ok(())
    }

    /// The next number. After an error that [poisons](Self::is_poisoned) the data, the program may
    /// go on.
    #[inline]
    pub fn read(
        &mut self,
        inputs: &mut InputQueue,
        output: &mut Output,
    ) -> Result<Option<f64>, Error> {
        let origin = match self.origin {
            Some(origin) => origin,
            None => self.choose_origin(inputs, output)?,
        };
        self.origin = Some(origin);
        inputs.standard.was_data |=
            origin != Origin::Inline || matches!(inputs.queue[0], InputKind::Standard);
        let position = match origin {
            Origin::Stream => return self.stream(inputs.standard, output),
            Origin::Inline => match self.inline_data(inputs, output)? {
                Some(position) => position,
                None => return Ok(None),
            },
            Origin::BeforeProgram => {
                self.skip_header(inputs.standard, output)?;
                let Some(position) = inputs.standard_position() else { return Ok(None) };
                if self.look_ahead(inputs, position, output)? != Next::Numbers {
                    return Ok(None);
                }
                position
            }
        };
        let reader = inputs.reader(position)?;
        reader.was_data = true;
        match reader.peek(output)?.map(|(line, taken)| fields::next(line, taken, self.separator)) {
            Some(DataField::Number(value, end)) => {
                self.take(reader, end);
                Ok(Some(value))
            }
            Some(DataField::Text(part)) => {
                let error = errors::not_a_number(reader, part, false);
                self.is_poisoned = true;
                self.skip_numbers(inputs, position, output)?;
                Err(error)
            }
            _ => Ok(None),
        }
    }

    /// The next number of standard input, when that holds no program.
    #[inline]
    pub fn stream(
        &mut self,
        standard: &mut Reader,
        output: &mut Output,
    ) -> Result<Option<f64>, Error> {
        if self.is_poisoned {
            return Ok(None);
        }
        let number = self.number(standard, output);
        if let Err(error) = &number {
            self.is_poisoned = error.kind() == ErrorKind::Input;
        }
        number
    }

    /// If the running input is a file that `read` has taken numbers from, the error for its current
    /// line as data.
    pub fn data_error_in_line(&self, inputs: &mut InputQueue) -> Option<Error> {
        let reader =
            inputs.reader(0).ok().filter(|reader| reader.found_by_read == FoundByRead::Numbers)?;
        match fields::first_bad_field(reader.line(), reader.blanked, self.separator) {
            DataField::Text(part) => Some(errors::not_a_number(reader, part, false)),
            DataField::Empty(at) => Some(errors::empty_field(reader, at)),
            _ if reader.blanked > 0 => Some(errors::left_over(reader)),
            _ => None,
        }
    }

    /// Skips `skip_lines` lines at the start of a file, but only if the rest is all numbers.
    /// Otherwise the file is a program.
    fn skip_title(&self, reader: &mut Reader, output: &mut Output) -> Result<(), Error> {
        reader.put_line_back();
        while !reader.has_ended() && reader.ahead().len() < SIZE_LIMIT {
            reader.read_more(output)?;
        }
        let text = decoded(reader.ahead()).replace("\r\n", "\n");
        let complete_lines = if reader.has_ended() {
            &text
        } else {
            text.trim_end_matches(|c| c != '\n' && c != '\r')
        };
        let count = self.skip_lines.saturating_sub(reader.line_number());
        let mut lines = complete_lines
            .split(['\n', '\r'])
            .skip(count)
            .filter(|line| !is_blank(line))
            .peekable();
        if lines.peek().is_some() && lines.all(|line| fields::is_data(line, self.separator)) {
            for _ in 0..count {
                reader.next_line(output)?;
            }
        }
        Ok(())
    }

    fn skip_header(&mut self, reader: &mut Reader, output: &mut Output) -> Result<(), Error> {
        while self.lines_to_skip > 0 && reader.next_line(output)?.is_some() {
            self.lines_to_skip -= 1;
        }
        Ok(())
    }

    /// The next number of an input that should hold nothing else.
    #[inline]
    fn number(&mut self, reader: &mut Reader, output: &mut Output) -> Result<Option<f64>, Error> {
        self.skip_header(reader, output)?;
        if self.has_begun
            && !self.ragged.is_watching
            && let Some(value) = reader.lone_number()
        {
            return Ok(Some(value));
        }
        while let Some((line, taken)) = reader.peek(output)? {
            match fields::next(line, taken, self.separator) {
                DataField::Number(value, end) => {
                    self.take(reader, end);
                    self.has_begun = true;
                    return Ok(Some(value));
                }
                DataField::None => reader.take_line(),
                DataField::Empty(at) => return Err(errors::empty_field(reader, at)),
                DataField::Text(part) => {
                    return Err(errors::not_a_number(reader, part, !self.has_begun));
                }
            }
        }
        Ok(None)
    }

    fn choose_origin(
        &mut self,
        inputs: &mut InputQueue,
        output: &mut Output,
    ) -> Result<Origin, Error> {
        if matches!(inputs.queue[0], InputKind::Standard)
            || self.inline_data(inputs, output)?.is_some()
        {
            return Ok(Origin::Inline);
        }
        let mut misplaced = None;
        for position in (1..inputs.queue.len()).rev() {
            if self.is_data_file(inputs, position, output)? {
                misplaced = Some(inputs.reader(position)?.name.clone());
                inputs.queue.remove(position);
            }
        }
        if let Some(name) = misplaced {
            let message =
                format!("`read` takes standard input, but {} looks like its data", quoted(&name));
            return Err(Error::new(ErrorKind::Runtime, message)
                .setting("", Setting::StandardInput(name.to_string())));
        }
        Ok(if inputs.standard_position().is_some() {
            Origin::BeforeProgram
        } else {
            Origin::Stream
        })
    }

    /// Whether an input is a file that starts with numbers, at once or after the lines to skip.
    fn is_data_file(
        &self,
        inputs: &mut InputQueue,
        position: usize,
        output: &mut Output,
    ) -> Result<bool, Error> {
        let InputKind::File(path, _) = &inputs.queue[position] else { return Ok(false) };
        // Looking past a header means opening the file again, which would lose a pipe's data.
        if self.lines_to_skip > 0
            && path.is_file()
            && let Ok(file) = File::open(path)
        {
            let mut reader = Reader::new("".into(), Box::new(file));
            if let Ok(Some(_)) = self.clone().number(&mut reader, output) {
                return Ok(true);
            }
        }
        Ok(self.look_ahead(inputs, position, output)? == Next::Numbers)
    }

    /// If the next line after the running one holds only numbers, the position of its input in the
    /// queue.
    fn inline_data(
        &mut self,
        inputs: &mut InputQueue,
        output: &mut Output,
    ) -> Result<Option<usize>, Error> {
        for position in 0..inputs.queue.len() {
            match &inputs.queue[position] {
                InputKind::Text { .. } if position > 0 => break,
                InputKind::Standard => self.skip_header(inputs.standard, output)?,
                _ => {}
            }
            let is_later_file =
                position > 0 && matches!(inputs.queue[position], InputKind::File(..));
            let is_new = is_later_file
                && inputs
                    .reader(position)
                    .is_ok_and(|reader| reader.found_by_read == FoundByRead::NotLookedAt);
            if is_new && self.skip_lines > 0 {
                let reader = inputs.reader(position)?;
                if let Err(error) = self.skip_title(reader, output) {
                    reader.postponed = Some(error);
                }
            }
            let next = self.look_ahead(inputs, position, output)?;
            if is_new {
                inputs.reader(position)?.found_by_read = if next == Next::Numbers {
                    FoundByRead::Numbers
                } else {
                    FoundByRead::NoNumbers
                };
            }
            match next {
                Next::Numbers => return Ok(Some(position)),
                Next::Program => break,
                Next::End => {}
            }
        }
        Ok(None)
    }

    /// Skips blank lines and comments in an input, and tells what follows them.
    fn look_ahead(
        &self,
        inputs: &mut InputQueue,
        position: usize,
        output: &mut Output,
    ) -> Result<Next, Error> {
        // A file that cannot be opened is reported when its turn comes.
        let Ok(reader) = inputs.reader(position) else { return Ok(Next::Program) };
        while reader.postponed.is_none() {
            match reader.peek(output) {
                Ok(None) => return Ok(Next::End),
                Ok(Some((line, taken))) => {
                    if is_blank(&line[taken..])
                        && matches!(fields::next(line, taken, self.separator), DataField::None)
                    {
                        reader.take_line();
                    } else if taken > 0 || fields::is_data(line, self.separator) {
                        return Ok(Next::Numbers);
                    } else {
                        break;
                    }
                }
                Err(error) if error.kind() == ErrorKind::Input => reader.postponed = Some(error),
                Err(error) => return Err(error),
            }
        }
        Ok(Next::Program)
    }
}
