//! A quick look at a graph by sampling, from which the engines predict their costs.
//!
//! Prices are nanoseconds on the machine of `docs/performance.md`.

use super::question::Question;
use crate::Result;
use crate::random::{Key, Purpose, Stream, running_totals};
use crate::sample::Sampler;
use crate::workers::Stop;

const TOURS: usize = 1000;

pub struct Survey<'a> {
    pub question: Question<'a>,
    pub stop: &'a Stop,
    /// For each number of steps, the walks of up to that many, per bond.
    pub up_to: Vec<f64>,
    /// What visiting those one by one costs, which is every engine's yardstick.
    pub visiting: Vec<f64>,
}

impl<'a> Survey<'a> {
    pub fn new(question: Question<'a>, stop: &'a Stop) -> Result<Self> {
        let Question { graph, steps, .. } = question;
        let random = Stream::new(Key::default(), Purpose::Walks, 0);
        let sums = Sampler::new(graph, &[], None)?.batch(steps, TOURS, random, stop)?;
        let n_bonds = (graph.n_arcs() as f64 / 2.0).max(1.0);
        let per_tour = graph.n_sites() as f64 / (n_bonds * TOURS as f64);
        let walks: Vec<_> = (sums.iter())
            .map(|sums| sums.count * per_tour * sums.log_scale.min(300.0).exp())
            .collect();
        let up_to = running_totals(walks.iter().copied());
        let degree = 2.0 * n_bonds / graph.n_sites() as f64;
        let visiting = (0..=steps)
            .map(|n| {
                let (tips, inner) = (walks[n.saturating_sub(1)], up_to[n.saturating_sub(2)]);
                60.0 + 0.4 * walks[n] + (3.0 + 0.4 * degree) * tips + (10.0 + degree) * inner
            })
            .collect();
        Ok(Self { question, stop, up_to, visiting })
    }
}
