//! Two ways to tell whether a new bond would be a loop or a repeat.

use crate::graph::{Bond, Graph};
use crate::rewire::draft::Draft;

/// The bonds that are there at the moment.
pub trait Present {
    /// Its place among the prices.
    const KIND: usize;

    /// Adds the bond, unless it is a loop or is there already.
    fn try_add(&mut self, bond: Bond) -> bool;

    fn remove(&mut self, bond: Bond);
}

impl Present for Draft<'_> {
    const KIND: usize = 1;

    fn try_add(&mut self, bond: Bond) -> bool {
        self.try_occupy(bond)
    }

    fn remove(&mut self, bond: Bond) {
        self.vacate(bond);
    }
}

/// For each two sites, whether a bond between them is ruled out. That needs no search.
pub struct Matrix {
    is_directed: bool,
    n_sites: usize,
    is_taken: Vec<bool>,
}

impl Matrix {
    pub fn of(graph: &Graph) -> Self {
        let (n_sites, is_directed) = (graph.n_sites(), graph.is_directed());
        let mut matrix = Self { is_directed, n_sites, is_taken: vec![false; n_sites * n_sites] };
        matrix.is_taken.iter_mut().step_by(n_sites + 1).for_each(|a_loop| *a_loop = true);
        graph.bonds().for_each(|bond| *matrix.entry(bond) = true);
        matrix
    }

    #[inline(always)]
    fn entry(&mut self, [a, b]: Bond) -> &mut bool {
        let [a, b] = if self.is_directed { [a, b] } else { [a.min(b), a.max(b)] };
        &mut self.is_taken[a as usize * self.n_sites + b as usize]
    }
}

impl Present for Matrix {
    const KIND: usize = 0;

    #[inline(always)]
    fn try_add(&mut self, bond: Bond) -> bool {
        !std::mem::replace(self.entry(bond), true)
    }

    #[inline(always)]
    fn remove(&mut self, bond: Bond) {
        *self.entry(bond) = false;
    }
}
