"""From populations at two sizes to μ and its error. `docs/limit.md` gives the reasons."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from .._errors import Caution
from .._statistics import Floats
from .populations import GROUPS, MARKS, Populations

# The window starts at a quarter of the last length.
FIRST = MARKS // 4
# Where more walks than this have taken no shortcut by then, u_n still has its power of n.
MOST_UNREWIRED = 0.1
WIDEST_SPREAD = 1.3
# Networks differ in ln u_n by well under n / √N, unless rare patches hold most of their walks.
PATCHY_SPREAD = 0.2
SIGMAS = 3.5
# Larger networks whose degrees are higher by this share have a tail that does not end.
DEGREE_RISE = 0.01
# Walks that meet themselves lower ln μ by less than this times n / N.
MOST_CROWDING = 4
ROUNDING = 1e-7


class Estimate(NamedTuple):
    value: float
    error: float

    @property
    def excess(self) -> float:
        """How much of its size is more than noise."""
        return math.sqrt(max(self.value**2 - self.error**2, 0))

    @property
    def significant(self) -> bool:
        return abs(self.value) > SIGMAS * self.error + ROUNDING


def slope(first: int, last: int) -> Floats:
    """Weights on ln u_n at the marks, which count from 1, that give its rise per mark."""
    marks = np.arange(1, MARKS + 1)
    return np.asarray(((marks == last) * 1.0 - (marks == first)) / (last - first))


def without_power(first: int) -> Floats:
    """A factor n^g raises a slope from n to 2n twice as much as one from 2n to 4n."""
    return 2 * slope(2 * first, 4 * first) - slope(first, 2 * first)


def rate(populations: Populations, weights: Floats) -> Estimate:
    """ln μ, by these weights."""
    (groups, log_scales), used = populations.walks, weights != 0
    per_step = weights[used] / populations.lengths[0]
    value, error = groups.jackknife(lambda u: (np.log(u) + log_scales)[used] @ per_step)
    return Estimate(float(value), float(error))


def has_power(populations: Populations) -> bool:
    return bool(populations.unrewired[FIRST - 1] > MOST_UNREWIRED)


def at_infinite_size(large: Populations, small: Populations, weights: Floats) -> Estimate:
    """`rate`, along a line in 1/N."""
    near, far = rate(large, weights), rate(small, weights)
    lever = small.sites / (large.sites - small.sites)
    error = math.hypot((1 + lever) * near.error, lever * far.error)
    return Estimate(near.value + lever * (near.value - far.value), error)


def transient(large: Populations, small: Populations) -> Estimate:
    """How far ln μ moves when the window does."""
    if has_power(large):
        return at_infinite_size(large, small, without_power(FIRST) - without_power(FIRST // 2))
    return at_infinite_size(large, small, slope(2 * FIRST, MARKS) - slope(FIRST, 2 * FIRST))


def spread(populations: Populations) -> float:
    """Between groups, at the last length. Infinite if no walk got there."""
    return float(np.nan_to_num(populations.walks[0].relative_spread[-1], nan=np.inf))


def findings(
    large: Populations, small: Populations, p: float, periodic: bool
) -> tuple[dict[str, Any], list[Caution]]:
    weights = without_power(FIRST) if has_power(large) else slope(FIRST, MARKS)
    at_large, at_small = rate(large, weights), rate(small, weights)
    evidence = {
        "window": large.lengths[[FIRST - 1, -1]].tolist(),
        "by_length": [
            {"n": int(size.lengths[mark - 1]), "sites": size.sites}
            | _as_mu(rate(size, slope(mark - 1, mark)))
            for size in (large, small)
            for mark in range(2, MARKS + 1)
        ],
        "by_size": [
            {"sites": size.sites, "networks": size.networks} | _as_mu(estimate)
            for size, estimate in ((large, at_large), (small, at_small))
        ],
    }
    if reason := _why_no_limit(large, small, periodic):
        return evidence, [reason]

    doubts, found = [], at_infinite_size(large, small, weights)
    shift = Estimate(at_large.value - at_small.value, math.hypot(at_large.error, at_small.error))
    # On a torus the shift is mostly from wrapping, which fades much faster than 1/N.
    size_part = shift.excess * small.sites / large.sites * (1 if periodic else abs(shift.value) / 2)
    if shift.significant and abs(shift.value) > MOST_CROWDING * large.lengths[-1] / small.sites:
        size_part = abs(shift.value)
        doubts.append("size")
    drift = transient(large, small)
    length_part = large.unrewired[FIRST - 1] / (large.lengths[-1] - large.lengths[FIRST - 1])
    if has_power(large):
        # With a power, shortcuts that few walks have met yet may raise μ by up to p^(1/γ).
        power = at_infinite_size(large, small, weights - slope(FIRST, 2 * FIRST))
        length_part = math.hypot(drift.excess / 2, min(power.excess, p**0.75))
    elif drift.significant:
        length_part = 2 * abs(drift.value)
        doubts.append("length")
    statistical, mu = math.hypot(found.error, ROUNDING), math.exp(found.value)
    parts = {
        "statistical": mu * statistical,
        "length": mu * float(length_part),
        "size": mu * size_part,
    }
    texts = (
        f"μ has not settled with the {what}, so its error was widened, and is only a guide"
        for what in doubts
    )
    answer = {"mu": mu, "mu_err": math.hypot(*parts.values()), "error_parts": parts}
    return evidence | answer, [Caution(text, "not settled") for text in texts]


def _as_mu(estimate: Estimate) -> dict[str, float]:
    mu = math.exp(estimate.value) if math.isfinite(estimate.error) else math.nan
    return {"mu": mu, "mu_err": mu * estimate.error}


def _why_no_limit(large: Populations, small: Populations, periodic: bool) -> Caution | None:
    (high, high_err), (low, low_err) = (
        size.degrees.jackknife(lambda k: k) for size in (large, small)
    )
    rise = Estimate(float(high[0] - low[0]), math.hypot(high_err[0], low_err[0]))
    if rise.significant and rise.value > DEGREE_RISE * low[0]:
        text = (
            f"there may be no limit: the degrees have a heavy tail, so μ may grow with the "
            f"size for ever. A neighbour has {low[0]:.3g} bonds on {small.sites:,} sites, "
            f"and {high[0]:.3g} on {large.sites:,}"
        )
        return Caution(text, "no limit")
    each = spread(large) * math.sqrt(max(1, large.networks / GROUPS))
    patchy = each > max(PATCHY_SPREAD, large.lengths[-1] / math.sqrt(large.sites)) and not periodic
    if spread(large) > WIDEST_SPREAD or math.isinf(spread(small)) or (patchy and has_power(large)):
        text = (
            "no limit can be measured: long walks die out, or a few networks or walks carry their "
            "mean, as the rare open patches of a diluted lattice do, and sampling misses rarer ones"
        )
        return Caution(text, "carried by few")
    return None
