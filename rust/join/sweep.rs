//! The pass over the left tree that counts, for each left half, the right halves that avoid it.
//!
//! The last step is counted without being made. From a tip at site w, a right half that is still
//! alive leaves open every exit but those neighbours of w that it visits. How many it visits does
//! not depend on the left half, so it is worked out once for each w.

use super::bits::{BitSum, Block, Portable};
use super::masks::{Cell, Masks, Slots, Sparse};
use super::tree::Tree;
use super::{Effort, Tuning};
use crate::Result;
use crate::graph::{Graph, Site};
use crate::workers::Stop;
use std::ops::Range;

/// What to count one level below the tips of the left tree.
#[derive(Clone, Copy, PartialEq)]
pub enum Tip {
    Stop,
    /// Pairs whose left half is one step longer.
    Step,
    /// Pairs whose ends are neighbours.
    Close,
}

#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub graph: &'a Graph,
    pub left: &'a Tree,
    pub slots: &'a Slots,
    pub masks: &'a Masks,
    pub stop: &'a Stop,
    pub depth: usize,
    pub tip: Tip,
}

/// A node of the left tree whose mask is struck out.
struct Frame {
    children: Range<usize>,
    mask: Range<usize>,
    alive: u64,
}

#[derive(Default)]
pub struct Sweep {
    simd: bool,
    cells: Vec<Cell>,
    undo: Vec<Block>,
    frames: Vec<Frame>,
    around: Around,
    sums: Vec<u128>,
}

impl Sweep {
    pub fn new(tuning: Tuning) -> Self {
        let around = Around { budget: tuning.budget / 2, ..Around::default() };
        Self { simd: tuning.simd, around, ..Self::default() }
    }

    /// Disjoint pairs by the depth of their left half. `visit` gets each node's depth, site and share.
    pub fn run(
        &mut self,
        input: Input,
        effort: &mut Effort,
        visit: impl FnMut(usize, Site, u128) -> Result<()>,
    ) -> Result<&[u128]> {
        self.cells.clone_from(&input.masks.cells);
        self.undo
            .resize(self.undo.len().max(self.cells.len() * (input.depth + 1)), Block::default());
        self.around.reset(input.slots.count(), self.cells.len());
        self.frames.clear();
        self.sums.clear();
        self.sums.resize(input.depth + 2, 0);
        if self.simd {
            #[cfg(target_arch = "x86_64")]
            if is_x86_feature_detected!("avx2") {
                // SAFETY: AVX2 has just been detected.
                unsafe { self.sweep_avx2(input, effort, visit)? };
                return Ok(&self.sums);
            }
        }
        self.sweep(Portable::default(), input, effort, visit)?;
        Ok(&self.sums)
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn sweep_avx2(
        &mut self,
        input: Input,
        effort: &mut Effort,
        visit: impl FnMut(usize, Site, u128) -> Result<()>,
    ) -> Result<()> {
        self.sweep(super::bits::Avx2::zero(), input, effort, visit)
    }

    /// A loop, as recursion could not be inlined into the AVX2 entry point.
    #[inline(always)]
    fn sweep(
        &mut self,
        zero: impl BitSum,
        input: Input,
        effort: &mut Effort,
        mut visit: impl FnMut(usize, Site, u128) -> Result<()>,
    ) -> Result<()> {
        let Input { left, slots, masks, .. } = input;
        let (cells, sums) = (&mut self.cells[..], &mut self.sums[..]);
        let n_cells = cells.len();
        let alive = cells.iter().fold(zero, |sum, cell| sum.add(cell.alive, cell.weights));
        let mut top = Frame { children: 0..1, mask: 0..0, alive: alive.total() };
        loop {
            let depth = self.frames.len();
            let Some(node) = top.children.next() else {
                let Some(below) = self.frames.pop() else { return Ok(()) };
                let undo = &self.undo[(depth - 1) * n_cells..];
                for (&cell, &old) in masks.sets.cells[top.mask].iter().zip(undo) {
                    cells[cell as usize].alive = old;
                }
                top = below;
                continue;
            };
            let level = &left.levels[depth];
            let (site, weight) = (level.nodes[node].site, level.weight(node) as u128);
            let slot = slots.of(site);
            let mask = masks.of(slot);
            effort.visited += 1;
            effort.blocks += mask.len();
            let alive;
            if depth < input.depth {
                input.stop.check()?;
                effort.blocks += mask.len();
                let undo = &mut self.undo[depth * n_cells..];
                alive = top.alive - strike(zero, cells, masks.sets.get(mask.clone()), undo);
                let children = if alive > 0 { level.children(node) } else { 0..0 };
                self.frames.push(std::mem::replace(&mut top, Frame { children, mask, alive }));
            } else {
                alive = top.alive - overlap(zero, cells, masks.sets.get(mask));
                if input.tip != Tip::Stop && alive > 0 {
                    let around = self.around.of(input, site, slot, effort);
                    effort.blocks += around.len();
                    let beside = overlap(zero, cells, self.around.sets.get(around)) as u128;
                    sums[depth + 1] += weight
                        * match input.tip {
                            Tip::Close => beside,
                            _ => level.forks[node].exits as u128 * alive as u128 - beside,
                        };
                }
            }
            sums[depth] += weight * alive as u128;
            visit(depth, site, weight * alive as u128)?;
        }
    }
}

/// The weight of the live halves in a set.
#[inline(always)]
fn overlap(zero: impl BitSum, cells: &[Cell], set: impl Iterator<Item = (usize, Block)>) -> u64 {
    let mut sum = zero;
    for (cell, block) in set {
        // SAFETY: `cells` is a copy of `Masks::cells`, and sets only number those.
        let cell = unsafe { cells.get_unchecked(cell) };
        sum = sum.add(cell.alive & block, cell.weights);
    }
    sum.total()
}

/// Like `overlap`, but also kills those halves, saving the old blocks in `undo`.
#[inline(always)]
fn strike(
    zero: impl BitSum,
    cells: &mut [Cell],
    set: impl Iterator<Item = (usize, Block)>,
    undo: &mut [Block],
) -> u64 {
    let mut sum = zero;
    for ((cell, block), old) in set.zip(undo) {
        // SAFETY: `cells` is a copy of `Masks::cells`, and sets only number those.
        let cell = unsafe { cells.get_unchecked_mut(cell) };
        *old = cell.alive;
        sum = sum.add(cell.alive & block, cell.weights);
        cell.alive = *old & !block;
    }
    sum.total()
}

/// For each tip site, a set in which a right half that avoids the site appears once for every
/// neighbour of it that the half visits (or, for polygons, ends on).
#[derive(Default)]
struct Around {
    sets: Sparse,
    ranges: Vec<Option<[u32; 2]>>,
    budget: usize,
    /// The set being built: for each cell, halves seen at least once, at least twice, and so on.
    layers: Vec<Vec<Block>>,
    touched: Vec<u32>,
    excluded: Vec<Block>,
}

impl Around {
    fn reset(&mut self, n_slots: usize, n_cells: usize) {
        self.sets.clear();
        self.ranges.clear();
        self.ranges.resize(n_slots, None);
        if self.layers.len() < n_cells {
            self.layers.resize(n_cells, Vec::new());
            self.excluded.resize(n_cells, Block::default());
        }
    }

    #[inline(always)]
    fn of(&mut self, input: Input, site: Site, slot: usize, effort: &mut Effort) -> Range<usize> {
        let [start, end] = match self.ranges[slot] {
            Some(range) => range,
            None => self.build(input, site, slot, effort),
        };
        start as usize..end as usize
    }

    #[inline(always)]
    fn build(&mut self, input: Input, site: Site, slot: usize, effort: &mut Effort) -> [u32; 2] {
        let Input { graph, slots, masks, .. } = input;
        if self.sets.len() > self.budget {
            self.reset(slots.count(), 0);
        }
        for (cell, block) in masks.sets.get(masks.of(slot)) {
            self.excluded[cell] = block;
        }
        let offset = if input.tip == Tip::Close { slots.count() } else { 0 };
        for &neighbour in graph.neighbours(site) {
            let mask = masks.of(offset + slots.of(neighbour));
            effort.visited += 1 + mask.len() / 2;
            for (cell, block) in masks.sets.get(mask) {
                let mut carry = block & !self.excluded[cell];
                let layers = &mut self.layers[cell];
                for layer in layers.iter_mut() {
                    (*layer, carry) = (*layer | carry, *layer & carry);
                }
                if !carry.is_empty() {
                    if layers.is_empty() {
                        self.touched.push(cell as u32);
                    }
                    layers.push(carry);
                }
            }
        }
        for (cell, _) in masks.sets.get(masks.of(slot)) {
            self.excluded[cell] = Block::default();
        }
        let start = self.sets.len() as u32;
        for cell in self.touched.drain(..) {
            for layer in self.layers[cell as usize].drain(..) {
                self.sets.push(cell, layer);
            }
        }
        *self.ranges[slot].insert([start, self.sets.len() as u32])
    }
}
