"""Exact counts on one given network."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from concurrent.futures import Executor
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import SawnetError, checked_steps
from .._files import PathLike
from .._formats import as_network
from .._network import Network
from .._run.networks import Base, Bonds, Draw
from .._run.runner import Progress, Runner
from .driver import Count
from .partition import Costs, Partition
from .sites import SiteCounts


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
    with Runner(threads, executor, progress, force) as runner:
        if starts is None:
            return _totals(runner, network, steps, checkpoint)
        rows = _per_site(runner, network, steps, starts, checkpoint)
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
    with Runner(threads, executor, progress, force) as runner:
        return _per_site(runner, network, steps, starts, checkpoint)


def measure_sites(
    graph: Any, steps: int, *, starts: Iterable[Hashable] | None = None, **running: Any
) -> SiteCounts:
    """`count_walks_per_site` as a result to show or save, with the same arguments."""
    network = as_network(graph)
    rows = count_walks_per_site(network, steps, starts=starts, **running)
    return SiteCounts(
        parameters={"steps": steps, "starts": None if starts is None else [*map(str, rows)]},
        source=Base(network).about | {"notes": list(network.notes)},
        n=np.arange(steps + 1),
        sites=[*map(str, rows)],
        counts=[*rows.values()],
        totals=[[*map(sum, zip(*rows.values(), strict=True))]],
    )


def _totals(runner: Runner, network: Network, steps: int, checkpoint: PathLike | None) -> list[int]:
    base = Base(network)
    runner.resume(checkpoint, {"command": "count_walks", "graph": base.key, "steps": steps})

    def choose() -> Partition:
        costs = Costs(runner, Draw(base.key), base, steps)
        costs.refuse_if_long(steps, costs.n_bonds)
        return costs.best(steps, costs.n_bonds)

    count = Count(steps, "walks", Partition(*runner.settle("layout", choose))).run(runner, base)
    return [network.n_sites, *count.total()[1:]]


def _per_site(
    runner: Runner,
    network: Network,
    steps: int,
    starts: Iterable[Hashable] | None,
    checkpoint: PathLike | None,
) -> dict[Hashable, list[int]]:
    sites = range(network.n_sites) if starts is None else _find_sites(network, starts)
    wanted = np.zeros(network.n_sites, dtype=np.bool_)
    wanted[list(sites)] = True
    whole = Base(network, starts=wanted)
    request = {
        "command": "count per site",
        "graph": whole.fingerprint,
        "choice of starts": whole.key,
    }
    runner.resume(checkpoint, request | {"steps": steps})
    arcs = np.concatenate([network.edges, network.edges[:, ::-1]])
    bonds = {
        "first bond": arcs[wanted[arcs[:, 0]]],
        "middle bond": arcs[_within((steps - 1) // 2, wanted, arcs)[arcs[:, 0]]],
    }

    def choose() -> Partition:
        quotes = Costs(runner, Draw(whole.key), whole, steps, "per-site").quotes(steps)
        cuts = (Partition.of(quote, len(bonds[quote.division])) for quote in quotes)
        best = min(cuts, key=lambda cut: cut.seconds)
        runner.refuse_if_long(best.seconds, "Fewer steps or start sites would work")
        return best

    partition = Partition(*runner.settle("layout", choose))
    engines = Costs(runner, Draw(whole.key), whole, 0, "per-site").quotes(0)
    division = next(quote.division for quote in engines if quote.engine == partition.engine)
    base = Base(network, bonds[division], wanted)
    count = Count(steps, "per-site", partition).run(runner, base)
    return {network.labels[site]: [1, *count.row(site)[1:]] for site in sites}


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
