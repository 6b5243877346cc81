"""Doing units on a `concurrent.futures.Executor`, whose workers may be other machines.

An executor cannot broadcast, so a worker keeps the sources that it has been sent, and hands a
unit back if it lacks the one needed. That also serves workers that join late or restart.
"""

from __future__ import annotations

import logging
import os
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

from .. import _core
from .._errors import SawnetError, optional_import, warn
from .units import Built, Recent, Source, Unit, perform

CONNECT_SECONDS = 5
UNKNOWN_CAPACITY = 64


class _Kept:
    """What a worker process keeps between units."""

    sources: Recent[list[Source]]
    networks: Recent[Built]

    @classmethod
    def reset(cls) -> None:
        cls.sources, cls.networks = Recent(4), Recent(4)


_Kept.reset()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_Kept.reset)  # A lock may have been held at the fork.


def perform_remotely(version: str, unit: Unit, source: Source | None, threads: int) -> Any:
    """The unit's outcome, or None to ask for its source."""
    if version != _core.__version__:
        raise SawnetError(_mismatch("a worker", _core.__version__, version))
    kept = _Kept.sources.get(unit.draw.source, list)
    if source is not None:
        kept[:] = [source]
    return perform(unit, kept[0], _Kept.networks, _core.Workers(threads)) if kept else None


def capacity(executor: Executor) -> int:
    """How many units it can do at once. The Executor interface has no public way to ask."""
    if client := getattr(executor, "_client", None):
        return max(1, int(sum(client.nthreads().values())))
    return int(getattr(executor, "_max_workers", UNKNOWN_CAPACITY))


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    distributed = optional_import("distributed", "--scheduler", "distributed")
    # Dask logs tracebacks for faults that are reported here in one line.
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise SawnetError(f"cannot reach a Dask scheduler at {address}: {error}") from error
    with client:
        probe = _version_probe()
        workers = client.run(probe)
        # The scheduler unpickles tasks, so it needs sawnet too.
        found = {"the scheduler": client.run_on_scheduler(probe)}
        for where, version in (found | {f"worker {w}": v for w, v in workers.items()}).items():
            if version != _core.__version__:
                raise SawnetError(_mismatch(where, version, _core.__version__))
        if not workers:
            warn(f"the scheduler at {address} has no workers yet; waiting for one")
        yield client.get_executor(pure=False)


def _version_probe() -> Callable[[], str | None]:
    # A local function is pickled by value, so it runs where sawnet is missing.
    def version() -> str | None:
        try:
            return str(__import__("sawnet").__version__)
        except (ImportError, AttributeError):
            return None

    return version


def _mismatch(where: str, theirs: str | None, ours: str) -> str:
    has = f"sawnet {theirs}" if theirs else "no sawnet"
    return f"version mismatch: {where} has {has}; install sawnet {ours} there"
