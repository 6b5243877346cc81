//! Random streams that stay the same from one release to the next.
//!
//! The conversions to ranges are written out here because those of `rand` change between versions.

use rand_xoshiro::rand_core::{Rng, SeedableRng};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy)]
pub enum Purpose {
    Rewiring = 0,
    Bonds = 1,
    Walks = 2,
}

/// Names one network of one run.
#[derive(Clone, Copy, Default)]
pub struct Key {
    pub seed: u64,
    pub network: u64,
}

#[derive(Clone)]
pub struct Stream(Xoshiro256PlusPlus);

impl Stream {
    pub fn new(key: Key, purpose: Purpose, batch: u64) -> Self {
        let parts = [key.seed, key.network, purpose as u64, batch];
        let state = parts.iter().fold(0, |state, part| scramble(state ^ part));
        Self(Xoshiro256PlusPlus::seed_from_u64(state))
    }

    /// Uniform on [0, 1).
    #[inline]
    pub fn fraction(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Uniform on 0..bound, with a bias under 2⁻³² for 32-bit bounds.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        ((self.0.next_u64() as u128 * bound as u128) >> 64) as usize
    }

    /// Distinct values of 0..bound in random order: a Fisher–Yates shuffle that stores only its swaps.
    pub fn distinct(&mut self, count: usize, bound: usize) -> Vec<usize> {
        let mut moved = FxHashMap::default();
        (0..count.min(bound))
            .map(|i| {
                let pick = i + self.below(bound - i);
                let displaced = moved.remove(&i).unwrap_or(i);
                match pick == i {
                    true => displaced,
                    false => moved.insert(pick, displaced).unwrap_or(pick),
                }
            })
            .collect()
    }
}

/// Distinct pairs of sites, each set of them as likely as any other.
pub fn random_pairs(n_sites: usize, count: usize, random: &mut Stream) -> Vec<[u32; 2]> {
    let numbers = random.distinct(count, n_sites * n_sites.saturating_sub(1) / 2);
    let pair = |number: usize| {
        let higher = (1 + 8 * number).isqrt().div_ceil(2);
        [higher as u32, (number - higher * (higher - 1) / 2) as u32]
    };
    numbers.into_iter().map(pair).collect()
}

/// The index in whose weight a fraction of the whole falls, given the weights' running totals.
pub fn pick(totals: &[f64], fraction: f64) -> usize {
    let whole = totals[totals.len() - 1];
    let mark = (fraction * whole).min(whole.next_down());
    totals.partition_point(|&total| total <= mark)
}

pub fn running_totals(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let totals = values.scan(0.0, |total, value| {
        *total += value;
        Some(*total)
    });
    totals.collect()
}

fn scramble(value: u64) -> u64 {
    SplitMix64::seed_from_u64(value).next_u64()
}

#[cfg(test)]
mod tests {
    use crate::testing::{seeded, stream};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(1000))]

        #[test]
        fn drawn_values_are_distinct(count in 0usize..40, bound in 0usize..40, seed: u64) {
            let drawn: std::collections::BTreeSet<_> = stream(seed).distinct(count, bound).into_iter().collect();
            prop_assert_eq!(drawn.len(), count.min(bound));
            prop_assert!(drawn.iter().all(|&value| value < bound));
        }
    }
}
