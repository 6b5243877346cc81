"""The result of an exact count with a row for each site."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from .._network.summary import network_summary, title_of
from .._output.canvas import Panels, literal
from .._output.codec import COUNTS, INTEGERS, PLAIN, added, listed, nullable
from .._output.results import Stored
from .._output.text import Report
from .._output.tidy import Columns
from .._statistics import Integers
from .lengths import draw_counts
from .question import in_words
from .shown import lines_on_hidden_lengths, shown_lengths

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A figure has a line for each of up to this many sites, which is as many as it has colours.
MOST_LINES = 7


@dataclass(eq=False, repr=False, kw_only=True)
class SiteCounts(Stored):
    """Exact counts of walks or cycles, with a row of counts for each site.

    `count` returns this for one given network when `by` is set. A site's row counts what starts
    there, what ends there or what visits it, as `parameters["by"]` says.

    Attributes:
        source: What was counted: the network's numbers of `sites` and `bonds`, a `fingerprint`
            that identifies it, and any `notes` on how it was read.
        n: The lengths, from 0 up to the number of steps.
        sites: The labels of the sites that have a row, as text.
        counts: The rows. `counts[i][n]` is the count of length n at `sites[i]`.
        totals: A list with one row, in which `totals[0][n]` is the number of walks or cycles of
            length n. Each counts once here, even if it is in the rows of several sites.
        cycles: The same as `totals[0]` if cycles were counted, and None if walks were.

    Example:
        In a chain of three sites, the middle one starts two walks of one step, and no longer ones.

        >>> result = sawnet.count([("a", "b"), ("b", "c")], steps=2, by="start")
        >>> dict(zip(result.sites, result.counts))
        {'a': [1, 1, 1], 'b': [1, 2, 0], 'c': [1, 1, 1]}
    """

    source: dict[str, object]
    n: Integers
    sites: list[str]
    counts: list[list[int]]
    totals: list[list[int]]
    cycles: list[int] | None = None

    kind = "per-site"
    _keys: ClassVar = {
        "source": PLAIN,
        "n": INTEGERS,
        "sites": PLAIN,
        "counts": listed(COUNTS),
        "totals": listed(COUNTS),
        "cycles": added(nullable(COUNTS)),
    }

    def __post_init__(self) -> None:
        # The files of version 0.2 lack this parameter. Their rows were always by start.
        if "by" not in self.parameters:
            self.parameters = self.parameters | {"by": "start"}

    @property
    def _noun(self) -> str:
        return "walks" if self.cycles is None else "cycles"

    def _report(self) -> Report:
        rows = [*self.counts, *self.totals]
        table = {"site": [*self.sites, "(all)"]}
        shortest = 1 if self.cycles is None else None
        lengths = shown_lengths(self.parameters, self.totals[0], shortest)
        table |= {f"n = {n}": COUNTS.write(row[n] for row in rows) for n in lengths}
        heading = network_summary(self.parameters.get("graph", "network"), self.source)
        top = f"{heading}\n{in_words(self.parameters)}, counted exactly"
        return Report([top, table, *lines_on_hidden_lengths(self.parameters, lengths)])

    def _columns(self) -> Columns:
        return {
            "site": [site for site in self.sites for _ in self.n],
            "n": self.n.tolist() * len(self.sites),
            self._noun: [count for row in self.counts for count in row],
        }

    def _panels(self) -> Panels:
        name = title_of(self.parameters.get("graph", "network"))
        return Panels([self._draw], f"{name}: {in_words(self.parameters)}")

    def _draw(self, axes: Axes) -> None:
        """Draws a line for each site or, if there are many, the most, the median and the fewest."""
        names, rows = self.sites, self.counts
        if len(rows) > MOST_LINES:
            by_length = [sorted(counts) for counts in zip(*rows, strict=True)]
            places = {"most": -1, "median": len(rows) // 2, "fewest": 0}
            names = [f"{name} of {len(rows):,} sites" for name in places]
            rows = [[counts[place] for counts in by_length] for place in places.values()]
        # Matplotlib leaves out a label that starts with an underscore, as a site's may. So the
        # legend is made with a dummy label for each line, and the true ones are put in afterwards.
        legend = axes.legend(draw_counts(axes, rows, self._noun), ["site"] * len(names))
        for text, name in zip(legend.get_texts(), names, strict=True):
            text.set_text(literal(name))
