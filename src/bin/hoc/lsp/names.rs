//! Answers the editor's requests about the program's own names: where they are used, renaming them,
//! listing them, and the parameters of the call that is being typed.

use super::document::Document;
use super::outline::{Outline, Role};
use crate::style::printable;
use hoc::syntax::{Class, tokens};
use hoc::{Name, NameKind};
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

/// The innermost call that is open at a byte, with the parameter that is being typed.
pub fn signature(document: &Document, byte: usize, builtins: &[Name]) -> Option<Value> {
    let outline = Outline::new(&document.text);
    let before = outline.words.partition_point(|word| word.bytes.start < byte);
    let (mut depth, mut commas) = (0, 0);
    let name =
        (0..before).rev().take_while(|&word| !outline.text_of(word).ends_with(['\n', '\r'])).find(
            |&word| {
                match outline.text_of(word) {
                    ")" | "]" => depth += 1,
                    "(" | "[" if depth > 0 => depth -= 1,
                    "(" if word > 0 && outline.words[word - 1].class == Class::Name => return true,
                    "(" | "[" => commas = 0,
                    "," if depth == 0 => commas += 1,
                    _ => {}
                }
                false
            },
        )? - 1;
    let (label, about) = match outline.definition(name) {
        Some((definition, false)) => {
            let close =
                (definition..outline.words.len()).find(|&word| outline.text_of(word) == ")")?;
            (
                printable(
                    &document.text
                        [outline.words[definition].bytes.start..outline.words[close].bytes.end],
                ),
                "",
            )
        }
        Some(_) => return None,
        None => {
            let builtin = builtins
                .iter()
                .find(|it| it.kind == NameKind::Builtin && it.name == outline.text_of(name))?;
            (builtin.synopsis.to_string(), &*builtin.about)
        }
    };
    // A parameter is given by its offsets in the label, since its name may be part of the routine's.
    let (open, close) = (label.find('(')?, label.find(')')?);
    let width = |end: usize| label[..end].encode_utf16().count();
    let mut start = open + 1;
    let parameters = label[start..close].split_inclusive(',').map(|text| {
        let first = start + text.len() - text.trim_start().len();
        start += text.len();
        json!({"label": [width(first), width(first + text.trim().trim_end_matches(',').len())]})
    });
    let parameters = Vec::from_iter(parameters);
    let signature = json!({"label": label, "documentation": about, "parameters": parameters});
    Some(json!({"signatures": [signature], "activeSignature": 0, "activeParameter": commas}))
}
