"""`limit`: choosing between a series and samples, and setting the theories beside the answer."""

from __future__ import annotations

import math
from concurrent.futures import Executor
from typing import Any

from .._ensembles.rewired import Rewired
from .._errors import Caution, SawnetError, argument, one_of, positive, probability, whole_number
from .._files import PathLike
from .._lattices.adapters import as_lattice
from .._lattices.unit_cell import unit_cell
from .._output.results import warned
from .._run.runner import Progress, Runner, checked_seed, seed_or_drawn
from ..theory._approximants import FEWEST_TERMS, MOST_TERMS
from ..theory._series import own_series
from . import sampled, series
from .result import Limit

METHODS = ("series", "sample")
# By default, a series must reach the first relative error, and stops at the second.
USUAL_ERROR, AMPLE_ERROR = 3e-4, 1e-7
# About the relative error that a core-second of sampling gives on an unrewired lattice.
SAMPLED_ERROR = 4e-4


def limit(
    lattice: Any,
    p: float = 0.0,
    *,
    error: float | None = None,
    seed: int | None = None,
    rewiring: str = "one-end",
    allow_isolated: bool = False,
    method: str | None = None,
    size: int | None = None,
    steps: int | None = None,
    networks: int | None = None,
    walks: int | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
    progress: Progress | None = None,
    force: bool = False,
) -> Limit:
    """Measure the connective constant: μ for n → ∞ and N → ∞. The default takes about ten seconds.

    What is left out is chosen, and kept in the result's `parameters`, which replay it.

    Args:
        error: Work until `mu_err` is no more than this.
        method: "series" extrapolates the exact series of an unrewired unit cell. "sample" follows
            the growth of long walks on networks of two sizes.
        size: That of the larger networks.
        steps: The last term of the series, or the longest sampled walk, a multiple of 48.
        networks: Of each size.
        walks: The population on each larger network.

    The other arguments are those of `simulate`.
    """
    search = Search(
        lattice, p, error, rewiring, allow_isolated, method, size, steps, networks, walks
    )
    seed = checked_seed(seed)
    with Runner(threads, executor, progress, force) as runner:
        runner.resume(checkpoint, {"command": "limit", **search.request, "seed": seed})
        found = search.run(runner, runner.settle("seed", lambda: seed_or_drawn(seed)))
        runner.run([], 0)
    return warned(found)


class Search:
    """One limit, checked and ready to run."""

    def __init__(
        self,
        lattice: Any,
        p: float,
        error: float | None,
        rewiring: str,
        isolated: bool,
        method: str | None = None,
        size: int | None = None,
        steps: int | None = None,
        networks: int | None = None,
        walks: int | None = None,
    ) -> None:
        lattice, p = as_lattice(lattice), probability(p)
        self._error = None if error is None else positive("error", error)
        self._cell = None if p else unit_cell(lattice)
        self._method = None if method is None else one_of("method", method, METHODS)
        if self._method == "series" and not (self._cell and networks is walks is None):
            raise SawnetError(
                "a series is for an unrewired unit cell, and takes no networks or walks"
            )
        if not self._cell or networks is not None or walks is not None:
            self._method = "sample"
        self._effort = sampled.Effort(
            None if steps is None else self._checked_steps(steps),
            None
            if networks is None
            else whole_number("networks", networks, sampled.FEWEST_NETWORKS),
            None if walks is None else whole_number("walks", walks, 1),
        )
        size = sampled.usual_size(lattice, p) if size is None else size
        self.ensemble = Rewired(lattice, p, size, rewiring, isolated)
        self._name = f"{lattice.name} {p!r}"
        self._asked = self.ensemble.parameters | {"error": self._error, "method": self._method}
        self._asked |= self._effort._asdict()
        self.request = self._asked | self.ensemble.identity

    def _checked_steps(self, steps: int) -> int:
        if self._method != "sample":
            self._method = "series"
            return whole_number("steps", steps, FEWEST_TERMS, MOST_TERMS - 1)
        steps = whole_number("steps", steps, 1, sampled.MOST_STEPS)
        if steps % sampled.STEP_UNIT:
            raise SawnetError(
                f"to sample, {argument('steps')} must be a multiple of {sampled.STEP_UNIT}"
            )
        return steps

    def run(self, runner: Runner, seed: int, later: float = 0.0) -> Limit:
        """`later` is the core-seconds of work that will follow this."""
        ensemble = self.ensemble
        if self._cell and self._method != "sample":
            counted = series.Extrapolation(self._cell, runner, self._name, later)
            if self._count(counted, runner):
                chosen = {"method": "series", "steps": counted.steps, "seed": None}
                return self._result(chosen, *counted.findings())
        chosen = {"method": "sample", "seed": seed}
        if not ensemble.grows or not (size := sampled.smaller_size(ensemble)):
            text = "there is no limit: a finite network has none, since its walks end"
            return self._result(chosen, {}, [Caution(text, "no limit")])
        small = Rewired(ensemble.lattice, ensemble.p, size, ensemble.rewiring, ensemble.isolated)
        if 2 * small.pilot.n_sites > ensemble.pilot.n_sites:
            raise SawnetError(f"size {ensemble.size} is too small to compare with a smaller one")
        sampler = sampled.Sampler(ensemble, small, seed, runner, self._name)
        effort, found, cautions = sampler.run(self._effort, self._error, later)
        return self._result(chosen | effort, found, cautions)

    def _count(self, counted: series.Extrapolation, runner: Runner) -> bool:
        """Counts as far as is needed. False where sampling would do better."""
        if self._effort.steps:
            counted.count(self._effort.steps)
            return True
        counted.glance()
        mu, must = counted.rough_mu, self._method == "series" or not all(counted.walks)
        error = self._error or USUAL_ERROR * mu
        if counted.error <= (self._error or AMPLE_ERROR * mu):
            return True
        sampling = math.inf if must else min(SAMPLED_ERROR * mu / error, 1e100) ** 2
        usual = counted.steps_within(series.USUAL_SECONDS)
        while counted.error > error or not self._error:
            needed, seconds = counted.needs(error)
            if self._error and all(counted.walks):
                runner.refuse_if_long(
                    min(seconds, sampling), f"A larger {argument('error')} would work"
                )
            if counted.steps < usual and (
                must or counted.error_at(usual) < 10 * max(error, USUAL_ERROR * mu)
            ):
                counted.count(min(usual, needed + 1) if self._error else usual)
            elif self._error and seconds < sampling and counted.steps + 2 < MOST_TERMS:
                counted.count(min(needed, counted.steps + 2))
            else:
                break
        return must or counted.error <= error

    def _result(
        self, chosen: dict[str, Any], found: dict[str, Any], cautions: list[Caution]
    ) -> Limit:
        ensemble, beside = self.ensemble, dict[str, Any]()
        mu, mu_err = found.get("mu", math.nan), found.get("mu_err", math.nan)
        if self._error and mu_err > self._error and not cautions:
            text = f"the error stopped at {mu_err:.1g}, short of the {self._error:g} asked for"
            cautions = [
                Caution(f"{text}: it needs more effort, or a larger size", "error not reached")
            ]
        if not ensemble.p and not ensemble.lattice.is_random:
            beside["published_mu"] = own_series(ensemble.lattice).mu or math.nan
        elif ensemble.grows:
            theories, doubts = ensemble.beside(2, mu_err / mu)
            for model, theory in theories.items():
                beside |= {f"{model}_mu": theory.mu, f"{model}_mu_err": theory.mu_err}
            cautions = cautions + doubts
        return Limit(
            parameters=self._asked | chosen,
            source={"name": ensemble.lattice.name} | ensemble.about,
            method=chosen["method"],
            warnings=[*cautions],
            **found | beside,
        )
