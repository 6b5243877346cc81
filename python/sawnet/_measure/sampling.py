"""Weighted walks: the units that grow them, and the sums over their batches."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _core
from .._run.networks import Base, Built, Draw
from .._run.units import Task
from .._statistics import Floats, Groups, quotient

# With one network, errors come from this many groups of its bonds or walks.
GROUPS = 32
# This fixes which random stream grows which walk, so changing it changes results.
STEPS_PER_BATCH = 2_000_000
# Checkpoints name a unit by its batches, so changing this orphans their records.
BATCHES_PER_UNIT = 8
SECONDS_PER_SAMPLED_STEP = 130e-9


def sampling_seconds(walks: int, steps: int) -> float:
    return walks * (steps + 2) * SECONDS_PER_SAMPLED_STEP


@dataclass(frozen=True)
class Sample:
    """Grow batches of walks, each given as its number and its size."""

    draw: Draw
    steps: int
    batches: tuple[tuple[int, int], ...]

    @property
    def key(self) -> list[Any]:
        return ["sample", self.draw.key, self.steps, self.batches]

    def run(self, base: Base, built: Built, workers: _core.Workers) -> list[list[list[float]]]:
        what = (base.space, self.steps, self.draw.stream, self.batches)
        return _core.sample(workers, built.graph, built.shortcuts, *what)


class Sampling:
    def __init__(self, steps: int, walks: int, networks: int) -> None:
        self._steps, self._walks, self._single = steps, walks, networks == 1
        fewest = GROUPS if self._single else 2
        self._count = min(walks, max(fewest, math.ceil(walks * steps / STEPS_PER_BATCH)))
        self._batches: dict[tuple[int, int], tuple[int, Floats]] = {}

    def tasks(self, draw: Draw, base: Base) -> Iterator[Task]:
        walks, count = self._walks, self._count
        for first in range(0, count, BATCHES_PER_UNIT):
            numbers = range(first, min(count, first + BATCHES_PER_UNIT))
            batches = tuple((i, walks // count + (i < walks % count)) for i in numbers)
            seconds = sampling_seconds(sum(size for _, size in batches), self._steps)
            yield Task(Sample(draw, self._steps, batches), base, seconds, self._collect)

    def _collect(self, unit: Sample, outcome: list[list[list[float]]]) -> None:
        for (number, size), sums in zip(unit.batches, outcome, strict=True):
            self._batches[unit.draw.index, number] = size, np.array(sums).T

    def reduce(self) -> tuple[Groups, Floats, Floats]:
        """Groups of (count, weight, weighted R², weighted f); their log scale; effective walks."""
        keys = sorted(self._batches)
        tours = np.array([self._batches[key][0] for key in keys], dtype=float)
        own_scales, count, squares, *rest = np.stack([self._batches[key][1] for key in keys], 1)
        # A batch that died early has no scale of its own from there on.
        own_scales = np.where(count > 0, own_scales, -np.inf)
        log_scales = np.nan_to_num(own_scales.max(axis=0), neginf=0)
        factors = np.exp(own_scales - log_scales)
        sums = np.stack([count, *rest], axis=1) * factors[:, None]
        effective = quotient(sums[:, 0].sum(axis=0) ** 2, (squares * factors**2).sum(axis=0))
        if not self._single:
            firsts = [i for i, (_, number) in enumerate(keys) if number == 0]
            sums, tours = np.add.reduceat(sums, firsts), np.add.reduceat(tours, firsts)
        return Groups(sums, tours), log_scales, effective
