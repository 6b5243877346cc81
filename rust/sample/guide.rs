//! How promising each step is for a growing walk.

use crate::graph::{Graph, Site};

/// For each arc, the sum over k = 0..=lookahead of its k-step non-backtracking continuations,
/// each k scaled to average 1. The k = 0 term keeps dead ends well sampled, and the shorter
/// lengths need them.
pub fn guide(graph: &Graph, lookahead: usize) -> Vec<f32> {
    let sites = 0..graph.n_sites() as Site;
    let mut guide = vec![1.0; graph.n_arcs()];
    // Continuations along each arc, and along its reverse.
    let mut ways = vec![[1.0f32; 2]; graph.n_arcs()];
    let mut leaving = vec![0.0; graph.n_sites()];
    for _ in 0..lookahead {
        let mut total = 0.0;
        for site in sites.clone() {
            let sum: f32 = ways[graph.arcs(site)].iter().map(|way| way[0]).sum();
            leaving[site as usize] = sum;
            total += sum as f64 * (graph.arcs(site).len() as f64 - 1.0);
        }
        if total <= 0.0 {
            break;
        }
        let scale = (graph.n_arcs() as f64 / total) as f32;
        for site in sites.clone() {
            for (arc, &next) in graph.arcs(site).zip(graph.neighbours(site)) {
                let [forward, backward] = ways[arc];
                let onward = |end: Site, back: f32| (leaving[end as usize] - back).max(0.0) * scale;
                ways[arc] = [onward(next, backward), onward(site, forward)];
                guide[arc] += ways[arc][0];
            }
        }
    }
    guide
}
