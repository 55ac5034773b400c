//! "Did you mean…" for a name that stands for nothing.

use super::Error;
use crate::util::source::Span;

/// Longer names are not compared: the time would grow with the square of their length.
const LONGEST_NAME: usize = 48;

impl Error {
    /// Offers another name for the first `name` in the error's place.
    pub(crate) fn did_you_mean(self, name: &str, near: Option<&str>) -> Self {
        let Some(near) = near else { return self };
        self.with_replacement(format!("did you mean `{near}`?"), name, near)
    }

    /// Help whose fix replaces the first `name` in the error's place.
    pub(crate) fn with_replacement(self, help: String, name: &str, replacement: &str) -> Self {
        let Some((source, place)) = self.place() else { return self.help(help) };
        match source.slice(place).find(name).map(|at| place.start as usize + at) {
            Some(at) => self.fix(help, (&source, Span::new(at..at + name.len())), replacement),
            None => self.help(help),
        }
    }
}

pub fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    if name.len() > LONGEST_NAME {
        return None;
    }
    // One slip for every three letters; in a shorter name only the case may differ.
    let allowed = name.chars().count() / 3;
    let distance = |other: &str| match other.eq_ignore_ascii_case(name) {
        true => 0,
        false => strsim::osa_distance(name, other),
    };
    known
        .filter(|&other| other != name && other.len().abs_diff(name.len()) <= allowed)
        .map(|other| (distance(other), other))
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, other)| other)
}
