//! A column's cells as text. Each distinct text is kept once, and each row has its code.

use super::CellType;
use super::cell::{self, MissingWords};
use super::split::{content, unquoted};
use crate::data::input::is_space;
use crate::util::alloc::{self, OutOfMemory};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::ops::Range;

/// A text's position among the distinct ones of its column, in order of first appearance.
pub type TextCode = u32;

#[derive(Default)]
pub struct Texts {
    /// The text of each row.
    pub codes: Vec<TextCode>,
    distinct: Distinct,
    codes_by_text: HashTable<TextCode>,
    /// Whether some text has a quote in it. The lookup of undecoded cells is then unsafe, since one
    /// cell's escapes could match another's text.
    has_quote: bool,
}

#[derive(Default)]
struct Distinct {
    /// All the texts, one after another, and where each one ends.
    joined: String,
    ends: Vec<usize>,
    are_missing: Vec<bool>,
}

impl Distinct {
    #[inline(always)]
    fn range(&self, code: TextCode) -> Range<usize> {
        let index = code as usize;
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        start..self.ends[index]
    }

    #[inline(always)]
    fn bytes(&self, code: TextCode) -> &[u8] {
        &self.joined.as_bytes()[self.range(code)]
    }
}

impl Texts {
    /// Adds some rows, given their cells as they stand in the file.
    pub fn extend<'c>(
        &mut self,
        cells: impl ExactSizeIterator<Item = &'c [u8]>,
        missing: &MissingWords,
    ) -> Result<(), OutOfMemory> {
        alloc::reserve(&mut self.codes, cells.len())?;
        for cell in cells {
            // Most cells repeat an earlier text byte for byte, and need no decoding.
            let code = match self.find_bytes(unquoted(cell)) {
                Some(code) if !self.has_quote => code,
                _ => self.find_or_add(cell, missing)?,
            };
            self.codes.push(code);
        }
        Ok(())
    }

    #[inline(never)]
    fn find_or_add(
        &mut self,
        cell: &[u8],
        missing: &MissingWords,
    ) -> Result<TextCode, OutOfMemory> {
        let content = content(cell);
        let text = content.trim_matches(is_space);
        match self.find(text) {
            Some(code) => Ok(code),
            None => self.add(text, cell::parse(cell, missing, "").type_ == CellType::Missing),
        }
    }

    fn add(&mut self, text: &str, is_missing: bool) -> Result<TextCode, OutOfMemory> {
        self.has_quote |= text.contains('"');
        let code = self.distinct_count() as TextCode;
        let distinct = &mut self.distinct;
        distinct.joined.try_reserve(text.len()).map_err(|_| OutOfMemory)?;
        alloc::reserve(&mut distinct.ends, 1)?;
        alloc::reserve(&mut distinct.are_missing, 1)?;
        distinct.joined.push_str(text);
        distinct.ends.push(distinct.joined.len());
        distinct.are_missing.push(is_missing);

        let hash = |&code: &TextCode| FxBuildHasher.hash_one(distinct.bytes(code));
        self.codes_by_text.try_reserve(1, hash).map_err(|_| OutOfMemory)?;
        self.codes_by_text.insert_unique(hash(&code), code, hash);
        Ok(code)
    }

    pub fn find(&self, text: &str) -> Option<TextCode> {
        self.find_bytes(text.as_bytes())
    }

    #[inline(always)]
    fn find_bytes(&self, text: &[u8]) -> Option<TextCode> {
        let has_text = |&code: &TextCode| self.distinct.bytes(code) == text;
        self.codes_by_text.find(FxBuildHasher.hash_one(text), has_text).copied()
    }

    pub fn distinct_count(&self) -> usize {
        self.distinct.ends.len()
    }

    #[inline]
    pub fn text(&self, code: TextCode) -> &str {
        &self.distinct.joined[self.distinct.range(code)]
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
