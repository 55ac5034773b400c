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

pub struct OutlineToken {
    pub bytes: Range<usize>,
    pub class: Class,
    pub role: Role,
    /// The routine that it is part of, as the index of the first name which that defines: its own.
    pub routine: Option<usize>,
    /// If it declares a parameter or a local, the byte from which that hides a global.
    bound_from: Option<usize>,
}

/// The place that gives a name its meaning.
#[derive(Clone, Copy, PartialEq)]
pub struct Definition {
    /// An index into `Outline::tokens`.
    pub token: usize,
    /// Whether the name is a parameter or a local, rather than a global.
    pub is_local: bool,
}

pub struct Outline<'t> {
    text: &'t str,
    pub tokens: Vec<OutlineToken>,
    /// The index of the token that defines each name, by the name, its role, and the routine that it
    /// is local to.
    pub definitions: HashMap<(&'t str, Role, Option<usize>), usize>,
}

impl<'t> Outline<'t> {
    pub fn new(text: &'t str) -> Self {
        let token = |(bytes, class)| OutlineToken {
            bytes,
            class,
            role: Role::Variable,
            routine: None,
            bound_from: None,
        };
        // Replace the other line ends by newlines, without changing any byte's position.
        let lines = text.replace("\\\r\n", " \\\n").replace("\r\n", " \n").replace('\r', "\n");
        let tokens = syntax::tokens(&lines).into_iter().map(token).collect();
        let mut outline = Self { text, tokens, definitions: HashMap::new() };
        outline.find_roles(&lines);
        outline.find_definitions(&lines);
        outline
    }

    fn find_roles(&mut self, lines: &str) {
        // A `\` that continues a line may come between a name and its bracket.
        let mut code = Vec::from_iter(0..self.tokens.len());
        code.retain(|&index| !lines[self.tokens[index].bytes.clone()].starts_with('\\'));
        for (at, &index) in code.iter().enumerate() {
            let [previous, next] = [at.wrapping_sub(1), at + 1]
                .map(|at| code.get(at).map_or("", |&index| self.text_of(index)));
            self.tokens[index].role = match (previous, next) {
                ("@" | "func" | "proc", _) | (_, "(") => Role::Routine,
                (_, "[") => Role::Array,
                _ => Role::Variable,
            };
        }
    }

    fn find_definitions(&mut self, lines: &str) {
        for (name, statement, bound_from) in syntax::definitions_in_statements(lines) {
            let index = self.count_before(name.start);
            let role = self.tokens[index].role;
            // A routine's tokens are marked once: at its name, or if the header has a syntax error, at
            // its first parameter or local.
            if (role == Role::Routine || bound_from.is_some())
                && self.tokens[index].routine.is_none()
            {
                let inside = self.count_before(statement.start)..self.count_before(statement.end);
                for token in &mut self.tokens[inside] {
                    token.routine = Some(index);
                }
            }
            let scope = bound_from.and(self.tokens[index].routine);
            self.tokens[index].bound_from = bound_from;
            // An assignment to a parameter or a local defines no global.
            if !self.is_local(index) {
                self.definitions.entry((self.text_of(index), role, scope)).or_insert(index);
            }
        }
    }

    /// How many tokens start before a byte.
    pub fn count_before(&self, byte: usize) -> usize {
        self.tokens.partition_point(|token| token.bytes.start < byte)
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
        let is_there = |token: &OutlineToken| token.class == Class::Name && byte <= token.bytes.end;
        self.token_at(byte).filter(|&token| is_there(&self.tokens[token]))
    }

    /// The definition of the name that a token is. A parameter or local hides a global.
    pub fn definition(&self, name: usize) -> Option<Definition> {
        let OutlineToken { role, routine, class: Class::Name, .. } = self.tokens[name] else {
            return None;
        };
        let within = |scope: Option<usize>| {
            let token = *self.definitions.get(&(self.text_of(name), role, scope))?;
            let start = self.tokens[name].bytes.start;
            let is_bound = self.tokens[token].bound_from.is_none_or(|from| from <= start);
            (is_bound || token == name).then_some(Definition { token, is_local: scope.is_some() })
        };
        within(routine).or_else(|| within(None))
    }

    /// Whether a token names a parameter or a local.
    pub fn is_local(&self, name: usize) -> bool {
        self.definition(name).is_some_and(|definition| definition.is_local)
    }
}
