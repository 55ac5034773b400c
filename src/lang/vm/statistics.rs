//! Remembers the statistics of arrays that cannot change. Without that, code for each row that has
//! `mean(x[])` in it would take quadratic time.

use crate::lang::builtin::Implementation;
use crate::lang::slot::Slot;
use crate::lang::value::ArrayId;
use rustc_hash::FxHashMap;

/// A call such as `quantile(x[], p)` may differ for every row, so only this many are remembered.
const MOST_KEPT: usize = 1000;

/// A built-in's name, and the bits of its arguments.
pub type CacheKey = (Slot, [u64; 2]);

#[derive(Default)]
pub struct StatisticsCache {
    fixed: Vec<ArrayId>,
    results: FxHashMap<CacheKey, f64>,
}

impl StatisticsCache {
    /// Starts afresh. The caller must see to it that these arrays stay as they are until its next call.
    pub fn reset(&mut self, fixed: Vec<ArrayId>) {
        self.fixed = fixed;
        self.results.clear();
    }

    /// The key of a call, if it is a statistic of fixed arrays.
    #[inline]
    pub fn key(&self, name: Slot, body: Implementation, arguments: &[f64]) -> Option<CacheKey> {
        let (arrays, last) = match (body, arguments) {
            _ if self.fixed.is_empty() => return None,
            (Implementation::OfArray(_), &[a]) => ([a, a], a),
            (Implementation::OfArrayAndNumber(_), &[a, x]) => ([a, a], x),
            (Implementation::OfTwoArrays(_), &[a, b]) => ([a, b], b),
            _ => return None,
        };
        let are_fixed = arrays.iter().all(|&array| self.fixed.contains(&ArrayId::of(array)));
        are_fixed.then_some((name, [arrays[0].to_bits(), last.to_bits()]))
    }

    pub fn get(&self, key: CacheKey) -> Option<f64> {
        self.results.get(&key).copied()
    }

    pub fn insert(&mut self, key: CacheKey, result: f64) {
        if self.results.len() < MOST_KEPT {
            self.results.insert(key, result);
        }
    }
}
