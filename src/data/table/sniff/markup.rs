//! Recognises JSON, XML and HTML, which are text but not tables.

use crate::data::input::lines::first_line;
use crate::data::table::source::{Block, BlockSpan};
use crate::diagnostic::Error;
use std::sync::Arc;

pub fn refuse_markup(sample: &Arc<Block>) -> Result<(), Error> {
    let start = sample.text.trim_ascii_start();
    let mut values = serde_json::Deserializer::from_slice(start).into_iter::<serde_json::Value>();
    let is_json = matches!(start, [b'{' | b'[', ..])
        && match values.next() {
            Some(Err(error)) => error.is_eof(),
            _ => first_line(&start[values.byte_offset()..]).trim_ascii().is_empty(),
        };
    let has_tag = |tag: &str| {
        start.get(..tag.len()).is_some_and(|start| start.eq_ignore_ascii_case(tag.as_bytes()))
    };
    let (format, help) = if is_json {
        ("JSON", "turn it into CSV first, as with `jq -r '.[] | [.a, .b] | @csv'`")
    } else if ["<?xml", "<!doctype", "<html", "<table", "<tr>"].into_iter().any(has_tag) {
        ("XML or HTML", "open it in a spreadsheet, and save it as CSV")
    } else {
        return Ok(());
    };
    let at = sample.text.len() - start.len();
    let place = BlockSpan { block: sample.clone(), bytes: at..at + 1 };
    Err(place.error(format!("`{}` is {format}, not a table", sample.file), "").help(help))
}
