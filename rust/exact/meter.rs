//! Keeping work within an allowance of time.
//!
//! Time is never read from a clock. Operations are counted and priced, so whether a count fits its
//! allowance is the same on every machine, and on any number of threads.

use crate::workers::Stop;
use crate::{Error, Result};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The nanoseconds of one core that some work has taken, and the most that it may take.
pub struct Meter<'s> {
    spent: AtomicU64,
    most: f64,
    pub stop: &'s Stop,
}

impl<'s> Meter<'s> {
    pub fn new(most: f64, stop: &'s Stop) -> Self {
        Self { spent: AtomicU64::new(0), most, stop }
    }

    pub fn spent(&self) -> f64 {
        self.spent.load(Relaxed) as f64
    }

    pub fn left(&self) -> f64 {
        self.most - self.spent()
    }

    /// Records work done. Fails if the allowance is used up, or the workers were told to stop.
    pub fn spend(&self, nanoseconds: f64) -> Result<()> {
        self.spent.fetch_add(nanoseconds as u64, Relaxed);
        self.require(0.0)
    }

    /// Fails unless so many nanoseconds are left.
    pub fn require(&self, nanoseconds: f64) -> Result<()> {
        self.stop.check()?;
        if nanoseconds <= self.left() { Ok(()) } else { Err(Error::OutOfTime) }
    }

    /// Does part of the work within a smaller allowance. `None` if that part runs out of time.
    pub fn within<T>(&self, most: f64, work: impl FnOnce(&Self) -> Result<T>) -> Result<Option<T>> {
        let part = Self::new(most.min(self.left()).max(0.0), self.stop);
        let outcome = work(&part);
        // How far threads overshoot an allowance is a matter of chance, so it is not recorded.
        self.spent.fetch_add(part.spent().min(part.most) as u64, Relaxed);
        match outcome {
            Err(Error::OutOfTime) => Ok(None),
            outcome => outcome.map(Some),
        }
    }
}
