//! Cutting bonds and pairing their loose ends again, so that every site keeps its degree.
//!
//! A uniform pairing that happens to have no loop or repeat is exactly uniform among the simple
//! ones, so small cases draw until they get one. A large sparse case has a few faults among very
//! many bonds, and switches those away. Hubs and dense graphs have too many faults for either, and
//! take a Markov chain of switches from the bonds as they were, whose limit is uniform.
//!
//! In a two-mode network each cut bond is turned so that its first end is of the first mode. Only
//! second ends then change places. So do only the heads in a directed network, which keeps the arcs
//! into each site and those out of it. Its chain needs more moves than switches (`arcs`).
//!
//! Connected copies are drawn likewise until one is connected, which is exact. Where nearly all
//! fall apart, the chain makes only the switches that keep the network whole. Those lead from any
//! connected graph to any other of its degrees (Taylor 1981). Testing each in full would be slow,
//! so a switch is only undone at once if it cuts off a small piece. The whole network is tested now
//! and then, and if it has fallen apart, the chain goes back to the last test and looks further from
//! then on (Viger and Latapy 2005).

mod arcs;
mod guard;
mod present;
#[cfg(test)]
mod tests;

use super::draft::Draft;
use super::moves::SEARCH_PRICE;
use crate::Result;
use crate::graph::{Bond, Site};
use crate::random::Stream;
use crate::workers::Stop;
use guard::{Guard, Rest};
use present::{Matrix, Present};

// Stored runs replay every draw, so these seven must not change.
/// Whole pairings are drawn again until they have taken about this many bonds in all.
const REDRAWN_BONDS: usize = 200_000;
/// Faults are switched away if that touches at most one bond in this many.
const BONDS_PER_FAULT: usize = 500;
const TRIES_PER_FAULT: usize = 100;
/// The chain makes about this many switches for each bond, each of which moves two.
const SWITCHES_PER_BOND: usize = 10;
const MOST_TRIES_PER_SWITCH: usize = 30;
/// So many pairings are drawn in the hope of a connected one, unless one has so many components.
const MOST_PAIRINGS: usize = 30;
const HOPELESS_COMPONENTS: usize = 8;

/// Nanoseconds for a bond of a pairing and for a switch: with a `Matrix`, and without one. A switch
/// in a connected copy also changes the `Links`.
const PAIRING_PRICES: [f64; 2] = [12.0, 100.0];
const SWITCH_PRICES: [f64; 2] = [35.0, 250.0];
const LINKING_PRICE: f64 = 100.0;

/// Up to so many sites, the bonds are kept in a `Matrix`, which then takes a megabyte at most.
const MOST_MATRIX_SITES: usize = if cfg!(test) { 20 } else { 1024 };

pub fn swap(draft: &mut Draft) -> Result<()> {
    let mut places = Vec::new();
    while let Some(index) = draft.choose()? {
        places.push(index);
    }
    let Draft { lattice, kept, stop, .. } = *draft;
    let is_directed = lattice.is_directed();
    let is_turned =
        |first: u32| !is_directed && kept.modes.is_some_and(|modes| modes[first as usize]);
    let turned = |[a, b]: Bond| if is_turned(a) { [b, a] } else { [a, b] };
    let cut: Vec<_> = places.iter().map(|&index| turned(draft.bonds[index])).collect();
    let n_sites = draft.lattice.n_sites();
    let rest = kept.connected.then(|| {
        let uncut = (0..draft.bonds.len()).filter(|index| places.binary_search(index).is_err());
        Rest { n_sites, bonds: uncut.map(|index| draft.bonds[index]).collect() }
    });
    let (random, modes) = (draft.random.clone(), kept.modes);
    let (paired, nanoseconds) = if n_sites <= MOST_MATRIX_SITES {
        let present = &mut Matrix::of(lattice);
        Swapper { present, random, modes, is_directed, nanoseconds: 0.0, stop }.pair(cut, rest)
    } else {
        Swapper { present: draft, random, modes, is_directed, nanoseconds: 0.0, stop }
            .pair(cut, rest)
    }?;
    draft.nanoseconds += nanoseconds;
    for (index, [a, b]) in places.into_iter().zip(paired) {
        draft.bonds[index] = [a, b];
        draft.rewired[index] = draft.lattice.find_arc(a, b).is_none();
    }
    Ok(())
}

struct Swapper<'a, P> {
    present: &'a mut P,
    random: Stream,
    modes: Option<&'a [bool]>,
    is_directed: bool,
    nanoseconds: f64,
    stop: &'a Stop,
}

impl<P: Present> Swapper<'_, P> {
    /// New bonds on the ends of those that are `cut`, and the price of finding them.
    fn pair(mut self, mut cut: Vec<Bond>, rest: Option<Rest>) -> Result<(Vec<Bond>, f64)> {
        if self.is_directed {
            cut.sort_by_key(|arc| self.place_of(arc[0]));
        }
        cut.iter().for_each(|&bond| self.present.remove(bond));
        for _ in 0..MOST_PAIRINGS {
            let Some(paired) = self.pair_afresh(&cut)? else { break };
            let n_components = rest.as_ref().map_or(1, |rest| rest.n_components_with(&paired));
            if n_components == 1 {
                return Ok((paired, self.nanoseconds));
            }
            paired.iter().for_each(|&bond| self.present.remove(bond));
            if n_components >= HOPELESS_COMPONENTS {
                break;
            }
        }
        cut.iter().for_each(|&bond| _ = self.present.try_add(bond));
        self.mix(&mut cut, rest)?;
        Ok((cut, self.nanoseconds))
    }

    /// Whether only the second ends of bonds change places.
    fn has_fixed_firsts(&self) -> bool {
        self.is_directed || self.modes.is_some()
    }

    fn pair_afresh(&mut self, cut: &[Bond]) -> Result<Option<Vec<Bond>>> {
        let (mut ends, mut spent) = (cut.as_flattened().to_vec(), 0);
        let (mut bonds, mut faults) = (Vec::with_capacity(cut.len()), Vec::new());
        let most_faults = cut.len() / BONDS_PER_FAULT;
        // Arcs from the first mode and arcs from the second are paired apart.
        let is_in_first_lot = |bond: &Bond| !self.is_directed || !self.place_of(bond[0]).0;
        let (first_lot, n_ends) = (2 * cut.partition_point(is_in_first_lot), ends.len());
        let second_end_in_lot = |random: &mut Stream, first: usize| {
            let end_of_lot = if first < first_lot { first_lot } else { n_ends };
            first + 1 + 2 * random.below((end_of_lot - first) / 2)
        };
        let any_later_end =
            |random: &mut Stream, first: usize| first + 1 + random.below(n_ends - first - 1);
        while spent < REDRAWN_BONDS {
            let found = (&mut bonds, &mut faults);
            match self.has_fixed_firsts() {
                true => self.pair_once(&mut ends, found, most_faults, second_end_in_lot)?,
                false => self.pair_once(&mut ends, found, most_faults, any_later_end)?,
            }
            self.nanoseconds += (bonds.len() + faults.len()) as f64 * PAIRING_PRICES[P::KIND];
            if faults.len() <= most_faults && faults.iter().all(|&bad| self.mend(&mut bonds, bad)) {
                return Ok(Some(bonds));
            }
            spent += bonds.len() + 1;
            bonds.drain(..).for_each(|bond| self.present.remove(bond));
            faults.clear();
        }
        Ok(None)
    }

    /// Pairs the ends from the first on, until there are too many faults. `partner_of` draws the
    /// place of an end for the one at a given place.
    #[inline(never)]
    fn pair_once(
        &mut self,
        ends: &mut [Site],
        (bonds, faults): (&mut Vec<Bond>, &mut Vec<Bond>),
        most_faults: usize,
        partner_of: impl Fn(&mut Stream, usize) -> usize,
    ) -> Result<()> {
        // A copy of the stream can stay in registers.
        let mut random = self.random.clone();
        for first in (0..ends.len()).step_by(2) {
            self.stop.check()?;
            let partner = partner_of(&mut random, first);
            let bond = [ends[first], ends[partner]];
            ends.swap(first + 1, partner);
            if self.present.try_add(bond) {
                bonds.push(bond);
                continue;
            }
            faults.push(bond);
            if faults.len() > most_faults {
                break;
            }
        }
        self.random = random;
        Ok(())
    }

    fn mend(&mut self, bonds: &mut Vec<Bond>, fault: Bond) -> bool {
        let mended = (0..TRIES_PER_FAULT).find_map(|_| {
            let other = self.random.below(bonds.len());
            self.switch(fault, &mut bonds[other])
        });
        bonds.extend(mended);
        mended.is_some()
    }

    fn mix(&mut self, bonds: &mut [Bond], rest: Option<Rest>) -> Result<()> {
        let mut guard = rest.map(|rest| Guard::new(rest, bonds));
        // Failed tries must count as steps, or graphs that are easy to leave would be favoured.
        let tries = bonds.len().max(1000);
        let made = self.round(bonds, tries, &mut guard)?;
        let tries_per_switch = (tries / made.max(1)).min(MOST_TRIES_PER_SWITCH);
        for _ in 0..SWITCHES_PER_BOND * tries_per_switch {
            self.round(bonds, tries, &mut guard)?;
        }
        self.nanoseconds += guard.map_or(0.0, |guard| SEARCH_PRICE * guard.links.looked_at as f64);
        Ok(())
    }

    /// Tries so many switches, and returns how many were made. With a guard, it does so again from
    /// the same bonds until they end connected.
    fn round(
        &mut self,
        bonds: &mut [Bond],
        tries: usize,
        guard: &mut Option<Guard>,
    ) -> Result<usize> {
        let before = if guard.is_some() { bonds.to_vec() } else { Vec::new() };
        loop {
            let mut made = 0;
            for _ in 0..tries {
                self.stop.check()?;
                made += match self.is_directed {
                    true => self.try_moving_heads(bonds, guard.as_mut()),
                    false => self.try_switch(bonds, guard.as_mut()),
                } as usize;
            }
            self.nanoseconds += tries as f64 * SWITCH_PRICES[P::KIND];
            let Some(guard) = guard else { return Ok(made) };
            self.nanoseconds += tries as f64 * LINKING_PRICE;
            if guard.rest.n_components_with(bonds) == 1 {
                return Ok(made);
            }
            guard.replace(bonds, &before);
            self.replace(bonds, &before);
            bonds.copy_from_slice(&before);
            guard.piece_sites *= 2;
        }
    }

    #[inline(always)]
    fn try_switch(&mut self, bonds: &mut [Bond], guard: Option<&mut Guard>) -> bool {
        let [first, second] = [(); 2].map(|()| self.random.below(bonds.len()));
        if first == second {
            return false;
        }
        let (old, mut other) = ([bonds[first], bonds[second]], bonds[second]);
        self.present.remove(old[0]);
        let Some(switched) = self.switch(old[0], &mut other) else {
            self.present.try_add(old[0]);
            return false;
        };
        if guard.is_some_and(|guard| !guard.allows(&old, &[switched, other])) {
            self.replace(&[switched, other], &old);
            return false;
        }
        (bonds[first], bonds[second]) = (switched, other);
        true
    }

    fn replace(&mut self, old: &[Bond], new: &[Bond]) {
        old.iter().for_each(|&bond| self.present.remove(bond));
        new.iter().for_each(|&bond| _ = self.present.try_add(bond));
    }

    /// Exchanges an end of a loose pair with one of a bond, and returns the second bond so made.
    /// Nothing changes if that would make a loop or a repeat.
    #[inline(always)]
    fn switch(&mut self, [a, b]: Bond, other: &mut Bond) -> Option<Bond> {
        let side = if self.has_fixed_firsts() { 1 } else { self.random.below(2) };
        let [c, d] = [other[side], other[1 - side]];
        if self.is_directed && self.place_of(a).0 != self.place_of(d).0 {
            return None;
        }
        self.present.remove(*other);
        if self.present.try_add([a, c]) {
            let second = if self.has_fixed_firsts() { [d, b] } else { [b, d] };
            if self.present.try_add(second) {
                *other = [a, c];
                return Some(second);
            }
            self.present.remove([a, c]);
        }
        self.present.try_add(*other);
        None
    }
}
