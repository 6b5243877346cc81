"""Positions for a net that has none: each site at the barycentre of its neighbours.

Every symmetry of the net is a symmetry of this placement (Delgado-Friedrichs and O'Keeffe 2003).
"""

from __future__ import annotations

import numpy as np

from .._statistics import Floats, Integers
from .net import Net

# The equations are solved to this share of their right-hand side.
TOLERANCE = 1e-13


def barycentric(net: Net) -> Floats:
    """Each site's position, in units of the cell's vectors. Each connected piece has its mean at 0.

    The equations have the cell's Laplacian for their matrix. Conjugate gradients solve them without
    forming it, so a large cell needs little memory.
    """
    starts, ends, shifts = _arrays(net)

    def pull(along_bonds: Floats) -> Floats:
        """The sum, at each site, of a quantity that changes sign with a bond's direction."""
        at_starts = np.bincount(starts, along_bonds, net.n_sites)
        return np.asarray(at_starts - np.bincount(ends, along_bonds, net.n_sites))

    def solved(shift: Floats) -> Floats:
        position, residual = np.zeros(net.n_sites), pull(shift)
        direction, size = residual, float(np.sum(residual**2))
        small_enough = TOLERANCE**2 * size
        for _ in range(20 * net.n_sites):
            if size <= small_enough:
                break
            image = pull(direction[starts] - direction[ends])
            stride = size / np.sum(direction * image)
            position, residual = position + stride * direction, residual - stride * image
            size, last_size = float(np.sum(residual**2)), size
            direction = residual + size / last_size * direction
        return position

    return np.column_stack([solved(shift) for shift in shifts.T])


def bond_spans(net: Net, positions: Floats) -> Floats:
    """The vector along each bond, in the same units as `positions`."""
    starts, ends, shifts = _arrays(net)
    return np.asarray(positions[ends] + shifts - positions[starts])


def isotropic_vectors(spans: Floats) -> Floats:
    """Cell vectors, one to a row, with which the bonds point equally in all directions.

    A random walk then spreads as a circle. The first vector lies along x, and the bonds' mean
    squared length is 1. Along an axis that no bond follows, cells are about a bond apart.
    """
    axes = spans.shape[1]
    values, directions = np.linalg.eigh(axes * spans.T @ spans / len(spans))
    values = np.where(values > 1e-12 * values.max(), values, values.max() or 1.0)
    return np.asarray(np.linalg.cholesky(directions / values @ directions.T), dtype=float)


def _arrays(net: Net) -> tuple[Integers, Integers, Floats]:
    starts, ends, shifts, _ = zip(*net.bonds, strict=True)
    return np.array(starts), np.array(ends), np.array(shifts, dtype=float)
