//! Making a user's text fit to show.

use std::borrow::Cow;

/// The characters that listings and trees are drawn with.
#[derive(Clone, Copy)]
pub struct DrawingChars {
    pub vertical: &'static str,
    pub branch: &'static str,
    pub last_branch: &'static str,
    /// Stands for a newline in source text.
    pub newline: &'static str,
}

impl DrawingChars {
    pub const BOXES: Self =
        Self { vertical: "│", branch: "├", last_branch: "└", newline: "⏎" };
    pub const ASCII: Self = Self { vertical: "|", branch: "+", last_branch: "`", newline: "\\n" };

    pub fn new(is_ascii: bool) -> Self {
        if is_ascii { Self::ASCII } else { Self::BOXES }
    }
}

/// At most `limit` characters, with `...` for the rest.
pub fn truncated(text: &str, limit: usize) -> Cow<'_, str> {
    match text.char_indices().nth(limit) {
        Some((end, _)) => Cow::Owned(format!("{}...", &text[..end])),
        None => Cow::Borrowed(text),
    }
}

/// Text for a message: in backticks, and not too long.
pub fn quoted(text: &str) -> String {
    format!("`{}`", truncated(text, 60))
}

/// "1 argument", "2 arguments".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Whether a terminal would act on the character, or hide it, rather than show it.
pub fn is_hidden(c: char) -> bool {
    // A soft hyphen, the zero-width characters, and the byte-order mark.
    let is_invisible =
        matches!(c, '\u{ad}' | '\u{200b}'..='\u{200d}' | '\u{2060}'..='\u{2065}' | '\u{feff}');
    // The separators of lines and paragraphs, and the controls of the direction of writing.
    let moves_text = matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    (c.is_control() && c != '\t') || is_invisible || moves_text
}

/// The text with each hidden character spelled out.
pub fn escaped(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if is_hidden(c) { escaped.extend(c.escape_unicode()) } else { escaped.push(c) }
    }
    escaped
}
