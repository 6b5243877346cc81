//! A quick look at a graph by sampling, from which the engines predict their costs.
//!
//! Prices are nanoseconds of the Zen 2 core that `docs/performance.md` names.

use super::question::Question;
use crate::Result;
use crate::graph::{Graph, Site};
use crate::random::{Key, Purpose, Stream, running_totals};
use crate::sample::Sampler;
use crate::workers::Stop;
use std::cell::OnceCell;

/// The fewest and the most walks to grow. Between those, a batch may take `ALLOWANCE` nanoseconds.
const TOURS: [f64; 2] = [10.0, 2000.0];
const ALLOWANCE: f64 = 5e7;
const FIRST_STEPS: usize = 64;
/// Nobody can visit this many walks, so beyond it their growth is only continued.
const HOPELESS: f64 = 1e25;
/// No estimate passes this, so that products of two stay finite.
const MOST_WALKS: f64 = 1e130;

pub struct Survey<'a> {
    pub question: Question<'a>,
    pub stop: &'a Stop,
    /// For each number of steps, the walks of up to that many, per bond.
    pub up_to: Vec<f64>,
    /// What visiting those one by one costs, which is every engine's yardstick.
    pub visiting: Vec<f64>,
    joins: OnceCell<Vec<Vec<f64>>>,
}

impl<'a> Survey<'a> {
    pub fn new(question: Question<'a>, stop: &'a Stop) -> Result<Self> {
        let Question { graph, steps, .. } = question;
        let walks = walks_per_bond(graph, steps, stop)?;
        let up_to = running_totals(walks.iter().copied());
        let degree = graph.n_arcs().max(2) as f64 / graph.n_sites() as f64;
        let visiting = (0..=steps)
            .map(|n| {
                let (tips, inner) = (walks[n.saturating_sub(1)], up_to[n.saturating_sub(2)]);
                60.0 + 0.4 * walks[n] + (3.0 + 0.4 * degree) * tips + (10.0 + degree) * inner
            })
            .collect();
        Ok(Self { question, stop, up_to, visiting, joins: OnceCell::new() })
    }

    pub fn n_bonds(&self) -> f64 {
        self.question.graph.n_arcs() as f64 / 2.0
    }

    /// In proportion to the pairs of halves that walks of this many steps are cut into.
    pub fn pairs(&self, steps: usize) -> f64 {
        self.up_to[steps.div_ceil(2)] * self.up_to[(steps / 2 + 1).min(self.question.steps)]
    }

    /// The joins are priced together, when the first is asked.
    pub fn joins(&self, price: fn(&Self) -> Result<Vec<Vec<f64>>>) -> Result<&[Vec<f64>]> {
        if let Some(costs) = self.joins.get() {
            return Ok(costs);
        }
        let costs = price(self)?;
        Ok(self.joins.get_or_init(|| costs))
    }
}

/// For each number of steps. Longer walks are sampled only while there may be few of them.
fn walks_per_bond(graph: &Graph, steps: usize, stop: &Stop) -> Result<Vec<f64>> {
    let sampler = Sampler::new(graph, &[], None)?;
    let n_arcs = graph.n_arcs().max(2) as f64;
    let degrees = (0..graph.n_sites() as Site).map(|site| graph.arcs(site).len() as f64);
    let step_price = 120.0 + 3.0 * degrees.map(|degree| degree * degree).sum::<f64>() / n_arcs;
    let mut sampled = steps.min(FIRST_STEPS);
    loop {
        let tours = (ALLOWANCE / (step_price * sampled as f64)).clamp(TOURS[0], TOURS[1]).floor();
        let random = Stream::new(Key::default(), Purpose::Walks, 0);
        let sums = sampler.batch(sampled, tours as usize, random, stop)?;
        let per_tour = 2.0 * graph.n_sites() as f64 / (n_arcs * tours);
        let logs = sums.iter().map(|sums| (sums.count * per_tour).ln() + sums.log_scale);
        let mut walks: Vec<_> = logs.map(|log| log.exp().min(MOST_WALKS)).collect();
        let (half, last) = (sampled / 2, walks[sampled]);
        if sampled == steps || last == 0.0 || last > HOPELESS {
            let growth = (last / walks[half]).powf(1.0 / (sampled - half) as f64).max(1.0);
            for n in sampled..steps {
                walks.push((walks[n] * growth).min(MOST_WALKS));
            }
            return Ok(walks);
        }
        sampled = steps.min(4 * sampled);
    }
}
