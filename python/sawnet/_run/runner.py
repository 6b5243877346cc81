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
from .progress import Meter
from .progress import Progress as Progress
from .remote import capacity, perform_remotely
from .units import Recent, Task, perform

T = TypeVar("T")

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
        self._executor, self._meter, self._force = executor, Meter(progress), force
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

    def accepts(self, seconds: float) -> bool:
        return self._force or seconds <= REFUSE_SECONDS * self.cores

    def refuse_if_long(self, seconds: float, advice: str) -> None:
        """Refuse work of so many core-seconds if it would take more than a day, unless forced."""
        if self.accepts(seconds):
            return
        cores = self.cores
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
        stored = self._unsaved.get(name, self._checkpoint and self._checkpoint.get(name))
        if stored is None:
            stored = self._unsaved[name] = choose()
        return stored

    def run(self, tasks: Iterable[Task], seconds: float, later: float = 0.0) -> None:
        """Do tasks that should take `seconds` of one core. Outcomes are collected in any order.

        Work in rounds calls this again and again, with the core-seconds expected `later`.
        """
        if self._checkpoint and self._unsaved:
            self._checkpoint.put(self._unsaved)
            self._unsaved = {}
        self._meter.begin(seconds + later)
        self._sent: Counter[str] = Counter()
        self._room, self._resized = 0, -float("inf")
        self._waiting = [iter(tasks)]
        while self._waiting or self._flying:
            if not self._waiting:
                self._receive()
            elif (task := next(self._waiting[-1], None)) is None:
                self._waiting.pop()
            else:
                self._start(task)
        if not later:
            self._meter.finish()

    def _start(self, task: Task) -> None:
        outcome = self._checkpoint and self._checkpoint.get(json.dumps(task.unit.key))
        if outcome is not None:
            self._meter.skip(self._collect(task, outcome))
            return
        while len(self._flying) >= self._room_for(task):
            self._receive()
        self._submit(task, with_base=self._sent[task.base.key] < self._room // 2)

    def _collect(self, task: Task, outcome: Any) -> float:
        """Returns the seconds of work that are now behind us."""
        if (more := task.collect(task.unit, outcome)) is None:
            return task.seconds
        self._waiting.append(iter(more))
        return 0.0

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
            self._meter.advance(self._collect(task, outcome))
        if self._executor is None and len(self._flying) == 1:
            (task,) = self._flying.values()
            self._meter.advance(0, under_way=self.workers.progress() * task.seconds)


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
