"""How far a call has come, how long it has left, and what it has found so far."""

from __future__ import annotations

import math
import time
from collections.abc import Callable

from .notebook import notebook_bar

Progress = Callable[[float], object]

NEARLY_DONE = 1 - 1e-9
# Until about so many seconds have passed, the prices say more of the pace than the clock does.
SETTLING_SECONDS = 2.0
# While the work to come is unknown, the fraction creeps as if so many core-seconds were left.
UNKNOWN_SECONDS = 1000.0


class Meter:
    """Turns core-seconds done, over any number of rounds, into calls of `report`.

    `report` gets one fraction that never falls: a round's work and all that is expected after it
    share what earlier rounds left. A bar of our own also has a method `_show_status`. That gets
    the share of all the expected work that is done, which may fall again, and a line of text.
    """

    def __init__(self, report: Progress | None, cores: Callable[[], int]) -> None:
        self._report, self._cores, self._shown = report, cores, 0.0
        self._start = self._done = self._total = 0.0
        self._notebook = notebook_bar() if report is None else None
        self._show_times = getattr(self._notebook or report, "_show_status", None)
        self._began = time.monotonic()
        self.seconds_done, self.best = 0.0, ""

    def begin(self, seconds: float) -> None:
        self._start, self._done, self._total = self._shown, 0.0, seconds

    def skip(self, seconds: float) -> None:
        """Work found in a checkpoint took no time, so it must not flatter the time left."""
        self._total -= seconds

    def advance(self, seconds: float, under_way: float = 0.0) -> None:
        self._done += seconds
        self.seconds_done += seconds
        if self._total <= 0:
            return
        total = self._total if math.isfinite(self._total) else self._done + UNKNOWN_SECONDS
        share = (self._done + under_way) / total
        self._report_fraction(min(NEARLY_DONE, round(self._start + (1 - self._start) * share, 9)))
        if self._show_times:
            passed = time.monotonic() - self._began
            work_done = self.seconds_done + under_way
            work_left = max(0.0, self._total - self._done - under_way)
            pace = (passed + SETTLING_SECONDS) / (work_done + SETTLING_SECONDS * self._cores())
            text = _timing_text(passed, pace * work_left, self.best)
            self._show_times(work_done / max(work_done + work_left, 1e-9), text)

    def finish(self) -> None:
        self._report_fraction(1.0)

    def close(self) -> None:
        if self._notebook:
            self._notebook.close()

    def _report_fraction(self, fraction: float) -> None:
        if fraction > self._shown:
            self._shown = fraction
            if self._report:
                self._report(fraction)


def _timing_text(passed: float, left: float, best: str) -> str:
    """Such as "3:28 left of 3:40, μ = 2.638159(2) so far"."""

    def clock(seconds: float) -> str:
        minutes, seconds = divmod(round(seconds), 60)
        hours, minutes = divmod(minutes, 60)
        return f"{hours}:{minutes:02}:{seconds:02}" if hours else f"{minutes}:{seconds:02}"

    times = "time left not yet known"
    if math.isfinite(left):
        times = f"{clock(left)} left of {clock(passed + left)}"
    return f"{times}, {best} so far" if best else times
