"""Nets with one axis in the form that Rust sweeps, and rolling a planar net into one."""

from __future__ import annotations

import itertools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._nets.net import Net, Weight
from .._nets.placement import barycentric
from .._nets.plane import Drawing
from .._statistics import Floats

# The translation that a cylinder makes one with no translation at all, in cells along each axis.
Around = tuple[int, int]

# The exponent 5/48 of a single strand, which fixes a cylinder's eigenvalue at the critical point.
STRAND_EXPONENT = 5 / 48


class Tube(NamedTuple):
    """One period of a net with one axis.

    Attributes:
        bonds: Two sites, the periods between them, whether the bond crosses the seam, and the
            number of its weight.
        cut: For each site, its first period beyond a straight cut across the tube.
        expected_growth: For a cylinder, about the logarithm of its eigenvalue at the root.
    """

    bonds: tuple[tuple[int, int, int, bool, int], ...]
    weights: tuple[Weight, ...]
    cut: tuple[int, ...]
    expected_growth: float | None = None

    def for_rust(self) -> _core.Tube:
        return _core.Tube(len(self.cut), self.bonds, self.weights)


def tube_of(net: Net) -> Tube:
    weights = _weights(net)
    bonds = tuple((a, b, shift, False, weights.index(w)) for a, b, (shift,), w in net.bonds)
    return Tube(bonds, weights, _cut(barycentric(net)[:, 0]))


def cylinder(plane: Drawing, around: Around) -> Tube | None:
    """None if it is so narrow that a bond would join a site to itself.

    The way round is `cells` times a shortest translation. With a partner, that translation spans
    a cell of the same area. One period of the cylinder is then a ring of `cells` such cells.
    """
    net, cells = plane.net, math.gcd(*around)
    across = (around[0] // cells, around[1] // cells)
    to_ring = np.rint(np.linalg.inv([across, _partner(across)])).astype(int)
    weights, bonds = _weights(net), []
    for start, end, shift, weight in net.bonds:
        sideways, periods = (shift @ to_ring).tolist()
        if start == end and not periods and sideways % cells == 0:
            return None
        for cell in range(cells):
            turns, other = divmod(cell + sideways, cells)
            ends = (cell * net.n_sites + start, other * net.n_sites + end)
            bonds.append((*ends, periods, turns % 2 == 1, weights.index(weight)))
    period_over_circumference = (
        cells * np.linalg.det(plane.vectors) / circumference(plane, around) ** 2
    )
    growth = -2 * math.pi * STRAND_EXPONENT * float(period_over_circumference)
    return Tube(tuple(bonds), weights, cells * _cut(plane.positions @ to_ring[:, 1]), growth)


def circumference(plane: Drawing, around: ArrayLike) -> float:
    """In bonds, where the lattice is drawn so that a random walk spreads as a circle."""
    return float(np.linalg.norm(np.asarray(around) @ plane.vectors))


def directions(plane: Drawing, count: int) -> list[Around]:
    """The shortest translations that are not multiples of others, nor images under a symmetry."""
    # Gauss's reduction: take from the longer vector as much of the shorter as makes it shorter.
    short, long = np.eye(2, dtype=int)
    while True:
        short, long = sorted((short, long), key=lambda vector: circumference(plane, vector))
        along, other = short @ plane.vectors, long @ plane.vectors
        if abs(times := float(along @ other / (along @ along))) < 0.5 + 1e-6:
            break
        long = long - round(times) * short
    mixtures = itertools.product(range(-count, count + 1), repeat=2)
    candidates = [
        tuple((a * short + b * long).tolist()) for a, b in mixtures if math.gcd(a, b) == 1
    ]
    found: list[Around] = []
    # Stored widths refer to this order, so a tie must not be left to rounding.
    for around in sorted(
        candidates, key=lambda c: (round(circumference(plane, c), 6), -c[0], -c[1])
    ):
        images = {
            tuple((s * np.array(around) @ m).tolist()) for m in plane.symmetries for s in (1, -1)
        }
        if images.isdisjoint(found) and len(found) < count:
            found.append(around)
    return found


def _partner(across: Around) -> Around:
    """A translation that spans one cell's area with `across`, whose two numbers share no factor."""
    a, b = across
    if b == 0:
        return 0, a
    d = pow(a, -1, abs(b))
    return (a * d - 1) // b, d


def _weights(net: Net) -> tuple[Weight, ...]:
    return tuple(sorted({bond.weight for bond in net.bonds}))


def _cut(heights: Floats) -> tuple[int, ...]:
    """Heights are in periods. The cut lies at a height that no symmetry would give a site."""
    return tuple(np.ceil(0.0123456 - heights).astype(int).tolist())
