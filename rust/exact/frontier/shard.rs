//! The states whose hashes fall in one range, and how moves to them are added up.

use super::state::Token;
use super::store::{Purse, Store};
use crate::Result;
use crate::workers::Stop;
use num_bigint::BigUint;
use std::hash::{BuildHasher, Hash, Hasher};

/// A state, which is reached in `ways` times as many ways as some run of counts says.
#[derive(Clone, Copy)]
pub struct Entry {
    pub hash: u32,
    pub ways: u32,
    /// Where the run starts among a shard's counts, the steps that its first stands for, and its size.
    pub first: u32,
    pub shortest: u16,
    pub lengths: u16,
    pub tokens: u32,
}

pub fn hash(state: &[Token]) -> u64 {
    let mut hasher = rustc_hash::FxBuildHasher.build_hasher();
    Token::hash_slice(state, &mut hasher);
    hasher.finish().wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

pub struct List<'p> {
    entries: Store<'p, Entry>,
    tokens: Store<'p, Token>,
}

impl<'p> List<'p> {
    pub fn new(purse: &'p Purse) -> Self {
        Self { entries: Store::new(purse), tokens: Store::new(purse) }
    }

    /// With room for the moves from one `share` of these states, if each has a couple.
    pub fn for_moves<'q>(&self, share: usize, purse: &'q Purse) -> Result<List<'q>> {
        let entries = Store::with_room(2 * self.entries.len() / share, purse)?;
        Ok(List { entries, tokens: Store::with_room(2 * self.tokens.len() / share, purse)? })
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline(always)]
    pub fn push(&mut self, entry: Entry, state: &[Token]) -> Result<()> {
        self.entries.extend(&[entry])?;
        self.tokens.extend(state)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Entry, &[Token])> {
        let mut rest = &self.tokens[..];
        self.entries.iter().map(move |&entry| {
            let state;
            (state, rest) = rest.split_at(entry.tokens as usize);
            (entry, state)
        })
    }
}

/// Whole numbers of `limbs` words each, low word first. A trial keeps no words at all.
pub struct Counts<'p> {
    pub words: Store<'p, u64>,
    pub limbs: usize,
}

impl Counts<'_> {
    #[inline(always)]
    fn of(&self, entry: &Entry) -> &[u64] {
        &self.words[entry.first as usize * self.limbs..][..entry.lengths as usize * self.limbs]
    }

    /// An entry's counts, from length 0.
    pub fn by_length(&self, entry: &Entry) -> Vec<BigUint> {
        let number = |words: &[u64]| {
            BigUint::new(
                words.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect(),
            )
        };
        let mut counts = vec![BigUint::ZERO; entry.shortest as usize];
        counts.extend(self.of(entry).chunks(self.limbs).map(number));
        counts
    }
}

pub struct Shard<'p> {
    pub states: List<'p>,
    pub counts: Counts<'p>,
}

/// A distinct state, and the least and one past the most steps that reach it.
#[derive(Clone, Copy)]
struct Found<'a> {
    state: &'a [Token],
    hash: u32,
    first: u32,
    span: [u16; 2],
}

impl<'p> Shard<'p> {
    /// Adds up moves to equal states, keeping of each the lengths up to what `longest` allows it.
    pub fn merge(
        moves: &[(&List, &Counts)],
        mut longest: impl FnMut(&[Token]) -> Option<usize>,
        purse: &'p Purse,
        stop: &Stop,
    ) -> Result<Self> {
        let (mut found, targets) = distinct(moves, purse, stop)?;
        let (mut n_states, mut n_tokens, mut n_counts) = (0, 0, 0);
        for found in found.iter_mut() {
            stop.check()?;
            let [shortest, end] = found.span;
            let end =
                longest(found.state).map_or(0, |steps| end.min(steps as u16 + 1)).max(shortest);
            found.span[1] = end;
            found.first = u32::try_from(n_counts).map_err(|_| crate::Error::OutOfMemory)?;
            if end > shortest {
                n_states += 1;
                n_tokens += found.state.len();
                n_counts += (end - shortest) as usize;
            }
        }
        let entries = Store::with_room(n_states, purse)?;
        let mut states = List { entries, tokens: Store::with_room(n_tokens, purse)? };
        for &Found { state, hash, first, span: [shortest, end] } in found.iter() {
            if end > shortest {
                let (lengths, tokens) = (end - shortest, state.len() as u32);
                states.push(Entry { hash, ways: 1, first, shortest, lengths, tokens }, state)?;
            }
        }
        let mut limbs = moves.iter().map(|(_, counts)| counts.limbs).max().unwrap_or(0);
        loop {
            let mut counts = Counts { words: Store::filled(0, n_counts * limbs, purse)?, limbs };
            if limbs == 0 || add_up(moves, &found, &targets, &mut counts, stop)? {
                return Ok(Self { states, counts });
            }
            limbs += 1;
        }
    }
}

/// The distinct states, and which of them each move leads to.
fn distinct<'a, 'p>(
    moves: &[(&'a List, &Counts)],
    purse: &'p Purse,
    stop: &Stop,
) -> Result<(Store<'p, Found<'a>>, Store<'p, u32>)> {
    let total: usize = moves.iter().map(|(list, _)| list.len()).sum();
    let mask = (2 * total).next_power_of_two() - 1;
    let mut slots = Store::filled(u32::MAX, mask + 1, purse)?;
    let mut found = Store::<Found>::with_room(total, purse)?;
    let mut targets = Store::with_room(total, purse)?;
    for (list, _) in moves {
        stop.check()?;
        for (Entry { hash, shortest, lengths, .. }, state) in list.iter() {
            let (mut slot, end) = (hash as usize & mask, shortest + lengths);
            loop {
                match found.get_mut(slots[slot] as usize) {
                    Some(known) if known.hash == hash && known.state == state => {
                        known.span = [known.span[0].min(shortest), known.span[1].max(end)];
                        break;
                    }
                    Some(_) => slot = (slot + 1) & mask,
                    None => {
                        slots[slot] = found.len() as u32;
                        found.extend(&[Found { state, hash, first: 0, span: [shortest, end] }])?;
                        break;
                    }
                }
            }
            targets.extend(&[slots[slot]])?;
        }
    }
    Ok((found, targets))
}

/// Whether the sums fit in their limbs.
fn add_up(
    moves: &[(&List, &Counts)],
    found: &[Found],
    targets: &[u32],
    sums: &mut Counts,
    stop: &Stop,
) -> Result<bool> {
    let mut targets = targets.iter().map(|&target| &found[target as usize]);
    let mut ahead = moves
        .iter()
        .flat_map(|(list, counts)| list.entries.iter().map(|entry| counts.of(entry)))
        .skip(8);
    for (list, counts) in moves {
        stop.check()?;
        for (entry, target) in list.entries.iter().zip(&mut targets) {
            prefetch(ahead.next().unwrap_or_default());
            let lengths = entry.lengths.min(target.span[1].saturating_sub(entry.shortest)) as usize;
            if lengths == 0 {
                continue;
            }
            let first = target.first as usize + (entry.shortest - target.span[0]) as usize;
            let into = &mut sums.words[first * sums.limbs..][..lengths * sums.limbs];
            let from = &counts.of(entry)[..lengths * counts.limbs];
            // The usual cases are spelt out so that each is compiled apart.
            let carry = match (sums.limbs, counts.limbs, entry.ways) {
                (1, 1, 1) => add(into, 1, from, 1, 1),
                (1, 1, ways) => add(into, 1, from, 1, ways),
                (2, 2, 1) => add(into, 2, from, 2, 1),
                (2, 2, ways) => add(into, 2, from, 2, ways),
                (wide, narrow, ways) => add(into, wide, from, narrow, ways),
            };
            if carry != 0 {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// Adds `ways` times each number of `from` to its fellow in `into`. Returns 0 unless one overflows.
#[inline(always)]
fn add(into: &mut [u64], wide: usize, from: &[u64], narrow: usize, ways: u32) -> u64 {
    let mut overflow = 0;
    for (sum, term) in into.chunks_exact_mut(wide).zip(from.chunks_exact(narrow)) {
        let (low, high) = sum.split_at_mut(narrow);
        let mut carry = 0;
        for (word, &part) in low.iter_mut().zip(term) {
            let total = *word as u128 + part as u128 * ways as u128 + carry as u128;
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

/// The counts that a shard adds up lie all over memory, and waiting for them would take longest.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
fn prefetch(words: &[u64]) {
    #[cfg(target_arch = "x86_64")]
    for word in words.iter().step_by(8).take(8) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 processor has SSE, and a prefetch changes nothing.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(word).cast()) };
    }
}
