//! Exact counts around chosen bonds, in parallel.
//!
//! Every walk is credited to one bond: its middle bond when halves are joined, and its first bond
//! in a plain search. So a sum over all bonds is exact, and one over a uniform sample is unbiased.

use crate::graph::{Bond, Graph, Site};
use crate::join::{Effort, Join, Split};
pub use crate::join::{Shrink, Tuning};
use crate::path::Path;
use crate::search::search;
use crate::workers::{Stop, Workers};
use crate::{Error, Result};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantity {
    /// Walks around each bond, in both directions.
    Walks,
    /// Walks that cross each bond from its first site to its second, by start site.
    WalksPerSite,
    /// Polygons through each bond, filed under their perimeter less one.
    Polygons,
}

#[derive(Clone, Copy, Debug)]
pub enum Method {
    Search,
    Join(Tuning),
}

/// One of `of` disjoint parts of the walks around a bond, for bonds too heavy to do at one go.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub index: usize,
    pub of: usize,
}

impl Part {
    pub const WHOLE: Self = Self { index: 0, of: 1 };

    /// Lengthens `stem` in every way until there are enough stems to share out. Returns the steps
    /// added and this part's stems. Checkpoints store parts, so this order must never change.
    fn stems(self, graph: &Graph, stem: Bond, most_steps: usize) -> (usize, Vec<Vec<Site>>) {
        let (mut steps, mut stems) = (0, vec![stem.to_vec()]);
        while steps < most_steps && (1..self.of).contains(&stems.len()) {
            let mut longer = Vec::new();
            for stem in &stems {
                let onward = graph.neighbours(stem[stem.len() - 1]).iter();
                let vacant = onward.filter(|next| !stem.contains(next));
                longer.extend(vacant.map(|&next| [stem, &[next][..]].concat()));
            }
            (steps, stems) = (steps + 1, longer);
        }
        let own = stems.into_iter().skip(self.index).step_by(self.of);
        (steps, own.collect())
    }
}

/// Counts by length, under a start site or under `ALL_SITES`.
pub struct Tally<'s> {
    steps: usize,
    starts: Option<&'s [bool]>,
    rows: FxHashMap<Site, Vec<u128>>,
}

pub const ALL_SITES: Site = Site::MAX;

impl<'s> Tally<'s> {
    pub fn new(steps: usize, starts: Option<&'s [bool]>) -> Self {
        let rows = FxHashMap::default();
        Self { steps, starts, rows }
    }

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
}

#[derive(Clone, Copy)]
pub struct Enumeration<'a> {
    pub graph: &'a Graph,
    pub steps: usize,
    pub quantity: Quantity,
    pub method: Method,
    /// For `WalksPerSite`, the sites whose rows are wanted; all of them if `None`.
    pub starts: Option<&'a [bool]>,
}

impl<'a> Enumeration<'a> {
    /// Rows of counts for lengths 0..=steps, the entry for length 0 being left at zero.
    pub fn run(
        self,
        bonds: &[Bond],
        part: Part,
        workers: &Workers,
    ) -> Result<BTreeMap<Site, Vec<u128>>> {
        self.graph.require_bonds(bonds)?;
        if matches!((self.quantity, self.method), (Quantity::Polygons, Method::Search)) {
            return Err(Error::Invalid("polygons are only counted by joining"));
        }
        if part.index >= part.of {
            return Err(Error::Invalid("there is no such part"));
        }
        let counters = workers.share(
            bonds.len(),
            || Counter::new(self, &workers.stop),
            |counter, item| counter.count(bonds[item], part),
        )?;
        let mut sum = Tally::new(self.steps, None);
        for (start, row) in counters.into_iter().flat_map(|counter| counter.tally.rows) {
            sum.add(start, 0, &row)?;
        }
        Ok(sum.rows.into_iter().collect())
    }

    /// How each length is divided between the two halves.
    fn splits(self) -> Vec<Split> {
        let mut splits = Vec::new();
        for length in 1..=self.steps.min(self.graph.n_sites().saturating_sub(1)) {
            let (short, long) = ((length - 1) / 2, length / 2);
            let mut add = |left, right, factor| splits.push(Split { left, right, length, factor });
            match self.quantity {
                // Equal halves look the same from the bond's other direction.
                Quantity::Walks if short == long => add(short, long, 2),
                Quantity::Walks => {
                    add(long, short, 1);
                    add(short, long, 1);
                }
                Quantity::Polygons if length == 1 => {}
                Quantity::Polygons | Quantity::WalksPerSite => add(short, long, 1),
            }
        }
        splits
    }
}

/// One thread's working memory.
pub(crate) struct Counter<'a> {
    job: Enumeration<'a>,
    stop: &'a Stop,
    path: Path<'a>,
    splits: Vec<Split>,
    counts: Vec<u128>,
    join: Option<Join<'a>>,
    tally: Tally<'a>,
}

impl<'a> Counter<'a> {
    pub fn new(job: Enumeration<'a>, stop: &'a Stop) -> Self {
        Self {
            job,
            stop,
            path: Path::new(job.graph),
            splits: job.splits(),
            counts: vec![0; job.steps],
            join: match job.method {
                Method::Search => None,
                Method::Join(tuning) => Some(Join::new(job.graph, job.quantity, tuning, stop)),
            },
            tally: Tally::new(job.steps, job.starts),
        }
    }

    pub fn count(&mut self, [x, y]: Bond, part: Part) -> Result<()> {
        let Some(join) = &mut self.join else {
            if self.job.quantity == Quantity::WalksPerSite {
                return self.search_from([x, y], x, part);
            }
            self.search_from([x, y], ALL_SITES, part)?;
            return self.search_from([y, x], ALL_SITES, part);
        };
        if part.of == 1 {
            self.path.replace(&[x, y]);
            return join.count(&mut self.path, [x, y], &self.splits, &mut self.tally);
        }
        let longest = self.splits.iter().map(|split| split.left).max();
        let (taken, stems) = part.stems(self.job.graph, [y, x], longest.unwrap_or(0));
        let (within, beyond) = Split::after_left_steps(&self.splits, taken);
        if part.index == 0 {
            self.path.replace(&[x, y]);
            join.count(&mut self.path, [x, y], &within, &mut self.tally)?;
        }
        for stem in stems {
            self.path.replace(&stem);
            join.count(&mut self.path, [stem[taken + 1], y], &beyond, &mut self.tally)?;
        }
        Ok(())
    }

    /// The joining done since the last call.
    pub fn take_effort(&mut self) -> Effort {
        let effort = self.join.as_mut().map(|join| std::mem::take(&mut join.effort));
        effort.unwrap_or_default()
    }

    fn search_from(&mut self, first: Bond, row: Site, part: Part) -> Result<()> {
        let Some(more) = self.job.steps.checked_sub(1) else {
            return Ok(());
        };
        let (taken, stems) = match part.of {
            1 => (self.job.steps, Vec::new()),
            _ => part.stems(self.job.graph, first, more),
        };
        self.counts.fill(0);
        let (within, beyond) = self.counts.split_at_mut(taken);
        let mut search_on = |stem: &[Site], counts: &mut [u128]| {
            let Some((itself, longer)) = counts.split_first_mut() else {
                return Ok(());
            };
            *itself += 1;
            self.path.replace(stem);
            search(&mut self.path, stem[stem.len() - 1], longer, self.stop)
        };
        if part.index == 0 {
            search_on(&first, within)?;
        }
        stems.iter().try_for_each(|stem| search_on(stem, beyond))?;
        self.tally.add(row, 1, &self.counts)
    }
}
