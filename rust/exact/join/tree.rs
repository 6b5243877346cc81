//! The halves on one side of the centre, as a tree stored level by level in depth-first order.
//!
//! A node's weight is the number of halves that it stands for. There are two ways to shrink a tree.
//!
//! - **Merging.** Halves with the same sites and the same end have the same future, and clash with
//!   the same halves of the other side. So x–a–b–c and x–b–a–c are one node, of weight 2.
//! - **Pruning.** A subtree that the other side cannot reach (`cut_off`) is only counted. It
//!   becomes a chain of nodes that lie nowhere, one for each length.

use super::ball::Ball;
use super::cut_off::CutOff;
use super::operations::Operations;
use super::settings::Shrink;
use crate::exact::search::search;
use crate::graph::Site;
use crate::path::Path;
use crate::workers::Stop;
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use std::ops::Range;

/// A smaller subtree costs less to keep than to test.
const FEWEST_PRUNED_STEPS: usize = 3;
/// Counting a leaf's exits reads its row. A hub's are looked up, for about the price of so many.
const MOST_EXITS_READ: u64 = 100;

/// What must be known of the longest halves.
#[derive(Clone, Copy, PartialEq)]
pub enum Leaves {
    /// Record how many ways each leaf could go on.
    CountExits,
    KeepEnds,
    /// Only the sites covered matter, so leaves with different ends may merge.
    ForgetEnds,
}

#[derive(Clone, Copy, Default)]
pub struct Node {
    pub site: Site,
    pub parent: u32,
    pub weight: u32,
}

/// The halves of one length.
#[derive(Default)]
pub struct Level {
    pub nodes: Vec<Node>,
    /// For each node (and leaf, if they are counted), the halves one step longer that it stands for.
    pub onward: Vec<u64>,
    /// In the left tree, each node's slot.
    pub slots: Vec<u32>,
    /// Node i's children start at `first_child[i]`, and end where those of node i + 1 start.
    first_child: Vec<u32>,
    /// When merging, a node for each hash of sites and end.
    by_hash: FxHashMap<u64, u32>,
    /// For each half merged away, its parent and the node that stands for it.
    merged: Vec<[u32; 2]>,
}

impl Level {
    #[inline(always)]
    pub fn children(&self, nodes: Range<usize>) -> Range<usize> {
        self.first_child[nodes.start] as usize..self.first_child[nodes.end] as usize
    }

    /// The descendants of a node of the first of `levels`, one level beyond the last.
    #[inline(always)]
    pub fn below(levels: &[Self], node: usize) -> Range<usize> {
        levels.iter().fold(node..node + 1, |nodes, level| level.children(nodes))
    }

    /// Looked up at one go, these cache misses overlap.
    pub fn find_slots(levels: &mut [Self], ball: &Ball) {
        for Level { nodes, slots, .. } in levels {
            slots.splice(.., nodes.iter().map(|node| ball.slot(node.site) as u32));
        }
    }

    fn clear(&mut self) {
        self.nodes.clear();
        self.onward.clear();
        self.first_child.clear();
        self.first_child.push(0);
        self.by_hash.clear();
        self.merged.clear();
    }
}

/// What only pruning needs.
pub struct Pruning<'a> {
    /// The most steps of both halves together.
    pub longest_loop: usize,
    pub own_ball: &'a Ball,
    pub other_ball: &'a Ball,
    pub cut_off: &'a mut CutOff,
}

/// One growing of a tree.
pub struct Growth<'a, 'g> {
    pub levels: &'a mut Vec<Level>,
    pub path: &'a mut Path<'g>,
    pub depth: usize,
    pub leaves: Leaves,
    /// Exits are wanted only below this many of the root's children.
    pub rays: usize,
    pub shrink: Shrink,
    /// How many more nodes the budget allows.
    pub room: usize,
    pub pruning: Pruning<'a>,
    pub operations: &'a mut Operations,
    pub stop: &'a Stop,
}

impl Growth<'_, '_> {
    /// Grows every half of up to `depth` steps from `root` that begins with one of `firsts`.
    ///
    /// `None` if the nodes pass the budget, or a weight passes the 32 bits that the vector
    /// multiplication can take, or the workers were told to stop.
    pub fn grow(mut self, root: Site, firsts: &[Site]) -> Option<()> {
        // Levels keep their capacity, and different trees fill different levels.
        if self.levels.iter().map(|level| level.nodes.capacity()).sum::<usize>() > 2 * self.room {
            self.levels.clear();
        }
        self.levels.resize_with(self.levels.len().max(self.depth + 1), Level::default);
        self.levels[..=self.depth].iter_mut().for_each(Level::clear);
        self.levels[0].nodes.push(Node { site: root, parent: 0, weight: 1 });
        if self.shrink == Shrink::Prune {
            self.pruning.cut_off.begin(self.pruning.own_ball);
        }
        let room = self.room;
        if self.depth == 0 {
            self.count_exits(0..1);
        } else {
            let grown = self.branch(0, 0, firsts, 0);
            self.operations.grown += room - self.room;
            let exits = self.levels[self.depth].onward.iter();
            self.operations.walked +=
                exits.map(|&exits| exits.min(MOST_EXITS_READ) as usize).sum::<usize>();
            grown?;
        }
        if self.shrink == Shrink::Merge { self.weigh() } else { Some(()) }
    }

    /// Grows the subtrees of siblings. The path holds their parent's sites, which sum to `hash`.
    fn grow_family(&mut self, depth: usize, family: Range<usize>, hash: u64) -> Option<()> {
        let siblings = &self.levels[depth].nodes[family.clone()];
        self.path.graph().preload(siblings.iter().map(|node| node.site));
        for node in family {
            if depth == 1 && node == self.rays && self.leaves == Leaves::CountExits {
                self.leaves = Leaves::KeepEnds;
            }
            let site = self.levels[depth].nodes[node].site;
            self.path.push(site);
            let grown = self.grow_node(depth, node as u32, site, hash);
            self.path.pop();
            grown?;
        }
        Some(())
    }

    #[inline(always)]
    fn grow_node(&mut self, depth: usize, node: u32, site: Site, hash: u64) -> Option<()> {
        let steps = self.depth - depth + (self.leaves == Leaves::CountExits) as usize;
        if self.shrink == Shrink::Prune && steps >= FEWEST_PRUNED_STEPS {
            let Pruning { longest_loop, own_ball, other_ball, ref mut cut_off } = self.pruning;
            let (route, flooded) = (longest_loop - depth, &mut self.operations.flooded);
            if cut_off.test(self.path, site, route, own_ball, other_ball, flooded) {
                return self.add_chain(depth, node, site, steps);
            }
        }
        let row = self.path.graph().neighbours(site);
        self.branch(depth, node, row, hash.wrapping_add(site_hash(site)))
    }

    /// Gives a node the vacant sites of `row` as children, and grows on from them.
    #[inline(always)]
    fn branch(&mut self, depth: usize, node: u32, row: &[Site], hash: u64) -> Option<()> {
        self.room.checked_sub(row.len())?;
        let first = self.levels[depth + 1].nodes.len();
        let exits = match self.shrink {
            Shrink::Merge => self.add_distinct(row, depth + 1, node, hash),
            _ => add_all(&mut self.levels[depth + 1].nodes, self.path, row, node),
        };
        self.room -= exits;
        let end = self.levels[depth + 1].nodes.len();
        self.levels[depth].first_child.push(end as u32);
        self.levels[depth].onward.push(exits as u64);
        if depth + 1 == self.depth {
            self.count_exits(first..end);
            return Some(());
        }
        self.grow_family(depth + 1, first..end, hash)
    }

    #[inline(always)]
    fn count_exits(&mut self, leaves: Range<usize>) {
        if self.leaves == Leaves::CountExits {
            let Level { nodes, onward, .. } = &mut self.levels[self.depth];
            for leaf in &nodes[leaves] {
                onward.push(self.path.exits(leaf.site) as u64);
            }
        }
    }

    /// Counts a node's descendants without storing them, and gives it one node for each length.
    fn add_chain(&mut self, from: usize, mut parent: u32, site: Site, steps: usize) -> Option<()> {
        self.room.checked_sub(steps)?;
        let counts = &mut self.pruning.cut_off.counts;
        counts.clear();
        counts.resize(steps, 0);
        search(self.path, site, counts, self.stop).ok()?;
        for (depth, &count) in (from..).zip(counts.iter()) {
            let weight = u32::try_from(count).ok()?;
            self.operations.searched += weight as usize;
            self.levels[depth].onward.push(weight as u64);
            if depth == self.depth {
                break;
            }
            let below = &mut self.levels[depth + 1].nodes;
            if weight > 0 {
                below.push(Node { site: self.path.graph().nowhere(), parent, weight });
                self.room -= 1;
            }
            let end = below.len() as u32;
            self.levels[depth].first_child.push(end);
            if weight == 0 {
                break;
            }
            parent = end - 1;
        }
        Some(())
    }

    /// As `add_all`, but a half that the level has already is only noted. Returns all the exits.
    fn add_distinct(&mut self, row: &[Site], depth: usize, parent: u32, hash: u64) -> usize {
        let any_end = depth == self.depth && self.leaves == Leaves::ForgetEnds;
        let (above, below) = self.levels.split_at_mut(depth);
        let Level { nodes, by_hash, merged, .. } = &mut below[0];
        let (path, mut exits) = (&*self.path, 0);
        for &site in row.iter().filter(|&&site| path.is_vacant(site)) {
            exits += 1;
            let end = site_hash(site);
            match by_hash.entry(hash.wrapping_add(if any_end { end } else { end.rotate_left(1) })) {
                Entry::Vacant(slot) => drop(slot.insert(nodes.len() as u32)),
                // The hash only proposes a twin; its sites decide.
                Entry::Occupied(slot) => {
                    let twin = nodes[*slot.get() as usize];
                    let covered = |other: Site| other == site || !path.is_vacant(other);
                    if (any_end || twin.site == site) && lineage(above, twin).all(covered) {
                        merged.push([parent, *slot.get()]);
                        continue;
                    }
                }
            }
            nodes.push(Node { site, parent, weight: 1 });
        }
        exits
    }

    /// Gives each node the weight of its parent, and of the parents of the halves merged into it.
    fn weigh(&mut self) -> Option<()> {
        for depth in 1..=self.depth {
            let (above, below) = self.levels.split_at_mut(depth);
            let inherited = |parent: u32| above[depth - 1].nodes[parent as usize].weight;
            let Level { nodes, onward, merged, .. } = &mut below[0];
            nodes.iter_mut().for_each(|node| node.weight = inherited(node.parent));
            for &[parent, twin] in merged.iter() {
                let weight = &mut nodes[twin as usize].weight;
                *weight = weight.checked_add(inherited(parent))?;
            }
            onward.iter_mut().zip(nodes).for_each(|(exits, node)| *exits *= node.weight as u64);
        }
        Some(())
    }
}

/// Writes every neighbour and keeps the vacant ones, since a branch here is unpredictable.
#[inline(always)]
fn add_all(nodes: &mut Vec<Node>, path: &Path, row: &[Site], parent: u32) -> usize {
    nodes.reserve(row.len());
    let room = nodes.spare_capacity_mut();
    let mut kept = 0;
    for &site in row {
        room[kept].write(Node { site, parent, weight: 1 });
        kept += path.is_vacant(site) as usize;
    }
    // SAFETY: the first `kept` spare elements were each written before `kept` passed them.
    unsafe { nodes.set_len(nodes.len() + kept) };
    kept
}

/// A set's hash is the sum of these, so they must not be linear in the site. The factors are those
/// of SplitMix64.
#[inline(always)]
fn site_hash(site: Site) -> u64 {
    let spread = (site as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (spread ^ spread >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}

/// The sites of a half, from its end back to the root.
fn lineage(above: &[Level], end: Node) -> impl Iterator<Item = Site> {
    let ancestors = above.iter().rev().scan(end, |node, level| {
        *node = level.nodes[node.parent as usize];
        Some(node.site)
    });
    std::iter::once(end.site).chain(ancestors)
}
