"""Connecting to the Dask scheduler that `--scheduler` names."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

import sawnet

from .._errors import SawnetError, optional_import, version_mismatch

CONNECT_SECONDS = 5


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
            if version != sawnet.__version__:
                raise version_mismatch(where, version, sawnet.__version__)
        yield client.get_executor(pure=False)


def _version_probe() -> Callable[[], str | None]:
    # A local function is pickled by value, so it runs where sawnet is missing.
    def version() -> str | None:
        try:
            return str(__import__("sawnet").__version__)
        except (ImportError, AttributeError):
            return None

    return version
