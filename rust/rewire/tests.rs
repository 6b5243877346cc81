use super::{Choice, Rewiring, rule_names};
use crate::graph::{Graph, Site};
use crate::random::Key;
use crate::testing::{random_bonds, seeded};
use crate::workers::Stop;
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn rewiring_keeps_the_graph_simple(
        n_sites in 2usize..12, n_bonds in 1usize..70, seed: u64, p in 0.0..=1.0,
        allow_isolated: bool, rule in prop::sample::select(rule_names().collect::<Vec<_>>()),
    ) {
        let lattice = random_bonds(n_sites, n_bonds, seed);
        let before = Graph::new(n_sites, &lattice).unwrap();
        let (bonds, rewired) = Rewiring { rule, choice: Choice::Each(p), allow_isolated }
            .apply(&before, &lattice, Key { seed, network: 0 }, &Stop::default())
            .unwrap();
        let after = Graph::new(n_sites, &bonds).unwrap();
        prop_assert!(rule == "newman-watts" || bonds.len() == lattice.len());
        for (i, old) in lattice.iter().enumerate().filter(|_| rule != "swap") {
            prop_assert!(old.contains(&bonds[i][0]));
            prop_assert_eq!(rewired[i], *old != bonds[i]);
            prop_assert!(rule != "watts-strogatz" || old[0] == bonds[i][0]);
        }
        for site in 0..n_sites as Site {
            let [was, is] = [&before, &after].map(|graph| graph.arcs(site).len());
            prop_assert!(allow_isolated || was == 0 || is > 0);
            prop_assert!(rule != "swap" || was == is);
        }
    }

    #[test]
    fn a_share_is_met_to_the_nearest_bond(seed: u64, p in 0.0..=1.0) {
        let lattice = random_bonds(100, 200, seed);
        let rewiring = Rewiring { rule: "one-end", choice: Choice::Share(p), allow_isolated: true };
        let graph = Graph::new(100, &lattice).unwrap();
        let (_, rewired) = rewiring.apply(&graph, &lattice, Key::default(), &Stop::default()).unwrap();
        let moved = rewired.iter().filter(|&&moved| moved).count();
        prop_assert!((moved as f64 - 200.0 * p).abs() < 1.0);
    }
}
