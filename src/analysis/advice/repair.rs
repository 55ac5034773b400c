//! Applies the rules to a line, again and again, until that compiles.

use super::context::Context;
use super::line::Line;
use super::pattern::{Match, Matcher};
use super::rules::{RULES, Reading, Rule};
use super::trial;
use crate::diagnostic::Setting;
use crate::lang::compile::token::{TokenKind, continues_name};
use crate::util::source::Span;
use std::ops::Range;

/// How many corrected lines may be tried for one mistake, which also limits the recursion.
const MAX_TRIALS: usize = 40;

/// Where a mistake showed, as a byte of its line.
#[derive(Clone, Copy)]
pub enum Fault {
    Syntax(usize),
    /// The line compiles, but this word means nothing.
    Word(usize),
}

/// What comes of one reading of a mistake.
pub struct Remedy {
    /// One for each mistake in the line.
    pub helps: Vec<String>,
    pub outcome: Outcome,
    /// The foreign word that the first is about.
    pub word: Option<Span>,
    pub setting: Option<(&'static str, Setting)>,
}

pub enum Outcome {
    Mended {
        line: String,
        is_certain: bool,
    },
    /// A fault remains, this many bytes from the end of the line.
    Stuck(usize),
}

pub struct Repair<'a> {
    context: &'a Context<'a>,
    tried: Vec<String>,
}

impl<'a> Repair<'a> {
    /// The line as it stands counts as tried, so that no fix leads back to it.
    pub fn new(line: &Line, context: &'a Context<'a>) -> Self {
        Self { context, tried: vec![line.text.clone()] }
    }

    /// The first rule that fits and does some good, and its remedies.
    pub fn remedies(&mut self, line: &Line, fault: Fault) -> Option<(&'static Rule, Vec<Remedy>)> {
        let (Fault::Syntax(at) | Fault::Word(at)) = fault;
        let matcher = Matcher { line, here: line.index_at(at), context: self.context };
        let is_syntax = matches!(fault, Fault::Syntax(_));
        for (pattern, rule) in
            RULES.iter().filter(|(pattern, _)| is_syntax || pattern.has_unknown_word)
        {
            for found in matcher.matches(pattern) {
                if !is_syntax && found.word != Some(matcher.here) {
                    continue;
                }
                let remedies =
                    rule.readings.iter().map(|reading| self.follow(reading, line, &found, at));
                let remedies = Vec::from_iter(remedies.flatten());
                if !remedies.is_empty() {
                    return Some((rule, remedies));
                }
            }
        }
        None
    }

    fn follow(
        &mut self,
        reading: &Reading,
        line: &Line,
        found: &Match,
        at: usize,
    ) -> Option<Remedy> {
        let (mut helps, left) = (vec![found.fill(reading.help)], line.text.len() - at);
        let word = found.word.map(|index| line.tokens[index]);
        let word = word.filter(|word| word.kind == TokenKind::Name).map(|word| word.span);
        let setting = reading
            .setting
            .map(|(condition, template, setting)| (condition, setting(found.fill(template))));
        let Some(template) = reading.replacement else {
            let unexplained = line.text.len() - line.end_before(found.tokens.end);
            return Some(Remedy {
                helps,
                outcome: Outcome::Stuck(left.min(unexplained)),
                word,
                setting,
            });
        };
        let new = Line::new(&found.rewrite(line, template));
        if self.tried.len() == MAX_TRIALS || self.tried.contains(&new.text) {
            return None;
        }
        self.tried.push(new.text.clone());

        let (further, mut outcome) = self.rest(&new);
        let unchanged = line.text.len() - difference(&line.text, &new.text).0.end;
        match &mut outcome {
            Outcome::Mended { is_certain, .. } => *is_certain &= reading.is_certain,
            Outcome::Stuck(rest) if reading.is_last_resort || *rest > unchanged.min(left) => {
                return None;
            }
            Outcome::Stuck(_) => {}
        }
        helps.extend(further.into_iter().filter(|help| *help != found.fill(reading.help)));
        Some(Remedy { helps, outcome, word, setting })
    }

    /// The remedies for the line's syntax error if it has one, or else for its first foreign word.
    pub fn first_remedies(
        &mut self,
        line: &Line,
        fault: Option<usize>,
    ) -> Option<(&'static Rule, Vec<Remedy>)> {
        let mut names = line.tokens.iter().filter(|token| {
            matches!(token.kind, TokenKind::Name | TokenKind::AndThen | TokenKind::OrElse)
        });
        match fault {
            Some(at) => self.remedies(line, Fault::Syntax(at)),
            None => {
                names.find_map(|name| self.remedies(line, Fault::Word(name.span.start as usize)))
            }
        }
    }

    /// What else is wrong with a line that has been corrected once.
    fn rest(&mut self, line: &Line) -> (Vec<String>, Outcome) {
        let fault = trial::first_fault(line, self.context);
        match (self.first_remedies(line, fault).map(|(_, mut remedies)| remedies.remove(0)), fault)
        {
            (Some(next), _) => (next.helps, next.outcome),
            (None, Some(at)) => (Vec::new(), Outcome::Stuck(line.text.len() - at)),
            (None, None) => {
                (Vec::new(), Outcome::Mended { line: line.text.clone(), is_certain: true })
            }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::advice::context::Budget;

    #[test]
    fn each_rule_is_the_first_to_fit_its_example() {
        let wrong = RULES.iter().filter_map(|(_, rule)| {
            let (example, next_line) =
                rule.example.0.split_once('\n').unwrap_or((rule.example.0, ""));
            let context = Context {
                is_defined: &|name| ["x", "y", "n", "a", "PI", "E", "DEG"].contains(&name),
                budget: &Budget::default(),
                is_nested: false,
                starts_body: false,
                is_before_brace: next_line.starts_with('{'),
            };
            let line = Line::new(example);
            let found = Repair::new(&line, &context)
                .first_remedies(&line, trial::first_fault(&line, &context));
            let found = found.map(|(rule, _)| rule.pattern);
            (found != Some(rule.pattern))
                .then(|| format!("{example} fits {found:?}, not {}\n", rule.pattern))
        });
        let wrong = String::from_iter(wrong);
        assert!(wrong.is_empty(), "\n{wrong}");
    }
}
