//! States, and the moves by which one site takes its bonds.
//!
//! Each site on the frontier holds a *slot* for as long as it is there. A state gives each slot a
//! code. For example, `[STRAND, mate(3), FULL, mate(1)]` says that the strand ends in slot 0, that
//! a piece joins slots 1 and 3, and that the site in slot 2 can take no more bonds.

use super::order::Order;
use super::tube::{Place, Tube};
use crate::{Error, Result};

const SLOT_BITS: usize = 6;
const SLOTS: usize = u128::BITS as usize / SLOT_BITS;

type Code = u8;
const IDLE: Code = 0;
const FULL: Code = 1;
const STRAND: Code = 2;
/// From here on, a code names the slot at the other end of a piece. Its lowest bit says whether
/// that piece crosses the seam an odd number of times.
const FIRST_MATE: Code = 4;

fn mate(slot: usize, is_odd: bool) -> Code {
    FIRST_MATE + 2 * slot as Code + is_odd as Code
}

/// The slot and the parity that a mate's code holds.
fn mate_of(code: Code) -> (usize, bool) {
    (((code - FIRST_MATE) / 2) as usize, code % 2 == 1)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sector {
    /// One strand from far behind, and no loop.
    Open,
    /// No strand, and only loops that go round the cylinder.
    Closed,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct State(pub u128);

impl State {
    #[inline(always)]
    fn get(self, slot: usize) -> Code {
        (self.0 >> (SLOT_BITS * slot)) as Code & ((1 << SLOT_BITS) - 1)
    }

    #[inline(always)]
    fn set(&mut self, slot: usize, code: Code) {
        self.0 ^= ((self.get(slot) ^ code) as u128) << (SLOT_BITS * slot);
    }

    /// The far end of the piece that a new bond at this slot would lengthen, and that piece's
    /// parity. An idle site is its own far end, and the strand has none.
    #[inline(always)]
    fn far_end(self, slot: usize) -> (Option<usize>, bool) {
        match self.get(slot) {
            IDLE => (Some(slot), false),
            STRAND => (None, false),
            code => (Some(mate_of(code).0), mate_of(code).1),
        }
    }
}

/// A bond from the site in turn to a site still to come.
struct Exit {
    slot: usize,
    crosses_seam: bool,
    weight: usize,
}

/// Says which exits a move takes, and whether it closes a loop. `Stage::move_weights` lists the
/// weight of each kind.
pub type Kind = u16;
/// This keeps a kind within 16 bits.
const MOST_EXITS: usize = 180;

/// The turn of one site.
pub struct Stage {
    own: usize,
    exits: Vec<Exit>,
    /// Slots that are left with one bond ahead. If still idle they can never be passed through, so
    /// they are marked full, which merges states.
    nearly_finished: Vec<usize>,
    /// Slots that are left with no bond ahead. No piece may end in them, and they are given up.
    finished: Vec<usize>,
    /// After the last stage, slot i takes the name `renamed[i]` that it has in the next period.
    renamed: Vec<usize>,
}

impl Stage {
    /// Calls `emit` with each state that can follow. The site in turn ends with no bond or two.
    #[inline(always)]
    pub fn each_move(&self, state: State, sector: Sector, mut emit: impl FnMut(State, Kind)) {
        let mut finish = |state: State, first: usize, second: usize, closes: bool| {
            if let Some(next) = self.tidied(state) {
                emit(
                    next,
                    (2 * (first * (self.exits.len() + 1) + second) + closes as usize) as Kind,
                );
            }
        };
        let own = state.get(self.own);
        if own == IDLE || own == FULL {
            finish(state, 0, 0, false);
        }
        for (first, exit) in self.exits.iter().enumerate().filter(|_| own != FULL) {
            let Some((state, closes)) = self.bonded(state, exit, sector) else { continue };
            if own != IDLE {
                finish(state, first + 1, 0, closes);
                continue;
            }
            for (second, exit) in self.exits[..first].iter().enumerate() {
                if let Some((state, closes)) = self.bonded(state, exit, sector) {
                    finish(state, first + 1, second + 1, closes);
                }
            }
        }
    }

    /// The weight of each kind of move, given the weights of bonds.
    pub fn move_weights(&self, bond_weights: &[f64]) -> Vec<f64> {
        let mut factors = vec![1.0];
        factors.extend(self.exits.iter().map(|exit| bond_weights[exit.weight]));
        let products =
            factors.iter().flat_map(|first| factors.iter().map(move |second| first * second));
        products.flat_map(|w| [w, -std::f64::consts::SQRT_2 * w]).collect()
    }

    /// The state with one more bond, and whether that closed a loop. None if it is not allowed.
    #[inline(always)]
    fn bonded(&self, mut state: State, exit: &Exit, sector: Sector) -> Option<(State, bool)> {
        debug_assert!(state.get(self.own) != FULL);
        if state.get(exit.slot) == FULL {
            return None;
        }
        let ((near, near_is_odd), (far, far_is_odd)) =
            (state.far_end(self.own), state.far_end(exit.slot));
        let crosses = exit.crosses_seam && sector == Sector::Closed;
        state.set(self.own, FULL);
        state.set(exit.slot, FULL);
        match (near, far) {
            (Some(near), _) if near == exit.slot => {
                return (near_is_odd != crosses).then_some((state, true));
            }
            (Some(near), Some(far)) => {
                let is_odd = near_is_odd ^ far_is_odd ^ crosses;
                state.set(near, mate(far, is_odd));
                state.set(far, mate(near, is_odd));
            }
            (Some(end), None) | (None, Some(end)) => state.set(end, STRAND),
            (None, None) => unreachable!("a state has one strand at most"),
        }
        Some((state, false))
    }

    /// The state as the next stage knows it. None if a piece was left with nowhere to go.
    #[inline(always)]
    fn tidied(&self, mut state: State) -> Option<State> {
        state.set(self.own, IDLE);
        for &slot in &self.finished {
            if state.get(slot) > FULL {
                return None;
            }
            state.set(slot, IDLE);
        }
        for &slot in &self.nearly_finished {
            state.set(slot, state.get(slot).max(FULL));
        }
        if self.renamed.is_empty() {
            return Some(state);
        }
        let mut next = State::default();
        for (slot, &name) in self.renamed.iter().enumerate() {
            let code = match state.get(slot) {
                code if code < FIRST_MATE => code,
                code => mate(self.renamed[mate_of(code).0], mate_of(code).1),
            };
            next.0 |= (code as u128) << (SLOT_BITS * name);
        }
        Some(next)
    }
}

/// The stages of one period. The last leads back to the first.
pub struct Period<'t> {
    pub tube: &'t Tube,
    pub stages: Vec<Stage>,
    /// The state before the first stage in which no bond has been taken.
    empty: State,
    /// How many slots are in use then.
    first_slots: usize,
}

impl<'t> Period<'t> {
    /// A frontier with more sites than a state has slots would never fit in memory either.
    pub fn new(tube: &'t Tube, order: &Order) -> Result<Self> {
        if !order.fits(tube) {
            return Err(Error::Invalid("an order must have each site of the tube once"));
        }
        let (mut cut, first) = (order.start.clone(), order.start.frontier(tube));
        let (mut holders, mut empty) = (Holders::default(), State::default());
        for &place in &first {
            let slot = holders.slot_of(place)?;
            empty.set(slot, if cut.bonds_ahead(tube, place) == 1 { FULL } else { IDLE });
        }
        let mut stages = Vec::new();
        for &site in &order.sites {
            let place = cut.next(site);
            cut.0[site] += 1;
            let ahead: Vec<_> =
                tube.bonds_at(place).filter(|&(_, other)| !cut.is_done(other)).collect();
            if ahead.is_empty() {
                continue;
            }
            if ahead.len() > MOST_EXITS {
                return Err(Error::OutOfMemory);
            }
            let own = holders.slot_of(place)?;
            let (mut exits, mut nearly_finished, mut finished) = (vec![], vec![], vec![]);
            for (link, other) in ahead {
                let slot = holders.slot_of(other)?;
                exits.push(Exit { slot, crosses_seam: link.crosses_seam, weight: link.weight });
                match cut.bonds_ahead(tube, other) {
                    0 => finished.push(slot),
                    1 => nearly_finished.push(slot),
                    _ => {}
                }
            }
            finished.iter().chain([&own]).for_each(|&slot| holders.0[slot] = None);
            stages.push(Stage { own, exits, nearly_finished, finished, renamed: vec![] });
        }
        let name = |holder: &Option<Place>| match *holder {
            Some(Place { period, site }) => {
                let earlier = Place { period: period - 1, site };
                first.binary_search(&earlier).expect("the frontier repeats with each period")
            }
            None => 0, // An unused slot is idle, which adds nothing wherever it goes.
        };
        let last = stages.last_mut().ok_or(Error::Invalid("the tube has no bonds"))?;
        last.renamed = holders.0.iter().map(name).collect();
        Ok(Self { tube, stages, empty, first_slots: first.len() })
    }

    /// States before the first stage, from which all that matter can be reached.
    pub fn seeds(&self, sector: Sector) -> Vec<State> {
        let with_strand = |slot| {
            let mut state = self.empty;
            state.set(slot, STRAND);
            state
        };
        match sector {
            Sector::Open => (0..self.first_slots).map(with_strand).collect(),
            Sector::Closed => vec![self.empty],
        }
    }
}

/// Which place holds each slot.
#[derive(Default)]
struct Holders(Vec<Option<Place>>);

impl Holders {
    /// The slot that a place holds, or else the first vacant one, which it then takes.
    fn slot_of(&mut self, place: Place) -> Result<usize> {
        let find = |holder| self.0.iter().position(|&other| other == holder);
        let slot = find(Some(place)).or_else(|| find(None)).unwrap_or(self.0.len());
        if slot == SLOTS {
            return Err(Error::OutOfMemory);
        }
        self.0.resize(self.0.len().max(slot + 1), None);
        self.0[slot] = Some(place);
        Ok(slot)
    }
}
