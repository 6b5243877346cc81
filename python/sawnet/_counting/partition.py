"""Choosing an engine by its predicted cost, and cutting its work into units of a few seconds."""

from __future__ import annotations

import math
from typing import NamedTuple

from .. import _core
from .._errors import argument
from .._run.networks import Base, Built, Draw
from .._run.runner import Runner

UNIT_SECONDS = 1.5
MAX_PARTS = 100_000


class Quote(NamedTuple):
    """An engine's price on one core: for each bond, or for all where its `division` is "whole"."""

    engine: str
    division: str
    seconds: float


class Partition(NamedTuple):
    """How one network's count is cut up. Checkpoints store it as a list, in this order."""

    engine: str
    chunks: int
    parts: int
    seconds: float

    @classmethod
    def of(cls, quote: Quote, n_bonds: int, groups: int = 1) -> Partition:
        if quote.division == "whole":
            return cls(quote.engine, 1, 1, max(quote.seconds, 1e-6))
        seconds = min(quote.seconds, 1e290) * n_bonds
        chunks = max(1, min(groups * math.ceil(seconds / (groups * UNIT_SECONDS)), n_bonds))
        parts = math.ceil(min(quote.seconds / UNIT_SECONDS, MAX_PARTS))
        return cls(quote.engine, chunks, max(1, parts), max(seconds, 1e-6))


class Costs:
    """What each engine would take on one network, for each number of steps up to `steps`.

    Where `sampled` is set, only some bonds will be counted around, so only the engines that
    credit a walk to its middle bond will do: a first bond's share is another quantity.
    """

    def __init__(
        self, runner: Runner, draw: Draw, base: Base, steps: int, quantity: str = "walks"
    ) -> None:
        def predict() -> tuple[Built, list[tuple[str, str, list[float]]]]:
            built = runner.networks.get(draw, lambda: draw.build(base, runner.workers))
            most = min(steps, base.n_sites - 1)
            return built, _core.quotes(runner.workers, built.graph, most, quantity)

        built, self._quotes = runner.call(predict)
        self._runner, self.n_bonds = runner, len(built.edges)

    def quotes(self, steps: int) -> list[Quote]:
        return [Quote(name, how, ns[: steps + 1][-1] * 1e-9) for name, how, ns in self._quotes]

    def best(self, steps: int, n_bonds: int, sampled: bool = False, groups: int = 1) -> Partition:
        able = (q for q in self.quotes(steps) if q.division == "middle bond" or not sampled)
        return min((Partition.of(q, n_bonds, groups) for q in able), key=lambda cut: cut.seconds)

    def longest(self, seconds: float, most: int, n_bonds: int, sampled: bool = False) -> int:
        """The most steps that take no longer than this."""
        dear = (n for n in range(1, most + 1) if self.best(n, n_bonds, sampled).seconds > seconds)
        return next(dear, most + 1) - 1

    def refuse_if_long(
        self, steps: int, n_bonds: int, sampled: bool = False, networks: int = 1
    ) -> None:
        # Twenty predicted minutes, since far predictions may run low.
        within_hour = self.longest(1200 * self._runner.cores / networks, steps, n_bonds, sampled)
        self._runner.refuse_if_long(
            self.best(steps, n_bonds, sampled).seconds * networks,
            f"{argument('steps', within_hour)} would take under an hour; "
            f"{argument('method', 'sample')} suits long walks",
        )
