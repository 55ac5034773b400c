//! A file that is open in the editor, and the conversion between its bytes and the editor's
//! positions.

use serde_json::{Value, from_value, json};
use std::ops::Range;

/// The code unit in which the editor counts columns.
#[derive(Clone, Copy, PartialEq)]
pub enum ColumnUnit {
    Utf8,
    Utf16,
    Utf32,
}

impl ColumnUnit {
    pub fn named(name: &str) -> Option<Self> {
        [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|unit| unit.name() == name)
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

/// The width of a text is noted at every so many bytes, so that finding a column takes no longer in
/// a long line.
const STRIDE: usize = 64;

pub struct Document {
    pub text: String,
    pub encoding: ColumnUnit,
    pub problems: Vec<hoc::Error>,
    line_starts: Vec<usize>,
    /// The width of the text before each multiple of `STRIDE`, or before the character there.
    widths: Vec<u32>,
}

impl Document {
    pub fn new(text: String, encoding: ColumnUnit) -> Self {
        let bytes = text.as_bytes();
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes)
            .filter(|&at| !bytes[at..].starts_with(b"\r\n"));
        let line_starts = [0].into_iter().chain(ends.map(|end| end + 1)).collect();
        let mut widths = vec![0];
        for end in (STRIDE..=text.len()).step_by(STRIDE) {
            let stride = text.floor_char_boundary(end - STRIDE)..text.floor_char_boundary(end);
            widths.push(widths[widths.len() - 1] + encoding.width(&text[stride]));
        }
        Self { text, encoding, problems: Vec::new(), line_starts, widths }
    }

    /// Applies one of the `contentChanges` of a `didChange` notification.
    pub fn changed(&self, change: &Value) -> serde_json::Result<Self> {
        let mut text: String = from_value(change["text"].clone())?;
        let range = &change["range"];
        if !range.is_null() {
            let (start, end) = (self.byte(&range["start"])?, self.byte(&range["end"])?);
            text = [&self.text[..start], &text, &self.text[end.max(start)..]].concat();
        }
        Ok(Self::new(text, self.encoding))
    }

    pub fn line_of(&self, byte: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= byte) - 1
    }

    /// The bytes of a line, without its end.
    pub fn line(&self, line: usize) -> Range<usize> {
        let [start, next] = [line, line + 1]
            .map(|line| self.line_starts.get(line).map_or(self.text.len(), |&at| at));
        start..start + self.text[start..next].trim_end_matches(['\r', '\n']).len()
    }

    fn width_before(&self, byte: usize) -> u32 {
        let noted = self.text.floor_char_boundary(byte - byte % STRIDE);
        self.widths[byte / STRIDE] + self.encoding.width(&self.text[noted..byte])
    }

    fn position(&self, byte: usize) -> Value {
        let byte = self.text.floor_char_boundary(byte);
        let line = self.line_of(byte);
        let character = self.width_before(byte) - self.width_before(self.line_starts[line]);
        json!({"line": line, "character": character})
    }

    /// The protocol's `Range` for some bytes.
    pub fn range(&self, bytes: &Range<usize>) -> Value {
        json!({"start": self.position(bytes.start), "end": self.position(bytes.end)})
    }

    /// The byte at one of the protocol's `Position`s. A column past the end of a line is that end.
    pub fn byte(&self, position: &Value) -> serde_json::Result<usize> {
        let line = self.line(from_value::<u32>(position["line"].clone())? as usize);
        let wanted: u32 = from_value(position["character"].clone())?;
        let mut column = 0;
        for (at, character) in self.text[line.clone()].char_indices() {
            column += self.encoding.width(character.encode_utf8(&mut [0; 4]));
            if column > wanted {
                return Ok(line.start + at);
            }
        }
        Ok(line.end)
    }
}
