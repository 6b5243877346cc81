"""The measurements that the figures and the claims share."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import Any, NamedTuple

from .._files import PathLike
from .._limit.api import Search
from .._limit.request import USUAL_SECONDS, Request
from .._limit.result import Limit
from .._measure.plan import Effort
from .._measure.result import Result
from .._run.runner import Runner
from .._sweeps.api import Points
from .._sweeps.curves import own_seed
from .._sweeps.result import Sweep

LATTICES = ("ring-4", "ring-6", "square")
STEPS = 21
SMALL_P = (0.001, 0.002, 0.003, 0.005, 0.007, 0.01)
P_VALUES = (0, *SMALL_P, 0.02, 0.03, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1)
DISTANCE_P = (0.2, 0.1, 0.05, 0.02, 0.01)
RANDOM_GRAPHS = ("random-4", "random-6")


class Scale(NamedTuple):
    networks: int
    walks: int
    limit_p: tuple[float, ...]
    limit_networks: int | None
    limit_error: float | None


FULL = Scale(40, 100_000, (0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5), None, None)
QUICK = Scale(12, 20_000, (0.002, 0.01, 0.05, 0.2), 8, 3e-3)


class Study(NamedTuple):
    """`sweep` is at n = 21, `rise` is the square lattice's limits, and `limits` are by lattice."""

    sweep: Sweep
    rise: Sweep
    limits: dict[str, Limit]

    def result(self, lattice: str, p: float) -> Result:
        found: Result = self.sweep.results[self._place(lattice, p)]
        return found

    def row(self, lattice: str, p: float) -> dict[str, Any]:
        return self.sweep.rows[self._place(lattice, p)]

    def _place(self, lattice: str, p: float) -> int:
        return [(row["lattice"], row["p"]) for row in self.sweep.rows].index((lattice, p))


def run_study(scale: Scale, seed: int | None, runner: Runner, checkpoint: PathLike | None) -> Study:
    # Only sampling reaches n = 21 at every p, and one n keeps the points comparable.
    effort = Effort(networks=scale.networks, method="sample", walks=scale.walks)
    at_21 = Points(LATTICES, P_VALUES, effort, seed, steps=STEPS)
    ends = [*LATTICES, *RANDOM_GRAPHS]
    runner.resume(checkpoint, at_21.identity)
    sweep = at_21.run(runner, (len(scale.limit_p) + len(ends)) * USUAL_SECONDS)
    seed, networks = sweep.parameters["seed"], scale.limit_networks
    rise = Points(
        "square",
        scale.limit_p,
        Effort(networks=networks),
        seed,
        limit=True,
        error=scale.limit_error,
    )
    study = Study(sweep, rise.run(runner, len(ends) * USUAL_SECONDS), {})
    for done, name in enumerate(ends, 1):
        p = float(name in LATTICES)
        search = Search(name, p, Request(networks=networks))
        later = (len(ends) - done) * USUAL_SECONDS
        study.limits[name] = search.run(runner, own_seed(seed or 0, name, p), later)
    return study


def local_exponents(rise: Sweep) -> list[dict[str, float]]:
    """d ln Δμ / d ln p between neighbouring points, as measured and by the exact mean."""
    found = []
    for low, high in pairwise(rise.rows):
        span = math.log(high["p"] / low["p"])
        ours, exact = (math.log(high[k] / low[k]) / span for k in ("delta_mu", "exact_delta_mu"))
        error = math.hypot(*(row["delta_mu_err"] / row["delta_mu"] for row in (low, high))) / span
        middle = math.sqrt(low["p"] * high["p"])
        found.append({"p": middle, "exponent": ours, "exponent_err": error, "exact": exact})
    return found
