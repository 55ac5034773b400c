//! Errors as data, and the ways of showing them.

mod excerpt;
mod fix;
mod json;
mod render;
mod setting;
pub mod suggest;

pub use fix::Fix;
pub use setting::{Setting, Step};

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

#[derive(Clone, Debug)]
enum NoteKind {
    /// A fact, such as a call in progress.
    Plain,
    Help,
    /// Help that comes with a change to the program.
    Fix(Edit),
    /// Help that names a setting, after some words on when it applies.
    Setting {
        condition: String,
        setting: Setting,
    },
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

    fn push_note(mut self, text: String, kind: NoteKind) -> Self {
        self.0.notes.push(text);
        self.0.note_kinds.push(kind);
        self
    }

    /// Removes all the notes, and gives them.
    fn take_notes(&mut self) -> impl Iterator<Item = (String, NoteKind)> + use<> {
        std::mem::take(&mut self.0.notes).into_iter().zip(std::mem::take(&mut self.0.note_kinds))
    }

    pub(crate) fn note(self, note: impl Into<String>) -> Self {
        self.push_note(note.into(), NoteKind::Plain)
    }

    pub(crate) fn help(self, help: impl fmt::Display) -> Self {
        self.push_note(format!("{HELP}{help}"), NoteKind::Help)
    }

    pub(crate) fn help_if(self, help: Option<impl fmt::Display>) -> Self {
        match help {
            Some(help) => self.help(help),
            None => self,
        }
    }

    /// Adds help that comes with new text for a span of the program, which is surely what was meant.
    pub(crate) fn fix(
        self,
        help: impl fmt::Display,
        place: (&Arc<Source>, Span),
        replacement: impl Into<String>,
    ) -> Self {
        self.edit(help.to_string(), place, replacement.into(), true)
    }

    /// Like [`Self::fix`], where something else may have been meant. The help is made to say so.
    pub(crate) fn guess(
        self,
        help: impl fmt::Display,
        place: (&Arc<Source>, Span),
        replacement: impl Into<String>,
    ) -> Self {
        let help = help.to_string();
        let is_hedged =
            ["if ", "unless ", "did you mean "].iter().any(|start| help.starts_with(start));
        let help = if is_hedged { help } else { help + " (a guess)" };
        self.edit(help, place, replacement.into(), false)
    }

    fn edit(
        self,
        message: String,
        (source, span): (&Arc<Source>, Span),
        replacement: String,
        is_certain: bool,
    ) -> Self {
        let note = format!("{HELP}{message}");
        let source = source.clone();
        self.push_note(note, NoteKind::Fix(Edit { source, span, replacement, message, is_certain }))
    }

    /// Adds help that names a setting. The condition, such as "if it is a header", may be empty.
    pub(crate) fn setting(self, condition: impl Into<String>, setting: Setting) -> Self {
        let action = setting.to_string();
        self.worded_setting(condition.into(), setting, &action)
    }

    fn worded_setting(self, condition: String, setting: Setting, action: &str) -> Self {
        let comma = if condition.is_empty() { "" } else { ", " };
        self.push_note(
            format!("{HELP}{condition}{comma}{action}"),
            NoteKind::Setting { condition, setting },
        )
    }

    /// Replaces all of the error's help with what `add_help` adds, which is then final.
    pub(crate) fn replace_help(mut self, add_help: impl FnOnce(Self) -> Self) -> Self {
        let old_notes = self.take_notes();
        self.0.has_final_help = true;
        let mut error = add_help(self);
        for (text, kind) in old_notes {
            if let NoteKind::Plain = kind {
                error = error.note(text);
            }
        }
        error
    }

    pub(crate) fn has_final_help(&self) -> bool {
        self.0.has_final_help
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
        let fix = |kind: &NoteKind| match kind {
            NoteKind::Fix(edit) => Some(Fix {
                message: edit.message.clone(),
                location: Location::of(&edit.source, edit.span),
                replacement: edit.replacement.clone(),
                is_certain: edit.is_certain,
            }),
            _ => None,
        };
        self.0.note_kinds.iter().filter_map(fix).collect()
    }

    /// The same error, in which each [`Setting`] that its help names has the words that `wording`
    /// gives. If that gives None, the user cannot change the setting, and the help is left out.
    ///
    /// ```
    /// let error = hoc::Interpreter::new().eval("func f() return f(); f()").unwrap_err();
    /// let error = error.with_wording(|setting| match setting {
    ///     hoc::Setting::MaxDepth => Some("open the Limits menu".to_owned()),
    ///     _ => None,
    /// });
    /// assert_eq!(error.notes()[0], "help: if the recursion does end, open the Limits menu");
    /// ```
    pub fn with_wording(mut self, mut wording: impl FnMut(&Setting) -> Option<String>) -> Self {
        for (text, kind) in self.take_notes() {
            self = match kind {
                NoteKind::Setting { condition, setting } => match wording(&setting) {
                    Some(action) => self.worded_setting(condition, setting, &action),
                    None => self,
                },
                kind => self.push_note(text, kind),
            };
        }
        self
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
