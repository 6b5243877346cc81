"""Excel workbooks, through openpyxl. A sheet is read as the same table in CSV would be."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Iterator
from typing import Any

from .._errors import SawnetError, optional_import
from .._network import MAX_BONDS, Network
from .content import names_in_zip, unzip
from .document import Document, parse_rows, understood
from .markup import entity_error
from .syntax import listed, option, shown

_PAPERWORK = re.compile(r"read ?me|notes?|about|info|metadata|nodes|vertices", re.I)
_MOST_ROWS = 2**20  # Excel's own limit


def read(document: Document) -> Network:
    openpyxl = optional_import("openpyxl", "a workbook", "openpyxl")
    parts = unzip(document.data, names_in_zip(document.data))
    if any(b"<!ENTITY" in part.replace(b"\0", b"") for part in parts):
        raise entity_error(0)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions that it drops
            book = openpyxl.load_workbook(io.BytesIO(document.data), read_only=True, data_only=True)
            title = _chosen_sheet(book, document.options.sheet)
            rows = list(_rows(book[title]))
    except SawnetError:
        raise
    except Exception as error:  # openpyxl has no error of its own for damage
        raise SawnetError(f"the workbook is damaged: {str(error)[:200]!r}") from None
    try:
        return understood(parse_rows(rows, document.options), f"sheet {shown(title)}")
    except SawnetError as error:
        raise SawnetError(f"sheet {shown(title)}, {error}") from None


def _chosen_sheet(book: Any, wanted: str | int | None) -> str:
    titles: list[str] = [sheet.title for sheet in book.worksheets]
    if wanted is not None:
        known = {str(place): t for place, t in enumerate(titles, 1)} | {t: t for t in titles}
        if str(wanted) not in known:
            raise SawnetError(f"no sheet is named {shown(str(wanted))}; there are {listed(titles)}")
        return known[str(wanted)]
    filled = [title for title in titles if any(map(any, _rows(book[title])))] or titles[:1]
    named = [title for title in filled if re.fullmatch(r"(edge|link|bond)( ?list|s)?", title, re.I)]
    likely = named or [title for title in filled if not _PAPERWORK.fullmatch(title)] or filled
    if len(likely) == 1:
        return likely[0]
    raise SawnetError(
        f"its sheets are {listed(filled)}: choose one, as in {option('sheet', likely[0])}"
    )


def _rows(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # writers often declare them wrongly
    n_cells = 0
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        if number > _MOST_ROWS or (n_cells := n_cells + len(row)) > MAX_BONDS:
            raise SawnetError(
                f"a sheet is past the limit of {_MOST_ROWS:,} rows or {MAX_BONDS:,} cells"
            )
        yield [
            "" if cell is None else str(int(cell) if isinstance(cell, bool) else cell)
            for cell in row
        ]
