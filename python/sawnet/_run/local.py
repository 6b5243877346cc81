"""Doing units on this process's threads, as many at once as its memory allows."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

from .. import _core
from .._errors import Caution, SawnetError, argument, warn
from .._machine import limit_heaps, memory_refusal, usable_memory
from .budget import FEEDER_STACK, THREAD_BYTES, WORKER_STACK, Needs
from .networks import Base, Built, Draw
from .units import Recent, Task

T = TypeVar("T")

KEPT_NETWORKS = 3
# Each unit in flight may hold a network of its own.
BONDS_IN_FLIGHT = 20_000_000


def start_workers(threads: int) -> _core.Workers:
    limit_heaps()
    try:
        return _core.Workers(threads)
    except ValueError as error:
        raise _no_threads() from error


def _no_threads() -> SawnetError:
    return SawnetError(
        "the system refused to start a thread, for a limit on memory or on processes; "
        f"a lower {argument('threads')} may work"
    )


class Local:
    """Rust only ever runs off the main thread, which stays free to take Ctrl-C."""

    def __init__(self, threads: int) -> None:
        self._free = float(usable_memory())
        stacks = WORKER_STACK + FEEDER_STACK
        if self._free < (least := stacks + THREAD_BYTES):
            raise memory_refusal("a thread", least, self._free, "a higher limit would work")
        affordable = self._free // (stacks + least)
        self._wanted, self.threads = threads, max(1, min(threads, int(affordable)))
        self.workers = start_workers(self.threads)
        self.networks: Recent[Built] = Recent(KEPT_NETWORKS)
        self._feeders = ThreadPoolExecutor(self.threads + 1)

    def call(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        try:
            return self._feeders.submit(function, *arguments)
        except RuntimeError as error:
            raise _no_threads() from error

    def built(self, draw: Draw, base: Base) -> Built:
        def build() -> Built:
            Needs.of(draw, base).fit(usable_memory() + WORKER_STACK + FEEDER_STACK, 1, base)
            return draw.build(base, self.workers)

        return self.networks.get(draw, build)

    def begin(self) -> None:
        self._free = usable_memory() + self.threads * WORKER_STACK

    def room_for(self, task: Task, flying: int) -> bool:
        needs = Needs.of(task.unit.draw, task.base, task.thread_bytes, task.outcome_bytes)
        threads, units = needs.fit(self._free, self.threads, task.base)
        if threads < self.threads:
            if flying:
                return False
            self.threads, self.workers = threads, start_workers(threads)
        if self.threads < self._wanted:
            text = f"there is memory for only {self.threads} of {self._wanted} threads"
            self._wanted = 0
            warn(Caution(text, "fewer threads"))
        # One more than the threads, so that the next unit is ready as the last one drains.
        useful = max(2, min(threads + 1, BONDS_IN_FLIGHT // (len(task.base.edges) + 1)))
        self.networks.size = KEPT_NETWORKS if units >= useful + KEPT_NETWORKS else 1
        return flying < min(useful, units)

    def under_way(self, flying: list[Task]) -> float:
        """The seconds done of the units in flight. Only one that runs alone can tell."""
        return self.workers.progress() * flying[0].seconds if len(flying) == 1 else 0.0

    def stop(self) -> None:
        self.workers.stop()

    def close(self) -> None:
        self._feeders.shutdown(cancel_futures=True)
