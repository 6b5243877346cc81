"""Results that are one exact count for each length."""

from __future__ import annotations

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

from .._network.summary import network_summary
from .._output.canvas import Panels, look
from .._output.codec import COUNTS, INTEGERS, PLAIN, listed
from .._output.results import Stored
from .._output.text import Report
from .._output.tidy import Columns
from .._statistics import Integers

MOST_NAMES = 5


@dataclass(eq=False, repr=False, kw_only=True)
class _ByLength(Stored):
    source: dict[str, Any]
    n: Integers

    @abstractmethod
    def _subject(self) -> str: ...

    def _report(self) -> Report:
        (_, lengths), (title, counts) = self._columns().items()
        table = {"n": [*map(str, lengths), "(all)"], title: COUNTS.write([*counts, sum(counts)])}
        heading = network_summary(self.parameters.get("graph", "network"), self.source)
        return Report([f"{heading}\n{self._subject()}, counted exactly", table])

    def _panels(self) -> Panels:
        (_, lengths), (title, counts) = self._columns().items()

        def fill(axes: Any) -> None:
            axes.plot(lengths, logarithms(counts), **look(0))
            axes.set(xlabel="$n$", ylabel=rf"$\log_{{10}}$ {title}")
            axes.locator_params(axis="x", integer=True)

        return Panels([fill], f"{self.parameters.get('graph', 'network')}: {self._subject()}")


@dataclass(eq=False, repr=False, kw_only=True)
class PathCounts(_ByLength):
    """Exact counts of walks between sites, as `sawnet count --end` reports."""

    totals: list[list[int]]

    kind = "paths"
    _keys: ClassVar = {"source": PLAIN, "n": INTEGERS, "totals": listed(COUNTS)}

    def _subject(self) -> str:
        return (
            f"walks from {_named(self.parameters['starts'])} to {_named(self.parameters['ends'])}"
        )

    def _columns(self) -> Columns:
        return {"n": self.n.tolist(), "walks": self.totals[0]}


@dataclass(eq=False, repr=False, kw_only=True)
class CycleCounts(_ByLength):
    """Exact counts of cycles by length, as `sawnet count --cycles` reports."""

    cycles: list[int]

    kind = "cycles"
    _keys: ClassVar = {"source": PLAIN, "n": INTEGERS, "cycles": COUNTS}

    def _subject(self) -> str:
        return "cycles of n bonds"

    def _columns(self) -> Columns:
        return {"n": self.n.tolist(), "cycles": self.cycles}


def logarithms(counts: list[int]) -> list[float]:
    """To base 10, and NaN for none. A count may be too large for a float, and this is not."""
    return [math.log10(count) if count else math.nan for count in counts]


def _named(labels: list[str] | None) -> str:
    if labels is None:
        return "any site"
    return " or ".join(labels) if len(labels) <= MOST_NAMES else f"any of {len(labels)} sites"
