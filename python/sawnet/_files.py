"""Writing files so that a failure leaves the old contents whole."""

from __future__ import annotations

import os
import shutil
import tempfile
import uuid
from pathlib import Path

from ._errors import SawnetError

PathLike = str | os.PathLike[str]


def check_writable(path: PathLike) -> None:
    """Fail now, before any work, if `write_atomically` would be refused."""
    target = Path(path)
    try:
        if target.is_dir():
            raise SawnetError(f"cannot write {path}: it is a folder")
        if target.exists() and not os.access(target, os.W_OK):
            raise SawnetError(f"cannot write {path}: Permission denied")
        if not _is_stream(target):
            tempfile.TemporaryFile(dir=target.resolve().parent).close()
    except OSError as error:
        raise SawnetError(f"cannot write {path}: {error.strerror}") from error


def write_atomically(path: PathLike, content: str | bytes) -> None:
    data = content.encode() if isinstance(content, str) else content
    try:
        if _is_stream(Path(path)):
            Path(path).write_bytes(data)
        else:
            _replace(Path(path).resolve(), data)
    except OSError as error:
        raise SawnetError(f"cannot write {path}: {error.strerror}") from error


def _is_stream(path: Path) -> bool:
    """A device or a pipe must be written to: renaming over it would destroy it."""
    return path.exists() and not path.is_file()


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
