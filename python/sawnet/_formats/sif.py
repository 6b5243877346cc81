"""Cytoscape's SIF: a site, a kind of interaction, then any number of neighbours."""

from __future__ import annotations

from .._network import Network
from .document import Document
from .header import numbered_columns, role_columns
from .labels import named_network
from .syntax import SPACE, error_at, is_number, shown
from .table import Table


def fits(document: Document) -> bool:
    """Plain edge lists are called .sif too. In those, the second column is the varied one."""
    if document.suffix != ".sif" or document.options.speak_of_table:
        return False
    rows = [cells for _, cells in _table(document).sample if len(cells) > 2]
    if not rows or not rows[0][0] or role_columns(rows[0]) not in (None, (0, 2)):
        return False
    sites, kinds, others = ({cells[column] for cells in rows} for column in range(3))
    if len(sites & others) > len(sites & kinds):
        return not all(map(is_number, rows[-1][:3]))
    measured = is_number(rows[-1][1]) or is_number(rows[-1][2]) > is_number(rows[-1][0])
    return not (sites & kinds or measured or len(kinds) > len(others))


def read(document: Document) -> Network:
    table = _table(document)
    rows = [(line, list(filter(None, cells))) for line, cells in table.trimmed_rows()]
    line, first = rows[0]
    ends = (role_columns(first) or numbered_columns(first) or ())[:2]
    if has_header := ends == (0, 2) and "interact" in first[1].lower():
        table.notes.append(f"line {line} read as a header: {shown(', '.join(first))}")
    for line, cells in rows:
        if len(cells) == 2:
            raise error_at(line, "expected a site, an interaction and a neighbour")
    kept = slice(2, 3 if has_header else None)  # under a header, later columns are data
    return named_network(([cells[0], *cells[kept]] for _, cells in rows[has_header:]), table.notes)


def _table(document: Document) -> Table:
    # With a tab anywhere between fields, spaces belong to the names.
    tabbed = any("\t" in content.strip() for content in document.text.split("\n"))
    delimiter = document.options.delimiter or ("\t" if tabbed else SPACE)
    return Table(document.text, delimiter, document.options.comments)
