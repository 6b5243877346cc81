"""One lattice's points: at one length, or in the limit."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._ensembles.rewired import Rewired
from .._errors import SawnetError
from .._limit.api import Search
from .._limit.request import USUAL_SECONDS
from .._limit.result import Limit
from .._measure.job import Measurement
from .._measure.plan import Effort, costs_of, default_steps, settled_plan
from .._measure.result import Result
from .._run.runner import Runner
from ..theory._models import MODELS
from ..theory._series import lattice_series
from .chosen import Chosen, filled, point_name

TOO_LONG = "Fewer points, or less work on each, would work"


class Curve(NamedTuple):
    """Results by p, at `steps` or, where that is NaN, in the limit.

    Attributes:
        baseline: μ(0), and its error.
        unrewired: The theories' μ(0).
    """

    name: str
    steps: float
    results: dict[float, Result] | dict[float, Limit]
    baseline: tuple[float, float]
    unrewired: float

    def theory(self, p: float, model: str) -> tuple[float, float]:
        """μ as it was measured, and its limit."""
        result = self.results[p]
        if isinstance(result, Limit):
            limit = getattr(result, f"{model}_mu") if p else self.unrewired
            return limit, limit
        theory = getattr(result, model)
        return (theory.mu_n, theory.mu) if theory else (np.nan, np.nan)


def own_seed(seed: int, name: str, p: float) -> int:
    """Points must be independent for the fits, whatever else is in the sweep."""
    return int(hashlib.sha256(f"{seed} {point_name(name, p)}".encode()).hexdigest()[:12], 16)


def at_one_length(
    bases: list[Rewired],
    values: list[float],
    efforts: list[Effort],
    chosen: Chosen,
    seed: int,
    runner: Runner,
    later: float = 0.0,
) -> list[Curve]:
    planned = [
        _jobs(base, values, effort, chosen, seed, runner)
        for base, effort in zip(bases, efforts, strict=True)
    ]
    jobs = [job for curve in planned for job in curve.values()]
    runner.refuse_if_long(sum(job.plan.seconds for job in jobs), TOO_LONG)
    tasks = (task for job in jobs for task in job.tasks())
    runner.run(tasks, sum(job.seconds for job in jobs), later)
    return [*map(_curve, bases, planned)]


def in_the_limit(
    search_at: Callable[[float], Search],
    values: list[float],
    seed: int,
    runner: Runner,
    later: float = 0.0,
) -> Curve:
    results: dict[float, Limit] = {}
    # The smallest p is the dearest, and so the first to be refused.
    points = sorted({*values, 0.0}, key=lambda p: p or np.inf)
    each, before = USUAL_SECONDS, runner.seconds_done
    for done, p in enumerate(points, 1):
        search = search_at(p)
        name, rest = search.ensemble.lattice.name, (len(points) - done) * each
        results[p] = search.run(runner, own_seed(seed, name, p), later + rest)
        each = max(USUAL_SECONDS, (runner.seconds_done - before) / done)
    theories, _ = search.ensemble.beside(2, 0)
    unrewired = next((theory.mu for theory in theories.values()), np.nan)
    return Curve(name, np.nan, results, (results[0].mu, results[0].mu_err), unrewired)


def _jobs(
    base: Rewired, values: list[float], effort: Effort, chosen: Chosen, seed: int, runner: Runner
) -> dict[float, Measurement]:
    """A job for each p, and for p = 0 too unless the lattice's series already gives μ there."""
    name, ordered = base.lattice.name, sorted(values)
    if effort.steps is None:
        effort = replace(effort, steps=chosen.get(point_name(name, values[0]), {}).get("steps"))
    if effort.steps is None:

        def fewest_steps() -> int:
            points = map(base.at, {ordered[0], ordered[-1]})
            return min(default_steps(point, effort, costs_of(point, runner)) for point in points)

        effort = replace(effort, steps=runner.settle(f"steps {name}", fewest_steps))

    def job(p: float) -> Measurement:
        point = point_name(name, p)
        own_effort = Effort(**filled(effort.parameters, chosen.get(point, {})))
        plan = settled_plan(f"plan {point}", base.at(p), own_effort, runner)
        return Measurement(base.at(p), plan, own_seed(seed, name, p))

    # Planning every point takes a while, so one stands for all, with a margin.
    typical = job(ordered[(len(values) - 1) // 2]).plan.seconds * len(values)
    if not runner.accepts(typical / 2):
        runner.refuse_if_long(typical, TOO_LONG)
    known = _series_mu(base, effort.steps or 0) is not None
    return {p: job(p) for p in dict.fromkeys(values if known else [*values, 0.0])}


def _series_mu(base: Rewired, steps: int) -> float | None:
    if base.cells == 1 or base.cautions(steps):
        return None
    try:
        walks = lattice_series(base.lattice).walks
    except SawnetError:
        return None
    if steps < len(walks) and walks[steps - 2]:
        return float(np.sqrt(walks[steps] / walks[steps - 2]))
    return None


def _curve(base: Rewired, jobs: dict[float, Measurement]) -> Curve:
    series = jobs[0].series() if 0 in jobs else ()
    results = {p: job.result(series=series) for p, job in jobs.items()}
    steps = next(iter(jobs.values())).plan.steps
    known = _series_mu(base, steps)
    baseline = (results[0].mu, results[0].mu_err) if known is None else (known, 0.0)
    theories, _ = base.beside(steps, 0, series)
    unrewired = next((theories[model].mu_n for model in MODELS if model in theories), np.nan)
    return Curve(base.lattice.name, steps, results, baseline, unrewired)
