//! Growing the halves around one centre, and lengthening the centre if they are too many.

use super::ball::Ball;
use super::clashes::Clashes;
use super::cut_off::CutOff;
use super::operations::Operations;
use super::passes::{Halves, Passes, reach};
use super::settings::{Pairing, Shrink, Tuning};
use super::split::{LEFT, RIGHT, Split};
use super::tree::{Growth, Leaves, Level};
use crate::Result;
use crate::exact::question::{Quantity, Tally};
use crate::graph::{Bond, Graph, Site};
use crate::path::Path;
use crate::workers::Stop;

pub struct Join<'a> {
    quantity: Quantity,
    tuning: Tuning,
    stop: &'a Stop,
    trees: [Vec<Level>; 2],
    balls: [Ball; 2],
    cut_off: CutOff,
    passes: Passes<'a>,
    clashes: Clashes<'a>,
    pub operations: Operations,
}

impl<'a> Join<'a> {
    pub fn new(graph: &'a Graph, quantity: Quantity, tuning: Tuning, stop: &'a Stop) -> Self {
        Self {
            quantity,
            tuning,
            stop,
            trees: Default::default(),
            balls: [Ball::new(graph), Ball::new(graph)],
            cut_off: CutOff::new(graph),
            passes: Passes::new(graph, quantity, tuning, stop),
            clashes: Clashes::new(graph, tuning.budget, stop),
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
        let Some((side, undone)) = self.attempt(path, ends, splits, tally)? else { return Ok(()) };
        let (within, beyond) = Split::after_steps(undone, side, 1);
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

    /// As `count`, but if a tree passes the budget, returns its side and the splits left undone.
    pub fn attempt<'s>(
        &mut self,
        path: &mut Path,
        ends: Bond,
        splits: &'s [Split],
        tally: &mut Tally,
    ) -> Result<Option<(usize, &'s [Split])>> {
        self.stop.check()?;
        let Some(right_steps) = splits.last().map(|split| split.right) else {
            return Ok(None);
        };
        if self.tuning.pairing == Pairing::Clashes {
            let rest = self.clashes.count(path, ends, splits, tally, &mut self.operations)?;
            return Ok((!rest.is_empty()).then_some((RIGHT, rest)));
        }
        let graph = path.graph;
        let depths = [reach(self.quantity, splits).0, right_steps];
        let radii = [depths[LEFT] + 1, depths[RIGHT]];
        self.operations.add_ball(self.balls[LEFT].spread(
            graph,
            ends[LEFT],
            ends[RIGHT],
            radii[LEFT],
        ));
        if self.tuning.shrink == Shrink::Prune {
            self.operations.add_ball(self.balls[RIGHT].spread(
                graph,
                ends[RIGHT],
                ends[LEFT],
                radii[RIGHT],
            ));
        }
        for side in [LEFT, RIGHT] {
            let growth = self.growth(path, side, [side, 1 - side], depths[side], radii);
            if growth.grow(ends[side], graph.neighbours(ends[side])).is_none() {
                return Ok(Some((side, splits)));
            }
        }
        Level::find_slots(&mut self.trees[LEFT][..=depths[LEFT]], &self.balls[LEFT]);
        let [left, right] = &self.trees;
        let halves = Halves { left, right, ball: &self.balls[LEFT], rays: 0 };
        self.passes.run(halves, splits, tally, &mut self.operations).map(|()| None)
    }

    /// Counts the walks around the bonds from `hub`, which `path` holds, to each of `rays`, in
    /// increasing order. Here a left half begins with its bond, so both sides have one root.
    /// False, with nothing counted, if a tree passes the budget.
    pub fn count_star(
        &mut self,
        path: &mut Path,
        hub: Site,
        rays: &[Site],
        splits: &[Split],
        tally: &mut Tally,
    ) -> Result<bool> {
        self.stop.check()?;
        let (row, depth) = (path.graph.neighbours(hub), splits[splits.len() - 1].right);
        // No right half goes further, so nothing further needs a slot.
        self.operations.add_ball(self.balls[LEFT].spread(path.graph, hub, hub, depth));
        let merges = self.tuning.shrink == Shrink::Merge;
        let mut grow = |side, firsts: &[Site]| {
            let growth = self.growth(path, side, [LEFT, LEFT], depth, [depth + 1, depth]);
            Growth { rays: rays.len(), ..growth }.grow(hub, firsts).is_some()
        };
        // One tree serves both sides, unless merging would mix the rays' halves with the others.
        let (grown, right) = if merges {
            (grow(LEFT, rays) && grow(RIGHT, row), RIGHT)
        } else {
            let others = row.iter().filter(|site| rays.binary_search(site).is_err());
            (grow(LEFT, &rays.iter().chain(others).copied().collect::<Vec<_>>()), LEFT)
        };
        if grown {
            Level::find_slots(&mut self.trees[LEFT][..=depth], &self.balls[LEFT]);
            let (left, right) = (&self.trees[LEFT], &self.trees[right]);
            let halves = Halves { left, right, ball: &self.balls[LEFT], rays: rays.len() };
            self.passes.run(halves, splits, tally, &mut self.operations)?;
        }
        Ok(grown)
    }

    /// `radii` are the most steps that each side's halves take.
    fn growth<'s, 'g>(
        &'s mut self,
        path: &'s mut Path<'g>,
        side: usize,
        balls: [usize; 2],
        depth: usize,
        radii: [usize; 2],
    ) -> Growth<'s, 'g> {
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
        Growth {
            levels: &mut self.trees[side],
            path,
            depth,
            leaves,
            rays: usize::MAX,
            shrink,
            room: self.tuning.budget,
            longest_loop: radii[LEFT] + radii[RIGHT],
            balls: balls.map(|side| &self.balls[side]),
            cut_off: &mut self.cut_off,
            operations: &mut self.operations,
            stop: self.stop,
        }
    }
}
