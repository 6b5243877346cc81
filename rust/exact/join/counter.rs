//! One thread's working memory, and its way through a bond.

use super::centre::Join;
use super::settings::{Operations, Tuning};
use super::split::Split;
use crate::Result;
use crate::exact::question::{Question, Tally};
use crate::exact::share::Part;
use crate::graph::Bond;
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
        let (within, beyond) = Split::after_left_steps(&self.splits, taken);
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

    /// The joining done since the last call.
    pub fn take_operations(&mut self) -> Operations {
        std::mem::take(&mut self.join.operations)
    }
}
