//! Telling when a half has shut the other side out.
//!
//! If the rest of a half met the other half, the two would close a loop through the centre. So when
//! no vacant route that short leads from its end to the other root, the rest can be counted on its
//! own. That happens behind a shortcut, and on a ring behind a run of filled sites.
//!
//! So a half P + rest that is cut off after P clashes with just the halves that P clashes with.
//!
//! Both trees may be pruned at once. Take a left half P + rest and a right half Q + rest, cut off
//! after P and Q, where P and Q share no site. Suppose that the halves did meet, and let s be the
//! first site of the right half that is on the left one. If s were in the left rest, then that rest
//! as far as s, and the right half back from s, would be a vacant route from the end of P to the
//! right root. It would be no longer than the two together, and routes that long were tested.
//! So s is in P, and therefore beyond Q. But then Q misses the whole left half, and being cut off,
//! so does its rest.

use super::ball::Ball;
use crate::graph::{Graph, Site};
use crate::path::Path;

// These two only decide how often a half is pruned. `benchmarks/kernel.py` times that, on rings.

/// A flood that gets this much nearer to the other root is taken to have found a route.
const HEADWAY: usize = 3;
/// Each time that the test at a site fails, so many times more visits go untested: 7, 63, 511…
const BACKING_OFF: u32 = 8;

/// What earlier tests found at one end site.
#[derive(Clone, Copy, Default)]
struct Memory {
    /// A site that alone cuts this one off, and for how many steps.
    blocker: Option<(Site, u16)>,
    /// The visits that are still to go untested, and how many did last time.
    wait: u32,
    last_wait: u32,
}

pub struct CutOff {
    /// For each slot of the ball around the half's own root.
    memory: Vec<Memory>,
    /// The most steps left with which the flood has reached each site, plus one.
    best: Vec<u16>,
    flooded: Vec<Site>,
    stack: Vec<(Site, usize)>,
    /// Room for counting the rest of a half that is cut off.
    pub counts: Vec<u128>,
}

enum Flood {
    Route,
    /// With the one occupied site that blocked the way, if there was only one.
    Blocked(Option<Site>),
}

impl CutOff {
    pub fn new(graph: &Graph) -> Self {
        Self {
            memory: Vec::new(),
            best: vec![0; graph.n_sites()],
            flooded: Vec::new(),
            stack: Vec::new(),
            counts: Vec::new(),
        }
    }

    pub fn begin(&mut self, own: &Ball) {
        self.memory.clear();
        self.memory.resize(own.n_slots(), Memory::default());
    }

    /// True only if no vacant route of `steps` or fewer leads from `end` to the root of `other`.
    /// False may also mean that it was not worth testing.
    #[inline]
    pub fn test(
        &mut self,
        path: &Path,
        end: Site,
        steps: usize,
        own: &Ball,
        other: &Ball,
        operations: &mut usize,
    ) -> bool {
        let memory = &mut self.memory[own.slot(end)];
        if memory
            .blocker
            .is_some_and(|(site, most)| steps <= most as usize && !path.is_vacant(site))
        {
            return true;
        }
        if memory.wait > 0 {
            memory.wait -= 1;
            return false;
        }
        let wait = BACKING_OFF * (memory.last_wait + 1) - 1;
        let flood = self.flood(path, end, steps, other);
        *operations += self.flooded.len();
        self.flooded.drain(..).for_each(|site| self.best[site as usize] = 0);
        let memory = &mut self.memory[own.slot(end)];
        match flood {
            Flood::Route => (memory.wait, memory.last_wait) = (wait, wait),
            Flood::Blocked(Some(site)) => memory.blocker = Some((site, steps as u16)),
            Flood::Blocked(None) => memory.last_wait = 0,
        }
        matches!(flood, Flood::Blocked(_))
    }

    /// Looks for a route of at most `steps` from `end` to the root of `other`, nearest way first.
    fn flood(&mut self, path: &Path, end: Site, steps: usize, other: &Ball) -> Flood {
        let (mut blocker, mut several) = (None, false);
        let goal = other.distance(end).saturating_sub(HEADWAY);
        self.stack.clear();
        self.stack.push((end, steps));
        while let Some((site, steps)) = self.stack.pop() {
            let (mut nearest, mut place) = (usize::MAX, self.stack.len());
            for &next in path.graph().neighbours(site) {
                let distance = other.distance(next);
                if distance >= steps || self.best[next as usize] as usize >= steps || next == end {
                    continue;
                }
                if distance == 0 || (distance <= goal && path.is_vacant(next)) {
                    return Flood::Route;
                }
                if !path.is_vacant(next) {
                    several |= blocker.replace(next).is_some_and(|earlier| earlier != next);
                    continue;
                }
                if distance < nearest {
                    (nearest, place) = (distance, self.stack.len());
                }
                self.best[next as usize] = steps as u16;
                self.flooded.push(next);
                self.stack.push((next, steps - 1));
            }
            if let Some(top) = self.stack.len().checked_sub(1).filter(|&top| top > place) {
                self.stack.swap(place, top);
            }
        }
        Flood::Blocked(blocker.filter(|_| !several))
    }
}
