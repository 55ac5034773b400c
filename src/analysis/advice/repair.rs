//! Applies the table of habits to a line, again and again, until that compiles.

use super::habits::{Advice, HABITS};
use super::line::Line;
use super::pattern::{Match, Matcher};
use super::trial;
use crate::diagnostic::Setting;
use crate::lang::compile::token::{TokenKind, continues_name};
use crate::util::source::Span;
use std::ops::Range;

/// How many corrected lines may be compiled for one mistake.
const MAX_TRIALS: usize = 40;

/// Where a mistake showed, as a byte of its line.
#[derive(Clone, Copy)]
pub enum Fault {
    Syntax(usize),
    /// The line compiles, but this word means nothing.
    Word(usize),
}

/// One reading of what the user meant.
pub struct Remedy {
    /// One for each habit in the line.
    pub helps: Vec<String>,
    pub outcome: Outcome,
    /// The foreign word that the first habit is about.
    pub word: Option<Span>,
    pub setting: Option<(&'static str, Setting)>,
}

pub enum Outcome {
    Mended(String),
    /// A fault remains, this many bytes from the end of the line.
    Stuck(usize),
}

pub struct Repair<'a> {
    is_nested: bool,
    is_defined: &'a dyn Fn(&str) -> bool,
    tried: Vec<String>,
}

impl<'a> Repair<'a> {
    pub fn new(is_nested: bool, is_defined: &'a dyn Fn(&str) -> bool) -> Self {
        Self { is_nested, is_defined, tried: Vec::new() }
    }

    /// Those of the first habit that fits and does some good.
    pub fn remedies(&mut self, line: &Line, fault: Fault) -> Vec<Remedy> {
        let (Fault::Syntax(at) | Fault::Word(at)) = fault;
        let matcher = Matcher { line, here: line.index_at(at), is_defined: self.is_defined };
        let is_syntax = matches!(fault, Fault::Syntax(_));
        for (pattern, readings) in HABITS.iter().filter(|row| is_syntax || row.0.contains('→')) {
            for found in matcher.matches(pattern) {
                if !is_syntax && found.word != Some(matcher.here) {
                    continue;
                }
                let remedies = readings.iter().map(|advice| self.follow(advice, line, &found, at));
                let remedies = Vec::from_iter(remedies.flatten());
                if !remedies.is_empty() {
                    return remedies;
                }
            }
        }
        Vec::new()
    }

    fn follow(&mut self, advice: &Advice, line: &Line, found: &Match, at: usize) -> Option<Remedy> {
        let (mut helps, left) = (vec![found.fill(advice.help)], line.text.len() - at);
        let word = found.word.map(|index| line.tokens[index]);
        let word = word.filter(|word| word.kind == TokenKind::Name).map(|word| word.span);
        let setting = advice
            .setting
            .map(|(condition, template, setting)| (condition, setting(found.fill(template))));
        let Some(template) = advice.replacement else {
            let unexplained = line.text.len() - line.end_before(found.tokens.end);
            return Some(Remedy {
                helps,
                outcome: Outcome::Stuck(left.min(unexplained)),
                word,
                setting,
            });
        };
        let new = Line::new(&found.rewrite(line, template));
        if self.tried.len() == MAX_TRIALS || new.text == line.text || self.tried.contains(&new.text)
        {
            return None;
        }
        self.tried.push(new.text.clone());

        let (further, outcome) = self.rest(&new);
        let unchanged = line.text.len() - difference(&line.text, &new.text).0.end;
        if matches!(outcome, Outcome::Stuck(rest) if advice.is_guess || rest > unchanged.min(left))
        {
            return None;
        }
        helps.extend(further.into_iter().filter(|help| *help != found.fill(advice.help)));
        Some(Remedy { helps, outcome, word, setting })
    }

    /// What else is wrong with a line that has been corrected once.
    fn rest(&mut self, line: &Line) -> (Vec<String>, Outcome) {
        let fault = trial::first_fault(line, self.is_nested);
        let next = match fault {
            Some(at) => self.remedies(line, Fault::Syntax(at)).into_iter().next(),
            None => (line.tokens.iter().filter(|token| token.kind == TokenKind::Name)).find_map(
                |name| {
                    self.remedies(line, Fault::Word(name.span.start as usize)).into_iter().next()
                },
            ),
        };
        match (next, fault) {
            (Some(next), _) => (next.helps, next.outcome),
            (None, Some(at)) => (Vec::new(), Outcome::Stuck(line.text.len() - at)),
            (None, None) => (Vec::new(), Outcome::Mended(line.text.clone())),
        }
    }
}

/// The part of `old` that differs from `new`, in whole words, and what it becomes.
pub fn difference<'t>(old: &str, new: &'t str) -> (Range<usize>, &'t str) {
    let same = |(a, b): (char, char)| (a == b).then_some(a.len_utf8());
    let start: usize = old.chars().zip(new.chars()).map_while(same).sum();
    let is_within_word = old[start..].starts_with(continues_name);
    let start =
        if is_within_word { old[..start].trim_end_matches(continues_name).len() } else { start };
    let (old, new) = (&old[start..], &new[start..]);
    let mut tail: usize = old.chars().rev().zip(new.chars().rev()).map_while(same).sum();
    if old[..old.len() - tail].ends_with(continues_name) {
        tail = old[old.len() - tail..].trim_start_matches(continues_name).len();
    }
    (start..start + old.len() - tail, &new[..new.len() - tail])
}
