"""An unrewired periodic lattice: count its series, and extrapolate that."""

from __future__ import annotations

import math
from typing import Any

from .._errors import Caution
from .._lattices.unit_cell import UnitCellLattice
from .._run.runner import Runner
from ..theory._approximants import FEWEST_TERMS, MOST_TERMS, extrapolate
from .patch import Patch

# Core-seconds for a first look, and for the default.
FIRST_SECONDS, USUAL_SECONDS = 0.5, 10.0
# Errors fall with about this power of the number of terms.
CONVERGENCE = 5
SHOWN_LENGTHS, FIRST_TERMS = 5, 40


class Extrapolation:
    def __init__(self, lattice: UnitCellLattice, runner: Runner, name: str, later: float) -> None:
        self._patch, self._runner = Patch(lattice, runner, MOST_TERMS - 1), runner
        self._name, self._later = name, later
        self.walks: tuple[float, ...] = ()

    @property
    def steps(self) -> int:
        return len(self.walks) - 1

    @property
    def error(self) -> float:
        found = extrapolate(self.walks)
        return found.mu_err if found else math.inf

    @property
    def rough_mu(self) -> float:
        return float((self.walks[-1] / (self.walks[-3] or 1)) ** 0.5)

    def count(self, steps: int) -> None:
        if steps > self.steps:
            later = self._later + (1e-3 if self.walks else USUAL_SECONDS)
            self.walks = self._patch.walks(steps, f"series {self._name} {steps}", later)

    def glance(self) -> None:
        self.count(self.steps_within(FIRST_SECONDS, FIRST_TERMS))

    def steps_within(self, seconds: float, most: int = MOST_TERMS) -> int:
        name = f"terms {self._name} {seconds}"
        return int(self._runner.settle(name, lambda: self._patch.longest(seconds, most)))

    def error_at(self, steps: int) -> float:
        """What more terms should give."""
        return float(self.error * (self.steps / steps) ** CONVERGENCE)

    def needs(self, error: float) -> tuple[int, float]:
        """The terms that this error should take, and their core-seconds."""
        steps = math.ceil(self.steps * min(self.error / error, 1e9) ** (1 / CONVERGENCE))
        return steps, self._patch.seconds(steps) if steps < MOST_TERMS else math.inf

    def findings(self) -> tuple[dict[str, Any], list[Caution]]:
        lengths = range(max(FEWEST_TERMS, self.steps - SHOWN_LENGTHS + 1), self.steps + 1)
        tried = {n: extrapolate(self.walks[: n + 1]) for n in lengths}
        rows = [
            {"n": n, "sites": math.nan, "mu": found.mu, "mu_err": found.mu_err}
            for n, found in tried.items()
            if found
        ]
        evidence = {"walks": [*self.walks], "window": [0, self.steps], "by_length": rows}
        if found := extrapolate(self.walks):
            return evidence | found._asdict() | {"error_parts": {"length": found.mu_err}}, []
        if not all(self.walks):
            return evidence, [Caution("there is no limit: the lattice's walks all end", "no limit")]
        text = "the series has not settled: count more steps, or sample"
        return evidence, [Caution(text, "not settled")]
