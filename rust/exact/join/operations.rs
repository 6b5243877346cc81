//! What a join did, and its price in nanoseconds of the Zen 2 core that `docs/performance.md`
//! names. The prices are a fit over many graphs.

use super::settings::{Shrink, Tuning};
use crate::graph::Graph;

/// The time spent on balls, on halves, and on pairs of halves. Each grows at its own rate.
pub type Price = [f64; 3];

pub const SEARCHED: f64 = 4.0;

#[derive(Clone, Copy, Default)]
pub struct Operations {
    pub passes: usize,
    /// Arcs followed to spread the balls, and those of them likely to miss the cache.
    pub spread: usize,
    pub cold: usize,
    pub grown: usize,
    pub flooded: usize,
    pub searched: usize,
    pub marked: usize,
    /// Blocks sorted into masks, and those of them likely to miss the cache.
    pub sorted: usize,
    pub scattered: usize,
    pub visited: usize,
    /// Blocks that went into the sets around tips.
    pub gathered: usize,
    pub blocks: usize,
    pub rows: usize,
    pub listed: usize,
    pub walked: usize,
    /// Each clash counts once for each step of the right halves, and five times more.
    pub climbed: usize,
}

impl Operations {
    pub fn add_ball(&mut self, arcs: usize) {
        self.spread += arcs;
        self.cold += arcs * arcs / (arcs + 20_000);
    }

    pub fn add_masks(&mut self, blocks: usize) {
        self.sorted += blocks;
        self.scattered += blocks * blocks / (blocks + 50_000);
    }

    /// The price of balls that take in the whole graph.
    pub fn widest_balls(graph: &Graph, tuning: Tuning) -> f64 {
        let mut operations = Self::default();
        operations.add_ball(graph.n_arcs());
        operations.price(tuning)[0] * if tuning.shrink == Shrink::Prune { 2.0 } else { 1.0 }
    }

    /// What a dry run really takes.
    pub fn dry_price(self, tuning: Tuning) -> f64 {
        Self { blocks: 0, visited: self.visited / 8, ..self }.price(tuning).iter().sum()
    }

    /// No term is zero, so ratios are safe.
    pub fn price(self, Tuning { shrink, .. }: Tuning) -> Price {
        let priced = [
            (self.passes, 200.0),
            (self.grown, if shrink == Shrink::Merge { 32.0 } else { 11.0 }),
            (self.flooded, 35.0),
            (self.searched, SEARCHED),
            (self.marked, 10.0),
            (self.sorted, 35.0),
            (self.visited, 42.0),
            (self.scattered, 180.0),
            (self.gathered, 12.0),
            (self.rows, 50.0),
            (self.listed, 4.0),
            (self.walked, 1.5),
        ];
        let halves: f64 = priced.iter().map(|&(count, price)| count as f64 * price).sum();
        let balls = 12.0 * self.spread as f64 + 45.0 * self.cold as f64;
        [1.0 + balls, 300.0 + halves, 1.0 + 1.3 * self.blocks as f64 + self.climbed as f64]
    }
}
