//! The sweep over the defects. Each in turn is left out or chosen, and equal states are added up.
//!
//! States with the same crossing pieces form a *group*. A turn never takes a crossing piece away, so
//! it goes through the groups in rising order. A new group is complete as soon as the old ones up to
//! it are done, and an old one is freed as soon as no new one needs it. So memory holds little more
//! than one set of states at a time.

use super::layout::Defect;
use super::state::State;
use crate::Result;
use crate::memory::{Buffer, MemoryBudget};
use crate::random::{pick, running_totals};
use crate::workers::Stop;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

/// So many old groups are moved at a time, which is enough to share among threads.
const GROUPS_AT_ONCE: usize = if cfg!(test) { 2 } else { 256 };
/// A turn may double the states, and needs room for its moves too.
const ROOM_TO_GROW: f64 = 2.0;
/// Sums have 64 bits, to save memory. A turn adds up at most a few hundred terms for each, so one
/// that passes `MOST_BITS` is divided beforehand, and keeps only its `LOW_BITS`.
const MOST_BITS: u32 = if cfg!(test) { 7 } else { 53 };
const LOW_BITS: u32 = if cfg!(test) { 5 } else { 36 };

/// A state, and `factor` times a run of sums: one for each number of defects chosen.
#[derive(Clone, Copy)]
pub struct Entry {
    pub state: State,
    first: u32,
    pub fewest_defects: u8,
    most_defects: u8,
    factor: i8,
}

impl Entry {
    fn len(&self) -> usize {
        (self.most_defects - self.fewest_defects) as usize + 1
    }
}

/// Distinct states with the same crossings, in order.
pub struct Group<'m> {
    pub entries: Buffer<'m, Entry>,
    /// Of the signs of the choices that lead to each.
    sums: Buffer<'m, i64>,
}

/// Entries on their way to one new group, and the old group whose sums they name.
type Moves<'m> = (Buffer<'m, Entry>, Arc<Group<'m>>);

impl<'m> Group<'m> {
    pub fn crossings(&self) -> State {
        self.entries[0].state.crossings()
    }

    pub fn sums(&self, entry: &Entry) -> &[i64] {
        &self.sums[entry.first as usize..][..entry.len()]
    }

    /// The entries after a defect's turn, for each new group. No more than `steps` are chosen.
    fn moves(
        self,
        defect: &Defect,
        steps: usize,
        memory: &'m MemoryBudget,
    ) -> Result<Vec<Moves<'m>>> {
        let (sign, mut moved) = (if defect.is_missing { -1 } else { 1 }, self.entries.to_vec());
        for entry in self.entries.iter().filter(|entry| (entry.fewest_defects as usize) < steps) {
            for (state, ways) in entry.state.with_bond(defect.ends).into_iter().flatten() {
                let fewest_defects = entry.fewest_defects + 1;
                let most_defects = steps.min(entry.most_defects as usize + 1) as u8;
                moved.push(Entry {
                    state,
                    fewest_defects,
                    most_defects,
                    factor: sign * ways,
                    ..*entry
                });
            }
        }
        for &end in defect.ends.iter().filter(|end| end.is_last) {
            let without = |entry: Entry| {
                let moved =
                    move |(state, ways)| Entry { state, factor: entry.factor * ways, ..entry };
                entry.state.without(end).into_iter().flatten().map(moved)
            };
            moved = moved.into_iter().flat_map(without).collect();
        }
        // This sort is quick on lists that are mostly in order, as these are.
        moved.sort_by_key(|entry| entry.state);
        let source = Arc::new(self);
        let for_one_group = |alike| Ok((Buffer::copy_of(alike, memory)?, source.clone()));
        moved
            .chunk_by(|a, b| a.state.crossings() == b.state.crossings())
            .map(for_one_group)
            .collect()
    }

    /// Adds up the entries that have equal states.
    fn merged(moves: &[Moves], memory: &'m MemoryBudget) -> Result<Self> {
        let with_sums =
            moves.iter().flat_map(|(entries, source)| entries.iter().map(|e| (*e, source.sums(e))));
        let mut terms: Vec<_> = with_sums.collect();
        terms.sort_by_key(|(entry, _)| entry.state);
        let (mut entries, mut sums) = (Vec::new(), Vec::new());
        for equal in terms.chunk_by(|a, b| a.0.state == b.0.state) {
            let fewest_defects =
                equal.iter().fold(u8::MAX, |n, (entry, _)| n.min(entry.fewest_defects));
            let most_defects = equal.iter().fold(0, |n, (entry, _)| n.max(entry.most_defects));
            let first = sums.len();
            entries.push(Entry {
                first: first as u32,
                fewest_defects,
                most_defects,
                factor: 1,
                ..equal[0].0
            });
            sums.resize(first + entries[entries.len() - 1].len(), 0i64);
            for (entry, terms) in equal {
                let place = first + (entry.fewest_defects - fewest_defects) as usize;
                for (sum, term) in sums[place..].iter_mut().zip(*terms) {
                    *sum = sum
                        .checked_add(term * entry.factor as i64)
                        .expect("large sums are divided");
                }
            }
        }
        Ok(Self {
            entries: Buffer::copy_of(&entries, memory)?,
            sums: Buffer::copy_of(&sums, memory)?,
        })
    }
}

/// The states after some turns, by rising crossings.
pub struct Pieces<'m> {
    pub groups: Vec<Group<'m>>,
    /// The sums are in units of 2 to this power.
    pub shift: u32,
    steps: usize,
    memory: &'m MemoryBudget,
}

impl<'m> Pieces<'m> {
    pub fn new(steps: usize, memory: &'m MemoryBudget) -> Result<Self> {
        let empty =
            Entry { state: State::EMPTY, first: 0, fewest_defects: 0, most_defects: 0, factor: 1 };
        let group = Group {
            entries: Buffer::copy_of(&[empty], memory)?,
            sums: Buffer::copy_of(&[1], memory)?,
        };
        Ok(Self { groups: vec![group], shift: 0, steps, memory })
    }

    pub fn n_states(&self) -> usize {
        self.groups.iter().map(|group| group.entries.len()).sum()
    }

    /// If another turn might not fit in memory, takes off the later half of the states. The count is
    /// a sum over states, so those can go through the turns apart, and only miss some merging.
    pub fn set_half_aside(&mut self) -> Option<Self> {
        let bytes = |group: &Group| size_of_val(&group.entries[..]) + size_of_val(&group.sums[..]);
        let totals = running_totals(self.groups.iter().map(|group| bytes(group) as f64));
        let is_tight = ROOM_TO_GROW * totals.last()? > self.memory.left() as f64;
        let half = (is_tight && totals.len() > 1).then(|| pick(&totals, 0.5).max(1))?;
        Some(Self { groups: self.groups.split_off(half), ..*self })
    }

    /// Takes off the high bits of the groups that have large sums, to go through the turns apart.
    pub fn set_high_bits_aside(&mut self) -> Result<Option<Self>> {
        let memory = self.memory;
        let is_large =
            |group: &&mut Group| group.sums.iter().any(|sum| sum.unsigned_abs() >> MOST_BITS > 0);
        let high_part = |group: &mut Group<'m>| {
            let mut sums = Buffer::copy_of(&group.sums, memory)?;
            sums.iter_mut().for_each(|sum| *sum /= 1 << LOW_BITS);
            group.sums.iter_mut().for_each(|sum| *sum %= 1 << LOW_BITS);
            let mut entries = group.entries.to_vec();
            entries.retain(|entry| {
                sums[entry.first as usize..][..entry.len()].iter().any(|&sum| sum != 0)
            });
            Ok(Group { entries: Buffer::copy_of(&entries, memory)?, sums })
        };
        let groups = self
            .groups
            .par_iter_mut()
            .filter(is_large)
            .map(high_part)
            .collect::<Result<Vec<_>>>()?;
        Ok((!groups.is_empty()).then_some(Self { groups, shift: self.shift + LOW_BITS, ..*self }))
    }

    pub fn take_turn(&mut self, defect: &Defect, stop: &Stop) -> Result<()> {
        let Self { steps, memory, .. } = *self;
        let mut old = std::mem::take(&mut self.groups).into_iter().peekable();
        let mut waiting = BTreeMap::<State, Vec<Moves>>::new();
        while old.peek().is_some() {
            stop.check()?;
            let batch: Vec<_> = old.by_ref().take(GROUPS_AT_ONCE).collect();
            let moved = batch.into_par_iter().map(|group| group.moves(defect, steps, memory));
            for moves in moved.collect::<Result<Vec<_>>>()?.into_iter().flatten() {
                waiting.entry(moves.0[0].state.crossings()).or_default().push(moves);
            }
            let incomplete = old.peek().map(|next| waiting.split_off(&next.crossings()));
            let complete = Vec::from_iter(
                std::mem::replace(&mut waiting, incomplete.unwrap_or_default()).into_values(),
            );
            let merged = complete.into_par_iter().map(|moves| Group::merged(&moves, memory));
            self.groups.extend(merged.collect::<Result<Vec<_>>>()?);
        }
        Ok(())
    }
}
