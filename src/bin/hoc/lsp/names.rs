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

/// The words that mean the same as the name at a byte.
fn uses(outline: &Outline, byte: usize) -> Option<Vec<usize>> {
    let name = outline.name_at(byte)?;
    let meaning =
        |word: usize| (outline.text_of(word), outline.words[word].role, outline.definition(word));
    let names = (0..outline.words.len()).filter(|&word| outline.words[word].class == Class::Name);
    Some(names.filter(|&word| meaning(word) == meaning(name)).collect())
}

pub fn references(document: &Document, byte: usize, with_definition: bool) -> Vec<Value> {
    let outline = Outline::new(&document.text);
    let is_wanted = |&word: &usize| {
        with_definition || outline.definition(word).is_none_or(|(at, _)| at != word)
    };
    let words = uses(&outline, byte).into_iter().flatten().filter(is_wanted);
    words.map(|word| document.range(&outline.words[word].bytes)).collect()
}

/// The edits, or else why the name cannot be changed.
pub fn rename(
    document: &Document,
    byte: usize,
    new: &str,
    builtins: &[Name],
) -> Result<Vec<Value>, &'static str> {
    let outline = Outline::new(&document.text);
    let words = uses(&outline, byte).filter(|words| outline.definition(words[0]).is_some());
    let words = words.ok_or("only a name that this file defines can be renamed")?;
    let is_builtin = |text: &str| builtins.iter().any(|name| name.name == text);
    let is_global = outline.definition(words[0]).is_some_and(|(_, is_own)| !is_own);
    if tokens(new) != [(0..new.len(), Class::Name)]
        || new.starts_with('$')
        || ["and", "or", "break", "continue", "local"].contains(&new)
    {
        return Err("that is not a name");
    } else if is_builtin(new)
        || (is_global
            && outline.words[words[0]].role == Role::Variable
            && outline.text_of(words[0]) == "PREC")
    {
        return Err("hoc has a meaning of its own for that name");
    }
    // Scope is dynamic, so a name that is used anywhere may meet this one. Only another routine's own cannot.
    let (first, is_array) = (&outline.words[words[0]], |role| role == Role::Array);
    let clashes = |(index, word): (usize, &super::outline::Word)| {
        let is_anothers = outline.definition(index).is_some_and(|(_, is_own)| is_own)
            && !is_global
            && word.routine != first.routine;
        outline.text_of(index) == new
            && is_array(word.role) == is_array(first.role)
            && !is_anothers
            && !words.contains(&index)
    };
    if outline.words.iter().enumerate().any(clashes) {
        return Err("that name is in use");
    }
    Ok(words
        .iter()
        .map(|&word| json!({"range": document.range(&outline.words[word].bytes), "newText": new}))
        .collect())
}

/// The routines and the global variables, each at its first definition.
pub fn symbols(document: &Document, uri: &str) -> Vec<Value> {
    let outline = Outline::new(&document.text);
    let globals = outline.definitions.iter().filter(|((_, _, routine), _)| routine.is_none());
    let mut words = Vec::from_iter(globals.map(|(_, &word)| word));
    words.sort_unstable();
    let symbol = |index: usize| {
        let (word, name) = (&outline.words[index], outline.text_of(index));
        let (kind, brackets) = match word.role {
            Role::Routine => (FUNCTION, ""),
            Role::Variable => (VARIABLE, ""),
            Role::Array => (ARRAY, "[]"),
        };
        json!({"name": format!("{name}{brackets}"), "kind": kind, "location": {"uri": uri, "range": document.range(&word.bytes)}})
    };
    words.into_iter().map(symbol).collect()
}
