"""μ against p, on several lattices."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import numpy as np

from .._ensembles.rewired import Rewired
from .._errors import Caution, SawnetError, probability
from .._files import PathLike
from .._lattices.base import Lattice
from .._lattices.registry import get_lattice
from .._measure.job import Measurement
from .._measure.plan import Effort, costs_of, default_steps, settled_plan
from .._measure.result import Result
from .._output.results import warned
from .._output.tidy import Rows
from .._run.runner import Progress, Runner, checked_seed, seed_or_drawn
from ..theory._api import MODELS, predict
from ..theory._series import lattice_series
from .fits import fit_exponent, fit_slope, whitener
from .ranges import parse_p_values
from .result import Sweep


def sweep(
    lattices: str | Lattice | Iterable[str | Lattice],
    p: float | str | Iterable[float],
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
    fit_max: float = 0.01,
    threads: int | None = None,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
    progress: Progress | None = None,
    force: bool = False,
) -> Sweep:
    """`simulate` for every lattice and p, with Δμ = μ(p) − μ(0) and fits of its rise.

    All values of p on a lattice use one n, and so does μ(0), so that like is taken from like.

    Args:
        p: Values, or text such as "0.01,0.1", "0:1:11" (11 evenly spaced) or "log:0.001:1:7".
        fit_max: Δμ = a p and Δμ ∝ p^c are fitted to the points with 0 < p ≤ fit_max.

    The other arguments are those of `simulate`, and apply to each point.
    """
    effort, seed = Effort(steps, networks, method, bonds, all_sites, walks), checked_seed(seed)
    values, fit_max = _values(p), probability(fit_max, "fit_max")
    if steps is not None and steps < 2:
        raise SawnetError("a sweep needs at least 2 steps to measure μ")
    chosen = [lattices] if isinstance(lattices, str | Lattice) else list(lattices)
    distinct = list(dict.fromkeys(map(get_lattice, chosen)))
    if not distinct or len({lattice.name for lattice in distinct}) < len(distinct):
        raise SawnetError("a sweep needs one or more lattices, with different names")
    baselines = [Rewired(lattice, 0, size, rewiring, allow_isolated) for lattice in distinct]
    parameters = {
        "lattices": [lattice.name for lattice in distinct],
        "p": values,
        "size": size and baselines[0].size,
        "rewiring": baselines[0].rewiring,
        "allow_isolated": baselines[0].isolated,
        **effort.parameters,
        "seed": seed,
    }
    definitions = {"lattice definition": [base.pilot.fingerprint for base in baselines]}
    with Runner(threads, executor, progress, force) as runner:
        runner.resume(checkpoint, {"command": "sweep", **parameters, **definitions})
        seed = runner.settle("seed", lambda: seed_or_drawn(seed))
        curves = [_curve(base, values, effort, seed, runner) for base in baselines]
        jobs = [job for curve in curves for job in curve.values()]
        total = sum(job.plan.seconds for job in jobs)
        runner.refuse_if_long(total, "Fewer points, or less work on each, would work")
        runner.run((t for job in jobs for t in job.tasks()), sum(job.seconds for job in jobs))

    rows, fits, results, cautions = [], [], [], []
    for base, curve in zip(baselines, curves, strict=True):
        found = {value: job.result() for value, job in curve.items()}
        own_rows, fit = _summary(base, found, values, fit_max)
        rows += own_rows
        fits.append(fit)
        results += [found[value] for value in values]
    for row, result in zip(rows, results, strict=True):
        kinds = ((text, getattr(text, "kind", "other")) for text in result.warnings)
        # The rows state their n and subtract like from like, so drift needs no warning here.
        cautions += [
            Caution(f"{row['lattice']}: {t}", kind) for t, kind in kinds if kind != "drift"
        ]
    parameters |= {"seed": seed, "fit_max": fit_max}
    once: list[str] = [*dict.fromkeys(cautions)]
    return warned(
        Sweep(parameters=parameters, warnings=once, rows=rows, fits=fits, results=results)
    )


def _values(p: float | str | Iterable[float]) -> list[float]:
    given = parse_p_values(p) if isinstance(p, str) else p if isinstance(p, Iterable) else [p]
    values = list(dict.fromkeys(map(probability, given)))
    if not values:
        raise SawnetError("a sweep needs at least one value of p")
    return values


def _curve(
    base: Rewired, values: list[float], effort: Effort, seed: int, runner: Runner
) -> dict[float, Measurement]:
    """A job for each p, and for p = 0 too unless the lattice's series already gives μ there."""
    name = base.lattice.name
    if effort.steps is None:

        def fewest_steps() -> int:
            points = map(base.at, values)
            return min(default_steps(point, effort, costs_of(point, runner)) for point in points)

        effort = replace(effort, steps=runner.settle(f"steps {name}", fewest_steps))

    def job(p: float) -> Measurement:
        ensemble, point = base.at(p), f"{name} {p!r}"
        plan = settled_plan(f"plan {point}", ensemble, effort, runner)
        # Points must be independent for the fits, whatever else is in the sweep.
        own_seed = int(hashlib.sha256(f"{seed} {point}".encode()).hexdigest()[:12], 16)
        return Measurement(ensemble, plan, own_seed)

    known = _series_mu(base, effort.steps or 0) is not None
    return {p: job(p) for p in dict.fromkeys(values if known else [*values, 0.0])}


def _series_mu(base: Rewired, steps: int) -> float | None:
    if base.cells == 1 or base.cautions(steps):
        return None
    walks = lattice_series(base.lattice).walks
    if steps < len(walks) and walks[steps - 2]:
        return float(np.sqrt(walks[steps] / walks[steps - 2]))
    return None


def _summary(
    base: Rewired, results: dict[float, Result], values: list[float], fit_max: float
) -> tuple[Rows, dict[str, Any]]:
    name, first = base.lattice.name, next(iter(results.values()))
    steps = first.parameters["steps"]
    known = _series_mu(base, steps)
    mu_0, mu_0_err = (results[0].mu, results[0].mu_err) if known is None else (known, 0.0)
    unrewired = predict(base.lattice, 0, steps, "paper").mu_n if first.paper else np.nan
    rows = []
    for p in values:
        result = results[p]
        row = {"lattice": name, "p": p, "n": steps, "mu": result.mu, "mu_err": result.mu_err}
        row["delta_mu"] = result.mu - mu_0 if p else 0.0
        row["delta_mu_err"] = float(np.hypot(result.mu_err, mu_0_err)) if p else 0.0
        for model in MODELS:
            theory = getattr(result, model)
            row[f"{model}_mu"] = theory.mu_n if theory else np.nan
            row[f"{model}_delta_mu"] = row[f"{model}_mu"] - unrewired
            row[f"{model}_limit"] = theory.mu if theory else np.nan
        rows.append(row)
    fitted = [row for row in rows if 0 < row["p"] <= fit_max]
    return rows, {"lattice": name, "n": steps, "mu_0": mu_0} | _fit(fitted, mu_0_err)


def _fit(rows: Rows, baseline_error: float) -> dict[str, Any]:
    """The theories are fitted with the measurement's weights, so that the numbers compare."""
    rows = [row for row in rows if row["mu_err"] > 0 and np.isfinite(baseline_error)]

    def column(name: str) -> Any:
        return np.array([row[name] for row in rows], dtype=float)

    p, whiten = column("p"), whitener(column("mu_err"), baseline_error)
    fit: dict[str, Any] = {"points": len(rows)}
    for letter, law in (("a", fit_slope), ("c", fit_exponent)):
        fit[letter], fit[f"{letter}_err"] = law(p, column("delta_mu"), whiten)
        for model in MODELS:
            fit[f"{model}_{letter}"], _ = law(p, column(f"{model}_delta_mu"), whiten)
    return fit
