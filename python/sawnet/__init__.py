"""Self-avoiding walks and connective constants on small-world networks."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from . import theory as theory
    from ._core import __version__ as __version__
    from ._count import count_walks as count_walks
    from ._count import count_walks_per_site as count_walks_per_site
    from ._errors import SawnetError as SawnetError
    from ._errors import SawnetWarning as SawnetWarning
    from ._formats import read_network as read_network
    from ._formats import write_network as write_network
    from ._lattices.base import Lattice as Lattice
    from ._lattices.base import Series as Series
    from ._lattices.registry import get_lattice as get_lattice
    from ._lattices.registry import load_plugin as load_plugin
    from ._lattices.registry import register_lattice as register_lattice
    from ._lattices.unit_cell import UnitCellLattice as UnitCellLattice
    from ._network import Network as Network
    from ._reproduce import reproduce as reproduce
    from ._results import Prediction as Prediction
    from ._results import Result as Result
    from ._results import Sweep as Sweep
    from ._results import load as load
    from ._rewire import rewire as rewire
    from ._simulate import measure as measure
    from ._simulate import simulate as simulate
    from ._sweep import sweep as sweep
    from .theory._api import predict as predict

# Names load on first use, so that `import sawnet` and `sawnet --help` do not wait for numpy.
_HOMES = {
    "Lattice": "_lattices.base",
    "Network": "_network",
    "Prediction": "_results",
    "Result": "_results",
    "SawnetError": "_errors",
    "SawnetWarning": "_errors",
    "Series": "_lattices.base",
    "Sweep": "_results",
    "UnitCellLattice": "_lattices.unit_cell",
    "__version__": "_core",
    "count_walks": "_count",
    "count_walks_per_site": "_count",
    "get_lattice": "_lattices.registry",
    "load": "_results",
    "load_plugin": "_lattices.registry",
    "measure": "_simulate",
    "predict": "theory._api",
    "read_network": "_formats",
    "register_lattice": "_lattices.registry",
    "reproduce": "_reproduce",
    "rewire": "_rewire",
    "simulate": "_simulate",
    "sweep": "_sweep",
    "write_network": "_formats",
}
__all__ = [*_HOMES, "theory"]


def __getattr__(name: str) -> Any:
    if name == "theory":
        return importlib.import_module(".theory", __name__)
    if name not in _HOMES:
        raise AttributeError(f"module 'sawnet' has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return sorted(__all__)
