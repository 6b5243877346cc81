//! A rayon pool that can be told to stop.
//!
//! Each run makes its own: a pool that outlived a run would hang the child of a `fork`.

use crate::{Error, Result};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};

/// Searches recurse once per step, and walks may have 10⁴ steps.
const STACK_BYTES: usize = 16 << 20;

#[derive(Default)]
pub struct Stop(AtomicBool);

impl Stop {
    pub fn raise(&self) {
        self.0.store(true, Relaxed);
    }

    #[inline(always)]
    pub fn check(&self) -> Result<()> {
        match self.0.load(Relaxed) {
            true => Err(Error::Stopped),
            false => Ok(()),
        }
    }
}

/// How far a count that is one long unit has come, from 0 to 1. It is 0 between counts.
#[derive(Default)]
pub struct Progress(AtomicU64);

impl Progress {
    pub fn set(&self, fraction: f64) {
        self.0.store(fraction.to_bits(), Relaxed);
    }

    pub fn get(&self) -> f64 {
        f64::from_bits(self.0.load(Relaxed))
    }
}

pub struct Workers {
    pool: rayon::ThreadPool,
    pub stop: Stop,
    pub progress: Progress,
}

impl Workers {
    pub fn new(threads: usize) -> Result<Self> {
        let builder = rayon::ThreadPoolBuilder::new().num_threads(threads);
        let pool = builder.stack_size(STACK_BYTES).build();
        Ok(Self {
            pool: pool.map_err(|_| Error::Invalid("the system refused to start the threads"))?,
            stop: Stop::default(),
            progress: Progress::default(),
        })
    }

    /// Runs work inside the pool, so that it counts against the number of threads.
    pub fn run<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        self.pool.install(|| self.stop.check().and_then(|()| work()))
    }

    /// Hands out items 0..count to threads that each own one state, and returns the states.
    ///
    /// Rayon's iterators would build a state, as large as the graph, for every stolen range. The
    /// caller waits outside the pool, so a thread that runs out of items moves on to other calls.
    pub fn share<S: Send>(
        &self,
        count: usize,
        new_state: impl Fn() -> S + Sync,
        work: impl Fn(&mut S, usize) -> Result<()> + Sync,
    ) -> Result<Vec<S>> {
        let threads = self.pool.current_num_threads().min(count);
        let grain = (count / (1024 * threads.max(1))).max(1);
        let next = AtomicUsize::new(0);
        let drain = || {
            let mut state = new_state();
            loop {
                let first = next.fetch_add(grain, Relaxed);
                if first >= count {
                    return Ok(state);
                }
                self.stop.check()?;
                (first..count.min(first + grain)).try_for_each(|item| work(&mut state, item))?;
            }
        };
        let states = Mutex::new(Vec::new());
        self.pool.in_place_scope(|scope| {
            for _ in 0..threads {
                scope.spawn(|_| {
                    let state = drain();
                    states.lock().unwrap().push(state);
                });
            }
        });
        states.into_inner().unwrap().into_iter().collect()
    }
}
