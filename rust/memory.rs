//! Keeping to a budget of memory.
//!
//! A failed allocation aborts a Rust process, and Python with it. So whatever may grow without a
//! known bound asks a `MemoryBudget` first, and fails softly when that or the system runs out.

use crate::{Error, Result};
use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A number of bytes that several threads draw on.
pub struct MemoryBudget {
    most: usize,
    used: AtomicUsize,
}

impl MemoryBudget {
    pub fn new(most: usize) -> Self {
        Self { most, used: AtomicUsize::new(0) }
    }

    pub fn used(&self) -> usize {
        self.used.load(Relaxed)
    }

    pub fn left(&self) -> usize {
        self.most.saturating_sub(self.used())
    }

    /// Takes nothing if there are not so many bytes left.
    pub fn take(&self, bytes: usize) -> Result<()> {
        let with_more = |used: usize| used.checked_add(bytes).filter(|&used| used <= self.most);
        self.used.fetch_update(Relaxed, Relaxed, with_more).map_err(|_| Error::OutOfMemory)?;
        Ok(())
    }

    pub fn give_back(&self, bytes: usize) {
        let before = self.used.fetch_sub(bytes, Relaxed);
        debug_assert!(before >= bytes, "more bytes were given back than taken");
    }
}

/// A vector whose capacity is taken from a budget, and given back when it is dropped.
///
/// It holds fewer than 2³² items, so a place in it fits in a `u32`.
pub struct Buffer<'m, T> {
    items: Vec<T>,
    bytes_taken: usize,
    memory: &'m MemoryBudget,
}

impl<'m, T: Copy> Buffer<'m, T> {
    pub fn new(memory: &'m MemoryBudget) -> Self {
        Self { items: Vec::new(), bytes_taken: 0, memory }
    }

    pub fn with_room(room: usize, memory: &'m MemoryBudget) -> Result<Self> {
        let mut buffer = Self::new(memory);
        buffer.make_room(room)?;
        Ok(buffer)
    }

    pub fn filled(item: T, len: usize, memory: &'m MemoryBudget) -> Result<Self> {
        let mut buffer = Self::new(memory);
        buffer.refill(item, len)?;
        Ok(buffer)
    }

    pub fn copy_of(items: &[T], memory: &'m MemoryBudget) -> Result<Self> {
        let mut buffer = Self::with_room(items.len(), memory)?;
        buffer.items.extend_from_slice(items);
        Ok(buffer)
    }

    /// Replaces the contents by `len` copies of `item`.
    pub fn refill(&mut self, item: T, len: usize) -> Result<()> {
        self.items.clear();
        self.make_room(len)?;
        self.items.resize(len, item);
        Ok(())
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) -> Result<()> {
        self.extend(&[item])
    }

    #[inline(always)]
    pub fn extend(&mut self, items: &[T]) -> Result<()> {
        if self.items.capacity() - self.len() < items.len() {
            // Growing by half, and not doubling, leaves less of the budget unused.
            self.make_room(self.len() + self.len() / 2 + 8 * items.len())?;
        }
        self.items.extend_from_slice(items);
        Ok(())
    }

    #[inline(always)]
    pub fn truncate(&mut self, len: usize) {
        self.items.truncate(len);
    }

    #[cold]
    fn make_room(&mut self, room: usize) -> Result<()> {
        if room <= self.items.capacity() {
            return Ok(());
        }
        if room >= u32::MAX as usize {
            return Err(Error::OutOfMemory);
        }
        self.memory.take(room * size_of::<T>() - self.bytes_taken)?;
        self.bytes_taken = room * size_of::<T>();
        self.items.try_reserve_exact(room - self.len()).map_err(|_| Error::OutOfMemory)
    }
}

impl<T> Drop for Buffer<'_, T> {
    fn drop(&mut self) {
        self.memory.give_back(self.bytes_taken);
    }
}

impl<T> Deref for Buffer<'_, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> DerefMut for Buffer<'_, T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}
