//! The random number generator behind `rand`. Its sequence for a seed must never change.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use std::hash::{BuildHasher, RandomState};

/// A generator that seeds itself on first use, unless `srand` came first.
#[derive(Default)]
pub struct Random(Option<Xoshiro256PlusPlus>);

impl Random {
    pub fn seed(&mut self, seed: f64) {
        // 0 and -0 give the same seed, and so do all NaNs.
        let bits = if seed.is_nan() { u64::MAX } else { (seed + 0.0).to_bits() };
        self.0 = Some(Xoshiro256PlusPlus::seed_from_u64(bits));
    }

    /// A number that is at least 0 and below 1, with 53 random bits.
    #[inline]
    pub fn next(&mut self) -> f64 {
        let unpredictable = || Xoshiro256PlusPlus::seed_from_u64(RandomState::new().hash_one(0));
        (self.0.get_or_insert_with(unpredictable).next_u64() >> 11) as i64 as f64
            / (1u64 << 53) as f64
    }
}
