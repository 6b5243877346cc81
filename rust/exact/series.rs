//! Counts by length, as polynomials in x: the coefficient of xⁿ counts the walks of n steps.
//!
//! Putting one walk after another adds their lengths, so the ways to do that are the product of
//! the two series. If x + x² counts the walks from a to b, and 2x those from b on, then 2x² + 2x³
//! counts those from a through b.

use num_bigint::BigUint;
use std::convert::Infallible;

/// Besides its words, a coefficient has a vector's three, and about as many lost to the allocator.
const BYTES_PER_COEFFICIENT: usize = 48;

/// Which terms of a sum or a product are worked out.
#[derive(Clone, Copy)]
pub struct Cutoff {
    /// Higher powers are dropped.
    pub steps: usize,
    /// Coefficients after so many are not worked out, though `Series::highest` still tells of
    /// them. A forecast needs only this outline of a series.
    pub coefficients: usize,
}

impl Cutoff {
    pub fn exact_to(steps: usize) -> Self {
        Self { steps, coefficients: usize::MAX }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Series {
    lowest: usize,
    highest: usize,
    /// From the `lowest` power up. The first is not zero, and the zero series has none.
    coefficients: Vec<BigUint>,
}

impl Series {
    pub const ZERO: Self = Self { lowest: 0, highest: 0, coefficients: Vec::new() };

    pub fn one() -> Self {
        Self::new(0, vec![1u32.into()])
    }

    /// The series with these coefficients, from the power `lowest` up.
    pub fn new(lowest: usize, mut coefficients: Vec<BigUint>) -> Self {
        let is_used = |coefficient: &BigUint| *coefficient != BigUint::ZERO;
        let Some(last) = coefficients.iter().rposition(is_used) else { return Self::ZERO };
        coefficients.truncate(last + 1);
        let first = coefficients.iter().take_while(|coefficient| !is_used(coefficient)).count();
        coefficients.drain(..first);
        Self { lowest: lowest + first, highest: lowest + last, coefficients }
    }

    /// A stand-in for a series of which only the lowest and the highest power are known.
    pub fn outline(lowest: usize, highest: usize) -> Self {
        Self { lowest, highest: highest.max(lowest), ..Self::one() }
    }

    pub fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    pub fn is_one(&self) -> bool {
        self.highest == 0 && self.coefficients.first().is_some_and(|first| first.bits() == 1)
    }

    pub fn lowest(&self) -> usize {
        self.lowest
    }

    pub fn highest(&self) -> usize {
        self.highest
    }

    /// How many powers there are from the lowest to the highest.
    pub fn width(&self) -> usize {
        if self.is_zero() { 0 } else { self.highest + 1 - self.lowest }
    }

    /// About how many words a coefficient has. It looks at only a few, since a series may be long.
    pub fn words(&self) -> usize {
        let len = self.coefficients.len();
        // Only every second power may have a coefficient.
        let places = [0, len / 2, len / 2 + 1, len.saturating_sub(1)].into_iter();
        let bits = places.filter_map(|place| self.coefficients.get(place)).map(BigUint::bits).max();
        bits.unwrap_or(0).div_ceil(64) as usize
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        self.coefficients.len() * (BYTES_PER_COEFFICIENT + 8 * self.words())
    }

    /// Each power that has a coefficient, with that coefficient.
    pub fn terms(&self) -> impl Iterator<Item = (usize, &BigUint)> {
        (self.lowest..).zip(&self.coefficients).filter(|(_, count)| **count != BigUint::ZERO)
    }

    /// The coefficient of a power that is among the `terms`.
    pub fn coefficient(&self, power: usize) -> &BigUint {
        &self.coefficients[power - self.lowest]
    }

    /// The coefficients of x⁰ to x^steps.
    pub fn into_row(self, steps: usize) -> Vec<BigUint> {
        let mut row = vec![BigUint::ZERO; self.lowest];
        row.extend(self.coefficients);
        row.resize(steps + 1, BigUint::ZERO);
        row
    }

    /// The same walks, each one step longer.
    pub fn times_x(mut self, steps: usize) -> Self {
        if self.is_zero() || self.lowest >= steps {
            return Self::ZERO;
        }
        (self.lowest, self.highest) = (self.lowest + 1, steps.min(self.highest + 1));
        self.coefficients.truncate(self.width());
        self
    }

    /// Adds the shorter series to the longer, so a long one is never copied. Neither may pass the cutoff.
    pub fn add(&mut self, mut other: Self, cutoff: Cutoff) {
        debug_assert!(self.highest.max(other.highest) <= cutoff.steps);
        if other.coefficients.len() > self.coefficients.len() {
            std::mem::swap(self, &mut other);
        }
        self.add_multiple(&other, 0, &1u32.into(), cutoff);
    }

    /// Adds `a` times `b`.
    pub fn add_product(&mut self, a: &Self, b: &Self, cutoff: Cutoff) {
        let Ok(()) = self.add_product_while(a, b, cutoff, || Ok::<_, Infallible>(()));
    }

    /// The same, but for series so long that it should ask now and then whether to `go_on`.
    pub fn add_product_while<E>(
        &mut self,
        a: &Self,
        b: &Self,
        cutoff: Cutoff,
        mut go_on: impl FnMut() -> Result<(), E>,
    ) -> Result<(), E> {
        let (short, long) = if a.width() < b.width() { (a, b) } else { (b, a) };
        for (power, factor) in short.terms() {
            go_on()?;
            self.add_multiple(long, power, factor, cutoff);
        }
        // An outline lacks the terms that would have reached so far.
        if !short.is_zero() && a.lowest + b.lowest <= cutoff.steps {
            self.cover(self.lowest, cutoff.steps.min(a.highest + b.highest), cutoff);
        }
        Ok(())
    }

    /// Adds `factor` × x^power × `other`.
    pub fn add_multiple(&mut self, other: &Self, power: usize, factor: &BigUint, cutoff: Cutoff) {
        let lowest = other.lowest + power;
        if other.is_zero() || lowest > cutoff.steps {
            return;
        }
        self.cover(lowest, cutoff.steps.min(other.highest + power), cutoff);
        let sums = self.coefficients.iter_mut().skip(lowest - self.lowest);
        let pairs = sums.zip(&other.coefficients).take(cutoff.steps + 1 - lowest);
        if factor.bits() == 1 {
            pairs.for_each(|(sum, term)| *sum += term);
        } else {
            pairs.for_each(|(sum, term)| *sum += term * factor);
        }
    }

    /// Of paths or cycles that were counted in both directions. The remainders are a check on that.
    pub fn halved(mut self) -> Self {
        for count in &mut self.coefficients {
            assert!(!count.bit(0), "the two directions of a count differ");
            *count >>= 1;
        }
        self
    }

    /// Makes room for these powers.
    fn cover(&mut self, lowest: usize, highest: usize, cutoff: Cutoff) {
        if self.is_zero() {
            (self.lowest, self.highest) = (lowest, highest);
        } else if lowest < self.lowest {
            let room = (self.lowest - lowest).min(cutoff.coefficients);
            self.coefficients.splice(..0, std::iter::repeat_n(BigUint::ZERO, room));
            self.lowest = lowest;
        }
        self.highest = self.highest.max(highest);
        let width = self.highest + 1 - self.lowest;
        self.coefficients.resize(width.min(cutoff.coefficients), BigUint::ZERO);
    }

    /// The walks that are left when some `part` of them is taken away.
    ///
    /// No count is ever negative, so each subtraction is a check on the counts that went into it.
    pub fn without(mut self, part: &Self) -> Self {
        let unknown = self.lowest + self.coefficients.len()..=self.highest;
        for (power, count) in part.terms().filter(|(power, _)| !unknown.contains(power)) {
            let whole = power.checked_sub(self.lowest).and_then(|i| self.coefficients.get_mut(i));
            let whole = whole.filter(|whole| **whole >= *count);
            *whole.expect("a count by inclusion and exclusion came out negative") -= count;
        }
        match unknown.is_empty() {
            true => Self::new(self.lowest, self.coefficients),
            false => Self { highest: self.highest, ..Self::new(self.lowest, self.coefficients) },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn series(lowest: usize, coefficients: &[u32]) -> Series {
        Series::new(lowest, coefficients.iter().map(|&count| count.into()).collect())
    }

    #[test]
    fn products_add_lengths_up_to_the_cutoff() {
        let mut sum = series(0, &[1]);
        sum.add_product(&series(1, &[1, 1]), &series(1, &[2, 0, 5]), Cutoff::exact_to(4));
        assert_eq!(sum, series(0, &[1, 0, 2, 2, 5]));
        assert_eq!(sum.without(&series(0, &[1, 0, 0, 1, 5])), series(2, &[2, 1]));
    }

    #[test]
    #[should_panic(expected = "came out negative")]
    fn a_negative_count_is_caught() {
        series(1, &[3, 3]).without(&series(2, &[4]));
    }
}
