//! A beam search for an order of the sites that keeps the states few.

use super::effort::Effort;
use super::parts::Parts;
use super::scales::{Scales, Standing};
use crate::Result;
use crate::graph::{Graph, Site};
use crate::workers::Stop;
use rustc_hash::FxHashSet;

/// A partial order is judged as if its last frontier would last for this many more sites.
const FORESIGHT: f64 = 8.0;
/// Nanoseconds to weigh one site once more.
const PRICE: f64 = 14.0;

pub struct Order {
    pub sites: Vec<Site>,
    /// In proportion to the states after each site, were there no limit on length.
    pub sizes: Vec<f64>,
}

/// Keeps the best `width` partial orders, going by rising `levels` if those are given. `None` if
/// that would take too much effort.
pub fn search(
    graph: &Graph,
    levels: Option<&[i32]>,
    width: usize,
    effort: &mut Effort,
    stop: &Stop,
) -> Result<Option<Order>> {
    let n_sites = graph.n_sites();
    let (scales, parts) = (Scales::new(graph, width as u64), Parts::new(graph));
    let mut search = Search { graph, width, scales, parts, operations: 0 };
    let mut beam = vec![Partial { done: vec![0; n_sites.div_ceil(64)], ..Partial::default() }];
    let mut history: Vec<Vec<Choice>> = Vec::new();
    let mut sites: Vec<_> = (0..graph.nowhere()).collect();
    let mut due = Vec::new();
    if let Some(levels) = levels {
        sites.sort_by_key(|&site| levels[site as usize]);
        let equals = sites.chunk_by(|&a, &b| levels[a as usize] == levels[b as usize]);
        due.extend(equals.flat_map(|level| std::iter::repeat_n(level, level.len())));
    }
    for taken in 0..n_sites {
        let mut choices = Vec::new();
        for (parent, partial) in (0..).zip(&beam) {
            stop.check()?;
            search.weigh(parent, partial, due.get(taken).copied(), &mut choices);
        }
        let best = search.best(choices, &beam);
        beam = best
            .iter()
            .map(|choice| search.extended(&beam[choice.parent as usize], choice))
            .collect();
        history.push(best);
        let price = PRICE * std::mem::take(&mut search.operations) as f64;
        if !effort.spend_on_turn(price, n_sites - 1 - taken) {
            return Ok(None);
        }
    }
    let mut index = 0;
    let chosen = history.iter().rev().map(|choices| {
        let choice = choices[index];
        index = choice.parent as usize;
        (choice.site, choice.size)
    });
    let (sites, sizes) = chosen.collect::<Vec<_>>().into_iter().rev().unzip();
    Ok(Some(Order { sites, sizes }))
}

#[derive(Clone, Copy)]
struct Choice {
    parent: u32,
    site: Site,
    size: f64,
    cost: f64,
}

#[derive(Clone, Copy)]
struct Member {
    site: Site,
    standing: Standing,
    /// The part of the graph whose members have the most is finished first.
    urgency: u32,
}

#[derive(Default)]
struct Partial {
    done: Vec<u64>,
    /// A hash of `done`.
    name: u64,
    /// In order of site.
    frontier: Vec<Member>,
    urgency: u32,
    size: f64,
    cost: f64,
}

impl Partial {
    fn is_to_come(&self, site: Site) -> bool {
        self.done[site as usize / 64] >> (site % 64) & 1 == 0
    }

    fn to_come<'a>(&'a self, sites: &'a [Site]) -> impl Iterator<Item = Site> + Clone {
        sites.iter().copied().filter(|&site| self.is_to_come(site))
    }
}

struct Search<'g> {
    graph: &'g Graph,
    width: usize,
    scales: Scales,
    parts: Parts<'g>,
    operations: usize,
}

impl Search<'_> {
    /// Adds the ways to go on from `partial`, within a `level` if one is given.
    fn weigh(
        &mut self,
        parent: u32,
        partial: &Partial,
        level: Option<&[Site]>,
        choices: &mut Vec<Choice>,
    ) {
        self.scales.load(partial.frontier.iter().map(|member| (member.site, member.standing)));
        let candidates = match level {
            Some(sites) => partial.to_come(sites).collect(),
            None => self.candidates(partial),
        };
        // The other parts may go on too, as long as that narrows the frontier.
        let waiting =
            partial.frontier.iter().filter(|m| level.is_none() && m.urgency < partial.urgency);
        let waiting = waiting.map(|member| (member.site, partial.size));
        for (site, most) in candidates.into_iter().map(|site| (site, f64::INFINITY)).chain(waiting)
        {
            let row = self.graph.neighbours(site);
            self.operations += 6 + 2 * row.len();
            let size = self.scales.size_after(site, partial.to_come(row));
            if size < most {
                choices.push(Choice { parent, site, size, cost: partial.cost + size });
            }
        }
        self.scales.unload(partial.frontier.iter().map(|member| member.site));
    }

    /// The urgent frontier and its neighbours, one of each kind of twin; or else sites to start from.
    fn candidates(&mut self, partial: &Partial) -> Vec<Site> {
        let Self { graph, width, .. } = *self;
        let mut is_new = |&site: &Site| {
            self.operations += 1;
            self.scales.is_first_of_kind(site)
        };
        if partial.frontier.is_empty() {
            let first = partial.done.iter().take_while(|&&word| word == u64::MAX).count() * 64;
            let sites = (first as Site..graph.nowhere()).filter(|&site| partial.is_to_come(site));
            let stride = (graph.n_sites() - first).div_ceil(width);
            return sites.step_by(stride).take(width).filter(is_new).collect();
        }
        let urgent = partial.frontier.iter().filter(|member| member.urgency == partial.urgency);
        let mut sites: Vec<_> = urgent.map(|member| member.site).filter(&mut is_new).collect();
        for index in 0..sites.len() {
            sites.extend(partial.to_come(graph.neighbours(sites[index])).filter(&mut is_new));
        }
        sites
    }

    /// Of choices that lead to the same sites being done, only the cheapest is kept.
    fn best(&self, mut choices: Vec<Choice>, beam: &[Partial]) -> Vec<Choice> {
        let rank = |c: &Choice| ((c.cost + FORESIGHT * c.size).to_bits(), c.site, c.parent);
        if choices.len() > 8 * self.width {
            choices.select_nth_unstable_by_key(8 * self.width, rank);
            choices.truncate(8 * self.width);
        }
        choices.sort_unstable_by_key(rank);
        let name = |c: &Choice| beam[c.parent as usize].name ^ self.scales.keys[c.site as usize];
        let mut seen = FxHashSet::default();
        choices.iter().filter(|c| seen.insert(name(c))).take(self.width).copied().collect()
    }

    fn extended(&mut self, old: &Partial, &Choice { site, size, cost, .. }: &Choice) -> Partial {
        let (row, key) = (self.graph.neighbours(site), self.scales.keys[site as usize]);
        let mut new = Partial {
            done: old.done.clone(),
            name: old.name ^ key,
            size,
            cost,
            ..Partial::default()
        };
        new.done[site as usize / 64] |= 1 << (site % 64);
        let flooding = self.parts.around(site, |other| new.is_to_come(other));
        self.operations += 40 + 3 * old.frontier.len() + old.done.len() / 16 + flooding / 2;
        let own = old.frontier.iter().find(|member| member.site == site);
        let urgency = own.map_or(old.urgency, |member| member.urgency);
        let mut frontier = Vec::with_capacity(old.frontier.len() + row.len());
        let mut kept = old.frontier.iter().copied().filter(|member| member.site != site).peekable();
        for next in old.to_come(row) {
            frontier.extend(std::iter::from_fn(|| kept.next_if(|member| member.site < next)));
            let known = kept.next_if(|member| member.site == next);
            let standing =
                known.map_or(self.scales.untouched[next as usize], |known| known.standing);
            frontier.push(Member { site: next, standing: standing.touched_by(key), urgency });
        }
        frontier.extend(kept);
        for member in &mut frontier {
            member.urgency += self.parts.rank(member.site);
            new.urgency = new.urgency.max(member.urgency);
        }
        Partial { frontier, ..new }
    }
}
