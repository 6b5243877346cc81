//! Exact counts. Times are nanoseconds of one core.

use super::convert::{Bonds, Pairs, PyGraph, PyWorkers, array, owned_bonds};
use crate::Error;
use crate::exact::divided::{self, Division, Engine};
use crate::exact::prices::Priced;
use crate::exact::whole::{self, Allowance, WHOLE};
use crate::exact::{Part, Quantity, Question, Rows, Share, pieces};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyTuple};
use std::collections::BTreeMap;

type Chosen<'py> = Option<PyReadonlyArray1<'py, bool>>;
type Numbers<'py> = Bound<'py, PyArray1<u32>>;
/// The rows of counts, and the name, number and price of each kind of operation that they took.
type Answer<'py> = (BTreeMap<u32, Vec<Bound<'py, PyInt>>>, Vec<(&'static str, usize, f64)>);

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
        let question = Self { graph, steps, quantity, starts, ends };
        question.borrowed().check()?;
        Ok(question)
    }

    /// From each engine that divides its work: its name, division, and cost for each length.
    #[pyo3(signature = (workers, cell=None, rival=f64::INFINITY))]
    fn quotes(
        &self,
        py: Python,
        workers: &PyWorkers,
        cell: Option<Bonds>,
        rival: f64,
    ) -> PyResult<Vec<(&'static str, &'static str, Vec<f64>)>> {
        let cell = cell.as_ref().map(owned_bonds).transpose()?;
        let ask = || divided::quotes(self.borrowed(), cell.as_deref(), rival, &workers.0.stop);
        let quotes = py.detach(|| workers.0.run(ask))?.into_iter();
        Ok(quotes.map(|quote| (quote.name, spelt(quote.division), quote.costs)).collect())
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
    ) -> PyResult<Answer<'py>> {
        let [chunk, part] = [chunk, part].map(|(index, of)| Part { index, of });
        let (py, share) = (bonds.py(), Share { bonds: &owned_bonds(&bonds)?, chunk, part });
        let engine = Engine::named(engine)?;
        converted(py, py.detach(|| engine.count(self.borrowed(), share, &workers.0))?)
    }

    /// From each engine that takes the graph whole: its name and forecast.
    fn forecasts(
        &self,
        py: Python,
        workers: &PyWorkers,
        to_beat: f64,
    ) -> PyResult<Vec<(&'static str, f64)>> {
        let ask = || whole::forecasts(self.borrowed(), to_beat, &workers.0.stop);
        Ok(py.detach(|| workers.0.run(ask))?)
    }

    /// A whole count, which raises `TimeoutError` or `MemoryError` if it passes its allowance.
    fn attempt<'py>(
        &self,
        py: Python<'py>,
        workers: &PyWorkers,
        engine: &str,
        expected: f64,
        most: f64,
        memory: usize,
    ) -> PyResult<Answer<'py>> {
        let allowance = Allowance { expected, nanoseconds: most, bytes: memory };
        converted(py, py.detach(|| whole::attempt(engine, self.borrowed(), allowance, &workers.0))?)
    }

    /// The site that each site of the pieces stands for, their bonds, and each bond's piece.
    fn pieces<'py>(&self, py: Python<'py>) -> PyResult<(Numbers<'py>, Pairs<'py>, Numbers<'py>)> {
        let found = py.detach(|| pieces::pieces(self.borrowed()));
        let [names, labels] = [found.names, found.labels].map(|list| PyArray1::from_vec(py, list));
        Ok((names, array(py, &found.bonds)?, labels))
    }

    /// The sites within the question's steps of a start.
    fn near_starts<'py>(&self, py: Python<'py>) -> Numbers<'py> {
        PyArray1::from_vec(py, py.detach(|| self.borrowed().near_starts().sites))
    }
}

impl PyQuestion {
    fn borrowed(&self) -> Question<'_> {
        let Self { steps, quantity, .. } = *self;
        let (starts, ends) = (self.starts.as_deref(), self.ends.as_deref());
        Question { graph: &self.graph.get().0, steps, quantity, starts, ends }
    }
}

/// Most counts fit in a word, and those convert many times faster.
fn converted(py: Python<'_>, (rows, bill): (Rows, Vec<Priced>)) -> PyResult<Answer<'_>> {
    let convert = |count| match u64::try_from(&count) {
        Ok(small) => Ok(PyInt::new(py, small)),
        Err(_) => num_bigint::BigUint::into_pyobject(count, py),
    };
    let row = |(site, row): (u32, Vec<_>)| {
        Ok((site, row.into_iter().map(convert).collect::<PyResult<_>>()?))
    };
    let rows = rows.into_iter().map(row).collect::<PyResult<_>>()?;
    Ok((rows, bill.into_iter().map(|line| (line.name, line.count, line.price)).collect()))
}

fn spelt(division: Division) -> &'static str {
    match division {
        Division::FirstBond => "first bond",
        Division::MiddleBond => "middle bond",
        Division::Stars => "stars",
        Division::Orbits => "orbits",
    }
}

#[pyfunction]
fn division(engine: &str) -> PyResult<&'static str> {
    match WHOLE.iter().any(|&(name, _)| name == engine) {
        true => Ok("whole"),
        false => Ok(spelt(Engine::named(engine)?.division())),
    }
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<PyQuestion>()?;
    module.add("WHOLE_ENGINES", PyTuple::new(module.py(), WHOLE.map(|(name, _)| name))?)?;
    module.add_function(wrap_pyfunction!(division, module)?)
}
