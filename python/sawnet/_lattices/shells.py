"""Finding a unit cell's bonds from its positions."""

from __future__ import annotations

import itertools

import numpy as np

from .._errors import SawnetError
from .._statistics import Floats

# Distances this close, relative to their size, are one shell; and two shells are at least this far
# apart. In between lie rounded coordinates and slight distortions, which only the user can tell.
SAME, DISTINCT = 1e-6, 1e-2
MOST_PAIRS = 5_000_000


def shell_bonds(
    vectors: Floats, sites: Floats, shells: int
) -> list[tuple[int, int, tuple[int, ...]]]:
    """Each pair of sites whose distance is among the `shells` shortest, once."""
    radius = float(np.linalg.norm(vectors, axis=1).min())
    while True:
        bonds, distances = _pairs_within(vectors, sites, radius)
        if distances[0] < SAME * radius:
            raise SawnetError(f"sites {bonds[0, 0]} and {bonds[0, 1]} are at the same place")
        ends = np.flatnonzero(np.diff(distances) > SAME * distances[1:]) + 1
        if len(ends) >= shells:
            break
        radius *= 1.3
    found = distances[[0, *ends]]
    if (found[1 : shells + 1] < (1 + DISTINCT) * found[:shells]).any():
        listed = ", ".join(f"{distance:.7g}" for distance in found[: shells + 3])
        raise SawnetError(
            f"the shells are too close to tell apart: the shortest distances are {listed}. "
            "Give the positions to more digits, or list the bonds"
        )
    return sorted((a, b, tuple(shift)) for a, b, *shift in bonds[: ends[shells - 1]].tolist())


def _pairs_within(vectors: Floats, sites: Floats, radius: float) -> tuple[Floats, Floats]:
    """Rows of (site, site, shift), and their lengths, shortest first."""
    inverse = np.linalg.pinv(vectors)
    reach = np.ceil(radius * np.linalg.norm(inverse, axis=0) + np.ptp(sites @ inverse, axis=0))
    if np.prod(2 * reach + 1) * len(sites) ** 2 > MOST_PAIRS:
        raise SawnetError("there are too many pairs of sites to search: list the bonds")
    ranges = [range(len(sites))] * 2 + [range(-r, r + 1) for r in map(int, reach)]
    origin = (0,) * len(vectors)
    rows = np.array(
        [row for row in itertools.product(*ranges) if (row[2:], row[1]) > (origin, row[0])]
    )
    distances = np.linalg.norm(
        sites[rows[:, 1]] + rows[:, 2:] @ vectors - sites[rows[:, 0]], axis=1
    )
    order = np.argsort(distances)[: (distances <= radius * (1 + SAME)).sum()]
    return rows[order], distances[order]
