"""Takes units to an executor, and their outcomes to the checkpoint and back to their owners."""

from __future__ import annotations

import json
import secrets
import time
from collections import Counter
from collections.abc import Callable, Iterable
from concurrent.futures import (
    FIRST_COMPLETED,
    CancelledError,
    Executor,
    Future,
    ThreadPoolExecutor,
    wait,
)
from typing import Any, TypeVar

from .. import _core
from .._errors import SawnetError, argument, whole_number
from .._files import PathLike
from .._machine import usable_cores
from .checkpoint import Checkpoint
from .networks import Built
from .remote import capacity, perform_remotely
from .units import Recent, Task, perform

T = TypeVar("T")
Progress = Callable[[float], object]

MAX_THREADS = 1024
REFUSE_SECONDS = 86_400
POLL_SECONDS = 0.2
RESIZE_SECONDS = 5
# Each unit in flight may hold a network of its own.
BONDS_IN_FLIGHT = 20_000_000


class Runner:
    """One call's threads, executor and checkpoint.

    Rust only ever runs off the main thread, which stays free to take Ctrl-C.
    """

    def __init__(
        self,
        threads: int | None = None,
        executor: Executor | None = None,
        progress: Progress | None = None,
        force: bool = False,
    ) -> None:
        if executor is not None and not hasattr(executor, "submit"):
            raise SawnetError(f"executor must be a concurrent.futures.Executor, not {executor!r}")
        if executor is not None and hasattr(executor, "get_executor"):
            executor = executor.get_executor(pure=False)  # A Dask client.
        if threads is None:
            threads = min(usable_cores(), MAX_THREADS) if executor is None else 1
        self.threads = whole_number("threads", threads, 1, MAX_THREADS)
        self.workers = _core.Workers(self.threads)
        self.networks: Recent[Built] = Recent(3)
        self._executor, self._progress, self._force = executor, progress, force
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

    def refuse_if_long(self, seconds: float, advice: str) -> None:
        """Refuse work of so many core-seconds if it would take more than a day, unless forced."""
        if self._force or seconds <= REFUSE_SECONDS * (cores := self.cores):
            return
        days = seconds / cores / 86_400
        span = f"about {days:.0f} days" if days < 730 else f"about {days / 365:.2g} years"
        raise SawnetError(
            f"this would take {span if days < 1e14 else 'longer than the age of the universe'} "
            f"on {cores} core{'s' * (cores > 1)}. {advice}. "
            f"To insist, add {argument('force', True)}"
        )

    def call(self, function: Callable[..., T], *arguments: Any) -> T:
        """Make a call into Rust that Ctrl-C can break off."""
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

    def run(self, tasks: Iterable[Task], seconds: float) -> None:
        """Do tasks that should take `seconds` of one core. Outcomes are collected in any order."""
        if self._checkpoint and self._unsaved:
            self._checkpoint.put(self._unsaved)
        self._done, self._total = 0.0, seconds
        self._sent: Counter[str] = Counter()
        self._room, self._resized = 0, -float("inf")
        for task in tasks:
            outcome = self._checkpoint and self._checkpoint.get(json.dumps(task.unit.key))
            if outcome is not None:
                task.collect(task.unit, outcome)
                self._total -= task.seconds
                continue
            while len(self._flying) >= self._room_for(task):
                self._receive()
            self._submit(task, with_base=self._sent[task.base.key] < self._room // 2)
        while self._flying:
            self._receive()

    def _room_for(self, task: Task) -> int:
        if self._executor is None:
            return max(2, min(self.threads + 1, BONDS_IN_FLIGHT // (len(task.base.edges) + 1)))
        if time.monotonic() > self._resized + RESIZE_SECONDS:
            self._room = 2 * _remotely(capacity, self._executor)
            self._resized = time.monotonic()
        return self._room

    def _submit(self, task: Task, with_base: bool) -> None:
        unit, base = task.unit, task.base
        if self._executor is None:
            future = self._feeders.submit(perform, unit, base, self.networks, self.workers)
        else:
            self._sent[base.key] += with_base
            arguments = (_core.__version__, unit, base if with_base else None, self.threads)
            future = _remotely(self._executor.submit, perform_remotely, *arguments)
        self._flying[future] = task

    def _receive(self) -> None:
        wait(self._flying, POLL_SECONDS, FIRST_COMPLETED)
        # `wait` overlooks futures that were cancelled before they started.
        for future in [future for future in self._flying if future.done()]:
            task = self._flying.pop(future)
            outcome = future.result() if self._executor is None else _remotely(future.result)
            if outcome is None:
                self._submit(task, with_base=True)
                continue
            if self._checkpoint:
                self._checkpoint.put({json.dumps(task.unit.key): outcome})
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


def checked_seed(seed: int | None) -> int | None:
    return None if seed is None else whole_number("seed", seed, 0, 2**64 - 1)


def seed_or_drawn(seed: int | None) -> int:
    # Short enough to type, and for any JSON reader to keep exact.
    return secrets.randbelow(10**9) if seed is None else seed
