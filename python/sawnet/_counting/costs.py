"""Choosing the engine that should be quickest. `docs/engines.md` gives the rules and their reasons.

The engines are of two sorts, and what they would take is known in different ways.

- A *divided* engine shares out its work by bonds. It gives a *quote* from trials on the graph
  itself, which is usually good to a factor of 2. The *local* ones among them work outwards from
  the chosen sites, so they can quote without looking at the rest of the graph.
- A *whole* engine takes the graph at one go. It gives only a rough *forecast*. So it runs for a
  limited time, after which the next best engine, its *rival*, takes over.

Pricing takes time too, so a given network first gets a short *first go* with a whole engine. That
finishes most small counts. All times here are core-seconds, worked out from counts of operations
and never read from a clock.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from .. import _core
from .._errors import argument
from .._run.networks import Base, Draw
from .._run.runner import Runner
from .partition import Partition, PieceGroup, Pieces, Quote
from .question import ALL_WALKS, Question
from .units import Attempt

T = TypeVar("T")

# The first go may take this long, and this much more for each bond. That is about what pricing the
# count would take.
FIRST_GO_SECONDS = 0.08
FIRST_GO_PER_BOND = 6e-6
# Up to this many bonds, building a network and giving it its first go are too brief for Ctrl-C to
# need to break them off. They are then done without the thread that `Runner.call` would start,
# which takes longer than many such counts.
BRIEF_BONDS = 5000
# Pricing a count takes at least this long, and this much more for each bond. If a local engine
# needs less than that and the first go together, it is used without either.
PRICING_SECONDS = 0.1
PRICING_PER_BOND = 3e-6
# A forecast works harder, the more time it has to beat. The first one is a *glance*: it is made as
# if the rival took only this long.
GLANCE_SECONDS = 0.5
# A glance that is well under every quote, and also under this, needs no careful forecast after it.
CLEAR_SECONDS = 100
# A forecast may be several times too high. So a whole engine that is forecast at up to
# `WORTH_TRYING` times its rival is still tried, for `TRYING_SHARE` of the rival's time. Whichever
# was really quicker, the count then takes at most about three times what that one would have.
WORTH_TRYING = 4.0
TRYING_SHARE = 0.5
# A count that is quicker than this is not worth such a try, nor worth dividing into pieces.
NOTICEABLE_SECONDS = 1.0
# The pieces are divided into two groups, and each of those again, at most this many times over.
MOST_DIVISIONS = 4
# Even with `force`, a count that gives up is not handed to a rival that needs more days than this.
MOST_FORCED_DAYS = 365
# A refusal suggests a length that "would take under an hour". Prices of long walks may be too low,
# so the suggested length must be priced at no more than this.
SURE_HOUR_SECONDS = 1200
# The divisions that will do for a count around only some of the bonds. Each of them credits a walk
# to its middle bond, and has a price that does not depend on all the bonds being counted.
SAMPLED_DIVISIONS = ("middle bond", "orbits")


class Costs:
    """What each engine would take on one network, for each length up to `steps`.

    Several methods take `n_bonds` and `sampled`. If `sampled` is true, the count will go around
    only `n_bonds` of the bonds, such as a random sample or the bonds of one cell. Otherwise it is
    a count of the whole network, and `n_bonds` is not used.

    Args:
        runner: Its threads do the pricing, and its cores decide what is too long.
        draw: Names the network, which may be a rewiring of `base`.
        base: The network before any rewiring.
        steps: The greatest length that will be asked about.
        question: What is to be counted.
        is_pilot: Whether this network only stands for the others of an ensemble. If so, it gets no
            first go, and is not divided into pieces, which would suit it alone.
        is_cell: Whether `base.bonds` are those of a lattice's cell, whose symmetry may be used.

    Attributes:
        n_bonds: The number of bonds in the network.
        search_seconds: What its rewiring took, beyond going through the bonds once.
    """

    def __init__(
        self,
        runner: Runner,
        draw: Draw,
        base: Base,
        steps: int,
        question: Question = ALL_WALKS,
        *,
        is_pilot: bool = False,
        is_cell: bool = False,
    ) -> None:
        self._runner, self._draw, self._base, self._steps = runner, draw, base, steps
        # Rewiring may take long even on a small network.
        self._is_brief = draw.p == 0 and len(base.edges) <= BRIEF_BONDS
        self._built = self._call_unless_brief(partial(runner.built, draw, base))
        self._users_question, self._question = question, question.simplified()
        self._is_pilot = is_pilot
        self._cell = base.bonds if is_cell else None
        self.n_bonds = len(self._built.edges)
        self.search_seconds = self._built.search_seconds
        # Pricing is slow, so the rest is kept once it has been found. A quote comes from Rust as
        # an engine, its division, and its nanoseconds for one bond at each length.
        self._quotes_by_length: list[tuple[str, str, list[float]]] | None = None
        self._quotes_are_rough = False
        self._known_local_quotes: list[Quote] | None = None
        self._chosen: dict[int, Partition] = {}

    def best(self, steps: int, n_bonds: int, sampled: bool = False, groups: int = 1) -> Partition:
        """The quickest way to count. A sampled count has its chunks dealt into `groups`."""
        if sampled:
            return self._best_divided(steps, n_bonds, sampled, groups)
        return self.choose(steps)

    def choose(self, steps: int) -> Partition:
        """The quickest way to count the whole network."""
        if steps not in self._chosen:
            if self._is_pilot:
                self._chosen[steps] = self._by_price(steps)
            else:
                self._chosen[steps] = (
                    self._without_pricing(steps) or self._first_go(steps) or self._by_pieces(steps)
                )
        return self._chosen[steps]

    def longest(self, seconds: float, most: int, n_bonds: int, sampled: bool = False) -> int:
        """The greatest length, up to `most`, that a divided engine can count in this time.

        The whole engines are left out, because their forecasts promise nothing.
        """
        for steps in range(1, most + 1):
            if self._best_divided(steps, n_bonds, sampled).seconds > seconds:
                return steps - 1
        return most

    def load(self, partition: Partition, networks: int = 1) -> float:
        """The core-seconds that pass on all our cores, busy or idle, while networks are counted.

        A count that is a single unit keeps one machine busy, and leaves any others idle.
        """
        machines = self._runner.cores / self._runner.threads
        return max(partition.seconds * networks, partition.undivided_seconds * machines)

    def steps_within_an_hour(
        self, most: int, n_bonds: int, sampled: bool = False, networks: int = 1
    ) -> int:
        """The greatest length, up to `most`, that would surely take our cores under an hour."""
        seconds = SURE_HOUR_SECONDS * self._runner.cores / networks
        return self.longest(seconds, most, n_bonds, sampled)

    def refuse_if_long(
        self, steps: int, n_bonds: int, sampled: bool = False, networks: int = 1
    ) -> None:
        """Raises an error, with advice, if the count would take over a day and is not forced."""
        seconds = self.load(self.best(steps, n_bonds, sampled), networks)
        if self._runner.accepts(seconds):
            return
        within_hour = self.steps_within_an_hour(steps, n_bonds, sampled, networks)
        advice = f"{argument('steps', within_hour)} would take under an hour"
        if self._users_question.is_all_walks:
            advice += f"; {argument('method', 'sample')} suits long walks"
        elif self._users_question.can_be_estimated:
            advice += f"; {argument('bonds')} estimates the counts from fewer bonds"
        self._runner.refuse_if_long(seconds, advice)

    def n_credited(self, steps: int, division: str = "middle bond") -> int:
        """How many bonds of the network, or of its cell, a full count must go around."""
        among = self._built.edges if self._cell is None else self._cell
        if self._question.is_unrestricted:
            return len(among)
        return len(self._runner.call(self._for_engines(steps).credited, division, among))

    # The stages of `choose`, in the order in which they are tried.

    def _without_pricing(self, steps: int) -> Partition | None:
        """On a large network, a local engine that is quicker than looking for a better one."""
        is_large = PRICING_PER_BOND * self.n_bonds > PRICING_SECONDS
        if not is_large or not self._local_quotes():
            return None
        local = self._cheapest(steps, self._local_quotes())
        pricing = PRICING_SECONDS + PRICING_PER_BOND * self.n_bonds
        return local if local.seconds < self._first_go_seconds() + pricing else None

    def _first_go_seconds(self) -> float:
        return FIRST_GO_SECONDS + FIRST_GO_PER_BOND * self.n_bonds

    def _first_go(self, steps: int) -> Partition | None:
        """A partition that already holds its answer, if a whole engine finds that at once."""
        engine, names = _core.WHOLE_ENGINES[0], self._question.names_on(self._base)
        seconds = self._first_go_seconds()
        unit = Attempt(self._draw, steps, self._question, names, engine, seconds, patience=seconds)
        attempt = partial(unit.run, self._base, self._built, self._runner.workers)
        answer = self._call_unless_brief(attempt)
        if answer["rows"] is None:
            return None
        return Partition(engine, chunks=1, parts=1, seconds=seconds, answer=answer)

    def _by_pieces(self, steps: int) -> Partition:
        """Prices what a counted walk can enter: all together, and then perhaps in groups."""
        pieces = self._runner.call(Pieces, self._base, self._built.graph, steps, self._question)
        numbers = list(range(len(pieces.log_walks)))
        if pieces.is_the_network:
            together = self._by_price(steps)
        else:
            together = self._as_one_group(pieces, numbers, steps)
        return self._together_or_apart(together, pieces, numbers, steps, MOST_DIVISIONS)

    def _as_one_group(self, pieces: Pieces, numbers: Sequence[int], steps: int) -> Partition:
        """Chooses one engine for the pieces with these numbers, as a network by themselves."""
        base, question, _ = pieces.subnetwork(numbers)
        costs = Costs(self._runner, Draw(base.key), base, steps, question)
        partition = costs._first_go(steps) or costs._by_price(steps)
        return Partition.in_pieces([PieceGroup(numbers, base.key, partition)], partition.seconds)

    def _together_or_apart(
        self,
        together: Partition,
        pieces: Pieces,
        numbers: Sequence[int],
        steps: int,
        divisions_left: int,
    ) -> Partition:
        """Gives the pieces with few walks and those with many an engine each, if that is quicker.

        `together` is the best way to count all these pieces with one engine.
        """
        halves = pieces.light_and_heavy(numbers)
        if halves is None or divisions_left == 0 or together.seconds <= NOTICEABLE_SECONDS:
            return together
        light, heavy = halves
        of_light = self._as_one_group(pieces, light, steps)
        light_is_counted = all(group.partition.answer for group in of_light.piece_groups)
        if light_is_counted and not pieces.light_and_heavy(heavy):
            # The first go counted the light pieces, so they cannot be holding back the engine that
            # suits the heavy ones. Pricing the heavy ones again by themselves would gain nothing.
            return together
        of_light = self._together_or_apart(of_light, pieces, light, steps, divisions_left - 1)
        of_heavy = self._as_one_group(pieces, heavy, steps)
        of_heavy = self._together_or_apart(of_heavy, pieces, heavy, steps, divisions_left - 1)
        apart = Partition.in_pieces(
            of_light.piece_groups + of_heavy.piece_groups, of_light.seconds + of_heavy.seconds
        )
        return apart if apart.seconds < together.seconds else together

    def _by_price(self, steps: int) -> Partition:
        """The cheapest divided engine, with any whole engines that are worth trying before it."""
        # The quick prices come first. The lower they are, the less care the others need.
        forecasts = self._forecasts(steps, GLANCE_SECONDS)
        glance = min(forecast.seconds for forecast in forecasts)
        local = self._local_quotes()
        quickest = min(glance, self._cheapest(steps, local).seconds) if local else glance
        best = self._cheapest(steps, self._quotes_at(steps, rival=quickest))

        is_clear_win = glance < min(best.seconds / WORTH_TRYING, CLEAR_SECONDS)
        if best.seconds > GLANCE_SECONDS and not is_clear_win:
            forecasts = self._forecasts(steps, best.seconds)
        # Taking the slowest first leaves the quickest at the front.
        for forecast in sorted(forecasts, key=lambda forecast: forecast.seconds, reverse=True):
            best = self._in_front_if_worth_it(Partition.of(forecast, self.n_bonds), rival=best)
        return best

    def _in_front_if_worth_it(self, whole: Partition, rival: Partition) -> Partition:
        """A whole engine with `rival` to fall back on, or just `rival` if that is far cheaper."""
        most_days = MOST_FORCED_DAYS if self._runner.force else 1
        can_wait_for_rival = self._runner.is_within_a_day(rival.seconds / most_days)
        if whole.seconds < rival.seconds:
            return whole._replace(fallback=rival if can_wait_for_rival else None)
        is_close = whole.seconds < WORTH_TRYING * rival.seconds
        if is_close and can_wait_for_rival and rival.seconds > NOTICEABLE_SECONDS:
            patience = TRYING_SHARE * rival.seconds
            return whole._replace(seconds=rival.seconds, fallback=rival, patience=patience)
        return rival

    # Prices.

    def _cheapest(self, steps: int, quotes: list[Quote]) -> Partition:
        """The cheapest of these quotes, for a count around every bond that it needs."""
        divisions = {quote.division for quote in quotes}
        n_bonds = {division: self.n_credited(steps, division) for division in divisions}
        partitions = (Partition.of(quote, n_bonds[quote.division]) for quote in quotes)
        return min(partitions, key=lambda partition: partition.seconds)

    def _best_divided(self, steps: int, n_bonds: int, sampled: bool, groups: int = 1) -> Partition:
        """As `best`, but among the divided engines alone."""
        quotes = self._quotes_at(steps)
        if not sampled:
            return self._cheapest(steps, quotes)
        usable = (quote for quote in quotes if quote.division in SAMPLED_DIVISIONS)
        partitions = (Partition.of(quote, n_bonds, groups) for quote in usable)
        return min(partitions, key=lambda partition: partition.seconds)

    def _quotes_at(self, steps: int, rival: float = math.inf) -> list[Quote]:
        """The quotes of all the divided engines for this length.

        `rival` is the time of the best engine so far. If that is under a day, the count will not
        be refused, and the quotes need only be good enough to compare with it.
        """
        rough_will_do = self._runner.is_within_a_day(rival)
        if self._quotes_by_length is None or (self._quotes_are_rough and not rough_will_do):
            question, workers = self._for_engines(self._steps), self._runner.workers
            to_beat = rival * 1e9 if rough_will_do else math.inf
            quotes_by_length = self._runner.call(question.quotes, workers, self._cell, to_beat)
            self._quotes_by_length, self._quotes_are_rough = quotes_by_length, rough_will_do
        quotes = []
        for engine, division, nanoseconds in self._quotes_by_length:
            # The prices end at the longest walk that the network can hold.
            length = min(self._question.engine_steps(steps), len(nanoseconds) - 1)
            quotes.append(Quote(engine, division, nanoseconds[length] * 1e-9))
        return quotes + self._local_quotes()

    def _local_quotes(self) -> list[Quote]:
        """The quotes of the local engines. Those for the greatest length serve for all lengths."""
        if self._known_local_quotes is None:
            question = self._for_engines(self._steps)
            quotes = self._runner.call(question.local_quotes, self._runner.workers)
            self._known_local_quotes = [
                Quote(engine, division, nanoseconds[-1] * 1e-9)
                for engine, division, nanoseconds in quotes
            ]
        return self._known_local_quotes

    def _forecasts(self, steps: int, to_beat: float) -> list[Quote]:
        """The forecasts of the whole engines. They take more care, the larger `to_beat` is."""
        question, workers = self._for_engines(steps), self._runner.workers
        forecasts = self._runner.call(question.forecasts, workers, to_beat * 1e9)
        return [Quote(engine, "whole", nanoseconds * 1e-9) for engine, nanoseconds in forecasts]

    def _call_unless_brief(self, work: Callable[[], T]) -> T:
        return work() if self._is_brief else self._runner.call(work)

    def _for_engines(self, steps: int) -> _core.Question:
        n_sites = self._base.n_sites
        possible_steps = min(steps, self._question.longest_on(n_sites))
        return self._question.for_engines(self._built.graph, n_sites, possible_steps)
