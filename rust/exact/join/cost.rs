//! Predicting what a join costs, from trials on a few bonds at shorter lengths.

use super::counter::Counter;
use super::settings::{Operations, Shrink, Tuning};
use crate::Result;
use crate::exact::question::{Quantity, Question};
use crate::exact::share::Part;
use crate::exact::survey::Survey;
use crate::graph::{Bond, Graph};
use crate::random::{Key, Purpose, Stream, pick, running_totals};
use crate::sample::guide;

const PROBES: usize = 16;
/// How far, in pairs of halves, a measured trend is taken to hold.
const TRUSTED_GROWTH: f64 = 300.0;
const MOST_LOOKAHEAD: usize = 6;
/// Each kind of trial join may take about this share of a plain search of the whole graph, up to `MOST_TRIAL`.
const TRIAL_SHARE: f64 = 0.015;
const MOST_TRIAL: f64 = 4e7;

pub struct Trials<'a> {
    survey: &'a Survey<'a>,
    probes: Vec<(Bond, f64)>,
    /// In proportion to the pairs of halves.
    pairs: Vec<f64>,
    allowance: f64,
}

impl<'a> Trials<'a> {
    pub fn new(survey: &'a Survey) -> Self {
        let Question { graph, steps, .. } = survey.question;
        let n_bonds = (graph.n_arcs() as f64 / 2.0).max(1.0);
        let pairs = |n: usize| survey.up_to[n.div_ceil(2)] * survey.up_to[(n / 2 + 1).min(steps)];
        Self {
            survey,
            probes: probes(graph, steps),
            pairs: (0..=steps).map(pairs).collect(),
            allowance: (TRIAL_SHARE * survey.visiting[steps] * n_bonds).min(MOST_TRIAL),
        }
    }

    /// Joins ever longer walks while that is cheap, and continues the trend from there.
    pub fn costs(&self, shrink: Shrink) -> Result<Vec<f64>> {
        let measured = self.trials(shrink)?;
        let cost = |steps: usize| {
            if let Some([halves, pairs]) = measured.get(steps) {
                return halves + pairs;
            }
            if measured.len() < 5 {
                // Too little could be tried to tell, which means that a whole search is trivial.
                let untried = if shrink == Shrink::Not { 10.0 } else { f64::INFINITY };
                return untried * self.survey.visiting[steps];
            }
            // Odd and even lengths split differently, so each continues from its own kind.
            let base = measured.len() - 1 - (steps - measured.len() + 1) % 2;
            let span = (self.pairs[base] / self.pairs[base - 2]).ln().max(1e-9);
            // Fixed costs hide the trend of short walks.
            let least = if base < 7 { [0.6, 1.0] } else { [0.3, 0.7] };
            let continued = |term: usize| {
                let power = (measured[base][term] / measured[base - 2][term]).ln() / span;
                let near = power.max(least[term]).min(1.0);
                // Unless pruning holds them down, masks grow denser, and pairs cost ever more.
                let far = if term == 1 && power > 0.6 { near.max(0.95) } else { near };
                let growth = self.pairs[steps] / self.pairs[base];
                let within = growth.min(TRUSTED_GROWTH);
                measured[base][term] * within.powf(near) * (growth / within).powf(far)
            };
            continued(0) + continued(1)
        };
        Ok((0..self.pairs.len()).map(cost).collect())
    }

    /// For each number of steps tried, the mean `price`. The last trial may cover only some
    /// probes, and is then scaled by their share of the trial before.
    fn trials(&self, shrink: Shrink) -> Result<Vec<[f64; 2]>> {
        let (mut means, mut before) = (Vec::new(), Vec::new());
        let (mut spent, mut dearest) = (0.0, 0.0f64);
        for steps in 0..self.pairs.len() {
            let at_worst = dearest * self.pairs[steps] / self.pairs[steps.saturating_sub(1)];
            if steps > 2 && (spent > self.allowance || at_worst > self.allowance) {
                break;
            }
            let question = Question { steps, quantity: Quantity::Walks, ..self.survey.question };
            let mut counter = Counter::new(question, Tuning::new(shrink), self.survey.stop);
            let (mut mean, mut totals) = ([0.0; 2], Vec::new());
            for &(bond, weight) in &self.probes {
                counter.count(bond, Part::WHOLE)?;
                let [halves, pairs] = price(counter.take_operations(), steps, shrink);
                mean = [mean[0] + weight * halves, mean[1] + weight * pairs];
                totals.push(mean[0] + mean[1]);
                (spent, dearest) = (spent + halves + pairs, dearest.max(halves + pairs));
                if steps > 2 && spent > 2.0 * self.allowance {
                    let scale = before[before.len() - 1] / before[totals.len() - 1];
                    mean = mean.map(|part| part * scale);
                    break;
                }
            }
            means.push(mean);
            before = totals;
        }
        Ok(means)
    }
}

/// Nanoseconds spent on halves, and on pairs of them. The prices are a fit over many graphs.
fn price(operations: Operations, steps: usize, shrink: Shrink) -> [f64; 2] {
    let slots = operations.slots as f64;
    let priced = [
        (steps + 1, 250.0),
        (operations.grown, if shrink == Shrink::Merge { 26.0 } else { 5.0 }),
        (operations.flooded, 45.0),
        (operations.searched, 3.0),
        (operations.marked, 13.0),
        // Large balls fall out of the cache.
        (operations.slots, 4.0 + 70.0 * slots / (slots + 10_000.0)),
        (operations.visited, 27.0),
    ];
    let halves = priced.iter().map(|&(count, price)| count as f64 * price).sum();
    [halves, 1.0 + 1.4 * operations.blocks as f64]
}

/// Bonds to try, each with its weight in the mean. A few bonds in a dense core may cost more than
/// all the rest, so those with many walks ahead are favoured.
fn probes(graph: &Graph, steps: usize) -> Vec<(Bond, f64)> {
    let guide = guide(graph, (steps / 2).min(MOST_LOOKAHEAD));
    let favour = |arc: usize| guide[arc] as f64 * (guide[arc] as f64).sqrt();
    let cumulative = running_totals((0..graph.n_arcs()).map(favour));
    let Some(total) = cumulative.last() else { return Vec::new() };
    let mut random = Stream::new(Key::default(), Purpose::Bonds, 0);
    let arcs = (0..PROBES).map(|_| pick(&cumulative, random.fraction()));
    arcs.map(|arc| (graph.ends(arc), total / (favour(arc) * (graph.n_arcs() * PROBES) as f64)))
        .collect()
}
