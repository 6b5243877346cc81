"""The exact ensemble mean, in the symbols of `docs/exact-mean.md`."""

from __future__ import annotations

import math

import numpy as np

from .._statistics import Floats
from ._paper import LEAST_Q
from ._tail import Continued, decay_where_one


def walks(series: Continued, p: float, steps: int, log_scale: float) -> tuple[Floats, Floats]:
    """u_n and C_n, divided by exp(n × log_scale)."""
    z, hop = series.z, p / 2 * math.exp(-log_scale)
    log_factors = np.arange(steps + 1, dtype=np.float64) * (
        math.log(max(1 - p, LEAST_Q)) - log_scale
    )
    C = series.times(log_factors)
    D = np.concatenate([[1], C[1:] * (z - 1) / z])
    exits = (z - 1) * D - series.times(log_factors, closing=True) / z
    u, v = C.copy(), D.copy()
    for n in range(1, steps + 1):
        then_u, then_v = u[n - 1 :: -1], v[n - 1 :: -1]
        u[n] += hop * z * (D[:n] @ then_u + C[:n] @ then_v)
        v[n] += hop * (exits[:n] @ then_u + z * D[:n] @ then_v)
    return u, C


def limit(series: Continued, p: float) -> float:
    z, lattice_rate = series.z, series.mu * max(1 - p, LEAST_Q)

    def eigenvalue(decay: float) -> float:
        C, P = series.sum(series.log_c, decay), series.sum(series.log_a, decay) / z
        D = 1 + (C - 1) * (z - 1) / z
        x = math.exp(-decay) / lattice_rate
        return p * x / 2 * (z * D + math.sqrt(z * C * max(0, (z - 1) * D - P)))

    return lattice_rate * math.exp(decay_where_one(eigenvalue))
