//! A routine's name used as a variable, which either the compiler or the machine may discover.

use super::{Error, ErrorKind};
use crate::code::{Routine, RoutineKind, Source, Span};
use crate::text::{clipped, quoted};
use std::sync::Arc;

/// Without a `routine`, the name is a reserved built-in's.
pub fn error(
    kind: ErrorKind,
    name: &str,
    routine: Option<&Routine>,
    (source, span): (&Arc<Source>, Span),
    assigned: bool,
) -> Error {
    let what = match routine.map(|routine| routine.kind) {
        None => "a built-in function",
        Some(RoutineKind::Func) => "a function",
        Some(RoutineKind::Proc) => "a procedure",
    };
    let (message, help) = if assigned {
        let message = format!("cannot assign to {}, which is {what}", quoted(name));
        (message, "give the variable another name".to_owned())
    } else {
        let message = format!("{} is {what}, not a variable", quoted(name));
        (message, format!("call it with parentheses: `{}(...)`", clipped(name, 60)))
    };
    let error = Error::new(kind, message).label(source, span, "used as a variable").help(help);
    routine
        .iter()
        .fold(error, |error, routine| error.label(&routine.source, routine.header, "defined here"))
}
