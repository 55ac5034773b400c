//! Turns the compiler's errors and warnings into the protocol's diagnostics, and their fixes into
//! code actions.

use super::document::Document;
use crate::style::printable;
use hoc::{Error, ErrorKind, Fix, Input, Interpreter, Location, Options, View, Warnings};
use serde_json::{Value, json};
use std::ops::RangeInclusive;

/// The most diagnostics for a document. More would only slow the editor down.
const MAX_PROBLEMS: usize = 200;
/// The protocol's numbers for the severities.
pub const ERROR: u8 = 1;
const WARNING: u8 = 2;

/// Compiles a text, and gives its errors and warnings.
pub fn find(text: &str) -> Vec<Error> {
    let mut options = Options::default();
    options.warnings = Warnings::All;
    options.jit_threshold = None;
    let mut problems = Vec::new();
    let mut hoc = Interpreter::with_options(options);
    hoc.inspect(View::Errors, [Input::code("", text)], |problem| {
        // An unknown routine with no near name may be in a file that is run before this one.
        let may_be_elsewhere = problem.is_advisory() && problem.notes().is_empty();
        if problems.len() < MAX_PROBLEMS && !may_be_elsewhere {
            problems.push(problem.with_wording(crate::wording::for_command));
        }
    });
    problems
}

pub fn diagnostic(document: &Document, uri: &str, problem: &Error) -> Value {
    let related = |(place, label): (Location, &str)| {
        let location = json!({"uri": uri, "range": document.range(&place.bytes)});
        json!({"location": location, "message": printable(label)})
    };
    let severity = if problem.kind() == ErrorKind::Warning { WARNING } else { ERROR };
    let mut message = problem.to_string();
    for note in problem.notes() {
        message += &format!("\n{}", printable(note));
    }
    json!({
        "range": document.range(&problem.location().map_or(0..0, |place| place.bytes)),
        "severity": severity,
        "source": "hoc",
        "message": message,
        "relatedInformation": Vec::from_iter(problem.labels().into_iter().skip(1).map(related)),
    })
}

/// The code actions for the problems on some lines.
pub fn actions(document: &Document, uri: &str, lines: RangeInclusive<usize>) -> Vec<Value> {
    let is_near = |problem: &&Error| {
        problem
            .labels()
            .iter()
            .any(|(place, _)| lines.contains(&document.line_of(place.bytes.start)))
    };
    let action = |problem: &Error, fix: Fix| {
        let line_end = if document.text.contains("\r\n") { "\r\n" } else { "\n" };
        let range = document.range(&fix.location.bytes);
        let edit = json!({"range": range, "newText": fix.replacement.replace('\n', line_end)});
        json!({
            "title": printable(&fix.message),
            "kind": "quickfix",
            "isPreferred": fix.is_certain,
            "diagnostics": [diagnostic(document, uri, problem)],
            "edit": {"changes": {uri: [edit]}},
        })
    };
    let near = document.problems.iter().filter(is_near);
    near.flat_map(|problem| problem.fixes().into_iter().map(|fix| action(problem, fix))).collect()
}
