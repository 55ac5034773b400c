//! Recognises what a wrong command line was meant to do, and gives the command that does it.

use crate::args::Operand;
use crate::style::printable;
use clap::builder::StyledStr;
use clap::error::{ContextKind, ContextValue, ErrorKind};
use std::io::Read;
use std::path::Path;

/// Options of bc, awk and other tools: each with the hoc options that replace it, and why.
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

/// Adds the command to type to clap's error for an unknown option, in place of its own tips.
pub fn with_hint(mut error: clap::Error) -> clap::Error {
    let (ErrorKind::UnknownArgument, Some(ContextValue::String(option))) =
        (error.kind(), error.get(ContextKind::InvalidArg))
    else {
        return error;
    };
    let words =
        Vec::from_iter(std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()));
    let is_value = |at: usize| at > 0 && ["-e", "--each", "--missing"].contains(&&*words[at - 1]);
    // `-9` is an option, so for `-9*4` the option that clap reports is `-*`.
    let is_unknown =
        |word: &str| word.starts_with(option) || word.replacen("-9", "-", 1).starts_with(option);
    if let Some(at) = (0..words.len()).find(|&at| is_unknown(&words[at]) && !is_value(at))
        && let Some(tip) = tip(&words, at)
    {
        error.insert(ContextKind::InvalidArg, ContextValue::String(printable(&words[at])));
        error.insert(
            ContextKind::Suggested,
            ContextValue::StyledStrs(vec![StyledStr::from(printable(&tip))]),
        );
        error.remove(ContextKind::SuggestedArg);
        error.remove(ContextKind::Usage);
    }
    error
}

/// The tip for the unknown option `words[at]`.
fn tip(words: &[String], at: usize) -> Option<String> {
    tip_for_argument(words, at)
        .or_else(|| tip_for_expression(words, at))
        .or_else(|| tip_for_other_tool(words, at))
}

/// The tip for a negative number after a program's file, as in `hoc loan.hoc 5 -2`.
fn tip_for_argument(words: &[String], at: usize) -> Option<String> {
    let program = words[..at].iter().rposition(|word| !is_number(word))?;
    if !is_number(&words[at]) || !Path::new(&words[program]).is_file() {
        return None;
    }
    let command = command_line(&words[..program], &["--script"], &words[program..]);
    Some(format!("to give the program numbers, in ARGS[], use: {command}"))
}

/// The tip for an expression with a minus sign, as in `hoc -2^2`.
fn tip_for_expression(words: &[String], at: usize) -> Option<String> {
    let (before, word, after) = (&words[..at], &*words[at], &words[at + 1..]);
    let is_expression = word[1..].starts_with(|c: char| c.is_ascii_digit() || ".( ".contains(c))
        || word.contains(['(', '*', '^', '+']);
    if !is_expression {
        return None;
    }
    let is_operand = |word: &String| !word.starts_with('-') || word == "-" || is_number(word);
    let start = if before.iter().all(is_operand) { 0 } else { at };
    let end = at + 1 + after.iter().take_while(|word| is_operand(word)).count();
    let command =
        command_line(&words[..start], &["-e", &words[start..end].join(" ")], &words[end..]);
    Some(format!("to evaluate it, use: {command}"))
}

/// The tip for one of the [`OPTIONS`] of other tools.
fn tip_for_other_tool(words: &[String], at: usize) -> Option<String> {
    let (before, word, after) = (&words[..at], &*words[at], &words[at + 1..]);
    let word = if matches!(word, "-lq" | "-ql") { "-l" } else { word };
    let &(_, new, reason) = OPTIONS.iter().find(|(option, ..)| *option == word)?;
    let precedes_assignment = after.first().is_some_and(|next| next.contains('='));
    let new = if word == "-v" && !precedes_assignment { &["--version"] } else { new };
    // Such options often come together, so the others are corrected too.
    let after = Vec::from_iter(
        after
            .iter()
            .filter(|word| !["-f", "-l", "-q"].contains(&word.as_str()))
            .map(|word| if word == "-v" { "-D".to_owned() } else { word.clone() }),
    );
    Some(format!("{reason}; use: {}", command_line(before, new, &after)))
}

/// A command for a shell, with `new` words between some that the user typed.
fn command_line(before: &[String], new: &[&str], after: &[String]) -> String {
    let mut words = vec!["hoc".to_owned()];
    words.extend(before.iter().map(|word| shell_word(word)));
    words.extend(new.iter().map(|word| shell_word(word)));
    words.extend(after.iter().map(|word| shell_word(word)));
    words.join(" ")
}

/// A word as a shell needs it: quoted, unless it is plain.
pub fn shell_word(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "+,-./:=@_".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.to_owned()
    } else {
        single_quoted(word)
    }
}

fn single_quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}

fn is_number(word: &str) -> bool {
    hoc::syntax::number(word).is_some()
}

fn is_operator(word: &str) -> bool {
    word.len() == 1 && "+-*/x^%=".contains(word)
}

fn looks_like_code(word: &str) -> bool {
    let has_extension = word
        .rsplit_once('.')
        .is_some_and(|(_, end)| !end.is_empty() && end.chars().all(char::is_alphabetic));
    let has_operator = word.contains(['+', '*', '^', '(', ';', '%', '<', '>', '=', '"']);
    // `/` and `-` are common in the names of files, so they count only among numbers.
    let is_arithmetic = word.chars().all(|c| c.is_ascii_digit() || " .,_/-ex".contains(c))
        && word.contains(|c: char| c.is_ascii_digit());
    let is_number_and_more = word.starts_with(|c: char| c.is_ascii_digit()) && word.contains(' ');
    !has_extension
        && (has_operator || word.starts_with("print ") || is_arithmetic || is_number_and_more)
}

fn to_evaluate(code: &str) -> String {
    format!("to evaluate it, use `hoc -e {}`", single_quoted(code))
}

/// Help for one operand that names no file.
pub fn for_missing_file(path: &Path) -> Option<String> {
    let name = &*path.to_string_lossy();
    let is_definition = |(variable, value): (&str, &str)| {
        variable.chars().all(|c| c.is_alphanumeric() || c == '_') && is_number(value)
    };
    if path.with_added_extension("hoc").is_file() {
        Some(format!("did you mean `hoc {}`?", shell_word(&format!("{name}.hoc"))))
    } else if matches!(name, "help" | "version" | "man") {
        Some(format!("did you mean `hoc --{name}`?"))
    } else if name.split_once('=').is_some_and(is_definition) {
        Some(format!("to set a variable, use `-D {}`", shell_word(name)))
    } else {
        looks_like_code(name).then(|| to_evaluate(name))
    }
}

/// Looks for operands that are not files, but the words of a calculation (`hoc 2 + 2`) or a
/// script's arguments (`hoc loan.hoc 5`). Removes them, except for one that is put first, so that
/// there is one error. Gives the help for that error.
pub fn take_misplaced(operands: &mut Vec<Operand>) -> Option<String> {
    let is_missing = |operand: &Operand| matches!(operand, Operand::File(path) if !path.exists());
    let missing = operands.iter().position(is_missing)?;
    let end = missing + operands[missing..].iter().map_while(bare_word).count();
    let last_code =
        operands[..missing].iter().rposition(|operand| matches!(operand, Operand::Code(..)));

    // A calculation may start at the last `-e`, as in `hoc -e 2 + 2`.
    let calculation_from = |start: usize| Some((start, as_calculation(&operands[start..end])?));
    let (start, help) = last_code
        .and_then(calculation_from)
        .or_else(|| as_script_arguments(&operands[..end], missing))
        .or_else(|| calculation_from(missing))?;
    let kept = operands.drain(start..end).nth(missing - start)?;
    operands.insert(0, kept);
    Some(help)
}

/// An operand as it was typed, if that was with no option before it.
fn bare_word(operand: &Operand) -> Option<String> {
    match operand {
        Operand::File(path) => Some(path.to_string_lossy().into_owned()),
        Operand::Standard => Some("-".to_owned()),
        _ => None,
    }
}

/// The help for operands that spell a calculation, such as `2`, `+` and `2`.
fn as_calculation(operands: &[Operand]) -> Option<String> {
    let mut words = Vec::new();
    for operand in operands {
        let word = match operand {
            Operand::Code(_, code) => code.clone(),
            _ => bare_word(operand)?,
        };
        // A shell turns `*` into the names of files, so that is what files among the words stand for.
        let is_file = matches!(operand, Operand::File(path) if path.exists());
        words.push(if is_file && !is_operator(&word) { "*".to_owned() } else { word });
    }
    words.dedup_by(|a, b| a == "*" && b == "*");
    let is_value = |word: &String| looks_like_code(word) && !word.contains('=');
    let is_calculation = match &words[..] {
        [_, .., last] if is_operator(last) => false,
        [left, star, right, ..] if star == "*" => is_value(left) && is_value(right),
        [_, operator, _, ..] if is_operator(operator) => {
            !words.iter().any(|word| word.contains(".hoc"))
        }
        [_, _, ..] => {
            matches!(operands[0], Operand::File(_))
                && words.iter().all(|word| looks_like_code(word))
        }
        _ => false,
    };
    is_calculation.then(|| to_evaluate(&words.join(" ")))
}

/// Recognises a program's file that has only numbers after it, from `operands[first]` on. Gives the
/// index of the first operand to remove, and the help.
fn as_script_arguments(operands: &[Operand], first: usize) -> Option<(usize, String)> {
    let Operand::File(script) = &operands[first.checked_sub(1)?] else { return None };
    let numbers = Vec::from_iter(operands[first..].iter().filter_map(bare_word));
    if !numbers.iter().all(|word| is_number(word)) {
        return None;
    }
    let command =
        format!("hoc --script {} {}", shell_word(&script.to_string_lossy()), numbers.join(" "));
    // Without its arguments, a program that uses them could only go wrong.
    let start = if mentions_arguments(script) { first - 1 } else { first };
    Some((start, format!("to give the program numbers, in `ARGS[]`, use `{command}`")))
}

/// Whether the code at the start of a file names `ARGS`.
fn mentions_arguments(path: &Path) -> bool {
    let start = start_of_file(path).unwrap_or_default();
    let text = String::from_utf8_lossy(&start);
    hoc::syntax::tokens(&text).into_iter().any(|(bytes, _)| &text[bytes] == "ARGS")
}

/// Enough of a file to tell what it is. None if it cannot be read, or is not a plain file: what is
/// read from a pipe would be lost to the program.
pub fn start_of_file(path: &Path) -> Option<Vec<u8>> {
    if !path.is_file() {
        return None;
    }
    let mut start = Vec::new();
    std::fs::File::open(path).ok()?.take(64 << 10).read_to_end(&mut start).ok()?;
    Some(start)
}
