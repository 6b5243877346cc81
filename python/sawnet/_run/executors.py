"""What the `Executor` interface does not tell: how much fits at once, and what a failure means."""

from __future__ import annotations

import sys
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from .._errors import SawnetError
from .._machine import usable_cores

UNKNOWN_CAPACITY = 64
ANSWER_SECONDS = 10


class Pool:
    """Any executor.

    Attributes:
        capacity: How many units it can do at once, as far as is known.
    """

    def __init__(self, executor: Any, capacity: int) -> None:
        self._executor, self.capacity = executor, capacity

    def submit(self, *call: Any) -> Future[Any]:
        future: Future[Any] = self._executor.submit(*call)
        return future

    def survey(self) -> str:
        """Brings `capacity` up to date. Returns the reason that work must wait, if there is one."""
        return ""

    def killed_its_workers(self, error: BaseException | None) -> bool:
        return False

    def is_cut_off(self, error: BaseException) -> bool:
        """Whether the error came of losing the connection to a scheduler."""
        return False


class DaskPool(Pool):
    """A Dask client, or an executor that one has made.

    Such an executor has no public way back to its client. The default client is nearly always the
    one, so it stands in for the size of the cluster. It is not trusted for more than that.
    """

    def __init__(self, given: Any) -> None:
        import distributed

        self._is_our_client = isinstance(given, distributed.Client)
        super().__init__(given.get_executor() if self._is_our_client else given, UNKNOWN_CAPACITY)
        self._client: Any = given if self._is_our_client else None
        with suppress(ValueError):  # There may be no default client.
            self._client = self._client or distributed.Client.current()

    def submit(self, *call: Any) -> Future[Any]:
        # Dask would answer a second attempt at a pure task with the first one's failure.
        future: Future[Any] = self._executor.submit(*call, pure=False)
        return future

    def survey(self) -> str:
        from asyncio import TimeoutError  # Not the built-in one before Python 3.11.

        if self._client is None:
            return ""
        try:
            if self._client.status != "running":
                raise ConnectionError
            self.capacity = sum(self._client.nthreads(callback_timeout=ANSWER_SECONDS).values())
        except TimeoutError:
            return "the Dask scheduler does not answer; waiting for it"
        except Exception as error:
            if self._is_our_client:
                raise ConnectionError from error
            self._client = None  # The default client may have nothing to do with this executor.
        return "" if self.capacity else "the Dask scheduler has no workers; waiting for one"

    def killed_its_workers(self, error: BaseException | None) -> bool:
        from distributed import KilledWorker

        return isinstance(error, KilledWorker)

    def is_cut_off(self, error: BaseException) -> bool:
        from distributed.comm.core import CommClosedError

        has_stopped = self._is_our_client and self._client.status != "running"
        return has_stopped or isinstance(error, CommClosedError | ConnectionError)


def pool_of(executor: Any, threads: int) -> Pool:
    """`threads` is what each unit will use."""
    if not hasattr(executor, "submit"):
        raise SawnetError(f"executor must be a concurrent.futures.Executor, not {executor!r}")
    if isinstance(executor, ThreadPoolExecutor | ProcessPoolExecutor):
        return Pool(executor, max(1, usable_cores() // threads))  # They share this machine.
    if "distributed" in sys.modules:  # Otherwise this cannot be Dask's, and the import is slow.
        from distributed import Client
        from distributed.cfexecutor import ClientExecutor

        if isinstance(executor, Client | ClientExecutor):
            return DaskPool(executor)
    return Pool(executor, UNKNOWN_CAPACITY)
