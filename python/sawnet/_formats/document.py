"""What a reader is given, and how its reader is chosen."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from .._errors import SawnetError
from .._network import Network
from .catalogue import FORMATS, UNREAD_TEXT, Format, refuse_unread
from .options import Options
from .syntax import HEAD, option, search
from .table import Table


@dataclass
class Document:
    text: str
    options: Options
    suffix: str = ""
    data: bytes = b""  # a binary format has this, and no text

    @cached_property
    def table(self) -> Table:
        return Table(self.text, self.options.delimiter, self.options.comments)


def parse(document: Document, format: Format | None = None) -> Network:
    """A reader may leave details in `read_as`. The format's title goes before them."""
    named = format or FORMATS.get(document.options.format or "")
    format = named or _detect(document)
    if format.binary and not document.data:
        raise SawnetError(f"this is text, and no {format.title}")
    document.options.require_taken(format.name, format.takes)
    try:
        network: Network = format.module.read(document)
    except SawnetError as error:
        if "header" in format.takes:
            raise
        advice = "" if named else f"; {option('format')} chooses another"
        raise SawnetError(f"{error} (read as {format.name}{advice})") from None
    return understood(network, format.title)


def parse_rows(rows: Iterable[Iterable[object]], options: Options) -> Network:
    """Cells from a workbook or JSON are read as the same table in CSV would be."""
    buffer = io.StringIO()
    lines = ([" ".join(str(c).split()) if c is not None else "" for c in row] for row in rows)
    csv.writer(buffer, lineterminator="\n").writerows(
        [*line, *[""] * (2 - len(line))] for line in lines
    )
    return parse(Document(buffer.getvalue(), replace(options, delimiter=",", sheet=None)))


def understood(network: Network, words: str) -> Network:
    """Put these words at the front of what the network was read as."""
    network.read_as = ", ".join(filter(None, [words, network.read_as]))
    return network


def succeeds(read: Callable[[Document], Network], document: Document) -> bool:
    try:
        read(document)
    except SawnetError:
        return False
    return True


def _detect(document: Document) -> Format:
    head, options = document.text[:HEAD], document.options
    formats = [format for format in FORMATS.values() if not format.binary]
    for format in formats:
        if format.mark and search(format.mark, head):
            return format
    refuse_unread(UNREAD_TEXT, head)
    for format in formats:
        named = format.hint is not None and document.suffix in format.suffixes.split()
        if named and not (
            format.hint and (options.speak_of_table or not search(format.hint, head))
        ):
            return format
    fitting = (f for f in formats if hasattr(f.module, "fits") and f.module.fits(document))
    return next(fitting, FORMATS["edgelist"])
