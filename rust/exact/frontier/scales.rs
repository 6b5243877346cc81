//! A guess at the states that a frontier needs.
//!
//! The frontier is the sites still to come that have a neighbour already done. Each multiplies the
//! states by about three, less if it has one such neighbour only, and much less if it has twins.

use crate::graph::{Graph, Site};
use crate::random::{Key, Purpose, Stream};

/// The logarithm of a site's factor, in `UNIT`s, by the number of its neighbours that are done.
const WEIGHTS: [u32; 4] = [0, 55, 76, 82];
const UNIT: f64 = 64.0;
/// Twins are told by a hash alone, into at most this many cells. A collision only misjudges an order.
const MOST_CELLS: usize = 1 << 15;

#[derive(Clone, Copy)]
pub struct Standing {
    /// Neighbours done, as far as `WEIGHTS` goes.
    touches: usize,
    /// The sum of the keys of the neighbours to come.
    hash: u64,
}

impl Standing {
    pub fn touched_by(self, key: u64) -> Self {
        let touches = (self.touches + 1).min(WEIGHTS.len() - 1);
        Self { touches, hash: self.hash.wrapping_sub(key) }
    }
}

/// Sites of the frontier that seem to be twins.
#[derive(Clone, Copy, Default)]
struct Cell {
    sites: u32,
    weight: u32,
}

/// Weighs one frontier at a time.
pub struct Scales {
    pub keys: Vec<u64>,
    pub untouched: Vec<Standing>,
    standings: Vec<Standing>,
    cells: Vec<Cell>,
    /// The share of their weight that so many twins save.
    rebates: Vec<f64>,
    /// The frontier for which each cell last gave a candidate.
    stamps: Vec<u32>,
    stamp: u32,
    weight: f64,
}

impl Scales {
    pub fn new(graph: &Graph, salt: u64) -> Self {
        let keys = site_keys(graph, salt);
        let standing = |site| Standing { touches: 0, hash: neighbour_hash(graph, &keys, site) };
        let untouched: Vec<_> = (0..graph.nowhere()).map(standing).collect();
        let n_cells = (4 * graph.n_sites().pow(2)).next_power_of_two().min(MOST_CELLS);
        // Of m twins it matters only how many are ends, and how many are passed through.
        let rebate = |m: f64| 1.0 - ((m + 1.0) * (m + 2.0) / 2.0).log(3.0) / m;
        Self {
            keys,
            standings: untouched.clone(),
            untouched,
            cells: vec![Cell::default(); n_cells],
            rebates: (0..=2 * graph.n_sites()).map(|m| rebate(m.max(1) as f64)).collect(),
            stamps: vec![0; n_cells],
            stamp: 0,
            weight: 0.0,
        }
    }

    /// A twin has the same neighbours, either without itself or with.
    fn cells_of(&self, site: Site, standing: Standing) -> [usize; 2] {
        let closed = standing.hash.wrapping_add(self.keys[site as usize]);
        [standing.hash, closed].map(|hash| (hash >> 32) as usize & (self.cells.len() - 1))
    }

    /// Puts a site on the scales if `sign` is 1, and takes it off if that is -1.
    #[inline(always)]
    fn shift(&mut self, site: Site, standing: Standing, sign: i32) {
        if standing.touches == 0 {
            return;
        }
        let weight = sign * WEIGHTS[standing.touches] as i32;
        self.weight += weight as f64;
        for index in self.cells_of(site, standing) {
            let before = self.cells[index];
            let after = Cell {
                sites: before.sites.wrapping_add_signed(sign),
                weight: before.weight.wrapping_add_signed(weight),
            };
            self.cells[index] = after;
            if before.sites + after.sites > 1 {
                let saving =
                    |cell: Cell| (cell.weight as f64 * self.rebates[cell.sites as usize]).floor();
                self.weight += saving(before) - saving(after);
            }
        }
    }

    pub fn load(&mut self, frontier: impl Iterator<Item = (Site, Standing)>) {
        self.stamp += 1;
        for (site, standing) in frontier {
            self.standings[site as usize] = standing;
            self.shift(site, standing, 1);
        }
    }

    pub fn unload(&mut self, frontier: impl Iterator<Item = Site>) {
        for site in frontier {
            self.shift(site, self.standings[site as usize], -1);
            self.standings[site as usize] = self.untouched[site as usize];
        }
    }

    /// Whether neither this site nor a twin has been asked about since the frontier was loaded.
    pub fn is_first_of_kind(&mut self, site: Site) -> bool {
        let cells = self.cells_of(site, self.standings[site as usize]);
        let is_first = cells.iter().all(|&cell| self.stamps[cell] != self.stamp);
        if is_first {
            cells.iter().for_each(|&cell| self.stamps[cell] = self.stamp);
        }
        is_first
    }

    /// The states if `site`, with these neighbours to come, were taken next.
    pub fn size_after(
        &mut self,
        site: Site,
        neighbours: impl Iterator<Item = Site> + Clone,
    ) -> f64 {
        let key = self.keys[site as usize];
        // The second pass undoes the first.
        let [weight, _] = [1, -1].map(|sign| {
            self.shift(site, self.standings[site as usize], -sign);
            for next in neighbours.clone() {
                let standing = self.standings[next as usize];
                self.shift(next, standing, -sign);
                self.shift(next, standing.touched_by(key), sign);
            }
            self.weight
        });
        (weight / UNIT).min(600.0).exp()
    }
}

/// A random number for each site, so that a sum of them names a set.
pub fn site_keys(graph: &Graph, salt: u64) -> Vec<u64> {
    let mut random = Stream::new(Key::default(), Purpose::Bonds, salt);
    (0..graph.n_sites()).map(|_| random.below(usize::MAX) as u64).collect()
}

pub fn neighbour_hash(graph: &Graph, keys: &[u64], site: Site) -> u64 {
    graph.neighbours(site).iter().fold(0, |sum, &next| sum.wrapping_add(keys[next as usize]))
}
