//! Writes an error as JSON, for other programs to read.

use super::{Error, Location};
use crate::util::text::is_hidden;
use serde_json::json;

/// The keys of an object, each with its value as JSON text. serde_json's own objects keep their
/// order only with a cargo feature, which would change the JSON of every program that embeds hoc.
type Members = Vec<(&'static str, String)>;

pub fn line(error: &Error) -> String {
    let labels = error.labels().into_iter().enumerate().map(|(index, (place, message))| {
        object(placed(
            vec![("primary", (index == 0).to_string()), ("message", text(message))],
            Some(&place),
        ))
    });
    let fixes = error.fixes().into_iter().map(|fix| {
        let head = vec![("message", text(&fix.message)), ("replacement", text(&fix.replacement))];
        let mut members = placed(head, Some(&fix.location));
        members.push(("certain", fix.is_certain.to_string()));
        object(members)
    });
    let head = vec![("severity", text(error.severity())), ("message", text(&error.0.message))];
    let mut members = placed(head, error.location().as_ref());
    let notes = error.notes().iter().map(|note| text(note));
    members.extend([("labels", array(labels)), ("notes", array(notes)), ("fixes", array(fixes))]);

    // JSON allows some characters that a terminal acts on to stand unescaped.
    let mut line = String::new();
    for c in object(members).chars() {
        if is_hidden(c) { line += &format!("\\u{:04x}", u32::from(c)) } else { line.push(c) }
    }
    line + "\n"
}

/// Adds the members that give a location, which are null if there is none.
fn placed(mut members: Members, location: Option<&Location>) -> Members {
    let place = [
        ("file", json!(location.map(|place| &place.file))),
        ("line", json!(location.map(|place| place.line))),
        ("column", json!(location.map(|place| place.column))),
        ("byte_start", json!(location.map(|place| place.bytes.start))),
        ("byte_end", json!(location.map(|place| place.bytes.end))),
    ];
    members.extend(place.map(|(key, value)| (key, value.to_string())));
    members
}

fn text(text: &str) -> String {
    json!(text).to_string()
}

fn array(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(items).join(","))
}

fn object(members: Members) -> String {
    let members = members.into_iter().map(|(key, value)| format!("\"{key}\":{value}"));
    format!("{{{}}}", Vec::from_iter(members).join(","))
}
