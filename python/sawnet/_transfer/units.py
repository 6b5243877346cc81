"""Solving one tube, as a unit of work."""

from __future__ import annotations

import hashlib
import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from .. import _core
from .._errors import SawnetError
from .._machine import MEMORY_SHARE, usable_memory
from .._network import Network
from .._run.networks import Base, Built, Draw
from .._run.runner import Runner
from .._run.units import Task
from .tubes import Tube

# A unit carries its own tube, and needs no network.
NO_NETWORK = Base(Network(1, []))
# Core-seconds for each move that an order forecasts, until a tube of the lattice has been solved.
SECONDS_PER_MOVE = 45e-9
# A solution takes about so much memory for each core-second of its work.
BYTES_PER_SECOND = 130e6
# The search for an order takes a time that grows as the square of a period's sites.
MOST_SITES = 4000
TOO_MANY_SITES = f"a transfer matrix takes no cell of over {MOST_SITES:,} sites"


class OutOfMemory(SawnetError):
    """It is no outcome, so that a checkpoint does not keep a larger machine from trying again."""


class Order(NamedTuple):
    """The cut at which a sweep starts, its sites in turn, and its rough number of moves."""

    start: list[int]
    sites: list[int]
    moves: float


class Root(NamedTuple):
    """A tube's μ, the slope from which the next search can start, and the core-seconds it cost.

    Attributes:
        mu: NaN if the allowance ran out, or if the eigenvalues did not settle.
    """

    mu: float
    slope: float
    seconds: float


@dataclass(frozen=True)
class Solve:
    """`guess` is a μ and a slope, and `patience` is the core-seconds after which to give up."""

    tube: Tube
    order: Order
    guess: tuple[float, float] | None
    seconds: float
    patience: float

    @property
    def draw(self) -> Draw:
        return Draw(NO_NETWORK.key)

    @property
    def key(self) -> list[Any]:
        """The order and the guess change nothing but the rounding."""
        definition = repr((self.tube.bonds, self.tube.weights, self.tube.expected_growth is None))
        return ["transfer", hashlib.sha256(definition.encode()).hexdigest()[:16]]

    def run(self, base: Base, built: Built, workers: _core.Workers) -> dict[str, Any]:
        memory = memory_allowed()
        try:
            mu, slope, nanoseconds = self.tube.for_rust().solve(
                workers,
                order=(self.order.start, self.order.sites),
                expected_growth=self.tube.expected_growth,
                guess=self.guess,
                allowance=(1e9 * self.seconds, 1e9 * self.patience, memory),
            )
        except MemoryError:
            raise OutOfMemory(memory_shortage(memory)) from None
        except TimeoutError:
            return {"mu": None, "slope": None, "seconds": self.patience}
        except ArithmeticError:
            return {"mu": None, "slope": None, "seconds": self.seconds}
        return {"mu": mu, "slope": slope, "seconds": 1e-9 * nanoseconds}

    def through(self, runner: Runner, later: float) -> Root:
        outcomes: list[dict[str, Any]] = []
        task = Task(self, NO_NETWORK, self.seconds, lambda _, outcome: outcomes.append(outcome))
        runner.run([task], self.seconds, later)
        return Root(*(outcomes[0][name] or math.nan for name in Root._fields))


def memory_allowed() -> int:
    return int(MEMORY_SHARE * usable_memory())


def memory_shortage(allowed: int) -> str:
    return f"the transfer matrix needs more than the {allowed / 1e9:.2g} GB that it may take here"


def order_of(tube: Tube, runner: Runner) -> Order:
    if len(tube.cut) > MOST_SITES:
        return Order([], [], math.inf)
    return Order(*runner.call(tube.for_rust().order, runner.workers, tube.cut))
