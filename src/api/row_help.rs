//! Help for the syntax of awk and SQL, such as `next` or `desc`, in a step or in code for each row.

use crate::data::input::InputRole;
use crate::diagnostic::{Cause, Error, Setting, Step};
use crate::util::source::Span;

/// Adds help to an error in an input of this role, if it comes from such syntax.
pub fn for_role(error: Error, role: InputRole) -> Error {
    if role == InputRole::Program {
        return error;
    }
    let Some((source, span)) = error.place() else { return error };
    let (word, before) = (source.slice(span), source.text()[..span.start as usize].trim_end());
    let is_syntax = *error.cause() == Cause::Syntax;
    match (role, word) {
        (InputRole::EachRow, "next" | "continue") => error.replace_help(|error| {
            error
                .help("to pass over a row, put the rest of the code in `if (...) { ... }`")
                .setting("to keep only some rows", Setting::Step(Step::Where, "EXPR".to_owned()))
        }),
        (InputRole::EachRow, "$0") => error.replace_help(|error| {
            error.setting(
                "to write whole rows, as the last step",
                Setting::Step(Step::Where, "EXPR".to_owned()),
            )
        }),
        (InputRole::Step(Step::Sort | Step::By), ",") if is_syntax => error.replace_help(|error| {
            error.help("give each key as a step of its own, one after another")
        }),
        (InputRole::Step(Step::Sort), "desc" | "DESC") if is_syntax => {
            error.replace_help(|error| {
                error.setting(
                    "to reverse the order",
                    Setting::Step(Step::Sort, format!("-{}", before.trim_start())),
                )
            })
        }
        (_, "%")
            if is_syntax
                && !before.ends_with(char::is_alphanumeric)
                && source.text()[span.end as usize..].starts_with(char::is_alphabetic) =>
        {
            error.replace_help(|error| {
                error.fix("a column's name is in lower case, and has no `%`", (&source, span), "")
            })
        }
        _ if is_syntax
            && word.starts_with('"')
            && role != InputRole::Step(Step::Add)
            && is_lone_equals(before) =>
        {
            let equals = Span::new(before.len() - 1..before.len());
            error.replace_help(|error| error.fix("to compare, write `==`", (&source, equals), "=="))
        }
        // A start that is put into this code would run again for each row.
        _ if error.undefined_value().is_some()
            && let Some(fix) = error.fixes().first()
            && let Some(start) = fix.replacement.strip_suffix("; ") =>
        {
            error.replace_help(|error| {
                error.help(format!("start it before this first runs, as in `{start}`"))
            })
        }
        _ => error,
    }
}

fn is_lone_equals(text: &str) -> bool {
    text.strip_suffix('=')
        .is_some_and(|rest| !rest.ends_with(['<', '>', '=', '!', '+', '-', '*', '/', '%']))
}
