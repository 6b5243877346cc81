//! Every engine in the table against a naive reference, on seeded random graphs.

use super::engine::Engine;
use super::join::{Shrink, Tuning};
use super::question::{ALL_SITES, Tally};
use super::search::Search;
use super::{Division, ENGINES, Part, Quantity, Question, Share};
use crate::graph::{Bond, Graph, Site};
use crate::testing::{column_sums, naive, random_bonds, seeded, small_world};
use crate::workers::Workers;
use crate::{Error, Result};
use proptest::prelude::*;

fn walks(graph: &Graph, steps: usize) -> Question<'_> {
    Question::new(graph, steps, Quantity::Walks)
}

/// Checks the table's engines and one join more, with the work cut in chunks and parts.
fn check_against_naive(n_sites: usize, bonds: &[Bond], steps: usize, join: Tuning, of: usize) {
    let graph = Graph::new(n_sites, bonds).unwrap();
    let (per_site, closing) = naive(&graph, steps);
    let workers = Workers::new(2).unwrap();
    for &(name, engine) in ENGINES.iter().chain([&("tuned", &join as &dyn Engine)]) {
        let (chunks, of) = if engine.division() == Division::Whole { (1, 1) } else { (2, of) };
        let run = |quantity, bonds: &[Bond]| {
            let unit = |i: usize| {
                let (chunk, part) =
                    (Part { index: i / of, of: chunks }, Part { index: i % of, of });
                let question = Question { quantity, ..walks(&graph, steps) };
                engine.count(question, Share { bonds, chunk, part }, &workers).unwrap()
            };
            let units: Vec<_> = (0..chunks * of).map(unit).collect();
            move |site: Site| {
                let mut rows = vec![vec![0; steps + 1]];
                let found = units.iter().filter_map(|unit| unit.get(&site));
                rows.extend(found.map(|row| row.iter().map(|n| n.try_into().unwrap()).collect()));
                column_sums(&rows)
            }
        };
        assert_eq!(run(Quantity::Walks, bonds)(ALL_SITES), column_sums(&per_site), "{name}");
        if engine.supports(Quantity::WalksPerSite) {
            let arcs: Vec<_> = bonds.iter().flat_map(|&[a, b]| [[a, b], [b, a]]).collect();
            let rows = (0..n_sites as Site).map(run(Quantity::WalksPerSite, &arcs));
            assert_eq!(rows.collect::<Vec<_>>(), per_site, "{name}");
        }
        if engine.supports(Quantity::Polygons) {
            let polygons = run(Quantity::Polygons, bonds)(ALL_SITES);
            assert_eq!(
                polygons.iter().map(|count| 2 * count).collect::<Vec<_>>(),
                closing,
                "{name}"
            );
        }
    }
}

fn any_join(small_budgets: std::ops::Range<usize>) -> impl Strategy<Value = Tuning> {
    let shrink = prop::sample::select(&[Shrink::Not, Shrink::Merge, Shrink::Prune][..]);
    (shrink, any::<bool>(), prop_oneof![Just(1 << 19), small_budgets])
        .prop_map(|(shrink, simd, budget)| Tuning { shrink, simd, budget })
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn small_graphs_match_naive(
        n_sites in 1usize..14, n_bonds in 0usize..26, seed: u64, steps in 0usize..14,
        join in any_join(1..400), of in 1usize..6,
    ) {
        check_against_naive(n_sites, &random_bonds(n_sites, n_bonds, seed), steps, join, of);
    }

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
    #![proptest_config(seeded(24))]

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
            engine.count(walks(&graph, 40), Share::whole(&bonds), &workers)
        });
        assert_eq!(outcome, Err(Error::Stopped));
    }
    Ok(())
}
