"""One measurement: its tasks, and the reduction of their outcomes in a fixed order."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from .._counting.driver import Count
from .._ensembles.base import Ensemble
from .._errors import Caution, SawnetError
from .._run.units import Task
from .._statistics import Floats, Groups, quotient, ratios, unscaled
from . import cautions
from .plan import Plan
from .result import Result
from .sampling import GROUPS, Sampling


class Measurement:
    def __init__(self, ensemble: Ensemble, plan: Plan, seed: int) -> None:
        self.ensemble, self.plan, self.seed = ensemble, plan, seed
        self.seconds = plan.networks * plan.seconds_per_network
        self._single = plan.networks == 1
        groups = GROUPS if self._single and plan.bonds else 1
        cut = plan.partition
        self._count = (
            Count(plan.steps, "walks", cut, plan.bonds, groups, plan.networks) if cut else None
        )
        self._sampling = Sampling(plan.steps, plan.walks, plan.networks)

    @property
    def parameters(self) -> dict[str, Any]:
        return self.ensemble.parameters | self.plan.parameters | {"seed": self.seed}

    def tasks(self) -> Iterator[Task]:
        for index in range(self.plan.networks):
            draw, base = self.ensemble.draw(self.seed, index)
            if self._count:
                yield from self._count.tasks(draw, base)
            yield from self._sampling.tasks(draw, base)

    def result(self, parameters: dict[str, Any] | None = None) -> Result:
        plan, ensemble = self.plan, self.ensemble
        warnings = ensemble.cautions(plan.steps)
        r2 = f = (np.full(plan.steps + 1, np.nan),) * 2
        if plan.walks:
            sampled, log_scales, effective = self._sampling.reduce()
            warnings += cautions.collapse(effective, "R² and f" if self._count else "estimates")
            if ensemble.pilot.space is not None:
                r2 = sampled.jackknife(lambda mean: quotient(mean[2], mean[1]))
            if ensemble.has_shortcuts:
                f = sampled.jackknife(lambda mean: quotient(mean[3], mean[1]))
        totals = None
        if self._count:
            groups, exact_mean, totals = self._enumerated(self._count)
            log_scales = np.zeros(plan.steps + 1)
        else:
            groups = sampled._replace(sums=sampled.sums[:, 0])

        def mus(mean: Floats) -> Floats:
            return np.sqrt(ratios(mean, log_scales, lag=2))

        u, u_err = groups.jackknife(lambda mean: mean)
        ratio, ratio_err = groups.jackknife(lambda mean: ratios(mean, log_scales))
        mu, mu_err = (float(values[-1]) for values in groups.jackknife(mus))
        if plan.steps >= 4:
            drift = groups.jackknife(lambda mean: np.diff(mus(mean)[[-3, -1]]))
            warnings += cautions.drift(drift[0][0], drift[1][0], mu_err, plan.steps)
        if self._single and ensemble.varies:
            warnings.append(cautions.ONE_NETWORK)
        try:
            theories = ensemble.predictions(plan.steps)
        except Exception as error:  # A plugin's faulty series must not cost a finished count.
            theories, cause = {}, error if isinstance(error, SawnetError) else repr(error)
            warnings.append(Caution(f"no theory is shown: {cause}", "no theory"))
        return Result(
            parameters=parameters or self.parameters,
            warnings=[*warnings],
            source=dict(self.ensemble.about),
            n=np.arange(plan.steps + 1),
            **unscaled(exact_mean if self._count else u, u_err, log_scales),
            ratio=ratio,
            ratio_err=ratio_err,
            mu=mu,
            mu_err=mu_err,
            r2=r2[0],
            r2_err=r2[1],
            f=f[0],
            f_err=f[1],
            totals=totals,
            paper=theories.get("paper"),
            exact=theories.get("exact"),
            _samples=(groups, log_scales),
        )

    def _enumerated(self, count: Count) -> tuple[Groups, Floats, list[list[int]] | None]:
        """Groups; their mean, rounded only once; and totals, if every site was counted."""
        estimates, sizes, totals = [], [], []
        for group, (sites, bonds) in sorted(count.shapes.items()):
            counts, counted = count.total(group)[1:], count.counted[group]
            scale = Fraction(bonds, counted) if self.plan.bonds else Fraction(self.ensemble.cells)
            estimates.append([Fraction(1), *(walks * scale / sites for walks in counts)])
            sizes.append(max(counted, 1) if self._single else 1)
            totals.append([sites, *(walks * self.ensemble.cells for walks in counts)])
        sums = np.array(estimates, dtype=object) * np.array(sizes, dtype=object)[:, None]
        unsampled = 1.0
        if self._single and self.plan.bonds:
            unsampled = 1 - self.plan.bonds / bonds
        elif self.plan.all_sites and not self.ensemble.varies:
            unsampled = 0.0
        groups = Groups(sums.astype(float), np.array(sizes, dtype=float), unsampled)
        mean = (sums.sum(axis=0) / sum(sizes)).astype(float)
        return groups, mean, totals if self.plan.all_sites else None
