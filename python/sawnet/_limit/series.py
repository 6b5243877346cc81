"""An unrewired periodic lattice: count its series, and extrapolate that."""

from __future__ import annotations

import math
from typing import Any

from .._errors import Caution
from .._lattices.unit_cell import UnitCellLattice
from .._run.runner import Runner
from ..theory._approximants import FEWEST_TERMS, MOST_TERMS, extrapolate
from .patch import Patch
from .request import USUAL_SECONDS, Request

GLANCE_SECONDS, GLANCE_TERMS = 0.5, 40
# Pricing and the approximants take the rest of the usual time.
COUNTING_SECONDS = 0.55 * USUAL_SECONDS
# By default, a series must reach the first relative error, and stops at the second.
USUAL_ERROR, AMPLE_ERROR = 3e-4, 1e-7
# Errors fall with about this power of the terms, and at first up to ten times faster.
CONVERGENCE, LUCK = 5, 10
# About the relative error that a core-second of sampling gives on an unrewired lattice.
SAMPLED_ERROR = 4e-4
SHOWN_LENGTHS = 5


class Extrapolation:
    def __init__(self, lattice: UnitCellLattice, runner: Runner, later: float) -> None:
        self._patch, self._runner = Patch(lattice, runner, MOST_TERMS - 1), runner
        self._name, self._later = lattice.name, later
        self.walks: tuple[float, ...] = ()

    @property
    def steps(self) -> int:
        return len(self.walks) - 1

    def answers(self, request: Request) -> bool:
        """Counts as far as is needed. False where sampling would do better."""
        self._count(request.steps or self._steps_within(GLANCE_SECONDS, GLANCE_TERMS))
        if request.steps or not all(self.walks):
            return True
        mu, forced = (self.walks[-1] / self.walks[-3]) ** 0.5, request.method == "series"
        goal = request.error or USUAL_ERROR * mu
        sampling = math.inf if forced else min(SAMPLED_ERROR * mu / goal, 1e100) ** 2
        while (error := self._error()) > (request.error or AMPLE_ERROR * mu):
            usual = self._steps_within(COUNTING_SECONDS, MOST_TERMS)
            needed = math.ceil(self.steps * min(error / goal, 1e9) ** (1 / CONVERGENCE))
            seconds = self._patch.seconds(needed) if request.error else math.inf
            if request.error:
                self._runner.refuse_if_long(min(seconds, sampling), request.advice)
            hopeful = error * (self.steps / usual) ** CONVERGENCE < LUCK * USUAL_ERROR * mu
            if self.steps < usual and (forced or hopeful):
                self._count(min(usual, needed + 1) if request.error else usual)
            elif seconds < sampling:
                self._count(min(needed, self.steps + 2))
            else:
                break
        return forced or error <= goal

    def _error(self) -> float:
        found = extrapolate(self.walks)
        return found.mu_err if found else math.inf

    def _count(self, steps: int) -> None:
        later = self._later + (GLANCE_SECONDS if self.walks else USUAL_SECONDS)
        self.walks = self._patch.walks(steps, f"series {self._name} {steps}", later)

    def _steps_within(self, seconds: float, most: int) -> int:
        name = f"terms {self._name} {seconds}"
        return int(self._runner.settle(name, lambda: self._patch.longest(seconds, most)))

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
