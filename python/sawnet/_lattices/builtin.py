"""The built-in lattices, made with the same classes as any plugin."""

from __future__ import annotations

import json
import math
from pathlib import Path

from .._errors import SawnetError
from .base import Series
from .ring_series import first_terms, ring_series
from .unit_cell import UnitCellLattice

MAX_RING_NEIGHBOURS = 10_000
# The transfer matrix has about six times more states for each two neighbours more.
MAX_TRANSFER_NEIGHBOURS = 10
TRANSFER_STEPS = 100
# Past this, a count would be slow, and would get no further than the closed forms.
MAX_COUNTED_NEIGHBOURS = 300


class Ring(UnitCellLattice):
    """Sites 1 apart on a circle, each bonded to the z nearest."""

    def __init__(self, z: int) -> None:
        if z > MAX_RING_NEIGHBOURS:
            raise SawnetError(f"ring-{z} is past the limit of {MAX_RING_NEIGHBOURS} neighbours")
        bonds = [(0, 0, (reach,)) for reach in range(1, z // 2 + 1)]
        # Many neighbours on 10⁵ sites would make building a network dearer than counting on it.
        size = max(min(100_000, 1_000_000 // len(bonds)), 2 * z)
        super().__init__(f"ring-{z}", [(1,)], [(0,)], bonds, default_size=size)

    def series(self) -> Series:
        if 2 * len(self.bonds) > MAX_COUNTED_NEIGHBOURS:
            return Series(*first_terms(len(self.bonds)), gamma=1, credit="closed forms")
        if 2 * len(self.bonds) > MAX_TRANSFER_NEIGHBOURS:
            return Series(gamma=1)
        walks, closing = ring_series(len(self.bonds), TRANSFER_STEPS)
        return Series(walks, closing, gamma=1, credit="transfer matrix")


def planar_and_cubic() -> list[UnitCellLattice]:
    published = json.loads(Path(__file__).with_name("published.json").read_text(encoding="utf-8"))

    def series(name: str, sites_per_cell: int = 1) -> Series:
        data = published[name]
        polygons = map(int, data["polygons_per_cell"]["values"].split())
        return Series(
            walks=tuple(map(int, data["walks"]["values"].split())),
            closing=tuple(2 * k * count // sites_per_cell for k, count in enumerate(polygons))[1:],
            mu=data["mu"]["value"],
            gamma=data["gamma"]["value"],
            credit="\n".join(f"{part}: {entry['credit']}" for part, entry in data.items()),
        )

    height = math.sqrt(3) / 2
    return [
        UnitCellLattice(
            "square",
            vectors=[(1, 0), (0, 1)],
            sites=[(0, 0)],
            bonds=[(0, 0, (1, 0)), (0, 0, (0, 1))],
            default_size=300,
            series=series("square"),
        ),
        UnitCellLattice(
            "triangular",
            vectors=[(1, 0), (0.5, height)],
            sites=[(0, 0)],
            bonds=[(0, 0, (1, 0)), (0, 0, (0, 1)), (0, 0, (1, -1))],
            series=series("triangular"),
        ),
        UnitCellLattice(
            "honeycomb",
            vectors=[(1.5, height), (1.5, -height)],
            sites=[(0, 0), (1, 0)],
            bonds=[(0, 1, (0, 0)), (1, 0, (1, 0)), (1, 0, (0, 1))],
            series=series("honeycomb", sites_per_cell=2),
        ),
        UnitCellLattice(
            "cubic",
            vectors=[(1, 0, 0), (0, 1, 0), (0, 0, 1)],
            sites=[(0, 0, 0)],
            bonds=[(0, 0, (1, 0, 0)), (0, 0, (0, 1, 0)), (0, 0, (0, 0, 1))],
            series=series("cubic"),
        ),
    ]
