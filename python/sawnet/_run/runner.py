"""Takes units to threads or an executor, and their outcomes to the checkpoint and their owners."""

from __future__ import annotations

import json
import math
import secrets
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import ExitStack
from contextvars import ContextVar
from typing import Any, TypeVar

from .. import _core
from .._errors import SawnetError, argument, whole_number
from .._files import PathLike
from .._machine import tidy_termination, usable_cores
from .._output.text import in_full
from .checkpoint import Checkpoint
from .local import Local
from .progress import Meter
from .progress import Progress as Progress
from .remote import ExecutorLost, Remote
from .units import Task, perform

T = TypeVar("T")

MAX_THREADS = 1024
REFUSE_SECONDS = 86_400
POLL_SECONDS = 0.2

# The threads that the user gave to the call in progress.
_given_threads: ContextVar[int | None] = ContextVar("threads", default=None)


class Runner:
    """One call's threads, executor and checkpoint.

    A runner that is made within another, as for a theory's series, keeps to the same `threads`.
    """

    def __init__(
        self,
        threads: int | None = None,
        executor: Executor | None = None,
        progress: Progress | None = None,
        force: bool = False,
    ) -> None:
        self._given = threads = _given_threads.get() if threads is None else threads
        if threads is None:
            threads = min(usable_cores(), MAX_THREADS) if executor is None else 1
        self.threads = whole_number("threads", threads, 1, MAX_THREADS)
        self._remote = None if executor is None else Remote(executor, self.threads)
        self._local = Local(self.threads)
        self._place = self._remote or self._local
        self.networks, self.built = self._local.networks, self._local.built
        self._meter, self.force = Meter(progress, lambda: self.cores), force
        self._checkpoint: Checkpoint | None = None
        self._unsaved: dict[str, Any] = {}
        self._estimates: dict[str, tuple[float, float]] = {}
        self._waiting: list[Iterator[Task]] = []
        self._flying: dict[Future[Any], Task] = {}
        self._keeping = ExitStack()

    def __enter__(self) -> Runner:
        self._outer_threads = _given_threads.set(self._given)
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        _given_threads.reset(self._outer_threads)
        self._local.stop()
        try:
            self._keeping.close()  # First, since whoever stopped us may not wait.
        finally:
            for future in self._flying:
                future.cancel()
            self._local.close()
            self._meter.close()
        if isinstance(error, KeyboardInterrupt) and self._meter.best:
            error.args = (f"so far, {self._meter.best}",)
        if isinstance(error, ExecutorLost):
            advice = f"With {argument('checkpoint')}, a run can be resumed"
            if self._checkpoint:
                advice = f"Finished work is in {self._checkpoint.path}: run this again to resume"
            raise SawnetError(f"{error}. {advice}") from error.__cause__

    @property
    def workers(self) -> _core.Workers:
        return self._local.workers

    @property
    def cores(self) -> int:
        return self.threads * self._remote.capacity if self._remote else self._local.threads

    @property
    def is_remote(self) -> bool:
        return self._remote is not None

    @property
    def seconds_done(self) -> float:
        """The price, in core-seconds, of the units done so far."""
        return self._meter.seconds_done

    def tell(self, method: str, mu: float, mu_err: float) -> None:
        """Give a method's latest estimate. The progress bar and Ctrl-C show the most precise."""
        self._estimates[method] = (mu_err, mu)
        known = [estimate for estimate in self._estimates.values() if math.isfinite(estimate[1])]
        self._meter.best = f"μ = {in_full(*reversed(min(known)))}" if known else ""

    def forget_estimates(self) -> None:
        self._estimates, self._meter.best = {}, ""

    def is_within_a_day(self, seconds: float) -> bool:
        return seconds <= REFUSE_SECONDS * self.cores

    def accepts(self, seconds: float) -> bool:
        return self.force or self.is_within_a_day(seconds)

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
        future = self._local.call(function, *arguments)
        while not wait([future], POLL_SECONDS).done:
            self._tend()
        return future.result()

    def resume(self, checkpoint: PathLike | None, request: dict[str, Any]) -> None:
        if checkpoint is not None:
            self._keeping.enter_context(tidy_termination())
            self._checkpoint = Checkpoint(checkpoint, request)
            self._keeping.callback(self._checkpoint.close)

    def settle(self, name: str, choose: Callable[[], Any]) -> Any:
        """Make a choice once: a resumed run keeps it, even if this release would choose anew."""
        stored = self._unsaved.get(name, self._checkpoint and self._checkpoint.get(name))
        if stored is None:
            stored = self._unsaved[name] = choose()
        return stored

    def recalls(self, name: str) -> bool:
        """Whether the checkpoint holds this choice from an earlier run."""
        return self._checkpoint is not None and self._checkpoint.get(name) is not None

    def run(self, tasks: Iterable[Task], seconds: float, later: float = 0.0) -> None:
        """Do tasks that should take `seconds` of one core. Outcomes are collected in any order.

        Work in rounds calls this again and again, with the core-seconds expected `later`.
        That is infinite while nothing can be said of them.
        """
        self._meter.begin(seconds + later)
        self._place.begin()
        self._waiting = [iter(tasks)]
        while self._waiting or self._flying:
            if not self._waiting:
                self._receive()
            elif (task := next(self._waiting[-1], None)) is None:
                self._waiting.pop()
            else:
                self._start(task)
        self._save_choices()
        if not later:
            self._meter.finish()

    def _start(self, task: Task) -> None:
        outcome = self._checkpoint and self._checkpoint.get(json.dumps(task.unit.key))
        if outcome is not None:
            self._meter.skip(self._collect(task, outcome))
            return
        while not self._place.room_for(task, len(self._flying)):
            self._receive()
        self._save_choices()
        self._submit(task)

    def _submit(self, task: Task, again: bool = False) -> None:
        if self._remote:
            future = self._remote.submit(task, again)
        else:
            future = self._local.call(perform, task.unit, task.base, self.networks, self.workers)
        self._flying[future] = task

    def _save_choices(self) -> None:
        if self._checkpoint and self._unsaved:
            for name, choice in self._unsaved.items():
                self._checkpoint.put(name, choice)
            self._unsaved = {}
            self._checkpoint.commit_if_due()

    def _receive(self) -> None:
        wait(self._flying, POLL_SECONDS, FIRST_COMPLETED)
        # `wait` overlooks futures that were cancelled before they started.
        done = [future for future in self._flying if future.done()]
        # Successes come first, so that a failure beside them does not lose them.
        for future in sorted(done, key=lambda f: f.cancelled() or f.exception() is not None):
            task = self._flying.pop(future)
            outcome = self._remote.outcome(task, future) if self._remote else future.result()
            if outcome is None:
                self._submit(task, again=True)
                continue
            if self._checkpoint:
                self._checkpoint.put(json.dumps(task.unit.key), outcome)
            self._meter.advance(self._collect(task, outcome))
        if self._waiting or self._flying:
            self._tend()

    def _collect(self, task: Task, outcome: Any) -> float:
        """Returns the seconds of work that are now behind us."""
        if (more := task.collect(task.unit, outcome)) is None:
            return task.seconds
        self._waiting.append(iter(more))
        return 0.0

    def _tend(self) -> None:
        """What must go on while we wait."""
        if self._checkpoint:
            self._checkpoint.commit_if_due()
        self._meter.advance(0, self._place.under_way([*self._flying.values()]))


def checked_seed(seed: int | None) -> int | None:
    return None if seed is None else whole_number("seed", seed, 0, 2**64 - 1)


def seed_or_drawn(seed: int | None) -> int:
    # Short enough to type, and for any JSON reader to keep exact.
    return secrets.randbelow(10**9) if seed is None else seed
