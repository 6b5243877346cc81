//! Counting right halves of two lengths in one sum.
//!
//! The weights of the longer are shifted up, clear of any sum of the shorter. Then one descent does
//! the work of two. With a shift of 8, three longer halves and five shorter ones sum to 3 × 256 + 5.

use super::tree::Level;

/// By default there is one lane.
#[derive(Clone, Copy, Default)]
pub struct Lanes {
    shift: u32,
}

impl Lanes {
    /// Lanes for the last two levels, if the shifted weights still fit in 32 bits.
    pub fn two(levels: &[Level]) -> Option<Self> {
        let [.., shorter, longer] = levels else { return None };
        // A sum has a half at most once for each of its sites: `around` repeats it for each exit
        // that it blocks.
        let total: u64 = shorter.nodes.iter().map(|node| node.weight as u64).sum();
        let shift = total.checked_mul(levels.len() as u64)?.checked_ilog2()? + 1;
        let heaviest = longer.nodes.iter().map(|node| node.weight).max()?;
        (shift <= heaviest.leading_zeros()).then_some(Self { shift })
    }

    pub fn count(self) -> usize {
        1 + (self.shift > 0) as usize
    }

    pub fn pack(self, weight: u32, short_by: usize) -> u64 {
        (weight as u64) << if short_by == 0 { self.shift } else { 0 }
    }

    /// Adds `factor` times a packed sum to the totals of the longer and the shorter halves.
    #[inline(always)]
    pub fn add(self, totals: &mut [u128; 2], factor: u64, sum: u64) {
        totals[0] += factor as u128 * (sum >> self.shift) as u128;
        totals[1] += factor as u128 * (sum & !(u64::MAX << self.shift)) as u128;
    }
}
