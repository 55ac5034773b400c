//! Errors as data, and the ways of showing them.

mod excerpt;
mod fix;
mod json;
mod notes;
mod render;
mod setting;
pub mod suggest;

pub use fix::Fix;
pub use setting::{Setting, Step};

use crate::util::output::OverBudget;
use crate::util::source::{Source, Span};
use notes::NoteKind;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

/// Something that went wrong, or a warning that it may have, with its place and its explanation.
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
    cause: Cause,
    /// The first label is the error's own place, and the others explain it.
    labels: Vec<SourceLabel>,
    /// The text of each note. It is apart from `note_kinds` because [`Error::notes`] lends it as a slice.
    notes: Vec<String>,
    note_kinds: Vec<NoteKind>,
    /// Set once the most specific help has been found, which no general advice may replace.
    has_final_help: bool,
    is_advisory: bool,
    is_ascii: bool,
}

#[derive(Clone, Debug)]
struct SourceLabel {
    source: Arc<Source>,
    span: Span,
    message: String,
}

/// What went wrong, so that the code which adds help or recovers need not parse the message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    /// Nothing treats this error specially.
    Other,
    /// The line is not written as the grammar wants it.
    Syntax,
    /// A syntax error in which the line ends where the body of an `if`, loop or routine is due.
    MissingBody,
    UnclosedBrace,
    /// The error's place starts with a word that may be another language's keyword.
    UnknownWord,
    /// A variable or array of this name has no value.
    UndefinedValue(String),
    UndefinedRoutine(String),
}

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A statement was rejected before it ran.
    Compile,
    /// A statement failed while it ran.
    Runtime,
    /// An input could not be opened or read, or `read` met something that is not a number.
    Input,
    /// Output could not be written.
    Output(std::io::ErrorKind),
    /// An [`Interrupter`](crate::Interrupter) stopped the program.
    Interrupted,
    /// Nothing failed, but a result may not be what was meant. These come only if
    /// [`Options::warnings`](crate::Options::warnings) asks for them.
    Warning,
    /// A program went past a cap in its [`Options`](crate::Options) on steps, elements, output or
    /// names. The interpreter can still be used.
    Budget,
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
        Self(Box::new(Details {
            kind,
            message: message.into(),
            cause: Cause::Other,
            labels: Vec::new(),
            notes: Vec::new(),
            note_kinds: Vec::new(),
            has_final_help: false,
            is_advisory: false,
            is_ascii: false,
        }))
    }

    /// A warning that is only [advisory](Self::is_advisory), as every new kind of warning must be.
    pub(crate) fn advisory(message: impl Into<String>) -> Self {
        let mut warning = Self::new(ErrorKind::Warning, message);
        warning.0.is_advisory = true;
        warning
    }

    /// A warning of the `hoc` command about its arguments. It is no part of the interface.
    #[doc(hidden)]
    pub fn command_warning(message: &str, condition: &str, setting: Setting) -> Self {
        Self::advisory(message).setting(condition, setting)
    }

    pub(crate) fn interrupted() -> Self {
        Self::new(ErrorKind::Interrupted, "interrupted")
    }

    pub(crate) fn unwritable(error: &std::io::Error) -> Self {
        if error.get_ref().is_some_and(|inner| inner.is::<OverBudget>()) {
            return Self::new(ErrorKind::Budget, error.to_string());
        }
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
        self.0.labels.push(SourceLabel { source: source.clone(), span, message: text.into() });
        self
    }

    /// Moves the error's own label to another place.
    pub(crate) fn moved_to(mut self, source: &Arc<Source>, span: Span) -> Self {
        if let Some(own) = self.0.labels.first_mut() {
            own.source = source.clone();
            own.span = span;
        }
        self
    }

    pub(crate) fn caused_by(mut self, cause: Cause) -> Self {
        self.0.cause = cause;
        self
    }

    pub(crate) fn cause(&self) -> &Cause {
        &self.0.cause
    }

    pub(crate) fn of_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// Adds to the message itself, which every format shows.
    pub(crate) fn extend_message(mut self, words: &str) -> Self {
        self.0.message += &format!(", {words}");
        self
    }

    /// The variable or array whose lack of a value is the error.
    pub(crate) fn undefined_value(&self) -> Option<&str> {
        if let Cause::UndefinedValue(name) = self.cause() { Some(name) } else { None }
    }

    pub(crate) fn drawn_in_ascii(mut self, is_ascii: bool) -> Self {
        self.0.is_ascii = is_ascii;
        self
    }

    pub(crate) fn span(&self) -> Span {
        self.0.labels.first().map(|label| label.span).unwrap_or_default()
    }

    pub(crate) fn place(&self) -> Option<(Arc<Source>, Span)> {
        self.0.labels.first().map(|label| (label.source.clone(), label.span))
    }

    fn severity(&self) -> &'static str {
        if self.kind() == ErrorKind::Warning { "warning" } else { "error" }
    }

    /// What sort of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Whether this is a warning that should not fail a script which merely treats warnings as
    /// errors. New kinds of warning are advisory, so that such a script keeps working.
    pub fn is_advisory(&self) -> bool {
        self.0.is_advisory
    }

    /// Where it happened. An error such as a missing file has no place.
    pub fn location(&self) -> Option<Location> {
        self.0.labels.first().map(|label| Location::of(&label.source, label.span))
    }

    /// Its own place and then those that explain it, each with its remark.
    ///
    /// ```
    /// let error = hoc::Interpreter::new().eval("n = 0; 1/n").unwrap_err();
    /// let (place, remark) = error.labels().remove(0);
    /// assert_eq!((place.column, remark), (8, "the divisor `n` is 0"));
    /// ```
    pub fn labels(&self) -> Vec<(Location, &str)> {
        let labels = self.0.labels.iter();
        labels.map(|label| (Location::of(&label.source, label.span), &*label.message)).collect()
    }

    /// The error as the `hoc` command reports it, ending in a newline.
    ///
    /// Control characters from the program or its data are spelled out, so this is safe to print.
    pub fn render(&self, format: ErrorFormat) -> String {
        match format {
            ErrorFormat::Rich => render::rich(&self.0, false),
            ErrorFormat::Colored => render::rich(&self.0, true),
            ErrorFormat::Short => render::short(self),
            ErrorFormat::Json => json::line(self),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&crate::util::text::escaped(&self.0.message))
    }
}

impl std::error::Error for Error {}

/// The system's message for an I/O error, without its number.
pub(crate) fn reason(error: &std::io::Error) -> String {
    let words = error.to_string();
    words.split_once(" (os error").map_or(words.clone(), |(words, _)| words.to_lowercase())
}
