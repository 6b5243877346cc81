//! Turning a lattice into a small-world network.

mod draft;
mod moves;
mod swap;
#[cfg(test)]
mod tests;

use crate::graph::{Bond, Graph};
use crate::random::Key;
use crate::workers::Stop;
use crate::{Error, Result};
pub use draft::Choice;
use draft::Draft;

/// Changes a draft at the bonds that it chooses.
type Rule = fn(&mut Draft) -> Result<()>;

/// Results store these names, and replay a rule's every random draw.
const RULES: &[(&str, Rule)] = &[
    ("one-end", moves::one_end),
    ("watts-strogatz", moves::watts_strogatz),
    ("newman-watts", moves::newman_watts),
    ("swap", swap::swap),
];

pub fn rule_names() -> impl Iterator<Item = &'static str> {
    RULES.iter().map(|&(name, _)| name)
}

#[derive(Clone, Copy)]
pub struct Rewiring<'a> {
    pub rule: &'a str,
    pub choice: Choice,
    pub allow_isolated: bool,
}

impl Rewiring<'_> {
    /// The new bonds, and for each whether it was moved or added. `bonds` are those of `lattice`.
    pub fn apply(
        self,
        lattice: &Graph,
        bonds: &[Bond],
        key: Key,
        stop: &Stop,
    ) -> Result<(Vec<Bond>, Vec<bool>)> {
        let found = RULES.iter().find(|&&(name, _)| name == self.rule);
        let (_, rule) = found.ok_or(Error::Invalid("unknown rewiring rule"))?;
        let mut draft = Draft::new(lattice, bonds, self.choice, self.allow_isolated, key, stop);
        rule(&mut draft)?;
        Ok((draft.bonds, draft.rewired))
    }
}
