//! What the states need to know about each site's turn.
//!
//! Sites of the frontier with the same neighbours to come are *twins*: nothing later can tell them
//! apart. They form classes, which only ever merge.
//!
//! Two sites are not twins if a path that ends at them is multiplied by different series. But that
//! difference can be settled early. The site gets a *stub*: a neighbour of its own, joined by a bond
//! of no length, at which the path ends in its place. Once the stub has had its turn, the site is
//! like any other. So a complete graph keeps its few states, whatever hangs on its sites.

use super::bound::Distances;
use super::goal::Goal;
use super::mates::{SlotTurn, Slots};
use super::twins::{Frontier, Ruler};
use crate::Result;
use crate::exact::meter::Meter;
use crate::exact::series::{Cutoff, Series};
use crate::graph::{Graph, Site};
use std::borrow::Cow;

pub type Class = u8;
pub const NO_CLASS: Class = 253;
/// In place of a class: the path ends here for good.
pub const END: Class = 254;

/// Classes are numbered as they were before the turn, followed by those that it first touches.
pub struct Turn<'e> {
    pub own: Class,
    /// For each class, its sites that are neighbours of this one: all or none.
    pub offered: Vec<u32>,
    /// Each class's number after the turn, and how many there then are.
    pub renamed: [Class; 256],
    pub n_classes: Class,
    /// The same in terms of slots, if `Turns::fit_in_slots`.
    pub slots: SlotTurn,
    /// What a path that ends here is multiplied by, if it may end here.
    pub ending: Option<Cow<'e, Series>>,
    /// Whether a piece may close into a cycle.
    pub may_close: bool,
    /// The length of this site's bonds: 0 for a stub, and else 1.
    pub bond_steps: usize,
    /// Between the classes after the turn, if the length is limited.
    pub distances: Option<Distances>,
}

impl Default for Turn<'_> {
    fn default() -> Self {
        Self {
            own: NO_CLASS,
            offered: Vec::new(),
            renamed: [NO_CLASS; 256],
            n_classes: 0,
            slots: SlotTurn::default(),
            ending: None,
            may_close: false,
            bond_steps: 1,
            distances: None,
        }
    }
}

pub struct Turns<'e> {
    pub all: Vec<Turn<'e>>,
    pub fit_in_slots: bool,
    /// What the sweep will count although it uses no bond: a stub or a seed that ends at once.
    /// From a seed whose ending is 1 + 2x, it finds those three walks, which never enter the block.
    pub without_bonds: Series,
}

/// What takes a turn: a site, or its stub.
struct Taker<'e> {
    site: Site,
    is_stub: bool,
    ending: Option<Cow<'e, Series>>,
    /// Whether its ending is not the common one, so that it can be no site's twin.
    is_unlike: bool,
}

impl<'e> Turns<'e> {
    /// `None` if a frontier has too many classes to name.
    pub fn new(goal: &Goal<'e>, order: &[Site], meter: &Meter) -> Result<Option<Self>> {
        let Some(takers) = with_stubs(goal, order, meter)? else { return Ok(None) };
        let (graph, seeds) = in_order_of(&takers, goal);
        let is_unlike = takers.iter().map(|taker| taker.is_unlike).collect();
        let mut frontier = Frontier::new(&graph, &seeds, is_unlike);
        let (mut slots, mut ruler) = (Some(Slots::new(&seeds)), Ruler::new(&graph, goal.steps));
        let mut turns = Self { all: Vec::new(), fit_in_slots: true, without_bonds: Series::ZERO };
        for (site, taker) in (0..).zip(&takers) {
            let Some(mut turn) = frontier.take(site, meter)? else { return Ok(None) };
            let neighbours = frontier.to_come(site);
            let class_of = |site| frontier.class_of(site);
            match slots.as_mut().and_then(|slots| slots.take(site, neighbours, class_of)) {
                Some(in_slots) => turn.slots = in_slots,
                None => (slots, turns.fit_in_slots) = (None, false),
            }
            if goal.is_limited() {
                turn.distances = Some(ruler.distances(&frontier, meter)?);
            }
            (turn.ending, turn.may_close) = (taker.ending.clone(), goal.is_closed);
            turn.bond_steps = !taker.is_stub as usize;
            turns.all.push(turn);
            // A path may have both its ends at one site: one as a seed or a stub, one as itself.
            let ends_at_once = match seeds[..] {
                [] => taker.is_stub && takers[neighbours[0] as usize].ending.is_some(),
                [seed] => seed == site,
                _ => false,
            };
            if let Some(ending) = taker.ending.as_deref().filter(|_| ends_at_once) {
                let cutoff = Cutoff::exact_to(goal.steps);
                turns.without_bonds.add_product(ending, &Series::one(), cutoff);
            }
        }
        Ok(Some(turns))
    }
}

/// Gives a stub to each site whose ending would keep it from its twins, just before it meets them.
fn with_stubs<'e>(
    goal: &Goal<'e>,
    order: &[Site],
    meter: &Meter,
) -> Result<Option<Vec<Taker<'e>>>> {
    // The common ending is 1 if every site has at least that, and else there is none. It does no
    // harm to give it to a seed.
    let is_seed = |site| goal.seeds.contains(&site);
    let has_one = |site: Site| goal.endings[site as usize].is_some_and(|end| end.lowest() == 0);
    let all_may_end = goal.free_ends() > 0 && order.iter().all(|&s| is_seed(s) || has_one(s));
    let common = || all_may_end.then(|| Cow::Owned(Series::one()));
    let own_ending = |site: Site| {
        goal.endings[site as usize].filter(|end| !(is_seed(site) || all_may_end && end.is_one()))
    };
    let plain = |&site: &Site| {
        let ending = own_ending(site).map(Cow::Borrowed);
        Taker { site, is_stub: false, is_unlike: ending.is_some(), ending: ending.or_else(common) }
    };
    let mut takers: Vec<_> = order.iter().map(plain).collect();
    if !takers.iter().any(|taker| taker.is_unlike) {
        return Ok(Some(takers));
    }
    // Go through the turns as if all endings were alike, to see when each site first has a twin.
    let (graph, seeds) = in_order_of(&takers, goal);
    let mut frontier = Frontier::new(&graph, &seeds, vec![false; order.len()]);
    let mut with_stubs = Vec::new();
    for site in graph.sites() {
        if frontier.take(site, meter)?.is_none() {
            return Ok(None);
        }
        for twin in frontier.newly_twinned.drain(..) {
            let taker = &mut takers[twin as usize];
            if let Some(ending) = own_ending(taker.site) {
                let ending = match all_may_end {
                    true => Cow::Owned(ending.clone().without(&Series::one())),
                    false => Cow::Borrowed(ending),
                };
                with_stubs.push(Taker { is_stub: true, ending: Some(ending), ..*taker });
                (taker.ending, taker.is_unlike) = (common(), false);
            }
        }
        let taker = &mut takers[site as usize];
        with_stubs.push(Taker { ending: taker.ending.take(), ..*taker });
    }
    Ok(Some(with_stubs))
}

/// The goal's graph with its stubs, numbered in the order of the turns, and its seeds.
fn in_order_of(takers: &[Taker], goal: &Goal) -> (Graph, Vec<Site>) {
    let mut places = vec![0; goal.graph.n_sites()];
    let (stubs, sites): (Vec<_>, Vec<_>) = (0..).zip(takers).partition(|(_, taker)| taker.is_stub);
    sites.iter().for_each(|&(place, taker)| places[taker.site as usize] = place);
    let place_of = |site: Site| places[site as usize];
    let to_stubs = stubs.iter().map(|&(place, stub)| [place, place_of(stub.site)]);
    let bonds: Vec<_> = goal.graph.bonds().map(|bond| bond.map(place_of)).chain(to_stubs).collect();
    let graph = Graph::new(takers.len(), &bonds).expect("stubs keep a graph simple");
    (graph, goal.seeds.iter().copied().map(place_of).collect())
}
