"""How far a call has come, as one fraction that never falls."""

from __future__ import annotations

from collections.abc import Callable

from .notebook import notebook_bar

Progress = Callable[[float], object]

NEARLY_DONE = 1 - 1e-9


class Meter:
    """Turns core-seconds done, over any number of rounds, into calls of `report`.

    A round's work and all that is expected after it share what earlier rounds left of the bar.
    """

    def __init__(self, report: Progress | None) -> None:
        self._report, self._shown = report, 0.0
        self._start = self._done = self._total = 0.0
        self._bar = notebook_bar() if report is None else None

    def begin(self, seconds: float) -> None:
        self._start, self._done, self._total = self._shown, 0.0, seconds

    def skip(self, seconds: float) -> None:
        """Work found in a checkpoint took no time, so it must not flatter the time left."""
        self._total -= seconds

    def advance(self, seconds: float, under_way: float = 0.0) -> None:
        self._done += seconds
        if self._total > 0:
            share = (self._done + under_way) / self._total
            self._show(min(NEARLY_DONE, round(self._start + (1 - self._start) * share, 9)))

    def finish(self) -> None:
        self._show(1.0)

    def close(self) -> None:
        if self._bar:
            self._bar.close()

    def _show(self, fraction: float) -> None:
        if fraction > self._shown:
            self._shown = fraction
            if self._report:
                self._report(fraction)
        if self._bar:
            self._bar.update(self._shown)
