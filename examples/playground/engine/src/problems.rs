//! Errors and warnings, as the page's `Problem`s.

use crate::job::{Job, LIMITS, Mistake};
use hoc::{Error, ErrorFormat, ErrorKind, Setting};
use serde_json::{Value, json};

pub fn problem(error: Error, job: &Job) -> Value {
    let mut offered = Vec::new();
    let error = error.with_wording(|setting| {
        offered.extend(choices(setting, job));
        wording(setting)
    });
    let place = error.location().map(|location| job.place(&location));
    let is_in_step = place.as_ref().is_some_and(|place| place["field"] == "steps");
    let mut report = String::new();
    for line in error.render(ErrorFormat::Rich).lines() {
        report += &(for_page(line, is_in_step) + "\n");
    }
    if error.kind() == ErrorKind::Budget {
        report += LIMITS;
    }
    let fixes = error.fixes().into_iter().map(|fix| {
        json!({"message": fix.message, "place": job.place(&fix.location), "insert": fix.replacement})
    });
    json!({
        "severity": if error.kind() == ErrorKind::Warning { "warning" } else { "error" },
        "message": error.to_string(),
        "report": report,
        "place": place,
        "fixes": Vec::from_iter(fixes),
        "choices": offered,
    })
}

/// A line of a report, without what only a shell's user can do or has.
fn for_page(line: &str, is_in_step: bool) -> String {
    match line.split_once("= help: ") {
        Some((margin, help)) if margin.trim().is_empty() => {
            let help = if is_in_step && help.contains("move the definition above") {
                "the steps run before the program, so write the routine's formula in the step"
            } else {
                help.split_once(", as with `").map_or(help, |(advice, _command)| advice)
            };
            format!("{margin}= help: {help}")
        }
        _ => line.replacen("┌─ <stdin>", "┌─ data", 1),
    }
}

/// The page's `Choice`s: a button for each value that the setting may be given.
fn choices(setting: &Setting, job: &Job) -> Vec<Value> {
    let choice = |label: &str, field: &str, value: &str| {
        let label = format!("Set {label}");
        json!({"label": label, "field": field, "value": value})
    };
    match setting {
        Setting::DecimalMark => vec![
            choice("Decimal mark to point, so 1,200 is 1200", "decimal", "."),
            choice("Decimal mark to comma, so 1,200 is 1.2", "decimal", ","),
        ],
        Setting::DateOrder => vec![
            choice("Dates to day first, so 3/4 is in April", "dates", "dmy"),
            choice("Dates to month first, so 3/4 is in March", "dates", "mdy"),
        ],
        Setting::Type(name, kind) => {
            let types = format!("{}; {name}={kind}", job.field("types"));
            let types = types.trim_start_matches("; ");
            vec![choice(&format!("Types to {types}"), "types", types)]
        }
        _ => Vec::new(),
    }
}

/// A table that could not be read, beside a program that has run without it.
pub fn unread_table(error: Error, job: &Job) -> Value {
    let message = format!("the data was not read: {error}");
    let mut problem = problem(error, job);
    problem["severity"] = "warning".into();
    problem["message"] = message.into();
    problem
}

pub fn in_job(Mistake { message, place }: Mistake) -> Value {
    json!({
        "severity": "error",
        "message": message,
        "report": format!("error: {message}"),
        "place": place,
        "fixes": [],
        "choices": [],
    })
}

/// How the page's user changes a setting, if that can be done.
fn wording(setting: &Setting) -> Option<String> {
    let set = |what: &str| format!("under Settings, set {what}");
    Some(match setting {
        Setting::Separator(Some('\t')) => set("Separator to `\\t`"),
        Setting::Separator(Some(separator)) => set(&format!("Separator to `{separator}`")),
        Setting::Separator(None) => set("Separator"),
        Setting::SkipLines(count) => set(&format!("Lines to skip to {count}")),
        Setting::Header(Some(true)) => set("Header to yes"),
        Setting::Header(Some(false)) => set("Header to no"),
        Setting::Header(None) => set("Header"),
        Setting::HeaderAfter(count) => set(&format!("Lines to skip to {count} and Header to yes")),
        Setting::DecimalMark => set("Decimal mark"),
        Setting::DateOrder => set("Dates"),
        Setting::NoComments => set("Comments to no"),
        Setting::Missing(word) => set(&format!("Missing to `{word}`")),
        Setting::Type(name, kind) => set(&format!("Types to `{name}={kind}`")),
        Setting::Degrees => set("Angles"),
        Setting::Table | Setting::LoadTable(_) => {
            "put it under Data, and use its columns in place of `read`, as in `sum(col1[])`".into()
        }
        Setting::EachRow => "write `each` and a statement under Steps".into(),
        Setting::Step(step, text) => {
            format!("write `{} {text}` under Steps", format!("{step:?}").to_lowercase())
        }
        _ => return None,
    })
}
