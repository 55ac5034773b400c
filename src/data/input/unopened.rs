//! A file that cannot be opened, and what its name may have been meant as.

use crate::diagnostic::{Error, ErrorKind, reason};
use crate::util::numeral;
use crate::util::text::shell_word;
use std::io;
use std::path::Path;

pub fn looks_like_code(word: &str) -> bool {
    let has_extension = word
        .rsplit_once('.')
        .is_some_and(|(_, end)| !end.is_empty() && end.chars().all(char::is_alphabetic));
    !has_extension
        && (word.contains(['+', '*', '^', '(', ';', '%', '<', '>', '=', '"'])
            || word.starts_with("print ")
            || word.chars().all(|c| c.is_ascii_digit() || " .,_/-ex".contains(c))
                && word.contains(|c: char| c.is_ascii_digit())
            || word.starts_with(|c: char| c.is_ascii_digit()) && word.contains(' '))
}

pub fn unopened(path: &Path, error: &io::Error) -> Error {
    Error::new(
        ErrorKind::Input,
        format!("cannot open `{}`: {}", path.to_string_lossy(), reason(error)),
    )
}

pub fn cannot_open(path: &Path, error: &io::Error) -> Error {
    let name = path.to_string_lossy();
    let is_definition = |(variable, value): (&str, &str)| {
        variable.chars().all(|c| c.is_alphanumeric() || c == '_')
            && numeral::signed(value).is_some()
    };
    let help = match &*name {
        _ if error.kind() != io::ErrorKind::NotFound => None,
        _ if path.with_added_extension("hoc").is_file() => {
            Some(format!("did you mean `hoc {}`?", shell_word(&format!("{name}.hoc"))))
        }
        "help" | "version" | "man" => Some(format!("did you mean `hoc --{name}`?")),
        _ if name.split_once('=').is_some_and(is_definition) => {
            Some(format!("to set a variable, use `-D {}`", shell_word(&name)))
        }
        _ => looks_like_code(&name).then(|| evaluate(&name)),
    };
    unopened(path, error).help_if(help)
}

pub fn evaluate(code: &str) -> String {
    format!("to evaluate it, use `hoc -e '{}'`", code.replace('\'', r"'\''"))
}
