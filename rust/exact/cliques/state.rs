//! All that matters of a choice of defects, in one word of 128 bits.

use super::layout::{DefectEnd, MOST_CLIQUES, SLOTS};

const USE_BITS: usize = 4;
const COUNT_BITS: usize = 6;

/// How a site that has defects to come is used.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    Vacant,
    Through,
    /// It ends a piece, whose other end is in this slot.
    PairedWith(usize),
    /// It ends a piece, whose other end is a finished site of this clique.
    LeadingTo(usize),
}

/// From the low bits up: the use of each slot, each clique's free sites, and for each two cliques
/// the finished pieces that cross between them. A *free* site has no defect chosen or to come, so
/// the path may visit it or not.
///
/// A finished piece with both ends in one clique is to that clique like a site that must be
/// visited. The ways with such a site are those with a free one, less those with none, so it needs
/// no count of its own.
///
/// Its alignment is lowered, which makes an entry a quarter smaller.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(Rust, packed(8))]
pub struct State(u128);

const FIRST_FREE_BIT: usize = USE_BITS * SLOTS;
const FIRST_CROSSING_BIT: usize = FIRST_FREE_BIT + COUNT_BITS * MOST_CLIQUES;
const _: () = assert!(2 + SLOTS + MOST_CLIQUES <= 1 << USE_BITS);
const _: () =
    assert!(FIRST_CROSSING_BIT + COUNT_BITS * MOST_CLIQUES * (MOST_CLIQUES - 1) / 2 <= 128);

/// Where the count is of the pieces between two cliques, or of one clique's free sites.
fn first_bit(a: usize, b: usize) -> usize {
    let (low, high) = (a.min(b), a.max(b));
    match a == b {
        true => FIRST_FREE_BIT + COUNT_BITS * a,
        false => FIRST_CROSSING_BIT + COUNT_BITS * (high * (high - 1) / 2 + low),
    }
}

impl State {
    pub const EMPTY: Self = Self(0);

    /// The pieces between two cliques or, if they are the same, its free sites.
    pub fn count(self, a: usize, b: usize) -> usize {
        (self.0 >> first_bit(a, b)) as usize % (1 << COUNT_BITS)
    }

    pub fn with_one_more(self, a: usize, b: usize) -> Self {
        debug_assert!(self.count(a, b) + 1 < 1 << COUNT_BITS);
        Self(self.0 + (1 << first_bit(a, b)))
    }

    pub fn with_one_fewer(self, a: usize, b: usize) -> Self {
        debug_assert!(self.count(a, b) > 0);
        Self(self.0 - (1 << first_bit(a, b)))
    }

    /// Only the pieces between different cliques. Sorting states keeps equal ones together.
    pub fn crossings(self) -> Self {
        Self(self.0 >> FIRST_CROSSING_BIT << FIRST_CROSSING_BIT)
    }

    fn get(self, slot: usize) -> Use {
        match (self.0 >> (USE_BITS * slot)) as usize % (1 << USE_BITS) {
            0 => Use::Vacant,
            1 => Use::Through,
            code if code < 2 + SLOTS => Use::PairedWith(code - 2),
            code => Use::LeadingTo(code - 2 - SLOTS),
        }
    }

    fn with(self, slot: usize, to: Use) -> Self {
        let code = match to {
            Use::Vacant => 0,
            Use::Through => 1,
            Use::PairedWith(other) => 2 + other,
            Use::LeadingTo(clique) => 2 + SLOTS + clique,
        };
        let shift = USE_BITS * slot;
        Self(self.0 & !(((1 << USE_BITS) - 1) << shift) | (code as u128) << shift)
    }

    /// Records a piece by its two ends, each in a slot or finished in a clique.
    fn with_piece(self, ends: [Use; 2]) -> Outcomes {
        let tell = |state: Self, end, other| match end {
            Use::PairedWith(slot) => state.with(slot, other),
            _ => state,
        };
        match ends {
            // It may be put in either way round.
            [Use::LeadingTo(a), Use::LeadingTo(b)] if a == b => {
                [Some((self.with_one_more(a, a), 2)), Some((self, -2))]
            }
            [Use::LeadingTo(a), Use::LeadingTo(b)] => only(self.with_one_more(a, b)),
            [a, b] => only(tell(tell(self, a, b), b, a)),
        }
    }

    /// With the bond between two sites. There is no outcome if that makes a branch or a cycle.
    pub fn with_bond(mut self, ends: [DefectEnd; 2]) -> Outcomes {
        let uses = ends.map(|end| self.get(end.slot));
        if uses.contains(&Use::Through) || uses[0] == Use::PairedWith(ends[1].slot) {
            return [None, None];
        }
        let far_ends = [0, 1].map(|side| {
            if uses[side] == Use::Vacant {
                return Use::PairedWith(ends[side].slot);
            }
            self = self.with(ends[side].slot, Use::Through);
            uses[side]
        });
        self.with_piece(far_ends)
    }

    /// Forgets a site that has no more defects.
    pub fn without(self, DefectEnd { slot, clique, .. }: DefectEnd) -> Outcomes {
        let rest = self.with(slot, Use::Vacant);
        match self.get(slot) {
            Use::Vacant => only(rest.with_one_more(clique, clique)),
            Use::Through => only(rest),
            far_end => rest.with_piece([far_end, Use::LeadingTo(clique)]),
        }
    }
}

/// The states that one leads to, each with the factor by which it counts.
pub type Outcomes = [Option<(State, i8)>; 2];

fn only(state: State) -> Outcomes {
    [Some((state, 1)), None]
}
