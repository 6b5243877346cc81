//! Trials of one join on a few bonds, at lengths that are cheap, and the trend that they show.
//!
//! The `estimates` section of the benchmarks shows how well the numbers here do.

use super::counter::Counter;
use super::operations::{Operations, Price, SEARCHED_PRICE};
use super::probes::Probes;
use super::settings::{Pairing, Shrink, Tuning};
use super::stars::Cover;
use crate::exact::question::Question;
use crate::exact::search;
use crate::exact::share::Part;
use crate::exact::survey::Survey;
use crate::{Error, Result};
use std::array::from_fn;

/// So many bonds are tried at each length.
const PROBES: usize = 16;
/// Each join's trials may take about this share of a plain search of the whole graph, or of the
/// rival's time, up to `LONGEST_TRIALS` nanoseconds.
const TRIAL_SHARE: f64 = 0.008;
const LONGEST_TRIALS: f64 = 2e7;
/// A trial is broken off once the trials have taken so many times their allowance.
const OVERRUN: f64 = 1.5;
/// Lengths up to this are tried whatever the allowance, since fewer show no trend. One bond may
/// then take `LONGEST_PROBE` nanoseconds.
const ALWAYS_TRIED: usize = 3;
const LONGEST_PROBE: f64 = 1e8;
/// Fixed costs hide the trend of short walks. So no term is taken to grow by a lower power of the
/// pairs than these, or than the second set if the trials ended before `EARLY` steps.
const LEAST_POWERS: Price = [0.2, 0.25, 0.7];
const LEAST_EARLY_POWERS: Price = [0.4, 0.45, 0.8];
const EARLY: usize = 7;
/// `clashes` makes each half once, and the halves are the square root of the pairs.
const LEAST_POWER_OF_CLASHES: f64 = 0.5;

pub struct Trend<'a> {
    survey: &'a Survey<'a>,
    pub tuning: Tuning,
    /// The mean price of a bond, for each number of steps tried.
    tried: Vec<Price>,
    /// How many times the mean the dearest bond of the last trial cost.
    pub unevenness: f64,
}

impl<'a> Trend<'a> {
    /// Joins ever longer walks while that is cheap.
    pub fn new(survey: &'a Survey, probes: &Probes, tuning: Tuning) -> Result<Self> {
        let Question { graph, steps: most, .. } = survey.question;
        let by_search = search::visiting(survey, most) * survey.n_bonds();
        let allowance = (TRIAL_SHARE * by_search.min(survey.rival)).min(LONGEST_TRIALS);
        let cover = tuning.is_by_stars().then(|| Cover::new(graph));
        let mut trend = Self { survey, tuning, tried: Vec::new(), unevenness: 1.0 };
        let (mut spent, mut longest_probe) = (0.0, 0.0f64);
        // The running total over the probes, in the last trial that took them all.
        let mut last_totals = Vec::new();
        for steps in 0..=most {
            let growth = survey.pairs(steps) / survey.pairs(steps.saturating_sub(1));
            if steps > ALWAYS_TRIED && (spent > allowance || longest_probe * growth > allowance) {
                break;
            }
            let question = Question { steps, ..survey.question };
            let mut counter = Counter::new(question, Tuning { dry: true, ..tuning }, survey.stop);
            let (mut mean, mut dearest, mut totals) = ([0.0; 3], 0.0f64, Vec::new());
            for (bond, weight) in probes.bonds().take(PROBES) {
                counter.restart_within(LONGEST_PROBE);
                let star = cover.as_ref().map(|cover| cover.star_of(bond));
                let outcome = match &star {
                    Some(star) => counter.count_star(star.hub, &star.rays, Part::WHOLE),
                    None => counter.count(bond, Part::WHOLE),
                };
                // A probe that is broken off still shows the least that its bond would cost.
                outcome
                    .or_else(|error| if error == Error::OutOfTime { Ok(()) } else { Err(error) })?;
                let operations = counter.operations();
                let (price, taken) = (operations.price(tuning), operations.dry_price(tuning));
                let share = weight / (star.map_or(1, |star| star.rays.len()) * PROBES) as f64;
                mean = from_fn(|term| mean[term] + share * price[term]);
                totals.push(mean.iter().sum::<f64>());
                dearest = dearest.max(price.iter().sum());
                (spent, longest_probe) = (spent + taken, longest_probe.max(taken));
                if steps > 0 && spent > OVERRUN * allowance && (steps > 1 || spent > LONGEST_TRIALS)
                {
                    break;
                }
            }
            // A trial of only some probes is scaled by their share of the last whole trial.
            let scale = last_totals.last().map_or(1.0, |all| all / last_totals[totals.len() - 1]);
            last_totals = if totals.len() == PROBES { totals } else { last_totals };
            trend.tried.push(mean.map(|term| term * scale));
            trend.unevenness = dearest / trend.tried[steps].iter().sum::<f64>();
        }
        Ok(trend)
    }

    pub fn last_tried(&self) -> usize {
        self.tried.len() - 1
    }

    /// The trial to go on from. Odd and even lengths split differently, so each has its own.
    fn base(&self, steps: usize) -> usize {
        let last = self.last_tried();
        if steps <= last { steps } else { last - (steps - last) % 2 }
    }

    /// The power of the pairs of halves by which each term grows on the way to `steps`.
    fn powers(&self, steps: usize) -> Price {
        let base = self.base(steps);
        let before = base.saturating_sub(2);
        let least = if base < EARLY { LEAST_EARLY_POWERS } else { LEAST_POWERS };
        let span = (self.survey.pairs(base) / self.survey.pairs(before)).ln().max(f64::EPSILON);
        let power = |term: usize| (self.tried[base][term] / self.tried[before][term]).ln() / span;
        match self.tuning.pairing {
            Pairing::Clashes => [0.0, power(1).clamp(LEAST_POWER_OF_CLASHES, 1.0), 1.0],
            _ => from_fn(|term| power(term).clamp(least[term], 1.0)),
        }
    }

    fn price(&self, steps: usize) -> Price {
        let (base, powers) = (self.base(steps), self.powers(steps));
        let growth = self.survey.pairs(steps) / self.survey.pairs(base);
        let [balls, halves, pairs] =
            from_fn(|term| self.tried[base][term] * growth.powf(powers[term]));
        let widest = Operations::widest_balls(self.survey.question.graph, self.tuning);
        [balls.min(widest), halves, pairs]
    }

    pub fn cost(&self, steps: usize) -> f64 {
        // However small pruned trees are, what was cut off is searched.
        let is_searched = self.tuning.shrink == Shrink::Prune && steps > self.last_tried();
        let searched = if is_searched { self.survey.up_to[steps.div_ceil(2)] } else { 0.0 };
        self.price(steps).iter().sum::<f64>().max(SEARCHED_PRICE * searched)
    }

    /// The ratio of costs, if each term goes on from the last trial as the `other` join's does.
    /// Stars are too dear to try far, and this keeps the comparison fair.
    pub fn relative_to(&self, other: &Self, steps: usize) -> f64 {
        let base = self.base(steps);
        let (own, then, now) = (self.tried[base], other.price(base), other.price(steps));
        (0..3).map(|term| now[term] * own[term] / then[term]).sum::<f64>() / now.iter().sum::<f64>()
    }
}
