"""Units of work. They are plain data, so any process with sawnet can do one, plugin or not."""

from __future__ import annotations

import copy
import hashlib
import json
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import astuple, dataclass
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._network.geometry import space_of
from .._network import Network

T = TypeVar("T")
Bonds = NDArray[np.int64]


class Source:
    """The bulky part of a job, which a worker is sent once: an unrewired or given network.

    `bonds` limits enumeration to those, and `starts` limits counts per site to the sites marked.
    """

    def __init__(
        self, network: Network, bonds: Bonds | None = None, starts: NDArray[np.bool_] | None = None
    ) -> None:
        self.n_sites, self.edges, self.rewired = network.n_sites, network.edges, network.rewired
        self.space, self.bonds, self.starts = space_of(network), bonds, starts
        self.fingerprint = fingerprint(network)
        self.key = _digest(self.fingerprint, bonds, starts)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Dask unpacks arrays in place, where they may be misaligned for the kernel.
        vars(self).update(copy.deepcopy(state))


def fingerprint(network: Network) -> str:
    # Single precision hides last-digit differences between machines.
    places = (network.positions, network.periods)
    rounded = [None if x is None else (x.round(6) + 0.0).astype("<f4") for x in places]
    return _digest(str(network.n_sites), network.edges, network.rewired, *rounded)


def _digest(text: str, *arrays: NDArray[Any] | None) -> str:
    digest = hashlib.sha256(text.encode())
    for array in arrays:
        digest.update(b"-" if array is None else f"{array.shape}".encode() + array.tobytes())
    return digest.hexdigest()[:16]


@dataclass(frozen=True)
class Draw:
    """Names one network: a source, rewired by network `index`'s share of the seed."""

    source: str
    p: float = 0.0
    rewiring: str = "one-end"
    allow_isolated: bool = False
    seed: int = 0
    index: int = 0

    @property
    def stream(self) -> tuple[int, int]:
        return self.seed, self.index

    def rewire(
        self, n_sites: int, edges: Bonds, workers: _core.Workers
    ) -> tuple[Bonds, NDArray[np.bool_]]:
        rule = (self.rewiring, self.p, self.allow_isolated)
        return _core.rewire(workers, n_sites, edges, *rule, self.stream)

    def build(self, source: Source, workers: _core.Workers) -> Built:
        edges, rewired = source.edges, source.rewired
        if self.p > 0:
            edges, rewired = self.rewire(source.n_sites, edges, workers)
        shortcuts = edges[:0] if rewired is None else edges[rewired]
        return Built(workers.graph(source.n_sites, edges), edges, shortcuts)


class Built(NamedTuple):
    graph: _core.Graph
    edges: Bonds
    shortcuts: Bonds


@dataclass(frozen=True)
class Enumerate:
    """Count exactly around one of `chunks` shares of the bonds, or of `sample` drawn from them."""

    draw: Draw
    steps: int
    quantity: str
    kernel: str
    sample: int | None
    chunk: int
    chunks: int
    part: int
    parts: int

    def run(self, source: Source, built: Built, workers: _core.Workers) -> dict[str, Any]:
        bonds = built.edges if source.bonds is None else source.bonds
        if self.sample is not None:
            bonds = bonds[_core.draw_bonds(self.sample, len(bonds), self.draw.stream)]
        share = ((self.chunk, self.chunks), (self.part, self.parts), source.starts)
        what = (self.steps, self.quantity, self.kernel)
        rows = _core.count(workers, built.graph, bonds, *what, *share)
        return {
            "sites": source.n_sites,
            "bonds": len(built.edges),
            "counted": len(bonds[self.chunk :: self.chunks]),
            "rows": list(rows.items()),
        }


@dataclass(frozen=True)
class Sample:
    """Grow batches of walks, each given as its number and its size."""

    draw: Draw
    steps: int
    batches: tuple[tuple[int, int], ...]

    def run(self, source: Source, built: Built, workers: _core.Workers) -> list[list[list[float]]]:
        what = (source.space, self.steps, self.draw.stream, self.batches)
        return _core.sample(workers, built.graph, built.shortcuts, *what)


Unit = Enumerate | Sample


def unit_key(unit: Unit) -> str:
    """A unit's name in a checkpoint, and so part of that format."""
    return json.dumps(["sample" if isinstance(unit, Sample) else "enumerate", *astuple(unit)])


class Recent(Generic[T]):
    """The last few values made. Threads that want the same one wait for a single making."""

    def __init__(self, size: int) -> None:
        self._size, self._lock = size, threading.Lock()
        self._slots: OrderedDict[Hashable, tuple[threading.Lock, list[T]]] = OrderedDict()

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        with self._lock:
            making, made = self._slots.setdefault(key, (threading.Lock(), []))
            self._slots.move_to_end(key)
            if len(self._slots) > self._size:
                self._slots.popitem(last=False)
        with making:
            if not made:
                made.append(make())
            return made[0]


def perform(unit: Unit, source: Source, networks: Recent[Built], workers: _core.Workers) -> Any:
    built = networks.get(unit.draw, lambda: unit.draw.build(source, workers))
    return unit.run(source, built, workers)
