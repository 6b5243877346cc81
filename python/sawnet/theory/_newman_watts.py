"""The exact ensemble mean where shortcuts are only added. It holds for any degrees."""

from __future__ import annotations

import math

import numpy as np

from .._statistics import Floats
from ._tail import Continued, decay_where_one, renewal


def walks(series: Continued, p: float, steps: int, log_scale: float) -> tuple[Floats, Floats]:
    """u_n and c_n, divided by exp(n × log_scale)."""
    c = series.times(-log_scale * np.arange(steps + 1, dtype=np.float64))
    return renewal(c, p * series.z * math.exp(-log_scale) * c), c


def limit(series: Continued, p: float) -> float:
    def exits(decay: float) -> float:
        return p * series.z * series.sum(series.log_c, decay) * math.exp(-decay) / series.mu

    return series.mu * math.exp(decay_where_one(exits))
