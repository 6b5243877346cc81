"""Excel workbooks, through openpyxl. A sheet is read as the same table in CSV would be."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Iterator
from itertools import count, repeat
from typing import Any, NamedTuple

from .._errors import SawnetError, optional_import
from .._network import MAX_BONDS, Network
from .content import names_in_zip, unzip
from .document import Document, parse_rows, understood
from .markup import entity_error
from .syntax import listed, option, shown

_PAPERWORK = re.compile(r"read ?me|notes?|about|info|metadata|nodes|vertices", re.I)
_MOST_ROWS = 2**20  # Excel's own limit
_UNLIKELY_SITE = 987_654_321_000


class Formula(NamedTuple):
    """Where a formula stands: its row and column from 0, and its name, such as A3."""

    row: int
    column: int
    name: str


def read(document: Document) -> Network:
    openpyxl = optional_import("openpyxl", "a workbook", "openpyxl")
    parts = unzip(document.data, names_in_zip(document.data))
    if any(b"<!ENTITY" in part.replace(b"\0", b"") for part in parts):
        raise entity_error(0)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions that it drops
            written = openpyxl.load_workbook(io.BytesIO(document.data), read_only=True)
            title = _chosen_sheet(written, document.options.sheet)
            rows, formulas = _cells(written[title])
            unknown = []
            if formulas:
                book = openpyxl.load_workbook(
                    io.BytesIO(document.data), read_only=True, data_only=True
                )
                is_fresh = any(b'fullCalcOnLoad="1"' in part for part in parts)
                unknown = _put_in_values(book[title], rows, formulas, is_fresh)
    except SawnetError:
        raise
    except Exception as error:  # openpyxl has no error of its own for damage
        raise SawnetError(f"the workbook is damaged: {str(error)[:200]!r}") from None
    try:
        network = _read_without(unknown, rows, document) if unknown else None
        return understood(network or parse_rows(rows, document.options), f"sheet {shown(title)}")
    except SawnetError as error:
        raise SawnetError(f"sheet {shown(title)}, {error}") from None


def _chosen_sheet(book: Any, wanted: str | int | None) -> str:
    titles: list[str] = [sheet.title for sheet in book.worksheets]
    if wanted is not None:
        known = {str(place): t for place, t in enumerate(titles, 1)} | {t: t for t in titles}
        if str(wanted) not in known:
            raise SawnetError(f"no sheet is named {shown(str(wanted))}; there are {listed(titles)}")
        return known[str(wanted)]
    filled = [t for t in titles if any(_text(c.value) for row in _rows(book[t]) for c in row)]
    filled = filled or titles[:1]
    named = [title for title in filled if re.fullmatch(r"(edge|link|bond)( ?list|s)?", title, re.I)]
    likely = named or [title for title in filled if not _PAPERWORK.fullmatch(title)] or filled
    if len(likely) == 1:
        return likely[0]
    raise SawnetError(
        f"its sheets are {listed(filled)}: choose one, as in {option('sheet', likely[0])}"
    )


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # writers often declare them wrongly
    n_cells = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        if number > _MOST_ROWS or (n_cells := n_cells + len(row)) > MAX_BONDS:
            raise SawnetError(
                f"a sheet is past the limit of {_MOST_ROWS:,} rows or {MAX_BONDS:,} cells"
            )
        yield row


def _text(value: Any) -> str:
    return "" if value is None else str(int(value) if isinstance(value, bool) else value)


def _cells(sheet: Any) -> tuple[list[list[str]], list[Formula]]:
    rows, formulas = [], []
    for number, row in enumerate(_rows(sheet)):
        rows.append([_text(cell.value) for cell in row])
        for column, cell in enumerate(row):
            if cell.data_type == "f":
                formulas.append(Formula(number, column, cell.coordinate))
    return rows, formulas


def _put_in_values(
    values: Any, rows: list[list[str]], formulas: list[Formula], is_fresh: bool
) -> list[Formula]:
    """Replace each formula by its stored value, and return those that have none.

    Only a spreadsheet program computes formulas. openpyxl leaves their values out. XlsxWriter
    stores zeros, and marks the workbook as fresh, so that Excel will compute it on loading.
    """
    cells = list(_rows(values))
    stored = [cells[formula.row][formula.column] for formula in formulas]
    are_all_zeros = is_fresh and all(cell.value == 0 for cell in stored)
    unknown = []
    for formula, cell in zip(formulas, stored, strict=True):
        rows[formula.row][formula.column] = _text(cell.value)
        # A formula that gave empty text has no value either, but it has that type.
        if are_all_zeros or (cell.value is None and cell.data_type == "n"):
            unknown.append(formula)
    return unknown


def _read_without(unknown: list[Formula], rows: list[list[str]], document: Document) -> Network:
    """The network, if it is the same whatever the formulas give, as where they are only weights."""
    networks, errors = [], []
    for stand_ins in (repeat(""), map(str, count(_UNLIKELY_SITE))):
        for formula, text in zip(unknown, stand_ins, strict=False):
            rows[formula.row][formula.column] = text
        try:
            networks.append(parse_rows(rows, document.options))
        except SawnetError as error:
            errors.append(str(error))
    contents = [(list(network.labels), network.edges.tolist()) for network in networks]
    if len(contents) == 2 and contents[0] == contents[1]:
        return networks[0]
    if len(errors) == 2 and errors[0] == errors[1]:  # The formulas are not to blame.
        raise SawnetError(errors[0])
    names = ", ".join(formula.name for formula in unknown[:4]) + (", …" if unknown[4:] else "")
    raise SawnetError(
        f"{'cells' if unknown[1:] else 'cell'} {names}: a formula was saved without its value; "
        "open the workbook in Excel or LibreOffice and save it again, or write the values"
    )
