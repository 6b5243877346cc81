//! One period's transfer matrix, kept as a list of moves for each stage.
//!
//! States are numbered in the order in which they are found, going round the period again and again
//! until no new one appears. That order does not depend on the threads, and it keeps the states
//! that follow from neighbouring states near each other in memory.

use super::budget::Budget;
use super::numbering::Numbering;
use super::stage::{Kind, Period, Sector, Stage, State};
use crate::Result;
use rayon::prelude::*;

/// The states in a block, which is one thread's piece of work.
const BLOCK: usize = 2048;
const BLOCKS_AT_ONCE: usize = 32;
/// Nanoseconds of one core to list a move, and to apply it. `benchmarks/transfer.py` compares the
/// prices with the clock.
const LISTING_PRICE: f64 = 120.0;
const APPLYING_PRICE: f64 = 2.2;
/// No root is found with fewer products of the matrix and a vector than this.
const FEWEST_PRODUCTS: f64 = 20.0;
/// A period of up to so many stages needs no scaling. In a longer one, values are kept within so
/// many factors of two of 1.
const STAGES_WITHIN_RANGE: usize = 100;
const MOST_DOUBLINGS: f64 = 24.0;

#[derive(Clone, Copy)]
struct Move {
    /// The state that it starts from, counted within the block.
    source: u16,
    kind: Kind,
    /// The number of the state, before the next stage, that it leads to.
    target: u32,
}

/// The moves of consecutive states.
struct Block {
    n_states: usize,
    moves: Vec<Move>,
}

impl Block {
    /// The block without its targets, and the states that they will be the numbers of.
    fn list(
        stage: &Stage,
        states: &[State],
        sector: Sector,
        budget: &Budget,
    ) -> Result<(Self, Vec<State>)> {
        let (mut found, mut listed) =
            (Vec::with_capacity(3 * BLOCK), Vec::with_capacity(3 * BLOCK));
        for (source, &state) in states.iter().enumerate() {
            stage.each_move(state, sector, |next, kind| {
                found.push(next);
                listed.push(Move { source: source as u16, kind, target: 0 });
            });
        }
        budget.foresee((LISTING_PRICE + FEWEST_PRODUCTS * APPLYING_PRICE) * listed.len() as f64)?;
        budget.spend(LISTING_PRICE * listed.len() as f64)?;
        let mut moves = budget.vector(listed.len())?;
        moves.extend(listed);
        Ok((Self { n_states: states.len(), moves }, found))
    }

    fn apply(&self, weights: &[f64], after: &[f64], before: &mut [f64]) {
        before.fill(0.0);
        for &Move { source, kind, target } in &self.moves {
            before[source as usize] += weights[kind as usize] * after[target as usize];
        }
    }
}

pub struct Matrix<'p> {
    period: &'p Period<'p>,
    /// For each stage, its blocks.
    blocks: Vec<Vec<Block>>,
    /// The number of states before the first stage.
    pub size: usize,
    /// The weight of each kind of move at each stage, for the present x.
    weights: Vec<Vec<f64>>,
    scratch: [Vec<f64>; 2],
}

impl<'p> Matrix<'p> {
    pub fn build(period: &'p Period, sector: Sector, budget: &Budget) -> Result<Self> {
        let n_stages = period.stages.len();
        let mut numberings: Vec<_> = (0..n_stages).map(|_| Numbering::default()).collect();
        let mut blocks: Vec<Vec<Block>> = (0..n_stages).map(|_| Vec::new()).collect();
        numberings[0].numbers_of(&period.seeds(sector), budget)?;
        // For each stage, how many of its states have had their moves listed.
        let mut listed = vec![0; n_stages];
        while listed[0] < numberings[0].states().len() {
            for (index, stage) in period.stages.iter().enumerate() {
                while let waiting @ [_, ..] = &numberings[index].states()[listed[index]..] {
                    let batch = &waiting[..waiting.len().min(BLOCK * BLOCKS_AT_ONCE)];
                    listed[index] += batch.len();
                    let lists = batch
                        .par_chunks(BLOCK)
                        .map(|states| Block::list(stage, states, sector, budget));
                    for (mut block, found) in lists.collect::<Result<Vec<_>>>()? {
                        let targets =
                            numberings[(index + 1) % n_stages].numbers_of(&found, budget)?;
                        block
                            .moves
                            .iter_mut()
                            .zip(targets)
                            .for_each(|(each, target)| each.target = target);
                        blocks[index].push(block);
                    }
                }
            }
        }
        let n_states: Vec<_> =
            numberings.into_iter().map(|numbering| numbering.finish(budget)).collect();
        let most = n_states.iter().copied().max().unwrap_or(0);
        let scratch = [budget.zeros(most)?, budget.zeros(most)?];
        Ok(Self { period, blocks, size: n_states[0], weights: vec![], scratch })
    }

    pub fn n_moves(&self) -> usize {
        self.blocks.iter().flatten().map(|block| block.moves.len()).sum()
    }

    /// Sets the weights for this x, and returns the logarithm of a factor taken out of the matrix.
    ///
    /// Along a long period the numbers could leave the range of a float. So `vector` is sent through
    /// it once, and a stage at which it has drifted far from 1 is scaled back by a power of two.
    pub fn set_x(&mut self, x: f64, vector: &[f64], budget: &Budget) -> Result<f64> {
        let bond_weights = self.period.tube.weights_at(x);
        self.weights =
            self.period.stages.iter().map(|stage| stage.move_weights(&bond_weights)).collect();
        let mut doublings = 0.0;
        if self.weights.len() > STAGES_WITHIN_RANGE {
            self.scratch[0][..vector.len()].copy_from_slice(vector);
            for stage in (0..self.weights.len()).rev() {
                let n_states = self.apply_stage(stage, budget)?;
                let values = &mut self.scratch[0][..n_states];
                let drift =
                    values.iter().fold(0.0, |most, value| value.abs().max(most)).log2().round();
                if drift.is_finite() && drift.abs() > MOST_DOUBLINGS {
                    let scaled = values.iter_mut().chain(&mut self.weights[stage]);
                    scaled.for_each(|value| *value *= 2f64.powi(-drift as i32));
                    doublings += drift;
                }
            }
        }
        Ok(doublings * std::f64::consts::LN_2)
    }

    /// Replaces a vector, which has a number for each state before the first stage, by its product
    /// with the matrix. Each state gathers from those that follow it, so the stages run backwards
    /// and no two threads write to one place.
    pub fn apply(&mut self, vector: &mut [f64], budget: &Budget) -> Result<()> {
        self.scratch[0][..vector.len()].copy_from_slice(vector);
        for stage in (0..self.blocks.len()).rev() {
            self.apply_stage(stage, budget)?;
        }
        vector.copy_from_slice(&self.scratch[0][..vector.len()]);
        Ok(())
    }

    /// Takes the first scratch vector back through one stage, and returns its new length.
    fn apply_stage(&mut self, stage: usize, budget: &Budget) -> Result<usize> {
        let (blocks, weights, [after, before]) =
            (&self.blocks[stage], &self.weights[stage], &mut self.scratch);
        let mut rest = &mut before[..];
        let mut part_for = |block: &Block| rest.split_off_mut(..block.n_states).expect("it fits");
        let parts: Vec<_> = blocks.iter().map(|block| (block, part_for(block))).collect();
        let moves: usize = blocks.iter().map(|block| block.moves.len()).sum();
        // Waking another thread costs more than a few blocks do.
        let together = if moves < 16 * BLOCK { blocks.len() } else { 2 };
        let parts = parts.into_par_iter().with_min_len(together);
        parts.for_each(|(block, part)| block.apply(weights, after, part));
        std::mem::swap(after, before);
        budget.spend(APPLYING_PRICE * moves as f64)?;
        Ok(blocks.iter().map(|block| block.n_states).sum())
    }
}
