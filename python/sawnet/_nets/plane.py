"""Whether a net with two axes is planar, and if so its smallest cell and its symmetry.

A *dart* is a bond with a direction. Bond i has the darts 2i and 2i + 1. A drawing puts the darts of
each site in an order round it, and that order alone fixes the faces. The net is planar if the faces
all close, and are as many as Euler's formula asks of a torus. That is a proof, whatever the drawing
was. The barycentric drawing passes it whenever the net is planar and no finite part hangs by one or
two sites (Tutte 1963; Delgado-Friedrichs 2005), so positions that a user gave play no part.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from .._statistics import Integers
from .net import Bond, Net, in_basis, integer_basis
from .placement import barycentric, bond_spans, isotropic_vectors
from .scales import kinds_of_site


class Drawing:
    """A connected net with two axes, drawn with each site at the barycentre of its neighbours."""

    def __init__(self, net: Net) -> None:
        self.net, self.positions = net, barycentric(net)
        self.darts = [dart for bond in net.bonds for dart in (bond, bond.reversed)]
        spans = bond_spans(net, self.positions)
        self.vectors = isotropic_vectors(spans)
        self._spans = np.stack([spans, -spans], axis=1).reshape(-1, 2)
        across, up = (self._spans @ self.vectors).T
        around: list[list[int]] = [[] for _ in range(net.n_sites)]
        for dart in np.argsort(np.arctan2(up, across), kind="stable").tolist():
            around[self.darts[dart].start].append(dart)
        self._next = [0] * len(self.darts)
        for darts in around:
            for dart, following in zip(darts, darts[1:] + darts[:1], strict=True):
                self._next[dart] = following

    @cached_property
    def faces(self) -> list[list[int]]:
        """Each face of the cell, as the darts round it."""
        faces, seen = [], set[int]()
        for dart in range(len(self.darts)):
            face = []
            while dart not in seen:
                seen.add(dart)
                face.append(dart)
                dart = self._next[dart ^ 1]
            if face:
                faces.append(face)
        return faces

    @property
    def is_planar(self) -> bool:
        shifts = np.array([dart.shift for dart in self.darts])
        all_close = not any(shifts[face].sum(axis=0).any() for face in self.faces)
        return all_close and self.net.n_sites - len(self.net.bonds) + len(self.faces) == 0

    @cached_property
    def symmetries(self) -> list[Integers]:
        """The rotations and reflections, as matrices that multiply rows of cell coordinates."""
        inverse, matrices = np.linalg.pinv(self._spans), {}
        for turned in (self._next, np.argsort(self._next).tolist()):
            for first in self._darts_like_the_first:
                if image := self._map_from(first, turned):
                    matrix = np.rint(inverse @ self._spans[image]).astype(np.int64)
                    matrices[matrix.tobytes()] = matrix
        return list(matrices.values())

    @cached_property
    def rotations(self) -> int:
        """The order of the highest rotation: 1, 2, 3, 4 or 6."""
        return sum(bool(np.linalg.det(matrix) > 0) for matrix in self.symmetries)

    def with_smallest_cell(self) -> Drawing:
        """A cell may hold several copies of a smaller one, whose cylinders come in more widths."""
        for first in self._darts_like_the_first[1:]:
            # Of the symmetries that do not mirror, only a translation leaves a dart as it points.
            is_parallel = np.allclose(self._spans[first], self._spans[0], rtol=1e-6, atol=1e-9)
            if is_parallel and (image := self._map_from(first, self._next)):
                return Drawing(self._folded(image)).with_smallest_cell()
        return self

    def _folded(self, image: list[int]) -> Net:
        """The net whose cell is smaller by the translation that takes each dart to its `image`."""
        # Each dart, and each site, is stood for by the lowest of those that it is translated to.
        copies, moved = 1, np.array(image)
        kept_dart, starts = np.arange(len(image)), np.array([dart.start for dart in self.darts])
        kept_site = np.arange(self.net.n_sites)
        while moved[0] != 0:
            kept_dart = np.minimum(kept_dart, moved)
            kept_site[starts] = np.minimum(kept_site[starts], starts[moved])
            copies, moved = copies + 1, moved[image]
        # In units of 1 / copies of a cell, every translation is a pair of whole numbers.
        offsets = np.rint(copies * (self.positions - self.positions[kept_site])).astype(int)
        bonds = []
        for index, (start, end, shift, weight) in enumerate(self.darts):
            if index == kept_dart[index] < kept_dart[index ^ 1]:
                finer = (copies * np.array(shift) + offsets[end] - offsets[start]).tolist()
                bonds.append(Bond(int(kept_site[start]), int(kept_site[end]), tuple(finer), weight))
        return in_basis(
            bonds, integer_basis([(copies, 0), (0, copies), *map(tuple, offsets.tolist())])
        )

    @cached_property
    def _darts_like_the_first(self) -> list[int]:
        """A symmetry can take dart 0 only to one of these."""
        kinds, _ = kinds_of_site(self.net)
        ends = [(kinds[dart.start], kinds[dart.end]) for dart in self.darts]
        return [index for index, pair in enumerate(ends) if pair == ends[0]]

    def _map_from(self, first: int, turned: list[int]) -> list[int] | None:
        """Where dart 0 goes fixes where all go. None if that leads to a contradiction."""
        image, queue = {0: first}, [0]
        for dart in queue:
            if self.darts[dart].weight != self.darts[image[dart]].weight:
                return None
            for ours, theirs in (
                (dart ^ 1, image[dart] ^ 1),
                (self._next[dart], turned[image[dart]]),
            ):
                if ours not in image:
                    image[ours] = theirs
                    queue.append(ours)
                elif image[ours] != theirs:
                    return None
        return [image[dart] for dart in range(len(self.darts))]
