"""From the μ of cylinders to that of the plane, with its error. `docs/limit.md` gives the reasons.

The weights here were set on half of the 200 planar nets of the RCSR database, and then tested on
the other half. `benchmarks/transfer.py` repeats that test.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

# The series in 1/L² goes through this many of the widest cylinders at most.
MOST_FITTED = 6
# What is left after width L is about L / this many times the change that width L made.
WIDTH_SCALE = 6
# The last change may be small by chance, so the one before it counts too, with this weight.
EARLIER_CHANGE = 0.1
# The error of the mean over ways round, and their disagreement, enter with these weights.
SAFETY, DISAGREEMENT = 2, 4
# Without a series, the error is this many times the widest cylinder's distance from the others.
LONE_SAFETY = 2
# The relative error that rounding leaves in one root, and in an extrapolation.
ROUNDING, AMPLIFIED_ROUNDING = 1e-14, 1e-13


class Estimate(NamedTuple):
    mu: float
    mu_err: float


class Cylinder(NamedTuple):
    """`width` counts shortest translations of its direction, and `circumference` is in bonds."""

    width: int
    circumference: float
    mu: float


def extrapolated(cylinders: Sequence[Cylinder], first_power: int, to: float = math.inf) -> float:
    """μ at the width `to`, if ln μ is a series in 1/L² whose first term is 1/L^`first_power`."""
    fitted = cylinders[-MOST_FITTED:]
    powers = np.array([0, *range(first_power, first_power + 2 * len(fitted) - 2, 2)])
    widest = fitted[-1]
    inverse_widths = np.array([widest.width / cylinder.width for cylinder in fitted])
    logs = [math.log1p((cylinder.mu - widest.mu) / widest.mu) for cylinder in fitted]
    terms = np.linalg.solve(inverse_widths[:, None] ** powers, logs)
    return widest.mu * math.exp(terms @ (widest.width / to) ** powers)


def one_way(cylinders: Sequence[Cylinder], first_power: int) -> Estimate:
    """From two or more cylinders that go round in one direction, narrowest first."""
    counts = range(max(1, len(cylinders) - 2), len(cylinders) + 1)
    estimates = [extrapolated(cylinders[:count], first_power) for count in counts]
    *earlier, last = abs(np.diff(estimates)).tolist()
    slowness = cylinders[-1].width / WIDTH_SCALE
    change = max([last, *(EARLIER_CHANGE * slowness * change for change in earlier)])
    return Estimate(estimates[-1], slowness * change + AMPLIFIED_ROUNDING * estimates[-1])


def all_ways(ways: Sequence[Sequence[Cylinder]], first_power: int) -> Estimate | None:
    """Each way round is an estimate of its own. None if there are not two cylinders in all."""
    if series := [one_way(way, first_power) for way in ways if len(way) > 1]:
        values, errors = np.array(series).T
        weights = errors**-2
        mu = values[0] + np.average(values - values[0], weights=weights)
        disagreement = math.sqrt(np.average((values - mu) ** 2, weights=weights))
        error = math.hypot(SAFETY / math.sqrt(weights.sum()), DISAGREEMENT * disagreement)
        return Estimate(float(mu), error)
    lone = sorted((way[0] for way in ways if way), key=lambda cylinder: cylinder.circumference)
    if len(lone) < 2:
        return None
    *others, widest = lone
    distance = max(abs(other.mu - widest.mu) for other in others)
    return Estimate(widest.mu, LONE_SAFETY * distance + AMPLIFIED_ROUNDING * widest.mu)
