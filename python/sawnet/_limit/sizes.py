"""The two sizes of network that are sampled."""

from __future__ import annotations

import math

from .._ensembles.rewired import Rewired
from .._errors import SawnetError
from .._lattices.base import Lattice, build
from .._lattices.random_graphs import RandomLattice
from .._lattices.unit_cell import longest_shift, unit_cell

# The small networks have about this many times fewer sites. Stored parameters replay it.
SIZE_RATIO = 8
USUAL_BONDS, UNREWIRED_BONDS, MOST_BONDS = 160_000, 500_000, 4_000_000
ENOUGH_SHORTCUTS = 2500
# Sides of the small box, by dimension and in bonds, round which few pieces of walk can wrap.
UNWRAPPED_SIDES = (100, 50, 30, 12)


def usual_size(lattice: Lattice, p: float) -> int:
    if isinstance(lattice, RandomLattice):
        return 2 * lattice.default_size
    if not (cell := unit_cell(lattice)):
        return lattice.default_size
    axes, per_cell, span = len(cell.vectors), len(cell.bonds), longest_shift(cell)
    side = UNWRAPPED_SIDES[:axes][-1] * span / len(cell.sites) ** (1 / axes)
    enough = ENOUGH_SHORTCUTS / p if p else UNREWIRED_BONDS
    bonds = min(max(USUAL_BONDS, per_cell * SIZE_RATIO * side**axes, enough), MOST_BONDS)
    unmerged = (2 * span + 2) * SIZE_RATIO ** (1 / axes)
    return int(max(round((bonds / per_cell) ** (1 / axes)), math.ceil(unmerged)))


def dimension(ensemble: Rewired) -> float:
    """The power of the size with which the sites grow."""
    if cell := unit_cell(ensemble.lattice):
        return len(cell.vectors)
    half = build(ensemble.lattice, max(2, ensemble.size // 4 * 2))
    return math.log2(ensemble.pilot.n_sites / half.n_sites)


def resized(ensemble: Rewired, factor: float) -> Rewired:
    """With about `factor` times the sites. The size is even, as regular graphs may need."""
    size = 2 * max(1, round(ensemble.size * factor ** (1 / dimension(ensemble)) / 2))
    return Rewired(ensemble.lattice, ensemble.p, size, ensemble.rewiring, ensemble.isolated)


def smaller(ensemble: Rewired) -> Rewired:
    refusal = f"size {ensemble.size} is too small, since a limit also needs a smaller one"
    try:
        small = resized(ensemble, 1 / SIZE_RATIO)
    except SawnetError as error:
        raise SawnetError(f"{refusal}: {error}") from None
    if 2 * small.pilot.n_sites > ensemble.pilot.n_sites:
        raise SawnetError(refusal)
    return small
