//! Numbering states in the order in which they are found.
//!
//! This is a hash table of our own, because nearly all its time goes on cache misses, and a general
//! table cannot overlap those of one look-up with those of the next.

use super::budget::Budget;
use super::stage::State;
use crate::{Error, Result};

/// So many look-ups load their places in the table together.
const LOOK_UPS_TOGETHER: usize = 64;
const VACANT: Entry = Entry { hash: 0, number: u32::MAX };

/// The hash is kept so that the table can grow, and pass other states by, without reading any.
#[derive(Clone, Copy, PartialEq)]
struct Entry {
    hash: u32,
    number: u32,
}

#[derive(Default)]
pub struct Numbering {
    states: Vec<State>,
    /// An entry is at the first vacant place from its home on. The length is a power of two.
    table: Vec<Entry>,
}

impl Numbering {
    pub fn states(&self) -> &[State] {
        &self.states
    }

    /// The number of each state. One that is new gets the next number.
    pub fn numbers_of(&mut self, found: &[State], budget: &Budget) -> Result<Vec<u32>> {
        self.make_room(found.len(), budget)?;
        let mut numbers = Vec::with_capacity(found.len());
        for group in found.chunks(LOOK_UPS_TOGETHER) {
            let homes = group.iter().map(|&state| self.table[self.home(hash_of(state))].hash);
            std::hint::black_box(homes.fold(0, |all, hash| all ^ hash));
            numbers.extend(group.iter().map(|&state| self.number_of(state)));
        }
        Ok(numbers)
    }

    /// Gives the memory back to the budget, and returns how many states there were.
    pub fn finish(self, budget: &Budget) -> usize {
        budget
            .memory
            .give_back(size_of_val(&self.table[..]) + self.states.capacity() * size_of::<State>());
        self.states.len()
    }

    #[inline(always)]
    fn home(&self, hash: u32) -> usize {
        ((hash as u64 * self.table.len() as u64) >> u32::BITS) as usize
    }

    #[inline(always)]
    fn number_of(&mut self, state: State) -> u32 {
        let hash = hash_of(state);
        let mut place = self.home(hash);
        while self.table[place] != VACANT {
            let entry = self.table[place];
            if entry.hash == hash && self.states[entry.number as usize] == state {
                return entry.number;
            }
            place = (place + 1) & (self.table.len() - 1);
        }
        self.table[place] = Entry { hash, number: self.states.len() as u32 };
        self.states.push(state);
        self.table[place].number
    }

    /// Afterwards `more` new states would leave a third of the table vacant.
    fn make_room(&mut self, more: usize, budget: &Budget) -> Result<()> {
        let (needed, room) = (self.states.len() + more, self.states.capacity());
        if needed > u32::MAX as usize / 2 {
            return Err(Error::OutOfMemory);
        }
        if needed > room {
            let wanted = needed + needed / 4;
            budget.memory.take((wanted - room) * size_of::<State>())?;
            self.states
                .try_reserve_exact(wanted - self.states.len())
                .map_err(|_| Error::OutOfMemory)?;
        }
        if 3 * needed > 2 * self.table.len() {
            let length = (needed + needed / 2 + 1).next_power_of_two();
            let old = std::mem::replace(&mut self.table, budget.vector(length)?);
            self.table.resize(length, VACANT);
            for &entry in old.iter().filter(|&&entry| entry != VACANT) {
                let mut place = self.home(entry.hash);
                while self.table[place] != VACANT {
                    place = (place + 1) & (length - 1);
                }
                self.table[place] = entry;
            }
            budget.memory.give_back(size_of_val(&old[..]));
        }
        Ok(())
    }
}

/// Multiplying by a large odd number carries every bit of a word into its upper half.
#[inline(always)]
fn hash_of(state: State) -> u32 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let low = (state.0 as u64).wrapping_mul(ODD);
    (((state.0 >> 64) as u64 ^ low ^ (low >> 29)).wrapping_mul(ODD) >> 32) as u32
}
