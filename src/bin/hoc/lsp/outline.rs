//! Finds what each name in a text is, and where it is defined. The parser recovers from errors,
//! so this works while the text does not compile.

use hoc::syntax::{Class, definitions, tokens};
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
    /// The byte at which its routine starts, if that has parameters or locals.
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
        for index in 0..self.words.len() {
            self.words[index].role =
                match (self.text_of(index.wrapping_sub(1)), self.text_of(index + 1)) {
                    ("@" | "func" | "proc", _) | (_, "(") => Role::Routine,
                    (_, "[") => Role::Array,
                    _ => Role::Variable,
                };
        }
        for (name, routine) in definitions(lines) {
            let index_at = |byte| self.words.partition_point(|word| word.bytes.start < byte);
            let (index, scope) =
                (index_at(name.start), routine.as_ref().map(|routine| routine.start));
            if let Some(words) =
                routine.map(|routine| index_at(routine.start)..index_at(routine.end))
                && self.words[index].routine != scope
            {
                self.words[words].iter_mut().for_each(|word| word.routine = scope);
            }
            self.definitions
                .entry((self.text_of(index), self.words[index].role, scope))
                .or_insert(index);
        }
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

    /// The name that holds a byte or ends at it.
    pub fn name_at(&self, byte: usize) -> Option<usize> {
        let is_there = |word: &Word| word.class == Class::Name && byte <= word.bytes.end;
        self.word_at(byte).filter(|&word| is_there(&self.words[word]))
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
