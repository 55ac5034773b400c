//! Whether to use colour and drawing characters. Errors, the prompt and `--help` all ask here.

use clap::ValueEnum;
use std::env::{args_os, var_os};

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum Color {
    #[default]
    Auto,
    Always,
    Never,
}

impl Color {
    /// The last `--color` of a command line that clap did not parse to its end.
    pub fn requested() -> Self {
        let words: Vec<String> = args_os()
            .map(|word| word.to_string_lossy().into())
            .take_while(|word| word != "--" && word != "--script")
            .collect();
        let values = words.windows(2).filter_map(|pair| match &*pair[0] {
            "--color" => Some(&*pair[1]),
            _ => pair[1].strip_prefix("--color="),
        });
        values.rev().find_map(|value| Self::from_str(value, false).ok()).unwrap_or_default()
    }

    /// Whether to use colour on a stream that is, or is not, a terminal.
    pub fn is_on(self, is_terminal: bool) -> bool {
        let variable = |name| var_os(name).unwrap_or_default();
        let is_forced =
            || !variable("CLICOLOR_FORCE").is_empty() && variable("CLICOLOR_FORCE") != "0";
        match self {
            Color::Always => true,
            Color::Never => false,
            Color::Auto if !variable("NO_COLOR").is_empty() => false,
            Color::Auto => {
                is_forced() || (is_terminal && variable("CLICOLOR") != "0" && !is_dumb())
            }
        }
    }
}

/// A dumb terminal gets no colour, and drawings in ASCII.
pub fn is_dumb() -> bool {
    var_os("TERM").is_some_and(|name| name == "dumb")
}

/// The terminal's code for faint text.
pub const DIM: &str = "2";

/// The columns and rows that are assumed where there is no terminal, or it has no size.
pub const DEFAULT_SIZE: (usize, usize) = (80, 24);

/// Colours text, or leaves it plain.
#[derive(Clone, Copy)]
pub struct Paint {
    pub has_color: bool,
}

impl Paint {
    pub fn on(self, code: &str, text: &str) -> String {
        if self.has_color { format!("\x1b[{code}m{text}\x1b[0m") } else { text.to_owned() }
    }
}

/// A user's text, with whatever a terminal would act on or hide spelled out.
pub fn printable(text: &str) -> String {
    let mut shown = String::new();
    for c in text.chars() {
        // Rust escapes these only for the sake of its own string syntax, or at the start of a text.
        let is_plain = "\t\"'\\".contains(c) || format!(" {c}").escape_debug().count() == 2;
        if is_plain { shown.push(c) } else { shown.extend(c.escape_debug()) }
    }
    shown
}
