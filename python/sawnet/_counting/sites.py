"""The result of counting from each start site."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, ClassVar

from .._network.summary import network_summary
from .._output.canvas import Panels, literal, look
from .._output.codec import COUNTS, INTEGERS, PLAIN, listed
from .._output.results import Stored
from .._output.text import Report
from .._output.tidy import Columns
from .._statistics import Integers
from .lengths import logarithms

MOST_LINES, LONGEST_NAME = 7, 40


@dataclass(eq=False, repr=False, kw_only=True)
class SiteCounts(Stored):
    """Exact counts from each start site, and their sum, as `sawnet count --per-site` reports."""

    source: dict[str, Any]
    n: Integers
    sites: list[str]
    counts: list[list[int]]
    totals: list[list[int]]

    kind = "per-site"
    _keys: ClassVar = {
        "source": PLAIN,
        "n": INTEGERS,
        "sites": PLAIN,
        "counts": listed(COUNTS),
        "totals": listed(COUNTS),
    }

    def _report(self) -> Report:
        rows = [*self.counts, *self.totals]
        table = {"site": [*self.sites, "(all)"]}
        table |= {f"n = {n}": COUNTS.write(row[n] for row in rows) for n in self.n[1:]}
        heading = network_summary(self.parameters.get("graph", "network"), self.source)
        return Report([f"{heading}\nwalks from each site, counted exactly", table])

    def _columns(self) -> Columns:
        return {
            "site": [site for site in self.sites for _ in self.n],
            "n": self.n.tolist() * len(self.sites),
            "walks": [count for row in self.counts for count in row],
        }

    def _panels(self) -> Panels:
        return Panels(
            [self._draw], f"{self.parameters.get('graph', 'network')}: walks from each site"
        )

    def _draw(self, axes: Any) -> None:
        """A line for each of a few sites. Of many, the extremes and the middle at each length."""
        rows = list(zip(self.sites, self.counts, strict=True))
        if len(rows) > MOST_LINES:
            ranked = list(zip(*map(sorted, zip(*self.counts, strict=True)), strict=True))
            places = {"most": -1, "median": len(ranked) // 2, "fewest": 0}
            rows = [
                (f"{name} of {len(ranked):,} sites", list(ranked[k])) for name, k in places.items()
            ]
        lines = [
            axes.plot(self.n, logarithms(counts), **look(index, "-"))[0]
            for index, (_, counts) in enumerate(rows)
        ]
        axes.set(xlabel="steps $n$", ylabel=r"$\log_{10}$ walks")
        axes.locator_params("x", integer=True)
        axes.legend(lines, [literal(name[:LONGEST_NAME]) for name, _ in rows])
