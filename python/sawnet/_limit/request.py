"""What a user asks of `limit`, beside the ensemble."""

from __future__ import annotations

from typing import NamedTuple

from .._errors import SawnetError, argument, one_of, positive, whole_number
from ..theory._approximants import FEWEST_TERMS, MOST_TERMS

METHODS = ("series", "sample")
FEWEST_NETWORKS = 8
# Sampled lengths are multiples of this, so that the window's ends agree in any period up to four.
STEP_UNIT = 48
MOST_STEPS = 800 * STEP_UNIT
# Core-seconds that a default run aims at.
USUAL_SECONDS = 9.0


class Request(NamedTuple):
    """None leaves the choice to sawnet."""

    error: float | None = None
    method: str | None = None
    size: int | None = None
    steps: int | None = None
    networks: int | None = None
    walks: int | None = None

    def checked(self, has_series: bool) -> Request:
        """With the method filled in, where the rest leaves no choice."""
        error, method, size, steps, networks, walks = self
        method = None if method is None else one_of("method", method, METHODS)
        if not has_series or networks is not None or walks is not None:
            if method == "series":
                raise SawnetError(
                    "a series is for an unrewired unit cell, and takes no networks or walks"
                )
            method = "sample"
        if steps is not None and method == "sample":
            steps = whole_number("steps", steps, 1, MOST_STEPS)
            if steps % STEP_UNIT:
                raise SawnetError(
                    f"to sample, {argument('steps')} must be a multiple of {STEP_UNIT}"
                )
        elif steps is not None:
            method, steps = "series", whole_number("steps", steps, FEWEST_TERMS, MOST_TERMS - 1)
        return Request(
            None if error is None else positive("error", error),
            method,
            None if size is None else whole_number("size", size, 1),
            steps,
            None if networks is None else whole_number("networks", networks, FEWEST_NETWORKS),
            None if walks is None else whole_number("walks", walks, 1),
        )

    @property
    def advice(self) -> str:
        return (
            f"A larger {argument('error')} would work" if self.error else "Less effort would work"
        )
