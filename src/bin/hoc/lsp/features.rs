//! Answers the editor's requests for hover text, completions, definitions and syntax colours.

use super::document::Document;
use super::outline::{Outline, Role};
use crate::manual::keywords;
use crate::style::printable;
use hoc::syntax::Class;
use hoc::{Name, NameKind};
use serde_json::{Value, json};
use std::ops::Range;

/// The protocol's names for the kinds of token that get a colour.
pub const TOKEN_TYPES: [&str; 8] =
    ["keyword", "function", "parameter", "variable", "number", "string", "comment", "operator"];
/// How much a hover shows of a definition's line, and of the comments above it.
const CHARACTERS_SHOWN: usize = 200;
const COMMENT_LINES_SHOWN: usize = 20;

/// The protocol's numbers for the kinds of completion.
#[derive(Clone, Copy, PartialEq)]
enum CompletionKind {
    Function = 3,
    Variable = 6,
    Keyword = 14,
    Constant = 21,
}

/// Where the name at a byte is defined.
pub fn definition(document: &Document, byte: usize) -> Option<Value> {
    let outline = Outline::new(&document.text);
    let name = outline.name_at(byte)?;
    Some(document.range(&outline.tokens[outline.definition(name)?.token].bytes))
}

pub fn hover(document: &Document, byte: usize, builtins: &[Name]) -> Option<Value> {
    let outline = Outline::new(&document.text);
    let index = outline.token_at(byte).filter(|&token| byte <= outline.tokens[token].bytes.end)?;
    let (token, text) = (&outline.tokens[index], outline.text_of(index));
    let value = match (token.class, outline.definition(index)) {
        (_, Some(definition)) => {
            line_with_comments(document, outline.tokens[definition.token].bytes.start)
        }
        (Class::Keyword, _) => {
            let (_, usage, about) =
                keywords().into_iter().find(|(keyword, ..)| *keyword == text)?;
            format!("{usage}\n{about}")
        }
        (Class::Name, _) => {
            let fits = |name: &&Name| {
                name.name == text
                    && (name.kind == NameKind::Builtin) == (token.role == Role::Routine)
            };
            builtins.iter().find(fits).map(|name| format!("{}\n{}", name.synopsis, name.about))?
        }
        _ => return None,
    };
    // Plain text, so that nothing in a program is taken for a link or an image.
    let contents = json!({"kind": "plaintext", "value": value});
    Some(json!({"contents": contents, "range": document.range(&token.bytes)}))
}

/// The start of a line, safe to show.
fn excerpt(document: &Document, line: usize) -> String {
    let text = document.text[document.line(line)].trim();
    printable(&String::from_iter(text.chars().take(CHARACTERS_SHOWN)))
}

/// The line that holds a byte, with the comments just above it.
fn line_with_comments(document: &Document, byte: usize) -> String {
    let text = |line| excerpt(document, line);
    let line = document.line_of(byte);
    let is_comment = |text: &String| text.starts_with('#') && !text.starts_with("#!");
    let comments = (0..line).rev().take(COMMENT_LINES_SHOWN).map(text).take_while(is_comment);
    comments.fold(text(line), |below, comment| comment + "\n" + &below)
}

pub fn completions(
    document: &Document,
    byte: usize,
    builtins: &[Name],
    takes_newer_kinds: bool,
) -> Vec<Value> {
    let outline = Outline::new(&document.text);
    let here = outline.token_at(byte.saturating_sub(1)).map(|index| &outline.tokens[index]);
    let is_in_comment_or_string = here.is_some_and(|token| match token.class {
        Class::Comment => byte <= token.bytes.end,
        Class::String => byte < token.bytes.end,
        _ => false,
    });
    if is_in_comment_or_string {
        return Vec::new();
    }
    let mut items = Vec::new();
    for (&(name, role, scope), &token) in &outline.definitions {
        let kind =
            if role == Role::Routine { CompletionKind::Function } else { CompletionKind::Variable };
        if scope.is_none() || scope == here.and_then(|token| token.routine) {
            let line = document.line_of(outline.tokens[token].bytes.start);
            items.push((name, kind, excerpt(document, line)));
        }
    }
    for Name { name, kind, synopsis, about, .. } in builtins {
        let kind = if *kind == NameKind::Builtin {
            CompletionKind::Function
        } else if takes_newer_kinds {
            CompletionKind::Constant
        } else {
            CompletionKind::Variable
        };
        items.push((&**name, kind, format!("{synopsis}: {about}")));
    }
    items.extend(
        keywords()
            .into_iter()
            .map(|(keyword, usage, _)| (keyword, CompletionKind::Keyword, usage.to_owned())),
    );
    items.sort_by_key(|&(label, ..)| label);
    items.dedup_by_key(|&mut (label, kind, _)| (label, kind));
    items
        .into_iter()
        .map(|(label, kind, detail)| json!({"label": label, "kind": kind as u8, "detail": detail}))
        .collect()
}

/// Five numbers for each token: its line, column, length, kind and modifiers.
pub fn semantic_tokens(document: &Document) -> Vec<u32> {
    let outline = Outline::new(&document.text);
    let width = |bytes: Range<usize>| document.encoding.width(&document.text[bytes]);
    let mut data = Vec::new();
    // Each token is placed by its distance from the last, and no token may pass the end of a line.
    let (mut last_line, mut last_start) = (0, 0);
    for (index, token) in outline.tokens.iter().enumerate() {
        let type_name = match token.class {
            Class::Keyword => "keyword",
            Class::Name if token.role == Role::Routine => "function",
            Class::Name if outline.is_local(index) => "parameter",
            Class::Name => "variable",
            Class::Number => "number",
            Class::String => "string",
            Class::Comment => "comment",
            Class::Punctuation
                if !outline.text_of(index).contains(|c| "()[]{},;\\\r\n".contains(c)) =>
            {
                "operator"
            }
            _ => continue,
        };
        let token_type =
            TOKEN_TYPES.iter().position(|&name| name == type_name).expect("each type is listed")
                as u32;
        for line in document.line_of(token.bytes.start)..=document.line_of(token.bytes.end) {
            let bytes = document.line(line);
            let part = token.bytes.start.max(bytes.start)..token.bytes.end.min(bytes.end);
            if !part.is_empty() {
                let lines_down = (line - last_line) as u32;
                let columns_on = width(last_start.max(bytes.start)..part.start);
                data.extend([lines_down, columns_on, width(part.clone()), token_type, 0]);
                (last_line, last_start) = (line, part.start);
            }
        }
    }
    data
}
