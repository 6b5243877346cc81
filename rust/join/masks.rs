//! The right halves of one length as bits, and for each site the sparse set of those that visit it.

use super::bits::{Block, WORDS};
use super::tree::Tree;
use super::{Effort, Tuning};
use crate::graph::{Graph, Site};
use std::ops::Range;

/// Small numbers for the sites that the left halves reach, nearest first. No other site can
/// cause a clash, so all the others share slot 0, whose mask stays empty.
pub struct Slots {
    of_site: Vec<u32>,
    sites: Vec<Site>,
    within_steps: Vec<usize>,
    in_use: usize,
}

impl Slots {
    pub fn new(graph: &Graph) -> Self {
        let of_site = vec![0; graph.n_sites()];
        Self { of_site, sites: Vec::new(), within_steps: Vec::new(), in_use: 0 }
    }

    /// Numbers the sites within `depth + 1` steps of the left root, not passing `right_root`.
    pub fn assign(&mut self, graph: &Graph, left: &Tree, depth: usize, right_root: Site) {
        for site in self.sites.drain(..) {
            self.of_site[site as usize] = 0;
        }
        self.within_steps.clear();
        self.add(right_root);
        self.add(left.levels[0].nodes[0].site);
        let mut expanded = 1;
        for _ in 0..=depth {
            let reached = self.sites.len();
            self.within_steps.push(reached);
            for next in expanded..reached {
                graph.neighbours(self.sites[next]).iter().for_each(|&site| self.add(site));
            }
            expanded = reached;
        }
        self.within_steps.push(self.sites.len());
    }

    #[inline(always)]
    fn add(&mut self, site: Site) {
        if self.of_site[site as usize] == 0 {
            self.sites.push(site);
            self.of_site[site as usize] = self.sites.len() as u32;
        }
    }

    /// Sends sites more than `steps` from the left root to slot 0.
    pub fn narrow(&mut self, steps: usize) {
        self.in_use = self.within_steps[steps] + 1;
    }

    pub fn count(&self) -> usize {
        self.in_use
    }

    #[inline(always)]
    pub fn of(&self, site: Site) -> usize {
        let slot = self.of_site[site as usize] as usize;
        if slot < self.in_use { slot } else { 0 }
    }
}

/// 256 right halves. Those in one word have the same weight.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub struct Cell {
    pub alive: Block,
    pub weights: Block,
}

/// Sparse bit sets laid end to end: `blocks[i]` belongs to the cell numbered `cells[i]`.
#[derive(Default)]
pub struct Sparse {
    pub cells: Vec<u32>,
    pub blocks: Vec<Block>,
}

impl Sparse {
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    #[inline(always)]
    pub fn push(&mut self, cell: u32, block: Block) {
        self.cells.push(cell);
        self.blocks.push(block);
    }

    pub fn clear(&mut self) {
        self.cells.clear();
        self.blocks.clear();
    }

    #[inline(always)]
    pub fn get(&self, range: Range<usize>) -> impl ExactSizeIterator<Item = (usize, Block)> {
        let pairs = self.cells[range.clone()].iter().zip(&self.blocks[range]);
        pairs.map(|(&cell, &block)| (cell as usize, block))
    }
}

#[derive(Default)]
pub struct Masks {
    /// Invariant: every cell number in `sets` is an index into this.
    pub cells: Vec<Cell>,
    pub sets: Sparse,
    starts: Vec<u32>,
    budget: usize,
    steps: usize,
    /// The halves to be given bits, by weight and then in tree order, and how many are done.
    queue: Vec<u64>,
    done: usize,
    open: OpenCell,
    unsorted: Sparse,
    owners: Vec<u32>,
}

impl Masks {
    pub fn new(tuning: Tuning) -> Self {
        Self { budget: tuning.budget / 2, ..Self::default() }
    }

    /// The halves that visit a slot. Slots from `Slots::count` on hold those that end there.
    #[inline(always)]
    pub fn of(&self, slot: usize) -> Range<usize> {
        self.starts[slot] as usize..self.starts[slot + 1] as usize
    }

    pub fn select(&mut self, right: &Tree, steps: usize) {
        let level = &right.levels[steps];
        (self.steps, self.done) = (steps, 0);
        self.queue.clear();
        self.queue.extend((0..level.nodes.len()).map(|i| level.weight(i) << 32 | i as u64));
        if !level.weights.is_empty() {
            self.queue.sort_unstable();
        }
    }

    /// Builds masks for as many more halves as the budget allows. False if none were left.
    pub fn build_next(
        &mut self,
        right: &Tree,
        slots: &Slots,
        with_ends: bool,
        effort: &mut Effort,
    ) -> bool {
        let n_slots = slots.count() << with_ends as usize;
        self.open.reserve(n_slots);
        self.cells.clear();
        self.unsorted.clear();
        self.owners.clear();
        while self.done < self.queue.len() && self.owners.len() <= self.budget {
            let mut cell = Cell::default();
            for word in 0..WORDS {
                let rest = &self.queue[self.done..];
                let Some(weight) = rest.first().map(|half| half >> 32) else { break };
                let count = rest[..rest.len().min(64)].partition_point(|half| half >> 32 == weight);
                cell.alive.0[word] = u64::MAX >> (64 - count);
                cell.weights.0[word] = weight;
                let ends = if with_ends { slots.count() } else { 0 };
                effort.visited +=
                    self.open.mark(right, self.steps, &rest[..count], word, slots, ends);
                self.done += count;
            }
            for (slot, block) in self.open.drain() {
                if slot != 0 && slot != slots.count() {
                    self.owners.push(slot as u32);
                    self.unsorted.push(self.cells.len() as u32, block);
                }
            }
            self.cells.push(cell);
        }
        self.group_by_slot(n_slots);
        !self.cells.is_empty()
    }

    /// A counting sort.
    fn group_by_slot(&mut self, n_slots: usize) {
        self.starts.clear();
        self.starts.resize(n_slots + 2, 0);
        for &slot in &self.owners {
            self.starts[slot as usize + 2] += 1;
        }
        for slot in 2..n_slots + 2 {
            self.starts[slot] += self.starts[slot - 1];
        }
        self.sets.cells.resize(self.owners.len(), 0);
        if self.sets.blocks.len() < self.owners.len() {
            self.sets.blocks.resize(self.owners.len(), Block::default());
        }
        for (&slot, (cell, block)) in
            self.owners.iter().zip(self.unsorted.get(0..self.owners.len()))
        {
            let place = &mut self.starts[slot as usize + 1];
            self.sets.cells[*place as usize] = cell as u32;
            self.sets.blocks[*place as usize] = block;
            *place += 1;
        }
    }
}

/// The masks of the cell being filled, held densely.
#[derive(Default)]
struct OpenCell {
    blocks: Vec<Block>,
    is_touched: Vec<bool>,
    touched: Vec<u32>,
    n_touched: usize,
}

impl OpenCell {
    fn reserve(&mut self, n_slots: usize) {
        if self.blocks.len() < n_slots {
            self.blocks.resize(n_slots, Block::default());
            self.is_touched.resize(n_slots, false);
            self.touched.resize(n_slots + 1, 0);
        }
    }

    /// Marks the sites of up to 64 halves, and returns how many nodes that took. Their bits climb
    /// the tree together, joining where halves share a parent.
    #[inline(always)]
    fn mark(
        &mut self,
        right: &Tree,
        steps: usize,
        halves: &[u64],
        word: usize,
        slots: &Slots,
        ends_offset: usize,
    ) -> usize {
        let (blocks, is_touched) = (&mut self.blocks[..], &mut self.is_touched[..]);
        let (touched, mut n_touched) = (&mut self.touched[..], self.n_touched);
        let mut set = |slot: usize, bits: u64| {
            blocks[slot].0[word] |= bits;
            touched[n_touched] = slot as u32;
            n_touched += !std::mem::replace(&mut is_touched[slot], true) as usize;
        };
        let mut front = [(0u32, 0u64); 64];
        for (i, &half) in halves.iter().enumerate() {
            front[i] = (half as u32, 1 << i);
            if ends_offset > 0 {
                let end = right.levels[steps].nodes[half as u32 as usize].site;
                set(ends_offset + slots.of(end), 1 << i);
            }
        }
        let (mut width, mut visited) = (halves.len(), 0);
        for level in right.levels[1..=steps].iter().rev() {
            let (mut parents, mut last, mut joined) = (0, u32::MAX, 0);
            for i in 0..width {
                let (node, bits) = front[i % 64];
                let node = level.nodes[node as usize];
                set(slots.of(node.site), bits);
                let is_new = node.parent != last;
                parents += is_new as usize;
                joined = std::hint::select_unpredictable(is_new, 0, joined) | bits;
                last = node.parent;
                front[(parents - 1) % 64] = (last, joined);
            }
            visited += width;
            width = parents;
        }
        self.n_touched = n_touched;
        visited
    }

    fn drain(&mut self) -> impl Iterator<Item = (usize, Block)> {
        let count = std::mem::take(&mut self.n_touched);
        self.touched[..count].iter().map(|&slot| {
            self.is_touched[slot as usize] = false;
            (slot as usize, std::mem::take(&mut self.blocks[slot as usize]))
        })
    }
}
