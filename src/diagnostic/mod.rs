//! Errors as data, and the ways of showing them.

mod excerpt;
mod fix;
mod json;
mod render;
pub mod suggest;

pub use fix::Fix;

use crate::util::output::OverBudget;
use crate::util::source::{Source, Span};
use fix::Edit;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

const HELP: &str = "help: ";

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
    /// The first is the error's own place; the others explain it.
    labels: Vec<Label>,
    notes: Vec<String>,
    edits: Vec<Edit>,
    topic: Topic,
    unknown_name: Option<Unknown>,
    is_ascii: bool,
}

#[derive(Clone, Debug)]
struct Label {
    source: Arc<Source>,
    span: Span,
    message: String,
}

/// What further advice an error may be given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Topic {
    #[default]
    None,
    /// Its line is not written as hoc wants it.
    Syntax,
    /// Its place starts with a word that means nothing there.
    Word,
    /// A block lacks its `}`.
    Unclosed,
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

/// A name that stands for nothing, by what it was used as.
#[derive(Clone, Debug)]
enum Unknown {
    Value(String),
    Routine(String),
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let (labels, notes, edits, topic, unknown_name, is_ascii) = Default::default();
        Self(Box::new(Details {
            kind,
            message: message.into(),
            labels,
            notes,
            edits,
            topic,
            unknown_name,
            is_ascii,
        }))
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
        self.note(format!("{HELP}{help}"))
    }

    pub(crate) fn help_if(self, help: Option<impl fmt::Display>) -> Self {
        help.into_iter().fold(self, Self::help)
    }

    /// Help that comes with the new text for a span.
    pub(crate) fn fix(
        mut self,
        help: impl fmt::Display,
        (source, span): (&Arc<Source>, Span),
        replacement: impl Into<String>,
    ) -> Self {
        let (source, replacement, note) = (source.clone(), replacement.into(), self.0.notes.len());
        self.0.edits.push(Edit { source, span, replacement, note });
        self.help(help)
    }

    /// Replaces whatever help it has with the last word on the matter.
    pub(crate) fn with_other_help(mut self, add_help: impl FnOnce(Self) -> Self) -> Self {
        let mut others = std::mem::take(&mut self.0.notes);
        others.retain(|note| !note.starts_with(HELP));
        self.0.edits.clear();
        others.into_iter().fold(add_help(self.about(Topic::None)), Self::note)
    }

    pub(crate) fn instead_help(self, help: impl fmt::Display) -> Self {
        self.with_other_help(|error| error.help(help))
    }

    pub(crate) fn about(mut self, topic: Topic) -> Self {
        self.0.topic = topic;
        self
    }

    pub(crate) fn topic(&self) -> Topic {
        self.0.topic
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

    pub(crate) fn about_unknown(mut self, name: &str) -> Self {
        self.0.unknown_name = Some(Unknown::Value(name.to_owned()));
        self.about(Topic::Word)
    }

    pub(crate) fn about_uncalled(mut self, name: &str) -> Self {
        self.0.unknown_name = Some(Unknown::Routine(name.to_owned()));
        self.about(Topic::Word)
    }

    /// The variable or array that it is about.
    pub(crate) fn unknown_name(&self) -> Option<&str> {
        if let Some(Unknown::Value(name)) = &self.0.unknown_name { Some(name) } else { None }
    }

    /// The routine that it is about.
    pub(crate) fn uncalled_name(&self) -> Option<&str> {
        if let Some(Unknown::Routine(name)) = &self.0.unknown_name { Some(name) } else { None }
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

    /// Its help, which starts with `help: `, and the calls in progress.
    ///
    /// ```
    /// let error = hoc::Interpreter::new().eval("sqtr(2)").unwrap_err();
    /// assert_eq!(error.notes(), ["help: did you mean `sqrt`?"]);
    /// ```
    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }

    /// The changes to the program that its help offers.
    pub fn fixes(&self) -> Vec<Fix> {
        let fix = |edit: &Edit| Fix {
            message: self.0.notes[edit.note][HELP.len()..].to_owned(),
            location: Location::of(&edit.source, edit.span),
            replacement: edit.replacement.clone(),
        };
        self.0.edits.iter().map(fix).collect()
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

/// The system's words for an I/O error, without its number.
pub(crate) fn reason(error: &std::io::Error) -> String {
    let words = error.to_string();
    words.split_once(" (os error").map_or(words.clone(), |(words, _)| words.to_lowercase())
}
