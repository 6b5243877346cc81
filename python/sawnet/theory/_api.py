"""The theories by the name of a lattice."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .._errors import SawnetError, checked_steps, one_of, probability
from .._lattices.base import Lattice, build, size_of
from .._lattices.registry import get_lattice
from .._lattices.unit_cell import unit_cell
from .._network.geometry import nearest_images, space_of
from .._statistics import Floats, ratios, unscaled
from . import _exact, _paper
from ._prediction import Prediction
from ._series import degree_range, lattice_series
from ._tail import Continued

MODELS = {"paper": _paper, "exact": _exact}
# Fits to these shares of the known terms test the continuation. Corrections fade slowly, so
# what remains is several times the change that they show.
TEST_SHARES = (0.8, 0.9)
SAFETY = 6
PLATEAU_ORIGINS = 16


def predict(lattice: str | Lattice, p: float, steps: int = 21, model: str = "exact") -> Prediction:
    """u_n for n = 0 … `steps` and the limit μ, on infinitely large networks rewired at one end.

    Args:
        model: "paper" for the estimator of Herrero and Saboyá, or "exact" for the ensemble mean
            with isolated sites allowed, which needs every site to have the same degree.
    """
    lattice, p, steps = get_lattice(lattice), probability(p), checked_steps(steps)
    model = one_of("model", model, MODELS)
    if model == "exact" and (obstacle := why_not_exact(lattice)):
        raise SawnetError(obstacle)
    series, formulas = lattice_series(lattice), MODELS[model]
    fits = [Continued(series, steps, share) for share in (1, *TEST_SHARES)]
    mu, *other_mus = (formulas.limit(fit, p) if p else fit.mu for fit in fits)
    # Scaling by μⁿ keeps long series in range; short ones stay exact without it.
    log_scale = np.log(mu) if steps * np.log10(2 * max(mu, fits[0].z)) > 250 else 0.0
    (u, unrewired), *others = (formulas.walks(fit, p, steps, log_scale) for fit in fits)
    log_scales = log_scale * np.arange(steps + 1, dtype=np.float64)
    u_err = SAFETY * np.max([abs(other - u) for other, _ in others], axis=0)
    known = len(series.walks) - 1
    if model == "exact" and p > 0:
        known = min(known, len(series.closing) + 1)
    u_err[: known + 1] = 0
    return Prediction(
        model=model,
        n=np.arange(steps + 1),
        **unscaled(u, u_err, log_scales),
        ratio=ratios(u, log_scales),
        f=1 - unrewired / u,
        mu_n=float(np.sqrt(ratios(u, log_scales, lag=2)[-1])),
        mu=mu,
        mu_err=SAFETY * max(abs(other - mu) for other in other_mus),
        known_steps=known,
    )


def why_not_exact(lattice: Lattice) -> str | None:
    low, high = degree_range(lattice)
    if low == high:
        return None
    return (
        f"the exact model needs all sites to have the same degree, and those of {lattice.name} "
        f"have from {low} to {high} bonds; the paper model still applies"
    )


def predict_both(lattice: Lattice, p: float, steps: int) -> tuple[Prediction, Prediction | None]:
    exact = None if why_not_exact(lattice) else predict(lattice, p, steps, "exact")
    return predict(lattice, p, steps, "paper"), exact


def paper_terms(lattice: str | Lattice, p: float, steps: int) -> tuple[Floats, Floats, Floats]:
    """The estimator's p̄_i, A_i and B_i for i = 0 … `steps`, with A_0 = 1 and p̄_0 = B_0 = 0.

    p̄_i is the chance that step i is rewired, given that step i − 1 was not. A_i counts walks
    with no rewired bond, and B_i those whose last bond is their first rewired one.
    """
    return _paper.terms(_continued(lattice, steps), probability(p), steps)


def first_order(lattice: str | Lattice, p: float, steps: int) -> Floats:
    """The estimator's u_n to first order in p, which is good while n p is small."""
    series = _continued(lattice, steps)
    rise = 1 + probability(p) * _paper.log_derivative(series, steps)
    return series.times(np.zeros(steps + 1)) * rise


def slope(lattice: str | Lattice, steps: int) -> float:
    """The estimator's dμ/dp at p = 0, with μ taken as u_n / u_(n−1) at n = `steps`.

    It converges with n on rings, and grows without bound where γ > 1.
    """
    series = _continued(lattice, checked_steps(steps, 1))
    ratio = series.mu * np.exp(series.log_c[steps] - series.log_c[steps - 1])
    return float(ratio * np.diff(_paper.log_derivative(series, steps))[-1])


def plateau(lattice: str | Lattice, size: int | None = None) -> float:
    """The mean squared distance between two sites, which R_n² tends to.

    On rings and hypercubic lattices it is close to d L² / 12.
    """
    lattice = get_lattice(lattice)
    space = space_of(build(lattice, size_of(lattice, size)))
    if space is None:
        raise SawnetError(f"lattice {lattice.name} has no positions, and so no distances")
    positions, faces = space
    if not len(faces):
        return float(2 * positions.var(axis=0).sum())
    cell = unit_cell(lattice)
    evenly = positions[:: max(1, len(positions) // PLATEAU_ORIGINS)]
    origins = positions[: len(cell.sites)] if cell else evenly
    means = [(nearest_images(positions - at, faces) ** 2).sum(axis=1).mean() for at in origins]
    return float(np.mean(means))


def mean_square_distance(f: ArrayLike, unrewired: ArrayLike, plateau: float) -> Floats:
    """The law R_n² ≈ (1 − f_n) R_n²(p = 0) + f_n × plateau."""
    share = np.asarray(f, dtype=float)
    return np.asarray((1 - share) * np.asarray(unrewired, dtype=float) + share * plateau)


def _continued(lattice: str | Lattice, steps: int) -> Continued:
    return Continued(lattice_series(lattice), checked_steps(steps))
