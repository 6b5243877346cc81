//! Joining the halves around one centre.

use super::around::Around;
use super::ball::Ball;
use super::bits::Block;
use super::cut_off::CutOff;
use super::descent::{Descent, Tip};
use super::masks::{Cell, Masks};
use super::settings::{Operations, Shrink, Tuning};
use super::split::Split;
use super::tree::{Growth, Leaves, Level};
use crate::Result;
use crate::exact::question::{ALL_SITES, Quantity, Tally};
use crate::graph::{Bond, Graph};
use crate::path::Path;
use crate::workers::Stop;

const LEFT: usize = 0;
const RIGHT: usize = 1;

pub struct Join<'a> {
    quantity: Quantity,
    tuning: Tuning,
    stop: &'a Stop,
    trees: [Vec<Level>; 2],
    balls: [Ball; 2],
    cut_off: CutOff,
    masks: Masks,
    cells: Vec<Cell>,
    around: Around,
    undo: Vec<Block>,
    sums: Vec<u128>,
    pub operations: Operations,
}

impl<'a> Join<'a> {
    pub fn new(graph: &Graph, quantity: Quantity, tuning: Tuning, stop: &'a Stop) -> Self {
        Self {
            quantity,
            tuning,
            stop,
            trees: Default::default(),
            balls: [Ball::new(graph), Ball::new(graph)],
            cut_off: CutOff::new(graph),
            masks: Masks::new(tuning.budget / 2),
            cells: Vec::new(),
            around: Around::new(tuning.budget / 2),
            undo: Vec::new(),
            sums: Vec::new(),
            operations: Operations::default(),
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
        let depths = [self.reach(splits).0, right_steps];
        self.balls[LEFT].spread(path.graph, ends[LEFT], ends[RIGHT], depths[LEFT] + 1);
        if self.tuning.shrink == Shrink::Prune {
            self.balls[RIGHT].spread(path.graph, ends[RIGHT], ends[LEFT], depths[RIGHT]);
        }
        self.operations.slots += self.balls[LEFT].n_slots() + self.balls[RIGHT].n_slots();
        for side in [LEFT, RIGHT] {
            if self.grow(path, side, ends[side], depths[side]).is_none() {
                return self.lengthen_centre(path, ends, side, splits, tally);
            }
        }
        // Looked up at one go, these cache misses overlap.
        for level in &mut self.trees[LEFT][..=depths[LEFT]] {
            level.slots.clear();
            level
                .slots
                .extend(level.nodes.iter().map(|node| self.balls[LEFT].slot(node.site) as u32));
        }
        let share_a_pass = self.quantity != Quantity::Polygons;
        splits
            .chunk_by(|a, b| share_a_pass && a.right == b.right)
            .try_for_each(|splits| self.pass(splits, tally))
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

    fn grow(&mut self, path: &mut Path, side: usize, root: u32, depth: usize) -> Option<()> {
        let leaves = match (self.quantity, side) {
            (Quantity::Walks, LEFT) => Leaves::CountExits,
            (Quantity::Walks | Quantity::WalksPerSite, RIGHT) => Leaves::ForgetEnds,
            _ => Leaves::KeepEnds,
        };
        // Pruning loses the ends.
        let shrink = match (self.tuning.shrink, leaves) {
            (Shrink::Prune, Leaves::KeepEnds) => Shrink::Not,
            (shrink, _) => shrink,
        };
        let growth = Growth {
            levels: &mut self.trees[side],
            path,
            depth,
            leaves,
            shrink,
            room: self.tuning.budget,
            balls: [&self.balls[side], &self.balls[1 - side]],
            cut_off: &mut self.cut_off,
            operations: &mut self.operations,
            stop: self.stop,
        };
        growth.grow(root)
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
            LEFT => Split::after_left_steps(splits, 1),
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
    fn pass(&mut self, splits: &[Split], tally: &mut Tally) -> Result<()> {
        let (depth, tip) = self.reach(splits);
        self.balls[LEFT].narrow(depth + 1);
        let (ball, right) = (&self.balls[LEFT], &self.trees[RIGHT][..=splits[0].right]);
        let ends = if tip == Tip::Close { ball.n_slots() } else { 0 };
        self.masks.select(right, ball, ends);
        self.sums.clear();
        self.sums.resize(depth + 2, 0);
        let per_site = self.quantity == Quantity::WalksPerSite;
        while self.masks.build_next(right, ball, &mut self.cells, &mut self.operations) {
            let mut credit_start = |depth, start, pairs| {
                let mut here = splits.iter().filter(|split| split.left == depth);
                here.try_for_each(|split| tally.add(start, split.length, &[pairs]))
            };
            let descent = Descent {
                levels: &self.trees[LEFT][..=depth],
                tip,
                ball,
                masks: &self.masks,
                cells: &mut self.cells,
                around: &mut self.around,
                sums: &mut self.sums,
                visit: per_site.then_some(&mut credit_start),
                operations: &mut self.operations,
                stop: self.stop,
            };
            descent.run(self.tuning.simd, &mut self.undo)?;
        }
        for split in splits.iter().filter(|_| !per_site) {
            let pairs = self.sums[split.left + (tip == Tip::Close) as usize];
            tally.add(ALL_SITES, split.length, &[pairs * split.factor])?;
        }
        Ok(())
    }
}
