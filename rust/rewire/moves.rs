//! The rules that move or add one bond at a time. A directed bond keeps its direction as it moves.

use super::draft::Draft;
use super::links::{Links, Route};
use crate::Result;
use crate::graph::{Bond, Site};

/// Nanoseconds for each neighbour that a search for a route looks at.
pub const SEARCH_PRICE: f64 = 12.0;

/// Herrero and Saboyá's: a fair coin picks the end that moves.
pub fn one_end(draft: &mut Draft) -> Result<()> {
    move_ends(
        draft,
        |draft, [first, second]| {
            if draft.random.fraction() < 0.5 { [first, second] } else { [second, first] }
        },
    )
}

/// A bond's first site owns it, and only the second moves.
pub fn watts_strogatz(draft: &mut Draft) -> Result<()> {
    move_ends(draft, |_, [first, _]| [first])
}

/// Nothing moves; shortcuts are added.
pub fn newman_watts(draft: &mut Draft) -> Result<()> {
    if let Some(modes) = draft.kept.modes.filter(|_| draft.lattice.is_directed()) {
        return add_like_arcs(draft, modes);
    }
    while draft.choose()?.is_some() && draft.bonds.len() < draft.most_bonds() {
        let shortcut = add(draft, |draft| {
            let first = draft.any_site();
            Some([first, draft.any_partner(first)])
        });
        draft.bonds.push(shortcut);
        draft.rewired.push(true);
    }
    Ok(())
}

/// Each new arc leaves the same mode as the chosen one does, since the other way may mean something
/// else, or nothing.
fn add_like_arcs(draft: &mut Draft, modes: &[bool]) -> Result<()> {
    let mode_of = |[tail, _]: Bond| modes[tail as usize] as usize;
    let mut room = [draft.most_bonds() / 2; 2];
    draft.bonds.iter().for_each(|&arc| room[mode_of(arc)] -= 1);
    while let Some(index) = draft.choose()? {
        let chosen @ [tail, head] = draft.bonds[index];
        if room[mode_of(chosen)] > 0 {
            room[mode_of(chosen)] -= 1;
            let shortcut =
                add(draft, |draft| Some([draft.any_partner(head), draft.any_partner(tail)]));
            draft.bonds.push(shortcut);
            draft.rewired.push(true);
        }
    }
    Ok(())
}

/// The end of a bond that stays. It comes first in the new bond, unless it is an arc's head.
#[derive(Clone, Copy)]
struct Pivot {
    site: Site,
    is_head: bool,
    /// The site that the other end leaves.
    moved: Site,
}

impl Pivot {
    fn bond_to(self, other: Site) -> Bond {
        if self.is_head { [other, self.site] } else { [self.site, other] }
    }
}

/// Moves one end of each chosen bond. Of its two ends, `staying` lists those that may stay, and the
/// first is taken whose other site may lose the bond.
fn move_ends<const N: usize>(
    draft: &mut Draft,
    staying: impl Fn(&mut Draft, [Pivot; 2]) -> [Pivot; N],
) -> Result<()> {
    let mut links = draft.kept.connected.then(|| Links::new(draft.lattice.n_sites(), &draft.bonds));
    let is_directed = draft.lattice.is_directed();
    while let Some(index) = draft.choose()? {
        let [a, b] = draft.bonds[index];
        let first = Pivot { site: a, is_head: false, moved: b };
        let staying = staying(draft, [first, Pivot { site: b, is_head: is_directed, moved: a }]);
        let may_lose = |pivot: &Pivot| draft.allow_isolated || draft.n_bonds_at(pivot.moved) > 1;
        let has_room = |&Pivot { site, is_head, .. }: &Pivot| {
            draft.degree(site, is_head as usize) < draft.most_bonds_at(site)
        };
        let Some(pivot) = staying.into_iter().find(may_lose).filter(has_room) else { continue };
        let old = pivot.bond_to(pivot.moved);
        let new = match &mut links {
            None => add(draft, |draft| Some(pivot.bond_to(draft.any_partner(pivot.site)))),
            Some(links) => add_keeping_connected(draft, pivot, links),
        };
        if new != old {
            (draft.bonds[index], draft.rewired[index]) = (new, true);
            draft.remove(old);
        }
    }
    draft.nanoseconds += links.map_or(0.0, |links| SEARCH_PRICE * links.looked_at as f64);
    Ok(())
}

/// A bond that alone holds two pieces together must land in the piece that it leaves. If that has no
/// other site for it, it stays, and is returned as it is.
fn add_keeping_connected(draft: &mut Draft, pivot: Pivot, links: &mut Links) -> Bond {
    let Pivot { site: kept, moved, .. } = pivot;
    let old = pivot.bond_to(moved);
    links.remove(old);
    let new = match links.route([kept, moved], usize::MAX) {
        Route::CutOff(piece) => {
            let is_partner = |site: &Site| *site != kept && draft.may_join([kept, *site]);
            let mut partners: Vec<_> = piece.iter().copied().filter(is_partner).collect();
            partners.sort_unstable();
            let is_far_piece = piece[0] == moved;
            let n_beyond = match is_far_piece {
                true => partners.len(),
                false => draft.most_bonds_at(kept) - partners.len(),
            };
            let draw = |draft: &mut Draft| match is_far_piece {
                true => Some(partners[draft.random.below(partners.len())]),
                false => {
                    Some(draft.any_partner(kept)).filter(|s| partners.binary_search(s).is_err())
                }
            };
            if n_beyond > 1 { add(draft, |draft| Some(pivot.bond_to(draw(draft)?))) } else { old }
        }
        _ => add(draft, |draft| Some(pivot.bond_to(draft.any_partner(kept)))),
    };
    links.add(new);
    new
}

/// Draws until a bond is free. Callers make sure that one is, so this ends.
fn add(draft: &mut Draft, draw: impl Fn(&mut Draft) -> Option<Bond>) -> Bond {
    loop {
        if let Some(bond) = draw(draft).filter(|&bond| draft.try_add(bond)) {
            return bond;
        }
    }
}
