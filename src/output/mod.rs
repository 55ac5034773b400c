//! What a program prints: number layout, `printf`, and the buffer they write to.

mod number;
pub mod printf;

pub use number::shown;
use std::io::{self, Write};

/// How numbers are written. Both dialects accept the whole language.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// The 1984 book: a tab before each result, and 8 digits.
    #[default]
    Book,
    /// Plan 9: no tab, and as many digits as it takes to tell the number from its neighbours.
    Plan9,
}

impl Dialect {
    /// The start value of `PREC`.
    pub(crate) fn precision(self) -> u8 {
        match self {
            Dialect::Book => 8,
            Dialect::Plan9 => 0,
        }
    }
}

const BUFFER_SIZE: usize = 32 << 10;

pub struct Output {
    dialect: Dialect,
    /// Flush after each item, so that someone watching sees a slow loop's progress.
    unbuffered: bool,
    pub buffer: Vec<u8>,
    /// Without a writer, the buffer keeps everything.
    pub writer: Option<Box<dyn Write + Send>>,
}

impl Output {
    pub fn new(dialect: Dialect, unbuffered: bool) -> Self {
        Self { dialect, unbuffered, buffer: Vec::new(), writer: None }
    }

    /// Writes the value of a top-level expression. `prec` is the value of `PREC`.
    pub fn result(&mut self, value: f64, prec: Option<f64>) -> io::Result<()> {
        if self.dialect == Dialect::Book {
            self.buffer.push(b'\t');
        }
        self.number(value, prec, b'\n')
    }

    /// Writes a number for `print`.
    pub fn item(&mut self, value: f64, prec: Option<f64>) -> io::Result<()> {
        self.number(value, prec, b' ')
    }

    fn number(&mut self, value: f64, prec: Option<f64>, after: u8) -> io::Result<()> {
        let valid = prec.filter(|&prec| f64::from(prec as u8) == prec && prec <= 99.0);
        let digits = valid.map_or(self.dialect.precision(), |prec| prec as u8);
        // Plan 9 has no -0.
        let value = if self.dialect == Dialect::Plan9 { value + 0.0 } else { value };
        number::write(&mut self.buffer, value, digits.into());
        self.buffer.push(after);
        self.pass_on()
    }

    pub fn text(&mut self, text: &str) -> io::Result<()> {
        self.buffer.extend_from_slice(text.as_bytes());
        self.pass_on()
    }

    /// Flushes if that is due. Whoever writes to the buffer calls this afterwards.
    pub fn pass_on(&mut self) -> io::Result<()> {
        if self.unbuffered || self.buffer.len() >= BUFFER_SIZE { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        let Some(writer) = self.writer.as_mut().filter(|_| !self.buffer.is_empty()) else {
            return Ok(());
        };
        let written = writer.write_all(&self.buffer).and_then(|()| writer.flush());
        self.buffer.clear();
        written
    }
}
