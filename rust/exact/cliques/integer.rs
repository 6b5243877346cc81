//! Whole numbers of any size that are quick while they fit in 128 bits, as nearly all do in joining.

use num_bigint::{BigInt, Sign};

/// Its value is the sum of its two parts.
#[derive(Clone, Default)]
pub struct Integer {
    small: i128,
    large: BigInt,
}

impl Integer {
    pub fn is_zero(&self) -> bool {
        self.as_small() == Some(0)
    }

    pub fn to_bigint(&self) -> BigInt {
        &self.large + self.small
    }

    #[inline]
    pub fn add_product(&mut self, a: &Self, b: &Self) {
        let quickly = || a.as_small()?.checked_mul(b.as_small()?)?.checked_add(self.small);
        match quickly() {
            Some(sum) => self.small = sum,
            None => self.large += a.to_bigint() * b.to_bigint(),
        }
    }

    fn as_small(&self) -> Option<i128> {
        (self.large.sign() == Sign::NoSign).then_some(self.small)
    }
}

impl From<i64> for Integer {
    fn from(value: i64) -> Self {
        Self { small: value.into(), large: BigInt::ZERO }
    }
}

impl From<BigInt> for Integer {
    fn from(value: BigInt) -> Self {
        match i128::try_from(&value) {
            Ok(small) => Self { small, large: BigInt::ZERO },
            Err(_) => Self { small: 0, large: value },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn sums_of_products_match_big_integers(terms in prop::collection::vec((any::<i64>(), 0..70u32, any::<i64>()), 0..20)) {
            let (mut sum, mut expected) = (Integer::default(), BigInt::ZERO);
            for (a, shift, b) in terms {
                let a = BigInt::from(a) << shift;
                expected += &a * b;
                sum.add_product(&a.into(), &b.into());
            }
            prop_assert_eq!(sum.to_bigint(), expected);
        }
    }
}
