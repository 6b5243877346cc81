//! Keeping a solution within its time and its memory, and telling how far it has come.
//!
//! Time is not read from a clock. Work is counted and priced, so that whether it fits its allowance
//! is the same on every machine.

use crate::memory::MemoryBudget;
use crate::workers::Workers;
use crate::{Error, Result};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

#[derive(Clone, Copy)]
pub struct Allowance {
    /// The price that the work is expected to have. It only sets the scale of the progress.
    pub expected_nanoseconds: f64,
    pub most_nanoseconds: f64,
    pub most_bytes: usize,
}

pub struct Budget<'w> {
    allowance: Allowance,
    workers: &'w Workers,
    nanoseconds: AtomicU64,
    /// The least that the whole solution is by now known to cost.
    promised: AtomicU64,
    pub memory: MemoryBudget,
}

impl<'w> Budget<'w> {
    pub fn new(allowance: Allowance, workers: &'w Workers) -> Self {
        let memory = MemoryBudget::new(allowance.most_bytes);
        Self { allowance, workers, nanoseconds: 0.into(), promised: 0.into(), memory }
    }

    pub fn nanoseconds(&self) -> f64 {
        self.nanoseconds.load(Relaxed) as f64
    }

    /// Records work done. Fails if the allowance is used up, or the workers were told to stop.
    pub fn spend(&self, nanoseconds: f64) -> Result<()> {
        self.nanoseconds.fetch_add(nanoseconds as u64, Relaxed);
        self.workers
            .progress
            .set((self.nanoseconds() / self.allowance.expected_nanoseconds).min(1.0));
        match self.nanoseconds() > self.allowance.most_nanoseconds {
            true => Err(Error::OutOfTime),
            false => self.workers.stop.check(),
        }
    }

    /// Records work that is sure to come, and fails now if that alone is more than the allowance.
    pub fn foresee(&self, nanoseconds: f64) -> Result<()> {
        let promised = self.promised.fetch_add(nanoseconds as u64, Relaxed) as f64 + nanoseconds;
        match promised > self.allowance.most_nanoseconds {
            true => Err(Error::OutOfTime),
            false => Ok(()),
        }
    }

    /// An empty vector with this much room, or a soft failure where a plain one would abort.
    pub fn vector<T>(&self, room: usize) -> Result<Vec<T>> {
        self.memory.take(room * size_of::<T>())?;
        let mut vector = Vec::new();
        vector.try_reserve_exact(room).map_err(|_| Error::OutOfMemory)?;
        Ok(vector)
    }

    pub fn zeros(&self, len: usize) -> Result<Vec<f64>> {
        let mut vector = self.vector(len)?;
        vector.resize(len, 0.0);
        Ok(vector)
    }
}
