//! An order of the sites that keeps the states few.
//!
//! The *frontier* is the sites still to come that have a neighbour already done. Each multiplies
//! the number of states by three or four, so a poor order costs many times a good one. Two beam
//! searches find the order. The first roams along the tube, and remembers the narrowest frontier
//! that it meets. The second goes from there to the same frontier one period later.

use super::tube::{Place, Tube};
use crate::workers::Stop;
use crate::{Error, Result};

/// Widths are logarithms of numbers of states, in units of this.
const WIDTH_UNIT: f64 = 0.01;
/// A site on the frontier is idle, or is the first or the second end of a piece: ln 3. With two
/// bonds on either side of the frontier it may also be full: a little under ln 4, since the bonds
/// that fill it are not always to be had.
const THREE_WAYS: i32 = 110;
const FOUR_WAYS: i32 = 133;
const ROAMING_PERIODS: usize = 3;
/// The search keeps so many sweeps at each step. It keeps fewer where a period has many sites, so
/// that it weighs no more than `MOST_OPTIONS` in a period.
const WIDEST_BEAM: usize = 24;
const MOST_OPTIONS: usize = 500_000;

/// The sites done so far: for each site of the period, the first period in which it is not done.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cut(pub Vec<i32>);

impl Cut {
    pub fn is_done(&self, place: Place) -> bool {
        place.period < self.0[place.site]
    }

    /// The first copy of this site that is not done.
    pub fn next(&self, site: usize) -> Place {
        Place { period: self.0[site], site }
    }

    /// The bonds of a place that lead to sites not done.
    pub fn bonds_ahead(&self, tube: &Tube, place: Place) -> usize {
        tube.bonds_at(place).filter(|&(_, other)| !self.is_done(other)).count()
    }

    /// The places to come that have bonds both behind and ahead, in order.
    pub fn frontier(&self, tube: &Tube) -> Vec<Place> {
        let mut places = Vec::new();
        for site in 0..tube.n_sites() {
            for (link, _) in tube.bonds_at(self.next(site)) {
                let periods = self.0[site]..self.0[link.to] - link.shift;
                places.extend(periods.map(|period| Place { period, site }));
            }
        }
        places.sort();
        places.dedup();
        places.retain(|&place| self.bonds_ahead(tube, place) > 0);
        places
    }

    fn width_of(&self, tube: &Tube, place: Place) -> i32 {
        let ahead = self.bonds_ahead(tube, place);
        match ahead.min(tube.degree(place.site) - ahead) {
            0 => 0,
            1 => THREE_WAYS,
            _ => FOUR_WAYS,
        }
    }

    /// The change in the frontier's width if this site is done next.
    fn widening(&mut self, tube: &Tube, site: usize, near: &mut Vec<Place>) -> i32 {
        let place = self.next(site);
        near.clear();
        for (_, other) in tube.bonds_at(place) {
            if !self.is_done(other) && !near.contains(&other) {
                near.push(other);
            }
        }
        let total = |cut: &Cut| near.iter().map(|&other| cut.width_of(tube, other)).sum::<i32>();
        let before = total(self) + self.width_of(tube, place);
        self.0[site] += 1;
        let after = total(self);
        self.0[site] -= 1;
        after - before
    }
}

/// One period of the sweep: where it starts, and each site once.
#[derive(Clone)]
pub struct Order {
    pub start: Cut,
    pub sites: Vec<usize>,
}

/// A sweep that is under way in the search.
#[derive(Clone)]
struct Partial {
    cut: Cut,
    sites: Vec<usize>,
    width: i32,
    moves: f64,
}

impl Order {
    /// Searches from `start`, which is any cut across the tube. It also returns a rough number of
    /// moves in a period, which compares well between tubes of one lattice.
    pub fn find(tube: &Tube, start: Cut, stop: &Stop) -> Result<(Self, f64)> {
        if start.0.len() != tube.n_sites() || start.0.is_empty() {
            return Err(Error::Invalid("a cut needs a period for each site"));
        }
        let beam = (MOST_OPTIONS / tube.n_sites().pow(2)).clamp(1, WIDEST_BEAM);
        let width = start.frontier(tube).iter().map(|&place| start.width_of(tube, place)).sum();
        let mut narrowest = Partial { cut: start, sites: vec![], width, moves: 0.0 };
        let mut sweeps = vec![narrowest.clone()];
        for _ in 0..ROAMING_PERIODS * tube.n_sites() {
            stop.check()?;
            sweeps = advance(tube, sweeps, beam, |_, _| true);
            if sweeps[0].width < narrowest.width {
                narrowest = Partial { sites: vec![], moves: 0.0, ..sweeps[0].clone() };
            }
        }
        let start = narrowest.cut.clone();
        sweeps = vec![narrowest];
        for _ in 0..tube.n_sites() {
            stop.check()?;
            sweeps = advance(tube, sweeps, beam, |cut, site| cut.0[site] == start.0[site]);
        }
        let best = sweeps.swap_remove(0);
        Ok((Self { start, sites: best.sites }, best.moves))
    }

    pub fn fits(&self, tube: &Tube) -> bool {
        let mut sites = self.sites.clone();
        sites.sort_unstable();
        self.start.0.len() == tube.n_sites() && sites.into_iter().eq(0..tube.n_sites())
    }
}

/// Extends every sweep by every site allowed, and keeps the `beam` best, narrowest first.
fn advance(
    tube: &Tube,
    mut sweeps: Vec<Partial>,
    beam: usize,
    is_allowed: impl Fn(&Cut, usize) -> bool,
) -> Vec<Partial> {
    let (mut options, mut near) = (Vec::new(), Vec::new());
    for (parent, sweep) in sweeps.iter_mut().enumerate() {
        let states = (WIDTH_UNIT * sweep.width as f64).exp();
        for site in 0..tube.n_sites() {
            if is_allowed(&sweep.cut, site) {
                let width = sweep.width + sweep.cut.widening(tube, site, &mut near);
                // A site picks up to two of its bonds ahead. With none, there is nothing to do.
                let each = if near.is_empty() { 0.0 } else { 1.0 + near.len().pow(2) as f64 / 4.0 };
                options.push((width, sweep.moves + each * states, parent, site));
            }
        }
    }
    options.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let mut kept: Vec<Partial> = Vec::new();
    for (width, moves, parent, site) in options {
        // Equal figures nearly always mean one sweep turned round the tube, which adds nothing.
        if kept.last().is_some_and(|last| (last.width, last.moves) == (width, moves)) {
            continue;
        }
        let mut child = Partial { width, moves, ..sweeps[parent].clone() };
        child.cut.0[site] += 1;
        child.sites.push(site);
        if kept.iter().all(|other| other.width != width || other.cut != child.cut) {
            kept.push(child);
        }
        if kept.len() == beam {
            break;
        }
    }
    kept
}
