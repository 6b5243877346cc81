//! Trials of one join on a few bonds, at lengths that are cheap, and the trend that they show.

use super::counter::Counter;
use super::operations::{Operations, Price, SEARCHED};
use super::probes::Probes;
use super::settings::{Pairing, Shrink, Tuning};
use super::stars::Cover;
use crate::Result;
use crate::exact::question::Question;
use crate::exact::share::Part;
use crate::exact::survey::Survey;
use std::array::from_fn;

const PROBES: usize = 16;
/// Each join's trials may take about this share of a plain search of the whole graph, up to
/// `MOST_TRIAL` nanoseconds.
const TRIAL_SHARE: f64 = 0.008;
const MOST_TRIAL: f64 = 2e7;
/// Fixed costs hide the trend of short walks, so no term is taken to grow by a lower power of the
/// pairs than this.
const LEAST_POWERS: Price = [0.2, 0.25, 0.7];
const LEAST_EARLY_POWERS: Price = [0.4, 0.45, 0.8];

pub struct Trend<'a> {
    survey: &'a Survey<'a>,
    pub tuning: Tuning,
    /// The mean price of a bond, for each number of steps tried.
    tried: Vec<Price>,
    /// How many times the mean the dearest bond of the last trial cost.
    pub unevenness: f64,
}

impl<'a> Trend<'a> {
    /// Joins ever longer walks while that is cheap. The last trial may cover only some probes, and
    /// is then scaled by their share of the trial before.
    pub fn new(survey: &'a Survey, probes: &Probes, tuning: Tuning) -> Result<Self> {
        let Question { graph, steps: most, .. } = survey.question;
        let allowance = (TRIAL_SHARE * survey.visiting[most] * survey.n_bonds()).min(MOST_TRIAL);
        let cover = (tuning.pairing == Pairing::Stars).then(|| Cover::new(graph));
        let mut trend = Self { survey, tuning, tried: Vec::new(), unevenness: 1.0 };
        let (mut spent, mut longest, mut before) = (0.0, 0.0f64, Vec::new());
        for steps in 0..=most {
            let at_worst = longest * survey.pairs(steps) / survey.pairs(steps.saturating_sub(1));
            if steps > 3 && (spent > allowance || at_worst > allowance) {
                break;
            }
            let question = Question { steps, ..survey.question };
            let mut counter = Counter::new(question, Tuning { dry: true, ..tuning }, survey.stop);
            let (mut mean, mut dearest, mut totals) = ([0.0; 3], 0.0f64, Vec::new());
            for (bond, weight) in probes.bonds().take(PROBES) {
                let n_bonds = match cover.as_ref().map(|cover| cover.star_of(bond)) {
                    Some(star) => counter
                        .count_star(star.hub, &star.rays, Part::WHOLE)
                        .map(|()| star.rays.len()),
                    None => counter.count(bond, Part::WHOLE).map(|()| 1),
                }? as f64;
                let operations = counter.take_operations();
                let (price, taken) = (operations.price(tuning), operations.dry_price(tuning));
                mean =
                    from_fn(|term| mean[term] + weight * price[term] / (n_bonds * PROBES as f64));
                totals.push(mean.iter().sum::<f64>());
                dearest = dearest.max(price.iter().sum());
                (spent, longest) = (spent + taken, longest.max(taken));
                if steps > 1 && spent > 1.5 * allowance {
                    break;
                }
            }
            let scale = before.last().map_or(1.0, |all| all / before[totals.len() - 1]);
            before = if totals.len() == PROBES { totals } else { before };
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
        let (before, least) =
            (base.saturating_sub(2), if base < 7 { LEAST_EARLY_POWERS } else { LEAST_POWERS });
        let span = (self.survey.pairs(base) / self.survey.pairs(before)).ln().max(1e-9);
        let power = |term: usize| (self.tried[base][term] / self.tried[before][term]).ln() / span;
        match self.tuning.pairing {
            Pairing::Clashes => [0.0, power(1).clamp(0.5, 1.0), 1.0],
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
        let searched =
            if is_searched { SEARCHED * self.survey.up_to[steps.div_ceil(2)] } else { 0.0 };
        self.price(steps).iter().sum::<f64>().max(searched)
    }

    /// The ratio of costs, if each term goes on from the last trial as the `other` join's does.
    /// Stars are too dear to try far, and this keeps the comparison fair.
    pub fn relative_to(&self, other: &Self, steps: usize) -> f64 {
        let base = self.base(steps);
        let (own, then, now) = (self.tried[base], other.price(base), other.price(steps));
        (0..3).map(|term| now[term] * own[term] / then[term]).sum::<f64>() / now.iter().sum::<f64>()
    }
}
