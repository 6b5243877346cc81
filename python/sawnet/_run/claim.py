"""Keeping a file to one run.

SQLite's locks are not enough. It takes a file system without locks for a busy file, and a process
loses all its POSIX locks on a file when it closes any descriptor of it, as copying the file does.
"""

from __future__ import annotations

import errno
import os
import struct
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

LOCK_SECONDS = 2
# Bytes that hold no data, and that SQLite does not lock.
POSIX_BYTE, LASTING_BYTE = 2**40, 2**40 + 1
BUSY = (errno.EACCES, errno.EAGAIN)


class InUse(Exception):
    """Its text says by whom."""


class Claim(NamedTuple):
    descriptor: int
    is_locked: bool


class _Held:
    """The descriptors of the files that this process has claimed."""

    descriptors: set[int] = set()  # noqa: RUF012
    guard = threading.Lock()

    @classmethod
    def disown(cls) -> None:
        """A forked child that outlived its parent would otherwise keep the parent's locks."""
        for descriptor in cls.descriptors:
            os.close(descriptor)
        cls.descriptors, cls.guard = set(), threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_Held.disown)


@contextmanager
def claimed(path: Path) -> Iterator[Claim]:
    """Open the file, or make it, and lock it if its file system can."""
    with _Held.guard:
        if path.exists() and any(
            os.path.samestat(path.stat(), os.fstat(held)) for held in _Held.descriptors
        ):
            raise InUse("another run in this process")
        descriptor = os.open(path, os.O_RDWR | os.O_CREAT | getattr(os, "O_BINARY", 0), 0o644)
        _Held.descriptors.add(descriptor)
    try:
        yield Claim(descriptor, _wait_for_lock(descriptor))
    finally:
        with _Held.guard, suppress(KeyError):
            _Held.descriptors.remove(descriptor)
            os.close(descriptor)


def _wait_for_lock(descriptor: int) -> bool:
    deadline = time.monotonic() + LOCK_SECONDS
    while True:
        try:
            _lock(descriptor)
            return True
        except OSError as error:
            if error.errno not in BUSY:
                return False
        if time.monotonic() > deadline:
            raise InUse("another process")
        time.sleep(0.05)


def _lock(descriptor: int) -> None:
    if sys.platform == "win32":
        return  # SQLite's own locks do there.
    import fcntl

    if lasting := getattr(fcntl, "F_OFD_SETLK", None):
        # Linux ties this kind to our descriptor, so closing another does not drop it.
        try:
            request = struct.pack("hhqqi4x", fcntl.F_WRLCK, os.SEEK_SET, LASTING_BYTE, 1, 0)
            fcntl.fcntl(descriptor, lasting, request)
        except OSError as error:
            if error.errno in BUSY:
                raise
    # The kind that SQLite takes, so this tells whether it can.
    fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB, 1, POSIX_BYTE)
