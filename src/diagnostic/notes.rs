//! The notes under an error: plain facts, help, fixes and settings.

use super::fix::Edit;
use super::{Error, Fix, Location, Setting};
use crate::util::source::{Source, Span};
use std::fmt;
use std::sync::Arc;

const HELP: &str = "help: ";

#[derive(Clone, Debug)]
pub(super) enum NoteKind {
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

impl Error {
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

    /// Keeps only the help whose text passes a test.
    pub(crate) fn retain_help(mut self, is_kept: impl Fn(&str) -> bool) -> Self {
        for (text, kind) in self.take_notes() {
            if matches!(kind, NoteKind::Plain) || is_kept(&text) {
                self = self.push_note(text, kind);
            }
        }
        self
    }

    pub(crate) fn has_final_help(&self) -> bool {
        self.0.has_final_help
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
}
