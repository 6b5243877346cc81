"""The two kinds of unit in an exact count."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .. import _core
from .._errors import SawnetError
from .._machine import MEMORY_SHARE, usable_cores, usable_memory
from .._run.networks import Base, Built, Draw

# A whole count that has no rival is given so many times its forecast, or a day if that is more.
MOST_OVERRUN, LEAST_PATIENCE = 100, 86_400


@dataclass(frozen=True)
class Enumerate:
    """Count around one chunk of the bonds, or of `sample` drawn from them."""

    draw: Draw
    steps: int
    quantity: str
    engine: str
    sample: int | None
    chunk: tuple[int, int]
    part: tuple[int, int]

    @property
    def key(self) -> list[Any]:
        what = (self.steps, self.quantity, self.engine, self.sample)
        return ["enumerate", self.draw.key, *what, *self.chunk, *self.part]

    def run(self, base: Base, built: Built, workers: _core.Workers) -> dict[str, Any]:
        bonds = built.edges if base.bonds is None else base.bonds
        if self.sample is not None:
            bonds = bonds[_core.draw_bonds(self.sample, len(bonds), self.draw.stream)]
        question = _core.Question(built.graph, self.steps, self.quantity, base.starts, base.ends)
        rows, _ = question.count(workers, self.engine, bonds, self.chunk, self.part)
        return {
            "sites": base.n_sites,
            "bonds": len(built.edges),
            "counted": len(bonds[self.chunk[0] :: self.chunk[1]]),
            "rows": list(rows.items()),
        }


@dataclass(frozen=True)
class Attempt:
    """Count a whole network at one go, or give up, which leaves `rows` as None.

    Attributes:
        seconds: What it is forecast to take on one core.
        patience: The core-seconds after which another engine is the better bet. Without one,
            giving up is an error, so that no checkpoint keeps a larger machine from trying again.
        networks: How many are to be counted so, which may be at the same time.
    """

    draw: Draw
    steps: int
    quantity: str
    engine: str
    seconds: float
    patience: float | None
    networks: int = 1

    @property
    def key(self) -> list[Any]:
        return ["attempt", self.draw.key, self.steps, self.quantity, self.engine]

    def run(self, base: Base, built: Built, workers: _core.Workers) -> dict[str, Any]:
        memory = int(MEMORY_SHARE * usable_memory() / min(self.networks, usable_cores() + 1))
        question = _core.Question(built.graph, self.steps, self.quantity, base.starts, base.ends)
        most = self.patience or max(MOST_OVERRUN * self.seconds, LEAST_PATIENCE)
        try:
            rows, _ = question.attempt(workers, self.engine, self.seconds * 1e9, most * 1e9, memory)
        except (MemoryError, TimeoutError) as error:
            if self.patience is not None:
                return {"rows": None}
            cause, advice = "has turned out to need far more time than was forecast", "Fewer steps"
            if isinstance(error, MemoryError):
                cause = f"needs more than the {memory / 1e9:.2g} GB of memory that it may take here"
                advice = "Fewer steps, or a machine with more memory,"
            raise SawnetError(
                f"this count {cause}, and would take too long by any other method. "
                f"{advice} would work"
            ) from None
        # Python will not write a long integer in decimal.
        written = [(site, [*map(hex, counts)]) for site, counts in rows.items()]
        return {"sites": base.n_sites, "bonds": len(built.edges), "rows": written}
