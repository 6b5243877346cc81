//! Exact counts. Engines of one shape stand in one table, from which callers pick by cost.

mod engine;
mod frontier;
mod join;
mod meet;
mod question;
mod reach;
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
    ("clash", &Tuning::clashes()),
    ("merged stars", &Tuning::stars(Shrink::Merge)),
    ("pruned stars", &Tuning::stars(Shrink::Prune)),
    ("search", &search::Search),
    ("meet", &meet::Meet),
    ("frontier", &frontier::Frontier),
];

/// An engine's name, division and costs.
pub type Quote = (&'static str, Division, Vec<f64>);

/// From each engine that can answer: those that take the graph `whole`, or else the others.
pub fn quotes(question: Question, whole: bool, stop: &Stop) -> Result<Vec<Quote>> {
    question.check()?;
    let enquiry = Enquiry::new(question, stop);
    let able = ENGINES.iter().filter(|(_, engine)| engine.supports(question.quantity));
    let asked = able.filter(|(_, engine)| (engine.division() == Division::Whole) == whole);
    asked.map(|&(name, engine)| Ok((name, engine.division(), engine.costs(&enquiry)?))).collect()
}

pub fn division(name: &str) -> Result<Division> {
    Ok(named(name)?.division())
}

pub fn count(name: &str, question: Question, share: Share, workers: &Workers) -> Result<Rows> {
    question.check()?;
    match named(name)? {
        engine if engine.supports(question.quantity) => engine.count(question, share, workers),
        _ => Err(Error::Invalid("that engine cannot count this")),
    }
}

fn named(name: &str) -> Result<&'static dyn Engine> {
    let found = ENGINES.iter().find(|&&(known, _)| known == name);
    Ok(found.ok_or(Error::Invalid("there is no engine of that name"))?.1)
}
