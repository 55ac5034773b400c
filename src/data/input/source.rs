//! One input of a run: a file, some code, or standard input.

use super::{Reader, decoded};
use crate::diagnostic::{Error, ErrorKind, Setting, Step, reason};
use crate::util::output::Output;
use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

const LONGEST_PREVIEW: usize = 1 << 20;

/// A source of program text, for [`Interpreter::run_inputs`](crate::Interpreter::run_inputs).
pub struct Input(pub(super) InputKind);

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let name = match &self.0 {
            InputKind::File(path, None) => path.to_string_lossy(),
            InputKind::File(_, Some(reader)) | InputKind::Text { reader, .. } => {
                (&*reader.name).into()
            }
            InputKind::Standard => "<stdin>".into(),
        };
        f.debug_tuple("Input").field(&name).finish()
    }
}

pub(super) enum InputKind {
    /// A file, which is opened when it is first looked at.
    File(PathBuf, Option<Reader>),
    /// Text that is all in memory.
    Text {
        reader: Reader,
        role: InputRole,
        is_interactive: bool,
    },
    Standard,
}

impl Input {
    /// A file. After an error, the rest of it does not run.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self(InputKind::File(path.into(), None))
    }

    /// A file that is already open, which errors call `name`.
    ///
    /// ```
    /// let mut hoc = hoc::Interpreter::new();
    /// hoc.run_inputs([hoc::Input::reader("six.hoc", &b"x = 6"[..])], |error| panic!("{error}"));
    /// assert_eq!(hoc.get("x"), Some(6.0));
    /// ```
    pub fn reader(name: &str, text: impl Read + Send + 'static) -> Self {
        Self(InputKind::File(PathBuf::new(), Some(Reader::new(name.into(), Box::new(text)))))
    }

    /// Program text that errors call `name`. After an error, the rest of it does not run.
    pub fn code(name: &str, text: impl Into<String>) -> Self {
        Self::text(name, text.into(), InputRole::Program)
    }

    fn text(name: &str, text: String, role: InputRole) -> Self {
        let reader = Reader::of_text(name.into(), text, 1);
        Self(InputKind::Text { reader, role, is_interactive: false })
    }

    /// Lines from a prompt, the first with the given number. After an error, the next line runs.
    pub fn typed(name: &str, first_line: usize, text: impl Into<String>) -> Self {
        let reader = Reader::of_text(name.into(), text.into(), first_line);
        Self(InputKind::Text { reader, role: InputRole::Program, is_interactive: true })
    }

    /// Program text that runs for each row of a table, whose columns are its variables. The table is
    /// the one that was [loaded](crate::Interpreter::load_table), or else standard input.
    ///
    /// ```
    /// let mut hoc = hoc::Interpreter::new();
    /// hoc.set_input("price,qty\n2.5,4\n3,1\n".as_bytes());
    /// hoc.run_inputs([hoc::Input::each("sum", "s += price * qty")], |error| panic!("{error}"));
    /// assert_eq!(hoc.get("s"), Some(13.0));
    /// ```
    pub fn each(name: &str, text: impl Into<String>) -> Self {
        Self::text(name, text.into(), InputRole::EachRow)
    }

    /// A step, which changes the table's rows for the inputs that come after it. If it is the last
    /// input of its run, the table is written to the output; or after [`Step::By`], each group's size.
    ///
    /// If no table is loaded, the step reads standard input. That is not kept, where the rest of the
    /// run can do without.
    ///
    /// ```
    /// use hoc::{Input, Step};
    ///
    /// let mut hoc = hoc::Interpreter::new();
    /// hoc.load_table(Input::code("order", "item,qty\nnut,4\npin,0\nnut,6"))?;
    /// let steps = [Input::step(Step::Where, "kept", "qty > 0"), Input::step(Step::By, "key", "item")];
    /// let inputs = steps.into_iter().chain([Input::code("sum", "sum(qty[])")]);
    /// hoc.run_inputs(inputs, |error| panic!("{error}"));
    /// assert_eq!(hoc.take_output(), "nut\t10\n");
    /// # Ok::<(), hoc::Error>(())
    /// ```
    pub fn step(step: Step, name: &str, text: impl Into<String>) -> Self {
        Self::text(name, text.into(), InputRole::Step(step))
    }

    /// What [`set_input`](crate::Interpreter::set_input) supplied. After an error, the next line
    /// runs.
    pub fn standard() -> Self {
        Self(InputKind::Standard)
    }

    pub(crate) fn preview(&self) -> Option<Preview> {
        self.0.preview()
    }

    /// The input's reader, to read all of it as a table.
    pub(crate) fn into_reader(self, standard: &mut Reader) -> Result<Reader, Error> {
        match self.0 {
            InputKind::File(_, Some(reader)) | InputKind::Text { reader, .. } => Ok(reader),
            InputKind::File(path, None) => open(&path),
            InputKind::Standard => {
                let reader = std::mem::replace(standard, Reader::standard(std::io::empty()));
                standard.was_data = true;
                Ok(reader)
            }
        }
    }
}

/// What an input's text is for.
#[derive(Clone, Copy, PartialEq)]
pub enum InputRole {
    Program,
    EachRow,
    Step(Step),
}

/// An input that is still to run.
pub struct Preview {
    pub role: InputRole,
    pub text: String,
}

impl Preview {
    pub fn into_input(self) -> Input {
        Input::text("", self.text, self.role)
    }
}

impl InputKind {
    pub fn role(&self) -> InputRole {
        match self {
            Self::Text { role, .. } => *role,
            _ => InputRole::Program,
        }
    }

    /// None unless the text can be seen without using it up, and is not long.
    pub fn preview(&self) -> Option<Preview> {
        let mut file;
        let reader = match self {
            InputKind::File(path, None) if path.is_file() => {
                file = open(path).ok()?;
                while !file.has_ended() && file.ahead().len() <= LONGEST_PREVIEW {
                    file.read_more(&mut Output::discarded()).ok()?;
                }
                &file
            }
            InputKind::Text { reader, .. } => reader,
            InputKind::File(..) | InputKind::Standard => return None,
        };
        if !reader.has_ended() {
            return None;
        }
        let lines = reader.ahead().split(|byte| matches!(byte, b'\n' | b'\r'));
        let lines: Vec<_> = lines.filter(|line| !line.is_empty()).map(decoded).collect();
        Some(Preview { role: self.role(), text: lines.join("\n") })
    }
}

pub(super) fn open(path: &Path) -> Result<Reader, Error> {
    let name = path.to_string_lossy();
    match File::open(path) {
        Ok(file) => Ok(Reader::new(name.into(), Box::new(file))),
        Err(why) => {
            let error =
                Error::new(ErrorKind::Input, format!("cannot open `{name}`: {}", reason(&why)));
            let is_missing = why.kind() == std::io::ErrorKind::NotFound;
            Err(if is_missing { error.setting("", Setting::Path(path.into())) } else { error })
        }
    }
}
