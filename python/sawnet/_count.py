"""Exact counts on one given network."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from concurrent.futures import Executor
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._formats import as_network
from ._errors import SawnetError
from ._files import PathLike
from ._network import Network
from ._run.layout import Costs, Layout, checked_steps, refuse_if_long, refuse_long_enumeration
from ._run.runner import Progress, Runner, Task
from ._run.units import Bonds, Draw, Enumerate, Source


def count_walks(
    graph: Any,
    steps: int,
    *,
    starts: Iterable[Hashable] | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
    progress: Progress | None = None,
    force: bool = False,
) -> list[int]:
    """The exact number of self-avoiding walks of 0 … `steps` steps. A walk's reverse counts too.

    Args:
        graph: A `Network`; a networkx, igraph or rustworkx graph; a SciPy sparse matrix; or edges.
        starts: Count only walks from the sites with these labels.
        threads, executor, checkpoint, progress, force: As for `simulate`.
    """
    network, steps = as_network(graph), checked_steps(steps)
    with Runner(threads, executor, progress) as runner:
        if starts is None:
            return _totals(runner, network, steps, checkpoint, force)
        rows = _per_site(runner, network, steps, starts, checkpoint, force)
    return [sum(column) for column in zip(*rows.values(), strict=True)]


def count_walks_per_site(
    graph: Any,
    steps: int,
    *,
    starts: Iterable[Hashable] | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
    progress: Progress | None = None,
    force: bool = False,
) -> dict[Hashable, list[int]]:
    """Like `count_walks`, but with a list of counts for the label of each start site."""
    network, steps = as_network(graph), checked_steps(steps)
    with Runner(threads, executor, progress) as runner:
        return _per_site(runner, network, steps, starts, checkpoint, force)


class CountJob:
    """Adds up exact counts around a source's bonds."""

    def __init__(self, source: Source, steps: int, quantity: str, layout: Layout) -> None:
        self._source, self._steps, self._quantity, self._layout = source, steps, quantity, layout
        self.seconds = layout.seconds
        self._rows: dict[int, list[int]] = {}

    def tasks(self) -> Iterator[Task]:
        draw = Draw(self._source.key)
        for unit, seconds in self._layout.units(draw, self._steps, self._quantity):
            yield Task(unit, self._source, seconds, self._collect)

    def _collect(self, _: Enumerate, outcome: dict[str, Any]) -> None:
        for site, counts in outcome["rows"]:
            self._rows[site] = [a + b for a, b in zip(self.row(site), counts, strict=True)]

    def row(self, site: int) -> list[int]:
        return self._rows.get(site) or [0] * (self._steps + 1)

    def total(self) -> list[int]:
        return [sum(row[n] for row in self._rows.values()) for n in range(self._steps + 1)]


def _totals(
    runner: Runner, network: Network, steps: int, checkpoint: PathLike | None, force: bool
) -> list[int]:
    source = Source(network)
    runner.resume(checkpoint, {"command": "count_walks", "graph": source.key, "steps": steps})

    def lay_out() -> Layout:
        costs = Costs(runner, Draw(source.key), source, steps)
        if not force:
            refuse_long_enumeration(costs, steps, costs.n_bonds, runner)
        return Layout.of(*costs.best(steps), costs.n_bonds)

    job = CountJob(source, steps, "walks", Layout(*runner.settle("layout", lay_out)))
    runner.run([job])
    return [network.n_sites, *job.total()[1:]]


def _per_site(
    runner: Runner,
    network: Network,
    steps: int,
    starts: Iterable[Hashable] | None,
    checkpoint: PathLike | None,
    force: bool,
) -> dict[Hashable, list[int]]:
    sites = range(network.n_sites) if starts is None else _find_sites(network, starts)
    wanted = np.zeros(network.n_sites, dtype=np.bool_)
    wanted[list(sites)] = True
    whole = Source(network, starts=wanted)
    request = {
        "command": "count per site",
        "graph": whole.fingerprint,
        "choice of starts": whole.key,
    }
    runner.resume(checkpoint, request | {"steps": steps})
    arcs = np.concatenate([network.edges, network.edges[:, ::-1]])
    # A search credits a walk to its first bond, and a join to its middle one.
    first_arcs = arcs[wanted[arcs[:, 0]]]
    middle_arcs = arcs[_within((steps - 1) // 2, wanted, arcs)[arcs[:, 0]]]

    def lay_out() -> Layout:
        costs = Costs(runner, Draw(whole.key), whole, steps)
        kernel, seconds = costs.best(steps, joined=True)
        # Per arc, a search does half a bond's work; a join, which must make its last step, more.
        layout = min(
            Layout.of("search", costs.search(steps) / 2, len(first_arcs)),
            Layout.of(kernel, 2 * seconds, len(middle_arcs)),
            key=lambda layout: layout.seconds,
        )
        if not force:
            refuse_if_long(layout.seconds, runner, "Fewer steps or start sites would work")
        return layout

    layout = Layout(*runner.settle("layout", lay_out))
    source = Source(network, first_arcs if layout.kernel == "search" else middle_arcs, wanted)
    job = CountJob(source, steps, "per-site", layout)
    runner.run([job])
    return {network.labels[site]: [1, *job.row(site)[1:]] for site in sites}


def _find_sites(network: Network, starts: Iterable[Hashable]) -> list[int]:
    if isinstance(starts, str) or not isinstance(starts, Iterable):
        raise SawnetError(f"starts must be a list of site labels, not {starts!r}")
    index = {label: site for site, label in enumerate(network.labels)}
    try:
        sites = [index[label] for label in starts]
    except KeyError as missing:
        raise SawnetError(f"no site is labelled {missing}") from None
    if not sites:
        raise SawnetError("starts is empty")
    return sites


def _within(steps: int, sites: NDArray[np.bool_], arcs: Bonds) -> NDArray[np.bool_]:
    reached = sites.copy()
    for _ in range(steps):
        onward = arcs[reached[arcs[:, 0]] & ~reached[arcs[:, 1]], 1]
        if not len(onward):
            break
        reached[onward] = True
    return reached
