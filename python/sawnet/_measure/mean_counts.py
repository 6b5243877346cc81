"""`MeanCounts`: what averaging or estimating cycles, or walks at given sites, gives."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from .._counting.question import in_words
from .._counting.shown import lines_on_hidden_lengths, shown_lengths
from .._output.canvas import Panels, look, whole_ticks
from .._output.codec import COUNTS, FLOATS, INTEGERS, PLAIN, listed, nullable
from .._output.results import Stored
from .._output.text import Report, Table, digits
from .._output.tidy import Columns, arrays
from .._statistics import Floats, Integers
from .amounts import Amounts
from .mean_rows import MeanRows
from .null_model import NullModel, noun_of, spread_cell, unit_of_length
from .report import effort_line, heading, is_of_a_lattice, n_sites_of, rough_error_lines, title_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The arrays that every result has, those of a null model, and those with a row for each site.
MEANS = ("mean", "mean_err", "log10_mean", "log10_mean_err", "spread")
NULL_MODEL = ("own_estimate", "own_estimate_err", "z_score", "p_low", "p_high")
BY_SITE = ("site_mean", "site_mean_err", "site_z_score", "site_p_low", "site_p_high")


@dataclass(eq=False, repr=False, kw_only=True)
class MeanCounts(Stored):
    """Cycles, or walks at given sites, averaged over networks or estimated from a sample of bonds.

    Counts are for a whole network, and not per site. Each array is indexed by the length n, and
    holds NaN where a value is undefined. A field that does not apply is None.

    In a null model, a real network is compared with rewired copies of itself. The fields from
    `mean` to `totals` then describe the *copies*, and those that start with `own_` describe the
    real network.

    If `count` was given `by`, there is also a row for each site. For example, `site_mean[i][n]` is
    the mean count at length n for the site whose label is `sites[i]`.

    Attributes:
        source: Facts about the given or unrewired network, such as its numbers of `sites` and
            `bonds`, and a `fingerprint` that identifies it.
        n: The lengths, from 0 to the number of steps.
        mean: The count, averaged over the networks. It is NaN past about 10³⁰⁸, where a float
            cannot hold it.
        mean_err: The standard error of `mean`. Where nothing was found, though something might
            exist, it is what one cycle or walk would have added.
        log10_mean: The base-10 logarithm of `mean`, which remains however large `mean` is.
        log10_mean_err: The error of `log10_mean`.
        spread: The standard deviation of the count, from one network to another.
        totals: For each network, a list of its exact counts. It is None if they were estimated.
        cycles: The exact numbers of cycles, on a fixed network such as an unrewired lattice.
        own_totals: The real network's exact counts.
        own_estimate: The real network's counts, if they were estimated.
        own_estimate_err: The error of `own_estimate`.
        z_score: The real network's count less `mean`, divided by `spread`. If `own_estimate_err` is
            larger than that spread, it takes the spread's place.
        p_low: The share of all the networks, the real one included, that have no more than the real
            one. A small value says that it has unusually few.
        p_high: The share that have no fewer. A small value says that it has unusually many.
        sites: The labels of the sites that have rows, as text.
        site_mean: Like `mean`, with a row for each site.
        site_mean_err: The error of `site_mean`.
        site_z_score: Like `z_score`, with a row for each site.
        site_p_low: Like `p_low`, with a row for each site.
        site_p_high: Like `p_high`, with a row for each site.
        own_counts: The real network's exact counts, with a row for each site.
        counts: The exact counts with a row for each site, on such a fixed network.
    """

    source: dict[str, object]
    n: Integers
    mean: Floats
    mean_err: Floats
    log10_mean: Floats
    log10_mean_err: Floats
    spread: Floats
    totals: list[list[int]] | None = None
    cycles: list[int] | None = None
    own_totals: list[int] | None = None
    own_estimate: Floats | None = None
    own_estimate_err: Floats | None = None
    z_score: Floats | None = None
    p_low: Floats | None = None
    p_high: Floats | None = None
    sites: list[str] | None = None
    site_mean: Floats | None = None
    site_mean_err: Floats | None = None
    site_z_score: Floats | None = None
    site_p_low: Floats | None = None
    site_p_high: Floats | None = None
    own_counts: list[list[int]] | None = None
    counts: list[list[int]] | None = None

    kind = "mean"
    _keys: ClassVar = {
        "source": PLAIN,
        "n": INTEGERS,
        **dict.fromkeys(MEANS, FLOATS),
        "totals": nullable(listed(COUNTS)),
        **dict.fromkeys(("cycles", "own_totals"), nullable(COUNTS)),
        **dict.fromkeys(NULL_MODEL, nullable(FLOATS)),
        "sites": PLAIN,
        **dict.fromkeys(BY_SITE, nullable(FLOATS)),
        **dict.fromkeys(("own_counts", "counts"), nullable(listed(COUNTS))),
    }

    @property
    def _means(self) -> Amounts:
        return Amounts.of(self.mean, self.mean_err, self.log10_mean, self.log10_mean_err)

    def _null_model(self) -> NullModel | None:
        if self.z_score is None:
            return None
        if self.own_estimate is not None:
            own = Amounts.of(self.own_estimate, self.own_estimate_err)
        else:
            own = Amounts.from_exact(self.own_totals or [])
        # The spread is √R times the error of the mean of R copies. So where a float cannot hold the
        # mean, the error of its logarithm still gives the relative spread.
        from_logarithm = math.log(10) * self.log10_mean_err * math.sqrt(self.parameters["networks"])
        with np.errstate(all="ignore"):
            relative_spread = np.where(np.isnan(self.mean), from_logarithm, self.spread / self.mean)
        return NullModel(
            parameters=self.parameters,
            own=own,
            own_totals=self.own_totals,
            copies=self._means,
            spread=self.spread,
            relative_spread=relative_spread,
            z_score=self.z_score,
            p_low=self.p_low,
            p_high=self.p_high,
        )

    def _report(self) -> Report:
        blocks: list[str | Table] = [self._opening_lines()]
        null_model = self._null_model()
        if null_model:
            blocks += [null_model.table(), null_model.legend(), "\n".join(null_model.verdict())]
        else:
            lengths = shown_lengths(self.parameters, np.isfinite(self.log10_mean))
            blocks += [self._table(lengths), *lines_on_hidden_lengths(self.parameters, lengths)]
        blocks.append("\n".join(rough_error_lines(self.parameters)))
        if self.sites:
            blocks += MeanRows(self).blocks()
        return Report(blocks)

    def _opening_lines(self) -> str:
        """Says what was counted, on what, and with what effort."""
        parameters = self.parameters
        if self.totals:
            work = "counted exactly"
        else:
            bonds = "arcs" if parameters.get("directed") else "bonds"
            work = f"estimated from {parameters['bonds']:,} {bonds}"
        effort = effort_line(parameters, work)
        # The effort gets a line of its own if it begins with a number of networks.
        separator = ", " if effort.startswith(work) else "\n"
        return f"{heading(parameters, self.source)}\n{in_words(parameters)}{separator}{effort}"

    def _table(self, lengths: range) -> Table:
        parameters, noun = self.parameters, noun_of(self.parameters)
        table = {f"{unit_of_length(parameters)}\nn": [str(n) for n in lengths]}
        if parameters.get("networks", 1) > 1:
            table[f"mean {noun}"] = self._means.plainest_cells(lengths)
            table["spread between\nnetworks"] = [spread_cell(self.spread[n]) for n in lengths]
        elif self.totals:
            table[noun] = [digits(self.totals[0][n]) for n in lengths]
        else:
            table[noun] = self._means.plainest_cells(lengths)
        names_sites = any(parameters.get(name) for name in ("starts", "ends", "through"))
        if is_of_a_lattice(parameters) and not names_sites:
            per_site = self._means.times(1 / n_sites_of(self.source))
            table["per site"] = per_site.plainest_cells(lengths)
        return table

    def _columns(self) -> Columns:
        if self.sites:
            return MeanRows(self).columns()
        present = [name for name in (*MEANS, *NULL_MODEL) if getattr(self, name) is not None]
        table = arrays(self, " ".join(["n", *present]))
        if self.totals and len(self.totals) == 1:
            table["total"] = self.totals[0]
        if self.own_totals:
            table["own_total"] = self.own_totals
        return table

    def _panels(self) -> Panels:
        title = f"{title_line(self.parameters, self.source)}\n{in_words(self.parameters)}"
        null_model = self._null_model()
        panels = null_model.panels(title) if null_model else Panels([self._draw], title)
        if self.sites:  # The sites get a last panel, which is then the main one.
            return Panels([*panels.fills, MeanRows(self).draw], title, main=len(panels.fills))
        return panels

    def _draw(self, axes: Axes) -> None:
        axes.errorbar(self.n, self.log10_mean, self.log10_mean_err, **look(0, "-"))
        axes.set(xlabel="length $n$", ylabel=rf"$\log_{{10}}$ {noun_of(self.parameters)}")
        whole_ticks(axes)
