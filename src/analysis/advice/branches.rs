//! Advice for an `else` whose `if` has ended already.

use super::line::LexedLine;
use super::words::ELSE_IF;
use crate::diagnostic::Error;
use crate::lang::compile::token::{TokenKind, continues_name};
use crate::util::source::{Source, Span};
use std::sync::Arc;

/// How many lines above an `else` are searched for an `elif`.
const LINES_SEARCHED: usize = 100;

/// The line above the one that holds the offset `at`.
fn line_above(source: &Source, at: u32) -> Option<Span> {
    Some(source.line_span(source.line_span(at).start.checked_sub(1)?))
}

/// In a block, `elif (c) { … }` parses as a call and a block, so the error comes only at a later `else`.
/// This finds that `elif`.
pub fn earlier_elif(source: &Source, place: Span) -> Option<Span> {
    if source.slice(place) != "else" {
        return None;
    }
    let before_else = Span { end: place.start, ..source.line_span(place.start) };
    let lines = std::iter::successors(Some(before_else), |line| line_above(source, line.start));
    lines.take(LINES_SEARCHED).find_map(|span| {
        let line = LexedLine::new(source.slice(span));
        let index = (0..line.tokens.len()).rfind(|&index| ELSE_IF.contains(&line.word(index)))?;
        let word = line.tokens[index].span;
        Some(Span { start: span.start + word.start, end: span.start + word.end })
    })
}

/// If the error's line starts with `else`, adds the fix that joins it to the line above. Each
/// statement has its own source, so that line may be the last of the `previous` source.
pub fn with_lines_joined(error: &Error, previous: Option<&Arc<Source>>) -> Option<Error> {
    let (source, place) = error.place()?;
    let else_line = source.line_span(place.start);
    // The error may cover all of `elif (c)`.
    let word = source.slice(place).split(['(', ' ']).next()?;
    if !(word == "else" || ELSE_IF.contains(&word))
        || !source.slice(Span { end: place.start, ..else_line }).trim().is_empty()
    {
        return None;
    }
    let (above_source, above) = match line_above(&source, else_line.start) {
        Some(above) => (&source, above),
        None => {
            let previous = previous?;
            (previous, previous.line_span(previous.text().len() as u32 - 1))
        }
    };
    let (text, number) = (above_source.slice(above), above_source.line_number(above.start));
    let line = LexedLine::new(text);
    let last_token =
        (0..line.tokens.len()).rfind(|&index| line.kind(index) != TokenKind::Semicolon)?;
    let has_comment = !text[line.end_before(line.tokens.len())..].trim().is_empty();
    let has_if = above_source.text()[..above.end as usize]
        .split(|c| !continues_name(c))
        .any(|word| word == "if");
    if number + 1 != source.line_number(else_line.start) || has_comment || !has_if {
        return None;
    }
    // A fix lies within one source, so the two lines are copied into a new one.
    let mut both = Source::new(source.name.clone());
    both.push_line(text, number, above_source.offset(above.start));
    both.push_line(source.slice(else_line), number + 1, source.offset(else_line.start));
    let else_start = text.len() + "\n".len() + (place.start - else_line.start) as usize;
    // A space replaces any `;`, the line's end and the indent.
    let gap = Span::new(line.end_before(last_token + 1)..else_start);
    let help = "`else` must be on the same line as the end of its `if`";
    Some(error.clone().replace_help(|error| error.fix(help, (&Arc::new(both), gap), " ")))
}
