"""From the names in a file to the labels of a network, and back."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Hashable, Sequence
from decimal import Decimal

_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
_DECIMAL = re.compile(r"-?(0|[1-9]\d{0,99})(\.\d{0,99})?(e\+?\d{1,2})?", re.I | re.A)
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def typed(names: Sequence[str]) -> Sequence[Hashable]:
    """Integers if every name is a plain one, which keeps 007 and 7 apart."""
    return list(map(int, names)) if all(map(_PLAIN_INTEGER.fullmatch, names)) else names


def names_or_ids(
    names: Sequence[str], ids: Sequence[Hashable], notes: list[str]
) -> Sequence[Hashable]:
    """The names if each site has its own; otherwise the ids, with a note."""
    if all(names) and len(set(names)) == len(ids):
        return typed(names)
    if any(names):
        notes.append("some names are missing or repeated, so sites are labelled by id")
    return ids


def cell_labels(cells: Sequence[str]) -> Sequence[Hashable]:
    """The label that each cell of a table stands for. Two spellings may give one label."""
    if (labels := typed(cells)) is not cells:
        return labels
    # numpy and pandas write 12 as 1.2e+01 or 12.0.
    if all(map(_DECIMAL.fullmatch, cells)):
        values = list(map(Decimal, cells))
        if all(value == int(value) for value in values):
            return list(map(int, values))
    return [cell if cell.isalnum() and cell.isascii() else _tidy(cell) for cell in cells]


def _tidy(cell: str) -> str:
    if cell.startswith("'") and _FORMULA.match(cell):
        cell = cell[1:]
    return unicodedata.normalize("NFC", " ".join(cell.split()))


def spreadsheet_text(value: object) -> object:
    """A CSV cell that no spreadsheet will run: text that starts like a formula gains a `'`."""
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value
