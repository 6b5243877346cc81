"""The one driver of exact counts: totals, starts, sites, polygons, series and measurements."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from .. import _core
from .._run.networks import Base, Built, Draw
from .._run.runner import Runner
from .._run.units import Task
from .partition import Partition


@dataclass(frozen=True)
class Enumerate:
    """Count around one chunk of the bonds, or of `sample` drawn from them."""

    draw: Draw
    steps: int
    quantity: str
    engine: str
    sample: int | None
    chunk: tuple[int, int]
    part: tuple[int, int]

    @property
    def key(self) -> list[Any]:
        what = (self.steps, self.quantity, self.engine, self.sample)
        return ["enumerate", self.draw.key, *what, *self.chunk, *self.part]

    def run(self, base: Base, built: Built, workers: _core.Workers) -> dict[str, Any]:
        bonds = built.edges if base.bonds is None else base.bonds
        if self.sample is not None:
            bonds = bonds[_core.draw_bonds(self.sample, len(bonds), self.draw.stream)]
        what = (self.steps, self.quantity, self.engine, self.chunk, self.part, base.starts)
        return {
            "sites": base.n_sites,
            "bonds": len(built.edges),
            "counted": len(bonds[self.chunk[0] :: self.chunk[1]]),
            "rows": list(_core.count(workers, built.graph, bonds, *what).items()),
        }


class Count:
    """Sums of outcomes. They are whole numbers, so the order of arrival cannot matter.

    Each network is a group of its own; or the chunks of a single one are dealt into `groups`.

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
    ) -> None:
        self._steps, self._quantity, self._partition = steps, quantity, partition
        self._sample, self._groups = sample, groups
        self._rows: dict[int, dict[int, list[int]]] = defaultdict(dict)
        self.shapes: dict[int, tuple[int, int]] = {}
        self.counted: Counter[int] = Counter()

    def tasks(self, draw: Draw, base: Base) -> Iterator[Task]:
        engine, chunks, parts, seconds = self._partition
        for chunk in range(chunks):
            for part in range(parts):
                share = (self._sample, (chunk, chunks), (part, parts))
                unit = Enumerate(draw, self._steps, self._quantity, engine, *share)
                yield Task(unit, base, seconds / (chunks * parts), self._collect)

    def run(self, runner: Runner, base: Base) -> Count:
        runner.run(self.tasks(Draw(base.key), base), self._partition.seconds)
        return self

    def _collect(self, unit: Enumerate, outcome: dict[str, Any]) -> None:
        group = unit.draw.index + unit.chunk[0] % self._groups
        self.shapes[group] = outcome["sites"], outcome["bonds"]
        self.counted[group] += outcome["counted"] if unit.part[0] == 0 else 0
        for site, counts in outcome["rows"]:
            before = self.row(site, group)
            self._rows[group][site] = [a + b for a, b in zip(before, counts, strict=True)]

    def row(self, site: int, group: int = 0) -> list[int]:
        return self._rows[group].get(site) or [0] * (self._steps + 1)

    def total(self, group: int = 0) -> list[int]:
        return [sum(row[n] for row in self._rows[group].values()) for n in range(self._steps + 1)]
