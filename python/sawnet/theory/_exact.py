"""The exact ensemble mean under one-end rewiring, in the symbols of `docs/exact-mean.md`."""

from __future__ import annotations

import math

import numpy as np

from .._statistics import Floats
from ._tail import LEAST_Q, Continued, decay_where_one


def pieces(
    series: Continued, p: float, steps: int, log_scale: float
) -> tuple[Floats, Floats, Floats]:
    """C_k, D_k and P_k, divided by exp(k × log_scale)."""
    z, log_factor = series.z, math.log(max(1 - p, LEAST_Q)) - log_scale
    log_factors = np.arange(steps + 1, dtype=np.float64) * log_factor
    C, P = series.times(log_factors), series.times(log_factors, closing=True) / z
    return C, np.concatenate([[1], C[1:] * (z - 1) / z]), P


def generating_functions(series: Continued, decay: float) -> tuple[float, float, float]:
    """C, D and P at x = exp(−decay) / (q μ_0)."""
    C, z = series.sum(series.log_c, decay), series.z
    return C, 1 + (C - 1) * (z - 1) / z, series.sum(series.log_a, decay) / z


def walks(series: Continued, p: float, steps: int, log_scale: float) -> tuple[Floats, Floats]:
    """u_n and C_n, divided by exp(n × log_scale)."""
    z, hop = series.z, p / 2 * math.exp(-log_scale)
    C, D, P = pieces(series, p, steps, log_scale)
    exits = (z - 1) * D - P
    u, v = C.copy(), D.copy()
    for n in range(1, steps + 1):
        then_u, then_v = u[n - 1 :: -1], v[n - 1 :: -1]
        u[n] += hop * z * (D[:n] @ then_u + C[:n] @ then_v)
        v[n] += hop * (exits[:n] @ then_u + z * D[:n] @ then_v)
    return u, C


def limit(series: Continued, p: float) -> float:
    z, lattice_rate = series.z, series.mu * max(1 - p, LEAST_Q)

    def eigenvalue(decay: float) -> float:
        C, D, P = generating_functions(series, decay)
        x = math.exp(-decay) / lattice_rate
        return p * x / 2 * (z * D + math.sqrt(z * C * max(0, (z - 1) * D - P)))

    return lattice_rate * math.exp(decay_where_one(eigenvalue))
