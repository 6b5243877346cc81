//! The states' counts, as whole numbers of as many 64-bit words as they need.
//!
//! Adding these is the sweep's inner loop, so all the numbers of a shard lie in one vector, where a
//! library's big integers would each have their own.

use crate::Result;
use crate::memory::{Buffer, MemoryBudget};
use num_bigint::BigUint;

/// Whole numbers of `limbs` words each, low word first. A trial keeps no words at all.
pub struct Counts<'m> {
    words: Buffer<'m, u64>,
    limbs: usize,
}

/// What a move multiplies counts by.
#[derive(Clone, Copy)]
pub struct Factor<'a> {
    pub ways: u32,
    pub coefficient: Option<&'a BigUint>,
}

impl<'m> Counts<'m> {
    pub fn zeros(len: usize, limbs: usize, memory: &'m MemoryBudget) -> Result<Self> {
        Ok(Self { words: Buffer::filled(0, len * limbs, memory)?, limbs })
    }

    /// The single number 1.
    pub fn one(memory: &'m MemoryBudget) -> Result<Self> {
        Ok(Self { words: Buffer::filled(1, 1, memory)?, limbs: 1 })
    }

    pub fn limbs(&self) -> usize {
        self.limbs
    }

    pub fn n_words(&self) -> usize {
        self.words.len()
    }

    pub fn get(&self, place: usize) -> BigUint {
        match self.words[place * self.limbs..][..self.limbs] {
            [word] => word.into(),
            ref words => {
                BigUint::new(words.iter().flat_map(|&w| [w as u32, (w >> 32) as u32]).collect())
            }
        }
    }

    /// Adds `factor` times `len` numbers of `source`, from the place `from` on, to those from `to`.
    /// Returns false if a sum overflows, which leaves these counts spoilt.
    #[inline(always)]
    pub fn add(
        &mut self,
        to: usize,
        source: &Counts,
        from: usize,
        len: usize,
        factor: Factor,
    ) -> bool {
        let (wide, narrow) = (self.limbs, source.limbs);
        let sums = &mut self.words[to * wide..][..len * wide];
        let terms = &source.words[from * narrow..][..len * narrow];
        // The usual cases are spelt out so that each is compiled apart.
        let overflow = match (wide, narrow, factor.ways as u64, factor.coefficient) {
            (1, 1, 1, None) => add(sums, 1, terms, 1, 1),
            (1, 1, ways, None) => add(sums, 1, terms, 1, ways),
            (2, 2, 1, None) => add(sums, 2, terms, 2, 1),
            (2, 2, ways, None) => add(sums, 2, terms, 2, ways),
            (.., ways, None) => add(sums, wide, terms, narrow, ways),
            (.., ways, Some(coefficient)) => match u64::try_from(coefficient * ways) {
                Ok(small) => add(sums, wide, terms, narrow, small),
                Err(large) => add_large(sums, wide, terms, narrow, &large.into_original()),
            },
        };
        overflow == 0
    }

    /// Starts loading some numbers. Those that a shard gathers lie all over memory, and waiting
    /// for each in turn would take longer than adding it.
    #[inline(always)]
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    pub fn prefetch(&self, place: usize, len: usize) {
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            const WORDS_PER_LINE: usize = 8;
            const MOST_LINES: usize = 8;
            let words = &self.words[place * self.limbs..][..len * self.limbs];
            for word in words.iter().step_by(WORDS_PER_LINE).take(MOST_LINES).chain(words.last()) {
                // SAFETY: every x86-64 processor has SSE, and a prefetch changes nothing.
                unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(word).cast()) };
            }
        }
    }
}

/// Adds `factor` times each number of `terms` to its fellow in `sums`. Those have `narrow` and
/// `wide` words each. Returns 0 unless one overflows.
#[inline(always)]
fn add(sums: &mut [u64], wide: usize, terms: &[u64], narrow: usize, factor: u64) -> u64 {
    debug_assert!(narrow <= wide);
    let mut overflow = 0;
    for (sum, term) in sums.chunks_exact_mut(wide).zip(terms.chunks_exact(narrow)) {
        let (low, high) = sum.split_at_mut(narrow);
        let mut carry = 0;
        for (word, &part) in low.iter_mut().zip(term) {
            let total = *word as u128 + part as u128 * factor as u128 + carry as u128;
            (*word, carry) = (total as u64, (total >> 64) as u64);
        }
        for word in high {
            let spilt;
            (*word, spilt) = word.overflowing_add(carry);
            carry = spilt as u64;
        }
        overflow |= carry;
    }
    overflow
}

/// As `add`, by long multiplication, for a factor of several words.
#[cold]
fn add_large(sums: &mut [u64], wide: usize, terms: &[u64], narrow: usize, factor: &BigUint) -> u64 {
    let mut overflow = 0;
    for (sum, term) in sums.chunks_exact_mut(wide).zip(terms.chunks_exact(narrow)) {
        let Some(last) = term.iter().rposition(|&word| word != 0) else { continue };
        for (shift, digit) in factor.iter_u64_digits().enumerate() {
            if shift + last >= wide {
                return 1;
            }
            overflow |= add(&mut sum[shift..], wide - shift, &term[..=last], last + 1, digit);
        }
    }
    overflow
}
