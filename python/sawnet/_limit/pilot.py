"""Short trial runs that find how long the sampled walks must be."""

from __future__ import annotations

import itertools
import math

import numpy as np

from .._ensembles.rewired import Rewired
from .._run.runner import Runner
from . import slopes
from .populations import MARKS, PILOT, Populations
from .request import MOST_STEPS, STEP_UNIT

MOST_POWER_STEPS = 16 * STEP_UNIT
# By default, the walks' start may leave this error in ln μ.
USUAL_TRANSIENT = 1.5e-5
# The share of walks with no shortcut from which its decay is read.
READABLE = 0.1


def settled_steps(
    large: Rewired, small: Rewired, error: float | None, seed: int, runner: Runner, later: float
) -> int:
    """Four times the length by which walks have forgotten how they began; 0 if that is too long."""

    def trial(ensemble: Rewired, steps: int, walks: int, networks: int) -> Populations:
        pilot = Populations(ensemble, steps, walks, seed, PILOT + ensemble.size * networks)
        runner.run(pilot.tasks(networks), networks * pilot.seconds_each, later)
        return pilot

    steps, is_random = STEP_UNIT, large.lattice.is_random
    if large.p and not is_random:
        while (steps := 2 * steps) < MOST_STEPS / 6:
            if (pilot := trial(small, steps, walks=200, networks=2)).unrewired[-1] < READABLE:
                return min(4 * _window_start(pilot, error), MOST_STEPS)
        return 0
    while steps < MOST_POWER_STEPS:
        pilots = [trial(size, steps, walks=2000, networks=6) for size in (large, small)]
        if not slopes.transient(*pilots).significant or slopes.spread(pilots[0]) > 0.05:
            break
        steps *= 2
    # Off a lattice, longer walks only meet themselves more.
    return steps if is_random else max(2 * steps, 4 * STEP_UNIT)


def _window_start(pilot: Populations, error: float | None) -> int:
    """Where the walks with no shortcut, whose share falls as an exponential, no longer matter."""
    mark = int(np.argmax(pilot.unrewired < READABLE))
    decay = pilot.lengths[mark] / -math.log(max(pilot.unrewired[mark], 1e-3))
    mu = math.exp(max(0, slopes.rate(pilot, slopes.slope(1, MARKS)).value))
    allowed = USUAL_TRANSIENT if error is None else error / mu / 4
    starts = itertools.count(STEP_UNIT // 4, STEP_UNIT // 4)
    most = slopes.MOST_UNREWIRED / 4
    return next(n for n in starts if math.exp(-n / decay) <= min(most, 3 * n * allowed))
