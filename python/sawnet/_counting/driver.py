"""The one driver of exact counts: totals, starts, sites, polygons, series and measurements."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any

from .._run.networks import Base, Draw
from .._run.runner import Runner
from .._run.units import Task
from .partition import Partition
from .units import Attempt, Enumerate

# A thread's trees grow with the time of one bond, until they reach the join's budget.
BYTES_PER_BOND_SECOND, MOST_THREAD_BYTES = 8e9, 200e6
BYTES_PER_COUNT = 170  # In a row, as it passes from Rust to Python.


class Count:
    """Sums of outcomes. They are whole numbers, so the order of arrival cannot matter.

    Each of the `networks` is a group of its own; or the chunks of one are dealt into `groups`.

    Attributes:
        shapes: The sites and bonds of each group's network.
        counted: The bonds that each group was counted around.
    """

    def __init__(
        self,
        steps: int,
        quantity: str,
        partition: Partition,
        sample: int | None = None,
        groups: int = 1,
        networks: int = 1,
    ) -> None:
        self._steps, self._quantity, self._partition = steps, quantity, partition
        self._sample, self._groups, self._networks = sample, groups, networks
        self._rows: dict[int, dict[int, list[int]]] = defaultdict(dict)
        self.shapes: dict[int, tuple[int, int]] = {}
        self.counted: Counter[int] = Counter()

    def tasks(self, draw: Draw, base: Base) -> Iterator[Task]:
        cut = self._partition
        if cut.division != "whole":
            return self._shares(draw, base)
        patience = cut.last_resort.seconds if cut.fallback else None
        unit = Attempt(draw, self._steps, self._quantity, cut.engine, patience, self._networks)
        return iter([Task(unit, base, cut.seconds, partial(self._collect_whole, base))])

    def run(self, runner: Runner, base: Base) -> Count:
        runner.run(self.tasks(Draw(base.key), base), self._partition.seconds)
        return self

    def row(self, site: int, group: int = 0) -> list[int]:
        return self._rows[group].get(site) or [0] * (self._steps + 1)

    def total(self, group: int = 0) -> list[int]:
        return [sum(row[n] for row in self._rows[group].values()) for n in range(self._steps + 1)]

    def _shares(self, draw: Draw, base: Base) -> Iterator[Task]:
        engine, chunks, parts, *_ = self._partition.last_resort
        seconds, memory = self._partition.seconds / (chunks * parts), self._memory(base)
        for chunk in range(chunks):
            for part in range(parts):
                share = (self._sample, (chunk, chunks), (part, parts))
                unit = Enumerate(draw, self._steps, self._quantity, engine, *share)
                yield Task(unit, base, seconds, self._collect, *memory)

    def _memory(self, base: Base) -> tuple[float, float]:
        """The bytes that a share takes for each thread, and for its outcome."""
        n_bonds = self._sample or len(base.edges if base.bonds is None else base.bonds)
        per_bond = self._partition.last_resort.seconds / max(1, n_bonds)
        rows = 1
        if self._quantity == "per-site":
            rows = base.n_sites if base.starts is None else int(base.starts.sum())
        trees = min(MOST_THREAD_BYTES, BYTES_PER_BOND_SECOND * per_bond)
        return trees, BYTES_PER_COUNT * rows * (self._steps + 1)

    def _collect(self, unit: Enumerate, outcome: dict[str, Any]) -> None:
        group = unit.draw.index + unit.chunk[0] % self._groups
        self.shapes[group] = outcome["sites"], outcome["bonds"]
        self.counted[group] += outcome["counted"] if unit.part[0] == 0 else 0
        for site, counts in outcome["rows"]:
            before = self.row(site, group)
            self._rows[group][site] = [a + b for a, b in zip(before, counts, strict=True)]

    def _collect_whole(
        self, base: Base, unit: Attempt, outcome: dict[str, Any]
    ) -> Iterator[Task] | None:
        if outcome["rows"] is None:
            return self._shares(unit.draw, base)
        group = unit.draw.index
        self.shapes[group] = outcome["sites"], outcome["bonds"]
        self.counted[group] = outcome["bonds"]
        self._rows[group] = {site: [int(n, 16) for n in row] for site, row in outcome["rows"]}
        return None
