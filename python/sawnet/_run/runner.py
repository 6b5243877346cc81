"""Takes jobs' units to an executor, and their outcomes to the checkpoint and back to the jobs."""

from __future__ import annotations

import os
import secrets
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import (
    FIRST_COMPLETED,
    CancelledError,
    Executor,
    Future,
    ThreadPoolExecutor,
    wait,
)
from typing import Any, NamedTuple, Protocol, TypeVar

from .. import _core
from .._errors import SawnetError, whole_number
from .._files import PathLike
from .checkpoint import Checkpoint
from .remote import capacity, perform_remotely
from .units import Built, Recent, Source, Unit, perform, unit_key

T = TypeVar("T")
Progress = Callable[[float], object]

MAX_THREADS = 1024
POLL_SECONDS = 0.2
RESIZE_SECONDS = 5
# Each unit in flight may hold a network of its own.
BONDS_IN_FLIGHT = 20_000_000


class Task(NamedTuple):
    unit: Unit
    source: Source
    seconds: float
    collect: Callable[[Any, Any], None]


class Job(Protocol):
    @property
    def seconds(self) -> float:
        """The predicted time of all its tasks, on one core."""

    def tasks(self) -> Iterator[Task]: ...


class Runner:
    """One call's threads, executor and checkpoint.

    The kernel only ever runs off the main thread, which stays free to take Ctrl-C.
    """

    def __init__(
        self,
        threads: int | None = None,
        executor: Executor | None = None,
        progress: Progress | None = None,
    ) -> None:
        if executor is not None and not hasattr(executor, "submit"):
            raise SawnetError(f"executor must be a concurrent.futures.Executor, not {executor!r}")
        if executor is not None and hasattr(executor, "get_executor"):
            executor = executor.get_executor(pure=False)  # A Dask client.
        if threads is None:
            threads = usable_cores() if executor is None else 1
        self.threads = whole_number("threads", threads, 1, MAX_THREADS)
        self.workers = _core.Workers(self.threads)
        self.networks: Recent[Built] = Recent(3)
        self._executor, self._progress = executor, progress
        # One more than the threads, so that the next unit is ready as the last one drains.
        self._feeders = ThreadPoolExecutor(self.threads + 1)
        self._checkpoint: Checkpoint | None = None
        self._unsaved: dict[str, Any] = {}
        self._flying: dict[Future[Any], Task] = {}

    def __enter__(self) -> Runner:
        return self

    def __exit__(self, *_: object) -> None:
        self.workers.stop()
        for future in self._flying:
            future.cancel()
        self._feeders.shutdown()
        if self._checkpoint:
            self._checkpoint.close()

    @property
    def cores(self) -> int:
        return self.threads * (1 if self._executor is None else capacity(self._executor))

    def call(self, function: Callable[..., T], *arguments: Any) -> T:
        """Make a call into the kernel that Ctrl-C can break off."""
        future = self._feeders.submit(function, *arguments)
        while not wait([future], POLL_SECONDS).done:
            pass
        return future.result()

    def resume(self, checkpoint: PathLike | None, request: dict[str, Any]) -> None:
        if checkpoint is not None:
            self._checkpoint = Checkpoint(checkpoint, request)

    def settle(self, name: str, choose: Callable[[], Any]) -> Any:
        """Make a choice once: a resumed run keeps it, even if this release would choose anew."""
        stored = self._checkpoint and self._checkpoint.get(name)
        if stored is None:
            stored = self._unsaved[name] = choose()
        return stored

    def run(self, jobs: Sequence[Job]) -> None:
        """Do every task. Outcomes are collected in any order, so jobs must fix their own."""
        if self._checkpoint and self._unsaved:
            self._checkpoint.put(self._unsaved)
        self._done, self._total = 0.0, sum(job.seconds for job in jobs)
        self._sent: Counter[str] = Counter()
        self._room, self._resized = 0, -float("inf")
        for task in (task for job in jobs for task in job.tasks()):
            outcome = self._checkpoint and self._checkpoint.get(unit_key(task.unit))
            if outcome is not None:
                task.collect(task.unit, outcome)
                self._total -= task.seconds
                continue
            while len(self._flying) >= self._room_for(task):
                self._receive()
            self._submit(task, with_source=self._sent[task.source.key] < self._room // 2)
        while self._flying:
            self._receive()

    def _room_for(self, task: Task) -> int:
        if self._executor is None:
            return max(2, min(self.threads + 1, BONDS_IN_FLIGHT // (len(task.source.edges) + 1)))
        if time.monotonic() > self._resized + RESIZE_SECONDS:
            self._room = 2 * _remotely(capacity, self._executor)
            self._resized = time.monotonic()
        return self._room

    def _submit(self, task: Task, with_source: bool) -> None:
        unit, source = task.unit, task.source
        if self._executor is None:
            future = self._feeders.submit(perform, unit, source, self.networks, self.workers)
        else:
            self._sent[source.key] += with_source
            arguments = (_core.__version__, unit, source if with_source else None, self.threads)
            future = _remotely(self._executor.submit, perform_remotely, *arguments)
        self._flying[future] = task

    def _receive(self) -> None:
        wait(self._flying, POLL_SECONDS, FIRST_COMPLETED)
        # `wait` overlooks futures that were cancelled before they started.
        for future in [future for future in self._flying if future.done()]:
            task = self._flying.pop(future)
            outcome = future.result() if self._executor is None else _remotely(future.result)
            if outcome is None:
                self._submit(task, with_source=True)
                continue
            if self._checkpoint:
                self._checkpoint.put({unit_key(task.unit): outcome})
            task.collect(task.unit, outcome)
            self._done += task.seconds
            if self._progress:
                self._progress(min(1.0, round(self._done / self._total, 9)))


def _remotely(function: Callable[..., T], *arguments: Any) -> T:
    try:
        return function(*arguments)
    except SawnetError:
        raise
    except CancelledError as error:
        raise SawnetError("the executor cancelled the work; it may have shut down") from error
    except Exception as error:
        raise SawnetError(f"the executor failed: {type(error).__name__}: {error}") from error


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MAX_THREADS)


def checked_seed(seed: int | None) -> int | None:
    return None if seed is None else whole_number("seed", seed, 0, 2**64 - 1)


def seed_or_drawn(seed: int | None) -> int:
    # Short enough to type, and for any JSON reader to keep exact.
    return secrets.randbelow(10**9) if seed is None else seed
