//! Predicting how long each method of enumeration would take.
//!
//! Predictions count operations and never read a clock, so they are the same on every run. The
//! prices are nanoseconds on the machine of `docs/performance.md`.

use crate::Result;
use crate::enumerate::{Counter, Enumeration, Method, Part, Quantity, Tuning};
use crate::graph::{Bond, Graph, Site};
use crate::random::{Key, Purpose, Stream};
use crate::sample::Sampler;
use crate::workers::Stop;

const TOURS: usize = 1000;
const PROBES: usize = 24;
/// Trial joins may take this share of a plain search of the whole graph, up to `MOST_TRIAL`.
const TRIAL_SHARE: f64 = 0.02;
const MOST_TRIAL: f64 = 6e7;

/// Nanoseconds per bond, for each number of steps from 0; infinite where a method was not tried.
pub struct Costs {
    pub search: Vec<f64>,
    pub join: Vec<f64>,
    pub merge: Vec<f64>,
}

pub fn predict(graph: &Graph, steps: usize, stop: &Stop) -> Result<Costs> {
    let random = Stream::new(Key::default(), Purpose::Walks, 0);
    let sums = Sampler::new(graph, &[], None)?.batch(steps, TOURS, random, stop)?;
    let n_bonds = (graph.n_arcs() as f64 / 2.0).max(1.0);
    let per_tour = graph.n_sites() as f64 / (n_bonds * TOURS as f64);
    let walks: Vec<_> =
        (sums.iter()).map(|sums| sums.count * per_tour * sums.log_scale.min(300.0).exp()).collect();
    let up_to = running_totals(walks.iter().copied());
    let degree = 2.0 * n_bonds / graph.n_sites() as f64;
    let search: Vec<_> = (0..=steps)
        .map(|n| {
            let (tips, inner) = (walks[n.saturating_sub(1)], up_to[n.saturating_sub(2)]);
            150.0 + 0.4 * walks[n] + (3.0 + 0.4 * degree) * tips + (10.0 + degree) * inner
        })
        .collect();
    let trials = Trials {
        graph,
        stop,
        probes: probes(graph),
        pairs: (0..=steps).map(|n| up_to[n.div_ceil(2)] * up_to[(n / 2 + 1).min(steps)]).collect(),
        allowance: (TRIAL_SHARE * search[steps] * n_bonds).min(MOST_TRIAL),
    };
    Ok(Costs { search, join: trials.extrapolate(false)?, merge: trials.extrapolate(true)? })
}

fn running_totals(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let totals = values.scan(0.0, |total, value| {
        *total += value;
        Some(*total)
    });
    totals.collect()
}

/// Bonds to try, each with its weight in the mean. Bonds at hubs cost most, so they are favoured.
fn probes(graph: &Graph) -> Vec<(Bond, f64)> {
    let degree = |site: Site| graph.arcs(site).len() as f64;
    let cumulative = running_totals((0..graph.n_sites() as Site).map(|site| degree(site).powi(2)));
    let mut random = Stream::new(Key::default(), Purpose::Bonds, 0);
    let scale = cumulative.last().unwrap_or(&0.0) / (graph.n_arcs() * PROBES) as f64;
    let draw = |_| {
        let site = random.weighted(&cumulative) as Site;
        let row = graph.neighbours(site);
        ([site, row[random.below(row.len())]], scale / degree(site))
    };
    (0..PROBES.min(PROBES * graph.n_arcs())).map(draw).collect()
}

struct Trials<'a> {
    graph: &'a Graph,
    stop: &'a Stop,
    probes: Vec<(Bond, f64)>,
    /// For each number of steps, in proportion to the pairs of halves.
    pairs: Vec<f64>,
    allowance: f64,
}

impl Trials<'_> {
    /// Joins ever longer walks while that is cheap, and continues the trend from there.
    fn extrapolate(&self, merge: bool) -> Result<Vec<f64>> {
        let mut measured: Vec<[f64; 2]> = Vec::new();
        let (mut spent, mut last) = (0.0, 0.0);
        for steps in 0..self.pairs.len() {
            let growth = self.pairs[steps] / self.pairs[steps.saturating_sub(1)];
            if steps > 2 && spent + last * growth > self.allowance {
                break;
            }
            let mean;
            (mean, last) = self.measure(steps, merge)?;
            spent += last;
            measured.push(mean);
        }
        let cost = |steps: usize| {
            if let Some([halves, pairs]) = measured.get(steps) {
                return halves + pairs;
            }
            if measured.len() < 5 {
                return f64::INFINITY;
            }
            // Odd and even lengths split differently, so each continues from its own kind.
            let base = measured.len() - 1 - (steps - measured.len() + 1) % 2;
            let span = (self.pairs[base] / self.pairs[base - 2]).ln().max(1e-9);
            let continued = |term: usize, least: f64| {
                let power = (measured[base][term] / measured[base - 2][term]).ln() / span;
                let power = power.max(least).min(1.0);
                measured[base][term] * (self.pairs[steps] / self.pairs[base]).powf(power)
            };
            continued(0, 0.3) + continued(1, 0.7)
        };
        Ok((0..self.pairs.len()).map(cost).collect())
    }

    /// The mean cost per bond of handling halves and of pairing them, and the trial's own cost.
    fn measure(&self, steps: usize, merge: bool) -> Result<([f64; 2], f64)> {
        let method = Method::Join(Tuning::new(merge));
        let job = Enumeration {
            graph: self.graph,
            steps,
            quantity: Quantity::Walks,
            method,
            starts: None,
        };
        let mut counter = Counter::new(job, self.stop);
        let (mut mean, mut spent) = ([0.0; 2], 0.0);
        for &(bond, weight) in &self.probes {
            counter.count(bond, Part::WHOLE)?;
            let effort = counter.take_effort();
            let growing = effort.grown as f64 * if merge { 30.0 } else { 8.0 };
            let halves = 600.0 + 200.0 * steps as f64 + growing + 8.0 * effort.visited as f64;
            let pairs = 1.0 + 1.1 * effort.blocks as f64;
            mean = [mean[0] + weight * halves, mean[1] + weight * pairs];
            spent += halves + pairs;
        }
        Ok((mean, spent))
    }
}
