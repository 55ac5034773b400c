//! A column's cells as text. Each distinct text is kept once, and each row has its number.

use crate::util::alloc::{self, OutOfMemory};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// A text's position among the distinct ones of its column, in order of first appearance.
pub type TextCode = u32;

#[derive(Default)]
pub struct Texts {
    /// The text of each row.
    pub codes: Vec<TextCode>,
    distinct: Distinct,
    codes_by_text: HashTable<TextCode>,
}

#[derive(Default)]
struct Distinct {
    /// All the texts, one after another, and where each one ends.
    joined: String,
    ends: Vec<usize>,
    are_missing: Vec<bool>,
}

impl Distinct {
    #[inline]
    fn text(&self, code: TextCode) -> &str {
        let start = (code as usize).checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.joined[start..self.ends[code as usize]]
    }
}

impl Texts {
    /// Adds a row. `is_missing` says that its text is a word for a missing cell.
    #[inline]
    pub fn push(&mut self, text: &str, is_missing: bool) -> Result<(), OutOfMemory> {
        let code = match self.find(text) {
            Some(code) => code,
            None => self.add(text, is_missing)?,
        };
        alloc::reserve(&mut self.codes, 1)?;
        self.codes.push(code);
        Ok(())
    }

    fn add(&mut self, text: &str, is_missing: bool) -> Result<TextCode, OutOfMemory> {
        let (code, distinct) = (self.distinct_count() as TextCode, &mut self.distinct);
        distinct.joined.try_reserve(text.len()).map_err(|_| OutOfMemory)?;
        alloc::reserve(&mut distinct.ends, 1)?;
        alloc::reserve(&mut distinct.are_missing, 1)?;
        distinct.joined.push_str(text);
        distinct.ends.push(distinct.joined.len());
        distinct.are_missing.push(is_missing);

        let hash = |&code: &TextCode| FxBuildHasher.hash_one(distinct.text(code));
        self.codes_by_text.try_reserve(1, hash).map_err(|_| OutOfMemory)?;
        self.codes_by_text.insert_unique(hash(&code), code, hash);
        Ok(code)
    }

    #[inline]
    pub fn find(&self, text: &str) -> Option<TextCode> {
        let is_it = |&code: &TextCode| self.text(code) == text;
        self.codes_by_text.find(FxBuildHasher.hash_one(text), is_it).copied()
    }

    pub fn distinct_count(&self) -> usize {
        self.distinct.ends.len()
    }

    #[inline]
    pub fn text(&self, code: TextCode) -> &str {
        self.distinct.text(code)
    }

    pub fn is_missing(&self, code: TextCode) -> bool {
        self.distinct.are_missing[code as usize]
    }

    /// The text that was probably meant by one that no cell has.
    pub fn nearest(&self, text: &str) -> Option<&str> {
        let all = || (0..self.distinct_count() as TextCode).map(|code| self.text(code));
        let plain = text.trim().to_lowercase();
        all()
            .find(|other| other.to_lowercase() == plain)
            .or_else(|| crate::diagnostic::suggest::nearest(text, all()))
    }
}
