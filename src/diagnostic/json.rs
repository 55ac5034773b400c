//! Errors for programs.

use super::{Details, Label, Location};
use crate::text::is_hidden;
use serde_json::{Value, json};

pub fn line(error: &Details) -> String {
    let labels = error.labels.iter().enumerate().map(|(index, label)| {
        placed(json!({ "primary": index == 0, "message": label.message }), Some(label))
    });
    let head = json!({ "severity": "error", "message": error.message });
    let mut object = placed(head, error.labels.first());
    object["labels"] = labels.collect();
    object["notes"] = json!(error.notes);

    // JSON allows some characters that a terminal acts on to stand unescaped.
    let mut line = String::new();
    for c in object.to_string().chars() {
        if is_hidden(c) { line += &format!("\\u{:04x}", u32::from(c)) } else { line.push(c) }
    }
    line + "\n"
}

fn placed(mut object: Value, label: Option<&Label>) -> Value {
    let location = label.map(|label| Location::of(&label.source, label.span));
    let location = location.as_ref();
    object["file"] = json!(location.map(|place| &place.file));
    object["line"] = json!(location.map(|place| place.line));
    object["column"] = json!(location.map(|place| place.column));
    object["byte_start"] = json!(location.map(|place| place.bytes.start));
    object["byte_end"] = json!(location.map(|place| place.bytes.end));
    object
}
