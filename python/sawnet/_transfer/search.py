"""Transfer matrices for a whole lattice: which tubes to solve, when to stop, and what they say."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from .._errors import SawnetError, argument
from .._nets.net import Net
from .._nets.plane import Drawing
from .._run.runner import Runner
from .cylinders import WAYS, Cylinders
from .extrapolation import ROUNDING, Cylinder, Estimate
from .tubes import tube_of
from .units import (
    BYTES_PER_SECOND,
    SECONDS_PER_MOVE,
    TOO_MANY_SITES,
    OutOfMemory,
    Solve,
    memory_allowed,
    memory_shortage,
    order_of,
)

# Unless more is asked for, a relative error this small ends the work early.
AMPLE_ERROR = 1e-10
# A cylinder may cost this many times what is left of the budget before it is given up.
OVERRUN = 2
# A tube's μ is exact or nothing, so it may take this many times the budget.
TUBE_BONUS = 3
# A tube costs the first share of a cylinder with as many moves forecast. With over three bonds for
# each site it cannot be planar, so its pieces pair in more ways, and it costs about the second.
TUBE_PRICE, CROSSING_PRICE = 0.8, 6
# No error is trusted to end the work before cylinders of this many core-seconds have been solved,
# and no forecast is trusted to refuse it before this many.
LEAST_SECONDS, FORECAST_SECONDS = 0.02, 2.0
# The error falls as a power of the work. That power is measured over this ratio of work, and lies
# between these bounds on the planar nets of the RCSR database.
FORECAST_RATIO, SLOWEST_FALL, FASTEST_FALL = 100, 0.3, 1.0
# The last cylinder is about this share of the work. It is refused if it is forecast to need so many
# times the memory that there is.
LAST_SHARE, HOPELESS_MEMORY = 0.4, 4
# A tube is tried unless it is forecast to need this many times the memory that it may take.
TRIED_MEMORY = 1.5


class Goal(NamedTuple):
    """When to stop. With `widths`, that is all. Otherwise it is at `error`, or else at `seconds`.

    Attributes:
        seconds: Of one core.
        widths: For each planar piece in turn, the widest cylinder in each of its directions.
        rival_seconds: What another method would take to reach the error.
        is_only_method: Whether a tube is to be solved, whatever it costs.
    """

    seconds: float
    error: float | None = None
    widths: Sequence[int] | None = None
    rival_seconds: float = math.inf
    is_only_method: bool = False


class Found(NamedTuple):
    """What the piece with the largest μ gave.

    Attributes:
        ways: Its cylinders in each direction. A tube has none.
        widths: As in `Goal`. They repeat this result.
        obstacle: Why no more could be done, if a tube was too large.
    """

    estimate: Estimate | None
    ways: list[list[Cylinder]]
    widths: list[int]
    obstacle: str | None


class Transfer:
    def __init__(self, pieces: Sequence[Net | Drawing], runner: Runner, later: float) -> None:
        """`later` is the core-seconds of work that will follow this."""
        self._pieces, self._runner, self._later = pieces, runner, later
        self._obstacle: str | None = None

    def run(self, goal: Goal) -> Found:
        n_planes = sum(isinstance(piece, Drawing) for piece in self._pieces)
        if len(goal.widths or ()) > WAYS * n_planes:
            raise SawnetError(
                f"{argument('widths')} takes at most {WAYS * n_planes} numbers on this lattice"
                if n_planes
                else f"a lattice with one axis is not rolled up, so leave out {argument('widths')}"
            )
        goal = goal._replace(seconds=goal.seconds / len(self._pieces))
        estimates: list[Estimate | None] = []
        ways: list[list[list[Cylinder]]] = []
        widths: list[int] = []
        for piece in self._pieces:
            if isinstance(piece, Net):
                estimates.append(self._solve_tube(piece, goal))
                ways.append([])
                continue
            cylinders = Cylinders(piece, self._runner)
            if goal.widths is None:
                self._widen_until_done(cylinders, goal)
            else:
                self._widen_to(cylinders, goal.widths[len(widths) :])
            estimates.append(cylinders.estimate)
            ways.append([way.cylinders for way in cylinders.ways])
            widths += [way.width for way in cylinders.ways]
        known = [estimate for estimate in estimates if estimate]
        if len(known) < len(estimates):
            return Found(None, ways[estimates.index(None)], widths, self._obstacle)
        best = max(known)
        error = max(estimate.mu - best.mu + estimate.mu_err for estimate in known)
        return Found(Estimate(best.mu, error), ways[known.index(best)], widths, self._obstacle)

    def _solve_tube(self, net: Net, goal: Goal) -> Estimate | None:
        tube = tube_of(net)
        order = order_of(tube, self._runner)
        must_cross = len(net.bonds) > 3 * net.n_sites
        seconds = SECONDS_PER_MOVE * order.moves * (CROSSING_PRICE if must_cross else TUBE_PRICE)
        patience = TUBE_BONUS * goal.seconds
        if goal.is_only_method or goal.error:
            patience = math.inf if goal.is_only_method else max(patience, goal.rival_seconds)
        if seconds > patience or not self._may_fit(seconds):
            return None
        try:
            root = Solve(tube, order, None, seconds, patience).through(self._runner, self._later)
        except OutOfMemory as error:
            self._obstacle = str(error)
            return None
        return Estimate(root.mu, ROUNDING * root.mu) if math.isfinite(root.mu) else None

    def _widen_to(self, cylinders: Cylinders, widths: Sequence[int]) -> None:
        def seconds_left() -> float:
            """Each further width costs at least about three times the last."""
            wanted = zip(cylinders.ways, widths, strict=False)
            steps = ((way, width - way.width) for way, width in wanted if way.width < width)
            return sum(way.next_seconds * (3.0 ** min(more, 500) - 1) / 2 for way, more in steps)

        for way, width in zip(cylinders.ways, widths, strict=False):
            while way.width < width and way.next_width <= width and not way.is_closed:
                advice = f"Smaller {argument('widths')} would work"
                self._refuse_if_hopeless(seconds_left(), advice)
                way.widen(math.inf, self._later + seconds_left() - way.next_seconds)
                self._tell(cylinders)

    def _widen_until_done(self, cylinders: Cylinders, goal: Goal) -> None:
        spent, history = 0.0, list[tuple[float, float]]()
        while True:
            mu, error = cylinders.estimate or (1.0, math.inf)
            if error <= (goal.error or AMPLE_ERROR * mu) and spent > LEAST_SECONDS:
                return
            history.append((spent, error))
            room = math.inf if goal.error else goal.seconds - spent
            if not (way := cylinders.best_to_widen(room)):
                return
            left = room
            if goal.error and spent + way.next_seconds > FORECAST_SECONDS:
                left = max(way.next_seconds, _forecast(history, goal.error))
                if self._should_give_way(left, goal.rival_seconds):
                    return
                if math.isfinite(error):
                    self._refuse_if_hopeless(left, f"A larger {argument('error')} would work")
            if not self._may_fit(way.next_seconds):
                way.is_closed = True
                continue
            try:
                spent += way.widen(OVERRUN * room, self._later + max(0, left - way.next_seconds))
            except OutOfMemory as failure:
                way.is_closed, self._obstacle = True, str(failure)
            self._tell(cylinders)

    def _should_give_way(self, seconds: float, rival_seconds: float) -> bool:
        """To a method that can be waited for, and is quicker or has the memory that this lacks."""
        is_beaten = seconds > rival_seconds or self._lacks_memory(seconds)
        return is_beaten and self._runner.is_within_a_day(rival_seconds)

    def _lacks_memory(self, seconds: float) -> bool:
        """Whether cylinders of so many core-seconds in all are far beyond this machine."""
        needed = LAST_SHARE * seconds * BYTES_PER_SECOND
        return needed > HOPELESS_MEMORY * memory_allowed() and not self._runner.is_remote

    def _may_fit(self, seconds: float) -> bool:
        """Whether one tube is worth trying. Its memory is known only roughly beforehand."""
        allowed = math.inf if self._runner.is_remote else memory_allowed()
        if seconds * BYTES_PER_SECOND < TRIED_MEMORY * allowed:
            return True
        self._obstacle = (
            TOO_MANY_SITES if math.isinf(seconds) else memory_shortage(memory_allowed())
        )
        return False

    def _refuse_if_hopeless(self, seconds: float, advice: str) -> None:
        self._runner.refuse_if_long(seconds, advice)
        if self._lacks_memory(seconds) and not self._runner.force:
            raise SawnetError(
                f"this would take about {LAST_SHARE * seconds * BYTES_PER_SECOND / 1e9:,.0f} GB of "
                f"memory, and it may take {memory_allowed() / 1e9:.2g} GB here. {advice}. "
                f"To go as far as memory allows, add {argument('force', True)}"
            )

    def _tell(self, cylinders: Cylinders) -> None:
        if len(self._pieces) == 1 and (estimate := cylinders.estimate):
            self._runner.tell("transfer", *estimate)


def _forecast(history: Sequence[tuple[float, float]], wanted: float) -> float:
    """The core-seconds still needed, from the seconds spent and the error after each cylinder."""
    spent, error = history[-1]
    if math.isinf(error):
        return 0.0
    known = [(before, was) for before, was in history if math.isfinite(was)]
    before, was = min(known, key=lambda point: abs(math.log(FORECAST_RATIO * point[0] / spent)))
    fall = math.log(was / error) / math.log(spent / before) if before < spent else 0.0
    fall = min(max(fall, SLOWEST_FALL), FASTEST_FALL)
    return float(spent * (min(error / wanted, 1e30) ** (1 / fall) - 1))
