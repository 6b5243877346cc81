//! Every fast path against a naive reference, on seeded random graphs.

use crate::enumerate::{ALL_SITES, Enumeration, Method, Part, Quantity, Shrink, Tally, Tuning};
use crate::graph::{Bond, Graph, Site};
use crate::random::{Key, Purpose, Stream};
use crate::rewire::{Rewiring, Rule};
use crate::sample::Sampler;
use crate::space::Space;
use crate::workers::{Stop, Workers};
use crate::{Error, Result};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const SHRINKS: [Shrink; 3] = [Shrink::Not, Shrink::Merge, Shrink::Prune];

fn every_method() -> impl Iterator<Item = Method> {
    SHRINKS.into_iter().map(|shrink| Method::Join(Tuning::new(shrink))).chain([Method::Search])
}

fn stream(seed: u64) -> Stream {
    Stream::new(Key { seed, network: 0 }, Purpose::Bonds, 0)
}

fn random_bonds(n_sites: usize, n_bonds: usize, seed: u64) -> Vec<Bond> {
    let all: Vec<Bond> = (0..n_sites as Site).flat_map(|a| (0..a).map(move |b| [a, b])).collect();
    stream(seed).distinct(n_bonds, all.len()).iter().map(|&i| all[i]).collect()
}

/// Calls `visit` on every walk that continues `walk`, itself included.
fn each_walk(graph: &Graph, walk: &mut Vec<Site>, steps: usize, visit: &mut impl FnMut(&[Site])) {
    visit(walk);
    for &next in graph.neighbours(walk[walk.len() - 1]) {
        if walk.len() <= steps && !walk.contains(&next) {
            walk.push(next);
            each_walk(graph, walk, steps, visit);
            walk.pop();
        }
    }
}

/// Walks of one step or more from each site, and closing walks from all sites.
fn naive(graph: &Graph, steps: usize) -> (Vec<Vec<u128>>, Vec<u128>) {
    let mut walks = vec![vec![0; steps + 1]; graph.n_sites()];
    let mut closing = vec![0; steps + 1];
    for (start, row) in walks.iter_mut().enumerate() {
        each_walk(graph, &mut vec![start as Site], steps, &mut |walk| {
            let n = walk.len() - 1;
            row[n] += (n > 0) as u128;
            closing[n] += (n > 1 && graph.find_arc(walk[0], walk[n]).is_some()) as u128;
        });
    }
    (walks, closing)
}

fn column_sums(rows: &[Vec<u128>]) -> Vec<u128> {
    (0..rows[0].len()).map(|n| rows.iter().map(|row| row[n]).sum()).collect()
}

fn walks(graph: &Graph, steps: usize, method: Method) -> Enumeration<'_> {
    Enumeration { graph, steps, quantity: Quantity::Walks, method, starts: None }
}

fn check_against_naive(n_sites: usize, bonds: &[Bond], steps: usize, method: Method, of: usize) {
    let graph = Graph::new(n_sites, bonds).unwrap();
    let (per_site, closing) = naive(&graph, steps);
    let workers = Workers::new(2).unwrap();
    let run = |quantity, bonds: &[Bond]| {
        let job = Enumeration { quantity, ..walks(&graph, steps, method) };
        let part = |index| job.run(bonds, Part { index, of }, &workers).unwrap();
        let parts: Vec<_> = (0..of).map(part).collect();
        move |site: Site| {
            let mut rows = vec![vec![0; steps + 1]];
            rows.extend(parts.iter().filter_map(|part| part.get(&site).cloned()));
            column_sums(&rows)
        }
    };
    assert_eq!(run(Quantity::Walks, bonds)(ALL_SITES), column_sums(&per_site));
    let arcs: Vec<_> = bonds.iter().flat_map(|&[a, b]| [[a, b], [b, a]]).collect();
    let rows: Vec<_> = (0..n_sites as Site).map(run(Quantity::WalksPerSite, &arcs)).collect();
    assert_eq!(rows, per_site);
    if matches!(method, Method::Join(_)) {
        let polygons = run(Quantity::Polygons, bonds)(ALL_SITES);
        assert_eq!(polygons.iter().map(|count| 2 * count).collect::<Vec<_>>(), closing);
    }
}

fn any_method() -> impl Strategy<Value = Method> {
    let budget = prop_oneof![Just(1 << 19), 1usize..400];
    let join = (prop::sample::select(&SHRINKS[..]), any::<bool>(), budget)
        .prop_map(|(shrink, simd, budget)| Method::Join(Tuning { shrink, simd, budget }));
    prop_oneof![1 => Just(Method::Search), 7 => join]
}

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn small_graphs_match_naive(
        n_sites in 1usize..14, n_bonds in 0usize..26, seed: u64, steps in 0usize..14,
        method in any_method(), of in 1usize..6,
    ) {
        check_against_naive(n_sites, &random_bonds(n_sites, n_bonds, seed), steps, method, of);
    }

    /// Long thin graphs, where the balls leave sites out and halves shut each other out.
    #[test]
    fn small_worlds_match_naive(
        n_sites in 8 as Site..40, reach in 1 as Site..3, p in 0.0..0.3, seed: u64,
        steps in 0usize..10, method in any_method(), of in 1usize..4,
    ) {
        let ahead = |site| (1..=reach).map(move |step| [site, (site + step) % n_sites]);
        let ring: Vec<_> = (0..n_sites).flat_map(ahead).collect();
        let (bonds, _) = Rewiring { rule: Rule::OneEnd, p, allow_isolated: true }
            .apply(n_sites as usize, &ring, Key { seed, network: 0 }, &Stop::default())
            .unwrap();
        check_against_naive(n_sites as usize, &bonds, steps, method, of);
    }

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

    #[test]
    fn drawn_values_are_distinct(count in 0usize..40, bound in 0usize..40, seed: u64) {
        let drawn: std::collections::BTreeSet<_> = stream(seed).distinct(count, bound).into_iter().collect();
        prop_assert_eq!(drawn.len(), count.min(bound));
        prop_assert!(drawn.iter().all(|&value| value < bound));
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    /// Hundreds to thousands of halves, so that sets cross word and block boundaries.
    #[test]
    fn many_halves_match_search(
        n_sites in 18usize..30, seed: u64, steps in 9usize..12, shrink in prop::sample::select(&SHRINKS[..]), simd: bool,
        budget in prop_oneof![Just(1 << 19), 500usize..2000],
    ) {
        let bonds = random_bonds(n_sites, 5 * n_sites / 2, seed);
        let graph = Graph::new(n_sites, &bonds).unwrap();
        let workers = Workers::new(2).unwrap();
        let run = |method| walks(&graph, steps, method).run(&bonds, Part::WHOLE, &workers);
        prop_assert_eq!(run(Method::Join(Tuning { shrink, simd, budget })), run(Method::Search));
    }
}

#[test]
fn hubs_match_naive() {
    let mut bonds = random_bonds(150, 60, 1);
    bonds.extend((0..150).map(|leaf| [leaf, 150]));
    for method in every_method() {
        check_against_naive(151, &bonds, 5, method, 1);
    }
}

#[test]
fn a_total_past_128_bits_is_an_error() {
    let mut tally = Tally::new(1, None);
    assert_eq!(tally.add(0, 1, &[u128::MAX]), Ok(()));
    assert_eq!(tally.add(0, 1, &[1]), Err(Error::Overflow));
}

#[test]
fn bad_graphs_are_refused() {
    for bonds in [&[[0, 0]][..], &[[0, 1], [1, 0]], &[[0, 2]]] {
        assert!(matches!(Graph::new(2, bonds), Err(Error::Invalid(_))));
    }
}

#[test]
fn a_running_count_can_be_stopped() -> Result<()> {
    let bonds = random_bonds(60, 600, 1);
    let graph = Graph::new(60, &bonds)?;
    for method in every_method() {
        let workers = Workers::new(2)?;
        let outcome = std::thread::scope(|scope| {
            scope.spawn(|| {
                std::thread::sleep(std::time::Duration::from_millis(50));
                workers.stop.raise();
            });
            walks(&graph, 40, method).run(&bonds, Part::WHOLE, &workers)
        });
        assert_eq!(outcome, Err(Error::Stopped));
    }
    Ok(())
}

#[test]
fn sampled_counts_are_unbiased_with_dead_ends() -> Result<()> {
    let (n_sites, steps, tours) = (30, 12, 50);
    let graph = Graph::new(n_sites, &random_bonds(n_sites, 42, 3))?;
    let exact = column_sums(&naive(&graph, steps).0);
    // Many short batches, in which thresholds learnt on the way would show any bias most.
    let batches: Vec<_> = (0..8000).map(|number| (number, tours)).collect();
    let sampler = Sampler::new(&graph, &[], None)?;
    let sums = sampler.run(steps, Key::default(), &batches, &Workers::new(2)?)?;
    for n in 1..=steps {
        let unit = n_sites as f64 / (tours as f64 * exact[n] as f64);
        let excess = || sums.iter().map(|s| s[n].count * s[n].log_scale.exp() * unit - 1.0);
        let error = excess().map(|x| x * x).sum::<f64>().sqrt() / 8000.0;
        let mean = excess().sum::<f64>() / 8000.0;
        assert!(mean.abs() < 3.5 * error && error < 0.004, "n = {n}: {mean} ± {error}");
    }
    Ok(())
}

#[test]
fn nearest_image_on_a_skew_cell_matches_brute_force() -> Result<()> {
    let (a, b) = ([1.0, 0.0], [0.5, 0.75f64.sqrt()]);
    let point = |i: f64, j: f64| [i * a[0] + j * b[0], i * a[1] + j * b[1]];
    // Lattice points, since they tie between images.
    let points: Vec<_> =
        (0..144).map(|k| point((k / 12) as f64 / 12.0, (k % 12) as f64 / 12.0)).collect();
    let space = Space::new(2, points.concat(), [a, b, point(1.0, -1.0)].concat())?;
    for (from, to) in (0..144).flat_map(|from| (0..144).map(move |to| (from, to))) {
        let images = (-2..=2).flat_map(|i| (-2..=2).map(move |j| point(i as f64, j as f64)));
        let gap = |shift: [f64; 2], k: usize| points[to][k] + shift[k] - points[from][k];
        let nearest = images.map(|s| gap(s, 0).hypot(gap(s, 1))).fold(f64::INFINITY, f64::min);
        let found = space.squared_distance(from as Site, to as Site, &mut [0.0; 2]);
        assert!((found - nearest * nearest).abs() < 1e-12);
    }
    Ok(())
}
