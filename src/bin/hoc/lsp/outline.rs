//! Finds what each name in a text is, and where it is defined. This uses only the tokens, so that
//! it works while the text does not compile.

use hoc::syntax::{Class, tokens};
use std::collections::HashMap;
use std::ops::Range;

/// How a name is used. One name can have all three roles.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    Variable,
    Array,
    Routine,
}

/// A token.
pub struct Word {
    pub bytes: Range<usize>,
    pub class: Class,
    pub role: Role,
    /// The index of the `func` or `proc` keyword of the routine that it is in.
    pub routine: Option<usize>,
}

pub struct Outline<'t> {
    text: &'t str,
    pub words: Vec<Word>,
    /// The index of the word that defines each name, by the name, its role, and the routine that it
    /// is local to.
    pub definitions: HashMap<(&'t str, Role, Option<usize>), usize>,
}

impl<'t> Outline<'t> {
    pub fn new(text: &'t str) -> Self {
        let word = |(bytes, class)| Word { bytes, class, role: Role::Variable, routine: None };
        // Replace the other line ends by newlines, without changing any byte's position.
        let lines = text.replace("\\\r\n", " \\\n").replace("\r\n", " \n").replace('\r', "\n");
        let words = tokens(&lines).into_iter().map(word).collect();
        let mut outline = Self { text, words, definitions: HashMap::new() };
        outline.find_definitions(&lines);
        outline
    }

    fn find_definitions(&mut self, lines: &str) {
        let (mut routine, mut braces, mut parens) = (None, 0usize, 0usize);
        // In a header or a `local`, the depth of parentheses at which names are declared.
        let mut declaring = None;
        for index in 0..self.words.len() {
            let [before, this, after] = [index.wrapping_sub(1), index, index + 1]
                .map(|at| self.words.get(at).map_or("", |word| &lines[word.bytes.clone()]));
            match this {
                "func" | "proc" => {
                    (routine, braces, parens, declaring) = (Some(index), 0, 0, Some(1))
                }
                "local" if self.words[index].class == Class::Keyword => declaring = Some(parens),
                "{" => braces += 1,
                "}" => braces = braces.saturating_sub(1),
                "(" | "[" => parens += 1,
                ")" | "]" => {
                    parens = parens.saturating_sub(1);
                    declaring.take_if(|depth| parens < *depth);
                }
                ";" if parens > 0 => {}
                ";" | "\n" => {
                    (routine, parens, declaring) = (routine.filter(|_| braces > 0), 0, None)
                }
                _ => {}
            }
            let role = match (before, after) {
                ("@" | "func" | "proc", _) | (_, "(") => Role::Routine,
                (_, "[") => Role::Array,
                _ => Role::Variable,
            };
            (self.words[index].role, self.words[index].routine) = (role, routine);
            if self.words[index].class == Class::Name {
                let is_declared =
                    declaring == Some(parens) && matches!(before, "(" | "," | "@" | "local");
                let scope = routine.filter(|_| is_declared);
                if is_declared
                    || matches!(before, "func" | "proc")
                    || (role != Role::Routine && self.is_assigned(index))
                {
                    self.definitions.entry((self.text_of(index), role, scope)).or_insert(index);
                }
            }
        }
    }

    /// Whether the name at this index is assigned to, incremented or read into.
    fn is_assigned(&self, name: usize) -> bool {
        // An array's index is skipped only if it is short.
        let close = (name + 1..name + 20).find(|&at| self.text_of(at) == "]");
        let after = close.filter(|_| self.text_of(name + 1) == "[").unwrap_or(name) + 1;
        matches!(self.text_of(after), "=" | "+=" | "-=" | "*=" | "/=" | "%=" | "++")
            || self.text_of(name.wrapping_sub(1)) == "++"
            || self.text_of(name.wrapping_sub(2)) == "read"
    }

    /// The text of a word. Empty for an index that is out of range.
    pub fn text_of(&self, index: usize) -> &'t str {
        self.words.get(index).map_or("", |word| &self.text[word.bytes.clone()])
    }

    /// The name or keyword that holds a byte or ends at it, or else the word before.
    pub fn word_at(&self, byte: usize) -> Option<usize> {
        let last = self.words.partition_point(|word| word.bytes.start <= byte).checked_sub(1)?;
        let is_word = |&at: &usize| {
            matches!(self.words[at].class, Class::Name | Class::Keyword)
                && byte <= self.words[at].bytes.end
        };
        [last, last.saturating_sub(1)].into_iter().find(is_word).or(Some(last))
    }

    /// The word that defines a name, and whether that makes it a parameter or a local.
    pub fn definition(&self, name: usize) -> Option<(usize, bool)> {
        let Word { role, routine, class: Class::Name, .. } = self.words[name] else { return None };
        let within = |scope: Option<usize>| {
            Some((*self.definitions.get(&(self.text_of(name), role, scope))?, scope.is_some()))
        };
        within(routine).or_else(|| within(None))
    }
}
