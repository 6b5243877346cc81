"""Edge lists: a bond to a row, from SNAP, KONECT, networkx, R, pandas, Gephi or a spreadsheet."""

from __future__ import annotations

import re
import string
from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import count

import numpy as np
from numpy.typing import NDArray

from .._network import Network, plural, simplify
from .columns import SET_COLUMNS, SET_HEADER, Columns, Layout, find_layout
from .labels import cell_labels, typed
from .syntax import (
    as_pairs,
    check_declared,
    error_at,
    is_count,
    is_number,
    name_format,
    numbered_rows,
    shown,
    size_error,
)
from .table import SPACE, SPREADSHEET_ERROR, Table, trimmed

OWN_BANNER = re.compile(r"\s*# sawnet edge list: (\d{1,30}) sites, (\d{1,30}) bonds")
ISOLATED = "# isolated:"

Pairs = NDArray[np.int64]

_KONECT = re.compile(r"%\s*(sym|asym|bip|bipartite|directed|undirected)\b", re.I)
_KONECT_SIZE = re.compile(r"%\s*(\d{1,30})\s+(\d{1,30})\s+(\d{1,30})")
_SNAP_SIZE = re.compile(r"#\s*nodes:\s*(\d{1,30}),?\s+edges:\s*(\d{1,30})", re.I)
_DIRECTED = re.compile(r"\b(?<!not )(?<!non-)(directed|asym)\b", re.I)
_NUMBER_LIKE = re.compile(r"[+-]?\.?\d[\d ]*(\.\d*|,\d+)?(e[+-]?\d+)?", re.I)
_PUNCTUATED = re.compile(r"[(\[{]*\d+[)\]}:;,]*")
_MISSING = re.compile(rf"NA|<NA>|None|(?i:n/a|nan|null|-?inf(inity)?)|{SPREADSHEET_ERROR.pattern}")


def read(table: Table, columns: Columns | None, header: bool | None) -> Network:
    layout = find_layout(table, columns, header)
    notes = table.notes + layout.notes
    if header is None and not layout.notes:
        _refuse_size_line(table, layout)
    labels, pairs = _read_integers(table, layout) or _read_cells(table, layout, columns is not None)
    if isinstance(labels[0], str):
        notes += _check_names(table, layout, list(map(str, labels)), columns is not None)
        if header is None:
            notes += _check_first_row(table, layout, labels, pairs)
    labels, pairs = _apply_declarations(table, labels, pairs, notes)
    return simplify(
        len(labels),
        pairs,
        labels=labels,
        directed=_is_directed(table, layout),
        notes=notes + _extra_columns(layout),
    )


def read_own(text: str, banner: re.Match[str]) -> Network:
    """What sawnet wrote needs no guessing, and lists its isolated sites in comments."""
    n_sites, n_bonds = int(banner[1]), int(banner[2])
    check_declared(n_sites, n_bonds, 1)
    index: defaultdict[str, int] = defaultdict(count().__next__)
    ends: list[int] = []
    for line, fields in numbered_rows(text, "#"):
        if len(fields) != 2:
            raise error_at(line, f"{plural(len(fields), 'field')}, where a bond has two sites")
        ends += index[fields[0]], index[fields[1]]
    names = list(dict.fromkeys([*index, *re.findall(rf"\n{ISOLATED} (\S+)", text)]))
    if len(ends) < 2 * n_bonds:
        raise size_error(1, n_bonds, len(ends) // 2, "bond")
    if len(names) < n_sites:
        raise size_error(1, n_sites, len(names), "site")
    labels, pairs = _number_sites(typed(names), as_pairs(ends))
    return simplify(len(labels), pairs, labels=labels)


def _read_integers(table: Table, layout: Layout) -> tuple[list[Hashable], Pairs] | None:
    """A short cut through numpy, for a table that holds only plain integers."""
    lines = table.lines[layout.body[0][0] - 1 :]
    digits = "".join(lines).encode(errors="replace").translate(None, b" \t,;")
    if not digits.isdigit():
        return None
    delimiter = None if table.delimiter == SPACE else table.delimiter
    try:
        values = np.loadtxt(lines, dtype=np.int64, delimiter=delimiter, comments=None, ndmin=2)
        ends = values[:, layout.sites]
    except (ValueError, IndexError):
        return None
    # Leading zeros, or a number past 64 bits, leave digits unaccounted for.
    lengths = np.searchsorted(10 ** np.arange(1, 18, dtype=np.int64), values, side="right") + 1
    if lengths.sum() != len(digits) or len(layout.names) not in (0, values.shape[1]):
        return None
    labels, sites = np.unique(ends, return_inverse=True)
    return labels.tolist(), sites.reshape(-1, 2)


def _read_cells(table: Table, layout: Layout, lenient: bool) -> tuple[list[Hashable], Pairs]:
    a, b = layout.sites
    start = layout.body[0][0]
    usual = -1
    index: defaultdict[str, int] = defaultdict(count().__next__)
    ends: list[int] = []
    for line, cells in table.rows(start):
        # This loop is the cost of a large file, so a row like the last one goes unchecked.
        if len(cells) != usual or not (cells[a].strip() and cells[b].strip()):
            if not (filled := trimmed(cells)):
                continue
            _check_row(line, filled, table, layout, lenient)
            usual = len(cells) if len(cells) == len(filled) else -1
        ends += index[cells[a]], index[cells[b]]
    return _number_sites(cell_labels([cell.strip() for cell in index]), as_pairs(ends))


def _check_row(line: int, cells: list[str], table: Table, layout: Layout, lenient: bool) -> None:
    if len(cells) == 1 and table.delimiter not in table.lines[line - 1].strip():
        raise error_at(line, f"only one field, {shown(cells[0])}, where a bond needs two sites")
    for column in layout.sites:
        if column >= len(cells) or not cells[column]:
            raise error_at(line, f"column {column + 1} is empty, where a site is needed")
    width = len(layout.names) or len(layout.body[0][1])
    if lenient or len(cells) == width:
        return
    if table.delimiter != SPACE:
        raw_width = table.cell_count(layout.body[0][0])
        if len(cells) < width if layout.names else table.cell_count(line) == raw_width:
            return
    # Rows of neighbours differ in length, and so do names with the separator in them.
    longer = max(cells, layout.body[0][1], key=len)
    has_weight = is_number(longer[-1]) and not is_count(longer[-1]) and len(longer) == 3
    if layout.sites != (0, 1) or not (has_weight or _konect_kind(table)):
        raise error_at(
            line,
            f"{len(cells)} fields, where other rows have {width}. For an edge list, {SET_COLUMNS}; "
            f"for METIS rows of neighbours, give {name_format('metis')}",
        )


def _number_sites(labels: Sequence[Hashable], pairs: Pairs) -> tuple[list[Hashable], Pairs]:
    """Merge equal labels. Integers are put in order, and names stay as they first appear."""
    if isinstance(labels[0], int):
        values = np.array(labels)
        values = values if values.dtype.kind == "i" else np.array(labels, dtype=object)
        distinct, sites = np.unique(values, return_inverse=True)
        return distinct.tolist(), sites[pairs]
    index: dict[Hashable, int] = {}
    sites = np.array([index.setdefault(label, len(index)) for label in labels])
    return list(index), sites[pairs]


def _refuse_size_line(table: Table, layout: Layout) -> None:
    (line, first), *rest = layout.body
    if len(first) != 2 or not rest or not all(map(is_count, first)):
        return
    n_sites, n_bonds = map(int, first)
    sites = {cell for _, cells in rest for cell in cells[:2]}
    fits = len(sites) <= n_sites and all(is_count(s) and int(s) <= n_sites for s in sites)
    if fits and n_bonds == sum(bool(content.strip()) for content in table.lines[line:]):
        raise error_at(line, f"this may be a bond, or the numbers of sites and bonds; {SET_HEADER}")


def _check_names(table: Table, layout: Layout, names: list[str], chosen: bool) -> list[str]:
    """Refuse, or remark on, the cells that are unlikely to be sites."""

    def line_of(name: str) -> int:
        rows = table.trimmed_rows(layout.body[0][0])
        return next((line for line, cells in rows if name in cells), layout.body[0][0])

    numbers = list(filter(_NUMBER_LIKE.fullmatch, names))
    missing = list(filter(_MISSING.fullmatch, names))
    if not chosen and all(map(_PUNCTUATED.fullmatch, names)) and len(numbers) < len(names):
        odd = min(set(names).difference(numbers))
        raise error_at(line_of(odd), f"{shown(odd)} is a number with stray punctuation")
    if missing and numbers and len(missing) + len(numbers) == len(names):
        raise error_at(line_of(missing[0]), f"{shown(missing[0])} is a missing value, not a site")
    if len(numbers) == len(names):
        unusual = [name for name in names if not (name.isdecimal() and name.isascii())]
        if unusual and not chosen:
            cause = f"{shown(unusual[0])} is an odd number for a site; to accept it, {SET_COLUMNS}"
            raise error_at(line_of(unusual[0]), cause)
        return ["numbers kept as they are spelled, so 07 and 7 would be two sites"]
    if 2 * len(numbers) > len(names):
        odd = min(set(names).difference(numbers))
        return [f"most sites are numbers, but line {line_of(odd)} has one named {shown(odd)}"]
    return [f"{shown(name)} read as a site, not as a missing value" for name in missing]


def _check_first_row(
    table: Table, layout: Layout, labels: list[Hashable], pairs: Pairs
) -> list[str]:
    """Over named sites, a header shows only in that its names never come again."""
    line = layout.body[0][0]
    names = [layout.names[column] for column in layout.sites if column < len(layout.names)]
    if len(names) == 2 and all(name in labels for name in names):
        raise error_at(layout.header_line, f"the header's names are sites too; {SET_HEADER}")
    if len(pairs) == 1 or np.isin(pairs[1:], pairs[0]).any():
        return []
    first = [str(labels[site]) for site in pairs[0]]
    stems = {str(label).rstrip(string.digits) for label in labels[pairs[0].max() + 1 :]}
    if layout.names and stems == {""} and not any(map(is_number, first)):
        raise error_at(line, "text under the header, where the other rows have numbers")
    alone = (np.bincount(pairs.ravel())[pairs] == 1).all(axis=1)
    if layout.names or not alone[0] or alone.all():
        return []
    # n1 is a site where n3 is one.
    if stems.issuperset(name.rstrip(string.digits) for name in first):
        return []
    doubt = f"{shown(first[0])} and {shown(first[1])} appear nowhere else"
    letters = all(len(str(label)) == 1 for label in labels)
    usual_place = table.delimiter != SPACE or table.is_set_apart(line) or stems == {""}
    if not letters and 10 * (alone.sum() - 1) < len(pairs) and (usual_place or len(pairs) > 4):
        raise error_at(line, f"{doubt}, so this may be a header; {SET_HEADER}")
    return [f"line {line} read as a bond, though {doubt}; --header (header=True) skips it"]


def _konect_kind(table: Table) -> str:
    banner = _KONECT.match(table.comments[0][1]) if table.comments else None
    return banner[1].lower() if banner else ""


def _apply_declarations(
    table: Table, labels: list[Hashable], pairs: Pairs, notes: list[str]
) -> tuple[list[Hashable], Pairs]:
    """Act on what the comments of SNAP and KONECT declare: two kinds of site, and the size."""
    kind = _konect_kind(table)
    if bipartite := kind.startswith("bip"):
        notes.append("bipartite: the two columns number separate sites")
        (left, a), (right, b) = (np.unique(ends, return_inverse=True) for ends in pairs.T)
        labels = [*(f"left{labels[i]}" for i in left), *(f"right{labels[i]}" for i in right)]
        pairs = np.column_stack([a, b + len(left)])
    for line, comment in table.comments:
        if size := _SNAP_SIZE.match(comment):
            n_sites, n_bonds = map(int, size.groups())
        elif kind and (size := _KONECT_SIZE.fullmatch(comment)):
            n_bonds, n_left, n_right = map(int, size.groups())
            n_sites = n_left + n_right if bipartite else max(n_left, n_right)
        else:
            continue
        check_declared(n_sites, n_bonds, line)
        if len(pairs) < n_bonds:
            raise size_error(line, n_bonds, len(pairs), "bond")
        if n_sites != len(labels):
            notes.append(f"line {line} declares {n_sites:,} sites; only those in a row are read")
    return labels, pairs


def _is_directed(table: Table, layout: Layout) -> bool:
    types = [column for column, name in enumerate(layout.names) if name.lower() == "type"]
    cells = {cell.lower() for i in types for _, row in layout.body for cell in row[i : i + 1]}
    return "directed" in cells or any(_DIRECTED.search(text) for _, text in table.comments)


def _extra_columns(layout: Layout) -> list[str]:
    width = max(len(cells) for _, cells in layout.body)
    names = dict(enumerate(layout.names))
    extra = [i for i in range(width) if i not in layout.sites]
    listed = ", ".join(shown(names[i]) if names.get(i) else str(i + 1) for i in extra[:8])
    more = ", …" if len(extra) > 8 else ""
    return [f"weights or other columns ignored: {listed}{more}"] if extra else []
