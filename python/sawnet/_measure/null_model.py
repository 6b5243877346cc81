"""A real network against its rewired copies: has it more walks than they have, or fewer?"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from .._output.canvas import Panels, look, plain_logarithmic_scale, whole_ticks
from .._output.text import (
    Table,
    column_from_logarithms,
    digits,
    fixed,
    in_powers_of_ten,
    plain,
    with_error,
)
from .._statistics import Floats, Integers

if TYPE_CHECKING:
    from .result import Result

# The band of the copies reaches this many standard deviations to either side of their mean.
BAND_SPREADS = 2
# Ratios that differ by more than this factor are drawn on a logarithmic scale.
WIDE_RANGE = 5
MOST_MARKERS = 40
COPIES_COLOUR = "0.35"
LEGEND = (
    "The walks are those of a whole network. spread: the copies' standard deviation.\n"
    "ratio: this network's walks over the copies' mean. z-score: the gap, in spreads."
)


class NullModel:
    """The table, the closing lines and the figure of a result that has an `own_u`."""

    def __init__(self, result: Result) -> None:
        assert result.own_u is not None and result.u_spread is not None
        assert result.z_score is not None
        self._result, self._sites, self._z = result, result.source["sites"], result.z_score
        self._own, self._spread = result.own_u, result.u_spread
        # Results from version 0.2 hold neither errors nor logarithms of the network's own counts.
        unknown = np.full(len(result.n), np.nan)
        self._own_err = unknown if result.own_u_err is None else result.own_u_err
        self._own_log_err = unknown if result.own_log10_u_err is None else result.own_log10_u_err
        with np.errstate(all="ignore"):
            self._own_log = (
                np.log10(self._own) if result.own_log10_u is None else result.own_log10_u
            )
            self._own_log = np.where(np.isfinite(self._own_log), self._own_log, np.nan)
            # It is infinite where only this network has walks.
            ratio = self._own / result.u
            self._ratio = np.where(np.isnan(ratio), 10 ** (self._own_log - result.log10_u), ratio)
        # Unlike the spread itself, this survives where a float cannot hold the counts.
        networks = result.parameters["networks"]
        self._relative_spread = math.log(10) * result.log10_u_err * math.sqrt(networks)
        if networks == 1:
            self._relative_spread = unknown

    def table(self) -> Table:
        result = self._result
        means = self._totals(result.u, result.u_err, result.log10_u, result.log10_u_err)
        own = [*map(digits, result.own_totals or ())] or self._totals(
            self._own, self._own_err, self._own_log, self._own_log_err
        )
        return {
            "steps\nn": [*map(str, result.n)],
            "walks of\nthis network": own,
            "mean of\nits copies": means,
            "their\nspread": self._spreads(scientific=any("e" in cell for cell in means)),
            "\nratio": [*map(_ratio_cell, self._ratio)],
            "\nz-score": [fixed(z, 1) for z in self._z],
        }

    def answer(self) -> list[str]:
        result, n = self._result, self._result.n[-1]
        lines = self._verdict()
        if math.isfinite(result.own_mu) or math.isfinite(result.mu):
            lacks_error = not result.own_totals and math.isnan(result.own_mu_err)
            estimated = ", an estimate with no known error" if lacks_error else ""
            lines += [
                f"At n = {n}, from √(u_{n}/u_{n - 2}):",
                f"  this network: {_mu_text(result.own_mu, result.own_mu_err)}{estimated}",
                f"  its copies:   {_mu_text(result.mu, result.mu_err)}",
            ]
        return lines

    def panels(self, title: str) -> Panels:
        return Panels([self._draw_walks, self._draw_ratio], title, main=1)

    def _totals(self, u: Floats, u_err: Floats, log: Floats, log_err: Floats) -> list[str]:
        with np.errstate(all="ignore"):
            totals, errors = self._sites * u, self._sites * u_err
            # Where all networks agree, a total is whole but for rounding in its division by sites.
            is_whole = ~(errors > 0) & np.isclose(totals, totals.round(), rtol=1e-14, atol=0)
        totals = np.where(is_whole, totals.round(), totals)
        return column_from_logarithms(totals, errors, log + math.log10(self._sites), log_err)

    def _spreads(self, scientific: bool) -> list[str]:
        cells = []
        for n, share in enumerate(self._relative_spread):
            log = self._result.log10_u[n] + math.log10(self._sites)
            if share > 0 and scientific:
                cells.append(in_powers_of_ten(share * 10 ** (log % 1), 2, math.floor(log)))
            else:
                cells.append(plain(float(f"{self._sites * float(self._spread[n]):.2g}"), 7))
        return cells

    def _verdict(self) -> list[str]:
        """The size of the gap for the longest walks that show one, and where it is significant."""
        differ = np.isfinite(self._z) | (abs(self._ratio - 1) > 1e-12)
        if not differ.any():
            return ["This network and its copies all have the same counts."]
        n = np.flatnonzero(differ)[-1]
        ratio = self._ratio[n]
        gap = f"This network has {plain(ratio, 3)} times as many walks of {n} steps as its copies."
        if not math.isfinite(ratio):
            gap = f"This network has walks of {n} steps, and none was found on any copy."
        elif ratio == 0:
            gap = f"No walk of {n} steps was found on this network, though some copies have them."
        if not np.isfinite(self._z).any():
            return [gap, "The copies show no spread, so there is no z-score."]
        band = f"their band of ± {BAND_SPREADS} spreads"
        places = [
            f"It is {side} {band} at n = {_in_runs(np.flatnonzero(sign * self._z > BAND_SPREADS))}."
            for side, sign in (("above", 1), ("below", -1))
            if (sign * self._z > BAND_SPREADS).any()
        ]
        return [gap, *(places or [f"It is within {band} wherever they have a spread."])]

    def _draw_walks(self, axes: Any) -> None:
        per_network = math.log10(self._sites)
        mean, own = (log + per_network for log in (self._result.log10_u, self._own_log))
        low, high = (mean + np.log10(edge) for edge in self._band())
        self._draw(axes, own, self._own_log_err, mean, (low, high))
        axes.set_ylabel(r"$\log_{10}$ walks")

    def _draw_ratio(self, axes: Any) -> None:
        mean = np.where(np.isfinite(self._result.log10_u), 1.0, np.nan)
        ratio = np.where(np.isfinite(self._ratio), self._ratio, np.nan)
        errors = math.log(10) * self._own_log_err * ratio
        is_wide = np.nanmax(ratio) > WIDE_RANGE * np.nanmin(ratio) > 0
        self._draw(axes, ratio, errors, mean, self._band(), is_logarithmic=is_wide)
        axes.set_ylabel("walks, over the copies' mean")

    def _band(self) -> tuple[Floats, Floats]:
        """Its edges over the mean. The lower is NaN where it would pass zero."""
        reach = BAND_SPREADS * self._relative_spread
        return np.where(reach < 1, 1 - reach, np.nan), 1 + reach

    def _draw(
        self,
        axes: Any,
        own: Floats,
        errors: Floats,
        mean: Floats,
        band: tuple[Floats, Floats],
        is_logarithmic: bool = False,
    ) -> None:
        n, (low, high) = self._result.n, band
        style = look(1, "-") | {"markerfacecolor": look(1)["color"], "zorder": 3}
        if len(n) > MOST_MARKERS:
            style |= {"marker": "", "errorevery": math.ceil(len(n) / MOST_MARKERS)}
        bars = errors if np.nansum(errors) > 0 else None
        handles = [axes.errorbar(n, own, bars, **style, label="this network")]
        handles += axes.plot(n, mean, color=COPIES_COLOUR, label="mean of its copies")
        axes.update_datalim(np.column_stack([n, high]))
        if is_logarithmic:
            plain_logarithmic_scale(axes)
        if np.nansum(self._relative_spread) > 0:
            # A band that has no lower edge goes off the bottom of the panel.
            shade = {"color": COPIES_COLOUR, "alpha": 0.22, "linewidth": 0}
            axes.update_datalim(np.column_stack([n, np.where(self._band()[0] > 0.5, low, high)]))
            axes.autoscale_view()
            bottom, _ = axes.set_ylim(axes.get_ylim())
            label = f"± {BAND_SPREADS} standard deviations"
            low = np.nan_to_num(low, nan=bottom)
            handles.append(axes.fill_between(n, low, high, **shade, label=label))
        axes.set_xlabel("steps $n$")
        whole_ticks(axes)
        axes.legend(handles=handles)


def _in_runs(lengths: Integers) -> str:
    """Such as "3, 5 to 10"."""
    runs = np.split(lengths, np.flatnonzero(np.diff(lengths) > 1) + 1)
    return ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def _ratio_cell(ratio: float) -> str:
    return fixed(ratio, 3) if ratio == 0 or 0.01 <= ratio < 1000 else plain(ratio, 3)


def _mu_text(mu: float, error: float) -> str:
    if not math.isfinite(mu):
        return "μ is undefined, for lack of such walks"
    return f"μ = {with_error(mu, error)}"
