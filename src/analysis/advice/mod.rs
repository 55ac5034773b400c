//! Turns an error into advice: what the user probably meant, and their line with that corrected.

mod braces;
mod branches;
mod classes;
mod context;
mod grouping;
mod line;
mod pattern;
mod quotes;
mod ranking;
mod repair;
mod rewrite;
pub mod rules;
mod trial;
pub mod words;

pub use pattern::may_have_side_effects;

use super::dates;
use crate::diagnostic::{Cause, Error, ErrorKind};
use crate::lang::code::Symbols;
use crate::lang::compile::StatementBuffer;
use crate::lang::compile::lexer::lex;
use crate::lang::compile::splitter::Splitter;
use crate::lang::compile::token::{Token, TokenKind};
use crate::util::source::{Source, Span};
use crate::util::text::quoted;
use braces::BraceError;
use context::{AdviceContext, Budget};
use line::LexedLine;
use pattern::{Matcher, Pattern};
use ranking::UNKNOWN_NAME;
use repair::{MOST_SHOWN, Search};
use rewrite::{LineError, Rewriter, RuleResult, Suggestion, difference};
use std::sync::Arc;

/// A line of more bytes than this gets no advice from the rules.
const LONGEST_LINE: u32 = 600;
/// A line of more bytes than this was not typed by a person. Ranking its repairs would take
/// quadratic time, so it gets none.
const LONGEST_REPAIRED: usize = 4000;

/// What advice needs to know of the program beyond the error's own statement.
pub struct ProgramSoFar<'a> {
    /// Whether the program has given a name a meaning.
    pub is_defined: &'a dyn Fn(&str) -> bool,
    pub symbols: &'a Symbols,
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
    /// The last statement that has several lines or an error, while the lines after it are indented as if within it.
    block: Option<Arc<Source>>,
    /// Set once an error in `block` has been reported. If its later lines have fallen outside it, the
    /// errors that this causes are then suppressed.
    has_blamed_block: bool,
    /// Whether the current statement is indented further than `block`.
    is_indented: bool,
    /// Whether a fix in the current statement would close a block that is otherwise never closed.
    has_offered_brace: bool,
}

impl Adviser {
    pub fn begin_input(&mut self) {
        *self = Self::default();
    }

    /// Takes note of the lines that are to be compiled, before their errors.
    #[inline]
    pub fn see(&mut self, buffer: &StatementBuffer) {
        let source = &buffer.source;
        self.has_offered_brace = false;
        let has_if = buffer.tokens().iter().any(|token| token.kind == TokenKind::If);
        self.previous_if = std::mem::replace(&mut self.current_if, has_if.then(|| source.clone()));
        let is_deeper = |block: &Arc<Source>| braces::indent(source, 0) > braces::indent(block, 0);
        let was_indented =
            std::mem::replace(&mut self.is_indented, self.block.as_ref().is_some_and(is_deeper));
        let may_close =
            was_indented || self.block.as_ref().is_some_and(|block| block.line_count() > 1);
        if !(self.is_indented || (may_close && source.text().trim_start().starts_with('}'))) {
            self.block = (source.line_count() > 1).then(|| source.clone());
            self.has_blamed_block = false;
        }
    }

    /// Adds advice to an error. None if the error only follows from one that has been reported.
    pub fn advise(&mut self, error: Error, program: &ProgramSoFar) -> Option<Error> {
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
            if std::mem::take(&mut self.has_offered_brace) {
                return None;
            }
            return Some(
                self.find_brace(&source, true).map_or(error, |brace| brace.error(&source)),
            );
        }
        let is_compile_error = error.kind() == ErrorKind::Compile;
        let block = self.block.get_or_insert_with(|| source.clone()).clone();
        let is_below = block.name == source.name && source.offset(0) > block.offset(0);
        let needs_block = is_below
            && (is_about_word(&error)
                || matches!(
                    source.slice(place),
                    "}" | "return" | "break" | "continue" | "local" | "else"
                ));
        if needs_block && is_compile_error && self.has_blamed_block {
            return None;
        }
        self.has_blamed_block |= is_compile_error && (needs_block || !is_below);
        let is_after_header = |header: Span| {
            Arc::ptr_eq(&block, &source)
                && place.start == source.line_span(header.start.min(place.start)).end
        };
        Some(match self.find_brace(&block, false) {
            Some(brace) if needs_block && !is_compile_error => {
                let note = "this line is indented, but the block above it has ended";
                error.replace_help(|error| brace.add_fix(&block, error.note(note)))
            }
            Some(brace) if needs_block => brace.error(&block),
            Some(brace @ BraceError::Unopened { header, .. }) if is_after_header(header) => {
                brace.error(&block)
            }
            _ => {
                let error = self.for_line(error, program);
                self.has_offered_brace |=
                    error.fixes().first().is_some_and(|fix| fix.replacement == "}");
                error
            }
        })
    }

    /// Calls [`braces::find`], if the budget allows.
    fn find_brace(&self, source: &Source, is_unclosed: bool) -> Option<BraceError> {
        if self.budget.spend(source.text().len()) {
            braces::find(source, is_unclosed)
        } else {
            None
        }
    }

    /// Gives an error the advice of the first rule that fits, and then the likeliest repairs.
    fn for_line(&self, mut error: Error, program: &ProgramSoFar) -> Error {
        if let Some(joined) = branches::with_lines_joined(&error, self.previous_if.as_ref()) {
            return joined;
        }
        let Some((source, mut place)) = error.place() else { return error };
        let elif = branches::earlier_elif(&source, place);
        if let Some(word) = elif {
            error = unexpected(&source, word);
            place = word;
        }
        if !self.budget.spend(source.text().len()) {
            return error;
        }
        let (text, whole) = (source.text(), whole_line(&source, place.start));
        let (span, line) = line_at(&source, place.start);
        let next_line = text[span.end as usize + 1..].lines().next();
        let context = AdviceContext {
            is_defined: &|name| (program.is_defined)(name) || is_declared(&source, name),
            budget: &self.budget,
            before: &text[..span.start as usize],
            after: &text[span.end as usize..whole.end as usize],
            is_before_brace: next_line
                .map_or(program.is_before_brace, |line| line.trim_start().starts_with('{')),
        };
        let at = (place.start - span.start) as usize;
        let is_about_word = is_about_word(&error) || elif.is_some();
        let line_error =
            if is_about_word { LineError::UnknownWord(at) } else { LineError::Syntax(at) };
        let by_rule =
            line.and_then(|line| Rewriter::new(&line, &context).suggestions(&line, line_error));
        let mut suggestions = by_rule.map_or(Vec::new(), |(_, suggestions)| suggestions);

        let context = AdviceContext { before: &text[..whole.start as usize], after: "", ..context };
        let mut search = Search::new(&context, program.symbols, source.slice(whole));
        let outcome = suggestions.first().map(|first| &first.outcome);
        let mut repairs = match outcome {
            Some(RuleResult::Fixed { is_certain: true, .. }) => Vec::new(),
            _ if whole.range().len() > LONGEST_REPAIRED => Vec::new(),
            _ if is_about_word => search.respellings((place.start - whole.start) as usize),
            _ => search.repairs(),
        };
        // A common slip is likelier than a habit that is only suspected, or whose fix reads far less well.
        let is_slip = match outcome {
            None if repairs.is_empty() => return error,
            None => true,
            Some(RuleResult::Fixed { line, .. }) => {
                let oddness = search.oddness(line);
                repairs.retain(|repair| {
                    repair.is_likely && repair.oddness <= oddness && !repair.gives(line)
                });
                repairs.first().is_some_and(|best| best.oddness + UNKNOWN_NAME <= oddness)
            }
            Some(RuleResult::Unfixed { is_explained: true, .. }) => {
                repairs.retain(|repair| repair.is_likely && repair.oddness < UNKNOWN_NAME);
                false
            }
            Some(RuleResult::Unfixed { line, .. }) => {
                let has_progressed = line != source.slice(span);
                repairs
                    .retain(|repair| repair.is_likely && !(has_progressed && repair.changes > 1));
                !repairs.is_empty()
            }
        };
        if is_slip {
            suggestions.clear();
        } else if repairs.is_empty() && span == whole {
            complete_by_repair(&mut suggestions[0], source.slice(span), &context, program.symbols);
        }
        repairs.truncate(MOST_SHOWN - suggestions.len());

        // The parser may fail some tokens after the mistaken word, so the error is moved back to it.
        let word = match suggestions.first() {
            Some(first) => first
                .word
                .map(|word| Span { start: span.start + word.start, end: span.start + word.end }),
            None => repairs[0].is_respelling().then(|| changed(&source, whole, &repairs[0].line).0),
        };
        if let Some(word) = word.filter(|word| word.start < place.start) {
            error = unexpected(&source, word);
        }
        error.replace_help(|mut error| {
            for suggestion in suggestions {
                error = with_suggestion(error, suggestion, &source, span);
            }
            for repair in repairs {
                let (part, replacement) = changed(&source, whole, &repair.line);
                error = error.guess(repair.help, (&source, part), replacement);
            }
            error
        })
    }
}

/// If rules have corrected part of a line, lets the best repair correct the rest.
fn complete_by_repair(
    suggestion: &mut Suggestion,
    original: &str,
    context: &AdviceContext,
    symbols: &Symbols,
) {
    if let RuleResult::Unfixed { line, is_explained: false, .. } = &suggestion.outcome
        && line != original
        && let Some(repair) = Search::new(context, symbols, line).repairs().into_iter().next()
    {
        // The last help may be a fallback, which the repair replaces.
        suggestion.helps.truncate(1);
        suggestion.helps.push(repair.help);
        suggestion.outcome = RuleResult::Fixed { line: repair.line, is_certain: false };
    }
}

fn with_suggestion(
    error: Error,
    suggestion: Suggestion,
    source: &Arc<Source>,
    line: Span,
) -> Error {
    let error = match suggestion.outcome {
        RuleResult::Fixed { line: new, is_certain } => {
            let (part, replacement) = changed(source, line, &new);
            let add = if is_certain { Error::fix } else { Error::guess };
            add(error, suggestion.helps.join("; "), (source, part), replacement)
        }
        RuleResult::Unfixed { .. } => suggestion.helps.into_iter().fold(error, Error::help),
    };
    match suggestion.setting {
        Some((condition, setting)) => error.setting(condition, setting),
        None => error,
    }
}

fn split(source: &Source) -> Splitter {
    let mut splitter = Splitter::default();
    splitter.finish(lex(source.text()), source.text(), &|_| false);
    splitter
}

/// The first byte of the top-level statement that holds a byte.
pub fn statement_start(source: &Source, at: u32) -> u32 {
    let Splitter { tokens, ends, .. } = split(source);
    let firsts = [0].into_iter().chain(ends).filter_map(|index| tokens.get(index));
    firsts.map(|first| first.span.start).take_while(|&start| start <= at).last().unwrap_or(0)
}

/// The line that holds a byte, with the lines that brackets or a `\` join to it.
fn whole_line(source: &Source, at: u32) -> Span {
    let splitter = split(source);
    let is_line_end = |&(index, token): &(usize, &Token)| {
        token.kind == TokenKind::Newline && splitter.skipped.binary_search(&index).is_err()
    };
    let ends = Vec::from_iter(
        splitter.tokens.iter().enumerate().filter(is_line_end).map(|(_, token)| token.span),
    );
    let count = ends.partition_point(|end| end.start < at);
    let start = count.checked_sub(1).map_or(0, |last| ends[last].end);
    Span { start, end: ends.get(count).map_or(0, |end| end.start).max(source.line_span(at).end) }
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
fn line_at(source: &Source, at: u32) -> (Span, Option<LexedLine>) {
    let span = source.line_span(at);
    (span, (span.end - span.start <= LONGEST_LINE).then(|| LexedLine::new(source.slice(span))))
}

/// Whether the first of a statement's several lines has a name as a parameter, or assigns to it.
fn is_declared(source: &Source, name: &str) -> bool {
    source.line_count() > 1 && line_at(source, 0).1.is_some_and(|header| header.binds(name))
}

/// The part of a line that differs from a new text, and what that part becomes.
fn changed<'t>(source: &Source, span: Span, new: &'t str) -> (Span, &'t str) {
    let (part, replacement) = difference(source.slice(span), new);
    (Span::new(span.start as usize + part.start..span.start as usize + part.end), replacement)
}

/// Adds help to an error, and perhaps a guess at a fix. Each of `rewrites` is a [pattern] and its
/// replacement. The guess is the first that matches at the byte `at` and gives a line that compiles.
pub fn with_rewrite(error: Error, help: &str, at: u32, rewrites: &[(&'static str, &str)]) -> Error {
    let Some((source, _)) = error.place() else { return error.help(help) };
    let (span, Some(line)) = line_at(&source, at) else { return error.help(help) };
    let context = &AdviceContext {
        is_defined: &|_| false,
        budget: &Budget::small(),
        before: &source.text()[..span.start as usize],
        after: &source.text()[span.end as usize..whole_line(&source, at).end as usize],
        is_before_brace: false,
    };
    let matcher =
        Matcher { line: &line, error_index: line.index_at((at - span.start) as usize), context };
    let rewritten = rewrites.iter().find_map(|&(pattern, template)| {
        let pattern = Pattern::new(pattern);
        let mut lines = matcher.matches(&pattern).map(|found| found.rewrite(&line, template));
        lines.find(|new| trial::compiles(&LexedLine::new(new), context))
    });
    let Some(new) = rewritten else { return error.help(help) };
    let (part, replacement) = changed(&source, span, &new);
    error.guess(help, (&source, part), replacement)
}
