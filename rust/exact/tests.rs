//! Every engine in the table against a naive reference, on seeded random graphs.

use super::engine::Engine;
use super::join::{Shrink, Tuning};
use super::question::{ALL_SITES, Tally};
use super::search::Search;
use super::{Allowance, Division, ENGINES, Part, Quantity, Question, Share};
use crate::graph::{Bond, Graph, Site};
use crate::testing::{column_sums, naive, random_bonds, seeded, small_world, stream};
use crate::workers::Workers;
use crate::{Error, Result};
use proptest::prelude::*;

fn walks(graph: &Graph, steps: usize) -> Question<'_> {
    Question::new(graph, steps, Quantity::Walks)
}

/// The sum of all units, each row as long as the question asks.
fn run(
    engine: &dyn Engine,
    question: Question,
    bonds: &[Bond],
    of: usize,
) -> impl Fn(Site) -> Vec<u128> {
    let workers = Workers::new(2).unwrap();
    let (chunks, of) = if engine.division() == Division::Whole { (1, 1) } else { (2, of) };
    let unit = |i: usize| {
        let (chunk, part) = (Part { index: i / of, of: chunks }, Part { index: i % of, of });
        engine.count(question, Share { bonds, chunk, part }, &workers).unwrap()
    };
    let units: Vec<_> = (0..chunks * of).map(unit).collect();
    move |site: Site| {
        let mut rows = vec![vec![0; question.steps + 1]];
        let found = units.iter().filter_map(|unit| unit.get(&site));
        rows.extend(found.map(|row| row.iter().map(|n| n.try_into().unwrap()).collect()));
        column_sums(&rows)
    }
}

fn arcs(bonds: &[Bond]) -> Vec<Bond> {
    bonds.iter().flat_map(|&[a, b]| [[a, b], [b, a]]).collect()
}

/// Checks the table's engines and one join more, with the work cut in chunks and parts.
fn check_against_naive(n_sites: usize, bonds: &[Bond], steps: usize, join: Tuning, of: usize) {
    let graph = Graph::new(n_sites, bonds).unwrap();
    let (per_site, closing) = naive(&graph, steps);
    for &(name, engine) in ENGINES.iter().chain([&("tuned", &join as &dyn Engine)]) {
        let run = |quantity, bonds| {
            engine
                .supports(quantity)
                .then(|| run(engine, Question::new(&graph, steps, quantity), bonds, of))
        };
        let arcs = arcs(bonds);
        if let Some(rows) = run(Quantity::Walks, bonds) {
            assert_eq!(rows(ALL_SITES), column_sums(&per_site), "{name}");
        }
        if let Some(rows) = run(Quantity::WalksPerSite, &arcs) {
            assert_eq!((0..n_sites as Site).map(rows).collect::<Vec<_>>(), per_site, "{name}");
        }
        if let Some(rows) = run(Quantity::Polygons, bonds) {
            assert_eq!(
                rows(ALL_SITES).iter().map(|n| 2 * n).collect::<Vec<_>>(),
                closing,
                "{name}"
            );
        }
    }
}

/// Adds to `counts` the walks that continue `walk` to one of `ends`.
fn naive_between(graph: &Graph, walk: &mut Vec<Site>, ends: &[bool], counts: &mut [u128]) {
    for &next in graph.neighbours(walk[walk.len() - 1]) {
        if walk.len() < counts.len() && !walk.contains(&next) {
            counts[walk.len()] += ends[next as usize] as u128;
            walk.push(next);
            naive_between(graph, walk, ends, counts);
            walk.pop();
        }
    }
}

fn check_between(
    n_sites: usize,
    bonds: &[Bond],
    steps: usize,
    sizes: [usize; 2],
    seed: u64,
    of: usize,
) {
    let (graph, mut random) = (Graph::new(n_sites, bonds).unwrap(), stream(seed));
    let [starts, ends] = sizes.map(|size| {
        let chosen = random.distinct(size, n_sites);
        (0..n_sites).map(|site| chosen.contains(&site)).collect::<Vec<_>>()
    });
    let mut expected = vec![0; steps + 1];
    for start in (0..graph.nowhere()).filter(|&site| starts[site as usize]) {
        naive_between(&graph, &mut vec![start], &ends, &mut expected);
    }
    let question = Question::new(&graph, steps, Quantity::WalksBetween);
    let question = Question { starts: Some(&starts), ends: Some(&ends), ..question };
    for &(name, engine) in ENGINES.iter().filter(|(_, engine)| engine.supports(question.quantity)) {
        assert_eq!(run(engine, question, &arcs(bonds), of)(ALL_SITES), expected, "{name}");
    }
}

/// A sparse graph whose sites become classes of twins, with a bond or two added to spoil some.
/// Such graphs have bridges, isolated sites and several components too.
fn with_twins() -> impl Strategy<Value = (usize, Vec<Bond>)> {
    let classes = prop::collection::vec((1usize..5, any::<bool>()), 1..7);
    (classes, 0usize..7, 0usize..3, any::<u64>()).prop_map(
        |(classes, n_links, n_spoilers, seed)| {
            let members = (0..).zip(&classes).flat_map(|(class, &(size, _))| vec![class; size]);
            let class_of: Vec<Site> = members.take(11).collect();
            let n_sites = class_of.len();
            let links = random_bonds(classes.len(), n_links, seed);
            let spoilers = random_bonds(n_sites, n_spoilers, seed);
            let mut bonds = random_bonds(n_sites, n_sites * n_sites, seed);
            bonds.retain(|bond| {
                let [a, b] = bond.map(|site| class_of[site as usize]);
                links.contains(&[a, b])
                    || (a == b && classes[a as usize].1)
                    || spoilers.contains(bond)
            });
            // The naive search must finish.
            bonds.truncate(30);
            (n_sites, bonds)
        },
    )
}

fn few_or_many() -> impl Strategy<Value = [usize; 2]> {
    [(); 2].map(|()| prop_oneof![Just(1), 1usize..12])
}

fn any_join(small_budgets: std::ops::Range<usize>) -> impl Strategy<Value = Tuning> {
    let shrink = prop::sample::select(&[Shrink::Not, Shrink::Merge, Shrink::Prune][..]);
    (shrink, any::<bool>(), prop_oneof![Just(1 << 19), small_budgets])
        .prop_map(|(shrink, simd, budget)| Tuning { simd, budget, ..Tuning::new(shrink) })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn small_graphs_match_naive(
        n_sites in 1usize..14, n_bonds in 0usize..26, seed: u64, steps in 0usize..14,
        join in any_join(1..400), of in 1usize..6,
    ) {
        check_against_naive(n_sites, &random_bonds(n_sites, n_bonds, seed), steps, join, of);
    }

    #[test]
    fn twins_match_naive(
        (n_sites, bonds) in with_twins(), steps in 0usize..12, join in any_join(100..400),
        sizes in few_or_many(), seed: u64, of in 1usize..3,
    ) {
        check_against_naive(n_sites, &bonds, steps, join, of);
        check_between(n_sites, &bonds, steps, sizes, seed, of);
    }

    #[test]
    fn walks_between_sites_match_naive(
        n_sites in 1usize..22, n_bonds in 0usize..32, seed: u64, steps in 0usize..14,
        sizes in few_or_many(), of in 1usize..9,
    ) {
        check_between(n_sites, &random_bonds(n_sites, n_bonds, seed), steps, sizes, seed, of);
    }

}

proptest! {
    #![proptest_config(seeded(60))]

    /// Long thin graphs, where the balls leave sites out and halves shut each other out.
    #[test]
    fn small_worlds_match_naive(
        n_sites in 8 as Site..40, reach in 1 as Site..3, p in 0.0..0.3, seed: u64,
        steps in 0usize..10, join in any_join(1..400), of in 1usize..4,
    ) {
        let ahead = |site| (1..=reach).map(move |step| [site, (site + step) % n_sites]);
        let ring: Vec<_> = (0..n_sites).flat_map(ahead).collect();
        let bonds = small_world(n_sites as usize, &ring, p, seed);
        check_against_naive(n_sites as usize, &bonds, steps, join, of);
    }
}

proptest! {
    #![proptest_config(seeded(10))]

    /// Hundreds to thousands of halves, so that sets cross word and block boundaries.
    #[test]
    fn many_halves_match_search(
        n_sites in 18usize..30, seed: u64, steps in 9usize..12, join in any_join(500..2000),
    ) {
        let bonds = random_bonds(n_sites, 5 * n_sites / 2, seed);
        let graph = Graph::new(n_sites, &bonds).unwrap();
        let workers = Workers::new(2).unwrap();
        let run = |engine: &dyn Engine| engine.count(walks(&graph, steps), Share::whole(&bonds), &workers);
        prop_assert_eq!(run(&join), run(&Search));
    }
}

#[test]
fn hubs_match_naive() {
    let mut bonds = random_bonds(150, 60, 1);
    bonds.extend((0..150).map(|leaf| [leaf, 150]));
    check_against_naive(151, &bonds, 5, Tuning::new(Shrink::Not), 1);
}

#[test]
fn a_total_past_128_bits_is_an_error() {
    let mut tally = Tally::new(1, None);
    assert_eq!(tally.add(0, 1, &[u128::MAX]), Ok(()));
    assert_eq!(tally.add(0, 1, &[1]), Err(Error::Overflow));
}

#[test]
fn a_running_count_can_be_stopped() -> Result<()> {
    let bonds = random_bonds(60, 600, 1);
    let graph = Graph::new(60, &bonds)?;
    for (_, engine) in ENGINES {
        let workers = Workers::new(2)?;
        let outcome = std::thread::scope(|scope| {
            scope.spawn(|| {
                std::thread::sleep(std::time::Duration::from_millis(50));
                workers.stop.raise();
            });
            let quantity = if engine.supports(Quantity::Walks) {
                Quantity::Walks
            } else {
                Quantity::WalksBetween
            };
            engine.count(Question::new(&graph, 40, quantity), Share::whole(&bonds), &workers)
        });
        assert_eq!(outcome, Err(Error::Stopped));
    }
    Ok(())
}

#[test]
fn a_whole_count_keeps_to_its_allowance() -> Result<()> {
    let graph = Graph::new(24, &random_bonds(24, 44, 1))?;
    for (_, engine) in ENGINES.iter().filter(|(_, engine)| engine.division() == Division::Whole) {
        let within = |allowance| {
            let question = Question { allowance, ..walks(&graph, 23) };
            engine.count(question, Share::whole(&[]), &Workers::new(2)?).map(|_| ())
        };
        assert_eq!(within(Allowance { nanoseconds: 1e10, bytes: 1 << 30 }), Ok(()));
        assert_eq!(within(Allowance { nanoseconds: 5e5, bytes: 1 << 30 }), Err(Error::OutOfTime));
        assert_eq!(
            within(Allowance { nanoseconds: 1e10, bytes: 1 << 14 }),
            Err(Error::OutOfMemory)
        );
    }
    Ok(())
}
