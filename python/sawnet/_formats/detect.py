"""Telling a file's format from its content, with its name as a hint."""

from __future__ import annotations

import re
from pathlib import PurePath

from .._errors import SawnetError
from . import gml, metis, mtx, pajek
from .syntax import error_at, is_count, name_format, numbered_rows

_HEAD = 2**16
_MARKS = {
    "graphml": re.compile(r"\A\s*<(\?xml|!--|!doctype|(\w+:)?(graphml|gexf|html)\b)", re.I),
    "mtx": mtx.BANNER,
    "pajek": pajek.OPENING,
    "gml": gml.OPENING,
    "dimacs": re.compile(
        r"^[ \t]*p[ \t]+(edges?|col|sp|max|min|asn|mat|tw|td|ds|cep|cnf)[ \t]+\d+[ \t]+\d"
        r"|^p[ \t].*\d\n+(c.*\n+)*[ea][ \t]+\d+[ \t]+\d|\A(c\b.*\n)*(e[ \t]+\d+[ \t]+\d+\n){2}",
        re.I | re.M,
    ),
}
_UNREAD = {
    "JSON": re.compile(r'\s*(\{\s*"|\[\s*[\[{])'),
    "DOT": re.compile(r"\s*(strict\s+)?(di)?graph\b[^\n{]*\s?\{(?!['}])", re.I),
    "UCINET DL": re.compile(r"\s*dl[\s,]+n[rcm]?\s*=", re.I),
    "GDF": re.compile(r"\s*nodedef>", re.I),
    "VNA": re.compile(r"\s*\*(node|tie) data", re.I),
    "LEDA": re.compile(r"\s*LEDA\.GRAPH"),
}
_SUFFIXES = {".graphml": "graphml", ".gml": "gml", ".mtx": "mtx", ".metis": "metis"}


def suffix_of(name: str) -> str:
    return PurePath(re.sub(r"\.(gz|bz2|xz)$", "", name.lower())).suffix


def detect_format(text: str, name: str) -> str | None:
    """The format, or None for a table, which may be an edge list or an adjacency matrix."""
    head = text[:_HEAD]
    for format, mark in _MARKS.items():
        if mark.search(head):
            return format
    for unread, mark in _UNREAD.items():
        if mark.match(head):
            raise error_at(1, f"{unread} is not read: save the network as GraphML or an edge list")
    suffix = suffix_of(name)
    return _SUFFIXES.get(suffix) or _format_by_size_line(text, suffix)


def _format_by_size_line(text: str, suffix: str) -> str | None:
    """METIS and bannerless Matrix Market have no mark, but must match the size they declare."""
    rows = [row for row in numbered_rows(text[:_HEAD], "%#") if is_count(row[1][0])]
    if not rows or not 2 <= len(rows[0][1]) <= 4 or not all(map(is_count, rows[0][1])):
        return None
    if suffix == ".graph":
        return "metis"
    line, size = rows[0][0], list(map(int, rows[0][1]))
    n_lines = text.count("\n") + 1
    if len(size) == 3 and size[0] == size[1] > 1 and 0 < size[2] < n_lines and _fits("mtx", text):
        return "mtx"
    if not (size[1] and size[0] < n_lines <= 2 * size[0] + line + 100 and _fits("metis", text)):
        return None
    if any(len(fields) != len(size) for _, fields in rows):
        return "metis"
    either = f"give {name_format('metis')} or {name_format('edgelist')}"
    raise error_at(line, f"this could be METIS or an edge list: {either}")


def _fits(format: str, text: str) -> bool:
    try:
        (mtx if format == "mtx" else metis).read(text)
    except SawnetError:
        return False
    return True
