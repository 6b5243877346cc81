"""The panels in which a limit shows its evidence."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._output.canvas import look, plain_logarithmic_scale, whole_ticks
from .._output.text import in_full
from .._output.tidy import Rows
from .._statistics import Floats, quotient

ANSWER_COLOUR = "0.25"


class Evidence(NamedTuple):
    """Each method fills the matplotlib Axes that it is given last, and marks the answer there."""

    mu: float
    mu_err: float

    def against_length(self, rows: Rows, window: Sequence[int] | None, axes: Any) -> None:
        for index, sites in enumerate(dict.fromkeys(str(row["sites"]) for row in rows)):
            points = _columns(
                [row for row in rows if str(row["sites"]) == sites], "n", "mu", "mu_err"
            )
            label = f"{int(sites):,} sites" if sites.isdigit() else "from the terms up to $n$"
            axes.errorbar(*points, **look(index), label=label, zorder=3 - index / 2)
        if window:
            axes.axvspan(*window, facecolor="0.93", edgecolor="0.6", zorder=0, label="window")
        whole_ticks(axes)
        self._finish(axes, "$n$")

    def against_size(self, rows: Rows, axes: Any) -> None:
        sites, mu, error = _columns(rows, "sites", "mu", "mu_err")
        axes.errorbar(1 / sites, mu, error, **look(0), label="over the window")
        axes.plot([0, *(1 / sites)], [self.mu, *mu], "--", color=look(0)["color"])
        axes.set_xlim(left=0)
        axes.ticklabel_format(axis="x", scilimits=(0, 0), useMathText=True)
        self._finish(axes, "$1/N$")

    def ratios(self, walks: Sequence[float], axes: Any) -> None:
        terms = np.array(walks, dtype=float)
        growth = np.sqrt(quotient(terms[3:], terms[1:-2]))
        axes.plot(np.arange(3, len(terms)), growth, **look(0), label=r"$\sqrt{c_n / c_{n-2}}$")
        whole_ticks(axes)
        self._finish(axes, "$n$")

    def against_width(self, rows: Rows, axes: Any) -> None:
        for index, way in enumerate(by_direction(rows)):
            label = f"direction {way[0]['direction']}"
            axes.plot(*_columns(way, "circumference", "mu"), **look(index, "-"), label=label)
        self._finish(axes, "circumference $L$, in bonds", r"$\mu(L)$")

    def approach(self, rows: Rows, axes: Any) -> None:
        """On logarithmic scales, each direction's gap to the answer falls along a line."""
        axes.set(xlabel="circumference $L$, in bonds", ylabel=r"$|\mu(L) - \mu|$")
        if not math.isfinite(self.mu):
            return
        for index, way in enumerate(by_direction(rows)):
            circumference, mu = _columns(way, "circumference", "mu")
            gaps = np.maximum(abs(mu - self.mu), np.spacing(self.mu))
            axes.loglog(circumference, gaps, **look(index, "-"))
        axes.axhline(self.mu_err, color=ANSWER_COLOUR, linestyle="--", label=r"error of $\mu$")
        plain_logarithmic_scale(axes, "x")
        axes.legend()

    def _finish(self, axes: Any, across: str, up: str = r"estimate of $\mu$") -> None:
        if math.isfinite(self.mu):
            band = (self.mu - self.mu_err, self.mu + self.mu_err)
            axes.axhspan(*band, color=ANSWER_COLOUR, alpha=0.2, linewidth=0)
            label = rf"$\mu$ = {in_full(self.mu, self.mu_err)}"
            axes.axhline(self.mu, color=ANSWER_COLOUR, label=label)
        axes.set(xlabel=across, ylabel=up)
        axes.ticklabel_format(axis="y", useOffset=False)
        if axes.get_legend_handles_labels()[0]:
            axes.legend()


def by_direction(rows: Rows) -> list[Rows]:
    return [list(way) for _, way in itertools.groupby(rows, key=lambda row: row["direction"])]


def _columns(rows: Rows, *keys: str) -> list[Floats]:
    return [np.array([row[key] for row in rows], dtype=float) for key in keys]
