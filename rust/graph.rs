//! A simple graph in compressed rows, with or without directions.
//!
//! An *arc* leads from its tail to its head. In a directed graph each bond is one arc, and in an
//! undirected graph it is two. A site's row lists the heads of its arcs. So code that only goes
//! forwards serves both kinds, and code that goes backwards does so on the `reversed` graph.

use crate::{Error, Result};
use std::ops::Range;
use std::sync::OnceLock;

pub type Site = u32;
pub type Bond = [Site; 2];

/// Every neighbour is below `n_sites`, and the offsets rise from 0 to the length of `targets`.
/// Unchecked indexing relies on both, so the fields are private, and only `of_kind` sets them.
pub struct Graph {
    offsets: Vec<u32>,
    targets: Vec<Site>,
    most_neighbours: usize,
    /// Only a directed graph has these.
    relatives: Option<Box<Relatives>>,
}

/// Each is made when it is first asked for.
#[derive(Default)]
struct Relatives {
    reversed: OnceLock<Graph>,
    undirected: OnceLock<Graph>,
}

impl Graph {
    /// An undirected graph.
    pub fn new(n_sites: usize, bonds: &[Bond]) -> Result<Self> {
        Self::of_kind(n_sites, bonds, false)
    }

    pub fn of_kind(n_sites: usize, bonds: &[Bond], is_directed: bool) -> Result<Self> {
        check_bonds(n_sites, bonds)?;
        let (offsets, mut targets) = match is_directed {
            true => unsorted_rows(n_sites, bonds, |arc| [arc]),
            false => unsorted_rows(n_sites, bonds, |[a, b]| [[a, b], [b, a]]),
        };
        let mut is_simple = bonds.iter().all(|[a, b]| a != b);
        for ends in offsets.windows(2) {
            let row = &mut targets[ends[0] as usize..ends[1] as usize];
            row.sort_unstable();
            is_simple &= row.windows(2).all(|pair| pair[0] != pair[1]);
        }
        if !is_simple {
            return Err(Error::Invalid("the graph has a loop or a repeated bond"));
        }
        let most_neighbours = offsets.windows(2).map(|ends| (ends[1] - ends[0]) as usize).max();
        let relatives = is_directed.then(Box::default);
        Ok(Self { offsets, targets, most_neighbours: most_neighbours.unwrap_or(0), relatives })
    }

    /// A graph of this kind, with some of this one's bonds, perhaps under other numbers.
    pub fn part(&self, n_sites: usize, bonds: &[Bond]) -> Self {
        Self::of_kind(n_sites, bonds, self.is_directed()).expect("part of a simple graph is simple")
    }

    /// The same sites, with only some of the bonds.
    pub fn keeping(&self, is_kept: impl Fn(Bond) -> bool) -> Self {
        self.part(self.n_sites(), &Vec::from_iter(self.bonds().filter(|&bond| is_kept(bond))))
    }

    pub fn is_directed(&self) -> bool {
        self.relatives.is_some()
    }

    /// The graph with every arc turned round. An undirected graph is its own reverse.
    pub fn reversed(&self) -> &Self {
        let Some(relatives) = &self.relatives else { return self };
        let turned = || Vec::from_iter(self.bonds().map(|[tail, head]| [head, tail]));
        relatives.reversed.get_or_init(|| self.part(self.n_sites(), &turned()))
    }

    /// The graph without its directions, in which two opposite arcs are one bond.
    pub fn undirected(&self) -> &Self {
        let Some(relatives) = &self.relatives else { return self };
        relatives.undirected.get_or_init(|| {
            let bonds = self.bonds().filter(|&[a, b]| a < b || !self.has_arc(b, a));
            Self::new(self.n_sites(), &Vec::from_iter(bonds)).expect("each pair was taken once")
        })
    }

    /// A graph with the same walks: an undirected one, if every arc here has its opposite.
    pub fn simplest_for_walks(&self) -> &Self {
        let has_opposites = || self.bonds().all(|[tail, head]| self.has_arc(head, tail));
        if self.is_directed() && has_opposites() { self.undirected() } else { self }
    }

    /// The graph of some of these bonds, on just their sites and some `more`. Also returns
    /// the old number of each site. Those stay in order.
    pub fn compact(&self, bonds: &[Bond], more: &[Site]) -> (Self, Vec<Site>) {
        let mut names = [bonds.as_flattened(), more].concat();
        names.sort_unstable();
        names.dedup();
        let place = |name| names.partition_point(|&other| other < name) as Site;
        let bonds: Vec<_> = bonds.iter().map(|bond| bond.map(place)).collect();
        (self.part(names.len(), &bonds), names)
    }

    /// The graph with its sites in this order, and the new number of each old site.
    pub fn renumbered(&self, sites: &[Site]) -> (Self, Vec<Site>) {
        assert_eq!(sites.len(), self.n_sites());
        let mut places = vec![0; self.n_sites()];
        (0..).zip(sites).for_each(|(place, &site)| places[site as usize] = place);
        let bonds: Vec<_> = self.bonds().map(|bond| bond.map(|s| places[s as usize])).collect();
        (self.part(sites.len(), &bonds), places)
    }

    pub fn sites(&self) -> Range<Site> {
        0..self.nowhere()
    }

    /// Each bond once. An undirected one has its lower site first.
    pub fn bonds(&self) -> impl Iterator<Item = Bond> {
        self.sites().flat_map(|site| self.bonds_from(site))
    }

    /// Those of `bonds` that have this site first.
    pub fn bonds_from(&self, site: Site) -> impl Iterator<Item = Bond> {
        let is_directed = self.is_directed();
        self.neighbours(site)
            .iter()
            .filter(move |&&next| is_directed || site < next)
            .map(move |&next| [site, next])
    }

    /// The arcs that a bond stands for.
    pub fn arcs_of(&self, [a, b]: Bond) -> impl Iterator<Item = Bond> + use<> {
        [[a, b], [b, a]].into_iter().take(self.arcs_per_bond())
    }

    pub fn arcs_per_bond(&self) -> usize {
        if self.is_directed() { 1 } else { 2 }
    }

    pub fn n_bonds(&self) -> usize {
        self.n_arcs() / self.arcs_per_bond()
    }

    /// Two opposite arcs make a cycle, but going to and fro along an undirected bond does not.
    pub fn shortest_cycle(&self) -> usize {
        if self.is_directed() { 2 } else { 3 }
    }

    pub fn most_neighbours(&self) -> usize {
        self.most_neighbours
    }

    pub fn n_sites(&self) -> usize {
        self.offsets.len() - 1
    }

    /// A number that is no site's.
    pub fn nowhere(&self) -> Site {
        self.n_sites() as Site
    }

    pub fn n_arcs(&self) -> usize {
        self.targets.len()
    }

    #[inline(always)]
    pub fn arcs(&self, site: Site) -> Range<usize> {
        let end = self.offsets[site as usize + 1];
        self.offsets[site as usize] as usize..end as usize
    }

    /// The heads of the arcs from a site, in increasing order.
    #[inline(always)]
    pub fn neighbours(&self, site: Site) -> &[Site] {
        // SAFETY: `of_kind` makes the offsets rise from 0 to the length of `targets`.
        unsafe { self.targets.get_unchecked(self.arcs(site)) }
    }

    /// Starts loading these sites' rows, so that their cache misses overlap.
    #[inline(always)]
    pub fn preload(&self, sites: impl Iterator<Item = Site>) {
        for site in sites {
            std::hint::black_box(self.neighbours(site).first().copied());
        }
    }

    pub fn ends(&self, arc: usize) -> Bond {
        let from = self.offsets.partition_point(|&start| start as usize <= arc) - 1;
        [from as Site, self.targets[arc]]
    }

    pub fn find_arc(&self, from: Site, to: Site) -> Option<usize> {
        let place = self.neighbours(from).binary_search(&to).ok()?;
        Some(self.arcs(from).start + place)
    }

    pub fn has_arc(&self, from: Site, to: Site) -> bool {
        self.find_arc(from, to).is_some()
    }

    pub fn require_bonds(&self, bonds: &[Bond]) -> Result<()> {
        check_bonds(self.n_sites(), bonds)?;
        match bonds.iter().all(|&[a, b]| self.find_arc(a, b).is_some()) {
            true => Ok(()),
            false => Err(Error::Invalid("a chosen bond is not in the graph")),
        }
    }
}

/// The offsets and targets of a graph's rows. Each kind of graph gets its own copy of these loops,
/// which is a quarter faster.
fn unsorted_rows<const ARCS: usize>(
    n_sites: usize,
    bonds: &[Bond],
    arcs_of: impl Fn(Bond) -> [Bond; ARCS],
) -> (Vec<u32>, Vec<Site>) {
    let mut offsets = vec![0u32; n_sites + 1];
    for &bond in bonds {
        arcs_of(bond).into_iter().for_each(|[from, _]| offsets[from as usize] += 1);
    }
    for site in 0..n_sites {
        offsets[site + 1] += offsets[site];
    }
    // Rows fill from their ends, which leaves each offset at its row's start.
    let mut targets = vec![0; ARCS * bonds.len()];
    for &bond in bonds.iter().rev() {
        for [from, to] in arcs_of(bond) {
            offsets[from as usize] -= 1;
            targets[offsets[from as usize] as usize] = to;
        }
    }
    (offsets, targets)
}

pub fn check_bonds(n_sites: usize, bonds: &[Bond]) -> Result<()> {
    if n_sites.max(2 * bonds.len()) >= u32::MAX as usize {
        return Err(Error::Invalid("the graph is too large for 32-bit indices"));
    }
    match bonds.as_flattened().iter().all(|&s| (s as usize) < n_sites) {
        true => Ok(()),
        false => Err(Error::Invalid("a bond names a site that does not exist")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bad_graphs_are_refused() {
        for bonds in [&[[0, 0]][..], &[[0, 1], [1, 0]], &[[0, 2]]] {
            assert!(matches!(Graph::new(2, bonds), Err(Error::Invalid(_))));
        }
        for arcs in [&[[0, 0]][..], &[[0, 1], [0, 1]], &[[0, 2]]] {
            assert!(matches!(Graph::of_kind(2, arcs, true), Err(Error::Invalid(_))));
        }
    }
}
