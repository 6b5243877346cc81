"""Any ensemble: sample, with more networks, steps or sites until the error is small enough."""

from __future__ import annotations

import itertools
import math
from typing import Any

from .._ensembles.rewired import Rewired
from .._errors import Caution, SawnetError, argument
from .._lattices.unit_cell import unit_cell
from .._run.runner import Runner
from . import sizes, slopes
from .pilot import settled_steps
from .populations import SMALL, Populations, building_seconds, step_seconds
from .request import MOST_STEPS, USUAL_SECONDS, Request

USUAL_FEWEST_NETWORKS, FEWEST_WALKS, MOST_STEPS_IN_ALL = 16, 300, 10**8
FINITE = Caution("there is no limit: a finite network has none, since its walks end", "no limit")
UNSETTLED = Caution(
    f"no limit can be measured: p is so small that walks of {MOST_STEPS:,} steps would not settle",
    "not settled",
)
# The ensemble that it ended on, what was chosen, what was found, and the cautions.
Outcome = tuple[Rewired, dict[str, Any], dict[str, Any], list[Caution]]


class Sampler:
    def __init__(self, request: Request, seed: int, runner: Runner, later: float) -> None:
        self._request, self._seed, self._runner, self._later = request, seed, runner, later

    def run(self, large: Rewired) -> Outcome:
        request, later = self._request, self._later + USUAL_SECONDS
        if not large.grows or sizes.dimension(large) < 0.1:
            return large, {}, {}, [FINITE]
        small = sizes.smaller(large)
        steps = request.steps or self._runner.settle(
            f"steps {large.lattice.name} {large.p!r}",
            lambda: settled_steps(large, small, request.error, self._seed, self._runner, later),
        )
        if not steps:
            return large, {}, {}, [UNSETTLED]
        while True:
            _, _, found, _ = outcome = self._add_networks(large, small, steps)
            if self._is_done(found):
                return outcome
            if found["error_parts"]["length"] > found["error_parts"]["size"]:
                if request.steps or (steps := 2 * steps) > MOST_STEPS:
                    return outcome
            elif request.size or len(large.pilot.edges) > sizes.MOST_BONDS:
                return outcome
            else:
                small = sizes.smaller(large := sizes.resized(large, 3))

    def _is_done(self, found: dict[str, Any]) -> bool:
        error = self._request.error
        return bool(self._request.networks or not error or found.get("mu_err", 0) <= error)

    def _add_networks(self, large: Rewired, small: Rewired, steps: int) -> Outcome:
        """Until the error is reached, or its statistical part is no longer what matters."""
        request, runner, seed = self._request, self._runner, self._seed
        name = f"{large.lattice.name} {large.p!r} {large.size} {steps}"
        walks = request.walks or runner.settle(f"walks {name}", lambda: _usual_walks(large, steps))
        if walks > (most := MOST_STEPS_IN_ALL // steps):
            raise SawnetError(f"at {steps} steps, {argument('walks')} must be at most {most:,}")
        both = (
            Populations(large, steps, walks, seed, 0),
            Populations(small, steps, max(1, walks // 4), seed, SMALL),
        )
        each = sum(size.seconds_each for size in both)
        usual = max(
            USUAL_FEWEST_NETWORKS, round(USUAL_SECONDS / each / (8 if request.error else 1))
        )
        wanted = networks = request.networks or runner.settle(f"networks {name}", lambda: usual)
        while (more := networks - both[0].networks) > 0:
            runner.refuse_if_long(wanted * each, request.advice)
            tasks = itertools.chain.from_iterable(size.tasks(networks) for size in both)
            runner.run(tasks, more * each, self._later + (wanted - networks + 1) * each)
            found, cautions = slopes.findings(*both, large.p, unit_cell(large.lattice) is not None)
            if request.error and not self._is_done(found):
                noise = found["error_parts"]["statistical"]
                # The other parts are themselves noisy until the noise is well below the error.
                room = max(request.error**2 - found["mu_err"] ** 2 + noise**2, request.error**2 / 4)
                wanted = math.ceil(min(networks * 1.1 * noise**2 / max(room, 1e-200), 1e200))
                networks = max(networks, min(wanted, 8 * networks))
        chosen = {"steps": steps, "networks": networks, "walks": walks}
        return large, chosen, found, cautions


def _usual_walks(ensemble: Rewired, steps: int) -> int:
    """At small p the walks' noise leads, and at large p the spread between networks does."""
    share = 0.4 if ensemble.lattice.is_random else 0.15 + 5 * (1 - ensemble.p) ** 8
    seconds = min(share * building_seconds(ensemble), USUAL_SECONDS / 50)
    # A population must outnumber its steps, or a few survivors carry its mean.
    walks = max(seconds / (steps * step_seconds(ensemble)), FEWEST_WALKS, steps)
    return min(int(float(f"{walks:.2g}")), MOST_STEPS_IN_ALL // steps)
