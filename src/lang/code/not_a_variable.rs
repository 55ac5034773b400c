//! The error for a routine's name that is used as a variable. The emitter reports it if it can
//! tell, and otherwise it is found at run time.

use super::{Routine, RoutineKind};
use crate::diagnostic::{Error, ErrorKind};
use crate::util::source::{Source, Span};
use crate::util::text::{quoted, truncated};
use std::sync::Arc;

type SourceSpan<'a> = (&'a Arc<Source>, Span);

/// The error for the name of `routine`, or of a reserved built-in if `routine` is None. `usage` is
/// where the name is used as a variable.
pub fn error(
    kind: ErrorKind,
    name: &str,
    routine: Option<&Routine>,
    usage: SourceSpan,
    is_assigned: bool,
) -> Error {
    let what = match routine.map(|routine| routine.kind) {
        None => "a built-in function",
        Some(RoutineKind::Func) => "a function",
        Some(RoutineKind::Proc) => "a procedure",
    };
    let error = used_as_variable(kind, name, what, usage, is_assigned);
    match routine {
        Some(routine) => error.label(&routine.source, routine.header, "defined here"),
        None => error,
    }
}

/// The error for the name of a parameter such as `@f`, declared in `header`.
pub fn parameter(name: &str, header: Span, usage: SourceSpan, is_assigned: bool) -> Error {
    used_as_variable(ErrorKind::Compile, name, "a routine", usage, is_assigned).label(
        usage.0,
        header,
        "it is a parameter here",
    )
}

fn used_as_variable(
    kind: ErrorKind,
    name: &str,
    what: &str,
    (source, span): SourceSpan,
    is_assigned: bool,
) -> Error {
    let (message, help) = if is_assigned {
        (
            format!("cannot assign to {}, which is {what}", quoted(name)),
            "give the variable another name".to_owned(),
        )
    } else {
        let help = format!(
            "call it with parentheses, `{0}(...)`, or pass it to a routine as `@{0}`",
            truncated(name, 60)
        );
        (format!("{} is {what}, not a variable", quoted(name)), help)
    };
    Error::new(kind, message).label(source, span, "used as a variable").help(help)
}
