//! Answers the editor's requests about the program's own names: where they are used, renaming them,
//! and listing them.

use super::document::Document;
use super::outline::{Outline, Role};
use hoc::Name;
use hoc::syntax::{Class, tokens};
use serde_json::{Value, json};

/// The protocol's numbers for the kinds of symbol.
const FUNCTION: u8 = 12;
const VARIABLE: u8 = 13;
const ARRAY: u8 = 18;

/// The tokens that mean the same as the name at a byte.
fn uses(outline: &Outline, byte: usize) -> Option<Vec<usize>> {
    let name = outline.name_at(byte)?;
    let meaning = |token: usize| {
        (outline.text_of(token), outline.tokens[token].role, outline.definition(token))
    };
    let names =
        (0..outline.tokens.len()).filter(|&token| outline.tokens[token].class == Class::Name);
    Some(names.filter(|&token| meaning(token) == meaning(name)).collect())
}

pub fn references(document: &Document, byte: usize, with_definition: bool) -> Vec<Value> {
    let outline = Outline::new(&document.text);
    let is_wanted = |&token: &usize| {
        with_definition || outline.definition(token).is_none_or(|(at, _)| at != token)
    };
    let tokens = uses(&outline, byte).into_iter().flatten().filter(is_wanted);
    tokens.map(|token| document.range(&outline.tokens[token].bytes)).collect()
}

/// The edits, or else why the name cannot be changed.
pub fn rename(
    document: &Document,
    byte: usize,
    new: &str,
    builtins: &[Name],
) -> Result<Vec<Value>, &'static str> {
    let outline = Outline::new(&document.text);
    let tokens = uses(&outline, byte).filter(|tokens| outline.definition(tokens[0]).is_some());
    let tokens = tokens.ok_or("only a name that this file defines can be renamed")?;
    let is_builtin = |text: &str| builtins.iter().any(|name| name.name == text);
    let is_global = outline.definition(tokens[0]).is_some_and(|(_, is_own)| !is_own);
    if tokens(new) != [(0..new.len(), Class::Name)]
        || new.starts_with('$')
        || ["and", "or", "break", "continue", "local"].contains(&new)
    {
        return Err("that is not a name");
    } else if is_builtin(new)
        || (is_global
            && outline.tokens[tokens[0]].role == Role::Variable
            && outline.text_of(tokens[0]) == "PREC")
    {
        return Err("hoc has a meaning of its own for that name");
    }
    // Scope is dynamic, so a name that is used anywhere may meet this one. Only another routine's own cannot.
    let (first, is_array) = (&outline.tokens[tokens[0]], |role| role == Role::Array);
    let clashes = |(index, token): (usize, &super::outline::Token)| {
        let is_anothers = outline.definition(index).is_some_and(|(_, is_own)| is_own)
            && !is_global
            && token.routine != first.routine;
        outline.text_of(index) == new
            && is_array(token.role) == is_array(first.role)
            && !is_anothers
            && !tokens.contains(&index)
    };
    if outline.tokens.iter().enumerate().any(clashes) {
        return Err("that name is in use");
    }
    Ok(tokens
        .iter()
        .map(
            |&token| json!({"range": document.range(&outline.tokens[token].bytes), "newText": new}),
        )
        .collect())
}

/// The routines and the global variables, each at its first definition.
pub fn symbols(document: &Document, uri: &str) -> Vec<Value> {
    let outline = Outline::new(&document.text);
    let globals = outline.definitions.iter().filter(|((_, _, routine), _)| routine.is_none());
    let mut tokens = Vec::from_iter(globals.map(|(_, &token)| token));
    tokens.sort_unstable();
    let symbol = |index: usize| {
        let (token, name) = (&outline.tokens[index], outline.text_of(index));
        let (kind, brackets) = match token.role {
            Role::Routine => (FUNCTION, ""),
            Role::Variable => (VARIABLE, ""),
            Role::Array => (ARRAY, "[]"),
        };
        json!({"name": format!("{name}{brackets}"), "kind": kind, "location": {"uri": uri, "range": document.range(&token.bytes)}})
    };
    tokens.into_iter().map(symbol).collect()
}
