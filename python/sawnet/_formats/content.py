"""From a path or a stream to its content, whatever its packing, encoding and line ends."""

from __future__ import annotations

import importlib
import io
import os
import re
import sys
import zipfile
import zlib
from typing import IO, Any

from .._errors import SawnetError
from .catalogue import FORMATS, UNREAD_BINARY, Format, refuse_unread, suffix_of
from .syntax import error_at, line_at, listed, option, shown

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
_PAPERWORK = re.compile(r"(^|/)(\.|__MACOSX|readme|licen[cs]e)|(/|\.(md|html?|pdf|png))$", re.I)


def name_of(source: Any) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fsdecode(source)
    name = getattr(source, "name", None)
    return name if isinstance(name, str) and name else "the input"


def load(source: Any) -> Any:
    """Bytes, or text from a file that is open as text."""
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


def unpack(content: Any, member: str | None) -> tuple[Any, Format | None, str]:
    """The content inside any packing, its format if that is binary, and its name in a zip."""
    content, format, names = _identify(content)
    if names and not format:
        member = _chosen_member(names, member)
        content, format, names = _identify(unzip(content, [member])[0])
        if names and not format:
            raise SawnetError("a zip inside a zip is not read: unpack the outer one")
    elif member is not None:
        raise SawnetError(f"{option('member')} applies only to a zip of several files or arrays")
    return content, format, member or ""


def unzip(data: bytes, names: list[str]) -> list[bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _check_size(sum(archive.getinfo(name).file_size for name in names))
            return [_read_bounded(archive.open(name)) for name in names]
    except Exception as error:  # each codec has errors of its own
        raise SawnetError(f"cannot be unzipped: {error}") from None


def names_in_zip(data: bytes) -> list[str]:
    try:
        return zipfile.ZipFile(io.BytesIO(data)).namelist()
    except Exception as error:
        raise SawnetError(f"the zip archive is damaged or cut short: {error}") from None


def decode(content: bytes | str, encoding: str | None) -> tuple[str, list[str]]:
    """The text with "\\n" for every line end, and a note if its encoding was guessed."""
    text, notes = (content, []) if isinstance(content, str) else _decode(content, encoding)
    # Files joined end to end keep their byte-order marks, and DOS ended a file with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = line_at(text, text.index("\0"))
        raise error_at(line, f"a NUL character: if the file is text, {_name_encoding('utf-16')}")
    if not text or text.isspace():
        raise error_at(1, "the file is empty")
    return text, notes


def _name_encoding(example: str) -> str:
    return f"name its encoding, as in {option('encoding', example)}"


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise SawnetError(f"its contents are past the limit of {MAX_BYTES:,} bytes")


def _read_bounded(file: IO[Any]) -> Any:
    chunks, size = [], 0
    while chunk := file.read(_CHUNK):
        chunks.append(chunk)
        size += len(chunk)
        _check_size(size)
    return chunks[0][:0].join(chunks) if chunks else b""


def _identify(data: Any) -> tuple[Any, Format | None, list[str]]:
    """The data decompressed, their format if it is binary, and their names if they are a zip."""
    if isinstance(data, str):
        return data, None, []
    for module, magic in _COMPRESSIONS.items():
        if re.match(magic, data):
            try:
                with importlib.import_module(module).open(io.BytesIO(data)) as file:
                    data = _read_bounded(file)
            except Exception as error:  # each codec has errors of its own
                raise SawnetError(f"cannot be decompressed: {error}") from None
            break
    head = data[:512].decode("latin-1")
    is_zip = head.startswith(("PK\x03\x04", "PK\x05\x06"))
    names = names_in_zip(data) or ["/"] if is_zip else []
    signs = [f"PK\x03\x04{name}" for name in names] or [head]
    for format in FORMATS.values():
        if format.binary and any(re.match(format.mark, sign) for sign in signs):
            return data, format, names
    refuse_unread(UNREAD_BINARY, head)
    return data, None, names


def _chosen_member(names: list[str], member: str | None) -> str:
    """The only file that is not paperwork, such as `karate.txt` beside `karate.gml`."""
    files = [name for name in names if not _PAPERWORK.search(name)]
    if member is not None:
        for name in (name for name in names if name in (member, f"{member}.npy")):
            return name
        raise SawnetError(f"the zip has no {shown(str(member))}, but {listed(files)}")
    suffixes = {suffix for format in FORMATS.values() for suffix in format.suffixes.split()}
    likely = [name for name in files if suffix_of(name) in suffixes - {".txt", ".json"}]
    notes = {os.path.splitext(name)[0] + ".txt" for name in likely}
    if len(files := [name for name in files if name not in notes]) == 1:
        return files[0]
    if not files:
        raise SawnetError("the zip holds no network")
    example = option("member", next((n for n in files if "edge" in n.lower()), files[0]))
    raise SawnetError(f"the zip holds {listed(files)}: choose one, as in {example}")


def _decode(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    encoding = encoding or _marked_encoding(data)
    try:
        return data.decode(encoding or "utf-8"), []
    except UnicodeDecodeError as error:
        if encoding is not None:
            line = data.count(b"\n", 0, error.start) + 1
            raise error_at(line, f"not valid {encoding}; {_name_encoding('cp1251')}") from None
    except (LookupError, TypeError, ValueError):
        raise SawnetError(f"{encoding!r} is not a known text encoding") from None
    # A wrong code page misspells names but keeps them distinct, so the graph is the same.
    text = data.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES)
    return text, [
        f"not UTF-8, so read as Windows-1252; if names look wrong, {_name_encoding('cp1251')}"
    ]


def _marked_encoding(data: bytes) -> str | None:
    for encoding, sign in _ENCODING_SIGNS.items():
        if re.match(sign, data):
            return encoding
    declared = _XML_ENCODING.match(data)
    return declared[1].decode() if declared else None
