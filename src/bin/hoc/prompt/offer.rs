//! Corrects an entry that has an error, so that the user need not type it again.

use hoc::{Error, syntax};

/// The correction of a longer entry would fill the screen.
const LONGEST_ENTRY: usize = 1000;

/// The statement that an error's first fix corrects, and the rest of the entry. The statements before
/// it have run. None if there is no fix in this entry, which starts at the line `first_line`.
pub fn corrected(entry: &str, first_line: usize, error: &Error) -> Option<String> {
    let fix = error.fixes().into_iter().next()?;
    let place = fix.location;
    if place.file != super::INPUT_NAME || place.line < first_line || entry.len() > LONGEST_ENTRY {
        return None;
    }
    let (before, after) = (entry.get(..place.bytes.start)?, entry.get(place.bytes.end..)?);
    let ends = syntax::tokens(before)
        .into_iter()
        .filter(|(bytes, _)| matches!(&before[bytes.clone()], ";" | "\n"));
    let start = ends.map(|(bytes, _)| bytes.end).rfind(|&end| syntax::is_complete(&before[..end]));
    let text = [&before[start.unwrap_or(0)..], &fix.replacement, after].concat();
    Some(text.trim().to_owned()).filter(|text| !text.is_empty())
}
