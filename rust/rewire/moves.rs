//! The rules that move or add one bond at a time.

use super::draft::Draft;
use crate::Result;
use crate::graph::{Bond, Site};

/// Herrero and Saboyá's: a fair coin picks the end that moves.
pub fn one_end(draft: &mut Draft) -> Result<()> {
    while let Some(index) = draft.choose()? {
        let [a, b] = draft.bonds[index];
        let [a, b] = if draft.random.fraction() < 0.5 { [a, b] } else { [b, a] };
        move_second_end(draft, index, &[[a, b], [b, a]]);
    }
    Ok(())
}

/// A bond's first site owns it, and only the second moves.
pub fn watts_strogatz(draft: &mut Draft) -> Result<()> {
    while let Some(index) = draft.choose()? {
        move_second_end(draft, index, &[draft.bonds[index]]);
    }
    Ok(())
}

/// Nothing moves; shortcuts are added.
pub fn newman_watts(draft: &mut Draft) -> Result<()> {
    let n_sites = draft.degree.len();
    while draft.choose()?.is_some() && draft.bonds.len() < n_sites * (n_sites - 1) / 2 {
        let shortcut = add(draft, None);
        draft.bonds.push(shortcut);
        draft.rewired.push(true);
    }
    Ok(())
}

/// Takes the first of the bond's `directions` whose second site may lose it.
fn move_second_end(draft: &mut Draft, index: usize, directions: &[Bond]) {
    let degree = |site: Site| draft.degree[site as usize] as usize;
    let found = directions.iter().find(|&&[_, moved]| draft.allow_isolated || degree(moved) > 1);
    if let Some(&old) = found.filter(|&&[kept, _]| degree(kept) + 1 < draft.degree.len()) {
        draft.bonds[index] = add(draft, Some(old[0]));
        draft.rewired[index] = true;
        draft.remove(old);
    }
}

/// Draws until a bond is free. Callers make sure that one is, so this ends.
fn add(draft: &mut Draft, kept: Option<Site>) -> Bond {
    loop {
        let mut site = || draft.random.below(draft.degree.len()) as Site;
        let bond = [kept.unwrap_or_else(&mut site), site()];
        if draft.try_add(bond) {
            return bond;
        }
    }
}
