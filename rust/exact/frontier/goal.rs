//! Every question as a sum of counts of undirected paths, each on the part of the graph that matters.

use crate::exact::question::{ALL_SITES, Quantity, Question};
use crate::exact::reach::{FAR, Reach, is_member, members};
use crate::graph::{Bond, Graph, Site};
use std::cmp::Reverse;

/// No sweep spends fewer nanoseconds than this on a bond.
const LEAST_PER_BOND: f64 = 100.0;
/// Lengths are kept in 16 bits.
const MOST_STEPS: usize = 1 << 15;

/// Paths that end at all the `seeds`, and otherwise at sites that `may_end` accepts.
pub struct Term {
    pub row: Site,
    pub weight: i32,
    seeds: Vec<Site>,
    /// Told whether a site is among the question's starts, and among its ends.
    may_end: fn(bool, bool) -> bool,
}

impl Term {
    /// The one likely to cost most comes first.
    pub fn all(question: Question) -> Vec<Self> {
        let Question { graph, starts, ends, .. } = question;
        let term = |weight, seeds: &[Site], may_end| Self {
            row: ALL_SITES,
            weight,
            seeds: seeds.to_vec(),
            may_end,
        };
        let first_two = |chosen| members(graph, chosen).take(2).collect::<Vec<_>>();
        match question.quantity {
            Quantity::Walks => vec![term(2, &[], |_, _| true)],
            Quantity::Polygons => vec![term(1, &[], |_, _| false)],
            Quantity::WalksPerSite => {
                let mut sites: Vec<_> = members(graph, starts).collect();
                sites.retain(|&site| !graph.neighbours(site).is_empty());
                sites.sort_by_key(|&site| Reverse(graph.neighbours(site).len()));
                sites.iter().map(|&row| Self { row, ..term(1, &[row], |_, _| true) }).collect()
            }
            Quantity::WalksBetween => match (&first_two(starts)[..], &first_two(ends)[..]) {
                (&[start], &[end]) if start != end => vec![term(1, &[start, end], |_, _| false)],
                (&[start], _) => vec![term(1, &[start], |_, end| end)],
                (_, &[end]) => vec![term(1, &[end], |start, _| start)],
                // By inclusion and exclusion, so that a sweep need not tell a path's ends apart.
                _ => vec![
                    term(1, &[], |start, end| start || end),
                    term(1, &[], |start, end| start && end),
                    term(-1, &[], |start, end| start && !end),
                    term(-1, &[], |start, end| end && !start),
                ],
            },
        }
    }
}

pub struct Goal {
    /// Numbered breadth first, from a remote site of each component.
    pub graph: Graph,
    pub seeds: Vec<Site>,
    pub may_end: Vec<bool>,
    /// Whether polygons are wanted.
    pub closed: bool,
    pub steps: usize,
}

impl Goal {
    /// `None` if the graph is too large to sweep in so many nanoseconds.
    pub fn new(question: Question, term: &Term, nanoseconds: f64) -> Option<Self> {
        let Question { graph, starts, ends, .. } = question;
        let closed = question.quantity == Quantity::Polygons;
        let steps = question.steps + closed as usize;
        let may_end = |site| (term.may_end)(is_member(starts, site), is_member(ends, site));
        let mut bonds = match closed {
            true => bonds_among(graph, 0..graph.nowhere()).collect(),
            false => bonds_in_reach(graph, &term.seeds, may_end, steps),
        };
        if LEAST_PER_BOND * bonds.len() as f64 > nanoseconds {
            return None;
        }
        let mut names = [bonds.as_flattened(), &term.seeds].concat();
        names.sort_unstable();
        names.dedup();
        let index = |name| names.partition_point(|&other| other < name) as Site;
        bonds.iter_mut().for_each(|bond| *bond = bond.map(index));
        let compact = Graph::new(names.len(), &bonds).ok()?;
        let seeds: Vec<_> = term.seeds.iter().map(|&seed| index(seed)).collect();
        let is_end = |site| seeds.contains(&site) || may_end(names[site as usize]);
        let sites = breadth_first(&compact, without_dead_ends(&compact, is_end));
        let (graph, places) = renumbered(&compact, &sites);
        let steps = steps.min(sites.len().saturating_sub(!closed as usize));
        (steps < MOST_STEPS).then(|| Self {
            graph,
            seeds: seeds.iter().map(|&seed| places[seed as usize]).collect(),
            may_end: sites.iter().map(|&site| may_end(names[site as usize])).collect(),
            closed,
            steps,
        })
    }

    /// Whether the limit on length is tight enough to be worth pruning by.
    pub fn is_limited(&self) -> bool {
        5 * self.steps < 4 * self.graph.n_sites()
    }

    /// For paths between two sites, how much nearer each site is to the one than to the other.
    pub fn levels(&self) -> Option<Vec<i32>> {
        let [start, end] = <[Site; 2]>::try_from(&self.seeds[..]).ok()?.map(|seed| {
            let mut reach = Reach::new(&self.graph);
            reach.spread(&self.graph, [seed], self.steps, |_| true);
            reach
        });
        let level = |site| start.distance(site) as i32 - end.distance(site) as i32;
        Some((0..self.graph.nowhere()).map(level).collect())
    }
}

/// The graph on `sites`, numbered in that order, and the new number of each old site.
pub fn renumbered(graph: &Graph, sites: &[Site]) -> (Graph, Vec<Site>) {
    let mut places = vec![Site::MAX; graph.n_sites()];
    (0..).zip(sites).for_each(|(place, &site)| places[site as usize] = place);
    let bonds = bonds_among(graph, sites.iter().copied());
    let bonds = bonds.map(|bond| bond.map(|site| places[site as usize]));
    let kept: Vec<_> = bonds.filter(|bond| !bond.contains(&Site::MAX)).collect();
    (Graph::new(sites.len(), &kept).expect("part of a simple graph is simple"), places)
}

/// The bonds from each of `sites` to higher numbers.
fn bonds_among(graph: &Graph, sites: impl Iterator<Item = Site>) -> impl Iterator<Item = Bond> {
    sites.flat_map(|a| graph.neighbours(a).iter().filter(move |&&b| a < b).map(move |&b| [a, b]))
}

/// The bonds that are near enough to both ends to lie on a path.
fn bonds_in_reach(
    graph: &Graph,
    seeds: &[Site],
    may_end: impl Fn(Site) -> bool,
    steps: usize,
) -> Vec<Bond> {
    let [from, to] = [0, 1].map(|side| {
        let mut reach = Reach::new(graph);
        let loose =
            (0..graph.nowhere()).filter(|&site| !graph.arcs(site).is_empty() && may_end(site));
        match seeds.get(side) {
            Some(&seed) => reach.spread(graph, [seed], steps, |_| true),
            None => reach.spread(graph, loose, steps, |_| true),
        }
        reach
    });
    let leads_on = |a, b| ((from.distance(a) + to.distance(b)) as usize) < steps.min(FAR as usize);
    let bonds = bonds_among(graph, from.sites.iter().copied());
    bonds.filter(|&[a, b]| leads_on(a, b) || leads_on(b, a)).collect()
}

/// Which sites are left once the trees that hold no end are cut off.
fn without_dead_ends(graph: &Graph, is_end: impl Fn(Site) -> bool) -> Vec<bool> {
    let mut degrees: Vec<_> = (0..graph.nowhere()).map(|site| graph.arcs(site).len()).collect();
    let mut kept = vec![true; graph.n_sites()];
    let mut doubtful: Vec<_> = (0..graph.nowhere()).collect();
    while let Some(site) = doubtful.pop() {
        if kept[site as usize] && degrees[site as usize] < 2 && !is_end(site) {
            kept[site as usize] = false;
            graph.neighbours(site).iter().for_each(|&next| degrees[next as usize] -= 1);
            doubtful.extend(graph.neighbours(site));
        }
    }
    kept
}

fn breadth_first(graph: &Graph, mut wanted: Vec<bool>) -> Vec<Site> {
    let (mut sites, mut reach) = (Vec::new(), Reach::new(graph));
    for mut root in 0..graph.nowhere() {
        if wanted[root as usize] {
            for _ in 0..2 {
                reach.spread(graph, [root], usize::MAX, |site| wanted[site as usize]);
                root = reach.sites[reach.sites.len() - 1];
            }
            reach.sites.iter().for_each(|&site| wanted[site as usize] = false);
            sites.extend(&reach.sites);
        }
    }
    sites
}
