"""The shape of a periodic box."""

from __future__ import annotations

import itertools

import numpy as np
from numpy.typing import NDArray

from .network import Network

Points = NDArray[np.float64]


def voronoi_faces(periods: Points) -> Points:
    """The periods that bound the region nearer to the origin than to any image of it.

    By Voronoi's criterion, those are the strictly shortest of their class modulo twice the
    periods. One of each ± pair is returned.
    """
    basis = _reduced(periods)
    gram = basis @ basis.T
    if np.allclose(gram, np.diag(np.diag(gram))):
        return basis
    reach = 2 if len(basis) <= 6 else 1
    steps = np.array([*itertools.product(range(-reach, reach + 1), repeat=len(basis))])
    vectors = steps @ basis
    norms, classes = (vectors**2).sum(axis=1), (steps % 2) @ 2 ** np.arange(len(basis))
    faces = []
    for parity in range(1, 2 ** len(basis)):
        members = classes == parity
        shortest = vectors[members & (norms <= norms[members].min() * (1 + 1e-9))]
        if len(shortest) == 2:
            faces.append(shortest[0])
    return np.array(faces)


def space_of(network: Network) -> tuple[Points, Points] | None:
    """Positions and faces, as the sampler takes them."""
    if network.positions is None:
        return None
    if network.periods is None:
        return network.positions, np.empty((0, network.positions.shape[1]))
    return network.positions, voronoi_faces(network.periods)


def nearest_images(gaps: Points, faces: Points) -> Points:
    moved = True
    while moved:
        moved = False
        for face in faces:
            turns = _turns(gaps @ face / (face @ face))
            gaps, moved = gaps - np.outer(turns, face), moved or bool(turns.any())
    return gaps


def _turns(along: Points) -> Points:
    """The nearest whole number, with ties going towards zero so that they cause no move."""
    return np.asarray(np.trunc(along + np.copysign(0.5 - 1e-9, along)))


def _reduced(periods: Points) -> Points:
    """A basis of the same periods in which no vector can shorten another."""
    basis = np.array(periods)
    while True:
        before = basis.copy()
        for i, j in itertools.permutations(range(len(basis)), 2):
            basis[i] -= _turns(basis[i] @ basis[j] / (basis[j] @ basis[j])) * basis[j]
        if (basis == before).all():
            return basis
