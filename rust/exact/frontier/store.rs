//! Vectors that draw on a budget of memory, and fail softly when it or the system runs out.

use crate::{Error, Result};
use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub struct Purse {
    most: usize,
    used: AtomicUsize,
}

impl Purse {
    pub fn new(most: usize) -> Self {
        Self { most, used: AtomicUsize::new(0) }
    }

    pub fn used(&self) -> usize {
        self.used.load(Relaxed)
    }

    pub fn left(&self) -> usize {
        self.most.saturating_sub(self.used())
    }
}

pub struct Store<'p, T> {
    items: Vec<T>,
    purse: &'p Purse,
}

impl<'p, T: Copy> Store<'p, T> {
    pub fn new(purse: &'p Purse) -> Self {
        Self { items: Vec::new(), purse }
    }

    pub fn with_room(room: usize, purse: &'p Purse) -> Result<Self> {
        let mut store = Self::new(purse);
        store.grow(room)?;
        Ok(store)
    }

    pub fn filled(item: T, len: usize, purse: &'p Purse) -> Result<Self> {
        let mut store = Self::with_room(len, purse)?;
        store.items.resize(len, item);
        Ok(store)
    }

    #[inline(always)]
    pub fn extend(&mut self, items: &[T]) -> Result<()> {
        if self.items.capacity() - self.len() < items.len() {
            self.grow(self.len() + self.len() / 2 + 8 * items.len())?;
        }
        self.items.extend_from_slice(items);
        Ok(())
    }

    #[cold]
    fn grow(&mut self, room: usize) -> Result<()> {
        let before = self.items.capacity();
        // Places in a store are kept in 32 bits.
        if room > u32::MAX as usize || (room - before) * size_of::<T>() > self.purse.left() {
            return Err(Error::OutOfMemory);
        }
        self.items.try_reserve_exact(room - self.len()).map_err(|_| Error::OutOfMemory)?;
        self.purse.used.fetch_add((self.items.capacity() - before) * size_of::<T>(), Relaxed);
        Ok(())
    }
}

impl<T> Drop for Store<'_, T> {
    fn drop(&mut self) {
        self.purse.used.fetch_sub(self.items.capacity() * size_of::<T>(), Relaxed);
    }
}

impl<T> Deref for Store<'_, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> DerefMut for Store<'_, T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}
