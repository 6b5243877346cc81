//! A beam search for an order of the sites that keeps the states few.
//!
//! It holds the best `width` beginnings of an order. At each turn it tries lengthening each of them
//! by each site in or beside its frontier, and keeps the best `width` again. A beginning's cost is
//! the sum of the states that `estimate` expects after each of its turns.

use super::branches::Branches;
use super::estimate::{Estimator, Surroundings};
use super::hub_degree;
use crate::Result;
use crate::exact::meter::Meter;
use crate::graph::{Graph, Site};
use rustc_hash::FxHashSet;

/// A beginning is judged as if its last frontier would last for this many more turns. Of 0 to 32,
/// this gave the best orders on the competition graphs.
const FORESIGHT: f64 = 8.0;
/// Of the candidates, so many times the width are sorted. Many lead to the same sites being done.
const SORTED_PER_KEPT: usize = 8;
/// A hub's neighbours are too many to try at each turn, so only the first few to come are tried.
const TRIED_BESIDE_HUB: usize = 4;
/// The search stops early if the turns to come would not fit its allowance, even at this share of
/// the present turn's price. So a large, wide graph is given up at once.
const CHEAPER_LATER: f64 = 0.4;
/// That is judged only after so many turns, and with a turn at no more than so many times the mean.
const TURNS_TO_SETTLE: usize = 3;
const MOST_OVER_MEAN: f64 = 2.0;
/// An order begins at a site of no more than so many times the mean degree.
const MODEST_DEGREE: usize = 2;
/// Nanoseconds to try a site, to keep a beginning, and for each site or bond that either looks at.
/// `benchmarks/prices.py` fits their scale again, as "planning and series".
const TRYING_PRICE: f64 = 110.0;
const KEEPING_PRICE: f64 = 700.0;
const LOOKING_PRICE: f64 = 25.0;
/// And for each neighbour that is only checked off, or passed in finding branches.
const CHECKING_PRICE: f64 = 12.5;
const BRANCHING_PRICE: f64 = 6.25;

pub struct Order {
    pub sites: Vec<Site>,
    /// In proportion to the states after each site, were there no limit on length.
    pub states: Vec<f64>,
}

/// Searches with a beam of this `width`, going by rising `levels` if those are given.
pub fn search(graph: &Graph, levels: Option<&[i32]>, width: usize, meter: &Meter) -> Result<Order> {
    let mut search = Search {
        graph,
        width,
        hub_degree: hub_degree(graph),
        estimator: Estimator::new(graph, width as u64),
        branches: Branches::new(graph),
        neighbours: Vec::new(),
        price: 0.0,
    };
    // For each turn, the sites of the level that is then due.
    let (mut sites, mut due) = (Vec::from_iter(graph.sites()), Vec::new());
    if let Some(levels) = levels {
        sites.sort_by_key(|&site| levels[site as usize]);
        let equals = sites.chunk_by(|&a, &b| levels[a as usize] == levels[b as usize]);
        due.extend(equals.flat_map(|level| std::iter::repeat_n(level, level.len())));
    }
    let done = vec![0; graph.n_sites().div_ceil(64)];
    let (mut beam, mut history) = (vec![Beginning { done, ..Beginning::default() }], Vec::new());
    for turn in 0..graph.n_sites() {
        let mut candidates = Vec::new();
        for (parent, beginning) in (0..).zip(&beam) {
            meter.stop.check()?;
            search.try_sites(parent, beginning, turn, due.get(turn).copied(), &mut candidates);
        }
        let best = search.best(candidates, &beam);
        beam = search.lengthened(beam, &best);
        history.push(best);
        let price = std::mem::take(&mut search.price);
        meter.spend(price)?;
        // The first turn and a hub's are dear, and tell nothing of the others.
        let usual_price = price.min(MOST_OVER_MEAN * meter.spent() / (turn + 1) as f64);
        if turn > TURNS_TO_SETTLE && graph.arcs(history[turn][0].site).len() <= search.hub_degree {
            meter.require(CHEAPER_LATER * usual_price * (graph.n_sites() - 1 - turn) as f64)?;
        }
    }
    let mut index = 0;
    let backwards = history.iter().rev().map(|candidates| {
        let candidate = candidates[index];
        index = candidate.parent as usize;
        (candidate.site, candidate.states)
    });
    let (sites, states) = backwards.collect::<Vec<_>>().into_iter().rev().unzip();
    Ok(Order { sites, states })
}

/// The beginning at place `parent` of the beam, followed by `site`.
#[derive(Clone, Copy)]
struct Candidate {
    parent: u32,
    site: Site,
    states: f64,
    cost: f64,
}

/// A site of a frontier.
#[derive(Clone, Copy)]
struct Member {
    site: Site,
    surroundings: Surroundings,
    /// The branch whose members have the most is finished first.
    urgency: u32,
    /// The neighbours before this place in its row are all done.
    first_to_come: u32,
}

/// The first turns of an order.
#[derive(Default)]
struct Beginning {
    /// A bit for each site, and a hash of those bits.
    done: Vec<u64>,
    hash: u64,
    /// In order of site.
    frontier: Vec<Member>,
    /// The most of any member.
    urgency: u32,
    /// After its last turn, and summed over all its turns.
    states: f64,
    cost: f64,
}

impl Beginning {
    fn is_to_come(&self, site: Site) -> bool {
        self.done[site as usize / 64] >> (site % 64) & 1 == 0
    }

    fn to_come<'a>(&'a self, sites: &'a [Site]) -> impl Iterator<Item = Site> {
        sites.iter().copied().filter(|&site| self.is_to_come(site))
    }

    fn member(&self, site: Site) -> Option<&Member> {
        let place = self.frontier.binary_search_by_key(&site, |member| member.site);
        place.ok().map(|place| &self.frontier[place])
    }

    /// The part of a site's row that holds its neighbours to come.
    fn rest_of_row<'g>(&self, graph: &'g Graph, site: Site) -> &'g [Site] {
        let first = self.member(site).map_or(0, |member| member.first_to_come);
        &graph.neighbours(site)[first as usize..]
    }
}

struct Search<'g> {
    graph: &'g Graph,
    width: usize,
    hub_degree: usize,
    estimator: Estimator,
    branches: Branches<'g>,
    /// Room for one site's neighbours to come.
    neighbours: Vec<Site>,
    /// Of the present turn so far.
    price: f64,
}

impl Search<'_> {
    /// Adds the ways to go on from a beginning, within a `level` if one is given.
    fn try_sites(
        &mut self,
        parent: u32,
        beginning: &Beginning,
        turn: usize,
        level: Option<&[Site]>,
        candidates: &mut Vec<Candidate>,
    ) {
        let Beginning { frontier, .. } = beginning;
        self.estimator.load(frontier.iter().map(|member| (member.site, member.surroundings)));
        let mut sites = match level {
            Some(sites) => beginning.to_come(sites).collect(),
            None if frontier.is_empty() => self.first_sites(beginning),
            None => self.sites_near_frontier(beginning),
        };
        // A hub with m times the usual bonds is tried every m turns, or when nothing else is left.
        let (graph, hub_degree) = (self.graph, self.hub_degree);
        let period = |site| beginning.rest_of_row(graph, site).len().div_ceil(hub_degree).max(1);
        if sites.iter().any(|&site| period(site) == 1) {
            sites.retain(|&site| (turn + 1).is_multiple_of(period(site)));
        }
        // The other branches may go on too, as long as that narrows the frontier.
        let waiting = frontier.iter().filter(|member| {
            level.is_none() && member.urgency < beginning.urgency && period(member.site) == 1
        });
        let waiting = waiting.map(|member| (member.site, beginning.states));
        for (site, most) in sites.into_iter().map(|site| (site, f64::INFINITY)).chain(waiting) {
            let row = beginning.rest_of_row(graph, site);
            self.neighbours.clear();
            self.neighbours.extend(beginning.to_come(row));
            self.price += TRYING_PRICE + LOOKING_PRICE * row.len() as f64;
            let states = self.estimator.states_after(site, &self.neighbours);
            if states < most {
                candidates.push(Candidate { parent, site, states, cost: beginning.cost + states });
            }
        }
        self.estimator.unload(frontier.iter().map(|member| member.site));
    }

    /// Sites to begin a component at, spread evenly. Those with many neighbours are passed over,
    /// since they would begin with a wide frontier.
    fn first_sites(&mut self, beginning: &Beginning) -> Vec<Site> {
        let graph = self.graph;
        let mut sites: Vec<_> = graph.sites().filter(|&site| beginning.is_to_come(site)).collect();
        self.price += sites.len() as f64;
        let is_modest = |&site: &Site| {
            graph.arcs(site).len() * graph.n_sites() <= MODEST_DEGREE * graph.n_arcs()
        };
        if sites.iter().any(is_modest) {
            sites.retain(is_modest);
        }
        let spread = sites.iter().copied().step_by(sites.len().div_ceil(self.width));
        spread.filter(|&site| self.estimator.is_first_of_kind(site)).collect()
    }

    /// The most urgent branch's frontier and its neighbours, one of each kind of twin.
    fn sites_near_frontier(&mut self, beginning: &Beginning) -> Vec<Site> {
        let urgent = beginning.frontier.iter().filter(|member| member.urgency == beginning.urgency);
        let mut sites: Vec<_> = urgent.map(|member| member.site).collect();
        sites.retain(|&site| self.estimator.is_first_of_kind(site));
        for index in 0..sites.len() {
            let mut row = beginning.rest_of_row(self.graph, sites[index]);
            if row.len() > self.hub_degree {
                row = &row[..TRIED_BESIDE_HUB];
            }
            self.price += CHECKING_PRICE * row.len() as f64;
            sites.extend(beginning.to_come(row).filter(|&s| self.estimator.is_first_of_kind(s)));
        }
        sites
    }

    /// Of candidates that lead to the same sites being done, only the cheapest is kept.
    fn best(&self, mut candidates: Vec<Candidate>, beam: &[Beginning]) -> Vec<Candidate> {
        let rank = |c: &Candidate| ((c.cost + FORESIGHT * c.states).to_bits(), c.site, c.parent);
        let most = SORTED_PER_KEPT * self.width;
        if candidates.len() > most {
            candidates.select_nth_unstable_by_key(most, rank);
            candidates.truncate(most);
        }
        candidates.sort_unstable_by_key(rank);
        let mut seen = FxHashSet::default();
        let is_new = |c: &&Candidate| {
            seen.insert(beam[c.parent as usize].hash ^ self.estimator.keys[c.site as usize])
        };
        candidates.iter().filter(is_new).take(self.width).copied().collect()
    }

    /// The next beam. A beginning's last child takes over its bits, so a beam of one copies none.
    fn lengthened(&mut self, mut beam: Vec<Beginning>, chosen: &[Candidate]) -> Vec<Beginning> {
        let mut children = vec![0; beam.len()];
        chosen.iter().for_each(|candidate| children[candidate.parent as usize] += 1);
        let child = |candidate: &Candidate| {
            let (parent, left) =
                (&mut beam[candidate.parent as usize], &mut children[candidate.parent as usize]);
            *left -= 1;
            let done =
                if *left == 0 { std::mem::take(&mut parent.done) } else { parent.done.clone() };
            self.price += if *left == 0 { 0.0 } else { done.len() as f64 };
            self.child(parent, done, candidate)
        };
        chosen.iter().map(child).collect()
    }

    fn child(&mut self, parent: &Beginning, done: Vec<u64>, candidate: &Candidate) -> Beginning {
        let Candidate { site, states, cost, .. } = *candidate;
        let (graph, key) = (self.graph, self.estimator.keys[site as usize]);
        let mut child =
            Beginning { done, hash: parent.hash ^ key, states, cost, ..Beginning::default() };
        child.done[site as usize / 64] |= 1 << (site % 64);
        self.neighbours.clear();
        self.neighbours.extend(child.to_come(parent.rest_of_row(graph, site)));
        self.branches.find(&self.neighbours, |other| child.is_to_come(other));
        self.price += KEEPING_PRICE + LOOKING_PRICE * parent.frontier.len() as f64;
        self.price += BRANCHING_PRICE * std::mem::take(&mut self.branches.operations) as f64;

        // Merge the site's neighbours into the frontier, which stays sorted.
        let urgency = parent.member(site).map_or(parent.urgency, |member| member.urgency);
        let mut frontier = Vec::with_capacity(parent.frontier.len() + self.neighbours.len());
        let mut kept = parent.frontier.iter().copied().filter(|m| m.site != site).peekable();
        for &next in &self.neighbours {
            frontier.extend(std::iter::from_fn(|| kept.next_if(|member| member.site < next)));
            let (surroundings, first) = match kept.next_if(|member| member.site == next) {
                Some(known) => (known.surroundings, known.first_to_come),
                None => (self.estimator.untouched[next as usize], 0),
            };
            let row = graph.neighbours(next)[first as usize..].iter();
            let first_to_come = first + row.take_while(|&&s| !child.is_to_come(s)).count() as u32;
            let surroundings = surroundings.after(key);
            frontier.push(Member { site: next, surroundings, urgency, first_to_come });
        }
        frontier.extend(kept);
        for member in &mut frontier {
            member.urgency += self.branches.urgency(member.site);
            child.urgency = child.urgency.max(member.urgency);
        }
        Beginning { frontier, ..child }
    }
}
