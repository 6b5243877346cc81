"""`read_network`: check the options, load the text, and hand it to the right reader."""

from __future__ import annotations

from collections.abc import Sequence

from .._errors import SawnetError, one_of
from .._network import Network
from . import adjacency, dimacs, edgelist, gml, graphml, metis, mtx, pajek
from .columns import Columns, checked_columns
from .detect import detect_format
from .source import Source, load_text, source_name
from .syntax import name_format
from .table import SPACE, Table

_READERS = {
    "mtx": mtx.read,
    "graphml": graphml.read,
    "gml": gml.read,
    "pajek": pajek.read,
    "dimacs": dimacs.read,
    "metis": metis.read,
}
FORMATS = ("edgelist", *_READERS, "adjacency")
_DELIMITER_NAMES = {"tab": "\t", r"\t": "\t", "space": SPACE, "comma": ",", "semicolon": ";"}


def read_network(
    source: Source,
    *,
    format: str | None = None,
    columns: Sequence[int | str] | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
) -> Network:
    """Read a network file, plain or compressed. `Network.notes` says what was set aside.

    Each option is needed only where the file leaves it in doubt, and the error then names it.

    Args:
        source: A path, "-" for standard input, or an open binary or text file.
        format: edgelist, mtx, graphml, gml, pajek, dimacs, metis or adjacency.
        columns: An edge list's two columns of sites, as header names or numbers from 1.
        header: Whether an edge list starts with a header.
        delimiter: The character between cells; " " is any run of white space.
        encoding: The text encoding, such as "cp1251".

    Raises:
        SawnetError: The file is unreadable, damaged, ambiguous or too large.
    """
    name = source_name(source)
    format = None if format is None else one_of("the graph format", format, FORMATS)
    sites = None if columns is None else checked_columns(columns)
    delimiter = None if delimiter is None else _checked_delimiter(delimiter)
    if header not in (None, True, False):
        raise SawnetError(f"header must be True, False or None, not {header!r}")
    try:
        text, notes = load_text(source, encoding)
        network = _parse(text, name, format, sites, header, delimiter)
    except SawnetError as error:
        raise SawnetError(f"{name}: {error}") from None
    network.notes = (*notes, *network.notes)
    return network


def _checked_delimiter(delimiter: object) -> str:
    if isinstance(delimiter, str):
        character = _DELIMITER_NAMES.get(delimiter.lower(), delimiter)
        if len(character) == 1 and character not in '"\r\n\0':
            return character
    raise SawnetError(f"the delimiter must be one character, tab or space; not {delimiter!r}")


def _parse(
    text: str,
    name: str,
    format: str | None,
    columns: Columns | None,
    header: bool | None,
    delimiter: str | None,
) -> Network:
    if format in (None, "edgelist") and (banner := edgelist.OWN_BANNER.match(text)):
        return edgelist.read_own(text, banner)
    chosen = format or detect_format(text, name)
    if chosen in _READERS:
        if (columns, header, delimiter) != (None, None, None):
            raise SawnetError(
                f"columns, header and delimiter do not apply to {chosen}; "
                f"if this is an edge list, give {name_format('edgelist')}"
            )
        try:
            return _READERS[chosen](text)
        except SawnetError as error:
            advice = "" if format else "; --graph-format (format=) chooses another"
            raise SawnetError(f"{error} (read as {chosen}{advice})") from None
    table = Table(text, delimiter)
    if chosen == "adjacency" or (not chosen and not columns and adjacency.is_matrix(table)):
        if columns:
            raise SawnetError("columns do not apply to an adjacency matrix")
        return adjacency.read(table)
    return edgelist.read(table, columns, header)
