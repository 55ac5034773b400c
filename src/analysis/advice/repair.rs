//! Searches for the smallest changes that make a line parse: a token put in, taken out or replaced,
//! or two swapped. It asks only the recogniser, and so works for any grammar.

use super::context::AdviceContext;
use super::line::LexedLine;
use super::ranking::{KnownNames, oddness};
use super::trial;
use crate::diagnostic::suggest;
use crate::lang::code::Symbols;
use crate::lang::compile::lexer::lex;
use crate::lang::compile::productions::precedence_of;
use crate::lang::compile::splitter::Splitter;
use crate::lang::compile::tables::Terminal;
use crate::lang::compile::token::{Token, TokenKind, continues_name};
use crate::util::text::quoted;
use std::ops::Range;

pub const MOST_SHOWN: usize = 3;
/// How many of the likeliest repairs are compiled, to find those that are shown.
const MOST_COMPILED: usize = 12;
/// How many changes that leave an error are tried with a second change.
const MOST_CONTINUED: usize = 8;
/// How many tokens one search may parse. It starts at the error and works back.
const MOST_STEPS: usize = 400_000;
/// How many tokens before the error may be changed.
const FURTHEST_BACK: usize = 60;
/// What it takes from the budget to rank a repair, for each byte.
const WORK_TO_RANK: usize = 2;
/// A repair that costs this much more than the best one is not worth showing.
const LARGEST_GAP: u32 = 19;

// The cost of each kind of change. The commoner a slip, the less it costs to undo.
const SPLIT: u32 = 12;
const UNDOUBLE: u32 = 5;
const JOIN: u32 = 6;
const RESPELL: u32 = 10;
const LOOK_ALIKE: u32 = 20;
const PUNCTUATION: u32 = 30;
const SWAP: u32 = 32;
const OPERATOR: u32 = 50;
const WORD: u32 = 60;

/// Each text has the characters that are typed for one another: they look alike, or their keys are
/// the same or neighbours.
const LOOK_ALIKES: [&str; 10] = ["([{", ")]}", "()", "[]", ",;.", ";:", "(9", ")0", ",m", ";l"];
/// The operators that are put in. Any other would parse as well, and be no better a guess.
const OPERATORS: [&str; 5] = ["*", "=", "==", "?", ":"];

/// A line with one or two changes.
#[derive(Clone, Default)]
pub struct Repair {
    pub line: String,
    pub help: String,
    pub changes: u32,
    cost: u32,
    pub oddness: u32,
    /// Whether it undoes common slips and reads well, so that it can stand beside a rule's advice.
    pub is_likely: bool,
}

/// How a line parses.
struct Parse {
    tokens: Vec<Token>,
    /// The index of the token that is its first error.
    error: Option<usize>,
    open_braces: usize,
}

pub struct Search<'a> {
    /// It has taken the statement's earlier lines.
    start: Splitter,
    context: &'a AdviceContext<'a>,
    names: KnownNames<'a>,
    line: &'a str,
    steps: usize,
}

impl<'a> Search<'a> {
    pub fn new(context: &'a AdviceContext<'a>, symbols: &'a Symbols, line: &'a str) -> Self {
        let mut start = Splitter::default();
        start.add(&lex(context.before), context.before, &|_| false);
        Self {
            start: start.for_trials(),
            context,
            names: KnownNames::new(context, symbols, line),
            line,
            steps: 0,
        }
    }

    /// The likeliest repairs of a line's syntax error, the best first.
    pub fn repairs(&mut self) -> Vec<Repair> {
        let text = self.line;
        let original = Repair { line: text.to_owned(), ..Repair::default() };
        let Some(parse) = self.parse(text).filter(|parse| !lacks_operand(parse)) else {
            return Vec::new();
        };
        // Most slips are undone by a cheap change, and the others are far more to try.
        let (braces, cheap) = (parse.open_braces, cost_of("*"));
        let (found, mut unfinished) = self.try_changes(&original, &parse, braces, 0..cheap + 1);
        let mut repairs = self.likeliest(found);
        if repairs.is_empty() {
            let (found, _) = self.try_changes(&original, &parse, braces, cheap + 1..u32::MAX);
            repairs = self.likeliest(found);
        }
        if repairs.is_empty() {
            unfinished.sort_by_key(|(first, _)| first.cost);
            let mut found = Vec::new();
            for (first, rest) in unfinished.iter().take(MOST_CONTINUED) {
                found.extend(self.try_changes(first, rest, braces, 0..cheap + 1).0);
            }
            repairs = self.likeliest(found);
        }
        repairs
    }

    /// The line with a keyword for the unknown word at a byte, if it is a misspelt one.
    pub fn respellings(&mut self, at: usize) -> Vec<Repair> {
        let original = Repair { line: self.line.to_owned(), ..Repair::default() };
        let Some(Parse { tokens, .. }) = self.parse(self.line) else { return Vec::new() };
        let Some(index) = tokens
            .iter()
            .position(|token| token.span.start as usize == at && token.kind == TokenKind::Name)
        else {
            return Vec::new();
        };
        let fitting = self.fitting(&tokens[..index]).pop().unwrap_or_default();
        self.likeliest(Vec::from_iter(original.respelt(tokens[index].span.range(), &fitting)))
    }

    pub fn oddness(&self, line: &str) -> u32 {
        oddness(&LexedLine::new(line), &self.names)
    }

    fn likeliest(&self, repairs: Vec<Repair>) -> Vec<Repair> {
        let is_affordable =
            |repair: &Repair| self.context.budget.spend(WORK_TO_RANK * repair.line.len());
        let ranked = |repair: Repair| Repair { oddness: self.oddness(&repair.line), ..repair };
        let mut repairs = Vec::from_iter(repairs.into_iter().take_while(is_affordable).map(ranked));
        // The sort is stable, so of two that score the same, the one nearer to the error comes first.
        repairs.sort_by_key(Repair::score);
        // What is odd in every version of the line is no fault of a repair.
        let common =
            repairs.iter().map(|repair| repair.oddness).fold(self.oddness(self.line), u32::min);
        let mut shown: Vec<Repair> = Vec::new();
        for repair in repairs.into_iter().take(MOST_COMPILED) {
            if shown.len() < MOST_SHOWN
                && shown.iter().all(|better| {
                    repair.score() <= better.score() + LARGEST_GAP && !repair.gives(&better.line)
                })
                && trial::compiles(&LexedLine::new(&repair.line), self.context)
            {
                shown.push(Repair { is_likely: repair.score() - common < cost_of("*"), ..repair });
            }
        }
        shown
    }

    /// None once the search has taken all of its steps.
    fn parse(&mut self, line: &str) -> Option<Parse> {
        let text = format!("{line}\n");
        let tokens = lex(&text);
        let steps = tokens.len() + self.start.recogniser.depth();
        self.steps += steps;
        if self.steps > MOST_STEPS || !self.context.budget.spend(steps) {
            return None;
        }
        let mut splitter = self.start.clone();
        splitter.finish(tokens, &text, &|_| false);
        let error =
            splitter.faults.first().map(|fault| fault.at).filter(|&at| at < splitter.tokens.len());
        Some(Parse { open_braces: splitter.open_braces(), tokens: splitter.tokens, error })
    }

    /// The spellings of the tokens that fit at each of the last places, up to the end of these tokens.
    fn fitting(&self, tokens: &[Token]) -> Vec<Vec<&'static str>> {
        let (mut recogniser, mut places) = (self.start.recogniser.clone(), Vec::new());
        for index in 0..=tokens.len() {
            if index + FURTHEST_BACK >= tokens.len() {
                places.push(
                    recogniser
                        .expected_after(&[])
                        .into_iter()
                        .filter_map(Terminal::spelling)
                        .collect(),
                );
            }
            if tokens.get(index).is_some_and(|token| recogniser.take(token.kind))
                && recogniser.is_complete()
            {
                recogniser.restart();
            }
        }
        places
    }

    /// Tries each change that has one of these costs. Gives the lines that parse and leave so many braces open, and
    /// then those that a second change may complete.
    fn try_changes(
        &mut self,
        from: &Repair,
        parse: &Parse,
        open_braces: usize,
        costs: Range<u32>,
    ) -> (Vec<Repair>, Vec<(Repair, Parse)>) {
        let (mut found, mut unfinished) = (Vec::new(), Vec::new());
        let Some(error) = parse.error else { return (found, unfinished) };
        let left = parse.tokens.len() - error;
        let places = (0..=error).rev().zip(self.fitting(&parse.tokens[..error]).into_iter().rev());
        for (index, fitting) in places {
            let changes = from.changes(&parse.tokens, index, &fitting, &self.names);
            for repair in
                changes.into_iter().filter(|repair| costs.contains(&(repair.cost - from.cost)))
            {
                let Some(new) = self.parse(&repair.line) else { return (found, unfinished) };
                // A bracket at the end of a line may have been typed for a brace.
                let may_be_brace = repair.cost == LOOK_ALIKE
                    && !matches!(
                        parse.tokens[index].kind,
                        TokenKind::OpenBrace | TokenKind::CloseBrace
                    )
                    && parse
                        .tokens
                        .get(index + 1)
                        .is_some_and(|next| next.kind == TokenKind::Newline);
                // Places are counted from the end, since a change moves what is after it. A change
                // at the error need not get further, since the same token may be due again.
                let most_left = if index == error { left } else { left.saturating_sub(2) };
                match new.error {
                    None if new.open_braces == open_braces || may_be_brace => found.push(repair),
                    Some(at) if new.tokens.len() - at <= most_left => {
                        unfinished.push((repair, new))
                    }
                    _ => {}
                }
            }
        }
        (found, unfinished)
    }
}

/// Whether the error is an operator with nothing after it, as in `x = 2 +`. To take that out, or to
/// invent an operand, would give a wrong number.
fn lacks_operand(Parse { tokens, error, .. }: &Parse) -> bool {
    use TokenKind::*;
    let Some(at) = error.filter(|&at| at > 0) else { return false };
    let is_end = |token: &Token| {
        matches!(token.kind, Newline | Semicolon | CloseParen | CloseBracket | CloseBrace)
    };
    let operator = tokens[at - 1].kind;
    // In `x = )1`, the operand is there, behind a stray token.
    let hides_operand = |next: &Token| {
        !is_end(next)
            && !next.kind.wants_operand()
            && (tokens[at].kind != Semicolon || next.span.start == tokens[at].span.end)
    };
    operator != Comma
        && operator.wants_operand()
        && is_end(&tokens[at])
        && !tokens.get(at + 1).is_some_and(hides_operand)
}

/// The ways to read an unknown name as two words, of which at least one is known.
fn halves<'w>(word: &'w str, names: &KnownNames) -> impl Iterator<Item = (&'w str, &'w str)> {
    let is_new_name = word.starts_with(char::is_alphabetic) && !names.knows(word);
    let splits =
        word.char_indices().skip(1).filter(move |_| is_new_name).map(|(at, _)| word.split_at(at));
    splits.filter(|(first, second)| names.is_familiar(first) || names.is_familiar(second))
}

/// What it costs to put a token in, or to take it out.
fn cost_of(token: &str) -> u32 {
    match token {
        _ if token.starts_with(|c| continues_name(c) || "\"$".contains(c))
            || token.chars().count() > 2 =>
        {
            WORD
        }
        "*" => OPERATOR - 5,
        "!" => OPERATOR,
        _ if precedence_of(token).is_some() || token.chars().count() == 2 => OPERATOR,
        _ => PUNCTUATION,
    }
}

impl Repair {
    fn score(&self) -> u32 {
        self.cost + self.oddness
    }

    /// Whether it gives this line, but for spaces.
    pub fn gives(&self, line: &str) -> bool {
        self.line.replace([' ', '\t'], "") == line.replace([' ', '\t'], "")
    }

    pub fn is_respelling(&self) -> bool {
        self.cost == RESPELL
    }

    /// Every change at a token, given the spellings of the tokens that fit before it.
    fn changes(
        &self,
        tokens: &[Token],
        index: usize,
        fitting: &[&str],
        names: &KnownNames,
    ) -> Vec<Repair> {
        // The newline at the end is no part of the line.
        let bytes = |index: usize| {
            let span = tokens[index].span;
            let end = if tokens[index].kind == TokenKind::Newline { span.start } else { span.end };
            span.start as usize..self.line.len().min(end as usize)
        };
        let own = bytes(index);
        let word = &self.line[own.clone()];
        let previous_end = index.checked_sub(1).map_or(own.start, |previous| bytes(previous).end);
        let mut changes = Vec::new();
        if !word.is_empty() {
            let is_doubled = index > 0 && self.line[bytes(index - 1)] == *word;
            let cost = match word {
                _ if is_doubled => UNDOUBLE,
                // A `(` is seldom a stray. Far more often, its `)` was forgotten.
                "(" => OPERATOR,
                _ => cost_of(word),
            };
            // The space before a token goes with it, unless that is needed before the next.
            let has_space_after = !self.line[own.end..]
                .starts_with(|c: char| !c.is_whitespace() && !")],;".contains(c));
            let start = if (has_space_after || is_doubled)
                && !self.line[previous_end..own.start].contains('\n')
            {
                previous_end
            } else {
                own.start
            };
            changes.push(self.with(start..own.end, "", cost, format!("take out {}", quoted(word))));
            if tokens[index].kind == TokenKind::Name && !names.knows(word) {
                changes.extend(self.respelt(own.clone(), fitting));
            }
            changes.extend(self.changes_within(own.clone(), tokens[index].kind, names));
            let next = bytes((index + 1).min(tokens.len() - 1));
            // To swap the `2` and the `x` of `2x` would invent a name.
            let is_one_word = next.start == own.end
                && cost_of(word).min(cost_of(&self.line[next.clone()])) == WORD;
            if next.start >= own.end && !next.is_empty() && !is_one_word {
                let (gap, other) = (&self.line[own.end..next.start], &self.line[next.clone()]);
                let help = format!("swap {} and {}", quoted(word), quoted(other));
                changes.push(self.with(
                    own.start..next.end,
                    &[other, gap, word].concat(),
                    SWAP,
                    help,
                ));
                if !gap.is_empty()
                    && cost_of(word).max(cost_of(other)) < WORD
                    && lex(&[word, other].concat()).len() == 1
                {
                    let help = format!("write `{word}{other}` without a space");
                    changes.push(self.with(own.end..next.start, "", JOIN, help));
                }
                // A swap may have joined two words, as in `ai[]` or `[ai]`.
                for (first, second) in halves(word, names) {
                    let help = format!("swap {} and {}", quoted(second), quoted(other));
                    changes.push(self.with(
                        own.start..next.end,
                        &[first, other, gap, second].concat(),
                        SWAP,
                        help,
                    ));
                }
                for (first, second) in halves(other, names) {
                    let help = format!("swap {} and {}", quoted(word), quoted(first));
                    changes.push(self.with(
                        own.start..next.end,
                        &[first, gap, word, second].concat(),
                        SWAP,
                        help,
                    ));
                }
            }
        }
        for new in fitting
            .iter()
            .copied()
            .filter(|&new| new != "\n" && (cost_of(new) != OPERATOR || OPERATORS.contains(&new)))
        {
            let (at, text) = match new {
                ")" | "]" | "," | ";" => (previous_end, new.to_owned()),
                "(" | "[" => (own.start, new.to_owned()),
                _ if word.is_empty() => (previous_end, format!(" {new}")),
                _ if previous_end == own.start && cost_of(new) != WORD => {
                    (own.start, new.to_owned())
                }
                _ => (own.start, format!("{new} ")),
            };
            changes.push(self.with(at..at, &text, cost_of(new), format!("put in {}", quoted(new))));
            let looks_alike = word.len() == 1
                && LOOK_ALIKES.iter().any(|group| group.contains(word) && group.contains(new));
            // To replace an operator would lose what it computes.
            if looks_alike
                || (!word.is_empty() && cost_of(word) == PUNCTUATION && cost_of(new) < WORD)
            {
                let cost = if looks_alike { LOOK_ALIKE } else { WORD };
                changes.push(self.with(
                    own.clone(),
                    new,
                    cost,
                    format!("write {} for {}", quoted(new), quoted(word)),
                ));
            }
        }
        changes
    }

    /// The changes inside a token: a lost bracket that has joined two words, or a stray point.
    fn changes_within(
        &self,
        token: Range<usize>,
        kind: TokenKind,
        names: &KnownNames,
    ) -> Vec<Repair> {
        let word = &self.line[token.clone()];
        let mut changes = Vec::new();
        for (first, _) in halves(word, names) {
            let at = token.start + first.len();
            changes.extend(
                ["(", "["].map(|new| self.with(at..at, new, SPLIT, format!("put in `{new}`"))),
            );
        }
        if let Some(at) = word.find('.').filter(|_| word.len() > 1 && kind != TokenKind::String) {
            let point = token.start + at..token.start + at + 1;
            changes.push(self.with(
                point.clone(),
                "",
                if word.contains("..") { UNDOUBLE } else { OPERATOR },
                "take out `.`".to_owned(),
            ));
            changes.push(self.with(point, ",", PUNCTUATION, "write `,` for `.`".to_owned()));
        }
        changes
    }

    /// The line with the keyword that a word is spelt most like.
    fn respelt(&self, word: Range<usize>, fitting: &[&str]) -> Option<Repair> {
        let keywords = fitting.iter().copied().filter(|spelling| cost_of(spelling) == WORD);
        let keyword = suggest::nearest(&self.line[word.clone()], keywords)?;
        Some(self.with(word, keyword, RESPELL, format!("did you mean `{keyword}`?")))
    }

    /// The line with one more change. A space keeps two words apart, where the change would join them.
    fn with(&self, old: Range<usize>, new: &str, cost: u32, help: String) -> Repair {
        let mut line = self.line[..old.start].to_owned();
        for part in [new, &self.line[old.end..]] {
            if line.ends_with(continues_name) && part.starts_with(continues_name) {
                line.push(' ');
            }
            line += part;
        }
        let help = match self.help.as_str() {
            "" => help,
            first if first == help => format!("{help} twice"),
            first => format!("{first}, and {help}"),
        };
        Repair {
            line,
            help,
            changes: self.changes + 1,
            cost: self.cost + cost,
            ..Repair::default()
        }
    }
}
