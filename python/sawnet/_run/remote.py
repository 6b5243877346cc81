"""Doing units on a `concurrent.futures.Executor`, whose workers may be other machines.

An executor cannot broadcast, so a worker keeps the bases that it has been sent, and hands a
unit back if it lacks the one needed. That also serves workers that join late or restart.
"""

from __future__ import annotations

import os
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager
from typing import Any

from .. import _core
from .._errors import Caution, SawnetError, version_mismatch, warn
from .._machine import usable_memory
from .budget import Needs
from .executors import pool_of
from .local import start_workers
from .networks import Base, Built
from .units import Recent, Task, Unit, perform

SURVEY_SECONDS = 2
# Dask itself gives a unit to four workers in each.
ATTEMPTS = 3


class ExecutorLost(SawnetError):
    """The executor failed, and not the request, so the same call may succeed later."""


class _Kept:
    """What a worker process keeps between units."""

    bases: Recent[list[Base]]
    networks: Recent[Built]

    @classmethod
    def reset(cls) -> None:
        cls.bases, cls.networks = Recent(4), Recent(4)


_Kept.reset()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_Kept.reset)  # A lock may have been held at the fork.


def perform_remotely(version: str, unit: Unit, base: Base | None, threads: int) -> Any:
    """The unit's outcome, or None to ask for its base."""
    if version != _core.__version__:
        raise version_mismatch("a worker", _core.__version__, version)
    kept = _Kept.bases.get(unit.draw.base, list)
    if base is not None:
        if not kept:
            Needs.of(unit.draw, base).fit(usable_memory(), threads, base)
        kept[:] = [base]
    return perform(unit, kept[0], _Kept.networks, start_workers(threads)) if kept else None


class Remote:
    def __init__(self, executor: Any, threads: int) -> None:
        self._pool = pool_of(executor, threads)
        self._threads, self._surveyed, self._trouble = threads, -float("inf"), ""
        self._sent: Counter[str] = Counter()
        self._failures: Counter[str] = Counter()

    @property
    def capacity(self) -> int:
        """How many units it can do at once. Says so if that has come to be none."""
        if time.monotonic() > self._surveyed + SURVEY_SECONDS:
            with self._explained():
                trouble = self._pool.survey()
            if trouble and trouble != self._trouble:
                warn(Caution(trouble, "waiting"))
            self._surveyed, self._trouble = time.monotonic(), trouble
        return max(1, self._pool.capacity)

    def begin(self) -> None:
        self._sent.clear()

    def room_for(self, task: Task, flying: int) -> bool:
        return flying < 2 * self.capacity

    def submit(self, task: Task, again: bool) -> Future[Any]:
        base = task.base if again or self._sent[task.base.key] < self.capacity else None
        self._sent[task.base.key] += base is not None
        with self._explained():
            return self._pool.submit(
                perform_remotely, _core.__version__, task.unit, base, self._threads
            )

    def outcome(self, task: Task, future: Future[Any]) -> Any:
        """None if the unit must be sent again."""
        with self._explained():
            if not self._pool.killed_its_workers(future.exception()):
                self._trouble = ""  # A worker may come and go between two surveys.
                return future.result()
        self._failures[name := str(task.unit.key)] += 1
        cause = "workers keep dying on one unit of work, perhaps for lack of memory or time"
        if self._failures[name] == ATTEMPTS:
            raise ExecutorLost(cause)
        if self._failures.total() == 1:
            warn(Caution(f"{cause}; trying it again", "workers died"))
        return None

    def under_way(self, flying: list[Task]) -> float:
        """Workers cannot tell how far they are. While we wait, see that there are some."""
        _ = self.capacity
        return 0.0

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except SawnetError:
            raise
        except Exception as error:
            if self._pool.is_cut_off(error):
                cause = "the connection to the Dask scheduler was lost"
            elif isinstance(error, CancelledError):
                cause = "the executor cancelled the work; it may have shut down"
            else:
                words = " ".join(str(error).split()).rstrip(".")
                cause = f"the executor failed: {type(error).__name__}: {words}"
            raise ExecutorLost(cause) from error
