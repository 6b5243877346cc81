"""Finished units and settled choices, kept in SQLite. `docs/results.md` gives the format."""

from __future__ import annotations

import json
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .._errors import SawnetError
from .._files import PathLike, check_writable

FORMAT_VERSION = 1
APPLICATION_ID = b"SAWN"
SQLITE_MAGIC = b"SQLite format 3\0"
LOCK_SECONDS = 2


class Checkpoint:
    """A store of JSON values that belongs to one request, and to one process at a time.

    A new file gets its request with its first value, so a run that is refused leaves nothing.
    """

    def __init__(self, path: PathLike, request: dict[str, Any]) -> None:
        self.path, self._request = Path(path), json.loads(json.dumps(request))
        check_writable(path)
        self._created = not self.path.exists()
        with self._explained():
            self._check_header()
            self._db = sqlite3.connect(self.path.resolve(), LOCK_SECONDS, isolation_level=None)
            try:
                # Only a lock once won may be kept: a loser that kept its own would block both.
                self._db.execute("BEGIN EXCLUSIVE")
                self._db.execute("PRAGMA locking_mode = EXCLUSIVE")
                self._is_new = self._db.execute("PRAGMA user_version").fetchone() == (0,)
                self._db.execute("ROLLBACK")
                if not self._is_new:
                    self._check_records()
                    self._check_request()
            except BaseException:
                self._db.close()
                raise

    def get(self, key: str) -> Any:
        if self._is_new:
            return None
        with self._explained():
            row = self._db.execute("SELECT value FROM records WHERE key = ?", (key,)).fetchone()
        return row and json.loads(zlib.decompress(row[0]))

    def put(self, records: dict[str, Any]) -> None:
        with self._explained():
            self._db.execute("BEGIN")
            if self._is_new:
                self._db.execute(f"PRAGMA application_id = {int.from_bytes(APPLICATION_ID, 'big')}")
                self._db.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
                self._db.execute("CREATE TABLE records (key TEXT PRIMARY KEY, value BLOB, crc INT)")
                records = {"request": self._request, **records}
            for key, value in records.items():
                blob = zlib.compress(json.dumps(value).encode(), 1)
                row = (key, blob, zlib.crc32(key.encode() + blob))
                self._db.execute("INSERT OR REPLACE INTO records VALUES (?, ?, ?)", row)
            self._db.execute("COMMIT")
        self._is_new = False

    def close(self) -> None:
        self._db.close()
        if self._created and self._is_new:
            self.path.unlink(missing_ok=True)

    def _check_header(self) -> None:
        """Read the header ourselves: SQLite may write to a database just by opening it."""
        if self._created:
            return
        header = b"not a file"
        if self.path.is_file():
            with self.path.open("rb") as file:
                header = file.read(100)
        if header and not (header.startswith(SQLITE_MAGIC) and header[68:72] == APPLICATION_ID):
            raise self._refusal("is not a sawnet checkpoint")
        version = int.from_bytes(header[60:64], "big")
        if version > FORMAT_VERSION:
            raise self._refusal(f"has the newer format {version}: upgrade sawnet to resume it")

    def _check_records(self) -> None:
        intact = self._db.execute("PRAGMA integrity_check").fetchall() == [("ok",)] and all(
            isinstance(key, str)
            and isinstance(blob, bytes)
            and zlib.crc32(key.encode() + blob) == crc
            for key, blob, crc in self._db.execute("SELECT key, value, crc FROM records")
        )
        if not intact or self.get("request") is None:
            raise self._refusal("is damaged")

    def _check_request(self) -> None:
        stored = self.get("request") | {"seed": self.get("seed")}
        for name, now in self._request.items():
            was = stored.get(name)
            if now == was or (name == "seed" and now is None):
                continue
            if name in ("graph", "lattice definition", "choice of starts"):
                raise self._refusal(f"was made for another {name}")
            was, now = ("the default" if value is None else value for value in (was, now))
            raise self._refusal(f"was made with other parameters: {name} was {was}, and is {now}")

    def _refusal(self, cause: str) -> SawnetError:
        return SawnetError(f"checkpoint {self.path} {cause}. It was left untouched")

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError, UnicodeError) as error:
            if "locked" in str(error):
                raise self._refusal("is in use by another process") from error
            if isinstance(error, OSError) or any(w in str(error) for w in ("I/O", "full", "open")):
                raise SawnetError(f"cannot use checkpoint {self.path}: {error}") from error
            raise self._refusal(f"is damaged ({error})") from error
