//! A lattice and the changes made to it so far.

use super::Rewiring;
use crate::Result;
use crate::graph::{Bond, Graph, Site};
use crate::random::{Key, Purpose, Stream};
use crate::workers::Stop;
use rustc_hash::FxHashSet;

/// Which bonds are rewired.
#[derive(Clone, Copy)]
pub enum Choice {
    /// Each with this probability.
    Each(f64),
    /// This share of them, to the nearest bond. The limit is the same, and networks differ less.
    Share(f64),
}

/// What a copy has in common with its network, besides what the rule itself keeps.
#[derive(Clone, Copy, Default)]
pub struct Kept<'a> {
    /// For a two-mode network, which sites are of the second mode. Every bond joins the two.
    pub modes: Option<&'a [bool]>,
    /// Whether no copy may fall apart, when any directions are ignored. Nor may the network itself.
    pub connected: bool,
}

pub struct Draft<'a> {
    pub lattice: &'a Graph,
    pub bonds: Vec<Bond>,
    pub rewired: Vec<bool>,
    pub random: Stream,
    pub stop: &'a Stop,
    pub allow_isolated: bool,
    pub kept: Kept<'a>,
    /// The arcs out of each site and then, if the lattice is directed, those into each.
    degrees: Vec<u32>,
    /// The work done beyond that of going through the bonds once, by its prices.
    pub nanoseconds: f64,
    /// The sites of each mode, if there are modes.
    by_mode: [Vec<Site>; 2],
    choice: Choice,
    /// How many of the lattice's bonds have had their turn, and how many more a `Share` wants.
    passed: usize,
    wanted: usize,
    /// By the lattice's arc. For an undirected bond that is the one from the lower site.
    removed: Vec<bool>,
    added: FxHashSet<u64>,
}

impl<'a> Draft<'a> {
    pub fn new(
        lattice: &'a Graph,
        bonds: &[Bond],
        Rewiring { choice, allow_isolated, kept, .. }: Rewiring<'a>,
        key: Key,
        stop: &'a Stop,
    ) -> Self {
        let mut random = Stream::new(key, Purpose::Rewiring, 0);
        let wanted = match choice {
            Choice::Each(p) => p * bonds.len() as f64,
            Choice::Share(p) => p * bonds.len() as f64 + random.fraction(),
        } as usize;
        let rows = |graph: &'a Graph| graph.sites().map(|site| graph.arcs(site).len() as u32);
        let mut degrees: Vec<_> = rows(lattice).collect();
        if lattice.is_directed() {
            degrees.extend(rows(lattice.reversed()));
        }
        let of_mode = |wanted| {
            let modes = (0..).zip(kept.modes.unwrap_or_default());
            modes.filter(|&(_, &mode)| mode == wanted).map(|(site, _)| site).collect()
        };
        Self {
            lattice,
            bonds: bonds.to_vec(),
            rewired: vec![false; bonds.len()],
            random,
            stop,
            allow_isolated,
            kept,
            nanoseconds: 0.0,
            by_mode: [false, true].map(of_mode),
            degrees,
            choice,
            passed: 0,
            wanted,
            removed: vec![false; lattice.n_arcs()],
            added: FxHashSet::with_capacity_and_hasher(wanted, Default::default()),
        }
    }

    /// The number of the next lattice bond to rewire.
    pub fn choose(&mut self) -> Result<Option<usize>> {
        self.stop.check()?;
        let n_bonds = self.lattice.n_bonds();
        for index in self.passed..n_bonds {
            let chosen = match self.choice {
                Choice::Each(p) => self.random.fraction() < p,
                Choice::Share(_) => self.random.below(n_bonds - index) < self.wanted,
            };
            if chosen {
                (self.passed, self.wanted) = (index + 1, self.wanted.saturating_sub(1));
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    /// The sites of the other mode, if there are modes.
    fn opposite(&self, site: Site) -> Option<&[Site]> {
        Some(&self.by_mode[!self.kept.modes?[site as usize] as usize])
    }

    /// Whether the modes allow a bond between two sites.
    pub fn may_join(&self, [a, b]: Bond) -> bool {
        self.kept.modes.is_none_or(|modes| modes[a as usize] != modes[b as usize])
    }

    pub fn most_bonds_at(&self, site: Site) -> usize {
        self.opposite(site).map_or(self.lattice.n_sites() - 1, <[Site]>::len)
    }

    pub fn most_bonds(&self) -> usize {
        let n_sites = self.lattice.n_sites();
        let most_arcs = match self.kept.modes {
            Some(_) => 2 * self.by_mode[0].len() * self.by_mode[1].len(),
            None => n_sites * (n_sites - 1),
        };
        most_arcs / self.lattice.arcs_per_bond()
    }

    /// How many bonds have a site at one of their two ends. If they are undirected, that is all.
    pub fn degree(&self, site: Site, end: usize) -> usize {
        self.degrees[self.place_of_degree(site, end)] as usize
    }

    #[inline(always)]
    fn place_of_degree(&self, site: Site, end: usize) -> usize {
        site as usize + end * (self.degrees.len() - self.lattice.n_sites())
    }

    pub fn n_bonds_at(&self, site: Site) -> usize {
        self.degree(site, 0) + if self.lattice.is_directed() { self.degree(site, 1) } else { 0 }
    }

    #[inline(always)]
    fn change_degrees(&mut self, bond: Bond, change: i32) {
        for place in [0, 1].map(|end| self.place_of_degree(bond[end], end)) {
            self.degrees[place] = self.degrees[place].wrapping_add_signed(change);
        }
    }

    pub fn any_site(&mut self) -> Site {
        self.random.below(self.lattice.n_sites()) as Site
    }

    /// A uniform site, of the other mode if there are modes. It may be `site` or its neighbour.
    pub fn any_partner(&mut self, site: Site) -> Site {
        let Some(modes) = self.kept.modes else { return self.any_site() };
        let others = &self.by_mode[!modes[site as usize] as usize];
        others[self.random.below(others.len())]
    }

    /// Adds the bond, unless it is a loop or is there already.
    #[inline]
    pub fn try_add(&mut self, bond: Bond) -> bool {
        let is_added = self.try_occupy(bond);
        if is_added {
            self.change_degrees(bond, 1);
        }
        is_added
    }

    #[inline]
    pub fn remove(&mut self, bond: Bond) {
        self.vacate(bond);
        self.change_degrees(bond, -1);
    }

    /// As `try_add`, for a rule that gives every site its degree back, and so need not track them.
    #[inline(always)]
    pub fn try_occupy(&mut self, [a, b]: Bond) -> bool {
        match self.lattice_arc([a, b]) {
            Some(arc) => std::mem::take(&mut self.removed[arc]),
            None => a != b && self.added.insert(self.packed([a, b])),
        }
    }

    /// As `remove`, for such a rule.
    #[inline(always)]
    pub fn vacate(&mut self, bond: Bond) {
        match self.lattice_arc(bond) {
            Some(arc) => self.removed[arc] = true,
            None => drop(self.added.remove(&self.packed(bond))),
        }
    }

    /// The first site is usually near the last one used, so its row is looked at first.
    #[inline(always)]
    fn lattice_arc(&self, [a, b]: Bond) -> Option<usize> {
        let arc = self.lattice.find_arc(a, b)?;
        if a < b || self.lattice.is_directed() { Some(arc) } else { self.lattice.find_arc(b, a) }
    }

    #[inline(always)]
    fn packed(&self, [a, b]: Bond) -> u64 {
        let [a, b] = if self.lattice.is_directed() { [a, b] } else { [a.min(b), a.max(b)] };
        (a as u64) << 32 | b as u64
    }
}
