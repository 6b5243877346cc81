//! The parts into which a turn cuts the sites to come.
//!
//! Finishing the smaller parts first keeps the frontier of a tree-like graph to about the logarithm
//! of its size. No beam looks far enough ahead to find that out.

use crate::graph::{Graph, Site};

/// Parts are not measured beyond this many sites.
const LARGE: usize = 1000;
const UNSEEN: u32 = u32::MAX;

pub struct Parts<'g> {
    graph: &'g Graph,
    part_of: Vec<u32>,
    seen: Vec<Site>,
    /// How urgent each part is: 0 for the largest, and more for each smaller one.
    ranks: Vec<u32>,
}

impl<'g> Parts<'g> {
    pub fn new(graph: &'g Graph) -> Self {
        Self { graph, part_of: vec![UNSEEN; graph.n_sites()], seen: Vec::new(), ranks: Vec::new() }
    }

    pub fn rank(&self, site: Site) -> u32 {
        self.ranks.get(self.part_of[site as usize] as usize).copied().unwrap_or(0)
    }

    /// Finds the parts next to `site`, which is done. Returns the operations that this took.
    pub fn around(&mut self, site: Site, is_to_come: impl Fn(Site) -> bool) -> usize {
        let Self { graph, part_of, seen, ranks } = self;
        seen.drain(..).for_each(|site| part_of[site as usize] = UNSEEN);
        let (mut sizes, mut operations) = (Vec::new(), 0);
        let mut roots = graph.neighbours(site).iter().filter(|&&next| is_to_come(next)).peekable();
        while let Some(&root) = roots.find(|&&root| part_of[root as usize] == UNSEEN) {
            let (part, first, mut is_large) = (sizes.len() as u32, seen.len(), false);
            part_of[root as usize] = part;
            seen.push(root);
            for head in first.. {
                while roots.next_if(|&&root| part_of[root as usize] != UNSEEN).is_some() {}
                // A part that holds every neighbour need not be measured.
                is_large |= seen.len() - first >= LARGE || (part == 0 && roots.peek().is_none());
                let Some(&from) = seen.get(head).filter(|_| !is_large) else { break };
                operations += graph.arcs(from).len();
                for &next in graph.neighbours(from).iter().filter(|&&next| is_to_come(next)) {
                    if part_of[next as usize] == UNSEEN {
                        part_of[next as usize] = part;
                        seen.push(next);
                    }
                    is_large |= part_of[next as usize] != part;
                }
            }
            sizes.push((if is_large { LARGE } else { seen.len() - first }, part));
        }
        sizes.sort_unstable();
        ranks.clear();
        ranks.resize(sizes.len(), 0);
        for (rank, &(size, part)) in (0..).zip(sizes.iter().rev()) {
            ranks[part as usize] = if size < LARGE { rank } else { 0 };
        }
        operations
    }
}
