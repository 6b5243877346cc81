"""Functions and given networks as lattices, so that whatever takes a lattice takes them too."""

from __future__ import annotations

import random
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from .._errors import SawnetError, SawnetWarning, argument
from .._formats import as_network
from .._network import Network
from .base import Lattice
from .registry import get_lattice


class Generated(Lattice):
    """A function from a size and a generator to any graph."""

    default_size = 10_000
    is_random = True

    def __init__(self, function: Callable[[int, np.random.Generator], Any]) -> None:
        self._function, self.name = function, getattr(function, "__name__", "function")

    def build(self, size: int, rng: np.random.Generator) -> Network:
        with _seeded_globals(rng):
            graph = self._function(size, rng)
        try:
            # What was set aside is in the result's notes, and needs no warning for each network.
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", SawnetWarning)
                return as_network(graph)
        except SawnetError as error:
            kind = type(graph).__name__
            raise SawnetError(f"the function must return a graph, not {kind}: {error}") from None


class Fixed(Lattice):
    """One given network."""

    name = "network"

    def __init__(self, network: Network) -> None:
        self.network, self.default_size = network, network.n_sites

    def build(self, size: int, rng: np.random.Generator) -> Network:
        if size != self.network.n_sites:
            raise SawnetError(f"a given network has its own size, so leave out {argument('size')}")
        return self.network


def as_lattice(subject: Any) -> Lattice:
    """From a name, a `Lattice`, a function of a size and a generator, or any graph."""
    if isinstance(subject, str | Lattice):
        return subject if isinstance(subject, Generated | Fixed) else get_lattice(subject)
    # A view of a networkx graph's edges can be called, too.
    if callable(subject) and not hasattr(subject, "__len__"):
        return Generated(subject)
    return Fixed(as_network(subject))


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
