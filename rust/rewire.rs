//! Turning a lattice into a small-world network.

use crate::Result;
use crate::graph::{Bond, Graph, Site};
use crate::random::{Key, Purpose, Stream};
use crate::workers::Stop;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    /// Herrero and Saboyá's: a fair coin picks the end that moves.
    OneEnd,
    /// A bond's first site owns it, and only the second moves.
    WattsStrogatz,
    /// Nothing moves; shortcuts are added.
    NewmanWatts,
}

#[derive(Clone, Copy)]
pub struct Rewiring {
    pub rule: Rule,
    pub p: f64,
    pub allow_isolated: bool,
}

impl Rewiring {
    /// The new bonds, and for each whether it was moved or added.
    pub fn apply(
        self,
        n_sites: usize,
        lattice: &[Bond],
        key: Key,
        stop: &Stop,
    ) -> Result<(Vec<Bond>, Vec<bool>)> {
        let mut random = Stream::new(key, Purpose::Rewiring, 0);
        let mut network = Draft::new(Graph::new(n_sites, lattice)?);
        let mut bonds = lattice.to_vec();
        let mut rewired = vec![false; bonds.len()];
        for (index, &bond) in lattice.iter().enumerate() {
            if random.fraction() >= self.p {
                continue;
            }
            stop.check()?;
            if self.rule == Rule::NewmanWatts {
                if bonds.len() < n_sites * (n_sites - 1) / 2 {
                    bonds.push(network.add_shortcut(&mut random));
                    rewired.push(true);
                }
            } else if let Some(kept) = self.end_to_keep(&network, bond, &mut random) {
                bonds[index] = network.move_bond(bond, kept, &mut random);
                rewired[index] = true;
            }
        }
        Ok((bonds, rewired))
    }

    fn end_to_keep(self, network: &Draft, [a, b]: Bond, random: &mut Stream) -> Option<Site> {
        let choices: &[Bond] = match self.rule {
            Rule::OneEnd if random.fraction() < 0.5 => &[[a, b], [b, a]],
            Rule::OneEnd => &[[b, a], [a, b]],
            _ => &[[a, b]],
        };
        let may_leave = |site: Site| self.allow_isolated || network.degree[site as usize] > 1;
        let &[kept, _] = choices.iter().find(|&&[_, moved]| may_leave(moved))?;
        let has_target = network.degree[kept as usize] as usize + 1 < network.degree.len();
        has_target.then_some(kept)
    }
}

/// The lattice and the changes made to it so far.
struct Draft {
    lattice: Graph,
    changed: FxHashMap<Bond, bool>,
    degree: Vec<u32>,
}

impl Draft {
    fn new(lattice: Graph) -> Self {
        let sites = 0..lattice.n_sites() as Site;
        Self {
            degree: sites.map(|site| lattice.arcs(site).len() as u32).collect(),
            changed: FxHashMap::default(),
            lattice,
        }
    }

    fn can_join(&self, [a, b]: Bond) -> bool {
        let change = self.changed.get(&[a.min(b), a.max(b)]).copied();
        a != b && !change.unwrap_or_else(|| self.lattice.find_arc(a, b).is_some())
    }

    fn set(&mut self, [a, b]: Bond, present: bool) {
        self.changed.insert([a.min(b), a.max(b)], present);
        for site in [a, b] {
            let degree = &mut self.degree[site as usize];
            *degree = if present { *degree + 1 } else { *degree - 1 };
        }
    }

    /// Draws until a bond is free. Callers make sure that one is, so this ends.
    fn add(&mut self, mut draw: impl FnMut(usize) -> Bond) -> Bond {
        loop {
            let bond = draw(self.degree.len());
            if self.can_join(bond) {
                self.set(bond, true);
                return bond;
            }
        }
    }

    fn add_shortcut(&mut self, random: &mut Stream) -> Bond {
        self.add(|n| [random.below(n) as Site, random.below(n) as Site])
    }

    fn move_bond(&mut self, old: Bond, kept: Site, random: &mut Stream) -> Bond {
        let new = self.add(|n| [kept, random.below(n) as Site]);
        self.set(old, false);
        new
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{random_bonds, seeded};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(1000))]

        #[test]
        fn rewiring_keeps_the_graph_simple(
            n_sites in 2usize..12, n_bonds in 1usize..70, seed: u64, p in 0.0..=1.0, allow_isolated: bool,
            rule in prop::sample::select(&[Rule::OneEnd, Rule::WattsStrogatz, Rule::NewmanWatts][..]),
        ) {
            let lattice = random_bonds(n_sites, n_bonds, seed);
            let (bonds, rewired) = Rewiring { rule, p, allow_isolated }
                .apply(n_sites, &lattice, Key { seed, network: 0 }, &Stop::default())
                .unwrap();
            let (before, after) = (Graph::new(n_sites, &lattice).unwrap(), Graph::new(n_sites, &bonds).unwrap());
            prop_assert!(rule == Rule::NewmanWatts || bonds.len() == lattice.len());
            for (i, old) in lattice.iter().enumerate() {
                prop_assert!(old.contains(&bonds[i][0]));
                prop_assert_eq!(rewired[i], *old != bonds[i]);
                prop_assert!(rule != Rule::WattsStrogatz || old[0] == bonds[i][0]);
            }
            for site in 0..n_sites as Site {
                prop_assert!(allow_isolated || before.arcs(site).is_empty() || !after.arcs(site).is_empty());
            }
        }
    }
}
