"""From curves to the rows and fits of a sweep."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._errors import Caution, kind_of
from .._network.summary import title_of
from .._output.tidy import Rows
from ..theory._models import MODELS
from .curves import Curve
from .fits import fit_exponent, fit_slope, whitener
from .result import Sweep


def summarise(curves: list[Curve], parameters: dict[str, Any]) -> Sweep:
    values, rows, fits = parameters["p"], [], []
    cautions: dict[str, None] = {}
    for curve in curves:
        own_rows, (mu_0, mu_0_err) = [_row(curve, p) for p in values], curve.baseline
        fitted = [row for row in own_rows if 0 < row["p"] <= parameters["fit_max"]]
        fits.append(
            {"lattice": curve.name, "n": curve.steps, "mu_0": mu_0} | _fit(fitted, mu_0_err)
        )
        rows += own_rows
        for text in (text for p in values for text in curve.results[p].warnings):
            # The rows state their n and subtract like from like, so drift needs no warning here.
            if (kind := kind_of(text)) != "drift":
                cautions[Caution(f"{title_of(curve.name)}: {text}", kind)] = None
    results = [curve.results[p] for curve in curves for p in values]
    return Sweep(parameters=parameters, warnings=[*cautions], rows=rows, fits=fits, results=results)


def _row(curve: Curve, p: float) -> dict[str, Any]:
    mu, mu_err, (mu_0, mu_0_err) = curve.results[p].mu, curve.results[p].mu_err, curve.baseline
    row = {"lattice": curve.name, "p": p, "n": curve.steps, "mu": mu, "mu_err": mu_err}
    row["delta_mu"] = mu - mu_0 if p else 0.0
    row["delta_mu_err"] = float(np.hypot(mu_err, mu_0_err)) if p else 0.0
    for model in MODELS:
        like, limit = curve.theory(p, model)
        row[f"{model}_mu"], row[f"{model}_delta_mu"] = like, like - curve.unrewired
        row[f"{model}_limit"] = limit
    return row


def _fit(rows: Rows, baseline_error: float) -> dict[str, Any]:
    """The theories are fitted with the measurement's weights, so that the numbers compare."""
    rows = [row for row in rows if row["mu_err"] > 0 and np.isfinite(baseline_error)]

    def column(name: str) -> Any:
        return np.array([row[name] for row in rows], dtype=float)

    p, whiten = column("p"), whitener(column("mu_err"), baseline_error)
    fit: dict[str, Any] = {"points": len(rows)}
    for letter, law in (("a", fit_slope), ("c", fit_exponent)):
        fit[letter], fit[f"{letter}_err"] = law(p, column("delta_mu"), whiten)
        for model in MODELS:
            fit[f"{model}_{letter}"], _ = law(p, column(f"{model}_delta_mu"), whiten)
    return fit
