//! A lattice and the changes made to it so far.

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

pub struct Draft<'a> {
    pub lattice: &'a Graph,
    pub bonds: Vec<Bond>,
    pub rewired: Vec<bool>,
    pub random: Stream,
    pub stop: &'a Stop,
    pub allow_isolated: bool,
    pub degree: Vec<u32>,
    choice: Choice,
    /// How many of the lattice's bonds have had their turn, and how many more a `Share` wants.
    passed: usize,
    wanted: usize,
    /// By the lattice's arc from the lower site to the higher.
    removed: Vec<bool>,
    added: FxHashSet<u64>,
}

impl<'a> Draft<'a> {
    pub fn new(
        lattice: &'a Graph,
        bonds: &[Bond],
        choice: Choice,
        allow_isolated: bool,
        key: Key,
        stop: &'a Stop,
    ) -> Self {
        let mut random = Stream::new(key, Purpose::Rewiring, 0);
        let wanted = match choice {
            Choice::Each(p) => p * bonds.len() as f64,
            Choice::Share(p) => p * bonds.len() as f64 + random.fraction(),
        } as usize;
        let sites = 0..lattice.n_sites() as Site;
        Self {
            lattice,
            bonds: bonds.to_vec(),
            rewired: vec![false; bonds.len()],
            random,
            stop,
            allow_isolated,
            degree: sites.map(|site| lattice.arcs(site).len() as u32).collect(),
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
        let n_bonds = self.lattice.n_arcs() / 2;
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

    /// Adds the bond, unless it is a loop or is there already.
    #[inline]
    pub fn try_add(&mut self, [a, b]: Bond) -> bool {
        let free = match self.lattice_arc([a, b]) {
            Some(arc) => std::mem::take(&mut self.removed[arc]),
            None => a != b && self.added.insert(packed([a, b])),
        };
        self.degree[a as usize] += free as u32;
        self.degree[b as usize] += free as u32;
        free
    }

    #[inline]
    pub fn remove(&mut self, [a, b]: Bond) {
        match self.lattice_arc([a, b]) {
            Some(arc) => self.removed[arc] = true,
            None => drop(self.added.remove(&packed([a, b]))),
        }
        self.degree[a as usize] -= 1;
        self.degree[b as usize] -= 1;
    }

    /// The first site is usually near the last one used, so its row is looked at first.
    #[inline]
    fn lattice_arc(&self, [a, b]: Bond) -> Option<usize> {
        let arc = self.lattice.find_arc(a, b)?;
        if a < b { Some(arc) } else { self.lattice.find_arc(b, a) }
    }
}

fn packed([a, b]: Bond) -> u64 {
    (a.min(b) as u64) << 32 | a.max(b) as u64
}
