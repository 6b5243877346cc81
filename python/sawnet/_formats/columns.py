"""The layout of an edge list: where its rows start, its header, and which columns are sites."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import combinations

from .._errors import SawnetError
from .syntax import Row, error_at, is_count, is_number, shown, title_note
from .table import SPACE, Table

Columns = tuple[int | str, int | str]  # each an index from 0, or a name

SET_COLUMNS = "name the two columns of sites with --columns A,B (columns=)"
SET_HEADER = "give --header (header=True) to skip it, or --no-header (header=False) to read it"

_MOST_TITLE_ROWS = 10
_ROLES = [
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("source", "destination"),
    ("source", "dest"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("parent", "child"),
    ("start", "end"),
    ("tail", "head"),
    ("ego", "alter"),
]
_LETTER_ROLES = [("u", "v"), ("i", "j")]
_FILLER = re.compile(r"[\W_]|node|vertex|site|name|id(?![a-z])")
_NUMBERED = re.compile(r"(.*?[a-z])(?:[ _.]?([12])|[ _.]([ab]))")
_INDEX = re.compile(r"(unnamed: \d+|index)?")
_NOT_SITES = re.compile(r"weight|value|count|time|timestamp|date|year|type|label|distance|length")


@dataclass
class Layout:
    header_line: int
    body: list[Row]  # the sample, from the first bond on
    names: list[str]  # empty if there is no header
    sites: tuple[int, int]
    notes: list[str]


def checked_columns(columns: object) -> Columns:
    pair = columns.split(",") if isinstance(columns, str) else columns
    if isinstance(pair, list | tuple) and len(pair) == 2:
        a, b = (str(column).strip() for column in pair)
        first, second = (int(c) - 1 if is_count(c) else c for c in (a, b))
        if a and b and first != second and -1 not in (first, second):
            return first, second
    raise SawnetError(f"columns must be two different names, or numbers from 1; not {columns!r}")


def find_layout(table: Table, columns: Columns | None, header: bool | None) -> Layout:
    rows = table.sample
    wanted = [column for column in columns or () if isinstance(column, str)]
    start = _named_header(rows, wanted) if header is not False else None
    has_header = bool(header) or start is not None
    if start is None:
        start = 0
        while start < min(len(rows) - 1, _MOST_TITLE_ROWS) and _is_title(rows[start:], table):
            start += 1
        if header is None:
            has_header = _is_header(rows[start][1], [cells for _, cells in rows[start + 1 :]])
        elif header and start and all(map(is_number, rows[start][1])):
            start -= 1
    notes = [title_note(*row) for row in rows[:start]]
    line, first = rows[start]
    body = rows[start + has_header :]
    if not body:
        raise error_at(line, "there is a header, but no bonds")
    names = first if has_header else _commented_names(table, line, wanted)
    if has_header:
        notes.append(f"line {line} read as a header: {shown(', '.join(first))}")
        if _has_row_names(names, body):
            names = ["", *names]
        elif table.delimiter != SPACE:
            names = names + [""] * (min(table.cell_count(line), table.width) - len(names))

    if columns:
        sites = _position(columns[0], names, line), _position(columns[1], names, line)
        if sites[0] == sites[1]:
            raise error_at(line, "both columns of sites are the same column")
    else:
        sites = _named_sites(names) or _leading_sites(names, body, line)
    if table.delimiter == SPACE and len(names) > table.width > max(sites):
        names = []  # its names have spaces in them, so they do not line up
    return Layout(line, body, names, sites, notes)


def _named_header(rows: list[Row], wanted: list[str]) -> int | None:
    for index, (_, cells) in enumerate(rows[:_MOST_TITLE_ROWS]):
        # A title may well say "from" and "to", but it is not as wide as the rows below it.
        fits = index + 1 == len(rows) or len(cells) <= max(len(row) for _, row in rows[index + 1 :])
        if _has_names(cells, wanted) or (_role_columns(cells, _ROLES) and (fits or len(cells) < 4)):
            return index
    return None


def _has_names(cells: list[str], wanted: list[str]) -> bool:
    return bool(wanted) and {n.casefold() for n in wanted} <= {c.casefold() for c in cells}


def _role_columns(names: list[str], roles: list[tuple[str, str]]) -> tuple[int, int] | None:
    exact = [name.lower() for name in names]
    for keys in (exact, [_FILLER.sub("", name) for name in exact]):
        for source, target in roles:
            if source in keys and target in keys:
                return keys.index(source), keys.index(target)
    return None


def _numbered_columns(names: list[str]) -> tuple[int, int, str] | None:
    """Two names such as node1 and node2, or "Gene A" and "Gene B", and their stem."""
    found = [
        (i, m) for i, name in enumerate(names[:50]) if (m := _NUMBERED.fullmatch(name.lower()))
    ]
    for (i, a), (j, b) in combinations(found, 2):
        if a[1] == b[1] and a[0] != b[0]:
            return i, j, a[1]
    return None


def _named_sites(names: list[str]) -> tuple[int, int] | None:
    if roles := _role_columns(names, _ROLES + _LETTER_ROLES):
        return roles
    numbered = _numbered_columns(names)
    # Later pairs, such as x1 and x2, may describe the sites and not name them.
    leading = [i for i, name in enumerate(names) if not _is_index_or_attribute(name)][:1]
    return numbered[:2] if numbered and [numbered[0]] == leading else None


def _is_index_or_attribute(name: str) -> bool:
    name = name.lower()
    return bool(_INDEX.fullmatch(name) or _NOT_SITES.fullmatch(name) or name == "id")


def _is_title(rows: list[Row], table: Table) -> bool:
    """Whether the first row is text that is neither a bond nor the header."""
    (line, cells), below = rows[0], [cells for _, cells in rows[1:]]
    if all(map(is_number, cells)) or (len(cells) > 1 and _has_row_names(cells, rows[1:])):
        return False
    set_apart = table.is_set_apart(line)
    if not is_number(cells[0]) and _is_header(below[0], below[1:]):
        return set_apart or len(cells) != table.width
    if not is_number(cells[0]) and all(is_number(cell) for row in below for cell in row[:2]):
        if table.delimiter != SPACE and len(cells) > 1 and not set_apart:
            return False
        return len(cells) != table.width or (set_apart and not _is_header(cells, below))
    if len(cells) == 1:
        return set_apart or " " in cells[0]
    return set_apart and table.delimiter == SPACE and len(cells) > max(map(len, below))


def _is_header(cells: list[str], below: list[list[str]]) -> bool:
    """Whether a row of names that are not known ones differs in kind from the rows below."""
    if not below or len(cells) < 2:
        return False
    if cells in (["", *map(str, range(len(cells) - 1))], list(map(str, range(len(cells))))):
        # pandas numbers the columns that have no names.
        return not cells[0] or not any(is_number(cell) for row in below for cell in row[:2])
    if any(map(is_number, cells[:2])):
        return False
    if set(filter(None, cells[:2])) & {cell for row in below for cell in row[:2]}:
        return False
    if not cells[0] and len(cells) > 2 and all(row[0] for row in below):
        return True
    for column, cell in enumerate(cells):
        values = [row[column] for row in below if len(row) > column and row[column]]
        if cell and values and not is_number(cell) and all(map(is_number, values)):
            return cell.lower() not in ("na", "nan", "n/a", "inf", "none", "null")
    if _role_columns(cells, _LETTER_ROLES):
        return any(len(row[0]) > 1 for row in below)
    numbered = _numbered_columns(cells)
    if numbered is None or len(numbered[2]) < 2:
        return [cell.lower() for cell in cells[:2]] == ["v1", "v2"] and below[0][0][:1] not in "vV"
    return not any(cell.lower().startswith(numbered[2]) for row in below for cell in row[:2])


def _commented_names(table: Table, line: int, wanted: list[str]) -> list[str]:
    """The names in a last comment such as `# time source target`."""
    _, comment = max((c for c in table.comments if c[0] < line), default=(0, ""))
    names = comment.lstrip("#%/").replace(table.delimiter, " ").split()
    known = _has_names(names, wanted) or _role_columns(names, _ROLES)
    return names if known and len(names) == table.width else []


def _has_row_names(names: list[str], body: list[Row]) -> bool:
    """R's write.table numbers the rows, and leaves that column out of the header."""
    firsts = [cells[0] for _, cells in body]
    wider = all(len(cells) == len(names) + 1 for _, cells in body)
    return wider and firsts == [str(row + 1) for row in range(len(body))]


def _position(column: int | str, names: list[str], line: int) -> int:
    if isinstance(column, int):
        return column
    for keys, key in ((names, column), ([n.casefold() for n in names], column.casefold())):
        if key in keys:
            return keys.index(key)
    known = f"the header has {', '.join(map(shown, names[:20]))}" if names else "found no header"
    raise error_at(line, f"no column is named {shown(column)}: {known}")


def _leading_sites(names: list[str], body: list[Row], line: int) -> tuple[int, int]:
    """The first two columns after any index, unless the contents speak against them."""
    first = 0
    while len(names) > first + 2 and _INDEX.fullmatch(names[first].lower()):
        first += 1
    for name in names[first : first + 2]:
        if not name or _NOT_SITES.fullmatch(name.lower()):
            raise error_at(
                line, f"the column {shown(name)} is unlikely to hold sites; {SET_COLUMNS}"
            )
    triples = [cells[first : first + 3] for _, cells in body if len(cells) > first + 2]
    if len(triples) == len(body) and _third_may_be_sites(*map(list, zip(*triples, strict=True))):
        raise error_at(line, f"column {first + 3} may hold sites too; {SET_COLUMNS}")
    return first, first + 1


def _third_may_be_sites(first: list[str], second: list[str], third: list[str]) -> bool:
    a, b, c = set(first), set(second), set(third)
    if not any(map(is_number, c)):
        after_index = all(map(is_number, a)) and not any(map(is_number, b))
        return after_index or len(c & (a | b)) > len(a & b)
    if not all(map(is_count, c)):
        return False
    rows = range(len(first))
    if any(first == [str(row + base) for row in rows] for base in (0, 1)):
        # Row numbers, unless this is a chain or a ring listed in order.
        return second[:-1] != first[1:] and len(c) > 2 and len(b & c) > 1
    # A time before each pair, as in lists of contacts.
    return len(a) > 2 and not a & b and 2 * len(b & c) > max(len(b), len(c), 6)
