"""The exact ensemble mean under swap rewiring, in the symbols of `docs/exact-mean.md`."""

from __future__ import annotations

import math

import numpy as np

from .._statistics import Floats
from ._exact import generating_functions, pieces
from ._tail import LEAST_Q, Continued, decay_where_one, renewal


def walks(series: Continued, p: float, steps: int, log_scale: float) -> tuple[Floats, Floats]:
    """u_n and C_n, divided by exp(n × log_scale)."""
    z, (C, D, P), scale = series.z, pieces(series, p, steps, log_scale), math.exp(-log_scale)
    v = renewal(D, scale * (p * (z - 1) * D + (1 - p) * P))
    return C + scale * p * z * np.concatenate([[0], np.convolve(D, v)[:steps]]), C


def limit(series: Continued, p: float) -> float:
    lattice_rate = series.mu * max(1 - p, LEAST_Q)

    def exits(decay: float) -> float:
        _, D, P = generating_functions(series, decay)
        return (p * (series.z - 1) * D + (1 - p) * P) * math.exp(-decay) / lattice_rate

    return lattice_rate * math.exp(decay_where_one(exits))
