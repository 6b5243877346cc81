//! Counting walks as pairs of halves that share no site.
//!
//! A walk is a centre (at first one bond), a left half and a right half. Both families of halves
//! are grown as trees (`tree`). The right halves of one length become bits, with a mask for each
//! site of those that visit it (`masks`). A descent of the left tree then strikes out masks from
//! the bits still alive, and counts what is left (`descent`), 256 halves at a time (`bits`).
//!
//! A tree that outgrows its budget is given up, and the centre takes a step on that side instead,
//! in each possible way. So memory is bounded whatever the number of walks.

mod around;
mod ball;
mod bits;
mod centre;
mod cost;
mod counter;
mod cut_off;
mod descent;
mod masks;
mod settings;
mod split;
mod tree;

use super::engine::{Division, Engine, Enquiry};
use super::question::{Quantity, Question, Rows, Tally};
use super::share::Share;
use crate::Result;
use crate::workers::Workers;
use counter::Counter;
pub use settings::{Shrink, Tuning};

impl Engine for Tuning {
    fn supports(&self, quantity: Quantity) -> bool {
        quantity != Quantity::WalksBetween
    }

    fn division(&self) -> Division {
        Division::MiddleBond
    }

    fn costs(&self, enquiry: &Enquiry) -> Result<Vec<f64>> {
        let survey = enquiry.survey()?;
        // Counting by start site must make the last step.
        let factor = if survey.question.quantity == Quantity::WalksPerSite { 2.0 } else { 1.0 };
        let costs = cost::Trials::new(survey).costs(self.shrink)?;
        Ok(costs.iter().map(|cost| factor * cost).collect())
    }

    fn count(&self, question: Question, share: Share, workers: &Workers) -> Result<Rows> {
        let bonds = share.own_bonds(question)?;
        let counters = workers.share(
            bonds.len(),
            || Counter::new(question, *self, &workers.stop),
            |counter, item| counter.count(bonds[item], share.part),
        )?;
        Tally::sum(question.steps, counters.into_iter().map(|counter| counter.tally))
    }
}
