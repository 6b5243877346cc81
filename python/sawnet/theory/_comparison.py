"""The theories side by side, as `sawnet theory` reports them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from .._errors import Caution
from .._lattices.base import Lattice
from .._lattices.registry import get_lattice, origin_of
from .._output.canvas import Panels
from .._output.codec import FLOAT, INTEGERS, PLAIN
from .._output.results import Stored, warned
from .._output.text import Report, plain
from .._output.tidy import Columns, arrays
from .._statistics import Integers
from ._api import predict_both, slope, why_not_exact
from ._prediction import (
    PREDICTION,
    Prediction,
    growth_panels,
    mu_table,
    theory_columns,
    walks_table,
)
from ._series import lattice_series
from ._tail import Continued


@dataclass(eq=False, repr=False, kw_only=True)
class Theory(Stored):
    """Every theory that applies, and the series behind them."""

    n: Integers
    paper: Prediction | None
    exact: Prediction | None
    slope: float
    series: dict[str, Any]

    kind = "theory"
    _keys: ClassVar = {
        "n": INTEGERS,
        "paper": PREDICTION,
        "exact": PREDICTION,
        "slope": FLOAT,
        "series": PLAIN,
    }

    @property
    def _theories(self) -> list[Prediction]:
        return [theory for theory in (self.paper, self.exact) if theory]

    def _report(self) -> Report:
        given, series, theories = self.parameters, self.series, self._theories
        constants = (
            f"{symbol} = {plain(series[key], 9 - 5 * (name in series['fitted']))}"
            + " (fitted)" * (name in series["fitted"])
            for symbol, key, name in (("μ_0", "mu_0", "mu"), ("γ", "gamma", "gamma"))
        )
        return Report(
            [
                f"{given['lattice']}, p = {given['p']:g}, on infinitely large networks\n"
                "paper: the estimator of Herrero and Saboyá\n"
                "exact: the ensemble mean, with isolated sites allowed",
                walks_table(theories),
                mu_table(theories),
                f"The paper's estimator gives dμ/dp = {plain(self.slope, 4)} at p = 0, "
                f"from u_n/u_(n−1) at n = {given['steps']}.\n"
                f"* rests on continuing the series past n = {series['terms']} "
                "as A n^(γ−1) μ_0ⁿ (1 + b/n),\n"
                f"  with {' and '.join(constants)}. Brackets give the uncertainty of that.",
            ]
        )

    def _columns(self) -> Columns:
        return arrays(self, "n") | theory_columns(self._theories, "u u_err ratio f log10_u")

    def _panels(self) -> Panels:
        title = f"{self.parameters['lattice']}, p = {self.parameters['p']:g}"
        return Panels(growth_panels(self._theories), title, main=1)


def compare(lattice: str | Lattice, p: float, steps: int = 21) -> Theory:
    """`predict` by every model that applies, as one result that can be saved."""
    lattice = get_lattice(lattice)
    paper, exact = predict_both(lattice, p, steps)
    series = lattice_series(lattice)
    fit = Continued(series, steps)
    about: dict[str, Any] = {
        "origin": origin_of(lattice),
        "credit": series.credit,
        "terms": len(series.walks) - 1,
        "mu_0": fit.mu,
        "gamma": fit.gamma,
        "fitted": [name for name in ("mu", "gamma") if getattr(series, name) is None],
    }
    obstacle = why_not_exact(lattice)
    theory = Theory(
        parameters={"lattice": lattice.name, "p": p, "steps": steps},
        n=np.arange(steps + 1),
        paper=paper,
        exact=exact,
        slope=slope(lattice, steps) if steps else np.nan,
        series=about,
        warnings=[Caution(obstacle, "no theory")] if obstacle else [],
    )
    return warned(theory)
