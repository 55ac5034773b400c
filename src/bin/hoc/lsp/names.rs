//! Answers the editor's requests about the program's own names: where they are used, renaming them,
//! and listing them.

use super::document::Document;
use super::outline::{Outline, OutlineToken, Role};
use crate::manual::keywords;
use hoc::syntax::{self, Class};
use hoc::{Name, NameKind};
use serde_json::{Value, json};
use std::collections::{HashMap, HashSet};

/// The protocol's numbers for the kinds of symbol.
const FUNCTION: u8 = 12;
const VARIABLE: u8 = 13;
const ARRAY: u8 = 18;

/// hoc gives these names their values, but does not list them with its built-ins.
const LAST_RESULT: &str = "_";
const SCRIPT_ARGUMENTS: &str = "ARGS";

/// The tokens that mean the same as the token `name`, itself included.
fn uses(outline: &Outline, name: usize) -> Vec<usize> {
    let meaning = |index: usize| {
        (outline.text_of(index), outline.tokens[index].role, outline.definition(index))
    };
    let names =
        (0..outline.tokens.len()).filter(|&index| outline.tokens[index].class == Class::Name);
    let wanted = meaning(name);
    names.filter(|&index| meaning(index) == wanted).collect()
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
) -> Result<Vec<Value>, String> {
    let outline = Outline::new(&document.text);
    let name = outline.name_at(byte).filter(|&name| outline.definition(name).is_some());
    let name = name.ok_or("only a name that this file defines can be renamed")?;
    if !is_name(new) {
        return Err("that is not a name".into());
    }
    let is_taken = [LAST_RESULT, SCRIPT_ARGUMENTS].contains(&new)
        || builtins.iter().any(|builtin| builtin.name == new);
    if is_taken || is_predefined(&outline, name, builtins) {
        return Err("hoc has a meaning of its own for that name".into());
    }
    let uses = uses(&outline, name);
    let clashes = |other: usize| {
        outline.text_of(other) == new
            && could_clash(&outline, name, other)
            && uses.binary_search(&other).is_err()
    };
    if (0..outline.tokens.len()).any(clashes) {
        return Err("that name is in use".into());
    }
    if let Some((caller, callee)) = shared_by_call(&outline, name) {
        let old = outline.text_of(name);
        return Err(format!("scope is dynamic, so `{callee}` may use the `{old}` of `{caller}`"));
    }
    let edit = |index: usize| {
        let range = document.range(&outline.tokens[index].bytes);
        json!({"range": range, "newText": new})
    };
    Ok(uses.into_iter().map(edit).collect())
}

/// Whether a name has a meaning that does not come from the program, and that a rename would lose.
fn is_predefined(outline: &Outline, name: usize, builtins: &[Name]) -> bool {
    let (text, role) = (outline.text_of(name), outline.tokens[name].role);
    let is_builtin = |is_routine: bool| {
        let fits = |builtin: &Name| (builtin.kind == NameKind::Builtin) == is_routine;
        builtins.iter().any(|builtin| builtin.name == text && fits(builtin))
    };
    match role {
        // `print` heeds even a local `PREC`.
        Role::Variable if text == "PREC" => true,
        _ if outline.is_local(name) => false,
        Role::Variable => text == LAST_RESULT || is_builtin(false),
        Role::Array => text == SCRIPT_ARGUMENTS,
        Role::Routine => is_builtin(true),
    }
}

/// A routine that binds a name, and one that may run during it and uses the name without binding
/// it. That use means the global in one call and the caller's variable in another, so neither of
/// those can be renamed alone.
fn shared_by_call<'t>(outline: &Outline<'t>, name: usize) -> Option<(&'t str, &'t str)> {
    let OutlineToken { role, routine: owner, .. } = outline.tokens[name];
    if role == Role::Routine {
        // An `@f` parameter is private to its routine.
        return None;
    }
    let is_local = outline.is_local(name);
    // Routines go by their names, since a call may mean any definition of one.
    let mut callees = HashMap::<&str, Vec<&str>>::new();
    let (mut binders, mut users) = (Vec::new(), HashSet::new());
    for (index, token) in outline.tokens.iter().enumerate() {
        let Some(routine) = token.routine.filter(|&routine| routine != index) else { continue };
        let (routine, text) = (outline.text_of(routine), outline.text_of(index));
        if token.role == Role::Routine && !outline.is_local(index) {
            // Passing `@f` counts as calling it.
            callees.entry(routine).or_default().push(text);
        } else if (text, token.role, token.class) == (outline.text_of(name), role, Class::Name) {
            if !outline.is_local(index) {
                users.insert(routine);
            } else if !is_local || token.routine == owner {
                binders.push(routine);
            }
        }
    }
    let mut waiting = Vec::from_iter(binders.into_iter().map(|binder| (binder, binder)));
    while let Some((binder, caller)) = waiting.pop() {
        // Removing a routine's calls has each followed only once.
        for callee in callees.remove(caller).unwrap_or_default() {
            if users.contains(callee) {
                return Some((binder, callee));
            }
            waiting.push((binder, callee));
        }
    }
    None
}

fn is_name(text: &str) -> bool {
    // The lexer also classes `$1` as a name, and a keyword such as `and` when it stands alone.
    syntax::tokens(text) == [(0..text.len(), Class::Name)]
        && !text.starts_with('$')
        && keywords().iter().all(|(keyword, ..)| *keyword != text)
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
