//! A lower bound on the steps that would join a state's pieces into one path.

use super::state::{Token, pieces};

/// Between classes. The last row and column are those of `END`, which is far from everything.
pub struct Distances {
    side: usize,
    table: Vec<u16>,
}

impl Distances {
    pub fn new(classes: usize) -> Self {
        Self { side: classes + 1, table: vec![u16::MAX; (classes + 1).pow(2)] }
    }

    pub fn set(&mut self, a: usize, b: usize, distance: u32) {
        let distance = u16::try_from(distance).unwrap_or(u16::MAX);
        self.table[a * self.side + b] = distance;
        self.table[b * self.side + a] = distance;
    }

    #[inline(always)]
    fn get(&self, a: usize, b: usize) -> u16 {
        self.table[a * self.side + b]
    }
}

/// One thread's working memory.
#[derive(Default)]
pub struct Bound {
    ends: Vec<[usize; 2]>,
    /// From each end to another piece.
    nearest: Vec<[u16; 2]>,
    /// Between each two pieces.
    gaps: Vec<u16>,
    outside: Vec<(u16, usize)>,
}

impl Bound {
    pub fn steps_needed(&mut self, state: &[Token], distances: &Distances, closed: bool) -> usize {
        let end = distances.side - 1;
        self.ends.clear();
        self.ends.extend(pieces(state).map(|piece| piece.map(|class| end.min(class as usize))));
        match self.ends[..] {
            [[a, b]] if closed && a != end => distances.get(a, b) as usize,
            [] | [_] => 0,
            _ => {
                self.measure(distances);
                self.half_links(end, closed).max(self.spanning_tree())
            }
        }
    }

    fn measure(&mut self, distances: &Distances) {
        let (count, end) = (self.ends.len(), distances.side - 1);
        self.nearest.clear();
        self.nearest.resize(count, [u16::MAX; 2]);
        self.gaps.clear();
        self.gaps.resize(count * count, u16::MAX);
        for (i, &[a, b]) in self.ends.iter().enumerate() {
            for (j, &[c, d]) in self.ends[..i].iter().enumerate() {
                // Linking the two pieces that hold the path's ends would leave the others out.
                if b == end && d == end && count > 2 {
                    continue;
                }
                let [ac, ad, bc, bd] =
                    [(a, c), (a, d), (b, c), (b, d)].map(|(x, y)| distances.get(x, y));
                let (from_a, from_b) = (ac.min(ad), bc.min(bd));
                let [own, other] = [self.nearest[i], self.nearest[j]];
                self.nearest[i] = [own[0].min(from_a), own[1].min(from_b)];
                self.nearest[j] = [other[0].min(ac).min(bc), other[1].min(ad).min(bd)];
                self.gaps[i * count + j] = from_a.min(from_b);
                self.gaps[j * count + i] = from_a.min(from_b);
            }
        }
    }

    /// Each end pays for half a link, but for the two that end the path.
    fn half_links(&self, end: usize, closed: bool) -> usize {
        let (mut sum, mut dearest, mut free) = (0, [0; 2], if closed { 0 } else { 2 });
        for (&[_, b], &[from_a, from_b]) in self.ends.iter().zip(&self.nearest) {
            let [from_a, from_b] = [from_a as usize, if b == end { 0 } else { from_b as usize }];
            sum += from_a + from_b;
            match b == end {
                true => free -= 1,
                // A piece that is not alone cannot hold both ends of the path.
                false => {
                    let dearer = from_a.max(from_b);
                    dearest = [dearest[0].max(dearer), dearest[1].max(dearest[0].min(dearer))];
                }
            }
        }
        (sum - dearest[..free].iter().sum::<usize>()).div_ceil(2)
    }

    fn spanning_tree(&mut self) -> usize {
        let count = self.ends.len();
        self.outside.clear();
        self.outside.extend((1..count).map(|piece| (u16::MAX, piece)));
        let (mut length, mut joined) = (0, 0);
        while !self.outside.is_empty() {
            let (gaps, mut best) = (&self.gaps[joined * count..], (u16::MAX, 0));
            for (place, (gap, piece)) in self.outside.iter_mut().enumerate() {
                *gap = gaps[*piece].min(*gap);
                best = if *gap < best.0 { (*gap, place) } else { best };
            }
            length += best.0 as usize;
            joined = self.outside.swap_remove(best.1).1;
        }
        length
    }
}
