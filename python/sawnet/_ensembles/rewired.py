"""Networks rewired from a lattice."""

from __future__ import annotations

import copy

from .._errors import Caution, one_of, probability
from .._lattices.base import Lattice, build, size_of
from .._lattices.registry import get_lattice, origin_of
from .._lattices.unit_cell import unit_cell, wrap_length
from .._run.networks import Base, Draw
from ..theory._api import predict_both
from ..theory._prediction import Prediction
from .base import Ensemble

REWIRINGS = ("one-end", "watts-strogatz", "newman-watts")


class Rewired(Ensemble):
    has_shortcuts = True

    def __init__(
        self, lattice: str | Lattice, p: float, size: int | None, rewiring: str, isolated: bool
    ) -> None:
        self.lattice, p = get_lattice(lattice), probability(p)
        self.rewiring, self.isolated = one_of("rewiring", rewiring, REWIRINGS), bool(isolated)
        self.size = size_of(self.lattice, size)
        self._unrewired = build(self.lattice, self.size)
        self._whole = Base(self._unrewired)
        self.identity = {"lattice definition": self._whole.fingerprint}
        self.about = self._whole.about | {"origin": origin_of(self.lattice)}
        if cell := unit_cell(self.lattice):
            self.about["axes"] = len(cell.vectors)
        self._set(p)

    def _set(self, p: float) -> None:
        self.p, self.varies = p, p > 0 or self.lattice.is_random
        self.pilot, self.cells = self._whole, 1
        if not self.varies and (cell := unit_cell(self.lattice)):
            self.pilot = Base(self._unrewired, self._unrewired.edges[: len(cell.bonds)])
            self.cells = self.size ** len(cell.vectors)
        self.parameters = {
            "lattice": self.lattice.name,
            "p": p,
            "size": self.size,
            "rewiring": self.rewiring,
            "allow_isolated": self.isolated,
        }

    def at(self, p: float) -> Rewired:
        """The same lattice at another p, without building it again."""
        other = copy.copy(self)
        other._set(probability(p))
        return other

    def draw(self, seed: int, index: int) -> tuple[Draw, Base]:
        base = self.pilot
        if self.lattice.is_random and (seed, index) != (0, 0):
            base = Base(build(self.lattice, self.size, seed, index))
        return Draw(base.key, self.p, self.rewiring, self.isolated, seed, index), base

    def cautions(self, steps: int) -> list[Caution]:
        cell = unit_cell(self.lattice)
        loop = cell and wrap_length(cell, self.size, steps)
        if not loop:
            return []
        text = (
            f"walks of {loop} steps or more can wrap round the lattice at size {self.size}, "
            "so their counts are not those of the infinite lattice"
        )
        return [Caution(text, "wrapping")]

    def predictions(self, steps: int) -> dict[str, Prediction]:
        applies = self.rewiring == "one-end" or self.p == 0
        return (
            {t.model: t for t in predict_both(self.lattice, self.p, steps) if t} if applies else {}
        )
