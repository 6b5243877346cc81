"""Functions and given networks as lattices, so that whatever takes a lattice takes them too."""

from __future__ import annotations

import os
import random
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from .._errors import SawnetError, argument
from .._files import PathLike
from .._formats import as_network, names_a_file
from .._network import Network
from .base import Lattice
from .registry import get_lattice


class Generated(Lattice):
    """A function from a size and a generator to any graph."""

    default_size = 10_000
    is_random = True

    def __init__(self, function: Callable[[int, np.random.Generator], Any]) -> None:
        self._function, self.name = function, getattr(function, "__name__", "function")

    def build(self, size: int, rng: np.random.Generator) -> Any:
        with _seeded_globals(rng):
            return self._function(size, rng)


class Fixed(Lattice):
    """One given network."""

    name = "network"

    def __init__(self, network: Network) -> None:
        self.network, self.default_size = network, network.n_sites

    def build(self, size: int, rng: np.random.Generator) -> Network:
        if size != self.network.n_sites:
            raise SawnetError(f"a given network has its own size, so leave out {argument('size')}")
        return self.network


class FromFile(Fixed):
    """A given network that goes by its path, where it must be told from others."""

    def __init__(self, path: PathLike) -> None:
        super().__init__(as_network(path))
        self.name = os.fspath(path)


def as_lattice(subject: Any) -> Lattice:
    """From a name, a `Lattice`, a function of a size and a generator, or any graph."""
    if isinstance(subject, Generated | Fixed):
        return subject
    if isinstance(subject, str | Lattice) and not is_path(subject):
        return get_lattice(subject)
    # A view of a networkx graph's edges can be called, too.
    if callable(subject) and not hasattr(subject, "__len__"):
        return Generated(subject)
    return Fixed(as_network(subject))


def is_path(subject: Any) -> bool:
    """Whether this names a network file. A lattice of the same name comes first."""
    if not isinstance(subject, str):
        return isinstance(subject, os.PathLike)
    try:
        get_lattice(subject)
    except SawnetError:
        return names_a_file(subject)
    return False


@contextmanager
def _seeded_globals(rng: np.random.Generator) -> Iterator[None]:
    """The seed must reach igraph and older code, which draw from the global generators."""
    states, seed = (random.getstate(), np.random.get_state()), rng.bit_generator.random_raw()
    random.seed(int(seed))
    np.random.seed(seed >> 32)
    try:
        yield
    finally:
        random.setstate(states[0])
        np.random.set_state(states[1])
