"""Measuring u_n, μ, R_n² and f_n, on an ensemble or on one network."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import asdict
from typing import Any

from ._formats import as_network
from ._errors import SawnetError, warn
from ._files import PathLike
from ._lattices.base import Lattice
from ._measurement import Measurement
from ._plan import Effort, Plan, make_plan
from ._results import Result
from ._run.runner import Progress, Runner, checked_seed, seed_or_drawn
from ._subject import Ensemble, Given, Subject
from .theory._api import predict_both


def simulate(
    lattice: str | Lattice,
    p: float,
    *,
    size: int | None = None,
    steps: int | None = None,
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

    `simulate(**result.parameters)` gives the same result again, however it is run.

    Args:
        size, rewiring, allow_isolated: As for `rewire`.
        steps: The longest walk; by default 21, or fewer where enumeration is dear.
        networks: Independent networks, from whose spread the errors come.
        seed: Drawn and reported if left out.
        method: "enumerate" counts exactly around each bond; "sample" grows weighted walks.
        bonds: Enumerate around this many uniformly drawn bonds of each network.
        all_sites: Enumerate around every bond, which gives exact `totals`.
        walks: Sampled walks per network. Beside enumeration they give R_n² and f_n; 0 skips them.
        threads: By default all usable cores or, on an executor, one for each unit of work.
        executor: Any `concurrent.futures.Executor` to do the units on.
        checkpoint: A file that records finished units. The same call again resumes from it.
        progress: Called with the fraction of the work that is done.
        force: Run even if it would take more than a day.
    """
    effort = Effort(steps, networks, method, bonds, all_sites, walks)
    subject = Ensemble(lattice, p, size, rewiring, allow_isolated)
    with Runner(threads, executor, progress) as runner:
        return _run(subject, effort, seed, runner, checkpoint, force)


def measure(
    graph: Any,
    steps: int | None = None,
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
    effort = Effort(steps, 1, method, bonds, False, walks)
    subject = Given(as_network(graph))
    with Runner(threads, executor, progress) as runner:
        result = _run(subject, effort, seed, runner, checkpoint, force)
    del result.parameters["networks"], result.parameters["all_sites"]
    if result.totals and not result.parameters["walks"]:
        result.parameters["seed"] = seed  # Nothing was random, so a drawn seed would be noise.
    return result


def _run(
    subject: Subject,
    effort: Effort,
    seed: int | None,
    runner: Runner,
    checkpoint: PathLike | None,
    force: bool,
) -> Result:
    seed = checked_seed(seed)
    request = {"command": "count", **subject.parameters, **subject.identity, **asdict(effort)}
    runner.resume(checkpoint, request | {"seed": seed})
    plan = Plan(**runner.settle("plan", lambda: asdict(make_plan(subject, effort, runner, force))))
    job = Measurement(subject, plan, runner.settle("seed", lambda: seed_or_drawn(seed)))
    runner.run([job])
    result = finish(job)
    for message in result.warnings:
        warn(message)
    return result


def finish(job: Measurement) -> Result:
    """The result, with whichever theories describe its ensemble."""
    result, subject = job.result(), job.subject
    if isinstance(subject, Ensemble) and (subject.rewiring == "one-end" or subject.p == 0):
        try:
            result.paper, result.exact = predict_both(subject.lattice, subject.p, job.plan.steps)
        except Exception as error:  # A plugin's faulty series must not cost a finished count.
            cause = error if isinstance(error, SawnetError) else repr(error)
            result.warnings.append(f"no theory is shown: {cause}")
    return result
