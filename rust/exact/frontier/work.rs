//! What a sweep did, and its price. `benchmarks/prices.py` fits the prices again.

use super::code::Code;
use crate::exact::prices::{Priced, total};
use std::ops::AddAssign;

#[derive(Clone, Copy, Default)]
pub struct Work {
    /// Turns taken by a shard, whatever its size.
    pub turns: usize,
    /// Moves between states of one word, and between lists of tokens.
    pub mate_moves: usize,
    pub token_moves: usize,
    /// The tokens in the latter.
    pub tokens: usize,
    /// States whose need of steps was bounded, and those of them that were dropped for it.
    pub bounded: usize,
    pub dropped: usize,
    /// Pairs of pieces whose distances the bound on length looked up.
    pub pairs_of_pieces: usize,
    /// Counts added to others, and their words.
    pub counts: usize,
    pub words: usize,
}

impl Work {
    pub fn of_moves<C: Code>(moves: usize) -> Self {
        let (mate_moves, token_moves) = if C::IS_ONE_WORD { (moves, 0) } else { (0, moves) };
        Self { mate_moves, token_moves, ..Self::default() }
    }

    pub fn items(self) -> [Priced; 6] {
        [
            Priced::new("turns", self.turns, 1500.0),
            Priced::new("mate moves", self.mate_moves, 95.0),
            Priced::new("token moves", self.token_moves, 130.0),
            Priced::new("tokens", self.tokens, 4.0),
            Priced::new("pairs of pieces", self.pairs_of_pieces, 5.0),
            Priced::new("words", self.words, 1.5),
        ]
    }

    pub fn nanoseconds(self) -> f64 {
        total(&self.items())
    }
}

impl AddAssign for Work {
    fn add_assign(&mut self, other: Self) {
        self.turns += other.turns;
        self.mate_moves += other.mate_moves;
        self.token_moves += other.token_moves;
        self.tokens += other.tokens;
        self.pairs_of_pieces += other.pairs_of_pieces;
        self.bounded += other.bounded;
        self.dropped += other.dropped;
        self.counts += other.counts;
        self.words += other.words;
    }
}
