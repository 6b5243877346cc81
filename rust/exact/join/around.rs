//! For a tip's site, the right halves that block its exits.
//!
//! A half that avoids the site appears once for every neighbour of it that the half visits (or, for
//! polygons, ends on). That does not depend on the left half, so it is worked out once per site.

use super::ball::Slots;
use super::bits::Block;
use super::masks::Masks;
use super::operations::Operations;
use super::sets::{Set, Sets};
use crate::graph::{Graph, Site};

/// Up to this many blocks are quicker to copy than to pack into layers.
const FEW_BLOCKS: usize = 4;
const UNBUILT: [u32; 2] = [u32::MAX; 2];

#[derive(Default)]
pub struct Around {
    /// The set of each slot, and where it is among them.
    sets: Sets,
    ranges: Vec<[u32; 2]>,
    /// Past so many blocks, all the sets are forgotten.
    budget: usize,
    /// The set being built: for each cell, halves seen at least once, at least twice, and so on.
    layers: Vec<Vec<Block>>,
    /// The cells that have layers.
    touched: Vec<u32>,
    /// Room for the slots of a site's neighbours, and for its own mask.
    row: Vec<u32>,
    excluded: Vec<Block>,
}

impl Around {
    pub fn new(budget: usize) -> Self {
        Self { budget, ..Self::default() }
    }

    pub fn reset(&mut self, n_slots: usize, n_cells: usize) {
        self.sets.clear();
        self.ranges.clear();
        self.ranges.resize(n_slots, UNBUILT);
        self.ranges[0] = [0, 0];
        if self.layers.len() < n_cells {
            self.layers.resize(n_cells, Vec::new());
            self.excluded.resize(n_cells, Block::default());
        }
    }

    #[inline(always)]
    pub fn of(
        &mut self,
        site: Site,
        slot: u32,
        graph: &Graph,
        slots: Slots,
        masks: &Masks,
        operations: &mut Operations,
    ) -> Set<'_> {
        let slot = slot as usize;
        if self.ranges[slot] == UNBUILT {
            let mut row = std::mem::take(&mut self.row);
            row.clear();
            row.extend(graph.neighbours(site).iter().map(|&next| slots.of(next) as u32));
            let blocks = masks.size_beside(&row);
            operations.walked += row.len();
            operations.gathered += blocks;
            self.ranges[slot] =
                if blocks == 0 { [0, 0] } else { self.build(slot, &row, masks, blocks) };
            self.row = row;
        }
        let [start, end] = self.ranges[slot];
        self.sets.get(start as usize..end as usize)
    }

    /// Adds up the masks of the slots in `row`, which have `n_blocks` in all. Halves that visit
    /// `slot` itself are left out, since the tip has struck them.
    #[inline(always)]
    fn build(&mut self, slot: usize, row: &[u32], masks: &Masks, n_blocks: usize) -> [u32; 2] {
        if self.sets.n_blocks() > self.budget {
            self.reset(self.ranges.len(), 0);
        }
        let start = self.sets.n_blocks() as u32;
        if n_blocks <= FEW_BLOCKS && masks.of(slot).n_blocks() == 0 {
            for &neighbour in row {
                masks
                    .beside(neighbour)
                    .iter()
                    .for_each(|(cell, block)| self.sets.push(cell, block));
            }
            return [start, self.sets.n_blocks() as u32];
        }
        for (cell, block) in masks.of(slot).iter() {
            self.excluded[cell] = block;
        }
        for &neighbour in row {
            for (cell, block) in masks.beside(neighbour).iter() {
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
        for (cell, _) in masks.of(slot).iter() {
            self.excluded[cell] = Block::default();
        }
        for cell in self.touched.drain(..) {
            for layer in self.layers[cell as usize].drain(..) {
                self.sets.push(cell as usize, layer);
            }
        }
        [start, self.sets.n_blocks() as u32]
    }
}
