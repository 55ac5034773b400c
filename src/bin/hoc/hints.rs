//! Other calculators' options, and the command line that hoc wants instead.

use crate::style::printable;
use clap::builder::StyledStr;
use clap::error::{ContextKind, ContextValue, ErrorKind};

/// An option, what takes its place, and why.
const OPTIONS: &[(&str, &[&str], &str)] = &[
    ("-l", &[], "the mathematical functions are always there"),
    ("--mathlib", &[], "the mathematical functions are always there"),
    ("-q", &[], "hoc greets only a terminal"),
    ("--quiet", &[], "hoc greets only a terminal"),
    ("-f", &[], "a program's file needs no option"),
    ("--file", &[], "a program's file needs no option"),
    ("-v", &["-D"], "-D sets a variable, and --version shows the version"),
    ("--assign", &["-D"], "-D sets a variable"),
    ("-c", &["-e"], "-e runs code"),
    ("-E", &["-e"], "-e runs code"),
    ("--eval", &["-e"], "-e runs code"),
    ("--expression", &["-e"], "-e runs code"),
    ("-d", &["-F"], "-F names the separator"),
];

/// Gives clap's complaint of an unknown option the command to type, in place of its own tips.
pub fn with_hint(mut error: clap::Error) -> clap::Error {
    let (ErrorKind::UnknownArgument, Some(ContextValue::String(option))) =
        (error.kind(), error.get(ContextKind::InvalidArg))
    else {
        return error;
    };
    let words =
        Vec::from_iter(std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()));
    let is_value = |at: usize| at > 0 && ["-e", "--each", "--missing"].contains(&&*words[at - 1]);
    // `-9` is an option, so of `-9*4` clap refuses `-*`.
    let is_refused =
        |word: &str| word.starts_with(option) || word.replacen("-9", "-", 1).starts_with(option);
    let at = (0..words.len()).find(|&at| is_refused(&words[at]) && !is_value(at));
    if let Some((word, tip)) = at.and_then(|at| Some((printable(&words[at]), tip(&words, at)?))) {
        error.insert(ContextKind::InvalidArg, ContextValue::String(word));
        error.insert(
            ContextKind::Suggested,
            ContextValue::StyledStrs(vec![StyledStr::from(printable(&tip))]),
        );
        error.remove(ContextKind::SuggestedArg);
        error.remove(ContextKind::Usage);
    }
    error
}

fn tip(words: &[String], at: usize) -> Option<String> {
    let (before, word, after) = (&words[..at], &*words[at], &words[at + 1..]);
    let command = |before: &[String], new: &[&str], after: &[String]| {
        let words = before
            .iter()
            .map(|it| &**it)
            .chain(new.iter().copied())
            .chain(after.iter().map(|it| &**it));
        words.fold("hoc".to_owned(), |command, word| command + " " + &shell_word(word))
    };
    let is_number = |word: &String| hoc::syntax::number(word).is_some();
    let program = before
        .iter()
        .rposition(|word| !is_number(word))
        .filter(|&at| std::path::Path::new(&before[at]).is_file());
    if let Some(program) = program.filter(|_| is_number(&words[at])) {
        let command = command(&words[..program], &["--script"], &words[program..]);
        return Some(format!("to give the program numbers, in ARGS[], use: {command}"));
    } else if word[1..].starts_with(|c: char| c.is_ascii_digit() || ".( ".contains(c))
        || word.contains(['(', '*', '^', '+'])
    {
        let is_operand = |word: &String| !word.starts_with('-') || word == "-" || is_number(word);
        let start = if before.iter().all(is_operand) { 0 } else { at };
        let end = at + 1 + after.iter().take_while(|word| is_operand(word)).count();
        let command =
            command(&words[..start], &["-e", &words[start..end].join(" ")], &words[end..]);
        return Some(format!("to evaluate it, use: {command}"));
    }
    let (_, new, reason) = OPTIONS
        .iter()
        .find(|row| row.0 == word || (["-lq", "-ql"].contains(&word) && row.0 == "-l"))?;
    let new = if word == "-v" && !after.first().is_some_and(|next| next.contains('=')) {
        &["--version"]
    } else {
        *new
    };
    // One such option seldom comes alone.
    let after = Vec::from_iter(
        after
            .iter()
            .filter(|word| !["-f", "-l", "-q"].contains(&word.as_str()))
            .map(|word| if word == "-v" { "-D".to_owned() } else { word.clone() }),
    );
    Some(format!("{reason}; use: {}", command(before, new, &after)))
}

/// Quoted for a shell.
fn shell_word(word: &str) -> String {
    match !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "+,-./:=@_".contains(c)) {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}
