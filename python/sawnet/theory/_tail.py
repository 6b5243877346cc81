"""A series continued to infinity as A n^(γ−1) μ_0ⁿ (1 + b/n), for generating functions to sum."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from .._errors import SawnetError
from .._lattices.base import Series
from .._statistics import Floats
from ._approximants import extrapolate

TERM_BY_TERM = 1024
E_FOLDS = 38
FIT_TERMS = 20
# Standing in for q = 0 spares p = 1 a formula of its own, and changes no digit.
LEAST_Q = 1e-30


class Continued:
    """Terms at nodes `k` with weights `w`, such that Σ_n f(n) = Σ w f(k) for a smooth f.

    The nodes are 0 … `last` with weight 1, and then a quadrature out to about 10¹⁹. `log_c` and
    `log_a` hold ln(c_k / μ_0^k) and ln(a_k / μ_0^k), which stay small. The continuation is fitted
    to the first `share` of the known terms; comparing shares shows how far it can be trusted.
    """

    def __init__(self, series: Series, steps: int, share: float = 1.0) -> None:
        self.walks = np.array(series.walks, dtype=float)
        self.closing = np.array(series.closing, dtype=float)
        if not self.walks.all():
            raise SawnetError("the lattice's walks all die out, so it has no connective constant")
        self.z = float(self.walks[1])
        self.last = max(TERM_BY_TERM, steps, len(self.walks), len(self.closing))
        self.k, self.w = _nodes(self.last)
        fitted = self.walks[: max(4, round(share * len(self.walks)))]
        self.mu, self.gamma = _growth(fitted, series.mu, series.gamma)

        power = (self.gamma - 1) * np.log(np.maximum(self.k, 1))
        known = self._reduced(self.walks)
        amplitude = _amplitude((known - power[: len(known)])[: len(fitted)], self.k[len(known) :])
        self.log_c = np.concatenate([known, amplitude + power[len(known) :]])
        known = self._reduced(self.closing)
        closed_share = _power_law(known - self.log_c[: len(known)], share, self.k[len(known) :])
        self.log_a = np.concatenate([known, self.log_c[len(known) :] + closed_share])

    def _reduced(self, terms: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            reduced: Floats = np.log(terms) - np.arange(len(terms)) * np.log(self.mu)
        return reduced

    def times(self, log_factors: Floats, closing: bool = False) -> Floats:
        """c_n (or a_n) times the factors, which may bring huge terms back into range."""
        known, logs = (self.closing, self.log_a) if closing else (self.walks, self.log_c)
        count = len(log_factors)
        terms: Floats = np.exp(logs[:count] + np.arange(count) * np.log(self.mu) + log_factors)
        untouched = np.flatnonzero(log_factors[: len(known)] == 0)
        terms[untouched] = known[untouched]
        return terms

    def sum(self, logs: Floats, decay: float) -> float:
        """Σ_k exp(logs_k − decay × k)."""
        return float(self.w @ np.exp(logs - decay * self.k))


def renewal(first: Floats, before: Floats) -> Floats:
    """The solution of u_n = first_n + Σ_(k<n) before_k u_(n−1−k)."""
    u = first.copy()
    for n in range(1, len(u)):
        u[n] += before[:n] @ u[n - 1 :: -1]
    return u


def decay_where_one(falling: Callable[[float], float]) -> float:
    """Solve falling(decay) = 1. At small p the root is tiny, so bisect its logarithm."""
    low, high = np.log(1e-17), np.log(200.0)
    for _ in range(56):
        middle = (low + high) / 2
        low, high = (middle, high) if falling(np.exp(middle)) > 1 else (low, middle)
    return float(np.exp(low))


def _nodes(last: int) -> tuple[Floats, Floats]:
    points, weights = np.polynomial.legendre.leggauss(8)
    far = (last + 0.5) * np.exp(np.arange(E_FOLDS)[:, None] + (points + 1) / 2)
    k = np.concatenate([np.arange(last + 1.0), far.ravel()])
    return k, np.concatenate([np.ones(last + 1), (far * weights / 2).ravel()])


def _growth(walks: Floats, mu: float | None, gamma: float | None) -> tuple[float, float]:
    """Find whichever of μ_0 and γ is missing."""
    if mu is not None and gamma is not None:
        return mu, gamma
    # Where γ = 1 the ratios settle fast. There, and on a very short series, a plain fit does.
    if gamma != 1 and (found := extrapolate(tuple(walks.tolist()))):
        return mu or found.mu, gamma or max(found.gamma, 1.0)
    n = np.arange(1.0, len(walks))[-min(FIT_TERMS, max(4, 2 * len(walks) // 3)) :]
    rest = np.log(walks[-len(n) :]) - n * np.log(mu or 1) - ((gamma or 1) - 1) * np.log(n)
    unknown = {"mu": n} if mu is None else {}
    unknown |= {"gamma": np.log(n)} if gamma is None else {}
    columns = [*unknown.values(), np.ones(len(n)), (-1) ** n * n**-1.5, 1 / n]
    design = np.column_stack(columns[: max(len(unknown) + 1, len(n) - 2)])
    fit = dict(zip(unknown, np.linalg.lstsq(design, rest, rcond=None)[0].tolist(), strict=False))
    if fit.get("gamma", 0) < 0:  # c_n ≥ μ_0ⁿ rules out γ < 1.
        return _growth(walks, mu, 1.0)
    return mu or float(np.exp(fit["mu"])), gamma or 1 + fit["gamma"]


def _amplitude(logs: Floats, k: Floats) -> Floats:
    """Continue ln A + b / n, which the known terms follow once the leading form is divided out."""
    # Weights 1, 2, 1 cancel the alternation between odd and even lengths.
    smooth = np.convolve(logs, [0.25, 0.5, 0.25], "same")
    last = len(logs) - 2
    first = last - 2 * (1 + last // 8)
    b = (smooth[first] - smooth[last]) / (1 / first - 1 / last) if first > 1 else 0
    return np.asarray(smooth[last] + b * (1 / k - 1 / last))


def _power_law(logs: Floats, share: float, k: Floats) -> Floats:
    """Continue ln(a_n / c_n), which is −∞ at every other n on a bipartite lattice."""
    n = np.flatnonzero(np.isfinite(logs[: max(4, round(share * len(logs)))]))
    if len(n) < 2:
        return np.full(len(k), -np.inf)
    first, last = n[min(3 * len(n) // 4, len(n) - 2)], n[-1]
    exponent = min(0.0, (logs[last] - logs[first]) / np.log(last / first))
    smooth: Floats = logs[last] + exponent * np.log(k / last)
    if (np.diff(n) % 2).any():
        return smooth
    whole = k == np.round(k)
    return np.where(whole, np.where((k - last) % 2, -np.inf, smooth), smooth - np.log(2))
