"""What a measurement is made on: an ensemble of rewired lattices, or one given network."""

from __future__ import annotations

import copy
from typing import Any

from ._errors import one_of, probability
from ._lattices.base import Lattice, build, size_of
from ._lattices.registry import get_lattice, origin_of
from ._lattices.unit_cell import unit_cell, wrap_length
from ._network import Network
from ._rewire import REWIRINGS
from ._run.units import Draw, Source


class Given:
    p = 0.0
    varies = False
    cells = 1

    def __init__(self, network: Network) -> None:
        self.pilot = Source(network)
        self.parameters: dict[str, Any] = {}
        self.identity = {"graph": self.pilot.fingerprint}
        self.about = describe(self.pilot) | {"notes": list(network.notes)}
        self.has_shortcuts = network.rewired is not None

    def network(self, seed: int, index: int) -> tuple[Draw, Source]:
        return Draw(self.pilot.key, seed=seed), self.pilot

    def cautions(self, steps: int) -> list[str]:
        return []


class Ensemble:
    """Networks rewired from one lattice.

    Attributes:
        pilot: The unrewired network on which work is estimated, the same for every seed.
        varies: Whether one network differs from the next.
        cells: How many times symmetry repeats the bonds that are enumerated.
    """

    has_shortcuts = True

    def __init__(
        self, lattice: str | Lattice, p: float, size: int | None, rewiring: str, isolated: bool
    ) -> None:
        self.lattice, p = get_lattice(lattice), probability(p)
        self.rewiring, self.isolated = one_of("rewiring", rewiring, REWIRINGS), bool(isolated)
        self.size = size_of(self.lattice, size)
        self._unrewired = build(self.lattice, self.size)
        self._whole = Source(self._unrewired)
        self.identity = {"lattice definition": self._whole.fingerprint}
        self.about = describe(self._whole) | {"origin": origin_of(self.lattice)}
        if cell := unit_cell(self.lattice):
            self.about["axes"] = len(cell.vectors)
        self._set(p)

    def _set(self, p: float) -> None:
        self.p, self.varies = p, p > 0 or self.lattice.is_random
        self.pilot, self.cells = self._whole, 1
        if not self.varies and (cell := unit_cell(self.lattice)):
            self.pilot = Source(self._unrewired, self._unrewired.edges[: len(cell.bonds)])
            self.cells = self.size ** len(cell.vectors)
        self.parameters: dict[str, Any] = {
            "lattice": self.lattice.name,
            "p": p,
            "size": self.size,
            "rewiring": self.rewiring,
            "allow_isolated": self.isolated,
        }

    def at(self, p: float) -> Ensemble:
        """The same lattice at another p, without building it again."""
        other = copy.copy(self)
        other._set(probability(p))
        return other

    def network(self, seed: int, index: int) -> tuple[Draw, Source]:
        source = self.pilot
        if self.lattice.is_random and (seed, index) != (0, 0):
            source = Source(build(self.lattice, self.size, seed, index))
        return Draw(source.key, self.p, self.rewiring, self.isolated, seed, index), source

    def cautions(self, steps: int) -> list[str]:
        cell = unit_cell(self.lattice)
        loop = cell and wrap_length(cell, self.size, steps)
        if not loop:
            return []
        return [
            f"walks of {loop} steps or more can wrap round the lattice at size {self.size}, "
            "so their counts are not those of the infinite lattice"
        ]


Subject = Given | Ensemble


def describe(source: Source) -> dict[str, Any]:
    return {"sites": source.n_sites, "bonds": len(source.edges), "fingerprint": source.fingerprint}
