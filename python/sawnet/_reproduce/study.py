"""The measurements that the figures and the claims share."""

from __future__ import annotations

from typing import Any, NamedTuple

from .._measure.result import Result
from .._sweeps.api import sweep
from .._sweeps.result import Sweep

LATTICES = ("ring-4", "ring-6", "square")
STEPS = 21
SMALL_P = (0.001, 0.002, 0.003, 0.005, 0.007, 0.01)
P_VALUES = (0, *SMALL_P, 0.02, 0.03, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1)
DISTANCE_P = (0.2, 0.1, 0.05, 0.02, 0.01)
FULL = {"networks": 40, "walks": 100_000}
QUICK = {"networks": 12, "walks": 20_000}


class Study(NamedTuple):
    sweep: Sweep

    def result(self, lattice: str, p: float) -> Result:
        return self.sweep.results[self._place(lattice, p)]

    def row(self, lattice: str, p: float) -> dict[str, Any]:
        return self.sweep.rows[self._place(lattice, p)]

    def _place(self, lattice: str, p: float) -> int:
        return [(row["lattice"], row["p"]) for row in self.sweep.rows].index((lattice, p))


def run_study(quick: bool, seed: int | None, **running: Any) -> Study:
    # Only sampling reaches n = 21 at every p, and one n keeps the points comparable.
    options: dict[str, Any] = (QUICK if quick else FULL) | running
    return Study(sweep(LATTICES, P_VALUES, steps=STEPS, method="sample", seed=seed, **options))
