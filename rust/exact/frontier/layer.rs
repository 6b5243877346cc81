//! All the states between two turns.
//!
//! Threads first take a shard each and sort its moves by the hashes of the new states, and then take
//! a new shard each and add up its moves. So there are no locks, and each table fits in a cache.

use super::bound::Bound;
use super::goal::Goal;
use super::shard::{Counts, Entry, List, Shard, hash};
use super::stage::Stage;
use super::state::{END, FINISHED, Mover, Token, token};
use super::store::{Purse, Store};
use crate::workers::Stop;
use crate::{Error, Result};
use num_bigint::BigUint;
use rayon::prelude::*;

const STATES_PER_SHARD: usize = if cfg!(test) { 16 } else { 1024 };
/// Moves are added up early once they take this many bytes, and a third as many as the states.
const WAITING_BYTES: usize = if cfg!(test) { 1 << 12 } else { 1 << 27 };

#[derive(Clone, Copy, Default)]
pub struct Work {
    moves: usize,
    /// Counts added to others.
    terms: usize,
}

impl Work {
    pub fn nanoseconds(self, limbs: f64) -> f64 {
        3000.0 + 250.0 * self.moves as f64 + 3.0 * limbs * self.terms as f64
    }
}

pub struct Layer<'p> {
    shards: Vec<Shard<'p>>,
    steps: usize,
    closed: bool,
    purse: &'p Purse,
}

impl<'p> Layer<'p> {
    /// Without `counting`, a layer finds the same states and keeps no counts, as a trial.
    pub fn first(goal: &Goal, steps: usize, counting: bool, purse: &'p Purse) -> Result<Self> {
        let state: Vec<_> = (0..goal.seeds.len() as u8).map(|seed| token(seed, END)).collect();
        let (mut states, tokens) = (List::new(purse), state.len() as u32);
        states
            .push(Entry { hash: 0, ways: 1, first: 0, shortest: 0, lengths: 1, tokens }, &state)?;
        let limbs = counting as usize;
        let counts = Counts { words: Store::filled(1, limbs, purse)?, limbs };
        Ok(Self { shards: vec![Shard { states, counts }], steps, closed: goal.closed, purse })
    }

    pub fn limbs(&self) -> usize {
        self.shards.last().map_or(0, |shard| shard.counts.limbs)
    }

    pub fn len(&self) -> usize {
        self.shards.iter().map(|shard| shard.states.len()).sum()
    }

    /// The finished paths, by length.
    pub fn paths(&self) -> Vec<BigUint> {
        let Shard { states, counts } = &self.shards[0];
        let finished = states.iter().find(|(_, state)| *state == [FINISHED]);
        finished.map_or(Vec::new(), |(entry, _)| counts.by_length(&entry))
    }

    /// Takes one turn, unless it needs more than `most` nanoseconds. The work is the same on any threads.
    pub fn advance(&mut self, stage: &Stage, most: f64, stop: &Stop) -> Result<Work> {
        let (limbs, bytes) = (self.limbs() as f64, self.purse.used());
        let n_shards = shards_for(self.len().max(bytes / 256));
        let patience = WAITING_BYTES.max(bytes / 3).min(self.purse.left() / 3);
        let mut parents = std::mem::take(&mut self.shards).into_iter();
        let mut work = Work::default();
        while parents.len() > 0 {
            let (mut waiting, enough) = (Vec::new(), self.purse.used() + patience);
            while parents.len() > 0 && (waiting.is_empty() || self.purse.used() < enough) {
                let batch: Vec<_> =
                    parents.by_ref().take(4 * rayon::current_num_threads()).collect();
                let moved = batch.into_par_iter().map(|Shard { states, counts }| {
                    Ok((self.moves(&states, stage, n_shards, most, stop)?, counts))
                });
                for ((lists, more), counts) in moved.collect::<Result<Vec<_>>>()? {
                    work = Work { moves: work.moves + more.moves, terms: work.terms + more.terms };
                    waiting.push((lists, counts));
                }
                if work.nanoseconds(limbs) > most {
                    return Err(Error::OutOfTime);
                }
            }
            self.absorb(waiting, stage, n_shards, stop)?;
        }
        Ok(work)
    }

    /// The moves from some states, sorted into shards.
    fn moves(
        &self,
        states: &List,
        stage: &Stage,
        n_shards: usize,
        most: f64,
        stop: &Stop,
    ) -> Result<(Vec<List<'p>>, Work)> {
        let lists = (0..n_shards).map(|_| states.for_moves(n_shards, self.purse));
        let mut lists = lists.collect::<Result<Vec<_>>>()?;
        let reserved = (n_shards > 1) as usize;
        let (mut mover, mut work) = (Mover::new(stage, self.closed), Work::default());
        for (parent, state) in states.iter() {
            stop.check()?;
            if work.nanoseconds(0.0) > most {
                return Err(Error::OutOfTime);
            }
            mover.each_move(
                state,
                self.steps - parent.shortest as usize,
                |child, steps, ways| {
                    work.moves += 1;
                    work.terms += parent.lengths as usize;
                    let (hash, tokens) = (hash(child), child.len() as u32);
                    let shortest = parent.shortest + steps as u16;
                    let entry =
                        Entry { hash: (hash >> 16) as u32, ways, shortest, tokens, ..parent };
                    let shard = reserved + (((hash >> 48) as usize * (n_shards - reserved)) >> 16);
                    lists[if child == [FINISHED] { 0 } else { shard }].push(entry, child)
                },
            )?;
        }
        Ok((lists, work))
    }

    /// Adds moves to the shards that are being made.
    fn absorb(
        &mut self,
        waiting: Vec<(Vec<List>, Counts)>,
        stage: &Stage,
        n_shards: usize,
        stop: &Stop,
    ) -> Result<()> {
        let (mut rows, counts): (Vec<_>, Vec<_>) =
            waiting.into_iter().map(|(lists, counts)| (lists.into_iter(), counts)).unzip();
        let mut earlier = std::mem::take(&mut self.shards).into_iter();
        let column = |_| (rows.iter_mut().flat_map(Iterator::next).collect(), earlier.next());
        let columns: Vec<(Vec<_>, _)> = (0..n_shards).map(column).collect();
        let merged = columns.into_par_iter().map(|(lists, earlier)| {
            let earlier = earlier.iter().map(|shard| (&shard.states, &shard.counts));
            let mut moves: Vec<_> = earlier.chain(lists.iter().zip(&counts)).collect();
            moves.retain(|(list, _)| list.len() > 0);
            let mut bound = Bound::default();
            let longest = |state: &[Token]| match &stage.distances {
                Some(distances) => {
                    self.steps.checked_sub(bound.steps_needed(state, distances, self.closed))
                }
                None => Some(self.steps),
            };
            Shard::merge(&moves, longest, self.purse, stop)
        });
        self.shards = merged.collect::<Result<_>>()?;
        Ok(())
    }
}

/// Of several shards, the first is kept for the finished paths, whose counts need the most limbs.
fn shards_for(states: usize) -> usize {
    // There is a list of moves for each pair of shards, and it should not be short.
    let shards = (states / STATES_PER_SHARD).min((64 * states / STATES_PER_SHARD).isqrt() / 2);
    if shards < 2 { 1 } else { 1 + shards.next_multiple_of(2) }
}
