"""μ and γ from a series, by differential approximants (Guttmann and Joyce 1972).

Each approximant is a set of polynomials with Σ_k Q_k(x) (x d/dx)^k C(x) = P(x) to the known order.
The solutions of that equation are singular where Q_K is zero, and the nearest such point is 1/μ.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from .._statistics import Floats

FEWEST_TERMS, FEWEST_APPROXIMANTS = 9, 8
# Past this, rounding limits the approximants before the series does.
MOST_TERMS = 64
ORDERS = (1, 2, 3)
FORCING_TERMS = range(6)
# The error joins the approximants' spread, their drift since a shorter series, and a fault that
# they all share, which fades as 1/n³. The weights are set on lattices whose μ is known.
SPREAD, DRIFT, SHORTER = 0.8, 0.2, 0.8
SHARED, MOST_SHARED_SPREADS = 0.35, 6
SETTLED = 1e-8
ROUNDING = 1e-11


class Growth(NamedTuple):
    """c_n ~ n^(γ−1) μⁿ."""

    mu: float
    mu_err: float
    gamma: float
    gamma_err: float


def extrapolate(walks: tuple[float, ...]) -> Growth | None:
    """None if the series is too short, or too few of its approximants are sound."""
    if settled := _settled(walks):
        return settled
    found = approximants(walks)
    if len(found) < FEWEST_APPROXIMANTS:
        # More terms than a rational function needs leave its approximants undetermined.
        return extrapolate(walks[:-6]) if len(walks) > 30 and all(walks) else None
    low, middle, high = np.quantile(found, [0.16, 0.5, 0.84], axis=0)
    spread, earlier = (high - low) / 2, approximants(walks[: round(SHORTER * len(walks))])
    drift = np.median(earlier, axis=0) - middle if len(earlier) else spread / DRIFT
    # Where walks seldom have a choice, each term tells less.
    telling = (len(walks[:MOST_TERMS]) - 1) * np.clip(np.log(middle[0]), 0.01, 1)
    shared = min(SHARED * middle[0] / telling**3 / (spread[0] + ROUNDING), MOST_SHARED_SPREADS)
    error = np.hypot(np.hypot(SPREAD, shared) * spread, DRIFT * drift) + ROUNDING
    return Growth(float(middle[0]), float(error[0]), float(middle[1]), float(error[1]))


def _settled(walks: tuple[float, ...]) -> Growth | None:
    """On a thin lattice the ratios themselves may have arrived, and leave nothing to solve for."""
    if len(walks) < 24 or not all(walks):
        return None
    terms = np.array(walks[len(walks) // 2 - 6 :], dtype=float)
    ratios = (terms[12:] / terms[:-12]) ** (1 / 12)
    change = float(np.ptp(ratios)) + ROUNDING
    return Growth(float(ratios[-1]), change, 1.0, len(walks) * change) if change < SETTLED else None


@lru_cache(maxsize=256)
def approximants(walks: tuple[float, ...]) -> Floats:
    """μ and γ, in a row for each sound approximant that uses nine tenths of the terms or more."""
    terms = np.array(walks[:MOST_TERMS], dtype=float)
    if len(terms) < FEWEST_TERMS or not terms.all():
        return np.empty((0, 2))
    lag = 12 if len(terms) > 24 else 6 if len(terms) > 12 else 2
    rough = (terms[-1] / terms[-1 - lag]) ** (1 / lag)
    terms /= rough ** np.arange(len(terms))
    found = [_singularity(terms, *shape) for shape in _shapes(len(terms))]
    return np.array([(rough / x, gamma) for x, gamma in filter(None, found)]).reshape(-1, 2)


def _shapes(n_terms: int) -> Iterator[tuple[int, tuple[int, ...]]]:
    """How many coefficients P has, and each Q_k. The Q_k differ by one at most."""
    for order, forcing, used in itertools.product(
        ORDERS, FORCING_TERMS, range(max(round(0.9 * n_terms), n_terms - 3), n_terms + 1)
    ):
        each, extra = divmod(used - forcing + 1, order + 1)
        for longer in itertools.combinations(range(order + 1), extra) if each > 1 else ():
            yield forcing, tuple(each + (k in longer) for k in range(order + 1))


def _singularity(terms: Floats, forcing: int, sizes: tuple[int, ...]) -> tuple[float, float] | None:
    """Its place and exponent; None if the approximant has a stray singularity in the way."""
    rows, scale = np.arange(forcing, forcing + sum(sizes) - 1)[:, None], len(terms)
    powers = [rows - np.arange(size) for size in sizes]
    system = np.hstack([(n >= 0) * terms[n] * (n / scale) ** k for k, n in enumerate(powers)])
    fixed = sum(sizes[:-1])  # Q_K(0) = 1
    try:
        solved = np.linalg.solve(np.delete(system, fixed, axis=1), -system[:, fixed])
        *_, before, last = np.split(np.insert(solved, fixed, 1), np.cumsum(sizes[:-1]))
        roots = polynomial.polyroots(last)
    except np.linalg.LinAlgError:
        return None
    near = roots[abs(roots - 1.02) < 0.1]
    if len(near) != 1 or near[0].imag or abs(roots).min() < 0.95 * near[0].real:
        return None
    x = float(near[0].real)
    slope = x * polynomial.polyval(x, polynomial.polyder(last))
    return x, float(scale * polynomial.polyval(x, before) / slope - len(sizes) + 2)
