//! Turns an error into advice: what the user probably meant, and their line with that corrected.

mod braces;
mod branches;
mod classes;
mod context;
mod grouping;
mod line;
mod pattern;
mod quotes;
mod rewrite;
pub mod rules;
mod trial;
pub mod words;

pub use pattern::may_have_side_effects;

use super::dates;
use crate::diagnostic::{Cause, Error, ErrorKind};
use crate::lang::compile::StatementBuffer;
use crate::lang::compile::token::TokenKind;
use crate::util::source::{Source, Span};
use crate::util::text::quoted;
use braces::BraceError;
use context::{Budget, Context};
use line::Line;
use pattern::{Matcher, Pattern};
use rewrite::{LineError, Outcome, Rewriter, difference};
use std::sync::Arc;

/// A longer line was probably not typed by a person, and gets no advice.
const LONGEST_LINE: u32 = 600;

/// What advice needs to know of the program beyond the error's own statement.
pub struct Program<'a> {
    /// Whether the program has given a name a meaning.
    pub is_defined: &'a dyn Fn(&str) -> bool,
    /// Whether the next line to be read starts with `{`.
    pub is_before_brace: bool,
}

/// Advises on the errors of one run.
#[derive(Default)]
pub struct Adviser {
    budget: Budget,
    /// The source of the current statement, if it has an `if`.
    current_if: Option<Arc<Source>>,
    /// The source of the statement before, if it has an `if` that a stray `else` may belong to.
    previous_if: Option<Arc<Source>>,
    /// The last statement of several lines, while the lines after it are indented as if within it.
    block: Option<Arc<Source>>,
    /// Set once an early `}` in `block` has been reported. The syntax errors that it causes in later
    /// lines are then suppressed.
    has_blamed_block: bool,
}

impl Adviser {
    pub fn begin_input(&mut self) {
        *self = Self::default();
    }

    /// Takes note of the lines that are to be compiled, before their errors.
    #[inline]
    pub fn see(&mut self, buffer: &StatementBuffer) {
        let source = &buffer.source;
        let has_if = buffer.tokens().iter().any(|token| token.kind == TokenKind::If);
        self.previous_if = std::mem::replace(&mut self.current_if, has_if.then(|| source.clone()));
        let is_within = |block: &Arc<Source>| {
            braces::indent(source, 0) > braces::indent(block, 0)
                || source.text().trim_start().starts_with('}')
        };
        if !self.block.as_ref().is_some_and(is_within) {
            self.block = (source.line_count() > 1).then(|| source.clone());
            self.has_blamed_block = false;
        }
    }

    /// Adds advice to an error. None if the error only follows from one that has been reported.
    pub fn advise(&mut self, error: Error, program: &Program) -> Option<Error> {
        let wants_advice =
            *error.cause() != Cause::Other && !error.has_final_help() && self.budget.spend(0);
        let Some((source, place)) = error.place().filter(|_| wants_advice) else {
            return Some(error);
        };
        if let Some(call) = dates::as_call(source.slice(place).trim_matches('"')) {
            return Some(
                error.replace_help(|error| error.fix(dates::HELP, (&source, place), call)),
            );
        }

        if *error.cause() == Cause::UnclosedBrace {
            return Some(
                self.find_brace(&source, true).map_or(error, |brace| brace.error(&source)),
            );
        }
        let Some(block) = self.block.as_ref().filter(|block| block.name == source.name) else {
            return Some(self.by_rule(error, program));
        };
        let Some(brace) = self.find_brace(block, false) else {
            return Some(self.by_rule(error, program));
        };
        let is_caused_by_brace = match brace {
            _ if source.offset(0) > block.offset(0) => {
                is_about_word(&error)
                    || matches!(source.slice(place), "}" | "return" | "break" | "continue")
            }
            BraceError::Unopened { header, .. } => {
                place.start == source.line_span(header.start.min(place.start)).end
                    && Arc::ptr_eq(block, &source)
            }
            _ => false,
        };
        if !is_caused_by_brace {
            Some(self.by_rule(error, program))
        } else if error.kind() != ErrorKind::Compile {
            let note = "this line is indented, but the block above it has ended";
            Some(error.replace_help(|error| brace.add_fix(block, error.note(note))))
        } else if self.has_blamed_block {
            None
        } else {
            self.has_blamed_block = true;
            Some(brace.error(block))
        }
    }

    /// Calls [`braces::find`], if the budget allows.
    fn find_brace(&self, source: &Source, is_unclosed: bool) -> Option<BraceError> {
        if self.budget.spend(source.text().len()) {
            braces::find(source, is_unclosed)
        } else {
            None
        }
    }

    /// Gives an error the help and the fixes of the first rule that fits.
    fn by_rule(&self, mut error: Error, program: &Program) -> Error {
        if let Some(joined) = branches::with_lines_joined(&error, self.previous_if.as_ref()) {
            return joined;
        }
        let Some((source, mut place)) = error.place() else { return error };
        let elif = branches::earlier_elif(&source, place);
        if let Some(word) = elif {
            error = unexpected(&source, word);
            place = word;
        }
        let (span, Some(line)) = line_at(&source, place.start) else { return error };
        let next_line = source.text()[span.end as usize + 1..].lines().next();
        let context = Context {
            is_defined: &|name| (program.is_defined)(name) || is_declared(&source, name),
            budget: &self.budget,
            is_nested: span.start > 0,
            starts_body: starts_body(&source.text()[..span.start as usize]),
            is_before_brace: next_line
                .map_or(program.is_before_brace, |line| line.trim_start().starts_with('{')),
        };
        let at = (place.start - span.start) as usize;
        let line_error = if is_about_word(&error) || elif.is_some() {
            LineError::UnknownWord(at)
        } else {
            LineError::Syntax(at)
        };
        let Some((_, suggestions)) = Rewriter::new(&line, &context).suggestions(&line, line_error)
        else {
            return error;
        };

        // The parser may fail some tokens after the mistaken word, so the error is moved back to it.
        if let Some(word) = suggestions[0].word.filter(|word| (word.start as usize) < at) {
            let word = Span { start: span.start + word.start, end: span.start + word.end };
            error = unexpected(&source, word);
        }
        error.replace_help(|mut error| {
            for suggestion in suggestions {
                error = match suggestion.outcome {
                    Outcome::Fixed { line: new, is_certain } => {
                        let (part, replacement) = changed(span, &line, &new);
                        let add = if is_certain { Error::fix } else { Error::guess };
                        add(error, suggestion.helps.join("; "), (&source, part), replacement)
                    }
                    Outcome::Unfixed(_) => suggestion.helps.into_iter().fold(error, Error::help),
                };
                if let Some((condition, setting)) = suggestion.setting {
                    error = error.setting(condition, setting);
                }
            }
            error
        })
    }
}

/// Whether an error is about a word that means nothing, in a line that compiles.
fn is_about_word(error: &Error) -> bool {
    matches!(
        error.cause(),
        Cause::UnknownWord | Cause::UndefinedValue(_) | Cause::UndefinedRoutine(_)
    )
}

fn unexpected(source: &Arc<Source>, word: Span) -> Error {
    let message = format!("syntax error: unexpected {}", quoted(source.slice(word)));
    Error::new(ErrorKind::Compile, message).label(source, word, "this means nothing here")
}

/// The line that holds a byte, and its tokens if it is short enough for advice.
fn line_at(source: &Source, at: u32) -> (Span, Option<Line>) {
    let span = source.line_span(at);
    (span, (span.end - span.start <= LONGEST_LINE).then(|| Line::new(source.slice(span))))
}

/// Whether the first of a statement's several lines has a name as a parameter, or assigns to it.
fn is_declared(source: &Source, name: &str) -> bool {
    source.line_count() > 1 && line_at(source, 0).1.is_some_and(|header| header.binds(name))
}

/// Whether some lines are the header of a routine, and then nothing but declarations.
fn starts_body(lines: &str) -> bool {
    let mut first_words = lines.lines().filter_map(|line| line.split_whitespace().next());
    let declares = |word: &str| {
        word == "local"
            || word.starts_with('#')
            || words::DECLARATION_WORDS.split(' ').any(|type_| type_ == word)
    };
    matches!(first_words.next(), Some("func" | "proc")) && first_words.all(declares)
}

/// The part of a line that differs from a new text, and what that part becomes.
fn changed<'t>(span: Span, old: &Line, new: &'t str) -> (Span, &'t str) {
    let (part, replacement) = difference(&old.text, new);
    (Span::new(span.start as usize + part.start..span.start as usize + part.end), replacement)
}

/// Adds help to an error, and perhaps a guess at a fix. Each of `rewrites` is a [pattern] and its
/// replacement. The guess is the first that matches at the byte `at` and gives a line that compiles.
pub fn with_rewrite(error: Error, help: &str, at: u32, rewrites: &[(&'static str, &str)]) -> Error {
    let Some((source, _)) = error.place() else { return error.help(help) };
    let (span, Some(line)) = line_at(&source, at) else { return error.help(help) };
    let context = &Context {
        is_defined: &|_| false,
        budget: &Budget::small(),
        is_nested: span.start > 0,
        starts_body: false,
        is_before_brace: false,
    };
    let matcher =
        Matcher { line: &line, error_index: line.index_at((at - span.start) as usize), context };
    let rewritten = rewrites.iter().find_map(|&(pattern, template)| {
        let pattern = Pattern::new(pattern);
        let mut lines = matcher.matches(&pattern).map(|found| found.rewrite(&line, template));
        lines.find(|new| trial::compiles(&Line::new(new), context))
    });
    let Some(new) = rewritten else { return error.help(help) };
    let (part, replacement) = changed(span, &line, &new);
    error.guess(help, (&source, part), replacement)
}
