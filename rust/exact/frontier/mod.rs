//! Counting by a sweep over the sites, whose cost depends on the graph's width and not on the
//! number of walks.
//!
//! A question becomes one or more counts of undirected paths (`goal`). The sites are put in an
//! order that keeps few of them half done (`order`), and each is then one `stage`. A `state` says
//! how the pieces of path so far hang in the sites still to come, and a `layer` holds every state
//! with its counts by length. States that cannot be completed in time are dropped (`bound`).
//! `plan` decides how hard to look for an order, and predicts the cost.

mod bound;
mod effort;
mod goal;
mod layer;
mod order;
mod parts;
mod plan;
mod scales;
mod shard;
mod stage;
mod state;
mod store;

use super::engine::{Division, Engine, Enquiry};
use super::question::{Quantity, Question, Rows};
use super::share::Share;
use crate::workers::Workers;
use crate::{Error, Result};
use goal::{Goal, Term};
use layer::Layer;
use num_bigint::{BigInt, BigUint};
use plan::Plan;
use std::collections::BTreeMap;
use store::Purse;

/// A quote may take this share of what the answer is worth, and no longer than a refusal may.
const QUOTE_SHARE: f64 = 0.05;
const LONGEST_QUOTE: f64 = 1e9;
const LONGEST_PLANNING: f64 = 60e9;
/// A quote below this is not refused, so a better one is not needed.
const SURELY_BEARABLE: f64 = 100e9;
/// Forecasts are seldom this many times too high.
const DOUBT: f64 = 10.0;
/// Nanoseconds for each site and arc, to find the part of the graph that matters.
const SCAN_PRICE: f64 = 10.0;

pub struct Frontier;

impl Engine for Frontier {
    fn supports(&self, _: Quantity) -> bool {
        true
    }

    fn division(&self) -> Division {
        Division::Whole
    }

    /// Only the full length is forecast. Its cost stands for the shorter ones too.
    fn costs(&self, enquiry: &Enquiry) -> Result<Vec<f64>> {
        let Enquiry { question, stop, .. } = *enquiry;
        let worth = question.allowance.nanoseconds;
        let effort = (QUOTE_SHARE * worth).min(LONGEST_QUOTE);
        let scan = SCAN_PRICE * (question.graph.n_sites() + question.graph.n_arcs()) as f64;
        let mut cost = f64::INFINITY;
        if scan < effort {
            let terms = Term::all(question);
            let many = terms.len() as f64;
            if let Some(goal) = terms.first().and_then(|term| Goal::new(question, term, effort)) {
                let plan =
                    Plan::find(&goal, effort, (worth / DOUBT).min(SURELY_BEARABLE) / many, stop)?;
                cost = plan.map_or(cost, |plan| many * (scan + plan.effort + plan.nanoseconds()));
            }
        }
        Ok(vec![cost; question.steps + 1])
    }

    fn count(&self, question: Question, _: Share, workers: &Workers) -> Result<Rows> {
        let terms = Term::all(question);
        let mut left = question.allowance.nanoseconds;
        let mut rows = BTreeMap::new();
        for (index, term) in terms.iter().enumerate() {
            let report = |done| workers.progress.set((index as f64 + done) / terms.len() as f64);
            let paths = workers.run(|| count_paths(question, term, &mut left, workers, report));
            let paths = paths.inspect_err(|_| workers.progress.set(0.0))?;
            let row = rows.entry(term.row).or_insert(vec![BigInt::ZERO; question.steps + 1]);
            for (length, count) in paths.into_iter().map(BigInt::from).enumerate().skip(1) {
                match question.quantity {
                    // A polygon is credited to each of its bonds.
                    Quantity::Polygons => row[length - 1] += count * length,
                    _ => row[length] += count * term.weight,
                }
            }
        }
        workers.progress.set(0.0);
        let unsigned = |row: Vec<BigInt>| row.into_iter().map(|n| n.into_parts().1).collect();
        Ok(rows.into_iter().map(|(site, row)| (site, unsigned(row))).collect())
    }
}

/// A term's paths by length. The time taken comes out of `left`.
fn count_paths(
    question: Question,
    term: &Term,
    left: &mut f64,
    workers: &Workers,
    report: impl Fn(f64),
) -> Result<Vec<BigUint>> {
    let (stop, bytes) = (&workers.stop, question.allowance.bytes);
    let goal = Goal::new(question, term, *left).ok_or(Error::OutOfTime)?;
    let find =
        |effort: f64| Plan::find(&goal, effort.min(*left), 0.0, stop)?.ok_or(Error::OutOfTime);
    let mut plan = find(LONGEST_QUOTE)?;
    if plan.bytes() > DOUBT * bytes as f64 {
        return Err(Error::OutOfMemory);
    }
    if plan.is_hasty() {
        plan = find(LONGEST_PLANNING)?;
    }
    *left -= plan.effort;
    let purse = Purse::new(bytes);
    let mut layer = Layer::first(&goal, goal.steps, true, &purse)?;
    for (stage, done) in plan.stages.iter().zip(plan.progress()) {
        let ns = layer.advance(stage, *left, stop)?.nanoseconds(layer.limbs() as f64);
        *left -= ns;
        report(done);
    }
    Ok(layer.paths())
}
