"""Which lengths a result's printed table shows. Its CSV and JSON always have them all."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from .question import shortest_cycle

# A table ends early only if that spares it at least this many rows of zeros.
FEWEST_HIDDEN_LENGTHS = 5


def shown_lengths(
    parameters: Mapping[str, Any], counts: Iterable[object], shortest: int | None = None
) -> range:
    """The lengths to show. A long run of zeros at the end is shown only by its first.

    Args:
        parameters: Those of the result.
        counts: For each length from 0, a value that is true if anything was found.
        shortest: The first length to show. By default it is that of the shortest possible walk or
            cycle.
    """
    steps = parameters["steps"]
    if shortest is None:
        is_directed = bool(parameters.get("directed"))
        shortest = shortest_cycle(is_directed=is_directed) if parameters.get("cycles") else 0
    after_longest = max((n + 1 for n, count in enumerate(counts) if count), default=0)
    first_zero = max(shortest, after_longest)
    last = first_zero if steps - first_zero >= FEWEST_HIDDEN_LENGTHS else steps
    return range(min(shortest, steps), last + 1)


def lines_on_hidden_lengths(parameters: Mapping[str, Any], shown: range) -> list[str]:
    """Says why a table ends before the greatest length that was counted, if it does."""
    steps = parameters["steps"]
    if shown[-1] == steps:
        return []
    return [f"None was found at n = {shown.stop} to {steps} either, so the table ends early."]
