//! The Python bindings. They only convert: arrays are copied, and then the GIL is released.

use crate::Error;
use crate::cost::Costs;
use crate::enumerate::{Enumeration, Method, Part, Quantity, Shrink, Tuning};
use crate::graph::{Bond, Graph};
use crate::random::{Key, Purpose, Stream};
use crate::rewire::{Rewiring, Rule};
use crate::sample::Sampler;
use crate::space::Space;
use crate::workers::Workers;
use numpy::{PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::exceptions::{PyInterruptedError, PyOverflowError, PyValueError};
use pyo3::prelude::*;
use std::collections::BTreeMap;

type Bonds<'py> = PyReadonlyArray2<'py, i64>;
type Points<'py> = PyReadonlyArray2<'py, f64>;
type Rewired<'py> = (Bound<'py, PyArray2<i64>>, Bound<'py, PyArray1<bool>>);

const JOINS: [(&str, Shrink); 3] =
    [("join", Shrink::Not), ("merge", Shrink::Merge), ("prune", Shrink::Prune)];

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        match error {
            Error::Stopped => PyInterruptedError::new_err("the workers were stopped"),
            Error::Overflow => PyOverflowError::new_err("a total does not fit in 128 bits"),
            Error::Invalid(cause) => PyValueError::new_err(cause),
        }
    }
}

fn owned_bonds(array: &Bonds) -> PyResult<Vec<Bond>> {
    let site = |index: i64| u32::try_from(index).unwrap_or(u32::MAX);
    match array.as_array().ncols() {
        2 => Ok(array.as_slice()?.as_chunks().0.iter().map(|pair| pair.map(site)).collect()),
        _ => Err(Error::Invalid("bonds must have two columns").into()),
    }
}

fn key((seed, network): (u64, u64)) -> Key {
    Key { seed, network }
}

#[pyclass(frozen, name = "Graph", module = "sawnet._core")]
struct PyGraph(Graph);

#[pyclass(frozen, name = "Workers", module = "sawnet._core")]
struct PyWorkers(Workers);

#[pymethods]
impl PyWorkers {
    #[new]
    fn new(threads: usize) -> PyResult<Self> {
        Ok(Self(Workers::new(threads)?))
    }

    fn stop(&self) {
        self.0.stop.raise();
    }

    fn graph(&self, py: Python, n_sites: usize, bonds: Bonds) -> PyResult<PyGraph> {
        let bonds = owned_bonds(&bonds)?;
        Ok(PyGraph(py.detach(|| self.0.run(|| Graph::new(n_sites, &bonds)))?))
    }

    fn rewire<'py>(
        &self,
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
        let apply = || rewiring.apply(n_sites, &lattice, key(stream), &self.0.stop);
        let (bonds, rewired) = py.detach(|| self.0.run(apply))?;
        let sites = PyArray1::from_iter(py, bonds.as_flattened().iter().map(|&site| site as i64));
        Ok((sites.reshape([bonds.len(), 2])?, PyArray1::from_vec(py, rewired)))
    }

    fn costs(
        &self,
        py: Python,
        graph: &PyGraph,
        steps: usize,
    ) -> PyResult<BTreeMap<&str, Vec<f64>>> {
        let costs = py.detach(|| {
            self.0.run(|| {
                let costs = Costs::new(&graph.0, steps, &self.0.stop)?;
                let joins = JOINS.map(|(name, shrink)| Ok((name, costs.join(shrink)?)));
                joins.into_iter().chain([Ok(("search", costs.search))]).collect()
            })
        })?;
        Ok(costs)
    }

    #[pyo3(signature = (graph, bonds, steps, quantity, kernel, part=(0, 1), starts=None, simd=true))]
    #[expect(clippy::too_many_arguments, reason = "Python passes them by keyword")]
    fn enumerate(
        &self,
        graph: &PyGraph,
        bonds: Bonds,
        steps: usize,
        quantity: &str,
        kernel: &str,
        part: (usize, usize),
        starts: Option<PyReadonlyArray1<bool>>,
        simd: bool,
    ) -> PyResult<BTreeMap<u32, Vec<u128>>> {
        let quantity = match quantity {
            "walks" => Quantity::Walks,
            "per-site" => Quantity::WalksPerSite,
            "polygons" => Quantity::Polygons,
            _ => return Err(Error::Invalid("unknown quantity").into()),
        };
        let method = match kernel {
            "search" => Method::Search,
            _ => {
                let found = JOINS.iter().find(|(name, _)| *name == kernel);
                let &(_, shrink) = found.ok_or(Error::Invalid("unknown kernel"))?;
                Method::Join(Tuning { simd, ..Tuning::new(shrink) })
            }
        };
        let part = Part { index: part.0, of: part.1 };
        let starts = starts.map(|starts| starts.as_array().to_vec());
        let (py, bonds) = (bonds.py(), owned_bonds(&bonds)?);
        let job =
            Enumeration { graph: &graph.0, steps, quantity, method, starts: starts.as_deref() };
        Ok(py.detach(|| job.run(&bonds, part, &self.0))?)
    }

    fn sample(
        &self,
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
            let sampler = self.0.run(|| Sampler::new(&graph.0, &rewired, space.as_ref()))?;
            sampler.run(steps, key(stream), &batches, &self.0)
        })?;
        let row = |s: &crate::sample::Sums| {
            [s.log_scale, s.count, s.count_squared, s.weight, s.weighted_r2, s.weighted_rewired]
        };
        Ok(batches.iter().map(|sums| sums.iter().map(row).collect()).collect())
    }
}

#[pyfunction]
fn draw_bonds(count: usize, n_bonds: usize, stream: (u64, u64)) -> Vec<usize> {
    Stream::new(key(stream), Purpose::Bonds, 0).distinct(count, n_bonds)
}

#[pymodule]
fn _core(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<PyGraph>()?;
    module.add_class::<PyWorkers>()?;
    module.add_function(wrap_pyfunction!(draw_bonds, module)?)
}
