//! Sampling walks.

use super::convert::{Bonds, PyGraph, PyWorkers, key, owned_bonds};
use crate::sample::{Sampler, Space, Sums};
use numpy::{PyArrayMethods, PyReadonlyArray2};
use pyo3::prelude::*;

type Points<'py> = PyReadonlyArray2<'py, f64>;

#[pyfunction]
fn sample(
    workers: &PyWorkers,
    graph: &PyGraph,
    rewired: Bonds,
    space: Option<(Points, Points)>,
    steps: usize,
    stream: (u64, u64),
    batches: Vec<(u64, usize)>,
) -> PyResult<Vec<Vec<[f64; 6]>>> {
    let (py, rewired) = (rewired.py(), owned_bonds(&rewired)?);
    let space = match space {
        Some((sites, faces)) => {
            Some(Space::new(sites.as_array().ncols(), sites.to_vec()?, faces.to_vec()?)?)
        }
        None => None,
    };
    let batches = py.detach(|| {
        let sampler = workers.0.run(|| Sampler::new(&graph.0, &rewired, space.as_ref()))?;
        sampler.run(steps, key(stream), &batches, &workers.0)
    })?;
    let row = |s: &Sums| {
        [s.log_scale, s.count, s.count_squared, s.weight, s.weighted_r2, s.weighted_rewired]
    };
    Ok(batches.iter().map(|sums| sums.iter().map(row).collect()).collect())
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(sample, module)?)
}
