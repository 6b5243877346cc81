"""Writers whose files both sawnet and networkx read back."""

from __future__ import annotations

import csv
import gzip
import io
import numbers
import os
import re
from collections.abc import Callable, Hashable, Iterator, Sequence

import numpy as np

from .._errors import SawnetError, one_of
from .._files import PathLike, write_atomically
from .._network import Network
from .detect import suffix_of
from .edgelist import ISOLATED
from .labels import cell_labels, spreadsheet_text
from .syntax import escape, shown

_SUFFIXES = {
    **dict.fromkeys(["", ".txt", ".edges", ".edgelist", ".el"], "edgelist"),
    ".csv": "csv",
    ".graphml": "graphml",
    ".gml": "gml",
    ".net": "pajek",
    ".pajek": "pajek",
    ".mtx": "mtx",
}


def write_network(network: Network, path: PathLike, *, format: str | None = None) -> None:
    """Write the sites and bonds to a file, which is replaced whole or not at all.

    Args:
        network: The network. Its labels are kept in every format but mtx.
        path: Where to write. A name ending in .gz is gzipped.
        format: edgelist, csv, graphml, gml, pajek or mtx; by default, told from the suffix.
    """
    if not isinstance(network, Network):
        raise SawnetError(f"expected a Network, not {type(network).__name__}")
    data = render_network(network, output_format(path, format)).encode()
    if os.fspath(path).lower().endswith(".gz"):
        data = gzip.compress(data, compresslevel=6, mtime=0)
    write_atomically(path, data)


def output_format(path: PathLike | None, format: str | None) -> str:
    """The format to write. With no path or no suffix, it is an edge list."""
    if not isinstance(path, str | os.PathLike | None):
        raise SawnetError(f"expected a path, not {type(path).__name__}")
    name = os.fspath(path or "")
    if name.lower().endswith((".bz2", ".xz")):
        raise SawnetError(f"cannot write {name}: the only compression written is .gz")
    if format is not None:
        return one_of("the graph format", format, _WRITERS)
    if suffix_of(name) not in _SUFFIXES:
        known = ", ".join(filter(None, _SUFFIXES))
        raise SawnetError(f"cannot tell a format from {name}: name one, or end it in {known}")
    return _SUFFIXES[suffix_of(name)]


def render_network(network: Network, format: str) -> str:
    return "".join(_WRITERS[one_of("the graph format", format, _WRITERS)](network))


def _names(network: Network, forbidden: str = "", advice: str = "") -> list[str]:
    names = list(map(str, network.labels))
    _require_distinct(names)
    unwritable = re.compile(
        rf"[\0-\x08\x0b-\x1f\ud800-\udfff\ufeff\ufffe\uffff{forbidden}]|\A\s*\Z"
    )
    for name in filter(unwritable.search, names):
        raise SawnetError(f"the label {shown(name)} cannot be written{advice}")
    return names


def _require_distinct(labels: Sequence[Hashable]) -> None:
    if len(set(labels)) < len(labels):
        raise SawnetError("two labels would read back as one site; rename them, or write mtx")


def _isolated(network: Network) -> list[int]:
    return [int(site) for site in np.flatnonzero(network.degrees == 0)]


def _edgelist(network: Network) -> Iterator[str]:
    names = _names(network, r"\s#", " in a plain edge list; write CSV or GraphML")
    yield f"# sawnet edge list: {network.n_sites} sites, {network.n_bonds} bonds\n"
    yield from (f"{ISOLATED} {names[site]}\n" for site in _isolated(network))
    yield from (f"{names[a]} {names[b]}\n" for a, b in network.edges.tolist())


def _csv(network: Network) -> Iterator[str]:
    cells = [
        int(label) if isinstance(label, numbers.Integral) else spreadsheet_text(name)
        for label, name in zip(network.labels, _names(network), strict=True)
    ]
    _require_distinct(cell_labels([str(cell).strip() for cell in cells]))
    # CSV has no comments, so an isolated site is written as a loop, which reading drops.
    pairs = network.edges.tolist() + [[site, site] for site in _isolated(network)]
    buffer = io.StringIO()
    writer = csv.writer(buffer, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerows((cells[a], cells[b]) for a, b in pairs)
    yield "Source,Target\n"
    yield buffer.getvalue()


def _graphml(network: Network) -> Iterator[str]:
    names = [escape(name, r'<>"\t\n') for name in _names(network)]
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    yield '<graph edgedefault="undirected">\n'
    yield from (f'<node id="{name}"/>\n' for name in names)
    for a, b in network.edges.tolist():
        yield f'<edge source="{names[a]}" target="{names[b]}"/>\n'
    yield "</graph>\n</graphml>\n"


def _gml(network: Network) -> Iterator[str]:
    names = [escape(name, r'"\t\n\xa0-\U0010ffff') for name in _names(network, r"\x7f-\x9f")]
    yield "graph [\n"
    yield from (f'  node [ id {site} label "{name}" ]\n' for site, name in enumerate(names))
    yield from (f"  edge [ source {a} target {b} ]\n" for a, b in network.edges.tolist())
    yield "]\n"


def _pajek(network: Network) -> Iterator[str]:
    names = [escape(name, r'"\\\t\n') for name in _names(network)]
    yield f"*Vertices {network.n_sites}\n"
    yield from (f'{site} "{name}"\n' for site, name in enumerate(names, 1))
    yield "*Edges\n"
    yield from (f"{a} {b}\n" for a, b in (network.edges + 1).tolist())


def _mtx(network: Network) -> Iterator[str]:
    yield "%%MatrixMarket matrix coordinate pattern symmetric\n"
    yield f"{network.n_sites} {network.n_sites} {network.n_bonds}\n"
    yield from (f"{b} {a}\n" for a, b in (np.sort(network.edges, axis=1) + 1).tolist())


_WRITERS: dict[str, Callable[[Network], Iterator[str]]] = {
    "edgelist": _edgelist,
    "csv": _csv,
    "graphml": _graphml,
    "gml": _gml,
    "pajek": _pajek,
    "mtx": _mtx,
}
