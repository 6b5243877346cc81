//! Random bonds and steps to try a join on, with the weights that make a fair mean of them.

use crate::graph::{Bond, Graph, Site};
use crate::path::Path;
use crate::random::{Stream, pick, running_totals};
use crate::sample::guide;

/// Looking ahead takes a pass over the graph for each step, and a dense core shows within so many.
const MOST_LOOKAHEAD: usize = 6;
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

pub struct Probes<'g> {
    graph: &'g Graph,
    guide: Vec<f32>,
    /// Running totals over the arcs.
    favour: Vec<f64>,
}

impl<'g> Probes<'g> {
    /// A few bonds in a dense core may cost more than all the rest, so those with many walks on
    /// both sides are favoured. The graph must have a bond.
    pub fn new(graph: &'g Graph, steps: usize) -> Self {
        let guide = guide(graph, (steps / 2).min(MOST_LOOKAHEAD));
        let favours = graph.sites().flat_map(|site| {
            let row = &guide[graph.arcs(site)];
            let all: f64 = row.iter().map(|&ahead| ahead as f64).sum();
            let pairs = row.iter().map(move |&ahead| ahead as f64 * (1.0 + all - ahead as f64));
            // A join costs about the ¾ power of its pairs of halves.
            pairs.map(|pairs| (pairs * pairs.sqrt()).sqrt())
        });
        let favour = running_totals(favours);
        Self { graph, guide, favour }
    }

    /// Bonds with their weights. Multiples of the golden ratio cover the arcs evenly, however few
    /// are taken.
    pub fn bonds(&self) -> impl Iterator<Item = (Bond, f64)> {
        (1..).map(|index| {
            let arc = pick(&self.favour, (index as f64 * GOLDEN_RATIO).fract());
            (self.graph.ends(arc), odds(&self.favour, arc) / self.favour.len() as f64)
        })
    }

    /// A vacant neighbour of `site`, if it has one, and the inverse of its chance.
    pub fn step(&self, path: &Path, site: Site, random: &mut Stream) -> Option<(Site, f64)> {
        let row = self.graph.neighbours(site);
        let guide = row.iter().zip(&self.guide[self.graph.arcs(site)]);
        let totals = running_totals(
            guide.map(|(&next, &ahead)| ahead as f64 * f64::from(path.is_vacant(next))),
        );
        let place = (*totals.last()? > 0.0).then(|| pick(&totals, random.fraction()))?;
        Some((row[place], odds(&totals, place)))
    }
}

/// The inverse of the chance of picking `index`.
fn odds(totals: &[f64], index: usize) -> f64 {
    let before = index.checked_sub(1).map_or(0.0, |before| totals[before]);
    totals[totals.len() - 1] / (totals[index] - before)
}
