"""The analytic estimator of Herrero and Saboyá."""

from __future__ import annotations

import numpy as np

from .._statistics import Floats
from ._tail import LEAST_Q, Continued, decay_where_one, renewal


def _odds(series: Continued, p: float) -> Floats:
    """p̄_i / (1 − p̄_i) at every node, with 0 at i = 0."""
    ratios = series.mu * np.exp(np.diff(series.log_c[: series.last + 1]))
    ratios = np.concatenate([ratios, np.full(len(series.k) - series.last - 1, series.mu)])
    rates: Floats = np.concatenate([[0, 1], (series.z - 0.5) / ratios[1:]])
    return rates * p / max(1 - p, LEAST_Q)


def terms(
    series: Continued, p: float, steps: int, log_scale: float = 0.0
) -> tuple[Floats, Floats, Floats]:
    """p̄_i, A_i and B_i, the last two divided by exp(i × log_scale)."""
    odds = _odds(series, p)[: steps + 1]
    a = series.times(-np.cumsum(np.log1p(odds)) - log_scale * np.arange(steps + 1))
    return odds / (1 + odds), a, a * odds


def walks(series: Continued, p: float, steps: int, log_scale: float) -> tuple[Floats, Floats]:
    """u_n, and the part of it that uses no rewired bond, divided by exp(n × log_scale)."""
    _, a, b = terms(series, p, steps, log_scale)
    return renewal(a, b[1:]), a


def limit(series: Continued, p: float) -> float:
    """The μ at which Σ B_i μ^−i = 1."""
    odds = _odds(series, p)
    far = odds[-1]
    excess = np.cumsum(np.log1p(far) - np.log1p(odds[1 : series.last + 1]))
    # Beyond the last whole node, r_i ≈ μ_0 (1 + (γ − 1) / i), and the product is a power of i.
    beyond = (
        far / (1 + far) * (series.gamma - 1) * np.log(series.k[series.last + 1 :] / series.last)
    )
    with np.errstate(divide="ignore"):
        log_b = series.log_c + np.concatenate([[0], excess, excess[-1] + beyond]) + np.log(odds)
    return float(series.mu / (1 + far) * np.exp(decay_where_one(lambda d: series.sum(log_b, d))))


def log_derivative(series: Continued, steps: int) -> Floats:
    """d ln u_n / dp at p = 0, from the walks that use at most one rewired bond."""
    c = np.exp(series.log_c[: steps + 1])
    rates = _odds(series, 0.5)[: steps + 1]  # p / q = 1 leaves the coefficient of p.
    derivative: Floats = np.convolve(c * rates, c)[: steps + 1] / c - np.cumsum(rates)
    return derivative
