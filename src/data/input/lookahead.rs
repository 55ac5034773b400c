//! Looks ahead in the inputs after an error, for two common mistakes: a table that is run as a
//! program, and a routine that is called before its definition.

use super::lines::last_line_start;
use super::reader::{FoundByRead, Reader};
use super::source::InputKind;
use super::{InputQueue, decoded};
use crate::diagnostic::{Error, ErrorKind, Setting};
use crate::lang::compile::lexer::lex;
use crate::lang::compile::token::TokenKind;
use crate::util::numeral;
use crate::util::source::{Source, Span};
use std::sync::Arc;

/// The start of the text that has arrived but has not run yet.
fn text_ahead(reader: &Reader) -> &[u8] {
    const LIMIT: usize = 64 << 10;
    &reader.ahead()[..reader.ahead().len().min(LIMIT)]
}

/// Whether the start of a line ends in `func f` or `proc f`, outside any comment or string.
fn ends_in_header(start: &str) -> bool {
    let kinds = Vec::from_iter(lex(&format!("{start}\n")).iter().map(|token| token.kind));
    matches!(
        kinds[..],
        [.., TokenKind::Func | TokenKind::Proc, TokenKind::Name, TokenKind::Newline]
    )
}

impl InputQueue<'_> {
    /// If the lines that failed are the start of a file that is a table, an error that says so.
    pub fn table_as_program(&self, failed: &Arc<Source>) -> Option<Error> {
        let InputKind::File(path, Some(reader)) = &self.queue[0] else { return None };
        let header = failed.slice(failed.line_span(0));
        let rest = decoded(text_ahead(reader));
        let rows = Vec::from_iter(rest.lines().filter(|row| !row.is_empty()).take(3));
        let is_separated_by = |separator| {
            let width = header.split(separator).count();
            let is_row = |row: &&str| {
                row.split(separator).count() == width
                    && row.split(separator).any(|cell| numeral::signed(cell.trim()).is_some())
                    && !row.contains(['=', '(', '{'])
            };
            width > 1 && !rows.is_empty() && !header.contains(['=', '{']) && rows.iter().all(is_row)
        };
        let is_table = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("csv" | "tsv") => true,
            Some("hoc") => false,
            _ => {
                failed.line_number(0) == 1 && [',', ';', '\t', '|'].into_iter().any(is_separated_by)
            }
        };
        if !is_table || reader.found_by_read == FoundByRead::Numbers {
            return None;
        }
        let message = format!("`{}` looks like a table, not a program", reader.name);
        let error = Error::new(ErrorKind::Input, message).label(failed, failed.line_span(0), "");
        Some(error.setting(
            "to have its columns as arrays",
            Setting::LoadTable(Some(reader.name.to_string())),
        ))
    }

    /// The readers that have been opened, from the current one on.
    fn readers(&self) -> impl Iterator<Item = &Reader> {
        self.queue.iter().filter_map(|input| match input {
            InputKind::File(_, reader) => reader.as_ref(),
            InputKind::Text { reader, .. } => Some(reader),
            InputKind::Standard => Some(&*self.standard),
        })
    }

    /// Whether the text that has arrived but has not run yet starts with `{`.
    pub fn is_before_brace(&self) -> bool {
        self.readers()
            .next()
            .is_some_and(|reader| reader.ahead().trim_ascii_start().starts_with(b"{"))
    }

    /// Finds a routine's definition in that text.
    pub fn later_definition(&self, name: &str) -> Option<(Arc<Source>, Span)> {
        self.readers().find_map(|reader| {
            let text = text_ahead(reader);
            let is_header = |&at: &usize| {
                let before = text[..at].trim_ascii_end();
                (before.ends_with(b"func") || before.ends_with(b"proc"))
                    && text[at + name.len()..].trim_ascii_start().starts_with(b"(")
                    && ends_in_header(&decoded(
                        &text[last_line_start(&text[..at])..at + name.len()],
                    ))
            };
            let at = memchr::memmem::find_iter(text, name).find(is_header)?;
            Some(reader.excerpt(at..at + name.len()))
        })
    }
}
