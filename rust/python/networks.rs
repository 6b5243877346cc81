//! Making networks, and measuring distances on them.

use super::convert::{Bonds, Pairs, PyGraph, PyWorkers, array, key, owned_bonds};
use crate::distances;
use crate::graph::Graph;
use crate::random::{Purpose, Stream, random_pairs};
use crate::rewire::{Choice, Rewiring, rule_names};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

#[pyfunction]
fn rewire<'py>(
    workers: &PyWorkers,
    n_sites: usize,
    bonds: Bonds<'py>,
    rule: &str,
    p: f64,
    allow_isolated: bool,
    stream: (u64, u64),
) -> PyResult<(Pairs<'py>, Bound<'py, PyArray1<bool>>)> {
    let (py, bonds) = (bonds.py(), owned_bonds(&bonds)?);
    let rewiring = Rewiring { rule, choice: Choice::Each(p), allow_isolated };
    let apply =
        || rewiring.apply(&Graph::new(n_sites, &bonds)?, &bonds, key(stream), &workers.0.stop);
    let (bonds, rewired) = py.detach(|| workers.0.run(apply))?;
    Ok((array(py, &bonds)?, PyArray1::from_vec(py, rewired)))
}

#[pyfunction]
fn random_bonds(py: Python<'_>, n_sites: usize, count: usize, seed: u64) -> PyResult<Pairs<'_>> {
    let mut random = Stream::new(key((seed, 0)), Purpose::Bonds, 0);
    array(py, &py.detach(|| random_pairs(n_sites, count, &mut random)))
}

#[pyfunction]
fn draw_bonds(count: usize, n_bonds: usize, stream: (u64, u64)) -> Vec<usize> {
    Stream::new(key(stream), Purpose::Bonds, 0).distinct(count, n_bonds)
}

#[pyfunction]
fn loop_lengths(workers: &PyWorkers, graph: &PyGraph, bonds: Bonds) -> PyResult<Vec<u32>> {
    let (py, bonds) = (bonds.py(), owned_bonds(&bonds)?);
    Ok(py.detach(|| workers.0.run(|| distances::loop_lengths(&graph.0, &bonds, &workers.0.stop)))?)
}

#[pyfunction]
fn shells(
    py: Python,
    workers: &PyWorkers,
    graph: &PyGraph,
    starts: Vec<u32>,
) -> PyResult<Vec<Vec<u32>>> {
    Ok(py.detach(|| workers.0.run(|| distances::shells(&graph.0, &starts, &workers.0.stop)))?)
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(loop_lengths, module)?)?;
    module.add_function(wrap_pyfunction!(shells, module)?)?;
    module.add("REWIRINGS", PyTuple::new(module.py(), rule_names().collect::<Vec<_>>())?)?;
    module.add_function(wrap_pyfunction!(random_bonds, module)?)?;
    module.add_function(wrap_pyfunction!(rewire, module)?)?;
    module.add_function(wrap_pyfunction!(draw_bonds, module)?)
}
