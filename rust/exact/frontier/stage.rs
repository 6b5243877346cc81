//! What the states need to know about each site's turn.
//!
//! Sites of the frontier with the same neighbours to come are twins: nothing later can tell them
//! apart. So states name classes of twins, and never sites. Classes only ever merge.

use super::bound::Distances;
use super::effort::Effort;
use super::goal::{Goal, renumbered};
use super::scales::{neighbour_hash, site_keys};
use super::state::{Class, NO_CLASS};
use crate::Result;
use crate::exact::reach::{FAR, Reach};
use crate::graph::{Graph, Site};
use crate::workers::Stop;
use rustc_hash::FxHashMap;

/// The ways to pick two twins must fit in 32 bits.
const MOST_TWINS: u32 = 1 << 15;

/// Classes are numbered as they were before the turn, followed by those that it first touches.
pub struct Stage {
    pub own: Class,
    pub may_end: bool,
    /// For each class, its sites that are neighbours of this one: all or none.
    pub offered: Vec<u32>,
    /// Each class's number after the turn.
    pub renamed: [Class; 256],
    /// After the turn, if the length is limited.
    pub distances: Option<Distances>,
}

/// `None` if they would take too much effort, or a frontier has too many classes to name.
pub fn stages(
    goal: &Goal,
    order: &[Site],
    effort: &mut Effort,
    stop: &Stop,
) -> Result<Option<Vec<Stage>>> {
    let (graph, places) = renumbered(&goal.graph, order);
    let may_end = order.iter().map(|&site| goal.may_end[site as usize]).collect();
    let mut frontier = Frontier::new(&graph, may_end);
    frontier.install(goal.seeds.iter().map(|&seed| Twins::of(places[seed as usize])).collect());
    let (mut stages, mut reach) = (Vec::new(), Reach::new(&graph));
    for site in 0..graph.nowhere() {
        stop.check()?;
        let Some(mut stage) = frontier.take(site) else { return Ok(None) };
        let mut price = (700 + 80 * stage.offered.len() + 10 * graph.arcs(site).len()) as f64;
        if goal.is_limited() {
            stage.distances = Some(frontier.distances(goal.steps, &mut reach, &mut price));
        }
        if !effort.spend_on_turn(price, graph.n_sites() - 1 - site as usize) {
            return Ok(None);
        }
        stages.push(stage);
    }
    Ok(Some(stages))
}

#[derive(Clone, Copy)]
struct Twins {
    /// The member whose turn comes last.
    leader: Site,
    size: u32,
    adjacent: bool,
}

impl Twins {
    fn of(site: Site) -> Self {
        Self { leader: site, size: 1, adjacent: false }
    }
}

/// Over a graph that is numbered in the order of the turns.
struct Frontier<'g> {
    graph: &'g Graph,
    may_end: Vec<bool>,
    keys: Vec<u64>,
    /// Of each site's neighbours to come.
    hashes: Vec<u64>,
    /// A later twin of each site, or itself.
    links: Vec<Site>,
    /// The class of each leader.
    numbers: Vec<Class>,
    classes: Vec<Twins>,
    next: Site,
}

impl<'g> Frontier<'g> {
    fn new(graph: &'g Graph, may_end: Vec<bool>) -> Self {
        let keys = site_keys(graph, 0);
        Self {
            graph,
            may_end,
            hashes: (0..graph.nowhere()).map(|site| neighbour_hash(graph, &keys, site)).collect(),
            keys,
            links: (0..graph.nowhere()).collect(),
            numbers: vec![NO_CLASS; graph.n_sites()],
            classes: Vec::new(),
            next: 0,
        }
    }

    fn install(&mut self, classes: Vec<Twins>) {
        (0..)
            .zip(&classes)
            .for_each(|(number, class)| self.numbers[class.leader as usize] = number);
        self.classes = classes;
    }

    fn class_of(&mut self, mut site: Site) -> Class {
        while self.links[site as usize] != site {
            self.links[site as usize] = self.links[self.links[site as usize] as usize];
            site = self.links[site as usize];
        }
        self.numbers[site as usize]
    }

    fn to_come(&self, site: Site) -> &'g [Site] {
        let row = self.graph.neighbours(site);
        &row[row.partition_point(|&other| other < self.next)..]
    }

    fn take(&mut self, site: Site) -> Option<Stage> {
        self.next = site + 1;
        let own = self.class_of(site);
        let mut classes = std::mem::take(&mut self.classes);
        if own != NO_CLASS {
            classes[own as usize].size -= 1;
        }
        let (mut offered, mut fresh) = (vec![0; classes.len()], Vec::new());
        for &next in self.to_come(site) {
            let hash = &mut self.hashes[next as usize];
            *hash = hash.wrapping_sub(self.keys[site as usize]);
            match self.class_of(next) {
                NO_CLASS => fresh.push(Twins::of(next)),
                class => offered[class as usize] += 1,
            }
        }
        let (fresh, _) = self.merged(&fresh);
        offered.extend(fresh.iter().map(|class| class.size));
        classes.extend(fresh);
        if classes.len() >= NO_CLASS as usize || offered.iter().any(|&size| size > MOST_TWINS) {
            return None;
        }
        let (classes, numbers) = self.merged(&classes);
        self.install(classes);
        let renamed = std::array::from_fn(|class| *numbers.get(class).unwrap_or(&class) as Class);
        Some(Stage { own, may_end: self.may_end[site as usize], offered, renamed, distances: None })
    }

    /// The classes that are left when twins are put together, and which of them each went to.
    fn merged(&mut self, classes: &[Twins]) -> (Vec<Twins>, Vec<usize>) {
        let (mut merged, mut numbers) = (Vec::<Twins>::new(), vec![0; classes.len()]);
        let mut by_hash =
            FxHashMap::with_capacity_and_hasher(2 * classes.len(), Default::default());
        for (class, number) in classes.iter().zip(&mut numbers).filter(|(class, _)| class.size > 0)
        {
            let leader = class.leader as usize;
            let (open, may_end) = (self.hashes[leader], self.may_end[leader]);
            let names = [(open, may_end), (open.wrapping_add(self.keys[leader]), may_end)];
            let mut alike = names.iter().filter_map(|name| by_hash.get(name).copied());
            let found =
                alike.find(|&known: &usize| self.are_twins(merged[known].leader, class.leader));
            *number = found.unwrap_or(merged.len());
            match merged.get_mut(*number) {
                Some(known) => {
                    let (first, last) =
                        (known.leader.min(class.leader), known.leader.max(class.leader));
                    self.links[first as usize] = last;
                    let adjacent = self.graph.find_arc(first, last).is_some();
                    *known = Twins { leader: last, size: known.size + class.size, adjacent };
                }
                None => {
                    by_hash.extend(names.map(|name| (name, *number)));
                    merged.push(*class);
                }
            }
        }
        (merged, numbers)
    }

    fn are_twins(&self, a: Site, b: Site) -> bool {
        let others = |site| self.to_come(site).iter().filter(|&&other| other != a && other != b);
        others(a).eq(others(b))
    }

    /// Between the classes, by way of the sites to come.
    fn distances(&self, radius: usize, reach: &mut Reach, price: &mut f64) -> Distances {
        let mut distances = Distances::new(self.classes.len());
        for (a, class) in self.classes.iter().enumerate() {
            let is_linked = !self.to_come(class.leader).is_empty();
            distances.set(
                a,
                a,
                if class.adjacent {
                    1
                } else if is_linked {
                    2
                } else {
                    FAR
                },
            );
            let mut missing = a;
            reach.spread(self.graph, [class.leader], radius, |site| {
                *price += 22.0;
                let is_open = missing > 0 && site >= self.next;
                let is_leader = self.links[site as usize] == site;
                missing -=
                    (is_open && is_leader && (self.numbers[site as usize] as usize) < a) as usize;
                is_open
            });
            for (b, other) in self.classes[..a].iter().enumerate() {
                distances.set(a, b, reach.distance(other.leader));
            }
        }
        distances
    }
}
