//! The pass over the left tree that counts, for each left half, the right halves that avoid it.
//!
//! The last step is counted without being made. From a tip at site w, a right half that is still
//! alive leaves open every exit but those neighbours of w that it visits (`around`).

use super::around::Around;
use super::ball::Ball;
use super::bits::{BitSum, Block, Portable};
use super::masks::{Cell, Masks, Set};
use super::settings::Operations;
use super::tree::Level;
use crate::Result;
use crate::graph::Site;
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

/// Takes a left node's depth and site, and the number of pairs that it is in.
pub type Visit<'a> = &'a mut dyn FnMut(usize, Site, u128) -> Result<()>;

pub struct Descent<'a> {
    /// The left tree, down to its tips.
    pub levels: &'a [Level],
    pub tip: Tip,
    pub ball: &'a Ball,
    pub masks: &'a Masks,
    /// Invariant: the cells that `masks` was built with.
    pub cells: &'a mut [Cell],
    pub around: &'a mut Around,
    /// Disjoint pairs by the depth of their left half, with one entry more for the tips.
    pub sums: &'a mut [u128],
    pub visit: Option<Visit<'a>>,
    pub operations: &'a mut Operations,
    pub stop: &'a Stop,
}

/// A processor's entry point to `Descent::family`, compiled with that processor's features.
trait Backend: BitSum {
    fn family(self, descent: &mut Descent, family: Family, undo: &mut [Block]) -> Result<()>;
}

/// Siblings in the left tree, and the weight of the right halves that avoid their parent.
struct Family {
    depth: usize,
    nodes: Range<usize>,
    alive: u64,
}

impl Backend for Portable {
    fn family(self, descent: &mut Descent, family: Family, undo: &mut [Block]) -> Result<()> {
        descent.family(Self::default(), family, undo)
    }
}

#[cfg(target_arch = "x86_64")]
impl Backend for super::bits::Avx2 {
    #[inline(always)]
    fn family(self, descent: &mut Descent, family: Family, undo: &mut [Block]) -> Result<()> {
        #[target_feature(enable = "avx2")]
        fn with_avx2(descent: &mut Descent, family: Family, undo: &mut [Block]) -> Result<()> {
            descent.family(super::bits::Avx2::zero(), family, undo)
        }
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe { with_avx2(descent, family, undo) }
    }
}

impl Descent<'_> {
    pub fn run(mut self, simd: bool, undo: &mut Vec<Block>) -> Result<()> {
        undo.resize(undo.len().max(self.cells.len() * self.levels.len()), Block::default());
        self.around.reset(self.ball.n_slots(), self.cells.len());
        let add = |sum: Portable, cell: &Cell| sum.add(cell.alive, cell.weights);
        let alive = self.cells.iter().fold(Portable::default(), add).total();
        let root = Family { depth: 0, nodes: 0..1, alive };
        if simd {
            #[cfg(target_arch = "x86_64")]
            if let Some(avx2) = super::bits::Avx2::detect() {
                return avx2.family(&mut self, root, undo);
            }
        }
        Portable::default().family(&mut self, root, undo)
    }

    #[inline(always)]
    fn family(&mut self, zero: impl Backend, family: Family, undo: &mut [Block]) -> Result<()> {
        let Family { depth, nodes, alive } = family;
        if self.levels.len() == 1 {
            return self.tips(zero, nodes, alive);
        }
        self.stop.check()?;
        let level = &self.levels[depth];
        for node in nodes {
            let mask = self.masks.of(level.slots[node] as usize);
            let (saved, spare) = undo.split_at_mut(mask.cells.len());
            let mut struck = zero;
            for ((cell, block), old) in mask.iter().zip(saved.iter_mut()) {
                // SAFETY: masks only number the cells that they were built with.
                let cell = unsafe { self.cells.get_unchecked_mut(cell) };
                let alive = cell.alive;
                struck = struck.add(alive & block, cell.weights);
                (*old, cell.alive) = (alive, alive & !block);
            }
            let alive = alive - struck.total();
            let pairs = level.nodes[node].weight as u128 * alive as u128;
            self.sums[depth] += pairs;
            if let Some(visit) = &mut self.visit {
                visit(depth, level.nodes[node].site, pairs)?;
            }
            if alive > 0 {
                let nodes = level.children(node..node + 1);
                match self.levels.len() - depth {
                    2 => self.tips(zero, nodes, alive)?,
                    _ => zero.family(self, Family { depth: depth + 1, nodes, alive }, spare)?,
                }
            }
            for ((cell, _), &old) in mask.iter().zip(saved.iter()) {
                // SAFETY: as above.
                unsafe { self.cells.get_unchecked_mut(cell) }.alive = old;
            }
            self.operations.visited += 1;
            self.operations.blocks += 2 * saved.len();
        }
        Ok(())
    }

    #[inline(always)]
    fn tips(&mut self, zero: impl BitSum, nodes: Range<usize>, alive: u64) -> Result<()> {
        let depth = self.levels.len() - 1;
        let Level { nodes: all, slots, onward, .. } = &self.levels[depth];
        let (cells, mut blocks) = (&*self.cells, 0);
        let (mut pairs, mut open, mut beside) = (0, 0, 0);
        for (i, node) in nodes.clone().zip(&all[nodes.clone()]) {
            let mask = self.masks.of(slots[i] as usize);
            let (weight, alive) =
                (node.weight as u128, (alive - overlap(zero, cells, mask)) as u128);
            pairs += weight * alive;
            blocks += mask.cells.len();
            if let Some(visit) = &mut self.visit {
                visit(depth, node.site, weight * alive)?;
            }
            if self.tip != Tip::Stop {
                let around =
                    self.around.of(slots[i] as usize, self.ball, self.masks, self.operations);
                beside += weight * overlap(zero, cells, around) as u128;
                open += *onward.get(i).unwrap_or(&0) as u128 * alive;
                blocks += around.cells.len();
            }
        }
        self.sums[depth] += pairs;
        self.sums[depth + 1] += if self.tip == Tip::Close { beside } else { open - beside };
        self.operations.visited += nodes.len();
        self.operations.blocks += blocks;
        Ok(())
    }
}

/// The weight of the live halves in a set.
#[inline(always)]
fn overlap(zero: impl BitSum, cells: &[Cell], set: Set) -> u64 {
    let mut sum = zero;
    for (cell, block) in set.iter() {
        // SAFETY: masks, and the sets made from them, only number the cells they were built with.
        let cell = unsafe { cells.get_unchecked(cell) };
        sum = sum.add(cell.alive & block, cell.weights);
    }
    sum.total()
}
