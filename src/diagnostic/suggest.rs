//! "Did you mean…" for an undefined name.

use super::Error;
use crate::util::source::Span;

/// Longer names are not compared: the time would grow with the square of their length.
const LONGEST_NAME: usize = 48;

impl Error {
    /// Offers `near`, if there is one, in place of the first `name` in the error's text.
    pub(crate) fn did_you_mean(self, name: &str, near: Option<&str>) -> Self {
        let Some(near) = near else { return self };
        self.with_replacement(format!("did you mean `{near}`?"), name, near)
    }

    /// Adds help with a guess that replaces the first `name` in the error's text.
    pub(crate) fn with_replacement(self, help: String, name: &str, replacement: &str) -> Self {
        let Some((source, place)) = self.place() else { return self.help(help) };
        match source.slice(place).find(name).map(|at| place.start as usize + at) {
            Some(at) => self.guess(help, (&source, Span::new(at..at + name.len())), replacement),
            None => self.help(help),
        }
    }
}

/// The known name that is spelt most like this one, if any is close.
pub fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    if name.len() > LONGEST_NAME {
        return None;
    }
    // One typo is allowed for every three letters. In a shorter name, only the case may differ.
    let allowed = name.chars().count() / 3;
    let distance = |other: &str| {
        if other.eq_ignore_ascii_case(name) { 0 } else { strsim::osa_distance(name, other) }
    };
    known
        .filter(|&other| other != name && other.len().abs_diff(name.len()) <= allowed)
        .map(|other| (distance(other), other))
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, other)| other)
}
