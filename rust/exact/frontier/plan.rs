//! Choosing an order, with effort in proportion to the count, and forecasting what the count costs.

use super::effort::Effort;
use super::goal::Goal;
use super::layer::Layer;
use super::order;
use super::stage::{Stage, stages};
use super::store::Purse;
use crate::random::running_totals;
use crate::workers::Stop;
use crate::{Error, Result};

/// Planning goes on while it has taken less than this share of the forecast.
const SHARE: f64 = 0.04;
/// Each round tries this many times harder.
const GROWTH: usize = 4;
/// These bound the memory of a search for an order, and of a trial.
const MOST_CHOICES: usize = 1 << 21;
const LONGEST_TRIAL: f64 = 3e8;
/// Nanoseconds for each state that an order is thought to need, and more for each step and limb.
const STATE_PRICE: f64 = 1000.0;
const LIMB_PRICE: f64 = 4.0;
/// Bytes for each nanosecond of the dearest turn.
const BYTES: f64 = 0.4;

pub struct Plan {
    pub stages: Vec<Stage>,
    /// Nanoseconds spent on planning.
    pub effort: f64,
    /// The forecast for each stage.
    costs: Vec<f64>,
    /// What the stages should cost with no limit on length.
    unlimited: f64,
    /// What they did cost in trials with 0, 2, 4… steps to spare.
    trials: Vec<f64>,
    is_exact: bool,
}

impl Plan {
    /// Plans for about `most` nanoseconds at most, and no further once the forecast is `good_enough`.
    pub fn find(goal: &Goal, most: f64, good_enough: f64, stop: &Stop) -> Result<Option<Self>> {
        // With few steps to spare, a path seldom crosses a frontier that lies squarely across it.
        let forth = goal.levels().filter(|_| goal.is_limited());
        let back = forth.as_ref().map(|levels| levels.iter().map(|level| -level).collect());
        let shortest = forth.iter().flatten().copied().max().unwrap_or(0) as usize;
        let mut planner = Planner { goal, stop, shortest, effort: Effort { spent: 0.0, most } };
        let kinds: Vec<_> = [forth, back].into_iter().flatten().map(Some).chain([None]).collect();
        let (mut best, mut width) = (None::<Self>, 1);
        loop {
            let before = planner.effort.spent;
            let mut plans = Vec::from_iter(best);
            for levels in &kinds {
                let draft = planner.draft(levels.as_deref(), width, &plans)?;
                plans.extend(draft);
            }
            let allowance =
                (planner.effort.spent - before).max(2e5 * width as f64) / plans.len() as f64;
            plans
                .iter_mut()
                .try_for_each(|plan| planner.try_out(plan, allowance.min(LONGEST_TRIAL)))?;
            best = plans.into_iter().reduce(|a, b| if b.beats(&a) { b } else { a });
            let forecast = best.as_ref().map_or(0.0, Self::nanoseconds);
            width *= GROWTH;
            if forecast <= good_enough.max(planner.effort.spent / SHARE)
                || planner.effort.spent + GROWTH as f64 * (planner.effort.spent - before) > most
                || width * goal.graph.n_sites() > MOST_CHOICES
            {
                return Ok(best.map(|plan| Self { effort: planner.effort.spent, ..plan }));
            }
        }
    }

    pub fn nanoseconds(&self) -> f64 {
        self.costs.iter().sum()
    }

    pub fn bytes(&self) -> f64 {
        BYTES * self.costs.iter().copied().fold(0.0, f64::max)
    }

    /// The share of the work that is done after each stage.
    pub fn progress(&self) -> Vec<f64> {
        let whole = self.nanoseconds();
        running_totals(self.costs.iter().map(|cost| cost / whole))
    }

    /// Whether more planning is likely to pay.
    pub fn is_hasty(&self) -> bool {
        GROWTH as f64 * self.effort < SHARE * self.nanoseconds()
    }

    /// Where the limit on length sets the cost, trials of equal length compare better than trends.
    fn beats(&self, other: &Self) -> bool {
        let is_by_trend = |plan: &Self| !plan.is_exact && plan.nanoseconds() < 0.5 * plan.unlimited;
        match self.trials.iter().zip(&other.trials).next_back() {
            Some((own, rival)) if is_by_trend(self) || is_by_trend(other) => own < rival,
            _ => self.nanoseconds() < other.nanoseconds(),
        }
    }
}

struct Planner<'a> {
    goal: &'a Goal,
    stop: &'a Stop,
    /// No path has fewer steps.
    shortest: usize,
    effort: Effort,
}

impl Planner<'_> {
    /// A plan for a new order, unless it is no better than one of the `rivals`.
    fn draft(
        &mut self,
        levels: Option<&[i32]>,
        width: usize,
        rivals: &[Plan],
    ) -> Result<Option<Plan>> {
        let Self { goal, stop, .. } = *self;
        let order = order::search(&goal.graph, levels, width, &mut self.effort, stop)?;
        let Some(order) = order else { return Ok(None) };
        let price = STATE_PRICE + LIMB_PRICE * limbs(goal) * goal.steps as f64;
        // An end of the path that is not fixed may hang on any site of the frontier.
        let free_ends = if goal.closed { 0 } else { 2 - goal.seeds.len() as i32 };
        let cost = |size: &f64| price * size * (size.ln() / 6.0).max(1.0).powi(free_ends);
        let costs: Vec<_> = order.sizes.iter().map(cost).collect();
        let unlimited = costs.iter().sum();
        // Under a limit on length, only trials can tell which of two orders is better.
        let rules_out = |plan: &Plan| match goal.is_limited() {
            true => plan.unlimited == unlimited,
            false => plan.unlimited <= unlimited,
        };
        if rivals.iter().any(rules_out) {
            return Ok(None);
        }
        Ok(stages(goal, &order.sites, &mut self.effort, stop)?.map(|stages| Plan {
            stages,
            effort: 0.0,
            costs,
            unlimited,
            trials: Vec::new(),
            is_exact: false,
        }))
    }

    /// Improves a forecast by sweeps without counts: whole if that is quick, as it is where twins
    /// abound, and else for ever longer paths, whose trend is then continued.
    fn try_out(&mut self, plan: &mut Plan, allowance: f64) -> Result<()> {
        let goal = self.goal;
        if plan.is_exact || SHARE * plan.unlimited < allowance {
            return Ok(());
        }
        if let Some(costs) = self.trial(plan, goal.steps, self.effort.spent + 0.5 * allowance)? {
            (plan.costs, plan.is_exact) = (costs, true);
            return Ok(());
        }
        let (limit, mut last) = (self.effort.spent + 3.0 * allowance, None);
        loop {
            let steps = self.shortest + 2 * plan.trials.len();
            if !goal.is_limited() || steps >= goal.steps {
                break;
            }
            let Some(costs) = self.trial(plan, steps, limit)? else { break };
            plan.trials.push(costs.iter().sum());
            last = Some((costs, goal.steps - steps));
        }
        if let (Some((costs, short)), &[.., a, b, c]) = (last, &plan.trials[..]) {
            // Differences leave out the fixed costs. Growth slows as the limit ceases to bite.
            let growth = 0.9 * ((c - b) / (b - a).max(1.0)).max(c / b).ln().max(0.0);
            let room = (plan.unlimited / c).ln().max(growth).max(0.1);
            let factor = (room * (1.0 - (1.0 - growth / room).powf(short as f64 / 2.0))).exp();
            plan.costs = costs.iter().map(|cost| factor * cost).collect();
        }
        Ok(())
    }

    /// What each turn would cost, unless finding out takes the time spent past `limit`.
    fn trial(&mut self, plan: &Plan, steps: usize, limit: f64) -> Result<Option<Vec<f64>>> {
        let (purse, limit) = (Purse::new(usize::MAX), limit.min(self.effort.most));
        let (mut layer, mut costs) = (Layer::first(self.goal, steps, false, &purse)?, Vec::new());
        for stage in &plan.stages {
            match layer.advance(stage, limit - self.effort.spent, self.stop) {
                Ok(work) => {
                    self.effort.spent += work.nanoseconds(0.0);
                    costs.push(work.nanoseconds(limbs(self.goal)));
                }
                Err(Error::OutOfTime | Error::OutOfMemory) => {
                    self.effort.spent = self.effort.spent.max(limit);
                    return Ok(None);
                }
                Err(error) => return Err(error),
            }
        }
        Ok(Some(costs))
    }
}

/// A guess at the words in a typical count.
fn limbs(goal: &Goal) -> f64 {
    let branching = goal.graph.n_arcs() as f64 / goal.graph.n_sites() as f64 - 1.0;
    1.0 + goal.steps as f64 * branching.max(1.0).log2() / 200.0
}
