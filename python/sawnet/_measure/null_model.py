"""Shows a real network beside its rewired copies: has it more walks or cycles than they, or fewer?

The numbers come from `comparison`. This module makes the table, the verdict in words and the
figure, for both `Result` and `MeanCounts`. The *band* is the range within two spreads (standard
deviations) of the copies' mean, in which a network that is like its copies would usually lie.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .._counting.shown import lines_on_hidden_lengths, shown_lengths
from .._output.canvas import Panels, look, plain_logarithmic_scale, whole_ticks
from .._output.text import Table, digits, fixed, in_powers_of_ten, plain
from .._statistics import ROUNDING, Floats, finite_or_nan
from .amounts import Amounts
from .cautions import in_runs

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.container import Container

# The band reaches this many spreads to either side of the copies' mean.
BAND_SPREADS = 2
# A panel is made tall enough for the band's lower edge only where that is above this share of the
# mean. An edge near zero would squash the rest of a logarithmic panel.
LOWEST_EDGE_IN_VIEW = 0.5
# Ratios that differ by more than this factor are drawn on a logarithmic scale.
WIDE_RANGE = 5
# A curve of more points than this has no markers, and at most this many error bars.
MOST_MARKERS = 40
COPIES_COLOUR = "0.35"  # a dark grey
BAND_OPACITY = 0.22
# matplotlib draws a legend on layer 5. The real network's points must not be hidden behind it.
ABOVE_LEGEND = 6


@dataclass(kw_only=True)
class NullModel:
    """A real network and its copies, ready to be shown. Counts are for a whole network, by length.

    Attributes:
        parameters: Those of the result.
        own: The counts of the real network.
        own_totals: The same as integers, if they are exact.
        copies: The mean count of the copies.
        spread: The standard deviation between the copies.
        relative_spread: That spread divided by the mean. It remains where they are too large for a
            float.
        z_score: The real network's count less the mean, in spreads.
        p_low: The share of all the networks with no more than the real one. Results from version
            0.2 may have no p-values.
        p_high: The share with no fewer.
    """

    parameters: dict[str, Any]
    own: Amounts
    own_totals: list[int] | None
    copies: Amounts
    spread: Floats
    relative_spread: Floats
    z_score: Floats
    p_low: Floats | None
    p_high: Floats | None

    def __post_init__(self) -> None:
        is_found = np.isfinite(self.own.log10) | np.isfinite(self.copies.log10)
        self._lengths = shown_lengths(self.parameters, is_found)
        self._n_copies: int = self.parameters["networks"]
        self._noun, self._unit = noun_of(self.parameters), unit_of_length(self.parameters)

    @cached_property
    def _ratio(self) -> Floats:
        """The real network's count over the copies' mean. It is infinite if no copy has any."""
        with np.errstate(all="ignore"):
            ratio = self.own.value / self.copies.value
            return np.where(np.isnan(ratio), 10 ** (self.own.log10 - self.copies.log10), ratio)

    def table(self) -> Table:
        lengths = self._lengths
        if self.own_totals:
            own = [digits(self.own_totals[n]) for n in lengths]
        else:
            own = self.own.cells_in_one_notation(lengths)
        means = self.copies.cells_in_one_notation(lengths)
        table = {
            f"{self._unit}\nn": [str(n) for n in lengths],
            f"{self._noun} of\nthis network": own,
            "mean of\nits copies": means,
            "their\nspread": self._spread_cells(scientific=any("e" in cell for cell in means)),
            "\nratio": [_ratio_cell(self._ratio[n]) for n in lengths],
            "\nz": [fixed(self.z_score[n], places=1) for n in lengths],
        }
        if self.p_low is not None and self.p_high is not None:
            table["p\nlow"] = [p_cell(self.p_low[n], self._n_copies) for n in lengths]
            table["p\nhigh"] = [p_cell(self.p_high[n], self._n_copies) for n in lengths]
        return table

    def legend(self) -> str:
        noun = self._noun
        lines = [
            *lines_on_hidden_lengths(self.parameters, self._lengths),
            f"The {noun} are those of a whole network. spread: the copies' standard deviation.",
            "ratio: this network's over the copies' mean. z-score: the gap, in spreads.",
        ]
        if self.p_low is not None:
            lines.append("p: the share of all these networks with as few as this one, or as many.")
        return "\n".join(lines)

    def verdict(self) -> list[str]:
        """Describes the gap at the last length that shows one, and says where it is large."""
        counts_differ = np.isfinite(self.z_score) | (abs(self._ratio - 1) > ROUNDING)
        if not counts_differ.any():
            return ["This network and its copies all have the same counts."]
        n = int(np.flatnonzero(counts_differ)[-1])
        return [self._line_on_gap(n), *self._lines_on_chance(n), *self._lines_on_band()]

    def panels(self, title: str) -> Panels:
        return Panels([self._draw_counts, self._draw_ratio], title, main=1)

    def _line_on_gap(self, n: int) -> str:
        ratio, noun, length = self._ratio[n], self._noun, f"of {n} {self._unit}"
        if not math.isfinite(ratio):
            return f"This network has {noun} {length}, and none was found on any copy."
        if ratio == 0:
            one = noun.removesuffix("s")
            return f"No {one} {length} was found on this network, though some copies have them."
        return f"This network has {plain(ratio, 3)} times as many {noun} {length} as its copies."

    def _lines_on_chance(self, n: int) -> list[str]:
        """Says how many copies are as extreme as the real network, on the side where fewer are."""
        copies = self._n_copies
        if self.p_low is None or self.p_high is None or copies == 1:
            return []
        if self.p_low[n] <= self.p_high[n]:
            p, amount = self.p_low[n], "few"
        else:
            p, amount = self.p_high[n], "many"
        n_as_extreme = round(p * (copies + 1)) - 1  # A p-value counts the real network too.
        who = {0: "none has", 1: "one has"}.get(n_as_extreme, f"{n_as_extreme:,} have")
        return [f"Of the {copies:,} copies, {who} as {amount}: p = {p_cell(p, copies)}."]

    def _lines_on_band(self) -> list[str]:
        if not np.isfinite(self.z_score).any():
            return ["The copies show no spread, so there is no z-score."]
        band, lines = f"their band of ± {BAND_SPREADS} spreads", []
        above = np.flatnonzero(self.z_score > BAND_SPREADS)
        if above.size:
            lines.append(f"It is above {band} at n = {in_runs(above)}.")
        below = np.flatnonzero(self.z_score < -BAND_SPREADS)
        if below.size:
            lines.append(f"It is below {band} at n = {in_runs(below)}.")
        return lines or [f"It is within {band} wherever they have a spread."]

    def _spread_cells(self, *, scientific: bool) -> list[str]:
        """The spreads, to two figures. They have powers of ten if the column is `scientific`."""
        cells = []
        for n in self._lengths:
            share, log10_mean = self.relative_spread[n], self.copies.log10[n]
            if share > 0 and scientific:
                # The mean may be too large for a float, so its power of ten is kept apart.
                mantissa, power = 10 ** (log10_mean % 1), math.floor(log10_mean)
                cells.append(in_powers_of_ten(share * mantissa, digits=2, power=power))
            else:
                cells.append(spread_cell(self.spread[n]))
        return cells

    def _band_over_mean(self) -> tuple[Floats, Floats]:
        """The band's edges, divided by the mean. The lower is NaN where it would pass zero."""
        reach = BAND_SPREADS * self.relative_spread
        return np.where(reach < 1, 1 - reach, np.nan), 1 + reach

    def _draw_counts(self, axes: Axes) -> None:
        mean, (low, high) = self.copies.log10, self._band_over_mean()
        band = (mean + np.log10(low), mean + np.log10(high))
        self._draw(axes, own=self.own.log10, own_error=self.own.log10_err, mean=mean, band=band)
        axes.set_ylabel(rf"$\log_{{10}}$ {self._noun}")

    def _draw_ratio(self, axes: Axes) -> None:
        ratio = finite_or_nan(self._ratio)
        shown = ratio[np.isfinite(ratio)]
        self._draw(
            axes,
            own=ratio,
            own_error=math.log(10) * self.own.log10_err * ratio,
            mean=np.where(np.isfinite(self.copies.log10), 1.0, np.nan),
            band=self._band_over_mean(),
            is_logarithmic=shown.size > 0 and shown.max() > WIDE_RANGE * shown.min() > 0,
        )
        axes.set_ylabel(f"{self._noun}, over the copies' mean")

    def _draw(
        self,
        axes: Axes,
        *,
        own: Floats,
        own_error: Floats,
        mean: Floats,
        band: tuple[Floats, Floats],
        is_logarithmic: bool = False,
    ) -> None:
        """Draws the real network as points, and the copies as a line within a shaded band."""
        n, (low, high) = np.arange(len(own)), band
        style: dict[str, Any] = {**look(1, "-"), "zorder": ABOVE_LEGEND}
        style["markerfacecolor"] = style["color"]
        if len(n) > MOST_MARKERS:
            style |= {"marker": "", "errorevery": math.ceil(len(n) / MOST_MARKERS)}
        bars = own_error if np.nansum(own_error) > 0 else None
        in_legend: list[Artist | Container] = [
            axes.errorbar(n, own, bars, **style, label="this network"),
            *axes.plot(n, mean, color=COPIES_COLOUR, label="mean of its copies"),
        ]
        axes.update_datalim(np.column_stack([n, high]))
        if is_logarithmic:
            plain_logarithmic_scale(axes)
        if np.nansum(self.relative_spread) > 0:
            in_legend.append(self._shade_band(axes, low, high))
        axes.set_xlabel(f"{self._unit} $n$")
        whole_ticks(axes)
        axes.legend(handles=in_legend)

    def _shade_band(self, axes: Axes, low: Floats, high: Floats) -> Artist:
        n = np.arange(len(low))
        low_over_mean, _ = self._band_over_mean()
        in_view = np.where(low_over_mean > LOWEST_EDGE_IN_VIEW, low, high)
        axes.update_datalim(np.column_stack([n, in_view]))
        axes.autoscale_view()
        # The view is now fixed. Where the band has no lower edge, it runs to the panel's bottom.
        bottom, _ = axes.set_ylim(axes.get_ylim())
        return axes.fill_between(
            n,
            np.nan_to_num(low, nan=bottom),
            high,
            color=COPIES_COLOUR,
            alpha=BAND_OPACITY,
            linewidth=0,
            label=f"± {BAND_SPREADS} standard deviations",
        )


def noun_of(parameters: dict[str, Any]) -> str:
    """What a result with these parameters counted."""
    return "cycles" if parameters.get("cycles") else "walks"


def unit_of_length(parameters: dict[str, Any]) -> str:
    """A walk's length is given in steps, and a cycle's in bonds or arcs."""
    if not parameters.get("cycles"):
        return "steps"
    return "arcs" if parameters.get("directed") else "bonds"


def spread_cell(spread: float) -> str:
    """A spread, rounded to two significant figures."""
    return plain(float(f"{spread:.2g}"), digits=7)


def p_cell(p: float, copies: int) -> str:
    """A p-value, with enough places for the smallest that so many copies can give."""
    return fixed(p, places=max(2, len(str(copies))))


def _ratio_cell(ratio: float) -> str:
    """Three decimal places or, for a very small or large ratio, three significant figures."""
    is_moderate = ratio == 0 or 0.01 <= ratio < 1000
    return fixed(ratio, places=3) if is_moderate else plain(ratio, digits=3)
