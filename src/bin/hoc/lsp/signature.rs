//! Answers the editor's request for the parameters of the call that is being typed.

use super::document::{ColumnUnit, Document};
use super::outline::Outline;
use crate::style::printable;
use hoc::syntax::Class;
use hoc::{Name, NameKind};
use serde_json::{Value, json};

pub fn signature(
    document: &Document,
    byte: usize,
    builtins: &[Name],
    takes_offsets: bool,
) -> Option<Value> {
    let outline = Outline::new(&document.text);
    let (name, commas) = open_call(&outline, byte)?;
    let (label, about) = match outline.definition(name) {
        // A parameter such as `@f` may stand for any routine.
        Some(definition) if definition.is_local => return None,
        Some(definition) => (header(&outline, definition.token)?, ""),
        None => {
            let builtin = builtins.iter().find(|builtin| {
                builtin.kind == NameKind::Builtin && builtin.name == outline.text_of(name)
            })?;
            (builtin.synopsis.to_string(), &*builtin.about)
        }
    };
    let parameters = parameters(&label, takes_offsets)?;
    // The protocol takes a number out of range for 0, but further arguments belong to a final `...`.
    let active = commas.min(parameters.len().saturating_sub(1));
    let signature = json!({"label": label, "documentation": about, "parameters": parameters});
    Some(json!({"signatures": [signature], "activeSignature": 0, "activeParameter": active}))
}

/// A routine's name and parameters, on one line. None if its definition has no `)` yet.
fn header(outline: &Outline, name: usize) -> Option<String> {
    let mut line =
        (name..outline.tokens.len()).take_while(|&token| !is_newline(outline.text_of(token)));
    let close = line.find(|&token| outline.text_of(token) == ")")?;
    let words = (name..=close).filter(|&token| outline.tokens[token].class != Class::Comment);
    let text = String::from_iter(words.map(|token| outline.text_of(token)));
    Some(printable(&text.replace(['\\', '\r', '\n'], "").replace(',', ", ")))
}

/// Whether a token ends a line that no `\` continues. Of a `\r\n`, the token is only the `\n`.
fn is_newline(token: &str) -> bool {
    matches!(token, "\n" | "\r")
}

/// The token that names the innermost call that is open at a byte, and the commas in it so far.
fn open_call(outline: &Outline, byte: usize) -> Option<(usize, usize)> {
    let (mut depth, mut commas) = (0, 0);
    for token in (0..outline.count_before(byte)).rev() {
        match outline.text_of(token) {
            text if is_newline(text)
                && !matches!(outline.text_of(token.wrapping_sub(1)), "(" | ",") =>
            {
                break;
            }
            ")" | "]" => depth += 1,
            "(" | "[" if depth > 0 => depth -= 1,
            "(" if token > 0 && outline.tokens[token - 1].class == Class::Name => {
                return Some((token - 1, commas));
            }
            // This open bracket starts no call, so the commas after it separate no arguments.
            "(" | "[" => commas = 0,
            "," if depth == 0 => commas += 1,
            _ => {}
        }
    }
    None
}

/// Each parameter is given by its offsets in the label, if the client takes those, since its name may
/// be part of the routine's.
fn parameters(label: &str, takes_offsets: bool) -> Option<Vec<Value>> {
    let (name, rest) = label.split_once('(')?;
    let (list, _) = rest.split_once(')')?;
    let width = |text: &str| ColumnUnit::Utf16.width(text);
    let mut offset = width(name) + 1;
    let mut parameters = Vec::new();
    for text in list.split_inclusive(',') {
        let parameter = text.trim().trim_end_matches(',');
        let start = offset + width(text) - width(text.trim_start());
        parameters.push(if takes_offsets {
            json!({"label": [start, start + width(parameter)]})
        } else {
            json!({"label": parameter})
        });
        offset += width(text);
    }
    Some(parameters)
}
