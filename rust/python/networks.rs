//! Making networks.

use super::convert::{Bonds, PyWorkers, key, owned_bonds};
use crate::Error;
use crate::random::{Purpose, Stream};
use crate::rewire::{Rewiring, Rule};
use numpy::{PyArray1, PyArray2, PyArrayMethods};
use pyo3::prelude::*;

type Rewired<'py> = (Bound<'py, PyArray2<i64>>, Bound<'py, PyArray1<bool>>);

#[pyfunction]
fn rewire<'py>(
    workers: &PyWorkers,
    n_sites: usize,
    bonds: Bonds<'py>,
    rule: &str,
    p: f64,
    allow_isolated: bool,
    stream: (u64, u64),
) -> PyResult<Rewired<'py>> {
    let (py, lattice) = (bonds.py(), owned_bonds(&bonds)?);
    let rule = match rule {
        "one-end" => Rule::OneEnd,
        "watts-strogatz" => Rule::WattsStrogatz,
        "newman-watts" => Rule::NewmanWatts,
        _ => return Err(Error::Invalid("unknown rewiring rule").into()),
    };
    let rewiring = Rewiring { rule, p, allow_isolated };
    let apply = || rewiring.apply(n_sites, &lattice, key(stream), &workers.0.stop);
    let (bonds, rewired) = py.detach(|| workers.0.run(apply))?;
    let sites = PyArray1::from_iter(py, bonds.as_flattened().iter().map(|&site| site as i64));
    Ok((sites.reshape([bonds.len(), 2])?, PyArray1::from_vec(py, rewired)))
}

#[pyfunction]
fn draw_bonds(count: usize, n_bonds: usize, stream: (u64, u64)) -> Vec<usize> {
    Stream::new(key(stream), Purpose::Bonds, 0).distinct(count, n_bonds)
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(rewire, module)?)?;
    module.add_function(wrap_pyfunction!(draw_bonds, module)?)
}
