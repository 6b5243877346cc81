//! Unbiased estimates for long walks: guided Rosenbluth growth with pruning and enrichment
//! (Grassberger's PERM).
//!
//! A walk's weight is the inverse of its chance of being grown, so each n-step walk counts equally.
//! Cloning a heavy walk or gambling with a light one keeps the expected weight, whatever rule
//! decides it, so thresholds may be learnt as the batch goes without biasing it.

use crate::graph::{Bond, Graph, Site};
use crate::guide::guide;
use crate::path::Path;
use crate::random::{Key, Purpose, Stream};
use crate::space::Space;
use crate::workers::{Stop, Workers};
use crate::{Error, Result};

const LOOKAHEAD: usize = 3;
/// A walk is cloned or gambled with when it is this many times off the mean weight.
const TOLERANCE: f64 = 3.0;

/// Sums over one batch at one length. Weights are in units of exp(`log_scale`), so that they stay
/// finite at any length.
#[derive(Clone, Copy, Default, Debug, PartialEq)]
pub struct Sums {
    pub log_scale: f64,
    /// Estimates tours × u_n, the last step being counted and not drawn.
    pub count: f64,
    /// Over tours, of each tour's `count` squared.
    pub count_squared: f64,
    pub weight: f64,
    pub weighted_r2: f64,
    pub weighted_rewired: f64,
}

pub struct Sampler<'a> {
    graph: &'a Graph,
    space: Option<&'a Space>,
    guide: Vec<f32>,
    /// Running totals over sites of the guide on their arcs.
    starts: Vec<f64>,
    rewired: Vec<bool>,
}

impl<'a> Sampler<'a> {
    pub fn new(graph: &'a Graph, rewired: &[Bond], space: Option<&'a Space>) -> Result<Self> {
        graph.require_bonds(rewired)?;
        if space.is_some_and(|space| space.n_sites() != graph.n_sites()) {
            return Err(Error::Invalid("there must be one position for each site"));
        }
        let mut flags = vec![false; graph.n_arcs()];
        let arcs = rewired.iter().flat_map(|&[a, b]| [graph.find_arc(a, b), graph.find_arc(b, a)]);
        arcs.flatten().for_each(|arc| flags[arc] = true);
        let guide = guide(graph, LOOKAHEAD);
        let starts = (0..graph.n_sites() as Site).scan(0.0, |total, site| {
            *total += guide[graph.arcs(site)].iter().map(|&g| g as f64).sum::<f64>();
            Some(*total)
        });
        Ok(Self { graph, space, starts: starts.collect(), guide, rewired: flags })
    }

    /// Runs batches, each given as its number and its tours. A tour is one walk and its clones.
    pub fn run(
        &self,
        steps: usize,
        key: Key,
        batches: &[(u64, usize)],
        workers: &Workers,
    ) -> Result<Vec<Vec<Sums>>> {
        let done = workers.share(batches.len(), Vec::new, |done, item| {
            let (number, tours) = batches[item];
            let random = Stream::new(key, Purpose::Walks, number);
            done.push((item, self.batch(steps, tours, random, &workers.stop)?));
            Ok(())
        })?;
        let mut done = done.concat();
        done.sort_by_key(|&(item, _)| item);
        Ok(done.into_iter().map(|(_, sums)| sums).collect())
    }

    pub fn batch(
        &self,
        steps: usize,
        tours: usize,
        random: Stream,
        stop: &Stop,
    ) -> Result<Vec<Sums>> {
        let mut batch = Batch {
            sampler: self,
            stop,
            random,
            path: Path::new(self.graph),
            gap: vec![0.0; self.space.map_or(0, Space::dimension)],
            lengths: vec![Length::default(); steps + 1],
            tours: 0.0,
            start: 0,
        };
        if self.graph.n_arcs() > 0 {
            (0..tours).try_for_each(|_| batch.tour())?;
        }
        let mut log_scale = 0.0;
        let mut sums: Vec<_> = (batch.lengths.iter())
            .map(|length| {
                log_scale -= length.shrink.map_or(0.0, f64::ln);
                Sums { log_scale, ..length.sums }
            })
            .collect();
        let tours = tours as f64;
        sums[0] = Sums { count: tours, count_squared: tours, weight: tours, ..Sums::default() };
        Ok(sums)
    }
}

#[derive(Clone, Copy, Default)]
struct Length {
    sums: Sums,
    tour_count: f64,
    /// The sum of weight × guide over the walks about to reach this length.
    promise: f64,
    /// From the last length's unit of weight to this one's; fixed by the first walk to get here.
    shrink: Option<f64>,
}

struct Batch<'a> {
    sampler: &'a Sampler<'a>,
    stop: &'a Stop,
    random: Stream,
    path: Path<'a>,
    gap: Vec<f64>,
    lengths: Vec<Length>,
    tours: f64,
    start: Site,
}

impl Batch<'_> {
    fn tour(&mut self) -> Result<()> {
        let starts = &self.sampler.starts;
        let start = self.random.weighted(starts);
        let share = starts[start] - start.checked_sub(1).map_or(0.0, |before| starts[before]);
        let weight = starts[starts.len() - 1] / (share * starts.len() as f64);
        (self.start, self.tours) = (start as Site, self.tours + 1.0);
        self.grow(self.start, 0, weight, false)?;
        for length in self.lengths[1..].iter_mut().take_while(|length| length.tour_count > 0.0) {
            let count = std::mem::take(&mut length.tour_count);
            length.sums.count += count;
            length.sums.count_squared += count * count;
        }
        Ok(())
    }

    fn grow(&mut self, site: Site, steps: usize, weight: f64, rewired: bool) -> Result<()> {
        let Sampler { graph, space, guide, .. } = self.sampler;
        let sums = &mut self.lengths[steps].sums;
        sums.weight += weight;
        sums.weighted_rewired += weight * rewired as u8 as f64;
        if let Some(space) = space {
            sums.weighted_r2 += weight * space.squared_distance(self.start, site, &mut self.gap);
        }
        let Some(next) = self.lengths.get_mut(steps + 1) else {
            return self.stop.check();
        };
        let (row, guide) = (graph.neighbours(site), &guide[graph.arcs(site)]);
        let open = |path: &Path, i: usize| guide[i] as f64 * path.is_vacant(row[i]) as u8 as f64;
        let total: f64 = (0..row.len()).map(|i| open(&self.path, i)).sum();
        if total == 0.0 {
            return self.stop.check();
        }
        let exits = self.path.exits(site) as f64;
        let weight = weight * *next.shrink.get_or_insert_with(|| 1.0 / (weight * exits));
        next.tour_count += weight * exits;
        let promise = weight * total;
        next.promise += promise;
        let (copies, share) = match promise * self.tours {
            mine if mine > TOLERANCE * next.promise => (2, 0.5),
            mine if mine * TOLERANCE < next.promise => ((self.random.fraction() < 0.5) as u8, 2.0),
            _ => (1, 1.0),
        };
        self.path.push(site);
        for _ in 0..copies {
            // The same additions as made `total`, so the pick is always an open step.
            let (mark, mut below, mut pick) = (self.random.fraction() * total, 0.0, 0);
            for i in 0..row.len() {
                below += open(&self.path, i);
                pick += (below <= mark) as usize;
            }
            let rewired = rewired | self.sampler.rewired[graph.arcs(site).start + pick];
            self.grow(row[pick], steps + 1, promise * share / guide[pick] as f64, rewired)?;
        }
        self.path.pop();
        Ok(())
    }
}
