//! Making each layer of states from the last, on all threads and without locks.
//!
//! A layer is divided into shards, each of which fits in a cache. In a *pass*, each thread takes a
//! shard at a time and posts its moves to the shards of the next layer. Then each thread takes a
//! new shard at a time, and adds up what was posted to it.
//!
//! Posting goes through main memory, so it is done as seldom as can be. A turn changes the use of
//! only a few sites of the frontier. States that differ in how the other sites are used cannot
//! become equal, so if that *pattern* decides the shard, then each shard can take several turns by
//! itself (Jensen 2003). Nothing rests on this but speed: equal states in two shards would just be
//! merged at the next posting.

use super::code::{Code, States, hash};
use super::counts::Counts;
use super::goal::Goal;
use super::shard::{Context, Merger, Move, SPREAD, Shard};
use super::turn::Turn;
use super::work::Work;
use crate::Result;
use crate::exact::meter::Meter;
use crate::exact::series::Series;
use crate::memory::{Buffer, MemoryBudget};
use rayon::prelude::*;
use std::ops::Range;
use std::sync::Mutex;

/// A shard of this many states, or of this many words of counts, fits in a core's own cache.
const SHARD_STATES: usize = if cfg!(test) { 8 } else { 1536 };
const SHARD_WORDS: usize = 32 * SHARD_STATES;
/// A thread posts to all shards at once, and with more than this it misses the cache each time.
const MOST_SHARDS: usize = 4096;
/// Posted moves are added up early once they take this many bytes, and half as many as the states.
const WAITING_BYTES: usize = if cfg!(test) { 1 << 12 } else { 1 << 27 };
/// Earlier still if memory is short, since adding them up needs room for the sums as well.
const ROOM_PER_WAITING: usize = 3;
/// The most turns that a shard takes by itself. A layer can grow severalfold in that time.
const MOST_OWN_TURNS: usize = 7;
/// The bound on length costs as much as a few moves. It is applied after every turn if it drops one
/// state in so many, as on `icgca-003`, and else only when moves are posted, as on `-pair-017`.
const BOUNDS_PER_DROP: usize = 12;

pub struct Sweep<'a> {
    pub goal: &'a Goal<'a>,
    pub turns: &'a [Turn<'a>],
    /// The most steps of a path. A trial may allow fewer than the goal.
    pub steps: usize,
    /// Without this a sweep finds the same states and keeps no counts, as a trial.
    pub is_counting: bool,
    pub meter: &'a Meter<'a>,
    pub memory: &'a MemoryBudget,
}

impl Sweep<'_> {
    /// The paths by length. `report` is told of each pass: the turns that it took, and its work.
    pub fn run<C: Code>(&self, mut report: impl FnMut(Range<usize>, Work)) -> Result<Series> {
        assert!(self.steps < 1 << 15, "lengths are kept in 16 bits");
        let context = Context {
            steps: self.steps,
            skip: self.goal.has_parity() as u32,
            paths: Mutex::new(Series::ZERO),
            memory: self.memory,
            meter: self.meter,
        };
        let mut shards =
            vec![Shard::<C>::first(self.goal.seeds.len(), self.is_counting, self.memory)?];
        let mut merger = Merger::new(self.memory)?;
        let (mut done, mut own_turns, mut prunes_each_turn) = (0, 0, true);
        while done < self.turns.len() {
            let (n_shards, last) = (shards_for(&shards), done + own_turns);
            let mut work = Work::default();
            if let ([shard], 1) = (&mut shards[..], n_shards) {
                for turn in &self.turns[done..=last] {
                    *shard = self.advance(shard, turn, true, &mut merger, &context, &mut work)?;
                }
                own_turns = 0;
            } else {
                let watched;
                (own_turns, watched) = undisturbed(&self.turns[last..], n_shards);
                let pattern = C::pattern(&self.turns[last], &watched);
                let address = |state: &[C::Word]| {
                    let key = if own_turns > 0 { pattern(state) } else { hash(state) };
                    // Hashing again keeps this apart from the state's place within its shard.
                    (((hash(&[key]).wrapping_mul(SPREAD) >> 32) * n_shards as u64) >> 32) as usize
                };
                let turns = &self.turns[done..=last];
                let pass = Pass {
                    sweep: self,
                    context: &context,
                    turns,
                    prunes_each_turn,
                    n_shards,
                    address,
                };
                shards = pass.run(shards, &mut work)?;
            }
            // Where it is applied only after several turns, it finds more to drop.
            let since_last = if prunes_each_turn { 1 } else { last + 1 - done };
            prunes_each_turn = BOUNDS_PER_DROP * work.dropped > since_last * work.bounded;
            report(done..last + 1, work);
            done = last + 1;
        }
        Ok(context.paths.into_inner().unwrap())
    }

    /// A shard after a turn that it takes by itself.
    fn advance<'m, C: Code>(
        &self,
        shard: &Shard<'m, C>,
        turn: &Turn,
        prunes: bool,
        merger: &mut Merger<'m, C>,
        context: &Context<'m>,
        work: &mut Work,
    ) -> Result<Shard<'m, C>> {
        merger.begin(shard.len())?;
        let moving = shard.each_move(turn, context, |state, moved| merger.add(state, moved))?;
        self.pay(moving, work)?;
        if prunes {
            self.pay(merger.prune(turn, context), work)?;
        }
        merger.finish(&[&shard.counts], turn, context)
    }

    fn pay(&self, more: Work, work: &mut Work) -> Result<()> {
        *work += more;
        self.meter.spend(more.nanoseconds())
    }
}

fn shards_for<C: Code>(shards: &[Shard<C>]) -> usize {
    let states: usize = shards.iter().map(Shard::len).sum();
    let words: usize = shards.iter().map(|shard| shard.counts.n_words()).sum();
    (states / SHARD_STATES).max(words / SHARD_WORDS).min(states).clamp(1, MOST_SHARDS)
}

/// How many turns after the first of `turns` leave enough classes alone for their patterns to fill
/// so many shards, and which classes those are. The last turn of all is never among them.
fn undisturbed(turns: &[Turn], n_shards: usize) -> (usize, Vec<bool>) {
    // A site has two usual uses, vacant or the end of a piece, and patterns are far from equally
    // common. So there should be a class for each factor of two in the shards.
    let needed = n_shards.ilog2() as usize;
    // For each class after the first turn, its present name, unless a turn has touched it.
    let mut names: Vec<_> = (0..turns[0].n_classes).map(Some).collect();
    let mut own_turns = 0;
    for turn in turns[1..].iter().take(MOST_OWN_TURNS.min(turns.len().saturating_sub(2))) {
        let after = |name: &Option<u8>| {
            let is_alone = |&class: &u8| class != turn.own && turn.offered[class as usize] == 0;
            name.filter(is_alone).map(|class| turn.renamed[class as usize])
        };
        let later: Vec<_> = names.iter().map(after).collect();
        if later.iter().flatten().count() < needed {
            break;
        }
        (names, own_turns) = (later, own_turns + 1);
    }
    (own_turns, names.iter().map(Option::is_some).collect())
}

/// Some turns that the shards take by themselves, and then one whose moves are posted.
struct Pass<'a, 'm, Address> {
    sweep: &'a Sweep<'a>,
    context: &'a Context<'m>,
    turns: &'a [Turn<'a>],
    /// Whether the bound on length is applied after each turn, or only after the last.
    prunes_each_turn: bool,
    n_shards: usize,
    /// The new shard of a state.
    address: Address,
}

/// The moves that one thread has posted to one new shard.
struct Mail<'m, C: Code> {
    states: States<'m, C>,
    moves: Buffer<'m, Move>,
}

/// What one thread has posted: its mail for each new shard, and the counts that the moves name.
struct Outbox<'m, C: Code> {
    mail: Vec<Mail<'m, C>>,
    sources: Vec<Counts<'m>>,
    work: Work,
}

impl<'m, Address: Sync> Pass<'_, 'm, Address> {
    fn run<C: Code>(&self, old: Vec<Shard<'m, C>>, work: &mut Work) -> Result<Vec<Shard<'m, C>>>
    where
        Address: Fn(&[C::Word]) -> usize,
    {
        let memory = self.context.memory;
        let most_waiting =
            WAITING_BYTES.max(memory.used() / 2).min(memory.left() / ROOM_PER_WAITING);
        let n_threads = rayon::current_num_threads().min(old.len());
        let (old, mut new) = (Mutex::new(old), Vec::new());
        while !old.lock().unwrap().is_empty() {
            let enough = memory.used() + most_waiting;
            let posting = (0..n_threads).into_par_iter().map(|_| self.post(&old, enough));
            let outboxes = posting.collect::<Result<Vec<_>>>()?;
            outboxes.iter().for_each(|outbox| *work += outbox.work);
            let is_last = old.lock().unwrap().is_empty();
            new = self.deliver(outboxes, new, is_last, work)?;
        }
        Ok(new)
    }

    /// Takes shards, and posts their moves, until none is left or so many bytes are in use.
    fn post<C: Code>(&self, old: &Mutex<Vec<Shard<'m, C>>>, enough: usize) -> Result<Outbox<'m, C>>
    where
        Address: Fn(&[C::Word]) -> usize,
    {
        let Self { sweep, context, .. } = *self;
        let memory = context.memory;
        let empty =
            |_| Ok(Mail { states: States::with_room(0, memory)?, moves: Buffer::new(memory) });
        let mut mail = (0..self.n_shards).map(empty).collect::<Result<Vec<_>>>()?;
        let (mut sources, mut work, mut merger) =
            (Vec::new(), Work::default(), Merger::new(memory)?);
        let (last, own_turns) = self.turns.split_last().expect("a pass has a turn");
        while sources.is_empty() || memory.used() < enough {
            let Some(mut shard) = old.lock().unwrap().pop() else { break };
            for turn in own_turns {
                let prunes = self.prunes_each_turn;
                shard = sweep.advance(&shard, turn, prunes, &mut merger, context, &mut work)?;
            }
            let source = sources.len() as u16;
            let moving = shard.each_move(last, context, |state, mut moved| {
                let Mail { states, moves } = &mut mail[(self.address)(state)];
                moved.source = source;
                states.push(state)?;
                moves.push(moved)
            })?;
            sweep.pay(moving, &mut work)?;
            sources.push(shard.counts);
        }
        Ok(Outbox { mail, sources, work })
    }

    /// Adds the posted moves to the new shards. There are no `earlier` ones the first time.
    fn deliver<C: Code>(
        &self,
        outboxes: Vec<Outbox<'m, C>>,
        earlier: Vec<Shard<'m, C>>,
        is_last: bool,
        work: &mut Work,
    ) -> Result<Vec<Shard<'m, C>>> {
        let Self { sweep, context, .. } = *self;
        let turn = &self.turns[self.turns.len() - 1];
        // All the sources go in one list, so each thread's are numbered from its own offset there.
        let mut sources = Vec::new();
        let mut inboxes: Vec<Vec<_>> = (0..self.n_shards).map(|_| Vec::new()).collect();
        for outbox in outboxes {
            let offset = 1 + sources.len() as u16;
            inboxes
                .iter_mut()
                .zip(outbox.mail)
                .for_each(|(inbox, mail)| inbox.push((offset, mail)));
            sources.extend(outbox.sources);
        }
        let mut earlier = earlier.into_iter();
        let jobs: Vec<_> = inboxes.into_iter().map(|inbox| (inbox, earlier.next())).collect();
        let make_shard = |merger: &mut Result<Merger<'m, C>>,
                          (inbox, earlier): (Vec<_>, Option<_>)| {
            let merger = merger.as_mut().map_err(|_| crate::Error::OutOfMemory)?;
            let earlier: Option<Shard<C>> = earlier;
            let posted = inbox.iter().map(|(_, mail): &(u16, Mail<C>)| mail.moves.len());
            merger.begin(posted.sum::<usize>() / 2 + earlier.as_ref().map_or(0, Shard::len))?;
            let mut kept = earlier.iter().flat_map(Shard::unmoved);
            kept.try_for_each(|(state, moved)| merger.add(state, moved))?;
            for (offset, Mail { states, moves }) in inbox {
                for (index, &(mut moved)) in moves.iter().enumerate() {
                    moved.source += offset;
                    merger.add(states.get(index), moved)?;
                }
            }
            let mut work = Work::default();
            if is_last {
                sweep.pay(merger.prune(turn, context), &mut work)?;
            }
            let first = earlier.as_ref().map_or(&sources[0], |shard| &shard.counts);
            let sources: Vec<_> = [first].into_iter().chain(&sources).collect();
            Ok((merger.finish(&sources, turn, context)?, work))
        };
        let made = jobs.into_par_iter().map_init(|| Merger::new(context.memory), make_shard);
        let made = made.collect::<Result<Vec<_>>>()?;
        made.iter().for_each(|&(_, more)| *work += more);
        Ok(made.into_iter().map(|(shard, _)| shard).collect())
    }
}
