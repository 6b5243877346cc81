"""What dicts of data mean, whether they come from JSON or from Python."""

from __future__ import annotations

import numbers
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from .._network import plural
from .._network.convert import holds_weight
from .header import role_columns
from .options import Options
from .syntax import option

Cells = dict[Any, list[Any]]  # a table's cells, under the name of each column


class Neighbours(NamedTuple):
    """Each site with its neighbours, and notes of what was set aside or is in doubt."""

    lists: dict[Any, list[Any]]
    notes: list[str]


def columns_of_records(records: list[Any]) -> Cells | None:
    """The table of `[{"source": 1, "target": 2}, …]`. None unless every item is such a record."""
    if not records or not all(isinstance(record, Mapping) for record in records):
        return None
    names = dict.fromkeys(name for record in records for name in record)
    return {name: [record.get(name) for record in records] for name in names}


def columns_of_dict(data: Mapping[Any, Collection[Any]], options: Options) -> Cells | None:
    """The table of `{"source": [1, 2], "target": [2, 3]}`, or None if the keys are sites.

    Each column may also be a dict from the rows' numbers to its cells, as pandas writes it.
    """
    names = list(map(str, data))
    if not (options.columns or role_columns(names)) or not _are_equally_long(data):
        return None
    first = next(iter(data.values()))
    if not options.columns and _lists_another_key(data):
        return None
    if all(isinstance(column, Mapping) for column in data.values()):
        by_row: Mapping[Any, Any] = data
        return {name: [column.get(row) for row in first] for name, column in by_row.items()}
    return {name: list(column) for name, column in data.items()}


def neighbours_of(data: Mapping[Any, Collection[Any]]) -> Neighbours:
    """From `{"a": ["b"], …}`, or from `{"a": {"b": 2.5}, …}`, in which a zero is no bond."""
    is_matrix = _is_matrix_by_columns(data)
    lists: dict[Any, list[Any]] = {site: [] for site in data}
    zeros, weighted = 0, False
    for site, given in data.items():
        others = dict(zip(data, given, strict=True)) if is_matrix else given
        if not isinstance(others, Mapping):
            lists[site] = list(others)
            continue
        has_numbers = any(map(_is_number, others.values()))
        for other, value in others.items():
            # JSON spells a blank cell of a matrix as null, and pandas as NaN.
            if has_numbers and (value is None or _is_number(value)) and not abs(value or 0) > 0:
                zeros += 1
                lists.setdefault(other, [])
            else:
                lists[site].append(other)
                weighted |= holds_weight(value) and not (_is_number(value) and value == 1)

    notes = ["weights ignored"] if weighted else []
    is_table = len(data) > 1 and _are_equally_long(data) and min(map(len, data.values())) > 1
    if zeros and not is_table:
        notes.append(f"{plural(zeros, 'stored zero')} read as no bond")
    if is_table and not is_matrix and not _lists_another_key(data):
        advice = f"if they are columns, name two of them, as in {option('columns', (1, 2))}"
        notes.append(f"the keys are read as sites, though none is another's neighbour; {advice}")
    return Neighbours(lists, notes)


def _lists_another_key(data: Mapping[Any, Collection[Any]]) -> bool:
    names = set(map(str, data))
    listed = ((str(key), str(item)) for key, items in data.items() for item in items)
    return any(item in names and item != key for key, item in listed)


def _are_equally_long(data: Mapping[Any, Collection[Any]]) -> bool:
    return len(set(map(len, data.values()))) == 1


def _is_number(value: Any) -> bool:
    # NumPy's booleans are not registered as numbers.
    return isinstance(value, numbers.Number) or getattr(value, "dtype", None) == "bool"


def _is_matrix_by_columns(data: Mapping[Any, Collection[Any]]) -> bool:
    """Whether this is like `{"a": [0, 1, 0], "b": [1, 0, 1], "c": [0, 1, 0]}`.

    As lists of neighbours, each of these would be longer than the list of all the other sites.
    """
    columns = data.values()
    if len(data) < 2 or any(isinstance(c, Mapping) or len(c) != len(data) for c in columns):
        return False
    if not all(_is_number(cell) for column in columns for cell in column):
        return False
    is_hollow = all(list(column)[place] == 0 for place, column in enumerate(columns))
    return is_hollow or (len(data) > 2 and all(cell in (0, 1) for c in columns for cell in c))
