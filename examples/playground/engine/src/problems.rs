//! Errors and warnings, as the page's `Problem`s.

use crate::job::{Job, LIMITS, Mistake};
use hoc::{Error, ErrorFormat, ErrorKind, Setting};
use serde_json::{Value, json};

pub fn problem(error: Error, job: &Job) -> Value {
    let error = error.with_wording(wording);
    let mut report = error.render(ErrorFormat::Rich);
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
        "place": error.location().map(|location| job.place(&location)),
        "fixes": Vec::from_iter(fixes),
    })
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
