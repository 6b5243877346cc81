"""The network that a unit works on, as plain data: any process with sawnet can build it."""

from __future__ import annotations

import copy
import hashlib
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._network import Network
from .._network.geometry import space_of

Bonds = NDArray[np.int64]


class Base:
    """The bulky part of a job, which a worker is sent once: an unrewired or given network.

    `bonds` limits enumeration to those. `starts` and `ends` mark where counted walks may do so.
    """

    def __init__(
        self,
        network: Network,
        bonds: Bonds | None = None,
        starts: NDArray[np.bool_] | None = None,
        ends: NDArray[np.bool_] | None = None,
    ) -> None:
        self.n_sites, self.edges, self.rewired = network.n_sites, network.edges, network.rewired
        self.space, self.bonds, self.starts, self.ends = space_of(network), bonds, starts, ends
        self.fingerprint = fingerprint(network)
        self.key = self._key()

    def around(self, bonds: Bonds) -> Base:
        """The same network, with enumeration limited to these bonds."""
        other = copy.copy(self)
        other.bonds = bonds
        other.key = other._key()
        return other

    def _key(self) -> str:
        # Checkpoints know a base without ends by a key that does not mention them.
        ends = [] if self.ends is None else [self.ends]
        return _digest(self.fingerprint, self.bonds, self.starts, *ends)

    @property
    def about(self) -> dict[str, Any]:
        return {"sites": self.n_sites, "bonds": len(self.edges), "fingerprint": self.fingerprint}

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Dask unpacks arrays in place, where they may be misaligned for Rust.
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
    """Names one network: a base, rewired by network `index`'s share of the seed."""

    base: str
    p: float = 0.0
    rewiring: str = "one-end"
    allow_isolated: bool = False
    seed: int = 0
    index: int = 0

    @property
    def stream(self) -> tuple[int, int]:
        return self.seed, self.index

    @property
    def key(self) -> list[Any]:
        return [self.base, self.p, self.rewiring, self.allow_isolated, self.seed, self.index]

    def rewire(
        self, n_sites: int, edges: Bonds, workers: _core.Workers
    ) -> tuple[Bonds, NDArray[np.bool_]]:
        rule = (self.rewiring, self.p, self.allow_isolated)
        return _core.rewire(workers, n_sites, edges, *rule, self.stream)

    def build(self, base: Base, workers: _core.Workers) -> Built:
        edges, rewired = base.edges, base.rewired
        if self.p > 0:
            edges, rewired = self.rewire(base.n_sites, edges, workers)
        shortcuts = edges[:0] if rewired is None else edges[rewired]
        return Built(workers.graph(base.n_sites, edges), edges, shortcuts)


class Built(NamedTuple):
    graph: _core.Graph
    edges: Bonds
    shortcuts: Bonds
