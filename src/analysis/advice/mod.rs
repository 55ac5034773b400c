//! Turns an error into advice: what the user probably meant, and their line as hoc wants it.

mod braces;
mod habits;
mod line;
mod pattern;
mod repair;
mod trial;

use super::dates;
use crate::diagnostic::{Cause, Error, ErrorKind};
use crate::util::source::{Source, Span};
use crate::util::text::quoted;
use braces::Slip;
use line::Line;
use pattern::Matcher;
use repair::{Fault, Outcome, Repair, difference};
use std::sync::Arc;

/// Advice takes many times as long as compiling, so it is for lines that people type, and a flood
/// of errors ends it.
const LONGEST_LINE: u32 = 600;
const LONGEST_BLOCK: usize = 1 << 20;
const MAX_ADVISED: usize = 100;

/// Advises on the errors of one run.
#[derive(Default)]
pub struct Adviser {
    advised: usize,
    /// The last statement of several lines, while the lines after it are indented as if within it.
    block: Option<Arc<Source>>,
    /// Its early `}` has been reported, and explains whatever else is wrong there.
    has_blamed_block: bool,
}

impl Adviser {
    pub fn begin_input(&mut self) {
        self.block = None;
    }

    /// Takes note of each chunk, before its errors.
    #[inline]
    pub fn see(&mut self, source: &Arc<Source>) {
        let is_within = |block: &Arc<Source>| {
            braces::indent(source, 0) > braces::indent(block, 0)
                || source.text().trim_start().starts_with('}')
        };
        if !self.block.as_ref().is_some_and(is_within) {
            self.block = (source.line_count() > 1).then(|| source.clone());
            self.has_blamed_block = false;
        }
    }

    /// None if the error only follows from one that has been reported.
    pub fn advise(&mut self, error: Error, is_defined: &dyn Fn(&str) -> bool) -> Option<Error> {
        let wants_advice =
            *error.cause() != Cause::Other && !error.has_final_help() && self.advised < MAX_ADVISED;
        let Some((source, place)) = error.place().filter(|_| wants_advice) else {
            return Some(error);
        };
        self.advised += 1;
        if let Some(call) = dates::as_call(source.slice(place).trim_matches('"')) {
            return Some(error.replace_help(|error| {
                error.fix("a date is written with `date`", (&source, place), call)
            }));
        }

        let slip = |source: &Source, is_unclosed| {
            (source.text().len() <= LONGEST_BLOCK).then(|| braces::find(source, is_unclosed))?
        };
        if *error.cause() == Cause::UnclosedBrace {
            return Some(slip(&source, true).map_or(error, |slip| slip.error(&source)));
        }
        let block = self.block.as_ref().filter(|block| block.name == source.name);
        let Some((block, slip)) = block.and_then(|block| Some((block, slip(block, false)?))) else {
            return Some(by_habit(error, is_defined));
        };
        let is_caused = match slip {
            _ if source.offset(0) > block.offset(0) => {
                is_about_word(&error)
                    || matches!(source.slice(place), "}" | "return" | "break" | "continue")
            }
            Slip::Unopened { header, .. } => {
                place.start == source.line_span(header.start.min(place.start)).end
                    && Arc::ptr_eq(block, &source)
            }
            _ => false,
        };
        match (is_caused, error.kind()) {
            (false, _) => Some(by_habit(error, is_defined)),
            (true, ErrorKind::Compile) => {
                (!std::mem::replace(&mut self.has_blamed_block, true)).then(|| slip.error(block))
            }
            (true, _) => Some(error.replace_help(|error| {
                slip.mend(
                    block,
                    error.note("this line is indented, but the block above it has ended"),
                )
            })),
        }
    }
}

/// Whether an error is about a word that means nothing, in a line that compiles.
fn is_about_word(error: &Error) -> bool {
    matches!(
        error.cause(),
        Cause::UnknownWord | Cause::UndefinedValue(_) | Cause::UndefinedRoutine(_)
    )
}

/// The line that holds a byte, if it is short enough for advice, and where it starts.
fn line_at(source: &Source, at: u32) -> Option<(Line, usize)> {
    let line = Some(source.line_span(at)).filter(|line| line.end - line.start <= LONGEST_LINE)?;
    Some((Line::new(source.slice(line)), line.start as usize))
}

fn by_habit(mut error: Error, is_defined: &dyn Fn(&str) -> bool) -> Error {
    let Some((source, place)) = error.place() else { return error };
    let Some((line, start)) = line_at(&source, place.start) else { return error };
    let at = place.start as usize - start;
    let fault = if is_about_word(&error) { Fault::Word(at) } else { Fault::Syntax(at) };
    let remedies = Repair::new(start > 0, is_defined).remedies(&line, fault);
    let Some(first) = remedies.first() else { return error };

    // The parser finds out only after the word that misled it.
    if let Some(word) = first.word.filter(|word| (word.start as usize) < at) {
        let message = format!("syntax error: unexpected {}", quoted(&line.text[word.range()]));
        let word = Span::new(start + word.start as usize..start + word.end as usize);
        error =
            Error::new(ErrorKind::Compile, message).label(&source, word, "this means nothing here");
    }
    error.replace_help(|error| {
        remedies.into_iter().fold(error, |error, remedy| {
            let error = match remedy.outcome {
                Outcome::Mended(new) => {
                    offer(error, &remedy.helps.join("; "), (&source, start), &line, &new)
                }
                Outcome::Stuck(_) => remedy.helps.into_iter().fold(error, Error::help),
            };
            match remedy.setting {
                Some((condition, setting)) => error.setting(condition, setting),
                None => error,
            }
        })
    })
}

fn offer(
    error: Error,
    help: &str,
    (source, start): (&Arc<Source>, usize),
    old: &Line,
    new: &str,
) -> Error {
    let (part, replacement) = difference(&old.text, new);
    error.fix(help, (source, Span::new(start + part.start..start + part.end)), replacement)
}

/// Adds help to an error. That comes with a fix if one of the [patterns](pattern) matches at the
/// byte `at` of its source, and the line compiles with the template in its place.
pub fn with_rewrite(error: Error, help: &str, at: u32, rewrites: &[(&str, &str)]) -> Error {
    let Some((source, _)) = error.place() else { return error.help(help) };
    let Some((line, start)) = line_at(&source, at) else { return error.help(help) };
    let matcher =
        Matcher { line: &line, here: line.index_at(at as usize - start), is_defined: &|_| false };
    let rewritten = rewrites.iter().find_map(|(pattern, template)| {
        let mut lines = matcher.matches(pattern).map(|found| found.rewrite(&line, template));
        lines.find(|new| trial::first_fault(&Line::new(new), start > 0).is_none())
    });
    match rewritten {
        Some(new) => offer(error, help, (&source, start), &line, &new),
        None => error.help(help),
    }
}
