"""Each quantity as a job for the driver. The requests name checkpoints, so they must not change."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from .._errors import argument
from .._files import PathLike
from .._network import Network
from .._run.networks import Base, Draw
from .._run.runner import Runner
from .costs import Costs
from .driver import Count
from .partition import Partition

Chosen = NDArray[np.bool_]


def totals(runner: Runner, network: Network, steps: int, checkpoint: PathLike | None) -> list[int]:
    base = Base(network)
    runner.resume(checkpoint, {"command": "count_walks", "graph": base.key, "steps": steps})

    def choose() -> Partition:
        costs = Costs(runner, Draw(base.key), base, steps)
        costs.refuse_if_long(steps, costs.n_bonds)
        return costs.choose(steps)

    count = Count(steps, "walks", Partition(*runner.settle("layout", choose))).run(runner, base)
    return [network.n_sites, *count.total()[1:]]


def cycles(runner: Runner, network: Network, steps: int, checkpoint: PathLike | None) -> list[int]:
    base = Base(network)
    runner.resume(checkpoint, {"command": "count_cycles", "graph": base.key, "steps": steps})
    # The engines find a cycle from each of its bonds, as a walk that goes the long way round.
    walk = max(steps - 1, 0)

    def choose() -> Partition:
        costs = Costs(runner, Draw(base.key), base, walk, "polygons")
        best = costs.choose(walk)
        if not runner.accepts(seconds := costs.load(best)):
            sure = costs.steps_within_an_hour(walk, costs.n_bonds) + 1
            runner.refuse_if_long(seconds, f"{argument('steps', sure)} would take under an hour")
        return best

    count = Count(walk, "polygons", Partition(*runner.settle("layout", choose))).run(runner, base)
    found = [divmod(total, length) for length, total in enumerate(count.total()[:steps], 1)]
    if any(remainder for _, remainder in found):
        raise AssertionError("some cycles were not found once from each of their bonds")
    return [0, *(number for number, _ in found)]


def per_site(
    runner: Runner, network: Network, steps: int, starts: Iterable[int], checkpoint: PathLike | None
) -> dict[int, list[int]]:
    count = _from_sites(runner, network, steps, _marked(network, starts), None, checkpoint)
    return {site: [1, *count.row(site)[1:]] for site in starts}


def between(
    runner: Runner,
    network: Network,
    steps: int,
    starts: list[int],
    ends: list[int],
    checkpoint: PathLike | None,
) -> list[int]:
    chosen = _marked(network, starts), _marked(network, ends)
    count = _from_sites(runner, network, steps, *chosen, checkpoint)
    return [len({*starts} & {*ends}), *count.total()[1:]]


def _from_sites(
    runner: Runner,
    network: Network,
    steps: int,
    starts: Chosen,
    ends: Chosen | None,
    checkpoint: PathLike | None,
) -> Count:
    quantity, command = ("per-site", "per site") if ends is None else ("between", "between")
    base = Base(network, None, starts, ends)
    request = {"graph": base.fingerprint, "choice of starts": base.key, "steps": steps}
    runner.resume(checkpoint, {"command": f"count {command}", **request})

    def choose() -> Partition:
        costs = Costs(runner, Draw(base.key), base, steps, quantity)
        best = costs.choose(steps)
        runner.refuse_if_long(costs.load(best), "Fewer steps or start sites would work")
        return best

    return Count(steps, quantity, Partition(*runner.settle("layout", choose))).run(runner, base)


def _marked(network: Network, sites: Iterable[int]) -> Chosen:
    marks = np.zeros(network.n_sites, dtype=np.bool_)
    marks[list(sites)] = True
    return marks
