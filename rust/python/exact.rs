//! Exact counts.

use super::convert::{Bonds, PyGraph, PyWorkers, owned_bonds};
use crate::Error;
use crate::exact::{self, Division, Part, Quantity, Question, Rows, Share};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

fn quantity_from(name: &Bound<PyAny>) -> PyResult<Quantity> {
    match name.extract()? {
        "walks" => Ok(Quantity::Walks),
        "per-site" => Ok(Quantity::WalksPerSite),
        "polygons" => Ok(Quantity::Polygons),
        _ => Err(Error::Invalid("unknown quantity").into()),
    }
}

#[pyfunction]
fn quotes(
    py: Python,
    workers: &PyWorkers,
    graph: &PyGraph,
    steps: usize,
    #[pyo3(from_py_with = quantity_from)] quantity: Quantity,
) -> PyResult<Vec<(&'static str, &'static str, Vec<f64>)>> {
    let question = Question::new(&graph.0, steps, quantity);
    let quotes = py.detach(|| workers.0.run(|| exact::quotes(question, &workers.0.stop)))?;
    let named = |division| match division {
        Division::FirstBond => "first bond",
        Division::MiddleBond => "middle bond",
        Division::Stars => "stars",
        Division::Whole => "whole",
    };
    Ok(quotes.into_iter().map(|(name, division, costs)| (name, named(division), costs)).collect())
}

#[pyfunction]
#[pyo3(signature = (workers, graph, bonds, steps, quantity, engine, chunk=(0, 1), part=(0, 1), starts=None))]
#[expect(clippy::too_many_arguments, reason = "Python passes them by keyword")]
fn count(
    workers: &PyWorkers,
    graph: &PyGraph,
    bonds: Bonds,
    steps: usize,
    #[pyo3(from_py_with = quantity_from)] quantity: Quantity,
    engine: &str,
    chunk: (usize, usize),
    part: (usize, usize),
    starts: Option<PyReadonlyArray1<bool>>,
) -> PyResult<Rows> {
    let [chunk, part] = [chunk, part].map(|(index, of)| Part { index, of });
    let starts = starts.map(|starts| starts.as_array().to_vec());
    let (py, bonds) = (bonds.py(), &owned_bonds(&bonds)?);
    let question =
        Question { starts: starts.as_deref(), ..Question::new(&graph.0, steps, quantity) };
    Ok(py.detach(|| exact::count(engine, question, Share { bonds, chunk, part }, &workers.0))?)
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(quotes, module)?)?;
    module.add_function(wrap_pyfunction!(count, module)?)
}
