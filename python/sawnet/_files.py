"""Writing files so that a failure leaves the old contents whole, and is never silent."""

from __future__ import annotations

import os
import select
import shutil
import stat
import sys
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ._errors import SawnetError

PathLike = str | os.PathLike[str]

MOST_LINKS = 40


def check_writable(path: PathLike) -> None:
    """Fail now, before any work, if `write_atomically` would be refused."""
    with _writing(path):
        if (descriptor := descriptor_of(path)) is not None:
            os.fstat(descriptor)
        elif os.path.exists(path) and not os.access(path, os.W_OK):
            raise SawnetError(f"cannot write {path}: Permission denied")
        elif not _is_stream(path):
            tempfile.TemporaryFile(dir=Path(os.path.realpath(path)).parent).close()


def write_atomically(path: PathLike, content: str | bytes) -> None:
    data = content.encode() if isinstance(content, str) else content
    with _writing(path):
        if (descriptor := descriptor_of(path)) is not None:
            if descriptor == 1 and sys.stdout:
                sys.stdout.flush()
            write_all(descriptor, data)
        elif _is_stream(path):
            Path(path).write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)


def write_all(descriptor: int, data: bytes) -> None:
    """One `write` may take only a part, and say nothing until the next."""
    rest = memoryview(data)
    while rest:
        try:
            rest = rest[os.write(descriptor, rest) :]
        except BlockingIOError:
            select.select([], [descriptor], [])


def descriptor_of(path: PathLike) -> int | None:
    """The open descriptor that a path such as /dev/stdout stands for.

    The file behind it may be a log that the shell appends to, and is not ours to replace.
    """
    descriptors = {os.path.realpath(folder) for folder in ("/dev/fd", "/proc/self/fd")}
    for _ in range(MOST_LINKS):
        folder, name = os.path.split(path)
        if name.isdecimal() and len(name) < 10 and os.path.realpath(folder) in descriptors:
            return int(name)
        if not os.path.islink(path):
            break
        path = os.path.join(folder, os.readlink(path))
    return None


@contextmanager
def _writing(path: PathLike) -> Iterator[None]:
    if os.path.isdir(path):
        raise SawnetError(f"cannot write {path}: it is a folder")
    if os.path.basename(path) in ("", ".", ".."):
        raise SawnetError(
            f"cannot write {os.fspath(path) or repr('')}: it names a folder, not a file"
        )
    try:
        yield
    except OSError as error:
        raise SawnetError(f"cannot write {path}: {error.strerror}") from error


def _is_stream(path: PathLike) -> bool:
    """A device or a pipe must be written to: renaming over it would destroy it."""
    try:
        return not stat.S_ISREG(os.stat(path).st_mode)
    except FileNotFoundError:
        return False


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".sawnet-{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
