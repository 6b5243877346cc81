//! What every exact engine provides.

use super::question::{Quantity, Question, Rows};
use super::share::Share;
use super::survey::Survey;
use crate::Result;
use crate::workers::Workers;

/// How an engine's work divides.
///
/// Where every walk is credited to one bond, a sum over all bonds is exact, and one over a uniform
/// sample of them is unbiased.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Division {
    FirstBond,
    /// Stored runs replay these counts, so all such engines must agree around every bond.
    MiddleBond,
    /// The only unit is the whole graph.
    Whole,
}

pub trait Engine: Sync {
    fn supports(&self, quantity: Quantity) -> bool;

    fn division(&self) -> Division;

    /// For each number of steps from 0, nanoseconds of one core for each bond, or for the whole
    /// graph if that is the only unit. They come from counting operations, never from a clock.
    fn costs(&self, survey: &Survey) -> Result<Vec<f64>>;

    fn count(&self, question: Question, share: Share, workers: &Workers) -> Result<Rows>;
}
