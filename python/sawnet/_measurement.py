"""One measurement as a job: its units, and the reduction of their outcomes in a fixed order."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from ._plan import Plan
from ._results import Result
from ._run.layout import GROUPS, sampling_units
from ._run.runner import Task
from ._run.units import Enumerate, Sample
from ._statistics import Floats, Groups, quotient, ratios, unscaled
from ._subject import Subject

# Below this many effective walks, a length's error bar is itself unreliable.
FEWEST_EFFECTIVE = 200


class Measurement:
    def __init__(self, subject: Subject, plan: Plan, seed: int) -> None:
        self.subject, self.plan, self.seed = subject, plan, seed
        self.seconds = plan.networks * plan.seconds_per_network
        self._single = plan.networks == 1
        # By group. Whole numbers, so the order of arrival cannot matter.
        self._counts: dict[int, list[int]] = defaultdict(lambda: [0] * (plan.steps + 1))
        self._counted: dict[int, int] = defaultdict(int)
        self._shapes: dict[int, tuple[int, int]] = {}
        self._batches: dict[tuple[int, int], tuple[int, Floats]] = {}

    def tasks(self) -> Iterator[Task]:
        plan = self.plan
        for index in range(plan.networks):
            draw, source = self.subject.network(self.seed, index)
            if plan.layout:
                for unit, seconds in plan.layout.units(draw, plan.steps, "walks", plan.bonds):
                    yield Task(unit, source, seconds, self._collect_counts)
            groups = GROUPS if self._single else 2
            for batch, seconds in sampling_units(draw, plan.steps, plan.walks, groups):
                yield Task(batch, source, seconds, self._collect_batches)

    def _collect_counts(self, unit: Enumerate, outcome: dict[str, Any]) -> None:
        group = unit.chunk % GROUPS if self._single and self.plan.bonds else unit.draw.index
        self._shapes[group] = outcome["sites"], outcome["bonds"]
        self._counted[group] += outcome["counted"] if unit.part == 0 else 0
        for _, row in outcome["rows"]:
            self._counts[group] = [a + b for a, b in zip(self._counts[group], row, strict=True)]

    def _collect_batches(self, unit: Sample, outcome: list[list[list[float]]]) -> None:
        for (number, size), sums in zip(unit.batches, outcome, strict=True):
            self._batches[unit.draw.index, number] = size, np.array(sums).T

    def result(self) -> Result:
        plan, warnings = self.plan, self.subject.cautions(self.plan.steps)
        r2 = f = (np.full(plan.steps + 1, np.nan),) * 2
        if self._batches:
            sampled, log_scales, effective = self._sampled()
            warnings += _collapse(effective, plan)
            if self.subject.pilot.space is not None:
                r2 = sampled.jackknife(lambda mean: quotient(mean[2], mean[1]))
            if self.subject.has_shortcuts:
                f = sampled.jackknife(lambda mean: quotient(mean[3], mean[1]))
        totals = None
        if plan.layout:
            groups, exact_mean, totals = self._enumerated()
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
            warnings += _drift(drift[0][0], drift[1][0], mu_err, plan.steps)
        if self._single and self.subject.varies:
            warnings.append(
                "there is one network, so errors leave out the spread between networks, "
                "which is often the larger part; use --networks 8 or more"
            )
        return Result(
            parameters=self.subject.parameters | plan.parameters | {"seed": self.seed},
            warnings=warnings,
            source=dict(self.subject.about),
            n=np.arange(plan.steps + 1),
            **unscaled(exact_mean if plan.layout else u, u_err, log_scales),
            ratio=ratio,
            ratio_err=ratio_err,
            mu=mu,
            mu_err=mu_err,
            r2=r2[0],
            r2_err=r2[1],
            f=f[0],
            f_err=f[1],
            totals=totals,
        )

    def _enumerated(self) -> tuple[Groups, Floats, list[list[int]] | None]:
        """Groups; their mean, rounded only once; and totals, if every site was counted."""
        estimates, sizes, totals = [], [], []
        for group, (sites, bonds) in sorted(self._shapes.items()):
            counts, counted = self._counts[group][1:], self._counted[group]
            scale = Fraction(bonds, counted) if self.plan.bonds else Fraction(self.subject.cells)
            estimates.append([Fraction(1), *(count * scale / sites for count in counts)])
            sizes.append(max(counted, 1) if self._single else 1)
            totals.append([sites, *(count * self.subject.cells for count in counts)])
        sums = np.array(estimates, dtype=object) * np.array(sizes, dtype=object)[:, None]
        unsampled = 1.0
        if self._single and self.plan.bonds:
            unsampled = 1 - self.plan.bonds / bonds
        elif self.plan.all_sites and not self.subject.varies:
            unsampled = 0.0
        groups = Groups(sums.astype(float), np.array(sizes, dtype=float), unsampled)
        mean = (sums.sum(axis=0) / sum(sizes)).astype(float)
        return groups, mean, totals if self.plan.all_sites else None

    def _sampled(self) -> tuple[Groups, Floats, Floats]:
        """Groups of (count, weight, weighted R², weighted f); their log scale; effective walks."""
        keys = sorted(self._batches)
        tours = np.array([self._batches[key][0] for key in keys], dtype=float)
        own_scales, count, squares, *rest = np.stack([self._batches[key][1] for key in keys], 1)
        # A batch that died early has no scale of its own from there on.
        own_scales = np.where(count > 0, own_scales, -np.inf)
        log_scales = np.nan_to_num(own_scales.max(axis=0), neginf=0)
        factors = np.exp(own_scales - log_scales)
        sums = np.stack([count, *rest], axis=1) * factors[:, None]
        effective = quotient(sums[:, 0].sum(axis=0) ** 2, (squares * factors**2).sum(axis=0))
        if not self._single:
            firsts = [i for i, (_, number) in enumerate(keys) if number == 0]
            sums, tours = np.add.reduceat(sums, firsts), np.add.reduceat(tours, firsts)
        return Groups(sums, tours), log_scales, effective


def _collapse(effective: Floats, plan: Plan) -> list[str]:
    warnings, what = [], "R² and f" if plan.layout else "estimates"
    if (thin := np.flatnonzero(effective < FEWEST_EFFECTIVE)).size:
        warnings.append(
            f"the weights collapse: from n = {thin[0]}, fewer than {FEWEST_EFFECTIVE} walks "
            f"count in effect, so {what} and their errors are unreliable there; raise --walks"
        )
    if (dead := np.flatnonzero(np.isnan(effective))).size:
        warnings.append(f"no sampled walk reached n = {dead[0]}, though such walks may exist")
    return warnings


def _drift(change: float, error: float, mu_err: float, steps: int) -> list[str]:
    if not abs(change) > np.nanmax([3 * error, mu_err, 1e-4]):
        return []
    return [
        f"the ratio is still drifting: μ changed by {change:+.2g} from n = {steps - 2} to {steps}, "
        "so it is not yet the limit"
    ]
