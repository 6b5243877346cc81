"""Measuring u_n, μ, R_n² and f_n, on an ensemble or on one network."""

from __future__ import annotations

from concurrent.futures import Executor
from typing import Any

from .._counting.steps import Steps, steps_on
from .._ensembles.base import Ensemble, Given
from .._files import PathLike
from .._formats import as_network
from .._lattices.replay import replayable
from .._output.results import warned
from .._run.runner import Progress, Runner, checked_seed, seed_or_drawn
from .job import Measurement
from .plan import Effort, settled_plan
from .result import Result


@replayable
def simulate(
    lattice: Any,
    p: float = 0.0,
    *,
    size: int | None = None,
    steps: Steps | None = None,
    networks: int | None = None,
    seed: int | None = None,
    method: str = "enumerate",
    bonds: int | None = None,
    all_sites: bool = False,
    walks: int | None = None,
    rewiring: str = "one-end",
    allow_isolated: bool = False,
    threads: int | None = None,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
    progress: Progress | None = None,
    force: bool = False,
) -> Result:
    """Measure walks on an ensemble of rewired lattices. Defaults take about ten core-seconds.

    `simulate(**result.parameters)` gives the same result again, however it is run. A function, or
    a graph that was not a file, is not among the parameters: pass it first, and then them.

    Args:
        lattice, size, rewiring, allow_isolated: As for `rewire`. A given graph is also counted as
            it is, and set beside the ensemble.
        steps: The longest walk, or "all"; by default 21, or fewer where enumeration is dear.
        networks: Independent networks, from whose spread the errors come.
        seed: Drawn and reported if left out.
        method: "enumerate" counts exactly around each bond; "sample" grows weighted walks.
        bonds: Enumerate around this many uniformly drawn bonds of each network.
        all_sites: Enumerate around every bond, which gives exact `totals`.
        walks: Sampled walks per network. Beside enumeration they give R_n² and f_n; 0 skips them.
        threads: By default all usable cores or, on an executor, one for each unit of work.
        executor: A Dask `Client`, or any `concurrent.futures.Executor`, to do the units on.
        checkpoint: A file that records finished units. The same call again resumes from it.
        progress: Called with the fraction of the work that is done. A notebook shows a bar.
        force: Run even if it would take more than a day.
    """
    from .._ensembles.rewired import Rewired  # It loads the theories, which `measure` never needs.

    ensemble = Rewired(lattice, p, size, rewiring, allow_isolated)
    length = None if steps is None else steps_on(ensemble.unrewired, steps)
    effort = Effort(length, networks, method, bonds, all_sites, walks)
    with Runner(threads, executor, progress, force) as runner:
        result = _run(ensemble, effort, seed, runner, checkpoint).result()
    return warned(result)


@replayable
def measure(
    graph: Any,
    steps: Steps | None = None,
    *,
    seed: int | None = None,
    method: str = "enumerate",
    bonds: int | None = None,
    walks: int | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
    progress: Progress | None = None,
    force: bool = False,
) -> Result:
    """Like `simulate`, on one graph of any kind that `count_walks` takes. Exact by default."""
    network = as_network(graph)
    length = None if steps is None else steps_on(network, steps)
    effort = Effort(length, 1, method, bonds, False, walks)
    with Runner(threads, executor, progress, force) as runner:
        job = _run(Given(network), effort, seed, runner, checkpoint)
    parameters = {k: v for k, v in job.parameters.items() if k not in ("networks", "all_sites")}
    if job.plan.all_sites and not job.plan.walks:
        parameters["seed"] = seed  # Nothing was random, so a drawn seed would be noise.
    return warned(job.result(parameters))


def _run(
    ensemble: Ensemble,
    effort: Effort,
    seed: int | None,
    runner: Runner,
    checkpoint: PathLike | None,
) -> Measurement:
    seed = checked_seed(seed)
    request = {"command": "count", **ensemble.parameters, **ensemble.identity, **effort.parameters}
    runner.resume(checkpoint, request | {"seed": seed})
    plan = settled_plan("plan", ensemble, effort, runner)
    job = Measurement(ensemble, plan, runner.settle("seed", lambda: seed_or_drawn(seed)))
    runner.run(job.tasks(), job.seconds)
    return job
