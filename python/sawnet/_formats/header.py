"""Where an edge list's rows start: its titles, its header, and what the header calls the ends."""

from __future__ import annotations

import re
from itertools import combinations

from .options import Options
from .syntax import SPACE, Row, error_at, is_number, shown, title_note
from .table import Table

_MOST_TITLE_ROWS = 10
_ROLE_WORDS = """source/target from/to src/dst src/dest src/tgt src/trg source/destination
source/dest origin/destination origin/dest sender/receiver sender/recipient parent/child start/end
tail/head ego/alter"""
ROLES = [pair.split("/") for pair in _ROLE_WORDS.split()]
LETTER_ROLES = [["u", "v"], ["i", "j"]]
_FILLER = re.compile(r"[\W_]|node|vertex|site|name|id(?![a-z])")
_NUMBERED = re.compile(r"(.*?[a-z])(?:[ _.]?([12])|[ _.]([ab]))")


def find_header(
    table: Table, options: Options, notes: list[str]
) -> tuple[int, list[str], list[Row]]:
    """The first line that is no title, the columns' names if any, and the sample below them."""
    rows, header = table.sample, options.header
    wanted = [column for column in options.columns or () if isinstance(column, str)]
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
    notes += [title_note(*row) for row in rows[:start]]
    line, first = rows[start]
    body = rows[start + has_header :]
    if not body:
        raise error_at(line, "there is a header, but no bonds")
    names = first if has_header else _commented_names(table, line, wanted)
    if has_header:
        notes.append(f"line {line} read as a header: {shown(', '.join(first))}")
        if len(names) > 1 and _has_row_names(names, body):
            names = ["", *names]
        elif table.delimiter != SPACE:
            names = names + [""] * (min(table.cell_count(line), table.width) - len(names))
    return line, names if len(names) > 1 else [], body


def _named_header(rows: list[Row], wanted: list[str]) -> int | None:
    for index, (_, cells) in enumerate(rows[:_MOST_TITLE_ROWS]):
        # A title may well say "from" and "to", but it is not as wide as the rows below it.
        fits = index + 1 == len(rows) or len(cells) <= max(len(row) for _, row in rows[index + 1 :])
        if _has_names(cells, wanted) or (role_columns(cells) and (fits or len(cells) < 4)):
            return index
    return None


def _has_names(cells: list[str], wanted: list[str]) -> bool:
    return bool(wanted) and {n.casefold() for n in wanted} <= {c.casefold() for c in cells}


def role_columns(names: list[str], roles: list[list[str]] = ROLES) -> tuple[int, int] | None:
    exact = [name.lower() for name in names]
    for keys in (exact, [_FILLER.sub("", name) for name in exact]):
        for source, target in roles:
            if source in keys and target in keys:
                return keys.index(source), keys.index(target)
    return None


def numbered_columns(names: list[str]) -> tuple[int, int, str] | None:
    """Two names such as node1 and node2, or "Gene A" and "Gene B", and their stem."""
    found = [
        (i, m) for i, name in enumerate(names[:50]) if (m := _NUMBERED.fullmatch(name.lower()))
    ]
    for (i, a), (j, b) in combinations(found, 2):
        if a[1] == b[1] and a[0] != b[0]:
            return i, j, a[1]
    return None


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
    if role_columns(cells, LETTER_ROLES):
        return any(len(row[0]) > 1 for row in below)
    numbered = numbered_columns(cells)
    if numbered is None or len(numbered[2]) < 2:
        return [cell.lower() for cell in cells[:2]] == ["v1", "v2"] and below[0][0][:1] not in "vV"
    return not any(cell.lower().startswith(numbered[2]) for row in below for cell in row[:2])


def _commented_names(table: Table, line: int, wanted: list[str]) -> list[str]:
    """The names in a last comment such as `# time source target`."""
    _, comment = max((c for c in table.comments if c[0] < line), default=(0, ""))
    names = comment.lstrip("#%/").replace(table.delimiter, " ").split()
    known = _has_names(names, wanted) or role_columns(names)
    return names if known and len(names) == table.width else []


def _has_row_names(names: list[str], body: list[Row]) -> bool:
    """R's write.table numbers the rows, and leaves that column out of the header."""
    firsts = [cells[0] for _, cells in body]
    wider = all(len(cells) == len(names) + 1 for _, cells in body)
    return wider and firsts == [str(row + 1) for row in range(len(body))]
