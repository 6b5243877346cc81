//! Choosing an order, with effort in proportion to the count, and forecasting what the count costs.

use super::goal::Goal;
use super::layer::Layer;
use super::order::{self, Order};
use super::stage::{Stage, stages};
use super::store::Purse;
use crate::random::running_totals;
use crate::workers::Stop;
use crate::{Error, Result};

/// Planning goes on while it has taken less than this share of the forecast.
const SHARE: f64 = 0.04;
/// Each round tries this many times harder.
const GROWTH: usize = 4;
/// Bounds the memory of a search for an order.
const MOST_CHOICES: usize = 1 << 21;
/// Nanoseconds for each state that an order is thought to need, and more for each step and limb.
const STATE_PRICE: f64 = 600.0;
const LIMB_PRICE: f64 = 1.5;
/// Bytes for each nanosecond of the dearest turn.
const BYTES: f64 = 0.5;

pub struct Plan {
    pub stages: Vec<Stage>,
    /// The forecast.
    pub nanoseconds: f64,
    pub bytes: f64,
    /// The share of it that is done after each stage.
    pub progress: Vec<f64>,
    /// Nanoseconds spent on planning.
    pub effort: f64,
    sizes: Vec<f64>,
}

impl Plan {
    /// Plans for at most `most` nanoseconds, and no further once the forecast is `good_enough`.
    pub fn find(goal: &Goal, most: f64, good_enough: f64, stop: &Stop) -> Result<Option<Self>> {
        // Where length is short, a sweep that sets out from an end meets the path less often.
        let from_seeds = goal.seeds.iter().filter(|_| goal.is_limited()).map(|&seed| Some(seed));
        let mut plans: Vec<_> =
            from_seeds.chain([None]).map(|first| (first, None::<Self>)).collect();
        let (mut spent, mut width) = (0.0, 1);
        loop {
            let before = spent;
            for (first, plan) in &mut plans {
                let start = spent;
                let order = order::search(&goal.graph, *first, width, (&mut spent, most), stop)?;
                let known = plan.as_ref().map_or(f64::INFINITY, |plan| plan.sizes.iter().sum());
                if let Some(Order { sites, sizes }) = order.filter(|order| order.cost() < known) {
                    let stages = stages(goal, &sites, (&mut spent, most), stop)?;
                    *plan = stages.map(|stages| Self::new(stages, sizes)).or(plan.take());
                }
                if let Some(plan) = plan {
                    let allowance = (spent - start).max(1e5 * width as f64);
                    spent += plan.forecast(goal, allowance, stop)?;
                }
            }
            let forecasts = plans.iter().flat_map(|(_, plan)| plan).map(|plan| plan.nanoseconds);
            let best = forecasts.reduce(f64::min).unwrap_or(0.0);
            width *= GROWTH;
            if best <= good_enough.max(spent / SHARE)
                || spent + GROWTH as f64 * (spent - before) > most
                || width * goal.graph.n_sites() > MOST_CHOICES
            {
                let mut found = plans.into_iter().flat_map(|(_, plan)| plan);
                let chosen = found.find(|plan| plan.nanoseconds == best);
                return Ok(chosen.map(|plan| Self { effort: spent, ..plan }));
            }
        }
    }

    /// Whether more planning is likely to pay.
    pub fn is_hasty(&self) -> bool {
        GROWTH as f64 * self.effort < SHARE * self.nanoseconds
    }

    fn new(stages: Vec<Stage>, sizes: Vec<f64>) -> Self {
        Self { stages, nanoseconds: 0.0, bytes: 0.0, progress: Vec::new(), effort: 0.0, sizes }
    }

    /// Two forecasts, of which the lower holds: the first turns scaled up by the frontiers' sizes,
    /// and whole sweeps for shorter paths scaled up by their trend. Returns the nanoseconds spent.
    fn forecast(&mut self, goal: &Goal, allowance: f64, stop: &Stop) -> Result<f64> {
        let (mut costs, mut spent) = self.trial(goal, goal.steps, allowance, stop)?;
        let tried = costs.len();
        if tried < self.stages.len() {
            let scale = STATE_PRICE + LIMB_PRICE * limbs(goal) * goal.steps as f64;
            costs.extend(self.sizes[tried..].iter().map(|size| scale * size));
            if goal.is_limited() {
                let trend = self.trend(goal, allowance, &mut spent, stop)?;
                let is_lower = |trend: &Vec<f64>| trend.iter().sum::<f64>() < costs.iter().sum();
                costs = trend.filter(is_lower).unwrap_or(costs);
            }
        }
        self.nanoseconds = costs.iter().sum();
        self.bytes = BYTES * costs.iter().copied().fold(0.0, f64::max);
        self.progress = running_totals(costs.iter().map(|cost| cost / self.nanoseconds));
        Ok(spent)
    }

    /// The cost of each turn, continued from sweeps with two, four, six… steps to spare.
    fn trend(
        &self,
        goal: &Goal,
        allowance: f64,
        spent: &mut f64,
        stop: &Stop,
    ) -> Result<Option<Vec<f64>>> {
        let (mut totals, mut last, limit) = (Vec::new(), Vec::new(), *spent + 2.0 * allowance);
        let mut steps = goal.shortest();
        while steps < goal.steps {
            let (costs, used) = self.trial(goal, steps, limit - *spent, stop)?;
            *spent += used;
            if costs.len() < self.stages.len() {
                break;
            }
            totals.push(costs.iter().sum::<f64>());
            (last, steps) = (costs, steps + 2);
        }
        // Differences leave out the fixed costs.
        let [.., a, b, c, d] = totals[..] else { return Ok(None) };
        let [before, growth] =
            [(c - b) / (b - a), (d - c) / (c - b)].map(|ratio| ratio.max(1.0).ln());
        let slowing = (growth / before).max(0.8).min(0.97);
        let rounds = (goal.steps + 2 - steps) as f64 / 2.0;
        let factor = (growth * slowing * (1.0 - slowing.powf(rounds)) / (1.0 - slowing)).exp();
        Ok(Some(last.iter().map(|cost| factor * cost).collect()))
    }

    /// What each turn would cost, for as many as can be tried without counts; and what trying cost.
    fn trial(
        &self,
        goal: &Goal,
        steps: usize,
        allowance: f64,
        stop: &Stop,
    ) -> Result<(Vec<f64>, f64)> {
        let purse = Purse::new(usize::MAX);
        let mut layer = Layer::first(goal, steps, false, &purse)?;
        let (mut costs, mut spent) = (Vec::new(), 0.0);
        for stage in &self.stages {
            match layer.advance(stage, allowance - spent, stop) {
                Ok(work) => {
                    spent += work.nanoseconds(0.0);
                    costs.push(work.nanoseconds(limbs(goal)));
                }
                Err(Error::OutOfTime | Error::OutOfMemory) => {
                    return Ok((costs, allowance.max(0.0)));
                }
                Err(error) => return Err(error),
            }
        }
        Ok((costs, spent))
    }
}

/// A guess at the words in a typical count.
fn limbs(goal: &Goal) -> f64 {
    let branching = goal.graph.n_arcs() as f64 / goal.graph.n_sites() as f64 - 1.0;
    1.0 + goal.steps as f64 * branching.max(1.0).log2() / 200.0
}
