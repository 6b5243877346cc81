"""Choosing an engine by its predicted cost, and cutting its work into units of a few seconds."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from .. import _core
from .._errors import argument
from .._run.networks import Base, Draw
from .._run.runner import Runner

UNIT_SECONDS = 1.5
MAX_PARTS = 100_000
# What pricing the engines that divide may cost. A whole count that is cheaper goes ahead unopposed.
PRICING_PER_STEP, PRICING_PER_WALK, MOST_PRICING = 5e-4, 1e-10, 1.0


class Quote(NamedTuple):
    """An engine's price on one core: for each bond, or for all where its `division` is "whole"."""

    engine: str
    division: str
    seconds: float


class Partition(NamedTuple):
    """How one network's count is cut up. Checkpoints store it as a list, in this order.

    An engine that takes the graph whole may give up. `fallback` is the partition to turn to then.
    """

    engine: str
    chunks: int
    parts: int
    seconds: float
    fallback: Sequence[Any] | None = None

    @classmethod
    def of(cls, quote: Quote, n_bonds: int, groups: int = 1) -> Partition:
        if quote.division == "whole":
            return cls(quote.engine, 1, 1, max(quote.seconds, 1e-6))
        seconds = min(quote.seconds, 1e290) * n_bonds
        chunks = max(1, min(groups * math.ceil(seconds / (groups * UNIT_SECONDS)), n_bonds))
        parts = quote.seconds / UNIT_SECONDS
        if quote.division != "first bond":
            # Each part regrows one side's halves, which cost about the root of the whole.
            parts = min(parts, 2 * math.sqrt(parts))
        return cls(
            quote.engine, chunks, max(1, math.ceil(min(parts, MAX_PARTS))), max(seconds, 1e-6)
        )

    @property
    def last_resort(self) -> Partition:
        return Partition(*self.fallback) if self.fallback else self

    @property
    def division(self) -> str:
        return _core.division(self.engine)


class Costs:
    """What each engine would take on one network, for each number of steps up to `steps`.

    Where `sampled` is set, only some bonds will be counted around, so only the engines that
    credit a walk to its middle bond will do: a first bond's share is another quantity.
    """

    def __init__(
        self, runner: Runner, draw: Draw, base: Base, steps: int, quantity: str = "walks"
    ) -> None:
        built = runner.call(runner.built, draw, base)
        self._runner, self._base, self._graph = runner, base, built.graph
        self._steps, self._quantity, self.n_bonds = steps, quantity, len(built.edges)
        self._wholes: dict[tuple[int, float], Partition | None] = {}

    def quotes(self, steps: int) -> list[Quote]:
        """From the engines that divide their work."""
        return [Quote(name, how, ns[: steps + 1][-1] * 1e-9) for name, how, ns in self._divided]

    def best(self, steps: int, n_bonds: int, sampled: bool = False, groups: int = 1) -> Partition:
        if sampled:
            return self._cheapest(steps, n_bonds, sampled, groups)
        return self.choose(steps, lambda _: n_bonds)

    def choose(self, steps: int, n_bonds: Callable[[str], int]) -> Partition:
        """The quickest way to a whole count, given the bonds that each division must go round."""
        if quick := self._whole(steps, self._pricing_seconds(steps)):
            return quick
        cuts = (Partition.of(quote, n_bonds(quote.division)) for quote in self.quotes(steps))
        divided = min(cuts, key=lambda cut: cut.seconds)
        if whole := self._whole(steps, divided.seconds):
            is_bearable = self._runner.accepts(divided.seconds)
            return whole._replace(fallback=divided if is_bearable else None)
        return divided

    def longest(self, seconds: float, most: int, n_bonds: int, sampled: bool = False) -> int:
        """The most steps that are sure of an engine that takes no longer than this."""
        lengths = range(1, most + 1)
        dear = (n for n in lengths if self._cheapest(n, n_bonds, sampled).seconds > seconds)
        return next(dear, most + 1) - 1

    def refuse_if_long(
        self, steps: int, n_bonds: int, sampled: bool = False, networks: int = 1
    ) -> None:
        seconds = self.best(steps, n_bonds, sampled).seconds * networks
        if self._runner.accepts(seconds):
            return
        # Twenty predicted minutes, since far predictions may run low.
        within_hour = self.longest(1200 * self._runner.cores / networks, steps, n_bonds, sampled)
        self._runner.refuse_if_long(
            seconds,
            f"{argument('steps', within_hour)} would take under an hour; "
            f"{argument('method', 'sample')} suits long walks",
        )

    def _cheapest(self, steps: int, n_bonds: int, sampled: bool, groups: int = 1) -> Partition:
        able = (q for q in self.quotes(steps) if q.division == "middle bond" or not sampled)
        return min((Partition.of(q, n_bonds, groups) for q in able), key=lambda cut: cut.seconds)

    def _pricing_seconds(self, steps: int) -> float:
        branching = max(1.0, 2 * self.n_bonds / self._base.n_sites - 1)
        walks = self._base.n_sites * math.exp(min(100, steps * math.log(branching)))
        return min(PRICING_PER_STEP * steps + PRICING_PER_WALK * walks, MOST_PRICING)

    @cached_property
    def _divided(self) -> list[tuple[str, str, list[float]]]:
        return self._ask(self._steps, None)

    def _whole(self, steps: int, to_beat: float) -> Partition | None:
        if (steps, to_beat) not in self._wholes:
            asked = self._ask(steps, to_beat * 1e9)
            quotes = (Quote(name, how, ns[-1] * 1e-9) for name, how, ns in asked)
            cuts = (
                Partition.of(quote, self.n_bonds) for quote in quotes if quote.seconds < to_beat
            )
            self._wholes[steps, to_beat] = min(cuts, key=lambda cut: cut.seconds, default=None)
        return self._wholes[steps, to_beat]

    def _ask(self, steps: int, to_beat: float | None) -> list[tuple[str, str, list[float]]]:
        base, most = self._base, min(steps, self._base.n_sites - 1)
        question = _core.Question(self._graph, most, self._quantity, base.starts, base.ends)
        return self._runner.call(question.quotes, self._runner.workers, to_beat)
