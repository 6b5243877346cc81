"""Adjacency matrices, bare or with names along the top, down the side, or both."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._errors import SawnetError
from .._network import Network, simplify
from .labels import names_or_ids
from .syntax import Row, error_at, is_number, name_format, number, title_note
from .table import SPACE, Table

_WIDEST_EDGE_LIST = 4  # two sites, a weight and a time


@dataclass
class _Matrix:
    values: NDArray[np.float64]
    top: list[str]
    side: list[str]
    notes: list[str]

    @property
    def is_symmetric(self) -> bool:
        return np.array_equal(self.values != 0, self.values.T != 0)


def read(table: Table) -> Network:
    matrix = _parse(table)
    n_sites, bonds, symmetric = len(matrix.values), matrix.values != 0, matrix.is_symmetric
    if matrix.top and matrix.side and matrix.top != matrix.side and not symmetric:
        raise error_at(table.sample[0][0], "the matrix's rows and columns name different sites")
    return simplify(
        n_sites,
        np.argwhere(np.triu(bonds) if symmetric else bonds),
        labels=names_or_ids(matrix.side or matrix.top, range(n_sites), matrix.notes),
        directed=not symmetric,
        weighted=not np.isin(matrix.values, (0, 1)).all(),
        notes=["read as an adjacency matrix", *matrix.notes],
    )


def is_matrix(table: Table) -> bool:
    """Whether the table is a matrix and not an edge list. Raises if it could be either."""
    width = max(len(cells) for _, cells in table.sample)
    if width < 3 or {"source", "target"} <= {cell.lower() for cell in table.sample[0][1][:2]}:
        return False
    line = table.sample[0][0]
    either = f"give {name_format('adjacency')} or {name_format('edgelist')}"
    try:
        matrix = _parse(table)
    except SawnetError as error:
        if _resembles_matrix(table.sample):
            raise SawnetError(
                f"{error}; if it is no matrix, give {name_format('edgelist')}"
            ) from None
        return False
    values = matrix.values
    if matrix.top and matrix.top == matrix.side and not all(map(is_number, matrix.top)):
        return True
    hollow, binary = not values.diagonal().any(), np.isin(values, (0, 1)).all()
    if len(values) < 3:
        return bool(matrix.top and matrix.side and hollow and matrix.is_symmetric)
    if binary or (hollow and np.array_equal(values, values.T)):
        return True
    if hollow or len(values) > _WIDEST_EDGE_LIST or _resembles_matrix(table.sample):
        raise error_at(line, f"this could be an adjacency matrix or an edge list: {either}")
    return False


def _resembles_matrix(sample: list[Row]) -> bool:
    """Whether the rows look like part of a matrix: zeros and ones, or zeros down the diagonal."""
    top, *rest = (cells for _, cells in sample)
    rows = [top, *rest] if all(map(is_number, top)) else rest
    width = min(map(len, rows), default=0)
    if len(rows) < 2 or width < 3 or not all(is_number(c) for cells in rows for c in cells[1:3]):
        return False
    if all(cells[0] in top and not is_number(cells[0]) for cells in rows) and width > 3:
        return True
    zeros = [[is_number(c) and number(c, 0) == 0 for c in cells[:10]] for cells in rows[:9]]
    if width > 3 and len(rows) > 2:
        for side in (0, 1):
            if all(row[i + side] for i, row in enumerate(zeros[: width - side])):
                return True
    sites = {number(c, 0) for cells in rows for c in cells[:3] if is_number(c)}
    return sites <= {0, 1} and (width > 3 or len(rows) > 2)


def _parse(table: Table) -> _Matrix:
    longest = max(len(cells) for _, cells in table.sample)
    if len(table.sample) > longest + 10:
        raise error_at(table.sample[-1][0], "a matrix must be square, but has too many rows")
    rows, notes = list(table.trimmed_rows()), list(table.notes)
    while len(rows) > 1 and _is_title(rows, table):
        notes.append(title_note(*rows.pop(0)))
    line, first = rows[0]
    width = max(len(cells) for _, cells in rows)
    has_top = len(rows) > 1 and (
        not all(map(is_number, first[1:]))
        or (not first[0] and all(first[1:]))
        or (len(first) < width and len(first) == len(rows) - 1)
        or (len(rows) == width + 1 and first == [str(i) for i in range(width)])
    )
    body = rows[has_top:]
    n_sites = len(body)
    has_side = (has_top and (not first[0] or width > n_sites)) or not is_number(body[-1][1][0])
    if has_top and len(first) not in (n_sites, n_sites + has_side):
        raise error_at(line, f"a matrix must be square, but has {n_sites:,} rows under these names")

    values = []
    for line, cells in body:
        missing = n_sites + has_side - len(cells)
        # A spreadsheet leaves zeros blank, and the last of them have been trimmed away.
        blanks = has_top and table.delimiter != SPACE and table.cell_count(line) >= width
        if missing < 0 or (missing and not blanks):
            found = len(cells) - has_side
            raise error_at(line, f"a matrix must be square: {found:,} columns, {n_sites:,} rows")
        row = [0.0 if cell in ("", "0") else number(cell, line) for cell in cells[has_side:]]
        values.append(np.array(row + [0.0] * missing))
    top = first[-n_sites:] if has_top else []
    side = [cells[0] for _, cells in body] if has_side else []
    matrix = np.array(values)
    if top != side and sorted(top) == sorted(side):
        column = {name: index for index, name in enumerate(top)}
        matrix, top = matrix[:, [column[name] for name in side]], side
    return _Matrix(matrix, top, side, notes)


def _is_title(rows: list[Row], table: Table) -> bool:
    (line, cells), (_, following) = rows[:2]
    if all(map(is_number, cells[1:] or cells)):
        return False
    names_follow = len(rows) > 2 and not all(is_number(cell or "0") for cell in following[1:])
    too_few = len(cells) < table.width - 1
    return too_few or names_follow or (table.is_set_apart(line) and len(cells) > table.width)
