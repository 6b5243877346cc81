//! Small numbers, called slots, for the sites near one end of the centre.

use crate::graph::{Graph, Site};

/// The sites within some steps of a root, numbered from 2 by distance. Slot 1 is the far end of
/// the centre, and every other site has slot 0.
pub struct Ball {
    /// Has one entry more than the graph has sites, for `Graph::nowhere`.
    of_site: Vec<u32>,
    sites: Vec<Site>,
    distances: Vec<u32>,
    /// The neighbours' slots of each site inside the rim, in compressed rows.
    rows: Vec<u32>,
    row_starts: Vec<u32>,
    slots_within: Vec<usize>,
    in_use: usize,
}

impl Ball {
    pub fn new(graph: &Graph) -> Self {
        Self {
            of_site: vec![0; graph.n_sites() + 1],
            sites: Vec::new(),
            distances: Vec::new(),
            rows: Vec::new(),
            row_starts: Vec::new(),
            slots_within: Vec::new(),
            in_use: 0,
        }
    }

    /// Spreads `radius` steps from `root`, without passing through `far_end`.
    pub fn spread(&mut self, graph: &Graph, root: Site, far_end: Site, radius: usize) {
        for site in self.sites.drain(..) {
            self.of_site[site as usize] = 0;
        }
        self.sites.extend([graph.nowhere(), far_end, root]);
        (self.of_site[far_end as usize], self.of_site[root as usize]) = (1, 2);
        self.rows.clear();
        self.row_starts.splice(.., [0; 3]);
        self.slots_within.splice(.., [3]);
        self.distances.splice(.., [radius as u32 + 1, radius as u32 + 1, 0]);
        for distance in 1..=radius as u32 {
            // Gathering first lets the cache misses of many rows overlap.
            let gathered = self.rows.len();
            for &site in &self.sites[self.row_starts.len() - 1..] {
                self.rows.extend(graph.neighbours(site).iter().copied());
                self.row_starts.push(self.rows.len() as u32);
            }
            let mut count = self.sites.len();
            self.sites.resize(count + self.rows.len() - gathered, 0);
            for entry in &mut self.rows[gathered..] {
                let slot = &mut self.of_site[*entry as usize];
                let is_new = *slot == 0;
                self.sites[count] = *entry;
                *slot |= count as u32 * is_new as u32;
                *entry = *slot;
                count += is_new as usize;
            }
            self.sites.truncate(count);
            self.distances.resize(count, distance);
            self.slots_within.push(count);
        }
        self.narrow(radius);
    }

    /// Sends the sites more than `radius` steps from the root to slot 0.
    pub fn narrow(&mut self, radius: usize) {
        self.in_use = self.slots_within[radius];
    }

    pub fn radius(&self) -> usize {
        self.slots_within.len() - 1
    }

    /// The fewest steps from the root; one more than the radius for any site outside.
    #[inline(always)]
    pub fn distance(&self, site: Site) -> usize {
        self.distances[self.of_site[site as usize] as usize] as usize
    }

    pub fn n_slots(&self) -> usize {
        self.in_use
    }

    #[inline(always)]
    pub fn slot(&self, site: Site) -> usize {
        let slot = self.of_site[site as usize] as usize;
        std::hint::select_unpredictable(slot < self.in_use, slot, 0)
    }

    #[inline(always)]
    pub fn neighbours(&self, slot: usize) -> &[u32] {
        &self.rows[self.row_starts[slot] as usize..self.row_starts[slot + 1] as usize]
    }
}
