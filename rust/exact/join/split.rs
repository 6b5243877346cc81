//! How each length of walk is divided between the two halves.

use crate::exact::question::{Quantity, Question};

pub const LEFT: usize = 0;
pub const RIGHT: usize = 1;

/// Pairs of halves with these numbers of steps count `factor` times towards walks of `length`.
#[derive(Clone, Copy)]
pub struct Split {
    pub left: usize,
    pub right: usize,
    pub length: usize,
    pub factor: u128,
}

impl Split {
    /// In order of their right halves.
    pub fn all(question: Question) -> Vec<Self> {
        let mut splits = Vec::new();
        for length in 1..=question.steps.min(question.graph.n_sites().saturating_sub(1)) {
            let (short, long) = ((length - 1) / 2, length / 2);
            let mut add = |left, right, factor| splits.push(Split { left, right, length, factor });
            match question.quantity {
                // Equal halves look the same from the bond's other direction.
                Quantity::Walks if short == long => add(short, long, 2),
                Quantity::Walks => {
                    add(long, short, 1);
                    add(short, long, 1);
                }
                Quantity::Polygons if length == 1 => {}
                _ => add(short, long, 1),
            }
        }
        splits
    }

    /// The splits whose half on this side is shorter than `steps`, and what remains of the others.
    pub fn after_steps(splits: &[Self], side: usize, steps: usize) -> (Vec<Self>, Vec<Self>) {
        let (mut within, mut beyond) = (Vec::new(), Vec::new());
        for mut split in splits.iter().copied() {
            let half = if side == LEFT { &mut split.left } else { &mut split.right };
            if let Some(rest) = half.checked_sub(steps) {
                *half = rest;
                beyond.push(split);
            } else {
                within.push(split);
            }
        }
        (within, beyond)
    }
}
