"""From a path or a stream to text, whatever its compression, encoding and line ends."""

from __future__ import annotations

import importlib
import io
import os
import re
import sys
import zlib
from typing import IO, Any

from .._errors import SawnetError
from .._files import PathLike
from .syntax import error_at, line_at

Source = PathLike | IO[bytes] | IO[str]

MAX_BYTES = 2**30
_CHUNK = 2**20
# Modules by name, because some builds of Python lack bz2 or lzma.
_COMPRESSIONS = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh[1-9](1AY&SY|\x17rE8P)", "lzma": rb"\xfd7zXZ"}
_ENCODING_SIGNS = {
    "utf-32": rb"\xff\xfe\0\0|\0\0\xfe\xff",
    "utf-16": rb"\xff\xfe|\xfe\xff",
    "utf-8": rb"\xef\xbb\xbf",
    "utf-16-le": rb"[^\0]\0[^\0]\0",
    "utf-16-be": rb"\0[^\0]\0[^\0]",
}
_XML_ENCODING = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["'](?!utf)([\w.-]+)""", re.I)
_STRAY_BYTES = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
_SET_ENCODING = "name the encoding with --encoding (encoding=)"


def source_name(source: Source) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fsdecode(source)
    if not hasattr(source, "read"):
        raise SawnetError(f"the source must be a path or an open file, not {type(source).__name__}")
    name = getattr(source, "name", None)
    return name if isinstance(name, str) and name else "the input"


def load_text(source: Source, encoding: str | None) -> tuple[str, list[str]]:
    """The text with "\\n" for every line end, and a note if its encoding was guessed."""
    content = _load(source)
    text, notes = (content, []) if isinstance(content, str) else _decode(_unpack(content), encoding)
    # Files joined end to end keep their byte-order marks, and DOS ended a file with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = line_at(text, text.index("\0"))
        raise error_at(line, f"a NUL character: if the file is text, {_SET_ENCODING}")
    if not text or text.isspace():
        raise error_at(1, "the file is empty")
    return text, notes


def _load(source: Source) -> Any:
    try:
        if source == "-":
            if sys.stdin is None:
                raise ValueError("it is closed")
            return _read_bounded(getattr(sys.stdin, "buffer", sys.stdin))
        if isinstance(source, str | os.PathLike):
            with open(source, "rb") as file:
                return _read_bounded(file)
        return _read_bounded(source)
    except (OSError, EOFError, ValueError, zlib.error) as error:
        raise SawnetError(f"cannot be read: {getattr(error, 'strerror', None) or error}") from None


def _read_bounded(file: IO[Any]) -> Any:
    chunks, size = [], 0
    while chunk := file.read(_CHUNK):
        chunks.append(chunk)
        size += len(chunk)
        if size > MAX_BYTES:
            raise SawnetError(f"its contents are past the limit of {MAX_BYTES:,} bytes")
    return chunks[0][:0].join(chunks) if chunks else b""


def _unpack(data: bytes) -> bytes:
    for module, magic in _COMPRESSIONS.items():
        if re.match(magic, data):
            try:
                with importlib.import_module(module).open(io.BytesIO(data)) as file:
                    data = _read_bounded(file)
            except Exception as error:  # each codec has errors of its own
                raise SawnetError(f"cannot be decompressed: {error}") from None
            break
    if data.startswith(b"PK\x03\x04") or data[257:263] in (b"ustar\0", b"ustar "):
        raise SawnetError("this is an archive or a workbook: unpack it, or save the sheet as CSV")
    return data


def _decode(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    encoding = encoding or _marked_encoding(data)
    try:
        return data.decode(encoding or "utf-8"), []
    except UnicodeDecodeError as error:
        if encoding is not None:
            line = data.count(b"\n", 0, error.start) + 1
            raise error_at(line, f"not valid {encoding}; {_SET_ENCODING}") from None
    except (LookupError, TypeError, ValueError):
        raise SawnetError(f"{encoding!r} is not a known text encoding") from None
    # A wrong code page misspells names but keeps them distinct, so the graph is the same.
    text = data.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES)
    return text, [f"not UTF-8, so read as Windows-1252; if names look wrong, {_SET_ENCODING}"]


def _marked_encoding(data: bytes) -> str | None:
    for encoding, sign in _ENCODING_SIGNS.items():
        if re.match(sign, data):
            return encoding
    declared = _XML_ENCODING.match(data)
    return declared[1].decode() if declared else None
