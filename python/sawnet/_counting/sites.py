"""The result of counting from each start site."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, ClassVar

from .._errors import SawnetError
from .._network.summary import network_summary
from .._output.canvas import Panels
from .._output.codec import COUNTS, INTEGERS, PLAIN, listed
from .._output.results import Stored
from .._output.text import Report
from .._output.tidy import Columns
from .._statistics import Integers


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
        raise SawnetError("counts per site have no figure")
