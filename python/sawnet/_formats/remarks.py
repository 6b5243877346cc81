"""Finding a square matrix in a table that also has remarks, or has its rows' names last."""

from __future__ import annotations

from typing import NamedTuple

from .header import role_columns
from .syntax import is_number

FEWEST_SITES = 3


class Layout(NamedTuple):
    """Which columns hold what, counted from 0."""

    has_header: bool
    names: int | None
    numbers: list[int]
    remarks: list[int]


def layout_of(rows: list[list[str]]) -> Layout | None:
    """For rows of equal length. None if they are no such table, or an ordinary matrix."""
    if len(rows) < FEWEST_SITES or role_columns(rows[0]):
        return None
    top, columns = rows[0], [list(cells) for cells in zip(*rows[1:], strict=True)]
    layout = _by_names(top, columns) or _by_position(top, columns)
    return layout if layout and (layout.names or layout.remarks) else None


def _by_names(top: list[str], columns: list[list[str]]) -> Layout | None:
    """Where one column repeats the header's names, the columns so named are the matrix."""
    for names, cells in enumerate(columns):
        sites = set(filter(None, cells))
        numbers = [k for k, name in enumerate(top) if name in sites and k != names]
        if not len(numbers) == len(sites) == sum(map(bool, cells)) >= FEWEST_SITES:
            continue
        # Numbers agree by chance, unless they stand down the side under a corner that is none.
        if is_number(top[names]) or (names > 0 and any(map(is_number, sites))):
            continue
        entries = [cell or "0" for k in numbers for cell in columns[k]]
        if 2 * sum(map(is_number, entries)) <= len(entries):
            continue
        others = [k for k in range(len(top)) if k != names and k not in numbers]
        # Another column of numbers may belong to a row that was cut off.
        if not any(is_number(cell) for k in others for cell in columns[k]):
            return Layout(True, names, numbers, [k for k in others if any(columns[k])])
    return None


def _by_position(top: list[str], columns: list[list[str]]) -> Layout | None:
    """Otherwise the remarks must come last: text before numbers is the two ends of a bond."""
    texts = [k for k, cells in enumerate(columns) if any(cells) and not any(map(is_number, cells))]
    numbers = [k for k in range(len(top)) if k not in texts]
    has_header = not all(is_number(top[k]) for k in numbers)
    if not texts or len(numbers) != len(columns[0]) + (not has_header):
        return None
    if len(numbers) < FEWEST_SITES or (has_header and texts[0] < numbers[-1]):
        return None

    def could_be_names(k: int) -> bool:
        cells = [top[k], *columns[k]]
        return not has_header and all(cells) and len(set(cells)) == len(cells)

    names = next(filter(could_be_names, texts), None)
    remarks = [k for k in texts if k != names]
    are_numbers = all(is_number(cell or "0") for k in numbers for cell in columns[k])
    is_matrix = are_numbers and all(k > numbers[-1] for k in remarks)
    return Layout(has_header, names, numbers, remarks) if is_matrix else None
