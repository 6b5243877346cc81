//! A lower bound on the steps that would join a state's pieces into one path.
//!
//! The pieces must be linked end to end, and each link is at least as long as the distance between
//! the two ends. Charge each end a *toll* of half the distance to the nearest other piece. A link
//! then costs its two tolls, and perhaps an excess. The links join all the pieces, so their
//! excesses add up to at least those of a minimum spanning tree (Held and Karp 1970).
//!
//! For example, take pieces with their ends at (0, 1), (3, 4) and (9, 10) on a line, to be closed
//! into a cycle. The tolls are 1½ and 1, 1 and 1½, 2½ and 3, which is 10½ in all. The tree links 1
//! to 3 with no excess, and 4 to 9 with an excess of 1. So at least 12 steps are needed.
//!
//! Any tolls would give a true bound, provided that no excess is negative. A path's free end is
//! linked to nothing, so pays no toll. Since it could be any end, the highest toll is taken off for
//! each. The code doubles all lengths, to keep the tolls whole.

use super::turn::{Class, END};

/// Lower bounds on the steps between each two classes.
pub struct Distances {
    side: usize,
    table: Vec<u16>,
}

impl Distances {
    pub fn new(classes: usize) -> Self {
        Self { side: classes, table: vec![0; classes * classes] }
    }

    pub fn set(&mut self, a: usize, b: usize, distance: u32) {
        let distance = u16::try_from(distance).unwrap_or(u16::MAX);
        self.table[a * self.side + b] = distance;
        self.table[b * self.side + a] = distance;
    }

    #[inline(always)]
    fn get(&self, a: u8, b: u8) -> i32 {
        self.table[a as usize * self.side + b as usize] as i32
    }
}

/// Dearer than any link.
const UNLINKED: i32 = 1 << 20;
/// Keeps the sums within 32 bits, whatever the number of pieces.
const HIGHEST_TOLL: i32 = 1 << 14;

/// A piece that is loose at both ends.
#[derive(Clone, Copy)]
struct Middle {
    ends: [u8; 2],
    tolls: [i32; 2],
    /// To the tree so far.
    link: i32,
}

impl Middle {
    /// The cheapest link to a class, beyond this piece's toll.
    #[inline(always)]
    fn to(&self, class: u8, distances: &Distances) -> i32 {
        let by = |side: usize| 2 * distances.get(class, self.ends[side]) - self.tolls[side];
        by(0).min(by(1))
    }
}

/// One thread's working memory.
#[derive(Default)]
pub struct Bound {
    middles: Vec<Middle>,
}

impl Bound {
    /// The bound, and the number of pieces. A bound that is over `spare` may be left unfinished.
    #[inline(always)]
    pub fn steps_needed(
        &mut self,
        pieces: impl Iterator<Item = [Class; 2]>,
        distances: &Distances,
        closed: bool,
        spare: usize,
    ) -> (usize, usize) {
        // The loose ends of the pieces that hold an end of the path.
        let (mut outer, mut n_outer) = ([0; 2], 0);
        self.middles.clear();
        for ends in pieces {
            if ends[1] == END {
                (outer[n_outer], n_outer) = (ends[0], n_outer + 1);
            } else {
                self.middles.push(Middle { ends, tolls: [UNLINKED; 2], link: UNLINKED });
            }
        }
        let n_pieces = n_outer + self.middles.len();
        (self.bound(&outer[..n_outer], distances, closed, spare), n_pieces)
    }

    fn bound(
        &mut self,
        outer: &[Class],
        distances: &Distances,
        closed: bool,
        spare: usize,
    ) -> usize {
        match (&self.middles[..], outer) {
            ([], &[a, b]) => distances.get(a, b) as usize,
            (&[Middle { ends: [a, b], .. }], []) if closed => distances.get(a, b) as usize,
            ([], _) | ([_], []) => 0,
            _ => {
                let mut cost =
                    self.tolls(outer, if closed { 0 } else { 2 - outer.len() }, distances);
                for &class in outer {
                    cost += self
                        .middles
                        .iter()
                        .fold(UNLINKED, |least, m| least.min(m.to(class, distances)));
                }
                if cost as usize <= 2 * spare {
                    cost += self.spanning_tree(distances);
                }
                (cost as usize).div_ceil(2)
            }
        }
    }

    /// Sets the tolls, and returns their sum but for the `free` ends that need no link.
    fn tolls(&mut self, outer: &[u8], free: usize, distances: &Distances) -> i32 {
        for index in 0..self.middles.len() {
            let (earlier, later) = self.middles.split_at_mut(index);
            let [a, b] = later[0].ends;
            let mut tolls = [UNLINKED; 2];
            for &class in outer {
                tolls =
                    [tolls[0].min(distances.get(a, class)), tolls[1].min(distances.get(b, class))];
            }
            for other in earlier {
                let [c, d] = other.ends;
                let [ac, ad] = [distances.get(a, c), distances.get(a, d)];
                let [bc, bd] = [distances.get(b, c), distances.get(b, d)];
                tolls = [tolls[0].min(ac).min(ad), tolls[1].min(bc).min(bd)];
                other.tolls = [other.tolls[0].min(ac).min(bc), other.tolls[1].min(ad).min(bd)];
            }
            later[0].tolls = tolls;
        }
        // The dearest ends go free, so what they would pay above the rest is better left to the tree.
        let mut dearest = [0; 3];
        for toll in self.middles.iter().flat_map(|middle| middle.tolls) {
            let [first, second, third] = dearest;
            dearest = [first.max(toll), second.max(first.min(toll)), third.max(second.min(toll))];
        }
        let (cap, mut sum) = (dearest[free].min(HIGHEST_TOLL), 0);
        for middle in &mut self.middles {
            middle.tolls = middle.tolls.map(|toll| toll.min(cap));
            sum += middle.tolls[0] + middle.tolls[1];
        }
        sum - free as i32 * cap
    }

    /// By Prim's method, which uses the pieces up.
    fn spanning_tree(&mut self, distances: &Distances) -> i32 {
        let (mut length, mut nearest) = (0i32, 0);
        while self.middles.len() > 1 {
            let (joined, mut least) = (self.middles.swap_remove(nearest), i32::MAX);
            for (place, other) in self.middles.iter_mut().enumerate() {
                let by = |side: usize| joined.to(other.ends[side], distances) - other.tolls[side];
                other.link = other.link.min(by(0)).min(by(1));
                (least, nearest) =
                    if other.link < least { (other.link, place) } else { (least, nearest) };
            }
            length = (length + least).min(UNLINKED);
        }
        length
    }
}
