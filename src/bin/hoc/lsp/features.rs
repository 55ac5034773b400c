//! Hover, completion, definitions and colours, from a document's outline.

use super::document::Document;
use super::outline::{Outline, Role};
use crate::manual::KEYWORDS;
use crate::style::printable;
use hoc::syntax::Class;
use hoc::{Name, NameKind};
use lsp_types::{
    CompletionItem, CompletionItemKind, Hover, HoverContents, MarkupContent, MarkupKind, Position,
    Range, SemanticToken, SemanticTokens,
};

/// The protocol's names for the kinds of token that get a colour.
pub const COLOURS: [&str; 8] =
    ["keyword", "function", "parameter", "variable", "number", "string", "comment", "operator"];
/// Of a definition's line and of the comments above it, this much is shown.
const CHARACTERS_SHOWN: usize = 200;
const COMMENT_LINES_SHOWN: usize = 20;

pub fn definition(document: &Document, position: Position) -> Option<Range> {
    let (outline, byte) = (Outline::new(&document.text), document.byte(position));
    let name = outline.word_at(byte).filter(|&word| byte <= outline.words[word].bytes.end)?;
    Some(document.range(&outline.words[outline.definition(name)?.0].bytes))
}

pub fn hover(document: &Document, position: Position, builtins: &[Name]) -> Option<Hover> {
    let (outline, byte) = (Outline::new(&document.text), document.byte(position));
    let index = outline.word_at(byte).filter(|&word| byte <= outline.words[word].bytes.end)?;
    let (word, text) = (&outline.words[index], outline.text_of(index));
    let value = match (word.class, outline.definition(index)) {
        (_, Some((definition, _))) => described(document, outline.words[definition].bytes.start),
        (Class::Keyword, _) => {
            KEYWORDS.iter().find(|row| row.0 == text).map(|row| format!("{}\n{}", row.1, row.2))?
        }
        (Class::Name, _) => {
            let fits = |it: &&Name| {
                it.name == text && (it.kind == NameKind::Builtin) == (word.role == Role::Routine)
            };
            builtins.iter().find(fits).map(|it| format!("{}\n{}", it.synopsis, it.about))?
        }
        _ => return None,
    };
    // Plain text, so that nothing in a program is taken for a link or an image.
    let contents = HoverContents::Markup(MarkupContent { kind: MarkupKind::PlainText, value });
    Some(Hover { contents, range: Some(document.range(&word.bytes)) })
}

/// The start of a line, safe to show.
fn excerpt(document: &Document, line: usize) -> String {
    let text = document.text[document.line(line)].trim();
    printable(&String::from_iter(text.chars().take(CHARACTERS_SHOWN)))
}

/// The line that holds a byte, with the comments just above it.
fn described(document: &Document, byte: usize) -> String {
    let text = |line| excerpt(document, line);
    let line = document.line_of(byte);
    let is_comment = |text: &String| text.starts_with('#') && !text.starts_with("#!");
    let comments = (0..line).rev().take(COMMENT_LINES_SHOWN).map(text).take_while(is_comment);
    comments.fold(text(line), |below, comment| comment + "\n" + &below)
}

pub fn completions(
    document: &Document,
    position: Position,
    builtins: &[Name],
) -> Vec<CompletionItem> {
    let (outline, byte) = (Outline::new(&document.text), document.byte(position));
    let here = outline.word_at(byte.saturating_sub(1)).map(|index| &outline.words[index]);
    if here.is_some_and(|word| match word.class {
        Class::Comment => byte <= word.bytes.end,
        class => class == Class::String && byte < word.bytes.end,
    }) {
        return Vec::new();
    }
    let item = |label: &str, kind, detail: String| CompletionItem {
        label: label.to_owned(),
        kind: Some(kind),
        detail: Some(detail),
        ..CompletionItem::default()
    };
    let mut items = Vec::new();
    for (&(name, role, scope), &word) in &outline.definitions {
        let kind = if role == Role::Routine {
            CompletionItemKind::FUNCTION
        } else {
            CompletionItemKind::VARIABLE
        };
        if scope.is_none() || scope == here.and_then(|it| it.routine) {
            let line = document.line_of(outline.words[word].bytes.start);
            items.push(item(name, kind, excerpt(document, line)));
        }
    }
    for Name { name, kind, synopsis, about, .. } in builtins {
        let kind = if *kind == NameKind::Builtin {
            CompletionItemKind::FUNCTION
        } else {
            CompletionItemKind::CONSTANT
        };
        items.push(item(name, kind, format!("{synopsis}: {about}")));
    }
    items.extend(
        KEYWORDS.iter().map(|row| item(row.0, CompletionItemKind::KEYWORD, row.1.to_owned())),
    );
    items.sort_by(|a, b| a.label.cmp(&b.label));
    items.dedup_by(|a, b| (&a.label, a.kind) == (&b.label, b.kind));
    items
}

pub fn colours(document: &Document) -> SemanticTokens {
    let (outline, text, encoding) =
        (Outline::new(&document.text), &document.text, document.encoding);
    // Each token is placed by its distance from the last, and no token may pass the end of a line.
    let (mut data, mut last_line, mut last_start) = (Vec::new(), 0, 0);
    for (index, word) in outline.words.iter().enumerate() {
        let colour = match word.class {
            Class::Keyword => "keyword",
            Class::Name if word.role == Role::Routine => "function",
            Class::Name if outline.definition(index).is_some_and(|(_, is_own)| is_own) => {
                "parameter"
            }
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
        let token_type = COLOURS.iter().take_while(|&&it| it != colour).count() as u32;
        for line in document.line_of(word.bytes.start)..=document.line_of(word.bytes.end) {
            let whole = document.line(line);
            let part = word.bytes.start.max(whole.start)..word.bytes.end.min(whole.end);
            if !part.is_empty() {
                data.push(SemanticToken {
                    delta_line: (line - last_line) as u32,
                    delta_start: encoding.width(&text[last_start.max(whole.start)..part.start]),
                    length: encoding.width(&text[part.clone()]),
                    token_type,
                    token_modifiers_bitset: 0,
                });
                (last_line, last_start) = (line, part.start);
            }
        }
    }
    SemanticTokens { result_id: None, data }
}
