//! A simple undirected graph in compressed rows.

use crate::{Error, Result};
use std::ops::Range;

pub type Site = u32;
pub type Bond = [Site; 2];

/// Every neighbour is below `n_sites`, and the offsets rise from 0 to the length of `targets`.
/// Unchecked indexing relies on both, so the fields are private, and only `new` sets them.
pub struct Graph {
    offsets: Vec<u32>,
    targets: Vec<Site>,
    most_neighbours: usize,
}

impl Graph {
    pub fn new(n_sites: usize, bonds: &[Bond]) -> Result<Self> {
        check_bonds(n_sites, bonds)?;
        let mut offsets = vec![0u32; n_sites + 1];
        for &site in bonds.as_flattened() {
            offsets[site as usize] += 1;
        }
        for site in 0..n_sites {
            offsets[site + 1] += offsets[site];
        }
        // Rows fill from their ends, which leaves each offset at its row's start.
        let mut targets = vec![0; 2 * bonds.len()];
        for &[a, b] in bonds.iter().rev() {
            for (from, to) in [(a, b), (b, a)] {
                offsets[from as usize] -= 1;
                targets[offsets[from as usize] as usize] = to;
            }
        }
        for ends in offsets.windows(2) {
            let row = &mut targets[ends[0] as usize..ends[1] as usize];
            row.sort_unstable();
            if row.windows(2).any(|pair| pair[0] == pair[1]) {
                return Err(Error::Invalid("the graph has a loop or a repeated bond"));
            }
        }
        let most_neighbours = offsets.windows(2).map(|ends| (ends[1] - ends[0]) as usize).max();
        Ok(Self { offsets, targets, most_neighbours: most_neighbours.unwrap_or(0) })
    }

    /// The graph of some bonds of a simple graph, on just their sites and some `more`. Also
    /// returns the old number of each site. Those stay in order.
    pub fn compact(bonds: &[Bond], more: &[Site]) -> (Self, Vec<Site>) {
        let mut names = [bonds.as_flattened(), more].concat();
        names.sort_unstable();
        names.dedup();
        let place = |name| names.partition_point(|&other| other < name) as Site;
        let bonds: Vec<_> = bonds.iter().map(|bond| bond.map(place)).collect();
        (Self::new(names.len(), &bonds).expect("part of a simple graph is simple"), names)
    }

    /// The graph with its sites in this order, and the new number of each old site.
    pub fn renumbered(&self, sites: &[Site]) -> (Self, Vec<Site>) {
        assert_eq!(sites.len(), self.n_sites());
        let mut places = vec![0; self.n_sites()];
        (0..).zip(sites).for_each(|(place, &site)| places[site as usize] = place);
        let bonds: Vec<_> = self.bonds().map(|bond| bond.map(|s| places[s as usize])).collect();
        (Self::new(sites.len(), &bonds).expect("renumbering keeps a graph simple"), places)
    }

    pub fn sites(&self) -> Range<Site> {
        0..self.nowhere()
    }

    /// Each bond once, with its lower site first.
    pub fn bonds(&self) -> impl Iterator<Item = Bond> {
        self.sites().flat_map(|site| self.bonds_up_from(site))
    }

    /// The bonds from a site to higher numbers.
    pub fn bonds_up_from(&self, site: Site) -> impl Iterator<Item = Bond> {
        self.neighbours(site)
            .iter()
            .filter(move |&&next| site < next)
            .map(move |&next| [site, next])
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

    /// An arc is a bond with a direction.
    pub fn n_arcs(&self) -> usize {
        self.targets.len()
    }

    #[inline(always)]
    pub fn arcs(&self, site: Site) -> Range<usize> {
        let end = self.offsets[site as usize + 1];
        self.offsets[site as usize] as usize..end as usize
    }

    /// In increasing order.
    #[inline(always)]
    pub fn neighbours(&self, site: Site) -> &[Site] {
        // SAFETY: `new` makes the offsets rise from 0 to the length of `targets`.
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

    pub fn require_bonds(&self, bonds: &[Bond]) -> Result<()> {
        check_bonds(self.n_sites(), bonds)?;
        match bonds.iter().all(|&[a, b]| self.find_arc(a, b).is_some()) {
            true => Ok(()),
            false => Err(Error::Invalid("a chosen bond is not in the graph")),
        }
    }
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
    }
}
