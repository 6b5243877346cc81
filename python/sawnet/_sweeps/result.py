"""The result of a sweep."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

from .._measure.result import Result
from .._output.canvas import Panels
from .._output.codec import ROWS, listed
from .._output.results import Stored, codec_of
from .._output.text import MISSING, Report, Table, fixed, with_error
from .._output.tidy import Columns, Rows, from_rows
from .figure import against_p


@dataclass(eq=False, repr=False, kw_only=True)
class Sweep(Stored):
    """One row for each lattice and p, one fit for each lattice, and the results behind the rows."""

    rows: Rows
    fits: Rows
    results: list[Result]

    kind = "sweep"
    _keys: ClassVar = {"rows": ROWS, "fits": ROWS, "results": listed(codec_of(Result))}

    def _columns(self) -> Columns:
        return from_rows(self.rows)

    def _panels(self) -> Panels:
        rises = any(row["delta_mu"] > 0 for row in self.rows)
        shown = ("mu", "delta_mu")[: 1 + rises]
        return Panels([partial(against_p, sweep=self, quantity=name) for name in shown])

    def _report(self) -> Report:
        def measured(rows: list[dict[str, Any]], name: str) -> list[str]:
            return [with_error(row[name], row[f"{name}_err"]) for row in rows]

        def predicted(rows: list[dict[str, Any]], name: str, title: str, places: int) -> Table:
            models = [
                m for m in ("paper", "exact") if any(math.isfinite(r[f"{m}_{name}"]) for r in rows)
            ]
            return {f"{m} {title}": [fixed(r[f"{m}_{name}"], places) for r in rows] for m in models}

        rows, fits, given = self.rows, self.fits, self.parameters
        points = {
            "lattice": [row["lattice"] for row in rows],
            "p": [f"{row['p']:.4g}" for row in rows],
        }
        points |= {"n": [str(row["n"]) for row in rows], "μ": measured(rows, "mu")}
        points |= predicted(rows, "mu", "μ", 4) | {"Δμ": measured(rows, "delta_mu")}
        points |= predicted(rows, "delta_mu", "Δμ", 4)
        laws = {key: [str(fit[key]) for fit in fits] for key in ("lattice", "n", "points")}
        for letter in "ac":
            laws |= {letter: measured(fits, letter)} | predicted(fits, letter, letter, 3)
        too_few = " c needs two such points; add some, or raise --fit-max." * (MISSING in laws["c"])
        return Report(
            [
                f"μ = √(u_n/u_(n−2)) at the n shown, and Δμ = μ(p) − μ(0) at that n; "
                f"seed {given['seed']}",
                points,
                f"Fits of Δμ = a p and Δμ ∝ p^c, for 0 < p ≤ {given['fit_max']:g}.{too_few}",
                laws,
            ]
        )
