//! Sorts rows by their keys, and puts those with equal keys into groups.

use super::texts::TextCode;
use super::{CellType, RowIndex, Rows};
use crate::util::alloc::{self, OutOfMemory};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

/// Memory is reserved for this many more distinct keys at a time.
const RESERVED_KEYS: usize = 4096;
/// Integer keys below this are looked up by their value, if there are as many rows.
const SMALL_INTEGERS: usize = 1 << 18;
const NO_CODE: u32 = u32::MAX;

/// An integer that sorts as a key does, with NaN, a missing key, last.
fn sortable(key: f64) -> u64 {
    // Adding 0 makes -0 and 0 one key.
    let bits = (key + 0.0).to_bits();
    if key.is_nan() {
        u64::MAX
    } else if key < 0.0 {
        !bits
    } else {
        bits | 1 << 63
    }
}

/// For each row, a number that sorts as its cell in this column does. Text goes by code point.
pub fn sort_keys(rows: Rows, column: usize) -> Vec<f64> {
    if let Some(values) = rows.values(column, 0..rows.len()) {
        return values.into_owned();
    }
    let (texts, codes) = rows.codes(column, 0..rows.len()).expect("a key has values or texts");
    let mut ranks: FxHashMap<TextCode, f64> = codes.iter().map(|&code| (code, f64::NAN)).collect();
    let mut present = Vec::from_iter(ranks.keys().copied().filter(|&code| !texts.is_missing(code)));
    present.sort_unstable_by_key(|&code| texts.text(code));
    ranks.extend(present.into_iter().zip((0..).map(f64::from)));
    codes.iter().map(|code| ranks[code]).collect()
}

/// The positions of the rows in ascending order of their keys, of which the first decides first.
/// Rows with equal keys keep their order.
pub fn sorted(keys: &[Vec<f64>], row_count: usize) -> Vec<RowIndex> {
    let mut order = Vec::from_iter(0..row_count as RowIndex);
    for key in keys.iter().rev() {
        order.sort_by_cached_key(|&position| sortable(key[position as usize]));
    }
    order
}

/// One column or expression by which rows are grouped.
#[derive(Default)]
pub struct GroupKey<'a> {
    /// A code for each row, and for each code a number that sorts as its group should.
    codes: Cow<'a, [u32]>,
    pub values: Vec<f64>,
    /// The codes of an expression's values, by their bits.
    known: FxHashMap<u64, u32>,
    /// The fast path: the codes of small integers, by their values.
    integers: Vec<u32>,
    /// For a column, the position of the first row with each code that any row has.
    firsts: Vec<usize>,
}

impl<'a> GroupKey<'a> {
    /// Texts come in order of first appearance, and all else in ascending order.
    pub fn of_column(rows: Rows<'a>, column: usize) -> Result<Self, OutOfMemory> {
        let Some((texts, codes)) = rows.codes(column, 0..rows.len()) else {
            return Self::of_values(rows, column);
        };
        let is_text = rows.type_of(column) == CellType::Text;
        alloc::probe_for::<[f64; 5]>(texts.distinct_count())?;
        let mut values = vec![f64::NAN; texts.distinct_count()];
        let (mut is_seen, mut firsts) = (vec![false; values.len()], Vec::new());
        for (position, &code) in codes.iter().enumerate() {
            if !std::mem::replace(&mut is_seen[code as usize], true) {
                firsts.push(position);
                if !texts.is_missing(code) {
                    let value = if is_text { None } else { rows.value(column, position) };
                    values[code as usize] = value.unwrap_or(position as f64);
                }
            }
        }
        // Files may differ in their notation, so that one text has two values.
        let has_other_value = |(position, &code): (usize, &u32)| {
            rows.value(column, position)
                .is_some_and(|value| sortable(value) != sortable(values[code as usize]))
        };
        if !is_text
            && rows.table.has_several_files()
            && codes.iter().enumerate().any(has_other_value)
        {
            return Self::of_values(rows, column);
        }
        Ok(Self { codes, values, firsts, ..Self::default() })
    }

    fn of_values(rows: Rows, column: usize) -> Result<Self, OutOfMemory> {
        let mut key = Self::with_capacity(rows.len());
        key.extend(&rows.values(column, 0..rows.len()).expect("a key has values or texts"))?;
        Ok(key)
    }

    /// The positions of two rows whose keys are equal, but are typed differently.
    pub fn typed_differently(&self) -> Option<[usize; 2]> {
        let mut firsts = Vec::from_iter(
            self.firsts.iter().map(|&position| (sortable(self.value(position)), position)),
        );
        firsts.sort_unstable();
        firsts.array_windows().find(|[a, b]| a.0 == b.0).map(|[a, b]| [a.1, b.1])
    }

    /// The key of an expression, for this many rows.
    pub fn with_capacity(rows: usize) -> Self {
        let integers = vec![NO_CODE; rows.min(SMALL_INTEGERS)];
        Self { codes: Vec::with_capacity(rows).into(), integers, ..Self::default() }
    }

    /// Adds an expression's values for some more rows.
    pub fn extend(&mut self, values: &[f64]) -> Result<(), OutOfMemory> {
        alloc::reserve(self.codes.to_mut(), values.len())?;
        for chunk in values.chunks(RESERVED_KEYS) {
            self.known.try_reserve(chunk.len()).map_err(|_| OutOfMemory)?;
            alloc::reserve(&mut self.values, chunk.len())?;
            let code_of = |&value: &f64| {
                let mut new_code = || {
                    self.values.push(value);
                    self.values.len() as u32 - 1
                };
                match self.integers.get_mut(value as i32 as usize) {
                    Some(code) if f64::from(value as i32) == value => {
                        if *code == NO_CODE {
                            *code = new_code();
                        }
                        *code
                    }
                    // The hash function needs low bits that vary, and a round number has none.
                    _ => *self.known.entry(value.to_bits().swap_bytes()).or_insert_with(new_code),
                }
            };
            self.codes.to_mut().extend(chunk.iter().map(code_of));
        }
        Ok(())
    }

    /// The number by which one row sorts. For an expression, that is its value.
    pub fn value(&self, position: usize) -> f64 {
        self.values[self.codes[position] as usize]
    }

    /// For each code, its place among the distinct values. Codes with equal values share one.
    fn ranks(&self) -> Vec<u32> {
        let mut by_value =
            Vec::from_iter(self.values.iter().map(|&value| sortable(value)).zip(0..));
        by_value.sort_unstable();
        let mut ranks = vec![0; by_value.len()];
        for (equals, rank) in by_value.chunk_by(|a, b| a.0 == b.0).zip(0..) {
            for &(_, code) in equals {
                ranks[code] = rank;
            }
        }
        ranks
    }
}

/// Rows in groups. Within a group they keep their order.
pub struct Groups {
    /// The rows' positions, group after group, and where each group ends among those.
    order: Vec<RowIndex>,
    ends: Vec<usize>,
}

impl Groups {
    /// Groups rows by one or more keys. This does a counting sort for each key, so the time is
    /// linear.
    pub fn new(keys: &[GroupKey]) -> Result<Self, OutOfMemory> {
        // Each distinct key takes a rank, a count and a label, and each row two positions.
        let distinct: usize = keys.iter().map(|key| key.values.len()).sum();
        alloc::probe_for::<u64>(5 * distinct + keys[0].codes.len())?;
        let ranks = Vec::from_iter(keys.iter().map(GroupKey::ranks));
        let rank = |key: usize, position: RowIndex| {
            ranks[key][keys[key].codes[position as usize] as usize]
        };
        let row_count = keys[0].codes.len();
        let last = keys.len() - 1;
        let mut groups =
            Self::by_counting(0..row_count as RowIndex, ranks[last].len(), |at| rank(last, at));
        for key in (0..last).rev() {
            groups = Self::by_counting(groups.order.iter().copied(), ranks[key].len(), |at| {
                rank(key, at)
            });
        }
        if last > 0 {
            let are_equal =
                |&a: &RowIndex, &b: &RowIndex| (0..=last).all(|key| rank(key, a) == rank(key, b));
            let mut end = 0;
            groups.ends = Vec::from_iter(groups.order.chunk_by(are_equal).map(|group| {
                end += group.len();
                end
            }));
        }
        Ok(groups)
    }

    fn by_counting(
        positions: impl Iterator<Item = RowIndex> + Clone,
        rank_count: usize,
        rank: impl Fn(RowIndex) -> u32,
    ) -> Self {
        // Each entry is first the size of a group, then where its next row goes, and at last its end.
        let mut next = vec![0; rank_count];
        for position in positions.clone() {
            next[rank(position) as usize] += 1;
        }
        let mut total = 0;
        for entry in &mut next {
            total += std::mem::replace(entry, total);
        }
        let mut order = vec![0; total];
        for position in positions {
            let next = &mut next[rank(position) as usize];
            order[*next] = position;
            *next += 1;
        }
        Self { order, ends: next }
    }

    /// The positions of each group's rows.
    pub fn iter(&self) -> impl Iterator<Item = &[RowIndex]> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts
            .zip(&self.ends)
            .map(|(start, &end)| &self.order[start..end])
            .filter(|group| !group.is_empty())
    }
}
