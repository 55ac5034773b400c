//! Errors for programs.

use super::{Error, Location};
use crate::text::is_hidden;
use serde_json::{Value, json};

pub fn line(error: &Error) -> String {
    let labels = error.labels().into_iter().enumerate().map(|(index, (place, message))| {
        placed(json!({ "primary": index == 0, "message": message }), Some(&place))
    });
    let fixes = error.fixes().into_iter().map(|fix| {
        placed(
            json!({ "message": fix.message, "replacement": fix.replacement }),
            Some(&fix.location),
        )
    });
    let head = json!({ "severity": error.severity(), "message": error.0.message });
    let mut object = placed(head, error.location().as_ref());
    object["labels"] = labels.collect();
    object["notes"] = json!(error.notes());
    object["fixes"] = fixes.collect();

    // JSON allows some characters that a terminal acts on to stand unescaped.
    let mut line = String::new();
    for c in object.to_string().chars() {
        if is_hidden(c) { line += &format!("\\u{:04x}", u32::from(c)) } else { line.push(c) }
    }
    line + "\n"
}

fn placed(mut object: Value, location: Option<&Location>) -> Value {
    object["file"] = json!(location.map(|place| &place.file));
    object["line"] = json!(location.map(|place| place.line));
    object["column"] = json!(location.map(|place| place.column));
    object["byte_start"] = json!(location.map(|place| place.bytes.start));
    object["byte_end"] = json!(location.map(|place| place.bytes.end));
    object
}
