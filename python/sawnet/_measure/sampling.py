"""Weighted walks: the units that grow them, and the sums over their batches."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._run.networks import Base, Built, Draw
from .._run.ordered import InOrder
from .._run.units import Task
from .._statistics import Floats, Groups, quotient

# With one network, errors come from this many groups of its bonds or walks.
GROUPS = 32
# This fixes which random stream grows which walk, so changing it changes results.
STEPS_PER_BATCH = 2_000_000
# Checkpoints name a unit by its batches, so changing this orphans their records.
BATCHES_PER_UNIT = 8
# Batches times lengths held in memory. Changing this changes the errors of very long runs.
KEPT_LENGTHS = 400_000
SECONDS_PER_SAMPLED_STEP = 130e-9
# Past this length, most of a batch goes on the clones of the first walks to get far.
CLONING_STEPS = 1800


def sampling_seconds(walks: int, steps: int) -> float:
    clones = max(1.0, (steps / CLONING_STEPS) ** 2)
    return walks * (steps + 2) * clones * SECONDS_PER_SAMPLED_STEP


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


class Sampled(NamedTuple):
    """Groups of (count, weight, weighted R², weighted f), in units of exp(`log_scales`).

    Attributes:
        effective: (Σw)² / Σw² over all walks.
        noise: The mean squared relative error of one group's count, or a little more.
    """

    groups: Groups
    log_scales: Floats
    effective: Floats
    noise: Floats


class Sampling:
    """Batches are kept apart while there is room, and otherwise added into fewer bins."""

    def __init__(self, steps: int, walks: int, networks: int) -> None:
        self._steps, self._walks, self._single = steps, walks, networks == 1
        fewest = GROUPS if self._single else 2
        self._count = min(walks, max(fewest, math.ceil(walks * steps / STEPS_PER_BATCH)))
        self._n_bins = max(fewest, KEPT_LENGTHS // ((steps + 1) * networks))
        self._bins: dict[tuple[int, int], tuple[int, Floats]] = {}
        self._order = InOrder(self._collect)

    def tasks(self, draw: Draw, base: Base) -> Iterator[Task]:
        walks, count = self._walks, self._count
        for first in range(0, count, BATCHES_PER_UNIT):
            numbers = range(first, min(count, first + BATCHES_PER_UNIT))
            batches = tuple((i, walks // count + (i < walks % count)) for i in numbers)
            seconds = sampling_seconds(sum(size for _, size in batches), self._steps)
            unit, size = Sample(draw, self._steps, batches), 400 * len(batches) * (self._steps + 1)
            yield Task(unit, base, seconds, self._order.next_in_line(), outcome_bytes=size)

    @np.errstate(over="ignore", invalid="ignore")
    def _collect(self, unit: Sample, outcome: list[list[list[float]]]) -> None:
        for (number, tours), rows in zip(unit.batches, outcome, strict=True):
            key, sums = (unit.draw.index, number % self._n_bins), np.array(rows).T
            if key in self._bins:
                earlier, before = self._bins[key]
                log_scales, both = _on_one_scale([before, sums])
                tours, sums = earlier + tours, np.vstack([log_scales, both.sum(axis=0)])
            self._bins[key] = tours, sums

    @np.errstate(over="ignore", invalid="ignore")
    def reduce(self) -> Sampled:
        tours = np.array([tours for tours, _ in self._bins.values()], dtype=float)
        log_scales, sums = _on_one_scale([sums for _, sums in self._bins.values()])
        if not self._single:
            firsts = [i for i, (_, number) in enumerate(self._bins) if number == 0]
            sums, tours = np.add.reduceat(sums, firsts), np.add.reduceat(tours, firsts)
        count, squares = sums[:, 0], sums[:, 1]
        effective = quotient(count.sum(axis=0) ** 2, squares.sum(axis=0))
        effective[~np.isfinite(squares).all(axis=0)] = 0  # One weight dwarfs all others.
        noise = (quotient(squares, count**2) - 1 / tours[:, None]).mean(axis=0)
        return Sampled(Groups(sums.take([0, 2, 3, 4], axis=1), tours), log_scales, effective, noise)


def _on_one_scale(batches: list[Floats]) -> tuple[Floats, Floats]:
    """A batch's rows are its log scale, count, squared count, weight, and weighted R² and f."""
    stacked = np.stack(batches)
    # A batch that died early has no scale of its own from there on.
    own_scales = np.where(stacked[:, 1] > 0, stacked[:, 0], -np.inf)
    log_scales = np.nan_to_num(own_scales.max(axis=0), neginf=0)
    factors, sums = np.exp(own_scales - log_scales), stacked[:, 1:].copy()
    sums *= factors[:, None]
    sums[:, 1] *= factors
    return log_scales, sums
