//! The branches into which a turn cuts the sites to come.
//!
//! Finishing the smaller branches first keeps the frontier of a tree-like graph to about the
//! logarithm of its size. No beam looks far enough ahead to find that out.

use super::hub_degree;
use crate::graph::{Graph, Site};

/// Branches are not measured beyond this many sites, so that a turn takes a bounded time.
const LARGE: usize = 1000;
const UNSEEN: u32 = u32::MAX;

pub struct Branches<'g> {
    graph: &'g Graph,
    hub_degree: usize,
    branch_of: Vec<u32>,
    seen: Vec<Site>,
    /// How urgent each branch is: 0 for the largest, and more for each smaller one.
    urgencies: Vec<u32>,
    /// The bonds that have been looked at.
    pub operations: usize,
}

impl<'g> Branches<'g> {
    pub fn new(graph: &'g Graph) -> Self {
        Self {
            graph,
            hub_degree: hub_degree(graph),
            branch_of: vec![UNSEEN; graph.n_sites()],
            seen: Vec::new(),
            urgencies: Vec::new(),
            operations: 0,
        }
    }

    pub fn urgency(&self, site: Site) -> u32 {
        self.urgencies.get(self.branch_of[site as usize] as usize).copied().unwrap_or(0)
    }

    /// Finds the branches that begin at `roots`, the neighbours to come of the site just done.
    pub fn find(&mut self, roots: &[Site], is_to_come: impl Fn(Site) -> bool) {
        self.seen.drain(..).for_each(|site| self.branch_of[site as usize] = UNSEEN);
        let mut sizes = Vec::new();
        for (index, &root) in roots.iter().enumerate() {
            if self.branch_of[root as usize] == UNSEEN {
                let branch = sizes.len() as u32;
                sizes.push((self.measure(branch, &roots[index..], &is_to_come), branch));
            }
        }
        sizes.sort_unstable();
        self.urgencies.clear();
        self.urgencies.resize(sizes.len(), 0);
        for (rank, &(size, branch)) in (0..).zip(sizes.iter().rev()) {
            self.urgencies[branch as usize] = if size < LARGE { rank } else { 0 };
        }
    }

    /// Marks the branch at the first of `roots`, and returns its size, or `LARGE`.
    fn measure(&mut self, branch: u32, roots: &[Site], is_to_come: impl Fn(Site) -> bool) -> usize {
        let (first, mut unreached) = (self.seen.len(), roots.iter().peekable());
        self.branch_of[roots[0] as usize] = branch;
        self.seen.push(roots[0]);
        let mut head = first;
        while let Some(&site) = self.seen.get(head) {
            while unreached.next_if(|&&root| self.branch_of[root as usize] != UNSEEN).is_some() {}
            let row = self.graph.neighbours(site);
            // A branch that holds every root is the only one, and need not be measured.
            let is_alone = branch == 0 && unreached.peek().is_none();
            if is_alone || self.seen.len() - first >= LARGE || row.len() > self.hub_degree {
                return LARGE;
            }
            self.operations += row.len();
            for &next in row.iter().filter(|&&next| is_to_come(next)) {
                match self.branch_of[next as usize] {
                    UNSEEN => self.seen.push(next),
                    // Only a large branch can have been left unfinished.
                    other if other != branch => return LARGE,
                    _ => {}
                }
                self.branch_of[next as usize] = branch;
            }
            head += 1;
        }
        self.seen.len() - first
    }
}
