//! A column's cells as text. Each distinct text is kept once, and each row has its code.

use super::cell::{CellParser, Features, ParsedCell, content};
use super::source::{Block, BlockSpan};
use super::split::unquoted;
use super::{CellType, Census};
use crate::data::input::is_space;
use crate::util::alloc::{self, OutOfMemory};
use crate::util::source::Span;
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

/// A text's position among the distinct ones of its column, in order of first appearance.
pub type TextCode = u32;

/// At most this many short cells are remembered as they stand in the file.
const MAX_SHORT_CELLS: usize = 1 << 14;

#[derive(Default)]
pub struct Texts {
    /// The text of each row.
    pub codes: Vec<TextCode>,
    distinct: Distinct,
    codes_by_text: HashTable<TextCode>,
    /// The fast path: the codes of cells that are [`packed`].
    codes_by_cell: FxHashMap<[u64; 2], TextCode>,
    /// Whether some text has a quote in it. The lookup of undecoded cells is then unsafe, since one
    /// cell's escapes could match another's text.
    has_quote: bool,
}

#[derive(Default)]
struct Distinct {
    /// All the texts, one after another, and where each one ends.
    joined: String,
    ends: Vec<usize>,
    /// What each is as a cell.
    kinds: Vec<(CellType, Features)>,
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
    /// Adds some rows, given where their cells stand in a block's text.
    pub fn extend(
        &mut self,
        text: &[u8],
        cells: &[Span],
        parser: &CellParser,
    ) -> Result<(), OutOfMemory> {
        alloc::reserve(&mut self.codes, cells.len())?;
        for &cell in cells {
            let key = packed(text, cell);
            let code = match key.and_then(|key| self.codes_by_cell.get(&key)) {
                Some(&code) => code,
                None => self.code_of(&text[cell.range()], key, parser)?,
            };
            self.codes.push(code);
        }
        Ok(())
    }

    /// Adds some rows that all have this text.
    pub fn repeat(&mut self, text: &str, rows: usize) -> Result<(), OutOfMemory> {
        let code = match self.find(text) {
            Some(code) => code,
            None => self.add(text, ParsedCell::without_value(CellType::Text))?,
        };
        alloc::reserve(&mut self.codes, rows)?;
        self.codes.resize(self.codes.len() + rows, code);
        Ok(())
    }

    /// The census of the rows that were added last, whose cells these are.
    pub fn census(&self, block: &Arc<Block>, cells: &[Span], parser: &CellParser) -> Census {
        let mut census = Census::new(parser);
        for (row, &code) in self.codes[self.codes.len() - cells.len()..].iter().enumerate() {
            let (type_, features) = self.distinct.kinds[code as usize];
            census.count(type_, features, row, || BlockSpan {
                block: block.clone(),
                bytes: cells[row].range(),
            });
        }
        census
    }

    #[inline(never)]
    fn code_of(
        &mut self,
        cell: &[u8],
        key: Option<[u64; 2]>,
        parser: &CellParser,
    ) -> Result<TextCode, OutOfMemory> {
        // Most cells repeat an earlier text byte for byte, and need no decoding.
        let code = match self.find_bytes(unquoted(cell)) {
            Some(code) if !self.has_quote => code,
            _ => return self.find_or_add(cell, parser),
        };
        if let Some(key) = key
            && self.codes_by_cell.len() < MAX_SHORT_CELLS
        {
            self.codes_by_cell.insert(key, code);
        }
        Ok(code)
    }

    fn find_or_add(&mut self, cell: &[u8], parser: &CellParser) -> Result<TextCode, OutOfMemory> {
        let content = content(cell);
        let text = content.trim_matches(is_space);
        match self.find(text) {
            Some(code) => Ok(code),
            None => self.add(text, parser.parse(cell)),
        }
    }

    fn add(&mut self, text: &str, cell: ParsedCell) -> Result<TextCode, OutOfMemory> {
        self.has_quote |= text.contains('"');
        let code = self.distinct_count() as TextCode;
        let distinct = &mut self.distinct;
        distinct.joined.try_reserve(text.len()).map_err(|_| OutOfMemory)?;
        alloc::reserve(&mut distinct.ends, 1)?;
        alloc::reserve(&mut distinct.kinds, 1)?;
        distinct.joined.push_str(text);
        distinct.ends.push(distinct.joined.len());
        distinct.kinds.push((cell.type_, cell.features));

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
        self.distinct.kinds[code as usize].0 == CellType::Missing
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

/// A cell of up to 16 bytes as two integers, which are quick to hash and to compare. It is padded
/// with zeros, which no text has.
#[inline(always)]
fn packed(text: &[u8], cell: Span) -> Option<[u64; 2]> {
    let bytes = u128::from_le_bytes(*text[cell.start as usize..].first_chunk()?);
    let padding = 16usize.checked_sub(cell.range().len())?;
    let bytes = bytes & u128::MAX.unbounded_shr(8 * padding as u32);
    Some([bytes as u64, (bytes >> 64) as u64])
}
