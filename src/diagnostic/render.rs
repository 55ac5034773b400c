//! Renders an error for people: through codespan, or on one line.

use super::excerpt::Excerpts;
use super::{Details, Error, ErrorKind, NoteKind};
use crate::util::text::escaped;
use codespan_reporting::diagnostic::{Diagnostic, Label, LabelStyle, Severity};
use codespan_reporting::term::termcolor::Buffer;
use codespan_reporting::term::{self, Chars, Config};

pub fn rich(error: &Details, colored: bool) -> String {
    let (excerpts, places) = Excerpts::around(&error.labels);
    let labels = error.labels.iter().zip(places).enumerate().map(|(index, (label, place))| {
        let style = if index == 0 { LabelStyle::Primary } else { LabelStyle::Secondary };
        Label::new(style, place.0, place.1).with_message(escaped(&label.message))
    });
    let notes = error.notes.iter().zip(&error.note_kinds).map(|(note, kind)| {
        let mut text = escaped(note);
        if let NoteKind::Fix(edit) = kind {
            for line in edit.corrected() {
                text += &format!("\n      {line}");
            }
        }
        text
    });
    let severity =
        if error.kind == ErrorKind::Warning { Severity::Warning } else { Severity::Error };
    let diagnostic = Diagnostic::new(severity)
        .with_message(escaped(&error.message))
        .with_labels_iter(labels)
        .with_notes_iter(notes);
    let mut buffer = if colored { Buffer::ansi() } else { Buffer::no_color() };
    let chars = if error.is_ascii { Chars::ascii() } else { Chars::box_drawing() };
    term::emit_to_write_style(
        &mut buffer,
        &Config { chars, ..Config::default() },
        &excerpts,
        &diagnostic,
    )
    .expect("every label lies inside its excerpt");
    String::from_utf8_lossy(buffer.as_slice()).into_owned()
}

pub fn short(error: &Error) -> String {
    let place = error.location().map_or("hoc".to_owned(), |place| escaped(&place.to_string()));
    format!("{place}: {}: {error}\n", error.severity())
}
