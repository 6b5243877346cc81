//! A share of a layer's states, small enough for a cache, and how moves are added up into one.

use super::bound::Bound;
use super::code::{Choices, Code, NO_POWER, States, hash};
use super::counts::{Counts, Factor};
use super::turn::Turn;
use super::work::Work;
use crate::exact::meter::Meter;
use crate::exact::series::{Cutoff, Series};
use crate::memory::{Buffer, MemoryBudget};
use crate::{Error, Result};
use num_bigint::BigUint;
use std::sync::Mutex;

/// How many moves ahead the counts are fetched: enough to hide the wait for memory.
const FETCH_AHEAD: usize = 8;
/// A table that is mostly empty seldom needs a second probe. So it is made with the first number of
/// places for each state, and made again when it is down to the second.
const PLACES_PER_STATE: usize = 4;
const FEWEST_PLACES_PER_STATE: usize = 3;
/// Spreads a hash over the high bits of a word. It is 2⁶⁴ over the golden ratio.
pub const SPREAD: u64 = 0x9E37_79B9_7F4A_7C15;

/// What all the shards of one sweep share.
pub struct Context<'m> {
    /// The most steps of a path.
    pub steps: usize,
    /// 1 if only every second length has a count, and else 0.
    pub skip: u32,
    /// The whole paths so far.
    pub paths: Mutex<Series>,
    pub memory: &'m MemoryBudget,
    pub meter: &'m Meter<'m>,
}

impl Context<'_> {
    /// How many counts there are from one length to another.
    #[inline(always)]
    fn counts_in(&self, shortest: u16, longest: u16) -> usize {
        ((longest - shortest) >> self.skip) as usize + 1
    }
}

/// A state's counts: where they start among those of its shard, and the lengths that they span.
#[derive(Clone, Copy)]
pub struct Run {
    first: u32,
    shortest: u16,
    longest: u16,
    /// The bound on the steps that the state still needs, or `UNKNOWN`. A turn that leaves the
    /// pieces as they are hands it on, since the sites to come have only become fewer.
    needed: u16,
}

const UNKNOWN: u16 = u16::MAX;

/// Counts on their way to a state. The run has the lengths that they will have there.
#[derive(Clone, Copy)]
pub struct Move {
    run: Run,
    ways: u32,
    /// The shard whose counts these are.
    pub source: u16,
    /// If the path ends here with a series other than 1, the power whose coefficient applies.
    ending_power: u16,
}

impl Move {
    #[inline(always)]
    fn factor<'t>(&self, turn: &'t Turn) -> Factor<'t> {
        let ending = turn.ending.as_ref().filter(|_| self.ending_power != NO_POWER);
        let coefficient = ending.map(|ending| ending.coefficient(self.ending_power as usize));
        Factor { ways: self.ways, coefficient }
    }
}

/// Distinct states, each with a run of counts.
pub struct Shard<'m, C: Code> {
    states: States<'m, C>,
    runs: Buffer<'m, Run>,
    pub counts: Counts<'m>,
}

impl<'m, C: Code> Shard<'m, C> {
    /// The one state before the first turn. If not `is_counting`, no counts are kept.
    pub fn first(seeds: usize, is_counting: bool, memory: &'m MemoryBudget) -> Result<Self> {
        let mut states = States::with_room(1, memory)?;
        states.push(&C::first_state(seeds))?;
        let runs =
            Buffer::filled(Run { first: 0, shortest: 0, longest: 0, needed: UNKNOWN }, 1, memory)?;
        let counts = if is_counting { Counts::one(memory) } else { Counts::zeros(0, 0, memory) }?;
        Ok(Self { states, runs, counts })
    }

    pub fn len(&self) -> usize {
        self.runs.len()
    }

    /// Each state, with a move that only copies its counts.
    pub fn unmoved(&self) -> impl Iterator<Item = (&[C::Word], Move)> {
        self.runs.iter().enumerate().map(|(index, &run)| {
            (self.states.get(index), Move { run, ways: 1, source: 0, ending_power: NO_POWER })
        })
    }

    /// Calls `emit` with each move of a turn, and the state that it leads to. Moves that finish a
    /// path go to the context. It stops short once the meter could not pay for the work.
    #[inline(always)]
    pub fn each_move(
        &self,
        turn: &Turn,
        context: &Context,
        mut emit: impl FnMut(&[C::Word], Move) -> Result<()>,
    ) -> Result<Work> {
        let (mut code, mut work, mut n_moves) = (C::default(), Work::default(), 0);
        let series = turn.ending.as_deref().filter(|ending| !ending.is_one());
        let mut choices = Choices::default();
        let most_moves = context.meter.left() / Work::of_moves::<C>(1).nanoseconds();
        for (index, &run) in self.runs.iter().enumerate() {
            context.meter.stop.check()?;
            if n_moves as f64 > most_moves {
                break;
            }
            let spare = context.steps - run.shortest as usize;
            choices.clear();
            code.list_choices(turn, self.states.get(index), spare, &mut choices);
            if let Some(series) = series {
                choices.multiply_endings(series, spare);
            }
            for (state, choice) in choices.iter::<C>() {
                let steps = choice.steps as usize;
                let shortest = run.shortest + choice.steps;
                let longest = (run.longest as usize + steps).min(context.steps) as u16;
                let needed = if choice.is_idle { run.needed } else { UNKNOWN };
                let run = Run { first: run.first, shortest, longest, needed };
                let moved =
                    Move { run, ways: choice.ways, source: 0, ending_power: choice.ending_power };
                n_moves += 1;
                work.counts += context.counts_in(shortest, longest);
                match state {
                    Some(state) => {
                        work.tokens += if C::IS_ONE_WORD { 0 } else { state.len() };
                        emit(state, moved)?;
                    }
                    None => self.finish_paths(moved, turn, context),
                }
            }
        }
        work += Work::of_moves::<C>(n_moves);
        Ok(Work { turns: 1, words: work.counts * self.counts.limbs(), ..work })
    }

    #[cold]
    fn finish_paths(&self, moved: Move, turn: &Turn, context: &Context) {
        if self.counts.limbs() == 0 {
            return;
        }
        let Run { first, shortest, longest, .. } = moved.run;
        let mut counts = vec![BigUint::ZERO; (longest - shortest) as usize + 1];
        for (place, count) in counts.iter_mut().step_by(1 << context.skip).enumerate() {
            *count = self.counts.get(first as usize + place);
        }
        let Factor { ways, coefficient } = moved.factor(turn);
        let factor = coefficient.map_or(ways.into(), |coefficient| coefficient * ways);
        let (found, cutoff) = (Series::new(0, counts), Cutoff::exact_to(context.steps));
        context.paths.lock().unwrap().add_multiple(&found, shortest as usize, &factor, cutoff);
    }
}

/// One thread's working memory, for adding up the moves that lead to equal states.
pub struct Merger<'m, C: Code> {
    /// A hash table of places in `states`, with linear probing. Its size is a power of two.
    table: Buffer<'m, u32>,
    /// Leaves of a hash the bits that number a slot.
    shift: u32,
    states: States<'m, C>,
    /// For each state, the lengths that reach it.
    runs: Buffer<'m, Run>,
    /// Each move, and the place of its state.
    moves: Buffer<'m, (Move, u32)>,
    bound: Bound,
}

const EMPTY: u32 = u32::MAX;

impl<'m, C: Code> Merger<'m, C> {
    pub fn new(memory: &'m MemoryBudget) -> Result<Self> {
        Ok(Self {
            table: Buffer::new(memory),
            shift: 0,
            states: States::with_room(0, memory)?,
            runs: Buffer::new(memory),
            moves: Buffer::new(memory),
            bound: Bound::default(),
        })
    }

    /// Starts a shard of about so many states.
    pub fn begin(&mut self, states: usize) -> Result<()> {
        self.states.truncate(0);
        self.runs.truncate(0);
        self.moves.truncate(0);
        self.resize_table(states)
    }

    #[cold]
    fn resize_table(&mut self, states: usize) -> Result<()> {
        self.table.refill(EMPTY, (PLACES_PER_STATE * (states + 1)).next_power_of_two())?;
        self.shift = u64::BITS - self.table.len().ilog2();
        for index in 0..self.runs.len() {
            self.place_of(index);
        }
        Ok(())
    }

    /// The place of the first state that equals the one at `last`, which the table may not have yet.
    /// An empty slot is read as holding `last`. That spares a branch which cannot be predicted.
    #[inline(always)]
    fn place_of(&mut self, last: usize) -> usize {
        let state = self.states.get(last);
        let mut slot = (hash(state).wrapping_mul(SPREAD) >> self.shift) as usize;
        loop {
            let place = last.min(self.table[slot] as usize);
            if self.states.get(place) == state {
                self.table[slot] = place as u32;
                return place;
            }
            slot = (slot + 1) & (self.table.len() - 1);
        }
    }

    /// The state is put at the end of the list, and taken off again if it was there already.
    #[inline(always)]
    pub fn add(&mut self, state: &[C::Word], moved: Move) -> Result<()> {
        let last = self.runs.len();
        self.states.push(state)?;
        self.runs.push(moved.run)?;
        let place = self.place_of(last);
        let run = &mut self.runs[place];
        run.shortest = run.shortest.min(moved.run.shortest);
        run.longest = run.longest.max(moved.run.longest);
        run.needed = run.needed.min(moved.run.needed);
        let len = last + (place == last) as usize;
        self.states.truncate(len);
        self.runs.truncate(len);
        if FEWEST_PLACES_PER_STATE * len > self.table.len() {
            self.resize_table(len)?;
        }
        self.moves.push((moved, place as u32))
    }

    /// Drops the lengths of each state that leave too few steps to join its pieces.
    pub fn prune(&mut self, turn: &Turn, context: &Context) -> Work {
        let mut work = Work::default();
        let Some(distances) = &turn.distances else { return work };
        for (index, run) in self.runs.iter_mut().enumerate() {
            if run.needed == UNKNOWN {
                let pieces = C::pieces(turn, self.states.get(index));
                let spare = context.steps - run.shortest as usize;
                let (needed, n_pieces) =
                    self.bound.steps_needed(pieces, distances, turn.may_close, spare);
                run.needed = needed.min(context.steps + 1) as u16;
                work.pairs_of_pieces += (n_pieces + 1) * (n_pieces + 1);
                work.bounded += 1;
                work.dropped += ((run.shortest + run.needed) as usize > context.steps) as usize;
            }
            let most = context.steps.checked_sub(run.needed as usize);
            match most.filter(|&most| most >= run.shortest as usize) {
                Some(most) => run.longest = run.longest.min(most as u16),
                // No length is left.
                None => (run.shortest, run.longest) = (u16::MAX, 0),
            }
        }
        work
    }

    /// The shard that the moves make. `sources` holds the counts that they name.
    pub fn finish(
        &mut self,
        sources: &[&Counts],
        turn: &Turn,
        context: &Context<'m>,
    ) -> Result<Shard<'m, C>> {
        let is_alive = |run: &Run| run.shortest <= run.longest;
        let n_states = self.runs.iter().filter(|run| is_alive(run)).count();
        let mut states = States::with_room(n_states, context.memory)?;
        let (mut runs, mut n_counts) = (Buffer::with_room(n_states, context.memory)?, 0);
        for (index, run) in self.runs.iter_mut().enumerate().filter(|(_, run)| is_alive(run)) {
            states.push(self.states.get(index))?;
            runs.push(Run { first: n_counts as u32, ..*run })?;
            run.first = n_counts as u32;
            n_counts += context.counts_in(run.shortest, run.longest);
        }
        u32::try_from(n_counts).map_err(|_| Error::OutOfMemory)?;
        let limbs_of = |(moved, _): &(Move, u32)| sources[moved.source as usize].limbs();
        let mut limbs = match sources {
            [only] => only.limbs(),
            _ => self.moves.iter().map(limbs_of).max().unwrap_or(0),
        };
        loop {
            let mut counts = Counts::zeros(n_counts, limbs, context.memory)?;
            if limbs == 0 || self.add_up(sources, turn, context, &mut counts)? {
                return Ok(Shard { states, runs, counts });
            }
            // An ending's coefficients may add many words at once, so long counts grow by a share.
            limbs += 1 + limbs / 16;
        }
    }

    /// Whether the sums fit in their limbs.
    fn add_up(
        &self,
        sources: &[&Counts],
        turn: &Turn,
        context: &Context,
        sums: &mut Counts,
    ) -> Result<bool> {
        context.meter.stop.check()?;
        for (index, &(moved, target)) in self.moves.iter().enumerate() {
            if sources.len() > 1
                && let Some((Move { run, source, .. }, _)) = self.moves.get(index + FETCH_AHEAD)
            {
                let len = context.counts_in(run.shortest, run.longest);
                sources[*source as usize].prefetch(run.first as usize, len);
            }
            let (run, target) = (moved.run, self.runs[target as usize]);
            let longest = run.longest.min(target.longest);
            if target.shortest <= run.shortest && run.shortest <= longest {
                let to =
                    target.first as usize + context.counts_in(target.shortest, run.shortest) - 1;
                let (source, len) =
                    (sources[moved.source as usize], context.counts_in(run.shortest, longest));
                if !sums.add(to, source, run.first as usize, len, moved.factor(turn)) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}
