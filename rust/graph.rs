//! A simple undirected graph in compressed rows.

use crate::{Error, Result};
use std::ops::Range;

pub type Site = u32;
pub type Bond = [Site; 2];

/// Invariant, which unchecked indexing elsewhere relies on: every neighbour is below `n_sites`.
pub struct Graph {
    offsets: Vec<u32>,
    targets: Vec<Site>,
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
        Ok(Self { offsets, targets })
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
