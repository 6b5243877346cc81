//! One thread's working memory, and its way through a bond.

use super::centre::Join;
use super::operations::Operations;
use super::settings::Tuning;
use super::split::{LEFT, Split};
use crate::Result;
use crate::exact::question::{Question, Tally};
use crate::exact::share::Part;
use crate::graph::{Bond, Site};
use crate::path::Path;
use crate::workers::Stop;

pub struct Counter<'a> {
    path: Path<'a>,
    splits: Vec<Split>,
    join: Join<'a>,
    pub tally: Tally<'a>,
}

impl<'a> Counter<'a> {
    pub fn new(question: Question<'a>, tuning: Tuning, stop: &'a Stop) -> Self {
        Self {
            path: Path::new(question.graph),
            splits: Split::all(question),
            join: Join::new(question.graph, question.quantity, tuning, stop),
            tally: Tally::new(question.steps, question.starts),
        }
    }

    pub fn count(&mut self, [x, y]: Bond, part: Part) -> Result<()> {
        let join = &mut self.join;
        if part.of == 1 {
            self.path.replace(&[x, y]);
            return join.count(&mut self.path, [x, y], &self.splits, &mut self.tally);
        }
        let longest = self.splits.iter().map(|split| split.left).max();
        let (taken, stems) = part.stems(self.path.graph, [y, x], longest.unwrap_or(0));
        let (within, beyond) = Split::after_steps(&self.splits, LEFT, taken);
        if part.index == 0 {
            self.path.replace(&[x, y]);
            join.count(&mut self.path, [x, y], &within, &mut self.tally)?;
        }
        for stem in stems {
            self.path.replace(&stem);
            join.count(&mut self.path, [stem[taken + 1], y], &beyond, &mut self.tally)?;
        }
        Ok(())
    }

    pub fn count_star(&mut self, hub: Site, rays: &[Site], part: Part) -> Result<()> {
        // The last step is counted from a site beyond the hub.
        let is_long = self.splits.last().is_some_and(|split| split.left > 0);
        if rays.len() == 1 || part.of > 1 || !is_long {
            return rays.iter().try_for_each(|&ray| self.count([ray, hub], part));
        }
        let with_bond = |split: &Split| Split { left: split.left + 1, ..*split };
        let splits: Vec<_> = self.splits.iter().map(with_bond).collect();
        self.path.replace(&[hub]);
        if self.join.count_star(&mut self.path, hub, rays, &splits, &mut self.tally)? {
            return Ok(());
        }
        rays.chunks(rays.len().div_ceil(2)).try_for_each(|rays| self.count_star(hub, rays, part))
    }

    /// The joining done since the last call.
    pub fn take_operations(&mut self) -> Operations {
        std::mem::take(&mut self.join.operations)
    }
}
