//! Finds what each name in a text is, and where it is defined. The parser recovers from errors,
//! so this works while the text does not compile.

use hoc::syntax::{self, Class};
use std::collections::HashMap;
use std::ops::Range;

/// How a name is used. One name can have all three roles.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    Variable,
    Array,
    Routine,
}

pub struct Token {
    pub bytes: Range<usize>,
    pub class: Class,
    pub role: Role,
    /// The byte at which its routine starts, if that has parameters or locals.
    pub routine: Option<usize>,
}

pub struct Outline<'t> {
    text: &'t str,
    pub tokens: Vec<Token>,
    /// The index of the token that defines each name, by the name, its role, and the routine that it
    /// is local to.
    pub definitions: HashMap<(&'t str, Role, Option<usize>), usize>,
}

impl<'t> Outline<'t> {
    pub fn new(text: &'t str) -> Self {
        let token = |(bytes, class)| Token { bytes, class, role: Role::Variable, routine: None };
        // Replace the other line ends by newlines, without changing any byte's position.
        let lines = text.replace("\\\r\n", " \\\n").replace("\r\n", " \n").replace('\r', "\n");
        let tokens = syntax::tokens(&lines).into_iter().map(token).collect();
        let mut outline = Self { text, tokens, definitions: HashMap::new() };
        outline.find_definitions(&lines);
        outline
    }

    fn find_definitions(&mut self, lines: &str) {
        for index in 0..self.tokens.len() {
            self.tokens[index].role =
                match (self.text_of(index.wrapping_sub(1)), self.text_of(index + 1)) {
                    ("@" | "func" | "proc", _) | (_, "(") => Role::Routine,
                    (_, "[") => Role::Array,
                    _ => Role::Variable,
                };
        }
        for (name, routine) in syntax::definitions(lines) {
            let index_at = |byte| self.tokens.partition_point(|token| token.bytes.start < byte);
            let (index, scope) =
                (index_at(name.start), routine.as_ref().map(|routine| routine.start));
            if let Some(tokens) =
                routine.map(|routine| index_at(routine.start)..index_at(routine.end))
                && self.tokens[index].routine != scope
            {
                self.tokens[tokens].iter_mut().for_each(|token| token.routine = scope);
            }
            self.definitions
                .entry((self.text_of(index), self.tokens[index].role, scope))
                .or_insert(index);
        }
    }

    /// The text of a token. Empty for an index that is out of range.
    pub fn text_of(&self, index: usize) -> &'t str {
        self.tokens.get(index).map_or("", |token| &self.text[token.bytes.clone()])
    }

    /// The name or keyword that holds a byte or ends at it, or else the token before.
    pub fn token_at(&self, byte: usize) -> Option<usize> {
        let last = self.tokens.partition_point(|token| token.bytes.start <= byte).checked_sub(1)?;
        let is_name_or_keyword = |&at: &usize| {
            matches!(self.tokens[at].class, Class::Name | Class::Keyword)
                && byte <= self.tokens[at].bytes.end
        };
        [last, last.saturating_sub(1)].into_iter().find(is_name_or_keyword).or(Some(last))
    }

    /// The name that holds a byte or ends at it.
    pub fn name_at(&self, byte: usize) -> Option<usize> {
        let is_there = |token: &Token| token.class == Class::Name && byte <= token.bytes.end;
        self.token_at(byte).filter(|&token| is_there(&self.tokens[token]))
    }

    /// The token that defines a name, and whether that makes it a parameter or a local.
    pub fn definition(&self, name: usize) -> Option<(usize, bool)> {
        let Token { role, routine, class: Class::Name, .. } = self.tokens[name] else {
            return None;
        };
        let within = |scope: Option<usize>| {
            Some((*self.definitions.get(&(self.text_of(name), role, scope))?, scope.is_some()))
        };
        within(routine).or_else(|| within(None))
    }
}
