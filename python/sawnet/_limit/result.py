"""The result of `limit`."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from .._network.summary import rewiring_summary
from .._output.canvas import Panels, look
from .._output.codec import FLOAT, PLAIN, ROWS
from .._output.results import Stored
from .._output.text import MISSING, Report, Table, fixed, plain, with_error
from .._output.tidy import Columns, Rows
from ..theory._prediction import limit_cell

MEASURED = ("mu", "mu_err", "gamma", "gamma_err")
NUMBERS = (*MEASURED, "published_mu", "exact_mu", "exact_mu_err", "paper_mu", "paper_mu_err")


@dataclass(eq=False, repr=False, kw_only=True)
class Limit(Stored):
    """μ for n → ∞ and N → ∞, with one standard error from all sources; NaN where there is none.

    Attributes:
        method: "series" or "sample".
        gamma: The exponent in c_n ~ n^(γ−1) μⁿ, from a series.
        walks: The series c_n, if one was counted.
        window: The first and last n that the answer rests on.
        by_length: Rows of `n`, `sites`, `mu` and `mu_err`. From a series, the answer from its terms
            up to n; from samples, the growth per step over the last few steps to n.
        by_size: Rows of `sites`, `networks`, `mu` and `mu_err`, each over the window.
        error_parts: What `mu_err` is made of: `statistical`, `length` and `size`.
        published_mu, exact_mu, paper_mu: For comparison only: the literature's, and the theories'.
    """

    source: dict[str, Any]
    method: str
    mu: float = math.nan
    mu_err: float = math.nan
    gamma: float = math.nan
    gamma_err: float = math.nan
    walks: list[float] = field(default_factory=list)
    window: list[int] = field(default_factory=list)
    by_length: Rows = field(default_factory=list)
    by_size: Rows = field(default_factory=list)
    error_parts: dict[str, float] = field(default_factory=dict)
    published_mu: float = math.nan
    exact_mu: float = math.nan
    exact_mu_err: float = math.nan
    paper_mu: float = math.nan
    paper_mu_err: float = math.nan

    kind = "limit"
    _keys: ClassVar = {
        "method": PLAIN,
        **dict.fromkeys(NUMBERS, FLOAT),
        **dict.fromkeys(("source", "walks", "window", "error_parts"), PLAIN),
        **dict.fromkeys(("by_length", "by_size"), ROWS),
    }

    @property
    def _title(self) -> str:
        return f"{self.source['name']}, {rewiring_summary(self.parameters)}"

    @property
    def _beside(self) -> list[str]:
        given = self.parameters
        differs = given["rewiring"] == "one-end" and given["p"] > 0 and not given["allow_isolated"]
        values = {
            "the published value": plain(self.published_mu, 10),
            "the exact mean" + ", which allows isolated sites" * differs: limit_cell(
                self.exact_mu, self.exact_mu_err
            ),
            "the paper's estimator": limit_cell(self.paper_mu, self.paper_mu_err),
        }
        return [f"Compare {name}: {mu}" for name, mu in values.items() if mu != MISSING]

    def _report(self) -> Report:
        given, answer = self.parameters, ["No limit can be given: see the warning."]
        if math.isfinite(self.mu):
            answer = [f"μ = {with_error(self.mu, self.mu_err)} as n → ∞ and N → ∞"]
        if math.isfinite(self.gamma):
            answer.append(f"γ = {with_error(self.gamma, self.gamma_err)}, in c_n ~ n^(γ−1) μⁿ")
        beside = self._beside
        how, table = "", Table()
        if self.method == "series":
            how = f"\nextrapolated from the exact series, counted to n = {given['steps']}"
            rows = self.by_length
            table = {"terms up to n": [str(row["n"]) for row in rows], "μ": _cells(rows)}
        elif self.by_size:
            first, last = self.window
            how = f"\nfrom the growth of {given['walks']:,} sampled walks a network"
            how += f", n = {first} to {last}; seed {given['seed']}"
            table = {
                key: [f"{row[key]:,}" for row in self.by_size] for key in ("sites", "networks")
            }
            table["μ at that size"] = _cells(self.by_size)
            parts = (f"{name} {fixed(part, 6)}" for name, part in self.error_parts.items())
            beside.insert(0, f"Parts of the error: {', '.join(parts)}" * math.isfinite(self.mu))
        return Report(
            [self._title + how, table, "\n".join(filter(None, beside)), "\n".join(answer)]
        )

    def _columns(self) -> Columns:
        row = {"lattice": self.source["name"], "p": self.parameters["p"], "method": self.method}
        return {name: [value] for name, value in row.items()} | {
            k: [getattr(self, k)] for k in NUMBERS
        }

    def _panels(self) -> Panels:
        return Panels(
            [self._against_length, self._against_size][: 1 + bool(self.by_size)], self._title
        )

    def _against_length(self, axes: Any) -> None:
        sizes = dict.fromkeys(str(row["sites"]) for row in self.by_length)
        for index, sites in enumerate(sizes):
            rows = [row for row in self.by_length if str(row["sites"]) == sites]
            label = f"{int(sites):,} sites" if sites.isdigit() else "from the terms up to $n$"
            axes.errorbar(*_points(rows, "n"), **look(index), label=label, zorder=3 - index / 2)
        if self.by_size:
            axes.axvspan(*self.window, facecolor="0.93", edgecolor="0.6", zorder=0, label="window")
        axes.locator_params("x", integer=True)
        self._finish(axes, "$n$")

    def _against_size(self, axes: Any) -> None:
        sites, mu, error = _points(self.by_size, "sites")
        axes.errorbar(1 / sites, mu, error, **look(0), label="over the window")
        axes.plot([0, *(1 / sites)], [self.mu, *mu], "--", color=look(0)["color"])
        axes.set_xlim(left=0)
        axes.ticklabel_format(axis="x", scilimits=(0, 0), useMathText=True)
        self._finish(axes, "$1/N$")

    def _finish(self, axes: Any, label: str) -> None:
        if math.isfinite(self.mu):
            band, text = (
                (self.mu - self.mu_err, self.mu + self.mu_err),
                with_error(self.mu, self.mu_err),
            )
            axes.axhspan(*band, color=look(2)["color"], alpha=0.3, label=rf"$\mu$ = {text}")
            axes.axhline(self.mu, color=look(2)["color"])
        axes.set(xlabel=label, ylabel=r"estimate of $\mu$")
        axes.ticklabel_format(axis="y", useOffset=False)
        if axes.get_legend_handles_labels()[0]:
            axes.legend()


def _cells(rows: Rows) -> list[str]:
    return [with_error(row["mu"], row["mu_err"]) for row in rows]


def _points(rows: Rows, across: str) -> list[Any]:
    return [np.array([row[key] for row in rows], dtype=float) for key in (across, "mu", "mu_err")]
