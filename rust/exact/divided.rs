//! The engines whose work divides into units, because they credit each walk to one of its bonds.

use super::join::{self, JoinCosts, Shrink, Tuning};
use super::prices::Priced;
use super::question::{Quantity, Question, Rows};
use super::share::Share;
use super::survey::Survey;
use super::{meet, search};
use crate::graph::Bond;
use crate::workers::{Stop, Workers};
use crate::{Error, Result};

/// Checkpoints store these names. Of equal costs, the first wins.
pub const DIVIDED: [(&str, Engine); 10] = [
    ("join", Engine::Join(Tuning::bonds(Shrink::Not))),
    ("merge", Engine::Join(Tuning::bonds(Shrink::Merge))),
    ("prune", Engine::Join(Tuning::bonds(Shrink::Prune))),
    ("clash", Engine::Join(Tuning::clashes())),
    ("merged stars", Engine::Join(Tuning::stars(Shrink::Merge))),
    ("pruned stars", Engine::Join(Tuning::stars(Shrink::Prune))),
    ("orbits", Engine::Orbits(Tuning::bonds(Shrink::Not))),
    ("merged orbits", Engine::Orbits(Tuning::bonds(Shrink::Merge))),
    ("search", Engine::Search),
    ("meet", Engine::Meet),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Engine {
    Join(Tuning),
    /// A join around one of each set of centres that a symmetry makes alike.
    Orbits(Tuning),
    Search,
    Meet,
}

/// Which bond a walk is credited to, and how the bonds are dealt into units.
///
/// A sum over all bonds is exact, and one over a uniform sample of them is unbiased.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Division {
    FirstBond,
    /// Stored runs replay these counts, so all such engines must agree around every bond.
    MiddleBond,
    /// As `MiddleBond`, but chunks keep the bonds of a site together, so they differ in size, and
    /// the cost holds only if all bonds are counted.
    Stars,
    /// As `MiddleBond`, but the bonds form one chunk, and the cost holds only for those bonds.
    Orbits,
}

impl Engine {
    pub fn named(name: &str) -> Result<Self> {
        let found = DIVIDED.iter().find(|&&(known, _)| known == name);
        Ok(found.ok_or(Error::Invalid("there is no engine of that name"))?.1)
    }

    pub fn supports(self, quantity: Quantity) -> bool {
        match self {
            Self::Join(tuning) => tuning.supports(quantity),
            Self::Orbits(_) => matches!(quantity, Quantity::Walks | Quantity::Polygons),
            Self::Search => matches!(quantity, Quantity::Walks | Quantity::WalksPerSite),
            Self::Meet => quantity == Quantity::WalksBetween,
        }
    }

    pub fn division(self) -> Division {
        match self {
            Self::Join(tuning) if tuning.is_by_stars() => Division::Stars,
            Self::Join(_) => Division::MiddleBond,
            Self::Orbits(_) => Division::Orbits,
            Self::Search | Self::Meet => Division::FirstBond,
        }
    }

    /// One share of the counts. A join also tells what they took.
    pub fn count(
        self,
        question: Question,
        share: Share,
        workers: &Workers,
    ) -> Result<(Rows, Vec<Priced>)> {
        question.check()?;
        share.check()?;
        match self {
            _ if !self.supports(question.quantity) => {
                Err(Error::Invalid("that engine cannot count this"))
            }
            Self::Join(tuning) => join::count(tuning, question, share, workers),
            Self::Orbits(tuning) => join::count_by_orbits(tuning, question, share, workers),
            Self::Search => Ok((search::count(question, share, workers)?, Vec::new())),
            Self::Meet => Ok((meet::count(question, share, workers)?, Vec::new())),
        }
    }
}

pub struct Quote {
    pub name: &'static str,
    pub division: Division,
    /// For each number of steps from 0, nanoseconds of one core for each bond.
    pub costs: Vec<f64>,
}

/// From each engine that can answer.
///
/// `cell` is the bonds to be counted around, if they are those of a lattice's unit cell. `rival` is
/// the nanoseconds in which the whole count can already be done: pricing is rough if that is little.
pub fn quotes(
    question: Question,
    cell: Option<&[Bond]>,
    rival: f64,
    stop: &Stop,
) -> Result<Vec<Quote>> {
    question.check()?;
    question.graph.require_bonds(cell.unwrap_or_default())?;
    let survey = match question.quantity {
        Quantity::WalksBetween => None,
        _ => Some(Survey::new(question, rival, stop)?),
    };
    let joins = survey.as_ref().map(JoinCosts::new).transpose()?;
    let orbits = cell.zip(joins.as_ref()).map(|(cell, joins)| joins.by_orbits(cell)).transpose()?;
    let mut quotes = Vec::new();
    for (name, engine) in
        DIVIDED.into_iter().filter(|(_, engine)| engine.supports(question.quantity))
    {
        let costs = match engine {
            Engine::Join(tuning) => joins.as_ref().map(|joins| joins.of(tuning)),
            Engine::Orbits(tuning) => orbits.as_ref().map(|orbits| orbits.of(tuning)),
            Engine::Search => survey.as_ref().map(search::costs),
            Engine::Meet => Some(meet::costs(question, stop)?),
        };
        quotes.extend(costs.map(|costs| Quote { name, division: engine.division(), costs }));
    }
    Ok(quotes)
}
