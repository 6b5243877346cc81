//! The Python bindings. They only convert: arrays are copied, and then the GIL is released.

mod convert;
mod exact;
mod networks;
mod sample;
mod transfer;

use pyo3::prelude::*;

#[pymodule]
fn _core(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<convert::PyGraph>()?;
    module.add_class::<convert::PyWorkers>()?;
    exact::register(module)?;
    networks::register(module)?;
    sample::register(module)?;
    transfer::register(module)
}
