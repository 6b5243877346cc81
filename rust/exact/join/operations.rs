//! What a join did, and its price. `benchmarks/prices.py` fits the prices again.

use super::settings::{Shrink, Tuning};
use crate::exact::prices::{Priced, total};
use crate::graph::Graph;

/// The nanoseconds spent on balls, on halves, and on pairs of halves. Each grows at its own rate.
pub type Price = [f64; 3];

pub const SEARCHED_PRICE: f64 = 4.0;
/// Added to each term of a price, for the work around a bond that is not counted. No term is then
/// zero, so ratios are safe.
const LEAST_PRICE: Price = [1.0, 300.0, 1.0];
/// Of n arcs in a ball, or n blocks in the masks, a share n / (n + these) misses the cache.
const CACHED_ARCS: usize = 20_000;
const CACHED_BLOCKS: usize = 50_000;
/// A dry run does no blocks, and goes through the left nodes about this many times faster.
const DRY_SPEED: usize = 8;

#[derive(Clone, Copy, Default)]
pub struct Operations {
    /// Arcs followed to spread the balls, and those of them likely to miss the cache.
    spread: usize,
    cold: usize,
    /// Passes over the left tree.
    pub passes: usize,
    /// Nodes put in a tree.
    pub grown: usize,
    /// Sites reached in looking for a route to the other side.
    pub flooded: usize,
    /// Halves that were cut off, and so only counted.
    pub searched: usize,
    /// Right nodes whose sites were marked in masks.
    pub marked: usize,
    /// Blocks sorted into masks, and those of them likely to miss the cache.
    sorted: usize,
    scattered: usize,
    /// Left nodes that a descent came to.
    pub visited: usize,
    /// Blocks that went into the sets around tips.
    pub gathered: usize,
    /// Blocks whose bits were counted.
    pub blocks: usize,
    /// Rows of neighbours that `clashes` read, and right nodes that it listed.
    pub rows: usize,
    pub listed: usize,
    /// Neighbours looked at.
    pub walked: usize,
    /// Nodes passed in climbing the right tree from a clash.
    pub climbed: usize,
}

impl Operations {
    pub fn add_ball(&mut self, arcs: usize) {
        self.spread += arcs;
        self.cold += arcs * arcs / (arcs + CACHED_ARCS);
    }

    pub fn add_masks(&mut self, blocks: usize) {
        self.sorted += blocks;
        self.scattered += blocks * blocks / (blocks + CACHED_BLOCKS);
    }

    /// The lines for balls, for halves, and for pairs of halves.
    pub fn bill(self, Tuning { shrink, .. }: Tuning) -> [Vec<Priced>; 3] {
        let balls =
            [Priced::new("spread", self.spread, 12.0), Priced::new("cold", self.cold, 45.0)];
        let halves = [
            match shrink {
                Shrink::Merge => Priced::new("grown and merged", self.grown, 32.0),
                _ => Priced::new("grown", self.grown, 11.0),
            },
            Priced::new("passes", self.passes, 200.0),
            Priced::new("flooded", self.flooded, 35.0),
            Priced::new("searched", self.searched, SEARCHED_PRICE),
            Priced::new("marked", self.marked, 10.0),
            Priced::new("sorted", self.sorted, 35.0),
            Priced::new("scattered", self.scattered, 180.0),
            Priced::new("visited", self.visited, 42.0),
            Priced::new("gathered", self.gathered, 12.0),
            Priced::new("rows", self.rows, 50.0),
            Priced::new("listed", self.listed, 4.0),
            Priced::new("walked", self.walked, 1.5),
        ];
        let pairs =
            [Priced::new("blocks", self.blocks, 1.3), Priced::new("climbed", self.climbed, 1.0)];
        [balls.into(), halves.into(), pairs.into()]
    }

    pub fn price(self, tuning: Tuning) -> Price {
        let bill = self.bill(tuning);
        std::array::from_fn(|term| LEAST_PRICE[term] + total(&bill[term]))
    }

    /// What it really takes to count these operations in a dry run.
    pub fn dry_price(self, tuning: Tuning) -> f64 {
        Self { blocks: 0, visited: self.visited / DRY_SPEED, ..self }.price(tuning).iter().sum()
    }

    /// The price of balls that take in the whole graph. Pruning needs one on each side.
    pub fn widest_balls(graph: &Graph, tuning: Tuning) -> f64 {
        let mut operations = Self::default();
        operations.add_ball(graph.n_arcs());
        operations.price(tuning)[0] * if tuning.shrink == Shrink::Prune { 2.0 } else { 1.0 }
    }
}
