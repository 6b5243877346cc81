//! What every exact engine provides.

use super::question::{Quantity, Question, Rows};
use super::share::Share;
use super::survey::Survey;
use crate::Result;
use crate::workers::{Stop, Workers};
use std::cell::OnceCell;

/// How an engine's work divides.
///
/// Where every walk is credited to one bond, a sum over all bonds is exact, and one over a uniform
/// sample of them is unbiased.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Division {
    FirstBond,
    /// Stored runs replay these counts, so all such engines must agree around every bond.
    MiddleBond,
    /// As `MiddleBond`, but chunks keep the bonds of a site together, so they differ in size, and
    /// the cost holds only if all bonds are counted.
    Stars,
    /// The only unit is the whole graph.
    Whole,
}

/// A question put to the engines for a price. They share one survey, made only if one asks for it.
pub struct Enquiry<'a> {
    pub question: Question<'a>,
    pub stop: &'a Stop,
    survey: OnceCell<Survey<'a>>,
}

impl<'a> Enquiry<'a> {
    pub fn new(question: Question<'a>, stop: &'a Stop) -> Self {
        Self { question, stop, survey: OnceCell::new() }
    }

    pub fn survey(&self) -> Result<&Survey<'a>> {
        if let Some(survey) = self.survey.get() {
            return Ok(survey);
        }
        let survey = Survey::new(self.question, self.stop)?;
        Ok(self.survey.get_or_init(|| survey))
    }
}

pub trait Engine: Sync {
    fn supports(&self, quantity: Quantity) -> bool;

    fn division(&self) -> Division;

    /// For each number of steps from 0, nanoseconds of one core for each bond, or for the whole
    /// graph if that is the only unit. They come from counting operations, never from a clock.
    fn costs(&self, enquiry: &Enquiry) -> Result<Vec<f64>>;

    fn count(&self, question: Question, share: Share, workers: &Workers) -> Result<Rows>;
}
