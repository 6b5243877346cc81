"""The one driver of exact counts: totals, starts, sites, polygons, series and measurements."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from .._errors import SawnetError
from .._run.local import start_workers
from .._run.networks import Base, Draw
from .._run.runner import Runner
from .._run.units import Task
from .partition import Partition
from .pieces import Pieces, credited_bonds
from .units import Attempt, Enumerate

# A thread's trees grow with the time of one bond, until they reach the join's budget.
BYTES_PER_BOND_SECOND, MOST_THREAD_BYTES = 8e9, 200e6
BYTES_PER_COUNT = 170  # In a row, as it passes from Rust to Python.


class Subject(NamedTuple):
    """What some units count: a network, or some of its pieces, whose sites have other `names`."""

    draw: Draw
    base: Base
    names: Sequence[int] | None = None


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
        if self._partition.pieces is None:
            yield from self._begin(self._partition, Subject(draw, base))
            return
        self.shapes[draw.index] = base.n_sites, len(base.edges)
        self.counted[draw.index] = len(base.edges)
        graph = start_workers(1).graph(base.n_sites, base.edges)
        pieces = Pieces(base, graph, self._steps, self._quantity)
        for labels, key, cut in self._partition.pieces:
            piece, names = pieces.network(labels)
            if piece.key != key:
                raise SawnetError(
                    "this version of sawnet divides the network into other pieces than the "
                    "checkpoint has. Start again with another checkpoint file"
                )
            yield from self._begin(Partition(*cut), Subject(replace(draw, base=key), piece, names))

    def run(self, runner: Runner, base: Base) -> Count:
        runner.run(self.tasks(Draw(base.key), base), self._partition.seconds)
        return self

    def row(self, site: int, group: int = 0) -> list[int]:
        return self._rows[group].get(site) or [0] * (self._steps + 1)

    def total(self, group: int = 0) -> list[int]:
        return [sum(row[n] for row in self._rows[group].values()) for n in range(self._steps + 1)]

    def _begin(self, cut: Partition, subject: Subject) -> Iterator[Task]:
        bonds = credited_bonds(subject.base, self._steps, cut.last_resort.division)
        if bonds is not None:
            base = subject.base.around(bonds)
            subject = subject._replace(draw=replace(subject.draw, base=base.key), base=base)
        return self._tasks(cut, subject, cut.seconds)

    def _tasks(self, cut: Partition, subject: Subject, seconds: float) -> Iterator[Task]:
        """The units of a partition, which the progress bar gives so many seconds."""
        if cut.answer is not None:
            self._add_whole(subject, cut.answer)
        elif cut.division == "whole":
            patience = cut.rival and (cut.patience or cut.rival.seconds)
            what = (self._steps, self._quantity, cut.engine, cut.seconds, patience, self._networks)
            collect_whole = partial(self._collect_whole, cut, subject, seconds)
            yield Task(Attempt(subject.draw, *what), subject.base, seconds, collect_whole)
        else:
            memory, collect = self._memory(cut, subject.base), partial(self._collect, subject)
            for chunk in range(cut.chunks):
                for part in range(cut.parts):
                    share = (self._sample, (chunk, cut.chunks), (part, cut.parts))
                    unit = Enumerate(subject.draw, self._steps, self._quantity, cut.engine, *share)
                    each = seconds / (cut.chunks * cut.parts)
                    yield Task(unit, subject.base, each, collect, *memory)

    def _memory(self, cut: Partition, base: Base) -> tuple[float, float]:
        """The bytes that a share takes for each thread, and for its outcome."""
        n_bonds = self._sample or len(base.edges if base.bonds is None else base.bonds)
        rows = 1
        if self._quantity == "per-site":
            rows = base.n_sites if base.starts is None else int(base.starts.sum())
        trees = min(MOST_THREAD_BYTES, BYTES_PER_BOND_SECOND * cut.seconds / max(1, n_bonds))
        return trees, BYTES_PER_COUNT * rows * (self._steps + 1)

    def _collect(self, subject: Subject, unit: Enumerate, outcome: dict[str, Any]) -> None:
        group = unit.draw.index + unit.chunk[0] % self._groups
        if subject.names is None:
            self.shapes[group] = outcome["sites"], outcome["bonds"]
            self.counted[group] += outcome["counted"] if unit.part[0] == 0 else 0
        self._add(subject, group, outcome["rows"])

    def _collect_whole(
        self, cut: Partition, subject: Subject, seconds: float, _: Attempt, outcome: dict[str, Any]
    ) -> Iterator[Task] | None:
        if outcome["rows"] is None and cut.rival:
            return self._tasks(cut.rival, subject, seconds)
        self._add_whole(subject, outcome)
        return None

    def _add_whole(self, subject: Subject, outcome: dict[str, Any]) -> None:
        group = subject.draw.index
        if subject.names is None:
            self.shapes[group] = outcome["sites"], outcome["bonds"]
            self.counted[group] = outcome["bonds"]
        rows = ((site, [int(n, 16) for n in row]) for site, row in outcome["rows"])
        self._add(subject, group, rows)

    def _add(self, subject: Subject, group: int, rows: Iterable[tuple[int, list[int]]]) -> None:
        sums, names = self._rows[group], subject.names if self._quantity == "per-site" else None
        for number, counts in rows:
            site = number if names is None else names[number]
            if site in sums:
                counts = [a + b for a, b in zip(sums[site], counts, strict=True)]
            sums[site] = counts
