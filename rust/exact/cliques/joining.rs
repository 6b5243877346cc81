//! The ways to join given pieces and free sites into one walk, by bonds within whole cliques.
//!
//! The walk takes the pieces that cross between cliques one after another, each beginning in the
//! clique where the last ended. That is an Euler trail among the cliques, and it fixes how many
//! *stays* the walk has in each. Any of a clique's free sites are then put in one by one. With g
//! stays, the first has g places to go, the second g + 1, and so on.

use super::integer::Integer;
use super::layout::Layout;
use super::pieces::{Entry, Group, Pieces};
use super::state::State;
use crate::Result;
use crate::workers::Stop;
use num_bigint::{BigInt, BigUint};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// Counts by the defects, free sites and crossing pieces that they have, which is one more than their
/// steps. They have signs until all are added up.
pub type BySize = Vec<Integer>;

/// Adds the walks that some states make.
pub fn add_walks(total: &mut BySize, layout: &Layout, pieces: &Pieces, stop: &Stop) -> Result<()> {
    let cliques = || 0..layout.without_defects.len();
    let mut trails = Trails { n_cliques: cliques().len(), known: FxHashMap::default() };
    let mut jobs = Vec::new();
    for group in &pieces.groups {
        stop.check()?;
        let crossings = group.crossings();
        let ends_in = |a| cliques().map(|b| crossings.count(a, b)).sum::<usize>();
        let odd: Vec<_> = cliques().filter(|&clique| ends_in(clique) % 2 == 1).collect();
        // The first and the last clique of a trail, and in how many directions it may be taken.
        let routes = match odd[..] {
            [] => cliques().map(|clique| ([clique, clique], 1u32)).collect(),
            [first, last] => vec![([first, last], 2)],
            _ => Vec::new(),
        };
        for (route, directions) in routes {
            let stays =
                |clique| (ends_in(clique) + route.iter().filter(|&&c| c == clique).count()) / 2;
            let mut ways = vec![Integer::default(); cliques().map(ends_in).sum::<usize>() / 2];
            ways.push(((trails.from(route[0], crossings) * directions) << pieces.shift).into());
            jobs.push((group, cliques().map(stays).collect::<Vec<_>>(), ways));
        }
    }
    let join = |filler: &mut Filler, (group, stays, ways): &(&Group, Vec<usize>, BySize)| {
        stop.check()?;
        let mut total = Vec::new();
        add_product(&mut total, &filler.fill(group, &group.entries, stays), ways);
        Ok(total)
    };
    let add = |mut sum: BySize, more: BySize| {
        add_product(&mut sum, &[1.into()], &more);
        Ok(sum)
    };
    let filler = || Filler { layout, known: FxHashMap::default() };
    let more = jobs.par_iter().map_init(filler, join).try_reduce(Vec::new, add)?;
    *total = add(std::mem::take(total), more)?;
    Ok(())
}

/// The walks of 0 to `steps` steps, with none of 0, from the total over all states.
pub fn by_length(by_size: BySize, steps: usize) -> Vec<BigUint> {
    // The signs are a check on the whole count.
    let unsigned = |count: Integer| {
        count.to_bigint().to_biguint().expect("the count of walks came out negative")
    };
    let mut walks = vec![BigUint::ZERO];
    walks.extend(by_size.into_iter().skip(2).take(steps).map(unsigned));
    walks.resize(steps + 1, BigUint::ZERO);
    walks
}

/// The orders in which the crossing pieces can be taken.
struct Trails {
    n_cliques: usize,
    known: FxHashMap<(usize, State), BigInt>,
}

impl Trails {
    fn from(&mut self, clique: usize, left: State) -> BigInt {
        if left == State::EMPTY {
            return 1.into();
        }
        if let Some(ways) = self.known.get(&(clique, left)) {
            return ways.clone();
        }
        let onward = (0..self.n_cliques).filter(|&next| left.count(clique, next) > 0);
        let by =
            |next| self.from(next, left.with_one_fewer(clique, next)) * left.count(clique, next);
        let ways: BigInt = onward.map(by).sum();
        self.known.insert((clique, left), ways.clone());
        ways
    }
}

/// One thread's memory of the ways to fill a clique's stays.
struct Filler<'a> {
    layout: &'a Layout,
    /// By the stays and the free sites.
    known: FxHashMap<[usize; 2], BySize>,
}

impl Filler<'_> {
    /// The sum over some `entries` of the ways to fill the cliques that have these `stays`. Entries that
    /// agree in the last of those cliques are summed first, and share one multiplication.
    fn fill(&mut self, group: &Group, entries: &[Entry], stays: &[usize]) -> BySize {
        let Some((&own_stays, earlier)) = stays.split_last() else {
            debug_assert_eq!(entries.len(), 1, "the states are distinct");
            let zeros = std::iter::repeat_n(&0, entries[0].fewest_defects as usize);
            return zeros.chain(group.sums(&entries[0])).map(|&sum| sum.into()).collect();
        };
        let (clique, mut total) = (earlier.len(), Vec::new());
        let free = |entry: &Entry| entry.state.count(clique, clique);
        for alike in entries.chunk_by(|a, b| free(a) == free(b)) {
            let others = self.fill(group, alike, earlier);
            let key = [own_stays, free(&alike[0]) + self.layout.without_defects[clique]];
            add_product(
                &mut total,
                self.known.entry(key).or_insert_with(|| fillings(key)),
                &others,
            );
        }
        total
    }
}

/// The ways to put some of the `free` sites into the stays, by how many are taken.
fn fillings([stays, free]: [usize; 2]) -> BySize {
    let (mut ways, mut by_size) = (BigInt::from(1), Vec::new());
    for taken in 0..=free {
        by_size.push(ways.clone().into());
        // One more is chosen, and put in. The order of choosing does not matter.
        ways = ways * (free - taken) * (stays + taken) / (taken + 1);
    }
    by_size
}

fn add_product(sum: &mut BySize, a: &[Integer], b: &[Integer]) {
    sum.resize(sum.len().max((a.len() + b.len()).saturating_sub(1)), Integer::default());
    for (shift, term) in b.iter().enumerate().filter(|(_, term)| !term.is_zero()) {
        sum[shift..].iter_mut().zip(a).for_each(|(sum, factor)| sum.add_product(factor, term));
    }
}
