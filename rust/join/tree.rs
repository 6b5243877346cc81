//! The halves on one side of the centre, as a tree stored level by level in depth-first order.
//!
//! Two halves that cover the same sites and end on the same one have the same future. When
//! merging is on, the second is dropped and the first carries its weight.

use super::{Effort, Tuning};
use crate::graph::Site;
use crate::path::Path;
use crate::random::scramble;
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub enum Leaves {
    /// Record how many ways each leaf could go on.
    CountExits,
    KeepEnds,
    /// Only the sites covered matter, so leaves with different ends may merge.
    ForgetEnds,
}

#[derive(Clone, Copy, Default)]
pub struct Node {
    pub site: Site,
    pub parent: u32,
}

#[derive(Clone, Copy)]
pub struct Fork {
    /// One past this node's last child; its children follow those of the node before.
    children_end: u32,
    /// Vacant neighbours, which merging may make more than the children.
    pub exits: u32,
}

#[derive(Default)]
pub struct Level {
    pub nodes: Vec<Node>,
    pub forks: Vec<Fork>,
    /// Empty if nothing is merged.
    pub weights: Vec<u32>,
    by_hash: FxHashMap<u64, u32>,
    /// For each dropped half, its parent and the node that stands for it.
    merged: Vec<[u32; 2]>,
}

impl Level {
    #[inline(always)]
    pub fn weight(&self, node: usize) -> u64 {
        self.weights.get(node).map_or(1, |&weight| weight as u64)
    }

    #[inline(always)]
    pub fn children(&self, node: usize) -> Range<usize> {
        let first = node.checked_sub(1).map_or(0, |before| self.forks[before].children_end);
        first as usize..self.forks[node].children_end as usize
    }

    fn clear(&mut self) {
        self.nodes.clear();
        self.forks.clear();
        self.weights.clear();
        self.by_hash.clear();
        self.merged.clear();
    }
}

pub struct Tree {
    pub levels: Vec<Level>,
    tuning: Tuning,
    depth: usize,
    leaves: Leaves,
    size: usize,
}

impl Tree {
    pub fn new(tuning: Tuning) -> Self {
        Self { levels: Vec::new(), tuning, depth: 0, leaves: Leaves::KeepEnds, size: 0 }
    }

    /// Grows every half of up to `depth` steps from `root`. False if they are past the budget.
    pub fn grow(
        &mut self,
        path: &mut Path,
        root: Site,
        depth: usize,
        leaves: Leaves,
        effort: &mut Effort,
    ) -> bool {
        // Levels keep their capacity, and different trees fill different levels.
        let held: usize = self.levels.iter().map(|level| level.nodes.capacity()).sum();
        if held > 2 * self.tuning.budget {
            self.levels.clear();
        }
        self.levels.resize_with(self.levels.len().max(depth + 1), Level::default);
        self.levels[..=depth].iter_mut().for_each(Level::clear);
        self.levels[0].nodes.push(Node { site: root, parent: 0 });
        (self.depth, self.leaves, self.size) = (depth, leaves, 0);
        let fits = match depth {
            0 => {
                self.record_exits(path, 0..1);
                true
            }
            _ if self.tuning.merge => self.branch::<true>(path, 0, 0, 0) && self.weigh(),
            _ => self.branch::<false>(path, 0, 0, 0),
        };
        effort.grown += self.size;
        fits
    }

    /// Grows the subtree of a node whose sites are all on `path`, and sum to `hash`.
    fn branch<const MERGE: bool>(
        &mut self,
        path: &mut Path,
        depth: usize,
        node: usize,
        hash: u64,
    ) -> bool {
        let row = path.graph.neighbours(self.levels[depth].nodes[node].site);
        if self.size + row.len() > self.tuning.budget {
            return false;
        }
        let first = self.levels[depth + 1].nodes.len();
        let exits = match MERGE {
            true => self.add_distinct(path, row, depth + 1, node as u32, hash),
            false => add_all(&mut self.levels[depth + 1].nodes, path, row, node as u32),
        };
        let end = self.levels[depth + 1].nodes.len();
        self.size += exits;
        self.levels[depth].forks.push(Fork { children_end: end as u32, exits: exits as u32 });
        if depth + 1 == self.depth {
            self.record_exits(path, first..end);
            return true;
        }
        (first..end).all(|child| {
            let site = self.levels[depth + 1].nodes[child].site;
            let hash = if MERGE { hash.wrapping_add(scramble(site as u64)) } else { 0 };
            path.push(site);
            let fits = self.branch::<MERGE>(path, depth + 1, child, hash);
            path.pop();
            fits
        })
    }

    #[inline(always)]
    fn record_exits(&mut self, path: &Path, leaves: Range<usize>) {
        if self.leaves == Leaves::CountExits {
            let Level { nodes, forks, .. } = &mut self.levels[self.depth];
            let fork = |leaf: &Node| Fork { children_end: 0, exits: path.exits(leaf.site) as u32 };
            forks.extend(nodes[leaves].iter().map(fork));
        }
    }

    fn add_distinct(
        &mut self,
        path: &Path,
        row: &[Site],
        depth: usize,
        parent: u32,
        hash: u64,
    ) -> usize {
        let any_end = depth == self.depth && self.leaves == Leaves::ForgetEnds;
        let (above, below) = self.levels.split_at_mut(depth);
        let Level { nodes, by_hash, merged, .. } = &mut below[0];
        let mut exits = 0;
        for &site in row.iter().filter(|&&site| path.is_vacant(site)) {
            exits += 1;
            let end = scramble(site as u64);
            let key = hash.wrapping_add(if any_end { end } else { end.rotate_left(1) });
            match by_hash.entry(key) {
                Entry::Vacant(slot) => drop(slot.insert(nodes.len() as u32)),
                // The hash only proposes a twin; its sites decide.
                Entry::Occupied(slot) => {
                    let twin = nodes[*slot.get() as usize];
                    let covered = |other: Site| other == site || !path.is_vacant(other);
                    if (any_end || twin.site == site) && lineage(above, twin).all(covered) {
                        merged.push([parent, *slot.get()]);
                        continue;
                    }
                }
            }
            nodes.push(Node { site, parent });
        }
        exits
    }

    /// False if a weight passes 32 bits, which the vector multiplication cannot take.
    fn weigh(&mut self) -> bool {
        for depth in 1..=self.depth {
            let (above, below) = self.levels.split_at_mut(depth);
            let inherited = |parent: u32| above[depth - 1].weight(parent as usize) as u32;
            let Level { nodes, weights, merged, .. } = &mut below[0];
            weights.extend(nodes.iter().map(|node| inherited(node.parent)));
            for &[parent, twin] in merged.iter() {
                let weight = &mut weights[twin as usize];
                match weight.checked_add(inherited(parent)) {
                    Some(sum) => *weight = sum,
                    None => return false,
                }
            }
        }
        true
    }
}

/// Writes every neighbour and keeps the vacant ones, since a branch here is unpredictable.
#[inline(always)]
fn add_all(nodes: &mut Vec<Node>, path: &Path, row: &[Site], parent: u32) -> usize {
    nodes.reserve(row.len());
    let room = nodes.spare_capacity_mut();
    let mut kept = 0;
    for &site in row {
        room[kept].write(Node { site, parent });
        kept += path.is_vacant(site) as usize;
    }
    // SAFETY: the first `kept` spare elements were each written before `kept` passed them.
    unsafe { nodes.set_len(nodes.len() + kept) };
    kept
}

/// The sites of a half, from its end back to the root.
fn lineage(above: &[Level], end: Node) -> impl Iterator<Item = Site> {
    let ancestors = above.iter().rev().scan(end, |node, level| {
        *node = level.nodes[node.parent as usize];
        Some(node.site)
    });
    std::iter::once(end.site).chain(ancestors)
}
