"""Doing units on a `concurrent.futures.Executor`, whose workers may be other machines.

An executor cannot broadcast, so a worker keeps the bases that it has been sent, and hands a
unit back if it lacks the one needed. That also serves workers that join late or restart.
"""

from __future__ import annotations

import os
from concurrent.futures import Executor
from typing import Any

from .. import _core
from .._errors import version_mismatch
from .networks import Base, Built
from .units import Recent, Unit, perform

UNKNOWN_CAPACITY = 64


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
        kept[:] = [base]
    return perform(unit, kept[0], _Kept.networks, _core.Workers(threads)) if kept else None


def capacity(executor: Executor) -> int:
    """How many units it can do at once. The Executor interface has no public way to ask."""
    if client := getattr(executor, "_client", None):
        return max(1, int(sum(client.nthreads().values())))
    return int(getattr(executor, "_max_workers", UNKNOWN_CAPACITY))
