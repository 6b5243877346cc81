//! What is to be counted, and the tally that answers it.

use super::reach::{Reach, members};
use crate::graph::{Graph, Site};
use crate::{Error, Result};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantity {
    /// Walks around each bond, in both directions.
    Walks,
    /// Walks that cross each bond from its first site to its second, by start site.
    WalksPerSite,
    /// Walks from any of the starts to any of the ends.
    WalksBetween,
    /// Polygons through each bond, filed under their perimeter less one.
    Polygons,
}

#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub graph: &'a Graph,
    pub steps: usize,
    pub quantity: Quantity,
    /// For `WalksPerSite` and `WalksBetween`, where walks may start; anywhere if `None`.
    pub starts: Option<&'a [bool]>,
    /// For `WalksBetween`, where they may end.
    pub ends: Option<&'a [bool]>,
}

impl<'a> Question<'a> {
    #[cfg(test)]
    pub fn new(graph: &'a Graph, steps: usize, quantity: Quantity) -> Self {
        Self { graph, steps, quantity, starts: None, ends: None }
    }

    /// The sites within `steps` of a start.
    pub fn near_starts(&self) -> Reach {
        Reach::around(self.graph, members(self.graph, self.starts), self.steps)
    }

    /// The most bonds in anything counted. A polygon has one more than its `steps`.
    pub fn longest(&self) -> usize {
        self.steps + (self.quantity == Quantity::Polygons) as usize
    }

    pub fn check(&self) -> Result<()> {
        let mut choices = self.starts.iter().chain(&self.ends);
        match choices.all(|chosen| chosen.len() == self.graph.n_sites()) {
            true => Ok(()),
            false => Err(Error::Invalid("a choice of sites must have one flag for each site")),
        }
    }
}

/// Counts for lengths 0..=steps, the entry for length 0 being left at zero.
pub type Rows = BTreeMap<Site, Vec<BigUint>>;

/// One thread's counts by length, under a start site or under `ALL_SITES`.
pub struct Tally<'s> {
    steps: usize,
    starts: Option<&'s [bool]>,
    rows: FxHashMap<Site, Vec<u128>>,
}

/// The row of counts that are not by start site.
pub const ALL_SITES: Site = Site::MAX;

impl<'s> Tally<'s> {
    pub fn new(steps: usize, starts: Option<&'s [bool]>) -> Self {
        let rows = FxHashMap::default();
        Self { steps, starts, rows }
    }

    /// Adds `counts` to the lengths from `length` up, unless the start is not among those wanted.
    pub fn add(&mut self, start: Site, length: usize, counts: &[u128]) -> Result<()> {
        let wanted = self.starts.and_then(|starts| starts.get(start as usize));
        if wanted == Some(&false) {
            return Ok(());
        }
        let row = self.rows.entry(start);
        let row = row.or_insert_with(|| vec![0; self.steps + 1]);
        for (total, &count) in row[length..].iter_mut().zip(counts) {
            *total = total.checked_add(count).ok_or(Error::Overflow)?;
        }
        Ok(())
    }

    pub fn sum(steps: usize, tallies: impl Iterator<Item = Self>) -> Result<Rows> {
        let mut sum = Tally::new(steps, None);
        for (start, row) in tallies.flat_map(|tally| tally.rows) {
            sum.add(start, 0, &row)?;
        }
        let widened = |row: Vec<u128>| row.into_iter().map(BigUint::from).collect();
        Ok(sum.rows.into_iter().map(|(start, row)| (start, widened(row))).collect())
    }
}
