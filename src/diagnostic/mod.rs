//! Errors as data, and the ways of showing them.

mod excerpt;
mod json;
pub mod not_a_variable;
mod render;
pub mod suggest;

use crate::code::{Source, Span};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

/// Something that went wrong, with its place and its explanation.
///
/// `Display` gives the message alone; [`render`](Self::render) gives all of it.
///
/// ```
/// use hoc::{ErrorFormat, ErrorKind, Interpreter};
///
/// let error = Interpreter::new().eval("2 * 1/0").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Runtime);
/// assert_eq!(error.to_string(), "division by zero");
/// assert_eq!(error.location().unwrap().bytes, 0..7);
/// assert_eq!(error.render(ErrorFormat::Short), "<code>:1:1: error: division by zero\n");
/// ```
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    message: String,
    /// The first is the error's own place; the others explain it.
    labels: Vec<Label>,
    notes: Vec<String>,
    /// The variable or array that stands for nothing, if that is the trouble.
    unknown_name: Option<String>,
    is_ascii: bool,
}

#[derive(Clone, Debug)]
struct Label {
    source: Arc<Source>,
    span: Span,
    message: String,
}

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A statement was refused before it ran.
    Compile,
    /// A statement failed while it ran.
    Runtime,
    /// An input could not be opened or read, or `read` met something that is not a number.
    Input,
    /// Output could not be written.
    Output(std::io::ErrorKind),
    /// An [`Interrupter`](crate::Interrupter) stopped the program.
    Interrupted,
}

/// The ways to [`render`](Error::render) an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorFormat {
    /// The source lines, with labels and help.
    Rich,
    /// The same with ANSI colours.
    Colored,
    /// `file:line:column: error: message`.
    Short,
    /// One JSON object on one line.
    Json,
}

/// A place in a program or its data.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The input's name.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    /// The span within the whole input, in bytes of UTF-8.
    pub bytes: Range<usize>,
}

impl Location {
    pub(crate) fn of(source: &Source, span: Span) -> Self {
        Self {
            file: source.name.to_string(),
            line: source.line_number(span.start),
            column: source.column(span.start),
            bytes: source.offset(span.start)..source.offset(span.end),
        }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let (labels, notes, unknown_name, is_ascii) = Default::default();
        Self(Box::new(Details {
            kind,
            message: message.into(),
            labels,
            notes,
            unknown_name,
            is_ascii,
        }))
    }

    pub(crate) fn unwritable(error: &std::io::Error) -> Self {
        Self::new(
            ErrorKind::Output(error.kind()),
            format!("cannot write output: {}", reason(error)),
        )
    }

    pub(crate) fn label(
        mut self,
        source: &Arc<Source>,
        span: Span,
        text: impl Into<String>,
    ) -> Self {
        // A span on a line end would draw nothing, or spill onto a line that is not there.
        let end = span.end.min(source.line_span(span.end.saturating_sub(1).max(span.start)).end);
        let span = Span { start: span.start.min(end), end };
        self.0.labels.push(Label { source: source.clone(), span, message: text.into() });
        self
    }

    /// The same error at another place.
    pub(crate) fn moved_to(mut self, source: &Arc<Source>, span: Span) -> Self {
        if let Some(own) = self.0.labels.first_mut() {
            (own.source, own.span) = (source.clone(), span);
        }
        self
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Self {
        self.0.notes.push(note.into());
        self
    }

    pub(crate) fn help(self, help: impl fmt::Display) -> Self {
        self.note(format!("help: {help}"))
    }

    pub(crate) fn help_if(self, help: Option<impl fmt::Display>) -> Self {
        help.into_iter().fold(self, Self::help)
    }

    /// Replaces whatever help it has.
    pub(crate) fn instead_help(mut self, help: impl fmt::Display) -> Self {
        self.0.notes.retain(|note| !note.starts_with("help: "));
        self.0.notes.insert(0, format!("help: {help}"));
        self
    }

    /// Adds to the message itself, which every format shows.
    pub(crate) fn qualified(mut self, words: &str) -> Self {
        self.0.message += &format!(", {words}");
        self
    }

    pub(crate) fn about_unknown(mut self, name: &str) -> Self {
        self.0.unknown_name = Some(name.to_owned());
        self
    }

    pub(crate) fn unknown_name(&self) -> Option<&str> {
        self.0.unknown_name.as_deref()
    }

    pub(crate) fn drawn_in_ascii(mut self, is_ascii: bool) -> Self {
        self.0.is_ascii = is_ascii;
        self
    }

    pub(crate) fn span(&self) -> Span {
        self.0.labels.first().map(|label| label.span).unwrap_or_default()
    }

    /// What sort of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Where it happened. An error such as a missing file has no place.
    pub fn location(&self) -> Option<Location> {
        self.0.labels.first().map(|label| Location::of(&label.source, label.span))
    }

    /// The error as the `hoc` command reports it, ending in a newline.
    ///
    /// Control characters from the program or its data are spelled out, so this is safe to print.
    pub fn render(&self, format: ErrorFormat) -> String {
        match format {
            ErrorFormat::Rich => render::rich(&self.0, false),
            ErrorFormat::Colored => render::rich(&self.0, true),
            ErrorFormat::Short => render::short(self),
            ErrorFormat::Json => json::line(&self.0),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&crate::text::visible(&self.0.message))
    }
}

impl std::error::Error for Error {}

/// The system's words for an I/O error, without its number.
pub(crate) fn reason(error: &std::io::Error) -> String {
    let words = error.to_string();
    words.split_once(" (os error").map_or(words.clone(), |(words, _)| words.to_lowercase())
}
