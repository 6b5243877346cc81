//! Transfer matrices.

use super::convert::PyWorkers;
use crate::transfer::{Allowance, Cut, Goal, Guess, Link, Order, Tube, solve};
use pyo3::prelude::*;

#[pyclass(frozen, name = "Tube", module = "sawnet._core")]
struct PyTube(Tube);

#[pymethods]
impl PyTube {
    /// A bond is its two sites, its shift, whether it crosses the seam, and its weight's number.
    #[new]
    fn new(
        n_sites: usize,
        bonds: Vec<(usize, usize, i32, bool, usize)>,
        weights: Vec<Vec<f64>>,
    ) -> PyResult<Self> {
        let with_link = |(from, to, shift, crosses_seam, weight)| {
            (from, Link { to, shift, crosses_seam, weight })
        };
        Ok(Self(Tube::new(
            n_sites,
            &bonds.into_iter().map(with_link).collect::<Vec<_>>(),
            weights,
        )?))
    }

    /// Returns the cut at which the sweep starts, its sites in turn, and its rough number of moves.
    fn order(
        &self,
        workers: &Bound<PyWorkers>,
        cut: Vec<i32>,
    ) -> PyResult<(Vec<i32>, Vec<usize>, f64)> {
        let (py, workers) = (workers.py(), &workers.get().0);
        let (order, moves) =
            py.detach(|| workers.run(|| Order::find(&self.0, Cut(cut), &workers.stop)))?;
        Ok((order.start.0, order.sites, moves))
    }

    /// Returns μ, the slope and the price in nanoseconds. With no `expected_growth`, the goal is
    /// the tube's own connective constant. A `guess` is a μ and a slope. The `allowance` is the
    /// nanoseconds expected, the most nanoseconds, and the most bytes.
    fn solve(
        &self,
        workers: &Bound<PyWorkers>,
        order: (Vec<i32>, Vec<usize>),
        expected_growth: Option<f64>,
        guess: Option<(f64, f64)>,
        allowance: (f64, f64, usize),
    ) -> PyResult<(f64, f64, f64)> {
        let (py, workers) = (workers.py(), &workers.get().0);
        let order = Order { start: Cut(order.0), sites: order.1 };
        let guess = guess.map(|(mu, slope)| Guess { log_x: -mu.ln(), slope });
        let goal = expected_growth
            .map_or(Goal::Tube, |expected_growth| Goal::Plane { guess, expected_growth });
        let (expected_nanoseconds, most_nanoseconds, most_bytes) = allowance;
        let allowance = Allowance { expected_nanoseconds, most_nanoseconds, most_bytes };
        let found = py.detach(|| solve(&self.0, &order, goal, allowance, workers))?;
        Ok((found.mu, found.slope, found.nanoseconds))
    }
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<PyTube>()
}
