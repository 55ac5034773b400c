//! The compiler's errors and warnings as diagnostics, and their fixes as code actions.

use super::document::Document;
use hoc::{Error, ErrorKind, Fix, Input, Interpreter, Location, Options, View, Warnings};
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, Diagnostic, DiagnosticRelatedInformation,
    DiagnosticSeverity, Range, TextEdit, Uri, WorkspaceEdit,
};

/// More would only slow the editor down.
const MOST_PROBLEMS: usize = 200;

pub fn find(text: &str) -> Vec<Error> {
    let (mut options, mut problems) = (Options::default(), Vec::new());
    (options.warnings, options.jit_threshold) = (Warnings::All, None);
    let mut hoc = Interpreter::with_options(options);
    hoc.inspect(View::Errors, [Input::code("", text)], |problem| {
        problems.extend((problems.len() < MOST_PROBLEMS).then_some(problem));
    });
    problems
}

pub fn diagnostic(document: &Document, uri: &Uri, problem: &Error) -> Diagnostic {
    let related = |(place, remark): (Location, &str)| DiagnosticRelatedInformation {
        location: lsp_types::Location::new(uri.clone(), document.range(&place.bytes)),
        message: remark.to_owned(),
    };
    let is_warning = problem.kind() == ErrorKind::Warning;
    Diagnostic {
        range: problem.location().map(|place| document.range(&place.bytes)).unwrap_or_default(),
        severity: Some(if is_warning {
            DiagnosticSeverity::WARNING
        } else {
            DiagnosticSeverity::ERROR
        }),
        source: Some("hoc".to_owned()),
        message: problem
            .notes()
            .iter()
            .fold(problem.to_string(), |message, note| message + "\n" + note),
        related_information: Some(problem.labels().into_iter().skip(1).map(related).collect()),
        ..Diagnostic::default()
    }
}

/// The fixes of the problems on the range's lines.
pub fn actions(document: &Document, uri: &Uri, range: Range) -> Vec<CodeActionOrCommand> {
    let is_near = |problem: &&Error| {
        let lines = range.start.line as usize..=range.end.line as usize;
        problem
            .labels()
            .iter()
            .any(|(place, _)| lines.contains(&document.line_of(place.bytes.start)))
    };
    let action = |problem: &Error, fix: Fix| {
        let line_end = if document.text.contains("\r\n") { "\r\n" } else { "\n" };
        let edit = TextEdit::new(
            document.range(&fix.location.bytes),
            fix.replacement.replace('\n', line_end),
        );
        CodeActionOrCommand::CodeAction(CodeAction {
            title: fix.message,
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![diagnostic(document, uri, problem)]),
            edit: Some(WorkspaceEdit::new([(uri.clone(), vec![edit])].into())),
            ..CodeAction::default()
        })
    };
    let near = document.problems.iter().filter(is_near);
    near.flat_map(|problem| problem.fixes().into_iter().map(|fix| action(problem, fix))).collect()
}
