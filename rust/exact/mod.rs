//! Exact counts. Engines of one shape stand in one table, from which callers pick by cost.

mod engine;
mod join;
mod question;
mod search;
mod share;
mod survey;
#[cfg(test)]
mod tests;

use crate::workers::{Stop, Workers};
use crate::{Error, Result};
pub use engine::Division;
use engine::{Engine, Enquiry};
use join::{Shrink, Tuning};
pub use question::{Allowance, Quantity, Question, Rows};
pub use share::{Part, Share};

/// Checkpoints store these names. Of equal costs, the first wins.
const ENGINES: &[(&str, &dyn Engine)] = &[
    ("join", &Tuning::new(Shrink::Not)),
    ("merge", &Tuning::new(Shrink::Merge)),
    ("prune", &Tuning::new(Shrink::Prune)),
    ("search", &search::Search),
];

/// The name, division and costs of each engine that can answer.
pub fn quotes(question: Question, stop: &Stop) -> Result<Vec<(&'static str, Division, Vec<f64>)>> {
    let enquiry = Enquiry::new(question, stop);
    let able = ENGINES.iter().filter(|(_, engine)| engine.supports(question.quantity));
    able.map(|&(name, engine)| Ok((name, engine.division(), engine.costs(&enquiry)?))).collect()
}

pub fn count(name: &str, question: Question, share: Share, workers: &Workers) -> Result<Rows> {
    let found = ENGINES.iter().find(|&&(known, _)| known == name);
    let able = found.filter(|(_, engine)| engine.supports(question.quantity));
    let (_, engine) = able.ok_or(Error::Invalid("no engine of that name can count this"))?;
    engine.count(question, share, workers)
}
