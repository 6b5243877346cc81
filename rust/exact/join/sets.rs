//! Sparse sets of right halves, and the three things that a descent does with them.
//!
//! This is the join's inner loop, and it indexes without checks. Every set carries a bound on its
//! cells, which only this file can set, and which is compared with the cells once for each set.

use super::bits::{BitSum, Block};
use std::ops::Range;

/// 256 right halves: which are still alive, and for each word of 64 the weight of its halves.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub struct Cell {
    pub alive: Block,
    pub weights: Block,
}

/// A sparse set of bits: `blocks[i]` belongs to the cell numbered `cells[i]`.
#[derive(Clone, Copy)]
pub struct Set<'a> {
    cells: &'a [u32],
    blocks: &'a [Block],
    /// Every number in `cells` is below this.
    bound: usize,
}

impl Set<'_> {
    #[inline(always)]
    pub fn n_blocks(self) -> usize {
        self.cells.len()
    }

    #[inline(always)]
    pub fn iter(self) -> impl Iterator<Item = (usize, Block)> {
        self.cells.iter().zip(self.blocks).map(|(&cell, &block)| (cell as usize, block))
    }

    /// The weight of the halves in this set that are alive.
    #[inline(always)]
    pub fn weight_alive(self, zero: impl BitSum, cells: &[Cell]) -> u64 {
        assert!(self.bound <= cells.len());
        let mut sum = zero;
        for (cell, block) in self.iter() {
            // SAFETY: `cell` is below `bound`.
            let cell = unsafe { cells.get_unchecked(cell) };
            sum = sum.add(cell.alive & block, cell.weights);
        }
        sum.total()
    }

    /// Strikes out this set's halves, and returns the weight of those that were alive. `saved` gets
    /// what is needed to undo that.
    #[inline(always)]
    pub fn strike(self, zero: impl BitSum, cells: &mut [Cell], saved: &mut [Block]) -> u64 {
        assert!(self.bound <= cells.len());
        debug_assert_eq!(saved.len(), self.n_blocks());
        let mut struck = zero;
        for ((cell, block), old) in self.iter().zip(saved) {
            // SAFETY: `cell` is below `bound`.
            let cell = unsafe { cells.get_unchecked_mut(cell) };
            let alive = cell.alive;
            struck = struck.add(alive & block, cell.weights);
            (*old, cell.alive) = (alive, alive & !block);
        }
        struck.total()
    }

    #[inline(always)]
    pub fn undo_strike(self, cells: &mut [Cell], saved: &[Block]) {
        assert!(self.bound <= cells.len());
        for (&cell, &old) in self.cells.iter().zip(saved) {
            // SAFETY: `cell` is below `bound`.
            unsafe { cells.get_unchecked_mut(cell as usize) }.alive = old;
        }
    }
}

/// Sets laid end to end.
#[derive(Default)]
pub struct Sets {
    cells: Vec<u32>,
    /// May be longer than `cells`, since clearing blocks before writing them would take time.
    blocks: Vec<Block>,
    bound: usize,
}

impl Sets {
    pub fn n_blocks(&self) -> usize {
        self.cells.len()
    }

    pub fn clear(&mut self) {
        self.cells.clear();
        self.blocks.clear();
        self.bound = 0;
    }

    #[inline(always)]
    pub fn push(&mut self, cell: usize, block: Block) {
        debug_assert_eq!(self.cells.len(), self.blocks.len());
        self.bound = self.bound.max(cell + 1);
        self.cells.push(cell as u32);
        self.blocks.push(block);
    }

    /// Adds several blocks of one cell.
    pub fn extend(&mut self, cell: usize, blocks: impl Iterator<Item = Block>) {
        debug_assert_eq!(self.cells.len(), self.blocks.len());
        self.bound = self.bound.max(cell + 1);
        self.blocks.extend(blocks);
        self.cells.resize(self.blocks.len(), cell as u32);
    }

    /// Becomes a copy of `other`, with each of its blocks at the next of `places`.
    pub fn rearrange(&mut self, other: &Self, places: impl Iterator<Item = usize>) {
        self.cells.clear();
        self.cells.resize(other.n_blocks(), 0);
        self.blocks.resize(self.blocks.len().max(other.n_blocks()), Block::default());
        self.bound = other.bound;
        for ((&cell, &block), place) in other.cells.iter().zip(&other.blocks).zip(places) {
            (self.cells[place], self.blocks[place]) = (cell, block);
        }
    }

    #[inline(always)]
    pub fn get(&self, range: Range<usize>) -> Set<'_> {
        Set { cells: &self.cells[range.clone()], blocks: &self.blocks[range], bound: self.bound }
    }
}
