//! Answers the editor's requests about the program's own names: where they are used, renaming them,
//! and listing them.

use super::document::Document;
use super::outline::{Outline, Role};
use crate::manual::KEYWORDS;
use hoc::Name;
use hoc::syntax::{self, Class};
use serde_json::{Value, json};

/// The protocol's numbers for the kinds of symbol.
const FUNCTION: u8 = 12;
const VARIABLE: u8 = 13;
const ARRAY: u8 = 18;

/// The tokens that mean the same as the token `name`, itself included.
fn uses(outline: &Outline, name: usize) -> Vec<usize> {
    let meaning = |index: usize| {
        (outline.text_of(index), outline.tokens[index].role, outline.definition(index))
    };
    let names =
        (0..outline.tokens.len()).filter(|&index| outline.tokens[index].class == Class::Name);
    names.filter(|&index| meaning(index) == meaning(name)).collect()
}

pub fn references(document: &Document, byte: usize, with_definition: bool) -> Vec<Value> {
    let outline = Outline::new(&document.text);
    let Some(name) = outline.name_at(byte) else { return Vec::new() };
    let mut uses = uses(&outline, name);
    if !with_definition && let Some(definition) = outline.definition(name) {
        uses.retain(|&index| index != definition.token);
    }
    uses.into_iter().map(|index| document.range(&outline.tokens[index].bytes)).collect()
}

/// The edits, or else why the name cannot be changed.
pub fn rename(
    document: &Document,
    byte: usize,
    new: &str,
    builtins: &[Name],
) -> Result<Vec<Value>, &'static str> {
    let outline = Outline::new(&document.text);
    let name = outline.name_at(byte).filter(|&name| outline.definition(name).is_some());
    let name = name.ok_or("only a name that this file defines can be renamed")?;
    if !is_name(new) {
        return Err("that is not a name");
    }
    let is_precision = outline.text_of(name) == "PREC"
        && outline.tokens[name].role == Role::Variable
        && !outline.is_local(name);
    // `_`, the last result, is not among the built-in names.
    if is_precision || new == "_" || builtins.iter().any(|builtin| builtin.name == new) {
        return Err("hoc has a meaning of its own for that name");
    }
    let uses = uses(&outline, name);
    let clashes = |other: usize| {
        outline.text_of(other) == new
            && could_clash(&outline, name, other)
            && !uses.contains(&other)
    };
    if (0..outline.tokens.len()).any(clashes) {
        return Err("that name is in use");
    }
    let edit = |index: usize| {
        let range = document.range(&outline.tokens[index].bytes);
        json!({"range": range, "newText": new})
    };
    Ok(uses.into_iter().map(edit).collect())
}

fn is_name(text: &str) -> bool {
    // The lexer also classes `$1` as a name, and a keyword such as `and` when it stands alone.
    syntax::tokens(text) == [(0..text.len(), Class::Name)]
        && !text.starts_with('$')
        && KEYWORDS.iter().all(|(keyword, ..)| *keyword != text)
}

/// Whether two names could be confused if they were spelt alike. Scope is dynamic, so that is ruled
/// out only if just one is an array, or if they are local to different routines.
fn could_clash(outline: &Outline, one: usize, other: usize) -> bool {
    let is_array = |index: usize| outline.tokens[index].role == Role::Array;
    let are_separate_locals = outline.is_local(one)
        && outline.is_local(other)
        && outline.tokens[one].routine != outline.tokens[other].routine;
    is_array(one) == is_array(other) && !are_separate_locals
}

/// The routines and the global variables, each at its first definition.
pub fn symbols(document: &Document, uri: &str) -> Vec<Value> {
    let outline = Outline::new(&document.text);
    let globals = outline.definitions.iter().filter(|((_, _, routine), _)| routine.is_none());
    let mut indexes = Vec::from_iter(globals.map(|(_, &index)| index));
    indexes.sort_unstable();
    let symbol = |index: usize| {
        let (token, name) = (&outline.tokens[index], outline.text_of(index));
        let (kind, brackets) = match token.role {
            Role::Routine => (FUNCTION, ""),
            Role::Variable => (VARIABLE, ""),
            Role::Array => (ARRAY, "[]"),
        };
        let location = json!({"uri": uri, "range": document.range(&token.bytes)});
        json!({"name": format!("{name}{brackets}"), "kind": kind, "location": location})
    };
    indexes.into_iter().map(symbol).collect()
}
