//! Predicting what each join costs: by its `trend`, which one `rehearsal` corrects far out.

use super::probes::Probes;
use super::rehearsal::rehearse;
use super::settings::{Pairing, Shrink, Tuning};
use super::trend::Trend;
use crate::Result;
use crate::exact::engine::Engine;
use crate::exact::survey::Survey;

/// The first three count every quantity, and are in the order of `Shrink`.
pub const JOINS: [Tuning; 6] = [
    Tuning::new(Shrink::Not),
    Tuning::new(Shrink::Merge),
    Tuning::new(Shrink::Prune),
    Tuning::clashes(),
    Tuning::stars(Shrink::Merge),
    Tuning::stars(Shrink::Prune),
];

/// A trend is trusted over this growth in the pairs of halves.
const TRUSTED_GROWTH: f64 = 30.0;
/// A rehearsal may take this share of the whole count, up to `MOST_REHEARSAL` nanoseconds.
const REHEARSAL_SHARE: f64 = 0.01;
const MOST_REHEARSAL: f64 = 2e8;
/// It goes no further than where both a bond and the whole graph cost this much.
const ENDLESS: [f64; 2] = [1e12, 1e15];
/// Nor past these steps, since every length takes a pass.
const MOST_REHEARSED_STEPS: usize = 200;
/// Nor, with pruning, past this many halves, since no budget bounds the search of what is cut off.
const MOST_SEARCHED: f64 = 1e7;
/// The stars of dearer bonds pass the budget, and fall apart into bonds.
const DEAREST_IN_STAR: f64 = 1e8;

/// For each of `JOINS` that can answer, and each number of steps, nanoseconds per bond.
pub fn costs(survey: &Survey) -> Result<Vec<Vec<f64>>> {
    let question = survey.question;
    if question.graph.n_arcs() == 0 {
        return Ok(vec![survey.visiting.clone(); JOINS.len()]);
    }
    let probes = Probes::new(question.graph, question.steps);
    let able = JOINS.into_iter().filter(|join| join.supports(question.quantity));
    let trends = able.map(|join| Trend::new(survey, &probes, join)).collect::<Result<Vec<_>>>()?;
    let correction = Correction::new(survey, &probes, &trends[..3])?;
    let cost = |trend: &Trend, steps: usize| {
        if trend.tuning.pairing != Pairing::Stars {
            return correction.apply(survey, trend, steps);
        }
        let by_bonds = &trends[trend.tuning.shrink as usize];
        let apart = correction.apply(survey, by_bonds, steps);
        let holds = apart * by_bonds.unevenness < DEAREST_IN_STAR;
        if holds { apart * trend.relative_to(by_bonds, steps) } else { apart }
    };
    Ok(trends.iter().map(|trend| (0..=question.steps).map(|n| cost(trend, n)).collect()).collect())
}

/// The trends are right up to `start` steps, and low by `factor` at `end`.
struct Correction {
    start: usize,
    end: usize,
    factor: f64,
}

impl Correction {
    /// The joins err alike, so only the cheapest is rehearsed.
    fn new(survey: &Survey, probes: &Probes, trends: &[Trend]) -> Result<Self> {
        let endless = ENDLESS[0].max(ENDLESS[1] / survey.n_bonds());
        let is_endless = |&steps: &usize| trends.iter().all(|trend| trend.cost(steps) > endless);
        let end = (0..survey.question.steps).find(is_endless).unwrap_or(survey.question.steps);
        let reach = |trend: &Trend| {
            let is_pruned = trend.tuning.shrink == Shrink::Prune;
            let too_many = |&n: &usize| is_pruned && survey.up_to[n.div_ceil(2)] > MOST_SEARCHED;
            (0..end).find(too_many).unwrap_or(end).min(MOST_REHEARSED_STEPS)
        };
        // One that cannot be rehearsed all the way must be much the cheapest.
        let rank = |trend: &Trend| trend.cost(end) * if reach(trend) < end { 3.0 } else { 1.0 };
        let trend = trends.iter().min_by(|a, b| rank(a).total_cmp(&rank(b))).unwrap_or(&trends[0]);
        let steps = reach(trend);
        let (start, mut factor) = (steps.min(trend.last_tried()), 1.0);
        if survey.pairs(steps) > TRUSTED_GROWTH * survey.pairs(start) {
            let allowance =
                MOST_REHEARSAL.min(REHEARSAL_SHARE * trend.cost(end) * survey.n_bonds());
            let measured = rehearse(survey, probes, trend.tuning, steps, allowance)?;
            factor = measured.map_or(1.0, |cost| cost / trend.cost(steps));
        }
        Ok(Self { start, end, factor })
    }

    fn apply(&self, survey: &Survey, trend: &Trend, steps: usize) -> f64 {
        let Self { start, end, factor } = *self;
        if steps > end {
            // Only the centres multiply from here on.
            let centres = |steps: usize| survey.up_to[steps - start];
            return trend.cost(end) * factor * centres(steps) / centres(end);
        }
        // A trend holds well at first.
        let way = |steps: usize| (survey.pairs(steps.max(start)) / survey.pairs(start)).ln();
        trend.cost(steps) * factor.powf((way(steps) / way(end).max(1e-9)).powi(2))
    }
}
