"""The three kinds of unit of work in a count. Each makes one call to an engine.

- `Enumerate` does one share of a count whose work is divided, as `partition` explains.
- `Probe` does one share of an estimate, and keeps the counts around each bond apart.
- `Attempt` counts a whole network at one go, and may give up.

Checkpoints store each unit's outcome under its `key`, so neither may change its form.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple, TypedDict

from .. import _core
from .._errors import SawnetError
from .._machine import MEMORY_SHARE, usable_cores, usable_memory
from .._run.networks import Base, Built, Draw
from .question import CheckpointNames, Question
from .strata import Strata, importance_of

# An `Attempt` that has no rival may take this many times its forecast before it gives up.
MOST_OVERRUN = 100
# It may always take this many core-seconds, which is a day.
LEAST_PATIENCE = 86_400


class Share(NamedTuple):
    """One of the chunks or parts of a count: its number, from 0, and how many there are."""

    number: int
    out_of: int


class EnumerateOutcome(TypedDict):
    """The network's size, how many bonds were counted around, and each row with its site."""

    sites: int
    bonds: int
    counted: int
    rows: list[tuple[int, list[int]]]


class ProbeOutcome(TypedDict):
    """The sizes of the sample, as in `Strata`, and a row for each bond that had any walks.

    A row holds the bond's place in the sample, then its weight, and then its counts by length.
    """

    candidates: int
    drawn: int
    certain: int
    rows: list[list[float]]


class WholeOutcome(TypedDict, total=False):
    """The network's size, and each row with its site. After giving up, only `rows`, as None.

    The counts are in hexadecimal, because Python refuses to write a very long integer in decimal.
    """

    sites: int
    bonds: int
    rows: list[tuple[int, list[str]]] | None


@dataclass(frozen=True)
class CountingUnit:
    """What the three kinds of unit have in common.

    Attributes:
        draw: Names the network to count.
        steps: The greatest length to count.
        question: What to count.
        names: What checkpoints call the question and the network.
        engine: The name of the engine.
    """

    draw: Draw
    steps: int
    question: Question
    names: CheckpointNames
    engine: str

    def _key(self, kind: str) -> list[object]:
        network = replace(self.draw, base=self.names.network).key
        steps = self.question.engine_steps(self.steps)
        return [kind, network, steps, self.names.question, self.engine]

    def _for_engines(self, base: Base, built: Built) -> _core.Question:
        return self.question.for_engines(built.graph, base.n_sites, self.steps)


@dataclass(frozen=True)
class Enumerate(CountingUnit):
    """Counts one part of the walks around one chunk of the bonds.

    If `sample` is set, the chunks are dealt from that many bonds, drawn uniformly at random.
    """

    sample: int | None
    chunk: Share
    part: Share

    @property
    def key(self) -> list[object]:
        return [*self._key("enumerate"), self.sample, *self.chunk, *self.part]

    def run(self, base: Base, built: Built, workers: _core.Workers) -> EnumerateOutcome:
        question = self._for_engines(base, built)
        if base.bonds is not None:
            bonds = base.bonds
        elif self.question.is_unrestricted:
            bonds = built.edges
        else:
            bonds = question.credited(_core.division(self.engine), built.edges)
        if self.sample is not None:
            bonds = bonds[_core.draw_bonds(self.sample, len(bonds), self.draw.stream)]
        rows, _ = question.count(workers, self.engine, bonds, self.chunk, self.part)
        return {
            "sites": base.n_sites,
            "bonds": len(built.edges),
            "counted": len(bonds[self.chunk.number :: self.chunk.out_of]),
            "rows": list(rows.items()),
        }


@dataclass(frozen=True)
class Probe(CountingUnit):
    """Counts one part of the walks around each bond in one chunk of a sample.

    The sample has `sample` bonds. Every unit draws the same ones, by `Strata`.
    """

    sample: int
    chunk: Share
    part: Share

    @property
    def key(self) -> list[object]:
        return [*self._key("probe"), self.sample, *self.chunk, *self.part]

    def run(self, base: Base, built: Built, workers: _core.Workers) -> ProbeOutcome:
        question = self._for_engines(base, built)
        # The next unit on this network needs the same sample, so it is kept with the network.
        name = (self.names, self.steps, self.sample)
        if name not in built.kept:
            candidates = question.credited("middle bond", built.edges)
            importance = importance_of(candidates, self.question, self.steps, base, built, workers)
            built.kept[name] = Strata.drawn(candidates, importance, self.sample, self.draw.stream)
        strata = built.kept[name]
        assert isinstance(strata, Strata)
        places = range(self.chunk.number, len(strata.bonds), self.chunk.out_of)
        counts = question.count_each(workers, self.engine, strata.bonds[places], self.part)
        rows = zip(places, strata.weights[places].tolist(), counts, strict=True)
        return {
            "candidates": strata.n_candidates,
            "drawn": len(strata.bonds),
            "certain": strata.n_certain,
            "rows": [[place, weight, *row] for place, weight, row in rows if any(row)],
        }


@dataclass(frozen=True)
class Attempt(CountingUnit):
    """Counts a whole network at one go, or gives up when its time or its memory runs out.

    Attributes:
        seconds: What it is forecast to take on one core.
        patience: The core-seconds after which it gives way to another engine. None means that
            there is no other. Giving up is then an error and not an outcome, so that a checkpoint
            does not record it, and a larger machine can try again.
        networks: How many networks are to be counted in this way. Several may be in progress at
            once, and must then share the memory.
    """

    seconds: float
    patience: float | None
    networks: int = 1

    @property
    def key(self) -> list[object]:
        return self._key("attempt")

    def run(self, base: Base, built: Built, workers: _core.Workers) -> WholeOutcome:
        most_at_once = 1 if self.networks == 1 else min(self.networks, usable_cores() + 1)
        memory = int(MEMORY_SHARE * usable_memory() / most_at_once)
        most_seconds = self.patience or max(MOST_OVERRUN * self.seconds, LEAST_PATIENCE)
        question = self._for_engines(base, built)
        try:
            rows, _ = question.attempt(
                workers,
                self.engine,
                expected=self.seconds * 1e9,
                most=most_seconds * 1e9,
                memory=memory,
            )
        except (MemoryError, TimeoutError) as error:
            if self.patience is not None:
                return {"rows": None}
            raise _refusal(error, memory) from None
        written = [(site, [hex(count) for count in counts]) for site, counts in rows.items()]
        return {"sites": base.n_sites, "bonds": len(built.edges), "rows": written}


def _refusal(error: MemoryError | TimeoutError, memory: int) -> SawnetError:
    if isinstance(error, MemoryError):
        cause = f"needs more than the {memory / 1e9:.2g} GB of memory that it may take here"
        remedy = "Fewer steps, or a machine with more memory,"
    else:
        cause = "has turned out to need far more time than was forecast"
        remedy = "Fewer steps"
    return SawnetError(
        f"this count {cause}, and would take too long by any other method. {remedy} would work"
    )
