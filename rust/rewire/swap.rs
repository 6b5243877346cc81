//! Cutting bonds and pairing their loose ends again, so that every site keeps its degree.
//!
//! A uniform pairing that happens to have no loop or repeat is exactly uniform among the simple
//! ones, so small cases draw until they get one. A large sparse case has a few faults among very
//! many bonds, and switches those away. Hubs and dense graphs have too many faults for either, and
//! take a Markov chain of switches from the bonds as they were, whose limit is uniform.

use super::draft::Draft;
use crate::Result;
use crate::graph::Bond;
use crate::random::Stream;
use crate::workers::Stop;

// Stored runs replay every draw, so these five must not change.
/// Whole pairings are drawn again until they have taken about this many bonds in all.
const REDRAWN_BONDS: usize = 200_000;
/// Faults are switched away if that touches at most one bond in this many.
const BONDS_PER_FAULT: usize = 500;
const TRIES_PER_FAULT: usize = 100;
/// The chain makes about this many switches for each bond, each of which moves two.
const SWITCHES_PER_BOND: usize = 10;
const MOST_TRIES_PER_SWITCH: usize = 30;

/// Up to so many sites, the bonds are kept in a `Matrix`, which then takes a megabyte at most.
const MOST_MATRIX_SITES: usize = if cfg!(test) { 20 } else { 1024 };

pub fn swap(draft: &mut Draft) -> Result<()> {
    let mut places = Vec::new();
    while let Some(index) = draft.choose()? {
        places.push(index);
    }
    let cut: Vec<_> = places.iter().map(|&index| draft.bonds[index]).collect();
    let (random, stop) = (draft.random.clone(), draft.stop);
    let paired = match draft.lattice.n_sites() {
        n_sites @ ..=MOST_MATRIX_SITES => {
            Swapper { present: &mut Matrix::of(n_sites, &draft.bonds), random, stop }.pair(cut)
        }
        _ => Swapper { present: draft, random, stop }.pair(cut),
    }?;
    for (index, [a, b]) in places.into_iter().zip(paired) {
        draft.bonds[index] = [a, b];
        draft.rewired[index] = draft.lattice.find_arc(a, b).is_none();
    }
    Ok(())
}

/// The bonds that are there at the moment.
trait Present {
    /// Adds the bond, unless it is a loop or is there already.
    fn try_add(&mut self, bond: Bond) -> bool;

    fn remove(&mut self, bond: Bond);
}

impl Present for Draft<'_> {
    fn try_add(&mut self, bond: Bond) -> bool {
        Draft::try_add(self, bond)
    }

    fn remove(&mut self, bond: Bond) {
        Draft::remove(self, bond);
    }
}

/// For each two sites, whether a bond between them is ruled out. That needs no search.
struct Matrix {
    n_sites: usize,
    is_taken: Vec<bool>,
}

impl Matrix {
    fn of(n_sites: usize, bonds: &[Bond]) -> Self {
        let mut matrix = Self { n_sites, is_taken: vec![false; n_sites * n_sites] };
        matrix.is_taken.iter_mut().step_by(n_sites + 1).for_each(|a_loop| *a_loop = true);
        bonds.iter().for_each(|&bond| *matrix.entry(bond) = true);
        matrix
    }

    #[inline(always)]
    fn entry(&mut self, [a, b]: Bond) -> &mut bool {
        &mut self.is_taken[a.min(b) as usize * self.n_sites + a.max(b) as usize]
    }
}

impl Present for Matrix {
    #[inline(always)]
    fn try_add(&mut self, bond: Bond) -> bool {
        !std::mem::replace(self.entry(bond), true)
    }

    #[inline(always)]
    fn remove(&mut self, bond: Bond) {
        *self.entry(bond) = false;
    }
}

struct Swapper<'a, P> {
    present: &'a mut P,
    random: Stream,
    stop: &'a Stop,
}

impl<P: Present> Swapper<'_, P> {
    /// New bonds on the ends of those that are `cut`.
    fn pair(&mut self, mut cut: Vec<Bond>) -> Result<Vec<Bond>> {
        cut.iter().for_each(|&bond| self.present.remove(bond));
        if let Some(paired) = self.pair_afresh(&cut)? {
            return Ok(paired);
        }
        cut.iter().for_each(|&bond| _ = self.present.try_add(bond));
        self.mix(&mut cut)?;
        Ok(cut)
    }

    fn pair_afresh(&mut self, cut: &[Bond]) -> Result<Option<Vec<Bond>>> {
        let (mut ends, mut spent) = (cut.as_flattened().to_vec(), 0);
        let (mut bonds, mut faults) = (Vec::with_capacity(cut.len()), Vec::new());
        let most_faults = cut.len() / BONDS_PER_FAULT;
        while spent < REDRAWN_BONDS {
            for first in (0..ends.len()).step_by(2) {
                self.stop.check()?;
                let partner = first + 1 + self.random.below(ends.len() - first - 1);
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
            if faults.len() <= most_faults && faults.iter().all(|&bad| self.mend(&mut bonds, bad)) {
                return Ok(Some(bonds));
            }
            spent += bonds.len() + 1;
            bonds.drain(..).for_each(|bond| self.present.remove(bond));
            faults.clear();
        }
        Ok(None)
    }

    fn mend(&mut self, bonds: &mut Vec<Bond>, fault: Bond) -> bool {
        let mended = (0..TRIES_PER_FAULT).find_map(|_| {
            let other = self.random.below(bonds.len());
            self.switch(fault, &mut bonds[other])
        });
        bonds.extend(mended);
        mended.is_some()
    }

    fn mix(&mut self, bonds: &mut [Bond]) -> Result<()> {
        let count = bonds.len();
        let mut run = |tries: usize| {
            (0..tries).try_fold(0, |made, _| {
                self.stop.check()?;
                let [first, second] = [(); 2].map(|()| self.random.below(count));
                if first == second {
                    return Ok(made);
                }
                self.present.remove(bonds[first]);
                let switched = self.switch(bonds[first], &mut bonds[second]);
                match switched {
                    Some(bond) => bonds[first] = bond,
                    None => _ = self.present.try_add(bonds[first]),
                }
                Ok(made + switched.is_some() as usize)
            })
        };
        // Failed tries must count as steps, or graphs that are easy to leave would be favoured.
        let trial = count.max(1000);
        let tries_per_switch = (trial / run(trial)?.max(1)).min(MOST_TRIES_PER_SWITCH);
        run(SWITCHES_PER_BOND * trial * tries_per_switch).map(drop)
    }

    /// Exchanges an end of a loose pair with one of a bond, and returns the second bond so made.
    /// Nothing changes if that would make a loop or a repeat.
    #[inline(always)]
    fn switch(&mut self, [a, b]: Bond, other: &mut Bond) -> Option<Bond> {
        let side = self.random.below(2);
        let [c, d] = [other[side], other[1 - side]];
        self.present.remove(*other);
        if self.present.try_add([a, c]) {
            if self.present.try_add([b, d]) {
                *other = [a, c];
                return Some([b, d]);
            }
            self.present.remove([a, c]);
        }
        self.present.try_add(*other);
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Graph;
    use crate::random::Key;
    use crate::rewire::Choice;
    use std::collections::BTreeMap;

    /// The 17 graphs of these degrees allow different numbers of switches, so a bias would show.
    #[test]
    #[ignore = "slow: `make verify` runs it"]
    fn both_ways_give_every_simple_graph_equally_often() -> Result<()> {
        let start = [[0, 1], [0, 2], [0, 3], [1, 2], [1, 4], [3, 5]];
        let (graph, stop) = (Graph::new(6, &start)?, Stop::default());
        let all: Vec<Bond> = (0..6).flat_map(|a| (0..a).map(move |b| [b, a])).collect();
        let degrees = |mask: u32| {
            let chosen = all.iter().enumerate().filter(move |(i, _)| mask >> i & 1 == 1);
            (0..6).map(move |site| chosen.clone().filter(|(_, bond)| bond.contains(&site)).count())
        };
        let n_graphs = (0..1 << 15).filter(|&mask| degrees(mask).eq([3, 3, 2, 2, 1, 1])).count();
        assert_eq!(n_graphs, 17);
        for (by_chain, draws) in [(false, 100_000), (true, 1700)] {
            let mut seen = BTreeMap::new();
            for seed in 0..draws {
                let key = Key { seed, network: 0 };
                let mut draft = Draft::new(&graph, &start, Choice::Each(1.0), true, key, &stop);
                let mut bonds = start.to_vec();
                if by_chain {
                    let random = draft.random.clone();
                    Swapper { present: &mut draft, random, stop: &stop }.mix(&mut bonds)?;
                } else {
                    swap(&mut draft)?;
                    bonds = draft.bonds;
                }
                bonds.iter_mut().for_each(|bond| bond.sort());
                bonds.sort();
                *seen.entry(bonds).or_insert(0.0) += 1.0;
            }
            let each = draws as f64 / n_graphs as f64;
            let chi_squared: f64 = seen.values().map(|n| (n - each) * (n - each) / each).sum();
            assert!(seen.len() == n_graphs && chi_squared < 39.3, "{chi_squared}"); // 99.9%
        }
        Ok(())
    }
}
