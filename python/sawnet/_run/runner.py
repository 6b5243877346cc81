"""The `Runner`, through which every call of sawnet gets its work done.

A call uses it like this:

    with Runner(threads, executor, progress, force) as runner:
        runner.resume(checkpoint, request)         # Open the checkpoint, if there is one.
        seed = runner.choose_once("seed", draw)    # Make a choice, or recall it from there.
        runner.refuse_if_long(seconds, advice)
        runner.run(tasks, seconds)                 # Do one round of work.

For each task, `run` first looks in the checkpoint. If the outcome is not there, it starts the unit
on this process's threads or on the executor, and records the outcome when it comes. Either way, the
outcome then goes to the task's `collect`, which cannot tell where it came from.

Amounts of work are given as *prices*: the seconds that the work is forecast to take on one core.
"""

from __future__ import annotations

import json
import math
import secrets
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import ExitStack
from contextvars import ContextVar
from typing import Any, NamedTuple, ParamSpec, TypeVar

from .. import _core
from .._errors import SawnetError, argument, whole_number
from .._files import PathLike
from .._machine import tidy_termination, usable_cores
from .._output.text import in_full
from .checkpoint import Checkpoint
from .local import Local
from .networks import Base, Built, Draw
from .progress import Progress as Progress
from .progress import ProgressMeter
from .remote import ExecutorLost, Remote
from .units import Task, perform

P = ParamSpec("P")
T = TypeVar("T")

MAX_THREADS = 1024
SECONDS_PER_DAY = 86_400
# While it waits for work to finish, the runner wakes this often to commit and to show progress.
POLL_SECONDS = 0.2
# A refusal gives no figure for work of more days than this. The universe is 5e12 days old.
MOST_DAYS_TO_STATE = 1e14

# The `threads` that the user gave to the call that is in progress, if there is such a call.
_threads_of_outer_call: ContextVar[int | None] = ContextVar("threads", default=None)


class _Estimate(NamedTuple):
    """An estimate of μ. The error comes first, so that the least of several is the most precise."""

    error: float
    mu: float


class Runner:
    """One call's threads, executor, checkpoint and progress. Use it in a `with` statement.

    One runner may be made while another is at work, as when a theory needs a lattice's series to be
    counted. Unless it is given `threads` of its own, the inner runner takes those of the outer.

    Attributes:
        threads: The threads of this process or, with an executor, those that each unit may use.
        force: Whether to accept work that would take more than a day.
        networks: The networks that this process has built most recently.
    """

    def __init__(
        self,
        threads: int | None = None,
        executor: Executor | None = None,
        progress: Progress | None = None,
        force: bool = False,
    ) -> None:
        if threads is None:
            threads = _threads_of_outer_call.get()
        self._given_threads = threads
        if threads is None:
            threads = min(usable_cores(), MAX_THREADS) if executor is None else 1
        self.threads = whole_number("threads", threads, least=1, most=MAX_THREADS)
        self.force = force
        self._remote = None if executor is None else Remote(executor, self.threads)
        # Even with an executor, the planning is done on local threads.
        self._local = Local(self.threads)
        self._place_for_units = self._remote or self._local
        self.networks = self._local.networks
        self._meter = ProgressMeter(progress, count_cores=lambda: self.cores)
        self._estimates: dict[str, _Estimate] = {}
        self._checkpoint: Checkpoint | None = None
        self._checkpoint_cleanup = ExitStack()
        self._unsaved_choices: dict[str, object] = {}
        # The tasks not yet started. It is a stack: those that replace a task go before the rest.
        self._waiting: list[Iterator[Task]] = []
        self._running: dict[Future[object], Task] = {}

    def __enter__(self) -> Runner:
        self._context_token = _threads_of_outer_call.set(self._given_threads)
        return self

    def __exit__(self, _type: object, error: BaseException | None, _traceback: object) -> None:
        _threads_of_outer_call.reset(self._context_token)
        self._local.stop()
        try:
            # Save before waiting for any thread, since whoever stopped us may soon kill us.
            self._checkpoint_cleanup.close()
        finally:
            for future in self._running:
                future.cancel()
            self._local.close()
            self._meter.close()
        if isinstance(error, KeyboardInterrupt) and self._meter.best_estimate:
            error.args = (f"so far, {self._meter.best_estimate}",)
        if isinstance(error, ExecutorLost):
            advice = f"With {argument('checkpoint')}, a run can be resumed"
            if self._checkpoint:
                advice = f"Finished work is in {self._checkpoint.path}: run this again to resume"
            raise SawnetError(f"{error}. {advice}") from error.__cause__

    @property
    def workers(self) -> _core.Workers:
        """This process's pool of Rust threads."""
        return self._local.workers

    @property
    def cores(self) -> int:
        """How many cores work on the units, here or on the executor."""
        return self.threads * self._remote.capacity if self._remote else self._local.threads

    @property
    def is_remote(self) -> bool:
        """Whether the units go to an executor."""
        return self._remote is not None

    @property
    def seconds_done(self) -> float:
        """The price of the units done so far, without those that were found in the checkpoint."""
        return self._meter.seconds_done

    def note_estimate(self, method: str, mu: float, mu_err: float) -> None:
        """Note a method's latest estimate of μ. The bar and Ctrl-C show the most precise one."""
        self._estimates[method] = _Estimate(error=mu_err, mu=mu)
        finite = [estimate for estimate in self._estimates.values() if math.isfinite(estimate.mu)]
        best = min(finite, default=None)
        self._meter.best_estimate = "" if best is None else f"μ = {in_full(best.mu, best.error)}"

    def forget_estimates(self) -> None:
        """Drop what `note_estimate` was told, because the work moves on to another μ."""
        self._estimates = {}
        self._meter.best_estimate = ""

    def is_within_a_day(self, seconds: float) -> bool:
        """Whether our cores would finish work of this price in a day."""
        return seconds <= SECONDS_PER_DAY * self.cores

    def accepts(self, seconds: float) -> bool:
        """Whether work of this price may be started."""
        return self.force or self.is_within_a_day(seconds)

    def refuse_if_long(self, seconds: float, advice: str) -> None:
        """Raise an error, with this advice, unless work of this price may be started."""
        if self.accepts(seconds):
            return
        cores = self.cores
        duration = _duration_text(days=seconds / cores / SECONDS_PER_DAY)
        machine = "1 core" if cores == 1 else f"{cores} cores"
        raise SawnetError(
            f"this would take {duration} on {machine}. {advice}. "
            f"To insist, add {argument('force', True)}"
        )

    def call(self, function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        """Call a function that spends long in Rust, in such a way that Ctrl-C can break it off.

        This is for work that is no unit, such as planning. It always runs in this process, and its
        result is not recorded.
        """
        future = self._local.call(function, *args, **kwargs)
        while not wait([future], timeout=POLL_SECONDS).done:
            self._commit_and_show_progress()
        return future.result()

    def built(self, draw: Draw, base: Base) -> Built:
        """The network that `draw` names, built in this process. If that may be slow, use `call`."""
        return self._local.built(draw, base)

    def resume(self, checkpoint: PathLike | None, request: Mapping[str, object]) -> None:
        """Open or create the checkpoint, if one is given. It must belong to this request."""
        if checkpoint is not None:
            self._checkpoint_cleanup.enter_context(tidy_termination())
            self._checkpoint = Checkpoint(checkpoint, request)
            self._checkpoint_cleanup.callback(self._checkpoint.close)

    def choose_once(self, name: str, choose: Callable[[], object]) -> Any:
        """Make a choice by calling `choose`, unless the checkpoint holds one under this name.

        The stored units make sense only with the seed and the plan that made them. So a resumed run
        keeps those choices, even if a newer release would choose otherwise. A choice is a JSON
        value other than None, and a tuple comes back from a checkpoint as a list.
        """
        choice = self._unsaved_choices.get(name)
        if choice is None:
            choice = self._stored(name)
        if choice is None:
            choice = choose()
            self._unsaved_choices[name] = choice
        return choice

    def recalls(self, name: str) -> bool:
        """Whether the checkpoint holds a choice of this name. A new choice is saved only later."""
        return self._stored(name) is not None

    def run(self, tasks: Iterable[Task], seconds: float, later: float = 0.0) -> None:
        """Do one round of tasks, and return when all are collected. They finish in any order.

        Args:
            tasks: The work. It is read only as fast as there is room to start it.
            seconds: The price of these tasks.
            later: The price of the rounds that are expected after this one, or infinity if it is
                not known yet. If it is 0, the progress reaches 1 at the end of this round.
        """
        self._meter.begin_round(expected_seconds=seconds + later)
        self._place_for_units.begin_round()
        self._waiting = [iter(tasks)]
        while self._waiting or self._running:
            if not self._waiting:
                self._receive_outcomes()
                continue
            task = next(self._waiting[-1], None)
            if task is None:
                self._waiting.pop()
            else:
                self._start(task)
        self._save_choices()
        if not later:
            self._meter.finish()

    def _stored(self, key: str) -> object:
        return self._checkpoint.get(key) if self._checkpoint else None

    def _start(self, task: Task) -> None:
        """Collect a task's outcome from the checkpoint, or else wait for room and submit it."""
        outcome = self._checkpoint.get(_checkpoint_key(task)) if self._checkpoint else None
        if outcome is not None:
            self._meter.skip(self._collect(task, outcome))
            return
        while not self._place_for_units.make_room_for(task, n_running=len(self._running)):
            self._receive_outcomes()
        self._save_choices()
        self._submit(task, is_retry=False)

    def _submit(self, task: Task, *, is_retry: bool) -> None:
        if self._remote:
            future = self._remote.submit(task, is_retry=is_retry)
        else:
            future = self._local.call(perform, task.unit, task.base, self.networks, self.workers)
        self._running[future] = task

    def _save_choices(self) -> None:
        """Choices are saved only once work starts, so a refused run leaves no checkpoint."""
        if self._checkpoint and self._unsaved_choices:
            for name, choice in self._unsaved_choices.items():
                self._checkpoint.put(name, choice)
            self._unsaved_choices = {}
            self._checkpoint.commit_if_due()

    def _receive_outcomes(self) -> None:
        """Wait a moment for units to finish. Record and collect the outcomes of those that have."""
        wait(self._running, timeout=POLL_SECONDS, return_when=FIRST_COMPLETED)
        # We do not use what `wait` returns: it overlooks futures cancelled before they started.
        finished = [future for future in self._running if future.done()]
        # A failure raises an error, so the successes go first, or they would never be recorded.
        for future in sorted(finished, key=_has_failed):
            task = self._running.pop(future)
            outcome = self._remote.outcome(task, future) if self._remote else future.result()
            if outcome is None:
                self._submit(task, is_retry=True)
                continue
            if self._checkpoint:
                self._checkpoint.put(_checkpoint_key(task), outcome)
            self._meter.advance(self._collect(task, outcome))
        if self._waiting or self._running:
            self._commit_and_show_progress()

    def _collect(self, task: Task, outcome: object) -> float:
        """Hand over an outcome. Returns the price of the work that this has completed."""
        replacements = task.collect(task.unit, outcome)
        if replacements is None:
            return task.seconds
        self._waiting.append(iter(replacements))
        return 0.0

    def _commit_and_show_progress(self) -> None:
        if self._checkpoint:
            self._checkpoint.commit_if_due()
        partial_seconds = self._place_for_units.partial_seconds(list(self._running.values()))
        self._meter.advance(0, partial_seconds)


def _checkpoint_key(task: Task) -> str:
    return json.dumps(task.unit.key)


def _has_failed(future: Future[object]) -> bool:
    return future.cancelled() or future.exception() is not None


def _duration_text(days: float) -> str:
    if days < 2 * 365:
        return f"about {days:.0f} days"
    if days < MOST_DAYS_TO_STATE:
        return f"about {days / 365:.2g} years"
    return "longer than the age of the universe"


def checked_seed(seed: int | None) -> int | None:
    """The user's seed, which must be None or fit in 64 bits."""
    return None if seed is None else whole_number("seed", seed, least=0, most=2**64 - 1)


def seed_or_drawn(seed: int | None) -> int:
    """The user's seed, or else a random one, short enough to type and for JSON to keep exact."""
    return secrets.randbelow(10**9) if seed is None else seed
