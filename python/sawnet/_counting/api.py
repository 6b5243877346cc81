"""Exact counts on one given network."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from concurrent.futures import Executor
from typing import Any

import numpy as np

from .._errors import SawnetError
from .._files import PathLike
from .._formats import as_network
from .._lattices.replay import replayable
from .._network import Network, find_sites
from .._network.summary import described
from .._run.networks import Base
from .._run.runner import Progress, Runner
from . import questions
from .lengths import CycleCounts, PathCounts
from .sites import SiteCounts
from .steps import Steps, steps_on

Labels = Iterable[Hashable]


def count_walks(
    graph: Any,
    steps: Steps,
    *,
    starts: Labels | None = None,
    ends: Labels | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
    progress: Progress | None = None,
    force: bool = False,
) -> list[int]:
    """The exact number of self-avoiding walks of 0 … `steps` steps. A walk's reverse counts too.

    Args:
        graph: A `Network`; a networkx, igraph or rustworkx graph; a matrix; edges; or a path.
        steps: A number, or "all" for one less than the number of sites.
        starts, ends: Count only walks from, and to, any of the sites with these labels.
        threads, executor, checkpoint, progress, force: As for `simulate`.
    """
    network = as_network(graph)
    steps = steps_on(network, steps)
    first = [] if starts is None else find_sites(network, starts, "starts", "start")
    last = [] if ends is None else find_sites(network, ends, "ends", "end")
    with Runner(threads, executor, progress, force) as runner:
        if first and last:
            return questions.between(runner, network, steps, first, last, checkpoint)
        if not (first or last):
            return questions.totals(runner, network, steps, checkpoint)
        # The walks to some sites are those from them, reversed.
        rows = questions.per_site(runner, network, steps, first or last, checkpoint)
    return [*map(sum, zip(*rows.values(), strict=True))]


def count_walks_per_site(
    graph: Any,
    steps: Steps,
    *,
    starts: Labels | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
    progress: Progress | None = None,
    force: bool = False,
) -> dict[Hashable, list[int]]:
    """Like `count_walks`, but with a list of counts for the label of each start site."""
    network = as_network(graph)
    if starts is None and len(set(network.labels)) < network.n_sites:
        raise SawnetError(
            "two sites share a label, so a dict by label would lose one; measure_sites keeps both"
        )
    rows = _rows_by_site(
        network,
        steps,
        starts,
        threads=threads,
        executor=executor,
        checkpoint=checkpoint,
        progress=progress,
        force=force,
    )
    return {network.labels[site]: row for site, row in rows.items()}


def _rows_by_site(
    network: Network,
    steps: Steps,
    starts: Labels | None,
    *,
    checkpoint: PathLike | None = None,
    **running: Any,
) -> dict[int, list[int]]:
    """By the index of each start, since two sites may have one label."""
    steps = steps_on(network, steps)
    every = range(network.n_sites)
    sites = every if starts is None else find_sites(network, starts, "starts", "start")
    with Runner(**running) as runner:
        return questions.per_site(runner, network, steps, sites, checkpoint)


def count_cycles(
    graph: Any,
    steps: Steps,
    *,
    threads: int | None = None,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
    progress: Progress | None = None,
    force: bool = False,
) -> list[int]:
    """The exact number of cycles of 0 … `steps` bonds. Each counts once, whatever its start.

    The arguments are those of `count_walks`, but that "all" means the number of sites.
    """
    network = as_network(graph)
    steps = steps_on(network, steps, closed=True)
    with Runner(threads, executor, progress, force) as runner:
        return questions.cycles(runner, network, steps, checkpoint)


@replayable
def measure_sites(
    graph: Any, steps: Steps, *, starts: Labels | None = None, **running: Any
) -> SiteCounts:
    """`count_walks_per_site` as a result to show or save, with the same arguments."""
    network = as_network(graph)
    rows = _rows_by_site(network, steps, starts, **running)
    names = [str(network.labels[site]) for site in rows]
    totals = [*map(sum, zip(*rows.values(), strict=True))]
    return SiteCounts(
        **_common(network, totals, starts=None if starts is None else names.copy()),
        sites=names,
        counts=[*rows.values()],
        totals=[totals],
    )


@replayable
def measure_paths(
    graph: Any,
    steps: Steps,
    *,
    starts: Labels | None = None,
    ends: Labels | None = None,
    **running: Any,
) -> PathCounts:
    """`count_walks` as a result to show or save, with the same arguments."""
    network = as_network(graph)
    chosen: dict[str, Any] = {
        name: [network.labels[site] for site in find_sites(network, labels, name, name[:-1])]
        for name, labels in (("starts", starts), ("ends", ends))
        if labels is not None
    }
    totals = count_walks(network, steps, **chosen, **running)
    texts = {name: [*map(str, chosen.get(name, ()))] or None for name in ("starts", "ends")}
    return PathCounts(**_common(network, totals, **texts), totals=[totals])


@replayable
def measure_cycles(graph: Any, steps: Steps, **running: Any) -> CycleCounts:
    """`count_cycles` as a result to show or save, with the same arguments."""
    network = as_network(graph)
    cycles = count_cycles(network, steps, **running)
    return CycleCounts(**_common(network, cycles), cycles=cycles)


def _common(network: Network, counts: list[int], **parameters: Any) -> dict[str, Any]:
    return {
        "parameters": {"steps": len(counts) - 1, **parameters},
        "source": Base(network).about | described(network),
        "n": np.arange(len(counts)),
    }
