//! Patterns of tokens, and the text that replaces a match.
//!
//! A pattern is elements with spaces between them:
//!
//! | element | matches |
//! | --- | --- |
//! | `**`, `then` | that text, in any case. A word does not match if the grammar has made it a keyword |
//! | `` `if` `` | that keyword of hoc |
//! | `<name>`, `<sum>` | a [class](super::classes) of text. `<sum>` is an expression with no looser operator than `+`, and `<comparison>` is one operator |
//! | `<text>`, `<item>` | as few tokens as will do. An item has no `,` or `;` outside brackets |
//! | `<line-start>`, `<error>` | no text, but only at such a place |
//! | `if\|while` | one of several. A `\|` by itself is that character |
//! | `before:X`, `not-before:X` | no text, if `X` does or does not come next |
//! | `unknown:X` | `X`, if the program has not defined it. Such a rule also serves for an undefined name |
//! | `a=X` | `X`, whose text a replacement has as `{a}`. For a class of foreign words, `{a}` is hoc's spelling |
//!
//! A match must include the token of the error. After `<and-so-on>`, that may be anywhere further on.

use super::classes::{self, PlaceTest};
use super::context::AdviceContext;
use super::grouping::grouped;
use super::line::LexedLine;
use std::ops::Range;

pub struct Pattern {
    elements: Vec<Element>,
    /// How many tokens after the match the error may lie.
    slack: usize,
    pub has_unknown_word: bool,
}

enum Element {
    Place(PlaceTest),
    Before { choices: Vec<Choice>, is_wanted: bool },
    Choose { choices: Vec<Choice>, name: Option<char>, is_unknown: bool },
    Text { name: Option<char>, is_item: bool },
}

enum Choice {
    Literal(&'static str),
    Keyword(&'static str),
    Class(&'static str),
}

impl Pattern {
    pub fn new(text: &'static str) -> Self {
        let last = text.rsplit(' ').next().unwrap_or_default();
        let slack = match text.rsplit([' ', '=']).next().unwrap_or_default() {
            "<and-so-on>" => u32::MAX as usize / 2,
            "<statement-end>" | "<line-end>" | "<error>" | "<rest>" | "<brace-on-next-line>" => 1,
            _ if last.contains("before:") && !last.starts_with("not-") => 1,
            _ => 0,
        };
        let elements = text.split(' ').map(Element::new).collect();
        Self { elements, slack, has_unknown_word: text.contains("unknown:") }
    }
}

impl Element {
    fn new(text: &'static str) -> Self {
        let (name, text) = match text.as_bytes() {
            [name @ b'a'..=b'z', b'=', _, ..] => (Some(char::from(*name)), &text[2..]),
            _ => (None, text),
        };
        match text.split_once(':') {
            Some(("before", next)) => Self::Before { choices: choices(next), is_wanted: true },
            Some(("not-before", next)) => Self::Before { choices: choices(next), is_wanted: false },
            Some(("unknown", word)) => {
                Self::Choose { choices: choices(word), name, is_unknown: true }
            }
            _ if let "<text>" | "<item>" = text => Self::Text { name, is_item: text == "<item>" },
            _ if let Some(test) = in_brackets(text).and_then(classes::place_test) => {
                Self::Place(test)
            }
            _ => Self::Choose { choices: choices(text), name, is_unknown: false },
        }
    }
}

fn in_brackets(text: &str) -> Option<&str> {
    text.strip_prefix('<')?.strip_suffix('>').filter(|name| !name.is_empty())
}

fn choices(text: &'static str) -> Vec<Choice> {
    let choice = |text: &'static str| match in_brackets(text) {
        Some(class) => Choice::Class(class),
        None if text.starts_with('`') => Choice::Keyword(text.trim_matches('`')),
        None => Choice::Literal(text),
    };
    if text == "|" { vec![Choice::Literal(text)] } else { text.split('|').map(choice).collect() }
}

pub struct Matcher<'a> {
    pub line: &'a LexedLine,
    /// The index of the token at which the error was reported.
    pub error_index: usize,
    pub context: &'a AdviceContext<'a>,
}

#[derive(Default)]
pub struct Match {
    pub tokens: Range<usize>,
    /// The token that `unknown:` marks.
    pub word: Option<usize>,
    captures: Vec<Capture>,
}

struct Capture {
    name: char,
    text: String,
    is_code: bool,
}

impl Matcher<'_> {
    /// The matches that include the token of the error, from the left.
    pub fn matches(&self, pattern: &Pattern) -> impl Iterator<Item = Match> {
        (0..=self.error_index).take_while(|_| self.context.budget.spend(1)).filter_map(
            move |start| {
                let mut found = Match::default();
                found.tokens = start..self.sequence(&pattern.elements, start, &mut found)?;
                (self.error_index < found.tokens.end + pattern.slack).then_some(found)
            },
        )
    }

    /// Where the elements end, if they all match from this token on.
    fn sequence(&self, elements: &[Element], at: usize, found: &mut Match) -> Option<usize> {
        let Some((element, rest)) = elements.split_first() else { return Some(at) };
        let line = self.line;
        // The captures are taken on the way back, so a failed attempt leaves none.
        let (end, name, text, is_code) = match *element {
            Element::Place(test) if test(self, at) => return self.sequence(rest, at, found),
            Element::Before { ref choices, is_wanted }
                if self.choose(choices, at).is_some() == is_wanted =>
            {
                return self.sequence(rest, at, found);
            }
            Element::Place(_) | Element::Before { .. } => return None,
            Element::Text { name, is_item } => {
                let stops = |index| is_item && matches!(line.word(index), "," | ";");
                let next = |&index: &usize| {
                    line.balanced_end(index)
                        .filter(|&end| !stops(index) && self.context.budget.spend(end - index))
                };
                let mut ends = std::iter::successors(next(&at), next);
                let (own, end) =
                    ends.find_map(|own| Some((own, self.sequence(rest, own, found)?)))?;
                (end, name, self.text(at..own), true)
            }
            Element::Choose { ref choices, name, is_unknown } => {
                let (own, text, is_code) =
                    self.choose(choices, at).filter(|_| !is_unknown || !self.is_known(at))?;
                let end = self.sequence(rest, own, found)?;
                if is_unknown && found.word.is_none() {
                    found.word = Some(at);
                }
                (end, name, text, is_code)
            }
        };
        if let Some(name) = name {
            found.captures.push(Capture { name, text, is_code });
        }
        Some(end)
    }

    /// The end of the first choice that fits, its text, and whether that is code.
    fn choose(&self, choices: &[Choice], at: usize) -> Option<(usize, String, bool)> {
        let chosen = choices.iter().find_map(|choice| match *choice {
            Choice::Literal(text) => {
                self.literal(text, at).map(|end| (end, self.text(at..end), false))
            }
            Choice::Keyword(word) => (self.is_keyword(at) && self.line.word(at) == word)
                .then(|| (at + 1, word.to_owned(), false)),
            Choice::Class(class) => {
                self.class(class, at).map(|(end, text)| (end, text, classes::is_code(class)))
            }
        });
        chosen.filter(|&(end, ..)| self.context.budget.spend(end - at))
    }

    /// Where some text ends, if it starts at this token. It may be several tokens, as `**` is.
    pub fn literal(&self, text: &str, at: usize) -> Option<usize> {
        let line = self.line;
        let start = line.tokens.get(at)?.span.start as usize;
        if self.is_keyword(at)
            || !line.text.get(start..start + text.len())?.eq_ignore_ascii_case(text)
        {
            return None;
        }
        let end = line.index_at(start + text.len());
        (end > at && line.end_before(end) == start + text.len()).then_some(end)
    }

    pub fn is_keyword(&self, at: usize) -> bool {
        self.line.tokens.get(at).is_some_and(|token| token.is_keyword(&self.line.text))
    }

    pub fn is_known(&self, at: usize) -> bool {
        (self.context.is_defined)(self.line.word(at)) || self.line.binds(self.line.word(at))
    }

    pub fn text(&self, tokens: Range<usize>) -> String {
        let (start, end) = (self.line.start(tokens.start), self.line.end_before(tokens.end));
        self.line.text.get(start..end).unwrap_or_default().to_owned()
    }
}

impl Match {
    /// A template with the captured text in place of each `{a}`, in parentheses where that needs them.
    pub fn fill(&self, template: &str) -> String {
        let mut pieces = Vec::new();
        let mut rest = template;
        while let Some((at, capture)) =
            rest.match_indices('{').find_map(|(at, _)| Some((at, self.capture(&rest[at..])?)))
        {
            pieces.extend([(&rest[..at], false), (&capture.text, capture.is_code)]);
            rest = &rest[at + "{a}".len()..];
        }
        pieces.push((rest, false));

        let mut filled = String::new();
        for (index, &(text, is_code)) in pieces.iter().enumerate() {
            let after = String::from_iter(pieces[index + 1..].iter().map(|piece| piece.0));
            filled += &if is_code { grouped(&filled, text, &after) } else { text.to_owned() };
        }
        filled
    }

    /// Whether a template has several copies of a capture that may have side effects.
    pub fn repeats_side_effect(&self, template: &str) -> bool {
        self.captures.iter().any(|Capture { name, text, .. }| {
            template.matches(&format!("{{{name}}}")).count() > 1 && may_have_side_effects(text)
        })
    }

    /// The capture whose `{a}` starts a text.
    fn capture(&self, text: &str) -> Option<&Capture> {
        let &[b'{', name, b'}', ..] = text.as_bytes() else { return None };
        self.captures.iter().find(|capture| capture.name == char::from(name))
    }

    /// The whole line, with the match replaced.
    pub fn rewrite(&self, line: &LexedLine, template: &str) -> String {
        let end = line.end_before(self.tokens.end);
        let (before, after) =
            (&line.text[..line.start(self.tokens.start).min(end)], &line.text[end..]);
        let filled = self.fill(template);
        // The captured code may have mistakes of its own, so a name stands in for it.
        let mut outline = template.to_owned();
        for Capture { name, text, is_code } in &self.captures {
            outline = outline.replace(&format!("{{{name}}}"), if *is_code { "x" } else { text });
        }
        // A statement, or a fragment of an expression, must not get parentheses.
        if LexedLine::new(&outline).is_expression() {
            [before, &grouped(before, filled.trim_end(), after), after].concat()
        } else {
            [before, filled.trim_end(), after].concat()
        }
    }
}

/// Whether the text of an expression may increment a variable or call a routine.
pub fn may_have_side_effects(text: &str) -> bool {
    ["++", "--", "("].iter().any(|sign| text.contains(sign))
}
