"""Labels that are spelled on demand, since a few bytes of a file may declare millions of sites."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

MOST_LISTED = 100_000


class NumberedLabels(Sequence[Hashable]):
    """`row1`, `row2`, … for each kind of site and its count, but for the sites in `names`."""

    def __init__(self, kinds: dict[str, int], names: dict[int, str] | None = None) -> None:
        self._kinds, self._names = kinds, names or {}

    def __len__(self) -> int:
        return sum(self._kinds.values())

    def __getitem__(self, place: Any) -> Any:
        site = range(len(self))[place]
        if isinstance(site, range):
            return [self[one] for one in site]
        if site in self._names:
            return self._names[site]
        for kind, count in self._kinds.items():
            if site < count:
                return f"{kind}{site + 1}"
            site -= count

    def listed_if_few(self) -> Sequence[Hashable]:
        return list(self) if len(self) <= MOST_LISTED else self
