"""Networks rewired from a lattice, from a function's graphs, or from a given network."""

from __future__ import annotations

import copy
import math
from collections.abc import Sequence
from typing import Any

from .. import _core
from .._errors import Caution, one_of, probability
from .._lattices.adapters import Fixed, Generated, as_lattice
from .._lattices.base import build, size_of
from .._lattices.registry import name_for_replay, origin_of
from .._lattices.unit_cell import unit_cell, wrap_length
from .._network.summary import described
from .._run.networks import Base, Draw
from ..theory._models import Case
from ..theory._prediction import Prediction
from .base import Ensemble, Given

# Forbidding isolated sites lowers ln μ by about this many times their share.
ISOLATION_EFFECT = 1.2
ISOLATION = Caution(
    "the exact mean is for isolated sites allowed, and this run forbids them as the paper does, "
    "which lowers μ visibly at this p; allow them to compare like with like",
    "isolated sites",
)


class Rewired(Ensemble):
    grows = has_shortcuts = True

    def __init__(
        self, lattice: Any, p: float, size: int | None, rewiring: str, isolated: bool
    ) -> None:
        self.lattice, p = as_lattice(lattice), probability(p)
        self.rewiring, self.isolated = one_of("rewiring", rewiring, _core.REWIRINGS), bool(isolated)
        self.size = size_of(self.lattice, size)
        self.unrewired = build(self.lattice, self.size)
        self._whole = Base(self.unrewired)
        self.identity = {"lattice definition": self._whole.fingerprint}
        self.about = self._whole.about | {"origin": origin_of(self.lattice)}
        # What has no name must be passed again, beside the parameters.
        self._named: dict[str, Any] = {"lattice": name_for_replay(self.lattice), "size": self.size}
        if isinstance(self.lattice, Fixed):
            self.original, self.exhaustive, self.grows = Given(self.unrewired), True, False
            self._named, self.identity, self.about = {}, self.original.identity, self.original.about
        elif isinstance(self.lattice, Generated):
            self._named = {"size": self.size}
            self.about |= described(self.unrewired) | {"name": self.lattice.name}
        elif cell := unit_cell(self.lattice):
            self.about["axes"] = len(cell.vectors)
        elif self.unrewired.notes:
            self.about |= described(self.unrewired)
        self._set(p)

    def _set(self, p: float) -> None:
        self.p, self.varies = p, p > 0 or self.lattice.is_random
        self.pilot, self.cells = self._whole, 1
        if not self.varies and (cell := unit_cell(self.lattice)):
            self.pilot = Base(self.unrewired, self.unrewired.edges[: len(cell.bonds)])
            self.cells = self.size ** len(cell.vectors)
        rule = {"p": p, "rewiring": self.rewiring, "allow_isolated": self.isolated}
        self.parameters = self._named | rule

    def at(self, p: float) -> Rewired:
        """The same lattice at another p, without building it again."""
        other = copy.copy(self)
        other._set(probability(p))
        return other

    def of_size(self, size: int) -> Rewired:
        return Rewired(self.lattice, self.p, size, self.rewiring, self.isolated)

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

    def predictions(self, steps: int, counted: Sequence[float] = ()) -> dict[str, Prediction]:
        case = Case(self.lattice, self.p, self.rewiring, self.size, counted)
        return {} if case.rests_on_one_draw else case.predictions(steps)

    def mismatch(self, relative_error: float) -> list[Caution]:
        if self.isolated or self.rewiring != "one-end":
            return []
        z = 2 * len(self.pilot.edges) / self.pilot.n_sites
        gap = ISOLATION_EFFECT * (self.p / 2) ** z * math.exp(-z * self.p / 2)
        return [ISOLATION] if gap > max(2e-5, relative_error / 2) else []
