//! States as one word of 128 bits. This is the fast code, for frontiers of up to 24 sites.
//!
//! Each site of the frontier has a slot of five bits. It says that the site is `VACANT`, or passed
//! `THROUGH`, or else names its *mate*: the slot at the other end of its piece, or `FINAL` if the
//! path ends there for good. So two pieces 1–4 and 2–`FINAL`, with site 3 passed through, are
//!
//! ```text
//! slot    1      2        3       4      5
//! value   4    FINAL   THROUGH    1    VACANT
//! ```
//!
//! Exchanging two twins gives a state with the same future. So after each move the slots of each
//! class of twins are sorted, and most such states become one.

use super::code::{Choice, Choices, Code, hash};
use super::turn::{Class, END, NO_CLASS, Turn};
use crate::graph::Site;
use std::hint::select_unpredictable;

/// A slot's number, from 1, or one of the three values below.
type Value = u8;
const VACANT: Value = 0;
const FINAL: Value = 30;
const THROUGH: Value = 31;

const BITS: u32 = 5;
const MOST_SLOTS: usize = 24;
/// Sorting m twins takes m²/2 exchanges. With more than this, `tokens` is as fast: see the
/// near-cliques `icgca-013` to `icgca-019`.
const MOST_TWINS: usize = 5;

/// Has `value` in every slot.
const fn in_every_slot(value: Value) -> u128 {
    let ones = ((1 << (BITS as usize * MOST_SLOTS)) - 1) / ((1 << BITS) - 1);
    (ones << BITS) * value as u128
}

/// A set of slots, as the highest bit of each.
const ALL_SLOTS: u128 = in_every_slot(16);

#[derive(Clone, Copy)]
struct State(u128);

impl State {
    #[inline(always)]
    fn get(self, slot: Value) -> Value {
        (self.0 >> (BITS * slot as u32)) as Value & 31
    }

    #[inline(always)]
    fn with(self, slot: Value, value: Value) -> Self {
        debug_assert!(slot as usize <= MOST_SLOTS);
        Self(self.0 ^ ((self.get(slot) ^ value) as u128) << (BITS * slot as u32))
    }

    /// Tells the site at one end of a piece, if it is still loose, where the other end is.
    #[inline(always)]
    fn with_mate(self, end: Value, mate: Value) -> Self {
        // A branch here is unpredictable. There is no slot 0, so writing there and clearing it is safe.
        let slot = select_unpredictable(is_slot(end), end, 0);
        Self(self.with(slot, mate).0 & !31)
    }

    /// The slots that hold anything but `value`. Adding 15 to four bits carries unless all are 0.
    #[inline(always)]
    fn slots_without(self, value: Value) -> u128 {
        let difference = self.0 ^ in_every_slot(value);
        (((difference & in_every_slot(15)) + in_every_slot(15)) | difference) & ALL_SLOTS
    }

    #[inline(always)]
    fn loose_ends(self) -> u128 {
        self.slots_without(VACANT) & self.slots_without(THROUGH)
    }

    #[inline(always)]
    fn with_twins_sorted(mut self, slots: &SlotTurn) -> Self {
        for &[a, b] in &slots.exchanges {
            let [at_a, at_b] = [self.get(a), self.get(b)];
            if slots.ranks[at_a as usize] > slots.ranks[at_b as usize] && at_a != b {
                self = self.with(a, at_b).with(b, at_a).with_mate(at_a, b).with_mate(at_b, a);
            }
        }
        self
    }
}

#[inline(always)]
fn is_slot(value: Value) -> bool {
    value != VACANT && value < FINAL
}

/// The size of a set of slots. Its bits have different places in the two halves of the word.
#[inline(always)]
fn size(slots: u128) -> usize {
    (slots as u64 | (slots >> 64) as u64).count_ones() as usize
}

/// One turn, in terms of slots.
#[derive(Default)]
pub struct SlotTurn {
    /// The slot of the site in turn, if it is in the frontier.
    own: Option<Value>,
    /// The slots of its neighbours to come.
    offered: Vec<Value>,
    /// After the turn: the class of each value, the pairs of slots to compare in order to sort the
    /// twins, and the order in which values are sorted.
    classes: [Class; 32],
    exchanges: Vec<[Value; 2]>,
    ranks: [u16; 32],
}

/// Which site of the frontier is in each slot, as the turns go by.
pub struct Slots([Option<Site>; MOST_SLOTS + 1]);

impl Slots {
    pub fn new(seeds: &[Site]) -> Self {
        Self(std::array::from_fn(|slot| seeds.get(slot.wrapping_sub(1)).copied()))
    }

    fn holding(&self, site: Option<Site>) -> Option<Value> {
        (1..=MOST_SLOTS as Value).find(|&slot| self.0[slot as usize] == site)
    }

    /// Takes a site's turn. `None` if this code does not suit the frontier that follows.
    ///
    /// Sites are numbered in the order of their turns, and `class_of` tells the twins afterwards.
    pub fn take(
        &mut self,
        site: Site,
        neighbours: &[Site],
        mut class_of: impl FnMut(Site) -> Class,
    ) -> Option<SlotTurn> {
        let own = self.holding(Some(site));
        if let Some(own) = own {
            self.0[own as usize] = None;
        }
        let mut turn = SlotTurn { own, classes: [NO_CLASS; 32], ..SlotTurn::default() };
        for &next in neighbours {
            let slot = self.holding(Some(next)).or_else(|| self.holding(None))?;
            self.0[slot as usize] = Some(next);
            turn.offered.push(slot);
        }
        let mut members: Vec<(Class, Site, Value)> = (0..)
            .zip(&self.0)
            .filter_map(|(slot, site)| site.map(|site| (class_of(site), site, slot)))
            .collect();
        members.sort_unstable();
        // Ends of pieces sort first, and so go to the twin whose turn is next. That lengthens
        // pieces in place of starting new ones, which keeps the states few.
        let by_rank = members.iter().map(|&(.., slot)| slot).chain([FINAL, THROUGH, VACANT]);
        (0..).zip(by_rank).for_each(|(rank, value)| turn.ranks[value as usize] = rank);
        members.iter().for_each(|&(class, _, slot)| turn.classes[slot as usize] = class);
        turn.classes[FINAL as usize] = END;
        for twins in members.chunk_by(|a, b| a.0 == b.0) {
            if twins.len() > MOST_TWINS {
                return None;
            }
            // These are the comparisons of an insertion sort.
            let places = (1..twins.len()).flat_map(|last| (0..last).rev());
            turn.exchanges.extend(places.map(|place| [twins[place].2, twins[place + 1].2]));
        }
        Some(turn)
    }
}

/// The far end of whatever a bond from the site in turn is attached to.
#[derive(Clone, Copy)]
struct Arm {
    far_end: Value,
    /// How many of the state's pieces it takes in: 0 or 1.
    pieces: usize,
    steps: usize,
}

/// The choices from one state, as they are being listed.
struct Chooser<'a> {
    turn: &'a Turn<'a>,
    spare: usize,
    n_pieces: usize,
    may_end: bool,
    choices: &'a mut Choices<u128>,
}

impl Chooser<'_> {
    /// A bond to `slot`, and the state with that site marked if it is now passed through.
    #[inline(always)]
    fn bond_to(&self, state: State, slot: Value) -> Option<(State, Arm)> {
        let value = state.get(slot);
        let (far_end, mark) =
            select_unpredictable(value == VACANT, (slot, VACANT), (value, THROUGH));
        let arm = Arm { far_end, pieces: (value != VACANT) as usize, steps: self.turn.bond_steps };
        (value != THROUGH).then(|| (state.with(slot, mark), arm))
    }

    /// Takes a first arm as given, and tries each second one.
    #[inline(always)]
    fn go_on(&mut self, state: State, first: Arm, offered: &[Value]) {
        if self.may_end {
            self.join(state, first, None);
        }
        for &slot in offered {
            match self.bond_to(state, slot) {
                Some((_, second)) if slot == first.far_end => {
                    self.close(first.steps + second.steps)
                }
                Some((state, second)) => self.join(state, first, Some(second)),
                None => {}
            }
        }
    }

    /// Makes one piece of two arms. With no second, the path ends here.
    #[inline(always)]
    fn join(&mut self, state: State, a: Arm, second: Option<Arm>) {
        let b = second.unwrap_or(Arm { far_end: FINAL, pieces: 0, steps: 0 });
        let (steps, others) = (a.steps + b.steps, self.n_pieces - a.pieces - b.pieces);
        let is_whole = a.far_end == FINAL && b.far_end == FINAL;
        // Each other piece will need a step to be linked.
        if steps + others <= self.spare && !(is_whole && others > 0) {
            let state = state.with_mate(a.far_end, b.far_end).with_mate(b.far_end, a.far_end);
            let choice = Choice::joining(steps, 1, is_whole, second.is_none());
            self.choices.push(choice, &[state.with_twins_sorted(&self.turn.slots).0]);
        }
    }

    /// Joins the two ends of one piece.
    fn close(&mut self, steps: usize) {
        if self.turn.may_close && self.n_pieces == 1 && steps <= self.spare {
            self.choices.push(Choice { steps: steps as u16, is_whole: true, ..Choice::IDLE }, &[]);
        }
    }
}

#[derive(Default)]
pub struct Mates;

impl Code for Mates {
    type Word = u128;
    const IS_ONE_WORD: bool = true;

    fn first_state(seeds: usize) -> Vec<u128> {
        vec![(1..=seeds as Value).fold(State(0), |state, slot| state.with(slot, FINAL)).0]
    }

    #[inline(always)]
    fn list_choices(
        &mut self,
        turn: &Turn,
        state: &[u128],
        spare: usize,
        choices: &mut Choices<u128>,
    ) {
        let (slots, before) = (&turn.slots, State(state[0]));
        let (own, state) = match slots.own {
            Some(slot) => (before.get(slot), before.with(slot, VACANT)),
            None => (VACANT, before),
        };
        if own == VACANT || own == THROUGH {
            choices.push(Choice::IDLE, &[state.with_twins_sorted(slots).0]);
            if own == THROUGH {
                return;
            }
        }
        let n_final = MOST_SLOTS - size(before.slots_without(FINAL));
        let n_pieces = (size(before.loose_ends()) + n_final) / 2;
        let may_end = turn.ending.is_some() && n_final < 2;
        let mut chooser = Chooser { turn, spare, n_pieces, may_end, choices };
        if own != VACANT {
            return chooser.go_on(state, Arm { far_end: own, pieces: 1, steps: 0 }, &slots.offered);
        }
        for (index, &slot) in slots.offered.iter().enumerate() {
            if let Some((state, first)) = chooser.bond_to(state, slot) {
                chooser.go_on(state, first, &slots.offered[..index]);
            }
        }
    }

    #[inline(always)]
    fn pieces(turn: &Turn, state: &[u128]) -> impl Iterator<Item = [Class; 2]> {
        let (state, classes) = (State(state[0]), &turn.slots.classes);
        let mut unseen = state.loose_ends();
        std::iter::from_fn(move || {
            let slot = (unseen != 0).then(|| (unseen.trailing_zeros() / BITS) as Value)?;
            let mate = state.get(slot);
            unseen &= unseen - 1;
            unseen &= !16u128.checked_shl(BITS * mate as u32).unwrap_or(0);
            Some([classes[slot as usize], classes[mate as usize]])
        })
    }

    fn pattern(turn: &Turn, is_watched: &[bool]) -> impl Fn(&[u128]) -> u64 + Sync {
        let is_watched = |&slot: &usize| {
            is_watched.get(turn.slots.classes[slot] as usize).is_some_and(|&watched| watched)
        };
        let slots = (1..=MOST_SLOTS).filter(is_watched);
        let watched: u128 = slots.map(|slot| 16 << (BITS as usize * slot)).sum();
        move |state| {
            let [used, open] = [VACANT, THROUGH].map(|value| State(state[0]).slots_without(value));
            hash(&[(used & watched) | (open & watched) >> 1])
        }
    }
}
