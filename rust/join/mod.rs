//! Counting walks as pairs of halves that share no site.
//!
//! A walk is a centre (at first one bond), a left half and a right half. Both families of halves
//! are grown as trees (`tree`). The right halves of one length become bits, with a mask for each
//! site of those that visit it (`masks`). A sweep over the left tree then strikes out masks from
//! the bits still alive, and counts what is left (`sweep`), 256 halves at a time (`bits`).
//!
//! A tree that outgrows its budget is given up, and the centre takes a step on that side instead,
//! in each possible way. So memory is bounded whatever the number of walks.

mod bits;
mod masks;
mod sweep;
mod tree;

use crate::Result;
use crate::enumerate::{ALL_SITES, Quantity, Tally};
use crate::graph::{Bond, Graph};
use crate::path::Path;
use crate::workers::Stop;
use masks::{Masks, Slots};
use sweep::{Sweep, Tip};
use tree::{Leaves, Tree};

/// Choices that change speed and memory, and never a count.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// Merge halves that cover the same sites. This pays where short loops abound.
    pub merge: bool,
    /// Use AVX2 if the processor has it.
    pub simd: bool,
    /// The most nodes in a tree; masks may have half as many blocks.
    pub budget: usize,
}

impl Tuning {
    pub fn new(merge: bool) -> Self {
        Self { merge, simd: true, budget: 1 << 19 }
    }
}

/// Pairs of halves with these numbers of steps count `factor` times towards walks of `length`.
#[derive(Clone, Copy)]
pub struct Split {
    pub left: usize,
    pub right: usize,
    pub length: usize,
    pub factor: u128,
}

impl Split {
    /// The splits whose left half is shorter than `steps`, and what remains of the others.
    pub fn after_left_steps(splits: &[Self], steps: usize) -> (Vec<Self>, Vec<Self>) {
        Self::after_steps(splits, steps, |split| &mut split.left)
    }

    fn after_steps(
        splits: &[Self],
        steps: usize,
        side: fn(&mut Self) -> &mut usize,
    ) -> (Vec<Self>, Vec<Self>) {
        let (mut within, mut beyond) = (Vec::new(), Vec::new());
        for mut split in splits.iter().copied() {
            if let Some(rest) = side(&mut split).checked_sub(steps) {
                *side(&mut split) = rest;
                beyond.push(split);
            } else {
                within.push(split);
            }
        }
        (within, beyond)
    }
}

/// Operations done, from which `cost` predicts running times without a clock.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    pub grown: usize,
    pub visited: usize,
    pub blocks: usize,
}

pub struct Join<'a> {
    quantity: Quantity,
    stop: &'a Stop,
    left: Tree,
    right: Tree,
    slots: Slots,
    masks: Masks,
    sweep: Sweep,
    pub effort: Effort,
}

impl<'a> Join<'a> {
    pub fn new(graph: &Graph, quantity: Quantity, tuning: Tuning, stop: &'a Stop) -> Self {
        Self {
            quantity,
            stop,
            left: Tree::new(tuning),
            right: Tree::new(tuning),
            slots: Slots::new(graph),
            masks: Masks::new(tuning),
            sweep: Sweep::new(tuning),
            effort: Effort::default(),
        }
    }

    /// Counts around the centre that `path` holds, whose two ends are given. The splits must be
    /// in order of their right halves.
    pub fn count(
        &mut self,
        path: &mut Path,
        ends: Bond,
        splits: &[Split],
        tally: &mut Tally,
    ) -> Result<()> {
        self.stop.check()?;
        let Some(right_steps) = splits.last().map(|split| split.right) else {
            return Ok(());
        };
        let (left_steps, _) = self.reach(splits);
        let right_leaves = match self.quantity {
            Quantity::Polygons => Leaves::KeepEnds,
            _ => Leaves::ForgetEnds,
        };
        if !self.left.grow(path, ends[0], left_steps, Leaves::CountExits, &mut self.effort) {
            return self.lengthen_centre(path, ends, 0, splits, tally);
        }
        if !self.right.grow(path, ends[1], right_steps, right_leaves, &mut self.effort) {
            return self.lengthen_centre(path, ends, 1, splits, tally);
        }
        self.slots.assign(path.graph, &self.left, left_steps, ends[1]);
        let share_a_pass = self.quantity != Quantity::Polygons;
        splits
            .chunk_by(|a, b| share_a_pass && a.right == b.right)
            .try_for_each(|splits| self.pass(path.graph, splits, tally))
    }

    /// How deep the left tree must be for these splits, and what happens at its tips.
    fn reach(&self, splits: &[Split]) -> (usize, Tip) {
        let longest = splits.iter().map(|split| split.left).max().unwrap_or(0);
        match self.quantity {
            Quantity::Walks if longest > 0 => (longest - 1, Tip::Step),
            Quantity::Polygons => (longest, Tip::Close),
            _ => (longest, Tip::Stop),
        }
    }

    fn lengthen_centre(
        &mut self,
        path: &mut Path,
        ends: Bond,
        side: usize,
        splits: &[Split],
        tally: &mut Tally,
    ) -> Result<()> {
        let (within, beyond) = match side {
            0 => Split::after_left_steps(splits, 1),
            _ => Split::after_steps(splits, 1, |split| &mut split.right),
        };
        self.count(path, ends, &within, tally)?;
        for &next in path.graph.neighbours(ends[side]) {
            if path.is_vacant(next) {
                let mut longer = ends;
                longer[side] = next;
                path.push(next);
                self.count(path, longer, &beyond, tally)?;
                path.pop();
            }
        }
        Ok(())
    }

    /// Counts the splits that share one length of right half.
    fn pass(&mut self, graph: &Graph, splits: &[Split], tally: &mut Tally) -> Result<()> {
        let (depth, tip) = self.reach(splits);
        self.slots.narrow(depth + 1);
        self.masks.select(&self.right, splits[0].right);
        while self.masks.build_next(&self.right, &self.slots, tip == Tip::Close, &mut self.effort) {
            let input = sweep::Input {
                graph,
                left: &self.left,
                slots: &self.slots,
                masks: &self.masks,
                stop: self.stop,
                depth,
                tip,
            };
            if self.quantity == Quantity::WalksPerSite {
                self.sweep.run(input, &mut self.effort, |depth, start, count| {
                    let mut here = splits.iter().filter(|split| split.left == depth);
                    here.try_for_each(|split| tally.add(start, split.length, &[count]))
                })?;
                continue;
            }
            let sums = self.sweep.run(input, &mut self.effort, |_, _, _| Ok(()))?;
            for split in splits {
                let row = split.left + (tip == Tip::Close) as usize;
                tally.add(ALL_SITES, split.length, &[sums[row] * split.factor])?;
            }
        }
        Ok(())
    }
}
