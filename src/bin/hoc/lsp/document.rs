//! An open file, and its bytes as the editor's lines and columns.

use lsp_types::{Position, TextDocumentContentChangeEvent};
use std::ops::Range;

/// What a column counts.
#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    Utf8,
    Utf16,
    Utf32,
}

impl Encoding {
    pub fn named(name: &str) -> Option<Self> {
        [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|it| it.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "utf-8",
            Self::Utf16 => "utf-16",
            Self::Utf32 => "utf-32",
        }
    }

    pub fn width(self, text: &str) -> u32 {
        (match self {
            Self::Utf8 => text.len(),
            Self::Utf16 => text.encode_utf16().count(),
            Self::Utf32 => text.chars().count(),
        }) as u32
    }
}

pub struct Document {
    pub text: String,
    pub encoding: Encoding,
    pub problems: Vec<hoc::Error>,
    line_starts: Vec<usize>,
}

impl Document {
    pub fn new(text: String, encoding: Encoding) -> Self {
        let bytes = text.as_bytes();
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes)
            .filter(|&at| !bytes[at..].starts_with(b"\r\n"));
        let line_starts = [0].into_iter().chain(ends.map(|end| end + 1)).collect();
        Self { text, encoding, problems: Vec::new(), line_starts }
    }

    pub fn changed(self, change: TextDocumentContentChangeEvent) -> Self {
        let Some(range) = change.range else { return Self::new(change.text, self.encoding) };
        let (start, end) = (self.byte(range.start), self.byte(range.end));
        Self::new(
            [&self.text[..start], &change.text, &self.text[end.max(start)..]].concat(),
            self.encoding,
        )
    }

    pub fn line_of(&self, byte: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= byte) - 1
    }

    /// The bytes of a line, without its end.
    pub fn line(&self, line: usize) -> Range<usize> {
        let [start, next] =
            [line, line + 1].map(|it| self.line_starts.get(it).map_or(self.text.len(), |&at| at));
        start..start + self.text[start..next].trim_end_matches(['\r', '\n']).len()
    }

    pub fn position(&self, byte: usize) -> Position {
        let byte = self.text.floor_char_boundary(byte);
        let line = self.line_of(byte);
        Position::new(line as u32, self.encoding.width(&self.text[self.line_starts[line]..byte]))
    }

    pub fn range(&self, bytes: &Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(bytes.start), self.position(bytes.end))
    }

    /// A column past the end of its line stands for that end.
    pub fn byte(&self, position: Position) -> usize {
        let (line, mut column) = (self.line(position.line as usize), 0);
        let beyond = self.text[line.clone()].char_indices().find(|(_, c)| {
            column += self.encoding.width(c.encode_utf8(&mut [0; 4]));
            column > position.character
        });
        beyond.map_or(line.end, |(at, _)| line.start + at)
    }
}
