"""Cutting the work on one network into units of a few seconds."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .. import _core
from .._errors import SawnetError, whole_number
from .runner import Runner
from .units import Built, Draw, Enumerate, Sample, Source

MAX_STEPS = 10_000
UNIT_SECONDS = 1.5
MAX_PARTS = 100_000
REFUSE_SECONDS = 86_400
# With one network, errors come from this many groups of its bonds or walks.
GROUPS = 32
# This fixes which random stream grows which walk, so changing it changes results.
STEPS_PER_BATCH = 2_000_000
# Checkpoints name a unit by its batches, so changing this orphans their records.
BATCHES_PER_UNIT = 8
SECONDS_PER_SAMPLED_STEP = 130e-9


def checked_steps(steps: int) -> int:
    return whole_number("steps", steps, 0, MAX_STEPS)


class Costs:
    """Predicted seconds per bond on one core, for each number of steps."""

    def __init__(self, runner: Runner, draw: Draw, source: Source, steps: int) -> None:
        def predict() -> tuple[Built, dict[str, list[float]]]:
            built = runner.networks.get(draw, lambda: draw.build(source, runner.workers))
            most = min(steps, source.n_sites - 1)
            quotes = _core.quotes(runner.workers, built.graph, most, "walks")
            return built, {name: costs for name, _, costs in quotes}

        built, nanoseconds = runner.call(predict)
        self.n_bonds = len(built.edges)
        self._seconds = {kernel: np.array(cost) * 1e-9 for kernel, cost in nanoseconds.items()}

    def best(self, steps: int, joined: bool = False) -> tuple[str, float]:
        """The quickest kernel and its cost. `joined` rules out plain search."""
        costs = {name: float(cost[: steps + 1][-1]) for name, cost in self._seconds.items()}
        if joined:
            # Joining goes untried only where the whole search is trivial.
            search = costs.pop("search")
            if math.isinf(costs["join"]):
                costs["join"] = 10 * search
        return min(costs.items(), key=lambda item: item[1])

    def search(self, steps: int) -> float:
        return float(self._seconds["search"][: steps + 1][-1])

    def longest(self, seconds_per_bond: float, most: int, joined: bool = False) -> int:
        """The most steps that cost no more than this."""
        too_dear = (n for n in range(1, most + 1) if self.best(n, joined)[1] > seconds_per_bond)
        return next(too_dear, most + 1) - 1


class Layout(NamedTuple):
    """How one network's enumeration is cut up. Checkpoints store it."""

    kernel: str
    chunks: int
    parts: int
    seconds: float

    @classmethod
    def of(cls, kernel: str, seconds_per_bond: float, n_bonds: int, groups: int = 1) -> Layout:
        seconds = seconds_per_bond * n_bonds
        chunks = groups * math.ceil(seconds / (groups * UNIT_SECONDS))
        parts = min(math.ceil(seconds_per_bond / UNIT_SECONDS), MAX_PARTS)
        return cls(kernel, max(1, min(chunks, n_bonds)), max(1, parts), max(seconds, 1e-6))

    def units(
        self, draw: Draw, steps: int, quantity: str, sample: int | None = None
    ) -> Iterator[tuple[Enumerate, float]]:
        for chunk in range(self.chunks):
            for part in range(self.parts):
                share = (sample, chunk, self.chunks, part, self.parts)
                unit = Enumerate(draw, steps, quantity, self.kernel, *share)
                yield unit, self.seconds / (self.chunks * self.parts)


def sampling_seconds(walks: int, steps: int) -> float:
    return walks * (steps + 2) * SECONDS_PER_SAMPLED_STEP


def sampling_units(
    draw: Draw, steps: int, walks: int, groups: int
) -> Iterator[tuple[Sample, float]]:
    count = min(walks, max(groups, math.ceil(walks * steps / STEPS_PER_BATCH)))
    for first in range(0, count, BATCHES_PER_UNIT):
        numbers = range(first, min(count, first + BATCHES_PER_UNIT))
        batches = tuple((i, walks // count + (i < walks % count)) for i in numbers)
        yield Sample(draw, steps, batches), sampling_seconds(sum(n for _, n in batches), steps)


def refuse_if_long(seconds: float, runner: Runner, advice: str) -> None:
    if seconds > REFUSE_SECONDS and seconds > REFUSE_SECONDS * (cores := runner.cores):
        days = seconds / cores / 86_400
        span = f"{days:.0f} days" if days < 730 else f"{days / 365:.2g} years"
        raise SawnetError(
            f"this would take about {span} on {cores} core{'s' * (cores > 1)}. {advice}. "
            "To insist, add --force (force=True in Python)"
        )


def refuse_long_enumeration(
    costs: Costs, steps: int, n_bonds: int, runner: Runner, joined: bool = False
) -> None:
    seconds = costs.best(steps, joined)[1] * n_bonds
    if seconds > REFUSE_SECONDS:
        # Twenty predicted minutes, since far predictions run low.
        within_hour = costs.longest(1200 * runner.cores / n_bonds, steps, joined)
        advice = f"--steps {within_hour} would take under an hour; --method sample suits long walks"
        refuse_if_long(seconds, runner, advice)
