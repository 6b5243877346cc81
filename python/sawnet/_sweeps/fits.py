"""Fits of Δμ against small p."""

from __future__ import annotations

import numpy as np

from .._statistics import Floats

NOT_FITTED = (np.nan, np.nan)


def whitener(errors: Floats, shared_error: float) -> Floats:
    """The matrix that makes residuals independent, given that all share one baseline's error."""
    return np.asarray(np.linalg.inv(np.linalg.cholesky(np.diag(errors**2) + shared_error**2)))


def fit_slope(p: Floats, delta: Floats, whiten: Floats) -> tuple[float, float]:
    """a and its error in Δμ = a p."""
    if not len(p):
        return NOT_FITTED
    x, y = whiten @ p, whiten @ delta
    return float(x @ y / (x @ x)), float((x @ x) ** -0.5)


def fit_exponent(p: Floats, delta: Floats, whiten: Floats) -> tuple[float, float]:
    """c and its error in Δμ = A p^c. Δμ is fitted, not its logarithm, which noise would bias."""
    slope, _ = fit_slope(p, delta, whiten)
    if len(p) < 2 or not slope > 0:
        return NOT_FITTED
    design = np.column_stack([np.ones(len(p)), np.log(p)])
    guess = np.array([np.log(slope), 1.0])
    for _ in range(100):
        model = np.exp(design @ guess)
        inverse = np.linalg.pinv(whiten @ (design * model[:, None]))
        step = inverse @ whiten @ (delta - model)
        if abs(step).max() < 1e-9:
            return float(guess[1]), float(np.linalg.norm(inverse[1]))
        guess += step / max(1, abs(step).max())
    return NOT_FITTED
