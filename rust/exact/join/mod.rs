//! Counting walks as pairs of halves that share no site.
//!
//! A walk is a centre (at first one bond), a left half and a right half. Both families of halves
//! are grown as trees (`tree`). The right halves of one length become bits, with a mask for each
//! site of those that visit it (`masks`). A descent of the left tree then strikes out masks from
//! the bits still alive, and counts what is left (`descent`), 256 halves at a time (`bits`).
//!
//! The bonds of one site can share their right halves (`stars`). Where halves seldom meet, lists
//! take the place of masks (`clashes`). Which of these pays is for `cost` to say.
//!
//! A tree that outgrows its budget is given up, and the centre takes a step on that side instead,
//! in each possible way. So memory is bounded whatever the number of walks.

mod around;
mod ball;
mod bits;
mod centre;
mod clashes;
mod cost;
mod counter;
mod cut_off;
mod descent;
mod lanes;
mod masks;
mod operations;
mod passes;
mod probes;
mod rehearsal;
mod settings;
mod split;
mod stars;
#[cfg(test)]
mod tests;
mod tree;
mod trend;
mod words;

use super::engine::{Division, Engine, Enquiry};
use super::question::{Quantity, Question, Rows, Tally};
use super::share::Share;
use crate::workers::Workers;
use crate::{Error, Result};
use counter::Counter;
use settings::Pairing;
pub use settings::{Shrink, Tuning};
use stars::Cover;

impl Engine for Tuning {
    fn supports(&self, quantity: Quantity) -> bool {
        match self.pairing {
            Pairing::Bonds => quantity != Quantity::WalksBetween,
            Pairing::Stars | Pairing::Clashes => quantity == Quantity::Walks,
        }
    }

    fn division(&self) -> Division {
        if self.pairing == Pairing::Stars { Division::Stars } else { Division::MiddleBond }
    }

    fn costs(&self, enquiry: &Enquiry) -> Result<Vec<f64>> {
        let survey = enquiry.survey()?;
        let costs = survey.joins(cost::costs)?;
        let place = cost::JOINS.iter().position(|join| join == self);
        Ok(costs[place.ok_or(Error::Invalid("this join has no price"))?].clone())
    }

    fn count(&self, question: Question, share: Share, workers: &Workers) -> Result<Rows> {
        let counter = || Counter::new(question, *self, &workers.stop);
        let counters = if self.pairing == Pairing::Stars {
            let stars = Cover::new(question.graph).own_stars(share)?;
            workers.share(stars.len(), counter, |counter, item| {
                counter.count_star(stars[item].hub, &stars[item].rays, share.part)
            })?
        } else {
            let bonds = share.own_bonds(question)?;
            workers.share(bonds.len(), counter, |counter, item| {
                counter.count(bonds[item], share.part)
            })?
        };
        Tally::sum(question.steps, counters.into_iter().map(|counter| counter.tally))
    }
}
