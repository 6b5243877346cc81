//! What a way of writing states must provide.

use super::turn::{Class, Turn};
use crate::Result;
use crate::exact::series::Series;
use crate::memory::{Buffer, MemoryBudget};
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Range;

/// One choice of bonds by the site in turn.
#[derive(Clone, Copy)]
pub struct Choice {
    /// The steps that it adds.
    pub steps: u16,
    /// How many choices it stands for, since bonds to twins are alike.
    pub ways: u32,
    /// Whether it leaves the pieces as they were.
    pub is_idle: bool,
    /// Whether the path is now whole, so that there is no next state.
    pub is_whole: bool,
    /// Whether the path ends at this site.
    pub ends_here: bool,
    /// If it does so with a series other than 1, the power whose coefficient applies.
    pub ending_power: u16,
}

pub const NO_POWER: u16 = u16::MAX;

impl Choice {
    pub const IDLE: Self = Self {
        steps: 0,
        ways: 1,
        is_idle: true,
        is_whole: false,
        ends_here: false,
        ending_power: NO_POWER,
    };

    #[inline(always)]
    pub fn joining(steps: usize, ways: u32, is_whole: bool, ends_here: bool) -> Self {
        Self { steps: steps as u16, ways, is_idle: false, is_whole, ends_here, ..Self::IDLE }
    }
}

/// The choices from one state, each with the place of its next state in `words`.
#[derive(Default)]
pub struct Choices<Word> {
    list: Vec<(Choice, Range<u32>)>,
    words: Vec<Word>,
}

impl<Word: Copy> Choices<Word> {
    pub fn clear(&mut self) {
        self.list.clear();
        self.words.clear();
    }

    #[inline(always)]
    pub fn push(&mut self, choice: Choice, state: &[Word]) {
        let start = self.words.len() as u32;
        self.words.extend_from_slice(state);
        self.list.push((choice, start..self.words.len() as u32));
    }

    /// Replaces each choice that ends the path here by one for each term of the ending.
    pub fn multiply_endings(&mut self, ending: &Series, spare: usize) {
        for index in 0..self.list.len() {
            let (choice, words) = self.list[index].clone();
            let powers = ending.terms().map(|(power, _)| power as u16);
            for power in powers
                .take_while(|&power| choice.ends_here && (choice.steps + power) as usize <= spare)
            {
                let term = Choice { steps: choice.steps + power, ending_power: power, ..choice };
                self.list.push((term, words.clone()));
            }
        }
        self.list.retain(|(choice, _)| !choice.ends_here || choice.ending_power != NO_POWER);
    }

    #[inline(always)]
    pub fn iter<C: Code>(&self) -> impl Iterator<Item = (Option<&[Word]>, Choice)> {
        self.list.iter().map(|(choice, words)| {
            let len = if C::IS_ONE_WORD { 1 } else { words.len() };
            ((!choice.is_whole).then(|| &self.words[words.start as usize..][..len]), *choice)
        })
    }
}

/// A way of writing states. A value is one thread's working memory.
pub trait Code: Default {
    type Word: Copy + Default + Eq + Hash + Send + Sync;
    /// Whether every state is a single word.
    const IS_ONE_WORD: bool;

    /// The state before the first turn: each seed is a piece of no length, with one end final.
    fn first_state(seeds: usize) -> Vec<Self::Word>;

    /// Adds each choice after which `spare` steps in all might finish the path.
    fn list_choices(
        &mut self,
        turn: &Turn,
        state: &[Self::Word],
        spare: usize,
        choices: &mut Choices<Self::Word>,
    );

    /// The classes of the two ends of each piece, after `turn`. Only the second can be `END`.
    fn pieces(turn: &Turn, state: &[Self::Word]) -> impl Iterator<Item = [Class; 2]>;

    /// A function that hashes how the sites of some classes are used, after `turn`: each is vacant,
    /// an end of a piece, or passed through. It ignores which ends belong together.
    fn pattern(turn: &Turn, is_watched: &[bool]) -> impl Fn(&[Self::Word]) -> u64 + Sync;
}

pub fn hash<Word: Hash>(state: &[Word]) -> u64 {
    let mut hasher = rustc_hash::FxBuildHasher.build_hasher();
    state.iter().for_each(|word| word.hash(&mut hasher));
    hasher.finish()
}

/// States laid end to end.
pub struct States<'m, C: Code> {
    words: Buffer<'m, C::Word>,
    /// Where each state ends in `words`, unless they all have one word.
    ends: Buffer<'m, u32>,
}

impl<'m, C: Code> States<'m, C> {
    /// Room for so many states of one word.
    pub fn with_room(room: usize, memory: &'m MemoryBudget) -> Result<Self> {
        let ends = Buffer::with_room(if C::IS_ONE_WORD { 0 } else { room }, memory)?;
        Ok(Self { words: Buffer::with_room(room, memory)?, ends })
    }

    #[inline(always)]
    pub fn push(&mut self, state: &[C::Word]) -> Result<()> {
        self.words.extend(state)?;
        if C::IS_ONE_WORD { Ok(()) } else { self.ends.push(self.words.len() as u32) }
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> &[C::Word] {
        if C::IS_ONE_WORD {
            return std::slice::from_ref(&self.words[index]);
        }
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.words[start as usize..self.ends[index] as usize]
    }

    #[inline(always)]
    pub fn truncate(&mut self, len: usize) {
        if C::IS_ONE_WORD {
            return self.words.truncate(len);
        }
        self.ends.truncate(len);
        self.words.truncate(self.ends.last().map_or(0, |&end| end as usize));
    }
}
