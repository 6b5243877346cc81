"""Any ensemble: choose sizes, lengths and effort, and sample until the error is small enough."""

from __future__ import annotations

import itertools
import math
from typing import Any, NamedTuple

import numpy as np

from .._ensembles.rewired import Rewired
from .._errors import Caution, SawnetError, argument
from .._lattices.base import Lattice, build
from .._lattices.random_graphs import RandomLattice
from .._lattices.unit_cell import longest_shift, unit_cell
from .._run.runner import Runner
from . import slopes
from .populations import MARKS, Populations, building_seconds, step_seconds

USUAL_SECONDS = 9.0
# The small networks have about this many times fewer sites, and there are as many of each.
SIZE_RATIO = 8
FEWEST_NETWORKS, FIRST_ROUND, PILOT_NETWORKS = 8, 20, 6
# Lengths are multiples of this, so that the window's ends agree in any period up to four.
STEP_UNIT = 48
MOST_STEPS, MOST_POWER_STEPS = 800 * STEP_UNIT, 16 * STEP_UNIT
FEWEST_WALKS, PILOT_WALKS, MOST_STEPS_IN_ALL = 300, 200, 10**8
USUAL_BONDS, MOST_BONDS, ENOUGH_SHORTCUTS = 160_000, 4_000_000, 2500
# By default, the walks' start may leave this error in ln μ.
USUAL_TRANSIENT = 1.5e-5
# Each size, and the pilots, draw their own networks.
SMALL, PILOT = 2**40, 2**41


class Effort(NamedTuple):
    """None asks for the default."""

    steps: int | None
    networks: int | None
    walks: int | None


def usual_size(lattice: Lattice, p: float) -> int:
    if isinstance(lattice, RandomLattice):
        return 2 * lattice.default_size
    if not (cell := unit_cell(lattice)):
        return lattice.default_size
    axes, per_cell = len(cell.vectors), len(cell.bonds)
    # Pieces of walk must not wrap round even the small box, and it must have many shortcuts.
    unwrapped = per_cell * SIZE_RATIO * (max(12, 100 // axes) * longest_shift(cell)) ** axes
    bonds = max(USUAL_BONDS, unwrapped, ENOUGH_SHORTCUTS / p if p else 3 * USUAL_BONDS)
    size: int = round(
        (min(bonds, MOST_BONDS if axes == 1 or p < 0.005 else 5 * USUAL_BONDS) / per_cell)
        ** (1 / axes)
    )
    return max(size, math.ceil((2 * longest_shift(cell) + 2) * SIZE_RATIO ** (1 / axes)))


def smaller_size(ensemble: Rewired) -> int | None:
    """An even size with `SIZE_RATIO` times fewer sites; None if the size makes no difference."""
    size, lattice = ensemble.size, ensemble.lattice
    if cell := unit_cell(lattice):
        dimension = float(len(cell.vectors))
    else:
        half = build(lattice, max(2, size // 4 * 2))
        dimension = math.log2(ensemble.pilot.n_sites / half.n_sites)
    return max(2, 2 * round(size / SIZE_RATIO ** (1 / dimension) / 2)) if dimension > 0.1 else None


class Sampler:
    def __init__(
        self, large: Rewired, small: Rewired, seed: int, runner: Runner, name: str
    ) -> None:
        self._large, self._small, self._seed, self._runner, self._name = (
            large,
            small,
            seed,
            runner,
            name,
        )
        self._periodic = unit_cell(large.lattice) is not None

    def run(
        self, effort: Effort, error: float | None, later: float
    ) -> tuple[dict[str, int], dict[str, Any], list[Caution]]:
        """The effort made, and the findings. More networks are added until `error` is reached."""
        settle, large, small = self._runner.settle, self._large, self._small
        steps = effort.steps or settle(
            f"steps {self._name}", lambda: self._settled_steps(error, later)
        )
        walks = effort.walks or settle(f"walks {self._name}", lambda: self._usual_walks(steps))
        if steps * walks > MOST_STEPS_IN_ALL:
            most = f"{MOST_STEPS_IN_ALL // steps:,}"
            raise SawnetError(f"at {steps} steps, {argument('walks')} must be at most {most}")
        sizes = (
            Populations(large, steps, walks, self._seed, 0),
            Populations(small, steps, max(1, walks // 4), self._seed, SMALL),
        )
        each = sum(size.seconds_each for size in sizes)
        usual = FIRST_ROUND if error else max(2 * FEWEST_NETWORKS, round(USUAL_SECONDS / each))
        networks = effort.networks or settle(f"networks {self._name}", lambda: usual)
        wanted = networks
        while True:
            seconds, advice = (
                (networks - sizes[0].networks) * each,
                f"A larger {argument('error')} would work",
            )
            self._runner.refuse_if_long(
                wanted * each, advice if error else "Less effort would work"
            )
            tasks = itertools.chain.from_iterable(size.tasks(networks) for size in sizes)
            self._runner.run(tasks, seconds, later + (wanted - networks) * each + 1e-3)
            found, cautions = slopes.findings(*sizes, self._periodic)
            if effort.networks or not error or cautions or found["mu_err"] <= error:
                break
            noise = found["error_parts"]["statistical"]
            room = error**2 - (found["mu_err"] ** 2 - noise**2)
            # The other parts are themselves noisy until the noise is below the error asked for.
            wanted = math.ceil(networks * 1.1 * noise**2 / max(room, error**2 / 4))
            if wanted <= networks:
                break
            networks = min(wanted, 8 * networks)
        return {"steps": steps, "networks": networks, "walks": walks}, found, cautions

    def _usual_walks(self, steps: int) -> int:
        """At small p the walks' noise leads, and at large p the spread between networks does."""
        p, random = self._large.p, self._large.lattice.is_random
        seconds = building_seconds(self._large) * (0.4 if random else 0.15 + 5 * (1 - p) ** 8)
        walks = min(seconds, USUAL_SECONDS / 50) / (steps * step_seconds(self._large))
        # A population must outnumber its steps' scatter, or its few survivors carry the mean.
        fewest = max(FEWEST_WALKS, min(steps, MOST_STEPS_IN_ALL // steps))
        return int(float(f"{max(walks, fewest):.2g}"))

    def _settled_steps(self, error: float | None, later: float) -> int:
        """Four times the length by which the walks have forgotten how they began."""
        steps, is_random = STEP_UNIT, self._large.lattice.is_random
        while self._large.p and not is_random and steps <= MOST_STEPS // 2:
            steps *= 2
            pilot = self._pilot(self._small, steps, PILOT_WALKS, 2, later)
            if pilot.unrewired[-1] < 0.1:
                return min(4 * _window_start(pilot, error), MOST_STEPS)
        steps = STEP_UNIT
        while steps < MOST_POWER_STEPS:
            effort = (steps, 10 * PILOT_WALKS, PILOT_NETWORKS, later)
            large, small = (self._pilot(size, *effort) for size in (self._large, self._small))
            if not slopes.transient(large, small).significant or slopes.spread(large) > 0.05:
                break
            steps *= 2
        # Off a lattice, longer walks only meet themselves more.
        return steps if is_random else max(2 * steps, 4 * STEP_UNIT)

    def _pilot(
        self, ensemble: Rewired, steps: int, walks: int, networks: int, later: float
    ) -> Populations:
        pilot = Populations(
            ensemble, steps, walks, self._seed, PILOT + ensemble.size * PILOT_NETWORKS
        )
        self._runner.run(
            pilot.tasks(networks), networks * pilot.seconds_each, later + USUAL_SECONDS
        )
        return pilot


def _window_start(pilot: Populations, error: float | None) -> int:
    """Where the walks with no shortcut, whose share falls as an exponential, no longer matter."""
    mark = int(np.argmax(pilot.unrewired < 0.1))
    decay = pilot.lengths[mark] / -math.log(max(pilot.unrewired[mark], 1e-3))
    mu = math.exp(max(0, slopes.rate(pilot, slopes.slope(1, MARKS)).value))
    allowed = USUAL_TRANSIENT if error is None else error / mu / 4
    starts = itertools.count(STEP_UNIT // 4, STEP_UNIT // 4)
    most = slopes.MOST_UNREWIRED / 3
    return next(n for n in starts if math.exp(-n / decay) <= min(most, 3 * n * allowed))
