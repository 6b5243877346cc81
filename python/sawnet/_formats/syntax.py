"""Lines, fields and numbers, as every text format needs them, with errors that name the line."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._errors import SawnetError, argument
from .._network import check_limits, plural

Row = tuple[int, list[str]]  # a line number, and that line's fields
Pairs = NDArray[np.int64]  # the two sites of each bond

HEAD = 2**16  # the characters in which a format must show itself
SPACE = " "  # as a separator, any run of white space

_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|\.\d+)(e[+-]?\d+)?", re.I | re.A)
_WORD = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
_ESCAPE = re.compile(r"&#?\w{1,31};")


class Start(NamedTuple):
    """Where a format's content begins, and a note if a title stood above it."""

    line: int
    notes: list[str]


class LineError(SawnetError):
    """A fault on one line. Line 0 is for data that have no lines."""

    line: int
    cause: str


def error_at(line: int, cause: str) -> LineError:
    error = LineError(f"line {line}: {cause}" if line else cause)
    error.line, error.cause = line, cause
    return error


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def shown(text: str) -> str:
    """Part of a file, short and free of control characters, for a message."""
    return repr(text if len(text) <= 40 else text[:39] + "…")


def listed(names: Sequence[str]) -> str:
    return ", ".join(map(shown, names[:20])) + ", …" * (len(names) > 20)


def option(name: str, value: Any = None) -> str:
    """An option of reading, as this user would type it."""
    return argument(name, value, flag="graph-format" if name == "format" else None)


def header_advice() -> str:
    return f"give {option('header', True)} to skip it, or {option('header', False)} to read it"


def search(pattern: str, text: str) -> re.Match[str] | None:
    return re.search(pattern, text, re.I | re.M)


def find_start(text: str, opening: str, comments: str, wanted: str) -> Start:
    found = search(opening, text)
    if found is None:
        raise error_at(1, f"found no {wanted}")
    above = text[: found.start()]
    titles = [title_note(line, fields) for line, fields in numbered_rows(above, comments)]
    return Start(line_at(text, found.start()), titles)


def title_note(line: int, fields: Sequence[str]) -> str:
    return f"line {line} skipped as a title: {shown(' '.join(filter(None, fields)))}"


def numbered_rows(text: str, comments: str, start: int = 1) -> Iterator[Row]:
    """The fields of each line from `start`, but for blank lines and comments."""
    for line, content in enumerate(text.split("\n")[start - 1 :], start):
        fields = content.split()
        if fields and fields[0][0] not in comments:
            yield line, fields


def counted_rows(text: str) -> list[Row]:
    """The rows near the top that start with a whole number."""
    return [row for row in numbered_rows(text[:HEAD], "%#") if is_count(row[1][0])]


def quoted_words(content: str) -> list[str]:
    return [quoted or bare for quoted, bare in _WORD.findall(content)]


def is_number(field: str) -> bool:
    return _NUMBER.fullmatch(field) is not None


def is_count(field: str) -> bool:
    return field.isdecimal() and len(field) < 100


def number(field: str, line: int) -> float:
    if not is_number(field):
        raise error_at(line, f"expected a number, not {shown(field)}")
    return float(field.replace(",", "."))


def counts(fields: Sequence[str], line: int) -> list[int]:
    for field in fields:
        if not is_count(field):
            raise error_at(line, f"expected a whole number, not {shown(field)}")
    return [int(field) for field in fields]


def site_index(field: str, n_sites: int, line: int) -> int:
    """The index of a site that the file numbers from 1."""
    try:
        if 0 < (site := int(field)) <= n_sites:
            return site - 1
    except ValueError:
        pass
    raise error_at(line, f"expected a site number from 1 to {n_sites:,}, not {shown(field)}")


def check_declared(n_sites: int, n_bonds: int, line: int) -> None:
    if n_sites == 0:
        raise error_at(line, "no sites are declared")
    try:
        check_limits(n_sites, n_bonds)
    except SawnetError as error:
        raise error_at(line, str(error)) from None


def size_error(line: int, declared: int, found: int, noun: str) -> SawnetError:
    cause = f"{plural(declared, noun)} declared, but {found:,} found"
    return error_at(line, cause + (": the file is cut short" if found < declared else ""))


def as_pairs(ends: Sequence[int]) -> Pairs:
    return np.array(ends, dtype=np.int64).reshape(-1, 2)


def escape(label: str, special: str, ampersand: str = "&") -> str:
    """Spell the characters of a regex class as character references, as GML and Pajek do."""
    return re.sub(f"{ampersand}|[{special}]", lambda found: f"&#{ord(found[0])};", label)


def unescape(label: str) -> str:
    return _ESCAPE.sub(lambda found: html.unescape(found[0]), label)
