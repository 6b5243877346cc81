//! Exact counts.

use super::convert::{Bonds, PyGraph, PyWorkers, owned_bonds};
use crate::Error;
use crate::exact::{self, Allowance, Division, Part, Quantity, Question, Rows, Share};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyInt;
use std::collections::BTreeMap;

type Chosen<'py> = Option<PyReadonlyArray1<'py, bool>>;

#[pyclass(frozen, name = "Question", module = "sawnet._core")]
struct PyQuestion {
    graph: Py<PyGraph>,
    steps: usize,
    quantity: Quantity,
    starts: Option<Vec<bool>>,
    ends: Option<Vec<bool>>,
}

#[pymethods]
impl PyQuestion {
    #[new]
    #[pyo3(signature = (graph, steps, quantity, starts=None, ends=None))]
    fn new(
        graph: Py<PyGraph>,
        steps: usize,
        quantity: &str,
        starts: Chosen,
        ends: Chosen,
    ) -> PyResult<Self> {
        let quantity = match quantity {
            "walks" => Quantity::Walks,
            "per-site" => Quantity::WalksPerSite,
            "between" => Quantity::WalksBetween,
            "polygons" => Quantity::Polygons,
            _ => return Err(Error::Invalid("unknown quantity").into()),
        };
        let [starts, ends] =
            [starts, ends].map(|sites| sites.map(|sites| sites.as_array().to_vec()));
        Ok(Self { graph, steps, quantity, starts, ends })
    }

    /// From the engines that divide their work, or, given the nanoseconds to beat, from the others.
    #[pyo3(signature = (workers, to_beat=None))]
    fn quotes(
        &self,
        py: Python,
        workers: &PyWorkers,
        to_beat: Option<f64>,
    ) -> PyResult<Vec<(&'static str, &'static str, Vec<f64>)>> {
        let nanoseconds = to_beat.unwrap_or(f64::INFINITY);
        let question = self.within(Allowance { nanoseconds, ..Allowance::ANY });
        let ask = || exact::quotes(question, to_beat.is_some(), &workers.0.stop);
        let quotes = py.detach(|| workers.0.run(ask))?;
        Ok(quotes.into_iter().map(|(name, how, costs)| (name, spelt(how), costs)).collect())
    }

    /// One share of a count that divides.
    #[pyo3(signature = (workers, engine, bonds, chunk=(0, 1), part=(0, 1)))]
    fn count<'py>(
        &self,
        workers: &PyWorkers,
        engine: &str,
        bonds: Bonds<'py>,
        chunk: (usize, usize),
        part: (usize, usize),
    ) -> PyResult<PyRows<'py>> {
        let [chunk, part] = [chunk, part].map(|(index, of)| Part { index, of });
        let (py, share) = (bonds.py(), Share { bonds: &owned_bonds(&bonds)?, chunk, part });
        let question = self.within(Allowance::ANY);
        converted(py, py.detach(|| exact::count(engine, question, share, &workers.0))?)
    }

    /// A whole count, which raises `TimeoutError` or `MemoryError` if it passes its allowance.
    fn attempt<'py>(
        &self,
        py: Python<'py>,
        workers: &PyWorkers,
        engine: &str,
        nanoseconds: f64,
        memory: usize,
    ) -> PyResult<PyRows<'py>> {
        let question = self.within(Allowance { nanoseconds, bytes: memory });
        converted(py, py.detach(|| exact::count(engine, question, Share::whole(&[]), &workers.0))?)
    }
}

impl PyQuestion {
    fn within(&self, allowance: Allowance) -> Question<'_> {
        let Self { steps, quantity, .. } = *self;
        let (starts, ends) = (self.starts.as_deref(), self.ends.as_deref());
        Question { graph: &self.graph.get().0, steps, quantity, starts, ends, allowance }
    }
}

type PyRows<'py> = BTreeMap<u32, Vec<Bound<'py, PyInt>>>;

/// Most counts fit in a word, and those convert many times faster.
fn converted(py: Python<'_>, rows: Rows) -> PyResult<PyRows<'_>> {
    let convert = |count| match u64::try_from(&count) {
        Ok(small) => Ok(PyInt::new(py, small)),
        Err(_) => num_bigint::BigUint::into_pyobject(count, py),
    };
    let row = |(site, row): (u32, Vec<_>)| {
        Ok((site, row.into_iter().map(convert).collect::<PyResult<_>>()?))
    };
    rows.into_iter().map(row).collect()
}

fn spelt(division: Division) -> &'static str {
    match division {
        Division::FirstBond => "first bond",
        Division::MiddleBond => "middle bond",
        Division::Stars => "stars",
        Division::Whole => "whole",
    }
}

#[pyfunction]
fn division(engine: &str) -> PyResult<&'static str> {
    Ok(spelt(exact::division(engine)?))
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<PyQuestion>()?;
    module.add_function(wrap_pyfunction!(division, module)?)
}
