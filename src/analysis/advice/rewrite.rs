//! Applies the rules to a line, one mistake at a time, until it compiles.

use super::context::AdviceContext;
use super::line::LexedLine;
use super::pattern::{Match, Matcher};
use super::rules::{Interpretation, RULES, Rule};
use super::trial;
use crate::diagnostic::Setting;
use crate::lang::compile::token::{TokenKind, continues_name};
use crate::util::source::Span;
use std::ops::Range;

/// How many corrected lines may be tried for one mistake, which also limits the recursion.
const MAX_TRIALS: usize = 40;

/// The kind of an error, and the byte of its line at which it was reported.
#[derive(Clone, Copy)]
pub enum LineError {
    Syntax(usize),
    /// The line compiles, but this word means nothing.
    UnknownWord(usize),
}

/// The advice that follows from one interpretation of a mistake.
pub struct Suggestion {
    /// One for each mistake in the line.
    pub helps: Vec<String>,
    pub outcome: RuleResult,
    /// The word from another language that the first help is about.
    pub word: Option<Span>,
    pub setting: Option<(&'static str, Setting)>,
}

pub enum RuleResult {
    Fixed {
        line: String,
        is_certain: bool,
    },
    Unfixed {
        /// The line, as far as rules have corrected it.
        line: String,
        /// How many bytes from the end of the line an error remains.
        left: usize,
        /// Whether a hint is sure of that error's cause.
        is_explained: bool,
    },
}

pub struct Rewriter<'a> {
    context: &'a AdviceContext<'a>,
    tried: Vec<String>,
}

impl<'a> Rewriter<'a> {
    /// The line as it stands counts as tried, so that no fix leads back to it.
    pub fn new(line: &LexedLine, context: &'a AdviceContext<'a>) -> Self {
        Self { context, tried: vec![line.text.clone()] }
    }

    /// The first rule that matches and either explains the error or gets past it, and its suggestions.
    pub fn suggestions(
        &mut self,
        line: &LexedLine,
        error: LineError,
    ) -> Option<(&'static Rule, Vec<Suggestion>)> {
        let (LineError::Syntax(at) | LineError::UnknownWord(at)) = error;
        let matcher = Matcher { line, error_index: line.index_at(at), context: self.context };
        let is_syntax = matches!(error, LineError::Syntax(_));
        for (pattern, rule) in
            RULES.iter().filter(|(pattern, _)| is_syntax || pattern.has_unknown_word)
        {
            for found in matcher.matches(pattern) {
                if !is_syntax && found.word != Some(matcher.error_index) {
                    continue;
                }
                if !pattern.has_unknown_word && self.compiles(rule.example) {
                    break;
                }
                let suggestions = rule
                    .interpretations
                    .iter()
                    .map(|interpretation| self.apply(interpretation, line, &found, at));
                let suggestions = Vec::from_iter(suggestions.flatten());
                if !suggestions.is_empty() {
                    return Some((rule, suggestions));
                }
            }
        }
        None
    }

    /// Whether the first line of a text compiles as a top-level statement.
    fn compiles(&self, text: &str) -> bool {
        let line = LexedLine::new(text.lines().next().unwrap_or_default());
        trial::compiles(&line, &AdviceContext { before: "", after: "", ..*self.context })
    }

    /// Rewrites the line by one interpretation. None if that gets no further than the error at `at`.
    fn apply(
        &mut self,
        interpretation: &Interpretation,
        line: &LexedLine,
        found: &Match,
        at: usize,
    ) -> Option<Suggestion> {
        let help = found.fill(interpretation.help);
        let mut helps = vec![help.clone()];
        // Places are counted from the end of the line, since a rewrite changes what is before them.
        let left = line.text.len() - at;
        let word = found.word.map(|index| line.tokens[index]);
        let word = word.filter(|word| word.kind == TokenKind::Name).map(|word| word.span);
        let setting = interpretation
            .setting
            .map(|(condition, template, setting)| (condition, setting(found.fill(template))));
        let Some(template) = interpretation.replacement else {
            let unexplained = line.text.len() - line.end_before(found.tokens.end);
            return Some(Suggestion {
                helps,
                outcome: RuleResult::Unfixed {
                    line: line.text.clone(),
                    left: left.min(unexplained),
                    is_explained: interpretation.is_certain,
                },
                word,
                setting,
            });
        };
        let new = LexedLine::new(&found.rewrite(line, template));
        if self.tried.len() == MAX_TRIALS || self.tried.contains(&new.text) {
            return None;
        }
        self.tried.push(new.text.clone());

        let (further, mut outcome) = self.rest(&new);
        let unchanged = line.text.len() - difference(&line.text, &new.text).0.end;
        match &mut outcome {
            RuleResult::Fixed { is_certain, .. } => {
                *is_certain &= interpretation.is_certain && !found.repeats_side_effect(template)
            }
            RuleResult::Unfixed { left: rest, .. } if *rest > unchanged.min(left) => return None,
            RuleResult::Unfixed { .. } => {}
        }
        helps.extend(further.into_iter().filter(|other| *other != help));
        Some(Suggestion { helps, outcome, word, setting })
    }

    /// The suggestions for the line's syntax error if it has one, or else for its first foreign word.
    fn first_suggestions(
        &mut self,
        line: &LexedLine,
        error_at: Option<usize>,
    ) -> Option<(&'static Rule, Vec<Suggestion>)> {
        if let Some(at) = error_at {
            return self.suggestions(line, LineError::Syntax(at));
        }
        line.tokens
            .iter()
            .filter(|token| {
                matches!(token.kind, TokenKind::Name | TokenKind::AndThen | TokenKind::OrElse)
            })
            .find_map(|name| {
                self.suggestions(line, LineError::UnknownWord(name.span.start as usize))
            })
    }

    /// What else is wrong with a line that has been corrected once.
    fn rest(&mut self, line: &LexedLine) -> (Vec<String>, RuleResult) {
        let error_at = trial::first_error(line, self.context);
        if let Some((_, mut suggestions)) = self.first_suggestions(line, error_at) {
            let next = suggestions.remove(0);
            return (next.helps, next.outcome);
        }
        let outcome = match error_at {
            Some(at) => RuleResult::Unfixed {
                line: line.text.clone(),
                left: line.text.len() - at,
                is_explained: false,
            },
            None => {
                let is_certain = !(0..line.tokens.len()).any(|index| line.has_wrong_count(index));
                RuleResult::Fixed { line: line.text.clone(), is_certain }
            }
        };
        (Vec::new(), outcome)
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
            let (example, next_line) = rule.example.split_once('\n').unwrap_or((rule.example, ""));
            let context = AdviceContext {
                is_defined: &|name| ["x", "y", "n", "a", "PI", "E", "DEG"].contains(&name),
                budget: &Budget::default(),
                before: "",
                after: "",
                is_before_brace: next_line.starts_with('{'),
            };
            let line = LexedLine::new(example);
            let found = Rewriter::new(&line, &context)
                .first_suggestions(&line, trial::first_error(&line, &context));
            let found = found.map(|(rule, _)| rule.pattern);
            (found != Some(rule.pattern))
                .then(|| format!("{example} fits {found:?}, not {}\n", rule.pattern))
        });
        let wrong = String::from_iter(wrong);
        assert!(wrong.is_empty(), "\n{wrong}");
    }
}
