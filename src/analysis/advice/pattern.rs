//! Patterns of tokens, and the text that replaces a match.
//!
//! A pattern is elements with spaces between them:
//!
//! | element | matches |
//! | --- | --- |
//! | `**`, `then` | that text, in any case |
//! | `NAME`, `SUM`… | a class, listed in [`Matcher::class`] |
//! | `if\|while` | one of several |
//! | `START`, `TIGHT`… | no text, but only at some places: see [`Matcher::holds`] |
//! | `ahead:X`, `not:X` | no text, if `X` does or does not come next |
//! | `→X` | as `X`, which must be a word that the program has not defined |
//! | `…` | no text; the mistake may show anywhere further on |
//!
//! Classes and choices capture their text. A template has it as `$1`, `$2` and so on, or as `$(1)`
//! with parentheses unless it is one operand.

use super::line::{Level, Line};
use crate::diagnostic::suggest;
use crate::lang::compile::token::{LexError, TokenKind, keywords};
use crate::stdlib::builtin_named;
use crate::util::text::is_hidden;
use std::ops::Range;

pub struct Matcher<'a> {
    pub line: &'a Line,
    /// The token at which the mistake showed.
    pub here: usize,
    /// Whether the program has given a name a meaning.
    pub is_defined: &'a dyn Fn(&str) -> bool,
}

#[derive(Default)]
pub struct Match {
    pub tokens: Range<usize>,
    /// The token that `→` marks.
    pub word: Option<usize>,
    captures: Vec<String>,
}

impl Matcher<'_> {
    /// The matches that take in the place of the mistake, from the left.
    pub fn matches(&self, pattern: &str) -> impl Iterator<Item = Match> {
        let elements = Vec::from_iter(pattern.split(' '));
        let last = elements[elements.len() - 1];
        let beyond = match last {
            "…" => self.line.tokens.len() + 1,
            _ => usize::from(
                matches!(last, "END" | "EOL" | "HERE" | "REST") || last.starts_with("ahead:"),
            ),
        };
        (0..=self.here).filter_map(move |start| {
            let mut found = Match::default();
            found.tokens = start..self.sequence(&elements, start, &mut found)?;
            (self.here < found.tokens.end + beyond).then_some(found)
        })
    }

    fn sequence(&self, elements: &[&str], at: usize, found: &mut Match) -> Option<usize> {
        let (line, Some((&element, rest))) = (self.line, elements.split_first()) else {
            return Some(at);
        };
        if let Some(holds) = self.holds(element, at) {
            return holds.then(|| self.sequence(rest, at, found))?;
        }
        let marked = element.strip_prefix('→');
        let element = marked.unwrap_or(element);
        let mut go_on = |end: usize, capture: Option<String>| {
            let count = found.captures.len();
            found.captures.extend(capture);
            found.word = marked.map(|_| at).or(found.word);
            self.sequence(rest, end, found).or_else(|| {
                found.captures.truncate(count);
                None
            })
        };
        if let "TEXT" | "ITEM" = element {
            // As little as will do.
            let stops = |index| element == "ITEM" && matches!(line.word(index), "," | ";");
            let next = |&index: &usize| line.balanced_end(index).filter(|_| !stops(index));
            let mut ends = std::iter::successors(next(&at), next);
            return ends.find_map(|end| go_on(end, Some(self.text(at..end))));
        }
        let (end, capture) = self.choice(element, at)?;
        (marked.is_none() || !self.is_known(at)).then(|| go_on(end, capture))?
    }

    /// None if the element is one that takes text.
    fn holds(&self, element: &str, at: usize) -> Option<bool> {
        let line = self.line;
        Some(match element {
            "…" => true,
            "LINE" => at == 0,
            "EOL" => at == line.tokens.len(),
            "START" => line.starts_statement(at),
            "END" => matches!(
                line.kind(at),
                TokenKind::Newline | TokenKind::Semicolon | TokenKind::CloseBrace
            ),
            "HERE" => at == self.here,
            "TIGHT" => line.touches_previous(at),
            "GAP" => !line.touches_previous(at),
            _ => match element.split_once(':')? {
                ("ahead", next) => self.choice(next, at).is_some(),
                ("not", next) => self.choice(next, at).is_none(),
                _ => return None,
            },
        })
    }

    /// Where the element ends, and what it captures.
    fn choice(&self, element: &str, at: usize) -> Option<(usize, Option<String>)> {
        let one = |choice: &str| match is_class(choice) {
            true => self.class(choice, at).map(|(end, text)| (end, Some(text))),
            false => self.literal(choice, at).map(|end| (end, None)),
        };
        if !is_choice(element) {
            return one(element);
        }
        let (end, capture) = element.split('|').find_map(one)?;
        Some((end, capture.or_else(|| Some(self.text(at..end)))))
    }

    /// The text may be several tokens, as `**` is.
    fn literal(&self, text: &str, at: usize) -> Option<usize> {
        let (line, start) = (self.line, self.line.tokens.get(at)?.span.start as usize);
        line.text.get(start..start + text.len()).filter(|it| it.eq_ignore_ascii_case(text))?;
        let end = line.index_at(start + text.len());
        (end > at && line.end_before(end) == start + text.len()).then_some(end)
    }

    fn class(&self, class: &str, at: usize) -> Option<(usize, String)> {
        use TokenKind::*;
        let (line, kind, word) = (self.line, self.line.kind(at), self.line.word(at));
        let phrase = |end: Option<usize>| end.map(|end| (end, self.text(at..end)));
        let token = |fits: bool| fits.then(|| (at + 1, word.to_owned()));
        let instead = |text: Option<&str>| text.map(|text| (at + 1, text.to_owned()));
        let digits = word.bytes().take_while(u8::is_ascii_digit).count();
        match class {
            "ANY" => token(kind != Newline),
            "NAME" => token(kind == Name),
            "UNKNOWN" => token(kind == Name && !self.is_known(at) && builtin_named(word).is_none()),
            "KEYWORD" => token(kind != Name && keywords().any(|keyword| keyword == word)),
            "CONDITIONAL" => token(line.takes_header(at) && kind != For),
            "NUMBER" => token(kind == Number && word != "."),
            "WHOLE" => token(kind == Number && digits == word.len()),
            "THOUSANDS" => token(kind == Number && digits == 3),
            "STRING" => token(kind == String),
            "UNENDED" => token(kind == Invalid(LexError::MissingQuote)),
            "UNCLOSED" => token(kind == Invalid(LexError::Comment) && !word.ends_with("*/")),
            "BINARY" => {
                token(kind == Invalid(LexError::Number) && word.to_lowercase().starts_with("0b"))
            }
            "OCTAL" => {
                token(kind == Invalid(LexError::Number) && word.to_lowercase().starts_with("0o"))
            }
            "UNDERSCORED" => token(kind == Name && word.starts_with('_')),
            "MALFORMED" => token(kind == Invalid(LexError::Number)),
            "INVISIBLE" => {
                token(kind == Invalid(LexError::Character) && word.starts_with(is_hidden))
            }
            "COMPARE" => token(matches!(kind, Gt | Ge | Lt | Le | Eq | Ne)),
            "LOGIC" => token(matches!(kind, And | Or | AndThen | OrElse)),
            "OPERATOR" => {
                token(line.tokens.get(at)?.wants_more(&line.text) && !"([".contains(word))
            }
            "TYPE" => token(TYPES.split(' ').any(|type_| type_.eq_ignore_ascii_case(word))),
            "UNIT" => token(UNITS.split(' ').any(|unit| unit == word)),

            // These capture the text as hoc would have it.
            "DOLLARS" => instead(word.strip_prefix('$').filter(|_| kind == Arg)),
            "FIELD" => instead(word.strip_prefix('$').filter(|digit| digit.len() == 1)),
            "COMMENT" => instead(word.strip_prefix("/*")?.strip_suffix("*/").map(str::trim)),
            "QUOTED" if kind == Invalid(LexError::Quote) && word.chars().count() > 1 => {
                let mut inside = word.chars();
                _ = (inside.next(), inside.next_back());
                Some((at + 1, inside.as_str().replace('"', "\\\"")))
            }
            "RECLOSED" => token(kind == Invalid(LexError::MissingQuote)).map(|(end, _)| {
                let string = word.trim_end_matches([' ', ')', ';', '}']);
                (end, format!("{string}\"{}", &word[string.len()..]))
            }),
            "BUILTIN" => instead(builtin_named(&word.to_lowercase()).map(|row| row.name)),
            "MISSPELT" if kind == Name && builtin_named(word).is_none() => instead(
                suggest::nearest(word, keywords().filter(|it| !matches!(*it, "and" | "or"))),
            ),
            "LETTERS" => {
                let letters = Vec::from_iter(word.matches(|_| true));
                let is_product = (2..=3).contains(&letters.len())
                    && letters.iter().all(|it| (self.is_defined)(it));
                token(kind == Name && is_product).map(|(end, _)| (end, letters.join("*")))
            }
            "RAISED" => {
                let lower = |index| RAISED.chars().position(|c| line.word(index).starts_with(c));
                let text: std::string::String =
                    (at..).map_while(lower).map(|at| b"0123456789-"[at] as char).collect();
                (!text.is_empty()).then_some((at + text.len(), text))
            }
            "QUOTED" | "MISSPELT" => None,

            "OPERAND" => phrase(line.expression_end(at, Level::Operand)),
            "POWER" => phrase(line.expression_end(at, Level::Power)),
            "TERM" => phrase(line.expression_end(at, Level::Term)),
            "SUM" => phrase(line.expression_end(at, Level::Sum)),
            "TEST" => phrase(line.expression_end(at, Level::Test)),
            "EXPR" => phrase(line.expression_end(at, Level::Expr)),
            "HEADER" => phrase(line.header_end(at)),
            "NUMBERS" => {
                phrase((at..).find(|&end| line.kind(end) != Number).filter(|&end| end > at))
            }
            "REST" => Some((line.tokens.len(), self.text(at..line.tokens.len()))),
            _ => unreachable!("a pattern has the unknown class {class}"),
        }
    }

    fn is_known(&self, at: usize) -> bool {
        (self.is_defined)(self.line.word(at)) || self.line.binds(self.line.word(at))
    }

    fn text(&self, tokens: Range<usize>) -> String {
        let (start, end) = (self.line.start(tokens.start), self.line.end_before(tokens.end));
        self.line.text.get(start..end).unwrap_or_default().to_owned()
    }
}

fn is_class(element: &str) -> bool {
    element.bytes().all(|c| c.is_ascii_uppercase())
}

fn is_choice(element: &str) -> bool {
    element.trim_matches('|').contains('|')
}

const TYPES: &str = "auto bool char const dim double final float global int integer let long my \
    number real set short size_t static unsigned val var";
const UNITS: &str = "mm cm m km in inch inches ft feet yd mi miles mg g kg lb lbs oz ml l L ms s sec \
    seconds min minutes h hr hours days weeks months years mph kph kmh Hz kHz MHz GHz V W kW kWh J N \
    C F KB kB MB GB TB KiB MiB GiB USD EUR GBP dollars euros metres meters";
const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";

impl Match {
    pub fn fill(&self, template: &str) -> String {
        let mut pieces = template.split('$');
        let start = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(start, |text, piece| {
            let capture = |digit: &u8| self.captures.get(usize::from(digit - b'1'));
            match piece.as_bytes() {
                [digit @ b'1'..=b'9', ..] if let Some(it) = capture(digit) => {
                    text + it + &piece[1..]
                }
                [b'(', digit @ b'1'..=b'9', b')', ..] if let Some(it) = capture(digit) => {
                    text + &as_operand(it) + &piece[3..]
                }
                _ => text + "$" + piece,
            }
        })
    }

    /// The whole line, with the match replaced.
    pub fn rewrite(&self, line: &Line, template: &str) -> String {
        let end = line.end_before(self.tokens.end);
        let start = line.start(self.tokens.start).min(end);
        [&line.text[..start], self.fill(template).trim_end(), &line.text[end..]].concat()
    }
}

fn as_operand(text: &str) -> String {
    let line = Line::new(text);
    let is_one = line.expression_end(0, Level::Operand) == Some(line.tokens.len());
    if is_one { text.to_owned() } else { format!("({text})") }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::advice::habits::HABITS;

    #[test]
    fn every_habit_uses_known_classes_and_only_what_it_captures() {
        let matcher = Matcher { line: &Line::new("x"), here: 0, is_defined: &|_| false };
        for (pattern, readings) in HABITS {
            let mut captures = 0;
            for element in pattern.split(' ').map(|element| element.trim_start_matches('→')) {
                assert!(!element.is_empty(), "{pattern}");
                if matcher.holds(element, 1).is_some() {
                    continue;
                } else if !matches!(element, "TEXT" | "ITEM") {
                    matcher.choice(element, 1);
                }
                captures += usize::from(is_class(element) || is_choice(element));
            }
            let found = Match { captures: vec![String::new(); captures], ..Match::default() };
            for template in
                readings.iter().flat_map(|it| it.replacement.into_iter().chain([it.help]))
            {
                let filled = found.fill(template).replace("$((", "").replace("`$`", "");
                assert!(!filled.contains('$'), "{pattern} has too few captures for {template}");
            }
        }
    }
}
