"""The results that hold one exact count for each length: `PathCounts` and `CycleCounts`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, ClassVar

from .._network.summary import network_summary, title_of
from .._output.canvas import Panels, look, whole_ticks
from .._output.codec import COUNTS, INTEGERS, PLAIN, listed
from .._output.results import Stored
from .._output.text import Report
from .._output.tidy import Columns
from .._statistics import Integers
from .question import in_words
from .shown import lines_on_hidden_lengths, shown_lengths

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D

# A figure shows logarithms if any count is larger than this.
MOST_ON_A_LINEAR_SCALE = 100


@dataclass(eq=False, repr=False, kw_only=True)
class _ByLength(Stored):
    """The table and the figure of a result whose two columns are the lengths and their counts."""

    source: dict[str, object]
    n: Integers

    def _report(self) -> Report:
        _, (noun, counts) = self._columns().items()
        lengths = shown_lengths(self.parameters, counts, shortest=0)
        cells = COUNTS.write([*counts[: lengths.stop], sum(counts)])
        table = {"n": [*map(str, lengths), "(all)"], noun: cells}
        heading = network_summary(self.parameters.get("graph", "network"), self.source)
        top = f"{heading}\n{in_words(self.parameters)}, counted exactly"
        return Report([top, table, *lines_on_hidden_lengths(self.parameters, lengths)])

    def _panels(self) -> Panels:
        _, (noun, counts) = self._columns().items()
        name = title_of(self.parameters.get("graph", "network"))
        fill = partial(draw_counts, rows=[counts], noun=noun)
        return Panels([fill], f"{name}: {in_words(self.parameters)}")


@dataclass(eq=False, repr=False, kw_only=True)
class PathCounts(_ByLength):
    """Exact counts of the walks that start at, end at or pass through chosen sites of a network.

    `count` returns this for such a question about one given network. The chosen sites are in
    `parameters`.

    Attributes:
        source: What was counted: the network's numbers of `sites` and `bonds`, a `fingerprint`
            that identifies it, and any `notes` on how it was read.
        n: The lengths, from 0 up to the number of steps.
        totals: A list with one row, in which `totals[0][n]` is the number of walks of n steps. It
            is nested because the results for ensembles have a row for each network.

    Example:
        A square has two walks between opposite corners, and each takes two steps.

        >>> square = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")]
        >>> sawnet.count(square, steps=3, starts=["a"], ends=["c"]).totals
        [[0, 0, 2, 0]]
    """

    totals: list[list[int]]

    kind = "paths"
    _keys: ClassVar = {"source": PLAIN, "n": INTEGERS, "totals": listed(COUNTS)}

    def _columns(self) -> Columns:
        return {"n": self.n.tolist(), "walks": self.totals[0]}


@dataclass(eq=False, repr=False, kw_only=True)
class CycleCounts(_ByLength):
    """Exact counts of the cycles of a network, by length.

    `count` returns this for `cycles=True` on one given network.

    Attributes:
        source: What was counted: the network's numbers of `sites` and `bonds`, a `fingerprint`
            that identifies it, and any `notes` on how it was read.
        n: The lengths, from 0 up to the number of steps.
        cycles: `cycles[n]` is the number of cycles of n bonds. Each is counted once, wherever it
            is begun and, in an undirected network, whichever way it is followed.

    Example:
        A square with one diagonal has two triangles, and one cycle of four bonds.

        >>> bonds = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "a"), ("a", "c")]
        >>> sawnet.count(bonds, steps=4, cycles=True).cycles
        [0, 0, 0, 2, 1]
    """

    cycles: list[int]

    kind = "cycles"
    _keys: ClassVar = {"source": PLAIN, "n": INTEGERS, "cycles": COUNTS}

    def __post_init__(self) -> None:
        # The files of version 0.2 lack this parameter.
        self.parameters = self.parameters | {"cycles": True}

    def _columns(self) -> Columns:
        return {"n": self.n.tolist(), "cycles": self.cycles}


def draw_counts(axes: Axes, rows: Sequence[Sequence[int]], noun: str) -> list[Line2D]:
    """Draws each row of counts against length, and returns the lines."""
    is_small = max(max(counts) for counts in rows) <= MOST_ON_A_LINEAR_SCALE
    lines = []
    for index, counts in enumerate(rows):
        # A logarithmic axis would not do, because a count may be too large for a float.
        heights = counts if is_small else [math.log10(c) if c else math.nan for c in counts]
        lines += axes.plot(heights, **look(index, "-"))
    axes.set(xlabel="length $n$", ylabel=noun if is_small else rf"$\log_{{10}}$ {noun}")
    whole_ticks(axes)
    if is_small:
        axes.locator_params("y", integer=True, min_n_ticks=1)
    return lines
