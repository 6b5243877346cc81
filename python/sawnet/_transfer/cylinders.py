"""Solving ever wider cylinders of a planar lattice, in up to three directions."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from functools import cached_property

from .._nets.plane import Drawing
from .._run.runner import Runner
from .extrapolation import Cylinder, Estimate, all_ways, extrapolated, one_way
from .tubes import Around, Tube, circumference, cylinder, directions
from .units import SECONDS_PER_MOVE, Order, Solve, order_of

WAYS = 3
# A direction whose error is this many times the best one's is only a check on it. So its next
# cylinder must be this many times cheaper to come first.
POOR_ERROR, POOR_HANDICAP = 10, 6
# The slope that Rust's search starts from grows as this power of the width.
SLOPE_POWER = 1 / 3


class Way:
    """The cylinders that go round in one direction. They are solved from the narrowest up.

    Attributes:
        width: That of the last cylinder tried.
        is_closed: Whether the next one proved too large.
    """

    def __init__(self, plane: Drawing, direction: Around, runner: Runner) -> None:
        self._plane, self._direction, self._runner = plane, direction, runner
        self._seconds_per_move, self._slope = SECONDS_PER_MOVE, 0.0
        self.cylinders: list[Cylinder] = []
        self.width, self.is_closed = 0, False

    @property
    def first_power(self) -> int:
        """The term in 1/L² turns twice as the direction turns once, so a third of a turn, or a
        quarter, can leave the lattice unchanged only if that term is absent."""
        return 4 if self._plane.rotations > 2 else 2

    @cached_property
    def _next(self) -> tuple[int, Tube, Order]:
        tubes = (
            (w, cylinder(self._plane, self._around(w))) for w in itertools.count(self.width + 1)
        )
        width, tube = next((width, tube) for width, tube in tubes if tube)
        return width, tube, order_of(tube, self._runner)

    @property
    def next_width(self) -> int:
        return self._next[0]

    @property
    def next_seconds(self) -> float:
        return self._seconds_per_move * self._next[2].moves

    @property
    def error(self) -> float:
        enough = len(self.cylinders) > 1
        return one_way(self.cylinders, self.first_power).mu_err if enough else math.inf

    def widen(self, patience: float, later: float) -> float:
        """Solves the next cylinder, and returns the core-seconds that it cost."""
        (width, tube, order), guess = self._next, None
        if self.cylinders:
            slope = self._slope * (width / self.cylinders[-1].width) ** SLOPE_POWER
            # Only a run of cylinders that are past the narrowest foretells the next.
            known = self.cylinders[-1:] if len(self.cylinders) < 3 else self.cylinders[1:]
            guess = (extrapolated(known, self.first_power, to=width), slope)
        root = Solve(tube, order, guess, self.next_seconds, patience).through(self._runner, later)
        if math.isfinite(root.mu):
            around = circumference(self._plane, self._around(width))
            self.cylinders.append(Cylinder(width, around, root.mu))
            self._seconds_per_move, self._slope = root.seconds / order.moves, root.slope
        elif root.seconds >= patience:
            self.is_closed = True
            return root.seconds
        else:
            # The closed sector of a very narrow cylinder may have no leading eigenvalue. The
            # series then starts again from the next width.
            self.is_closed = len(self.cylinders) > 1
            self.cylinders = self.cylinders if self.is_closed else []
        self.width = width
        del self._next
        return root.seconds

    def _around(self, width: int) -> Around:
        return width * self._direction[0], width * self._direction[1]


class Cylinders:
    """All the ways round one planar lattice."""

    def __init__(self, plane: Drawing, runner: Runner) -> None:
        self.ways = [Way(plane, direction, runner) for direction in directions(plane, WAYS)]

    @property
    def estimate(self) -> Estimate | None:
        return all_ways([way.cylinders for way in self.ways], self.ways[0].first_power)

    def best_to_widen(self, most_seconds: float) -> Way | None:
        """The way whose next cylinder is the best buy, of those that cost no more than this."""
        least_error = min(way.error for way in self.ways)

        def handicapped(way: Way) -> float:
            is_poor = POOR_ERROR * least_error < way.error < math.inf
            return way.next_seconds * (POOR_HANDICAP if is_poor else 1)

        ways: Sequence[Way] = [
            way for way in self.ways if not way.is_closed and way.next_seconds < most_seconds
        ]
        return min(ways, key=handicapped, default=None)
