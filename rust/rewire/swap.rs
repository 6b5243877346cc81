//! Cutting bonds and pairing their loose ends again, so that every site keeps its degree.
//!
//! A uniform pairing that happens to have no loop or repeat is exactly uniform among the simple
//! ones, so small cases draw until they get one. A large sparse case has a few faults among very
//! many bonds, and switches those away. Hubs and dense graphs have too many faults for either, and
//! take a Markov chain of switches from the bonds as they were, whose limit is uniform.

use super::draft::Draft;
use crate::Result;
use crate::graph::Bond;

/// Whole pairings are drawn again until they have taken about this many bonds in all.
const REDRAWN_BONDS: usize = 200_000;
/// Faults are switched away if that touches at most one bond in this many.
const BONDS_PER_FAULT: usize = 500;
const TRIES_PER_FAULT: usize = 100;
/// The chain makes about this many switches for each bond, each of which moves two.
const SWITCHES_PER_BOND: usize = 10;
const MOST_TRIES_PER_SWITCH: usize = 30;

pub fn swap(draft: &mut Draft) -> Result<()> {
    let mut places = Vec::new();
    while let Some(index) = draft.choose()? {
        places.push(index);
    }
    let mut cut: Vec<_> = places.iter().map(|&index| draft.bonds[index]).collect();
    cut.iter().for_each(|&bond| draft.remove(bond));
    if let Some(paired) = pair_afresh(draft, &cut)? {
        cut = paired;
    } else {
        cut.iter().for_each(|&bond| _ = draft.try_add(bond));
        mix(draft, &mut cut)?;
    }
    for (index, [a, b]) in places.into_iter().zip(cut) {
        draft.bonds[index] = [a, b];
        draft.rewired[index] = draft.lattice.find_arc(a, b).is_none();
    }
    Ok(())
}

fn pair_afresh(draft: &mut Draft, cut: &[Bond]) -> Result<Option<Vec<Bond>>> {
    let (mut ends, mut spent) = (cut.as_flattened().to_vec(), 0);
    let most_faults = cut.len() / BONDS_PER_FAULT;
    while spent < REDRAWN_BONDS {
        let (mut bonds, mut faults) = (Vec::new(), Vec::new());
        for first in (0..ends.len()).step_by(2) {
            draft.stop.check()?;
            let partner = first + 1 + draft.random.below(ends.len() - first - 1);
            ends.swap(first + 1, partner);
            let bond = [ends[first], ends[first + 1]];
            if draft.try_add(bond) { &mut bonds } else { &mut faults }.push(bond);
            if faults.len() > most_faults {
                break;
            }
        }
        if faults.len() <= most_faults && faults.iter().all(|&bad| mend(draft, &mut bonds, bad)) {
            return Ok(Some(bonds));
        }
        spent += bonds.len() + 1;
        bonds.iter().for_each(|&bond| draft.remove(bond));
    }
    Ok(None)
}

fn mend(draft: &mut Draft, bonds: &mut Vec<Bond>, fault: Bond) -> bool {
    let mended = (0..TRIES_PER_FAULT).find_map(|_| {
        let other = draft.random.below(bonds.len());
        switch(draft, fault, &mut bonds[other])
    });
    bonds.extend(mended);
    mended.is_some()
}

fn mix(draft: &mut Draft, bonds: &mut [Bond]) -> Result<()> {
    let count = bonds.len();
    let mut run = |tries: usize| {
        (0..tries).try_fold(0, |made, _| {
            draft.stop.check()?;
            let [first, second] = [(); 2].map(|()| draft.random.below(count));
            if first == second {
                return Ok(made);
            }
            draft.remove(bonds[first]);
            let switched = switch(draft, bonds[first], &mut bonds[second]);
            match switched {
                Some(bond) => bonds[first] = bond,
                None => _ = draft.try_add(bonds[first]),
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
fn switch(draft: &mut Draft, [a, b]: Bond, other: &mut Bond) -> Option<Bond> {
    let [c, d] = if draft.random.below(2) == 0 { *other } else { [other[1], other[0]] };
    draft.remove(*other);
    if draft.try_add([a, c]) {
        if draft.try_add([b, d]) {
            *other = [a, c];
            return Some([b, d]);
        }
        draft.remove([a, c]);
    }
    draft.try_add(*other);
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Graph;
    use crate::random::Key;
    use crate::rewire::Choice;
    use crate::workers::Stop;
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
                    mix(&mut draft, &mut bonds)?;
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
