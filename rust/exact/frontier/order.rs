//! A beam search for an order of the sites that keeps the states few.
//!
//! The frontier is the sites still to come that have a neighbour already done. Each multiplies the
//! states by about three, less if it has one such neighbour only, and much less if it has twins.

use crate::Result;
use crate::graph::{Graph, Site};
use crate::random::{Key, Purpose, Stream};
use crate::workers::Stop;
use rustc_hash::FxHashSet;

/// The logarithm of a site's factor, in `UNIT`s, by the number of its neighbours that are done.
const WEIGHTS: [u32; 4] = [0, 55, 76, 82];
const UNIT: f64 = 64.0;
/// A partial order is judged as if its last frontier would last for this many more sites.
const FORESIGHT: f64 = 8.0;
/// Twins are told by a hash alone. A collision only misjudges an order.
const CELL_BITS: u32 = 15;
/// Nanoseconds to weigh one site once more.
const PRICE: f64 = 9.0;

pub struct Order {
    pub sites: Vec<Site>,
    /// In proportion to the states after each site, were there no limit on length.
    pub sizes: Vec<f64>,
}

impl Order {
    pub fn cost(&self) -> f64 {
        self.sizes.iter().sum()
    }
}

/// Keeps the best `width` partial orders. Adds its nanoseconds to `spent`, and gives up as soon as
/// they promise to pass `most`.
pub fn search(
    graph: &Graph,
    first: Option<Site>,
    width: usize,
    (spent, most): (&mut f64, f64),
    stop: &Stop,
) -> Result<Option<Order>> {
    let n_sites = graph.n_sites();
    let mut scales = Scales::new(graph, width as u64);
    let mut beam = vec![Partial { done: vec![0; n_sites.div_ceil(64)], ..Partial::default() }];
    let mut history: Vec<Vec<Choice>> = Vec::new();
    let mut seen = FxHashSet::default();
    for taken in 0..n_sites {
        let mut choices = Vec::new();
        for (parent, partial) in (0..).zip(&beam) {
            stop.check()?;
            scales.load(partial);
            let candidates = match first {
                Some(site) if taken == 0 => vec![site],
                _ => scales.candidates(partial, width),
            };
            for site in candidates {
                let size = (scales.weight_after(partial, site) / UNIT).min(600.0).exp();
                choices.push(Choice { parent, site, size, cost: partial.cost + size });
            }
            scales.unload(partial);
        }
        let rank = |c: &Choice| ((c.cost + FORESIGHT * c.size).to_bits(), c.site, c.parent);
        if choices.len() > 8 * width {
            choices.select_nth_unstable_by_key(8 * width, rank);
            choices.truncate(8 * width);
        }
        choices.sort_unstable_by_key(rank);
        seen.clear();
        let name = |c: &Choice| beam[c.parent as usize].name ^ scales.keys[c.site as usize];
        let best: Vec<_> =
            choices.iter().filter(|c| seen.insert(name(c))).take(width).copied().collect();
        beam = best.iter().map(|c| scales.extended(&beam[c.parent as usize], c)).collect();
        history.push(best);
        let price = PRICE * std::mem::take(&mut scales.operations) as f64;
        *spent += price;
        if *spent + 0.5 * price * (n_sites - 1 - taken) as f64 > most {
            return Ok(None);
        }
    }
    let mut index = 0;
    let chosen = history.iter().rev().map(|choices| {
        let choice = choices[index];
        index = choice.parent as usize;
        (choice.site, choice.size)
    });
    let (sites, sizes) = chosen.collect::<Vec<_>>().into_iter().rev().unzip();
    Ok(Some(Order { sites, sizes }))
}

#[derive(Clone, Copy)]
struct Choice {
    parent: u32,
    site: Site,
    size: f64,
    cost: f64,
}

#[derive(Default)]
struct Partial {
    done: Vec<u64>,
    /// A hash of `done`.
    name: u64,
    frontier: Vec<(Site, Standing)>,
    cost: f64,
}

impl Partial {
    fn is_to_come(&self, site: Site) -> bool {
        self.done[site as usize / 64] >> (site % 64) & 1 == 0
    }
}

#[derive(Clone, Copy)]
struct Standing {
    /// Neighbours done, as far as `WEIGHTS` goes.
    touches: usize,
    /// The sum of the keys of the neighbours to come.
    hash: u64,
}

impl Standing {
    fn touched_by(self, key: u64) -> Self {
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

/// Weighs the frontier of one partial order at a time.
struct Scales<'g> {
    graph: &'g Graph,
    keys: Vec<u64>,
    untouched: Vec<Standing>,
    standings: Vec<Standing>,
    cells: Vec<Cell>,
    /// The share of their weight that so many twins save.
    rebates: Vec<f64>,
    /// When each cell last gave a candidate.
    stamps: Vec<u32>,
    stamp: u32,
    weight: f64,
    operations: usize,
}

impl<'g> Scales<'g> {
    fn new(graph: &'g Graph, salt: u64) -> Self {
        let keys = site_keys(graph, salt);
        let standing = |site| Standing { touches: 0, hash: neighbour_hash(graph, &keys, site) };
        let untouched: Vec<_> = (0..graph.nowhere()).map(standing).collect();
        // Of m twins it matters only how many are ends, and how many are passed through.
        let rebate = |m: f64| 1.0 - ((m + 1.0) * (m + 2.0) / 2.0).log(3.0) / m;
        Self {
            graph,
            keys,
            standings: untouched.clone(),
            untouched,
            cells: vec![Cell::default(); 1 << CELL_BITS],
            rebates: (0..=2 * graph.n_sites()).map(|m| rebate(m.max(1) as f64)).collect(),
            stamps: vec![0; 1 << CELL_BITS],
            stamp: 0,
            weight: 0.0,
            operations: 10_000 + graph.n_arcs(),
        }
    }

    /// A twin has the same neighbours, either without itself or with.
    fn cells_of(&self, site: Site, standing: Standing) -> [usize; 2] {
        let closed = standing.hash.wrapping_add(self.keys[site as usize]);
        [standing.hash, closed].map(|hash| (hash >> (64 - CELL_BITS)) as usize)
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

    fn load(&mut self, partial: &Partial) {
        for &(site, standing) in &partial.frontier {
            self.standings[site as usize] = standing;
            self.shift(site, standing, 1);
        }
    }

    fn unload(&mut self, partial: &Partial) {
        for &(site, standing) in &partial.frontier {
            self.standings[site as usize] = self.untouched[site as usize];
            self.shift(site, standing, -1);
        }
    }

    /// The frontier and its neighbours, one of each kind of twin; or else sites to start from.
    fn candidates(&mut self, partial: &Partial, width: usize) -> Vec<Site> {
        let graph = self.graph;
        self.stamp += 1;
        let mut is_new = |&site: &Site| {
            self.operations += 1;
            let cells = self.cells_of(site, self.standings[site as usize]);
            let is_new = partial.is_to_come(site)
                && cells.iter().all(|&cell| self.stamps[cell] != self.stamp);
            if is_new {
                cells.iter().for_each(|&cell| self.stamps[cell] = self.stamp);
            }
            is_new
        };
        if partial.frontier.is_empty() {
            let first = partial.done.iter().take_while(|&&word| word == u64::MAX).count() * 64;
            let sites = (first as Site..graph.nowhere()).filter(|&site| partial.is_to_come(site));
            let stride = (graph.n_sites() - first).div_ceil(width);
            return sites.step_by(stride).take(width).filter(is_new).collect();
        }
        let mut sites: Vec<_> =
            partial.frontier.iter().map(|&(site, _)| site).filter(&mut is_new).collect();
        for index in 0..sites.len() {
            sites.extend(graph.neighbours(sites[index]).iter().copied().filter(&mut is_new));
        }
        sites
    }

    fn weight_after(&mut self, partial: &Partial, site: Site) -> f64 {
        let (row, key) = (self.graph.neighbours(site), self.keys[site as usize]);
        self.operations += 6 + 2 * row.len();
        let [weight, _] = [1, -1].map(|sign| {
            self.shift(site, self.standings[site as usize], -sign);
            for &next in row.iter().filter(|&&next| partial.is_to_come(next)) {
                let standing = self.standings[next as usize];
                self.shift(next, standing, -sign);
                self.shift(next, standing.touched_by(key), sign);
            }
            self.weight
        });
        weight
    }

    fn extended(&mut self, partial: &Partial, &Choice { site, cost, .. }: &Choice) -> Partial {
        let (row, key) = (self.graph.neighbours(site), self.keys[site as usize]);
        self.operations += 40 + 3 * partial.frontier.len() + partial.done.len() / 16;
        let mut frontier = Vec::with_capacity(partial.frontier.len() + row.len());
        // Both lists are in order of site.
        let mut kept = partial.frontier.iter().copied().filter(|old| old.0 != site).peekable();
        for &next in row.iter().filter(|&&next| partial.is_to_come(next)) {
            frontier.extend(std::iter::from_fn(|| kept.next_if(|old| old.0 < next)));
            let old = kept.next_if(|old| old.0 == next);
            let standing = old.map_or(self.untouched[next as usize], |old| old.1);
            frontier.push((next, standing.touched_by(key)));
        }
        frontier.extend(kept);
        let mut done = partial.done.clone();
        done[site as usize / 64] |= 1 << (site % 64);
        Partial { done, name: partial.name ^ key, frontier, cost }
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
