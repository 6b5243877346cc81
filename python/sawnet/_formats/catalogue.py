"""The table of formats, from which detection, help and errors are made. It needs no numpy."""

from __future__ import annotations

import os
import re
from importlib import import_module
from pathlib import PurePath
from typing import Any, NamedTuple

from .._errors import SawnetError, one_of
from .._files import PathLike


class Format(NamedTuple):
    """A format is the module of its name. That has `read(document)`, and may have
    `write(network)` and, where no mark can tell the format, `fits(document)`.

    Patterns are searched for near the top, line by line and in any letter case.
    """

    name: str
    title: str
    suffixes: str = ""
    mark: str = ""  # content that tells the format whatever the file is called
    hint: str | None = None  # content that, with a suffix, tells it; "" if a suffix is enough
    takes: str = ""  # its options
    written: bool = False
    binary: bool = False  # then `mark` is its first bytes, or `_ZIP` and the name of a member

    @property
    def module(self) -> Any:
        return import_module(f".{self.name}", __package__)


_ZIP = r"PK\x03\x04"
_CELLS = "delimiter comments"
_TABLE = f"columns header bipartite {_CELLS}"
_GEXF = r"\A\s*(<[?!][^<]*)*<(\w+:)?gexf\b"
_GML = r'^[ \t]*((creator|version)[ \t]+("[^"\n]*"|[\d.]+)[ \t]+){0,2}graph\s*\[(?!\S*\]\S)'
_DIMACS = (
    r"^[ \t]*p[ \t]+(edges?|col|sp|max|min|asn|mat|tw|td|ds|cep|cnf)[ \t]+\d+[ \t]+\d"
    r"|^p[ \t].*\d\n+(c.*\n+)*[ea][ \t]+\d+[ \t]+\d|\A(c\b.*\n)*(e[ \t]+\d+[ \t]+\d+\n){2}"
)
_MTX = r"^[ \t%]*matrix ?market[ \t]+(?:matrix|vector)\b.*"
_TGF = r"\A(\d+ [^\W\d].*\n)+#\n\d+ \d"

# Marks are tried first, then suffixes, then `fits`; each in this order.
_ROWS = [
    Format("gexf", "GEXF", ".gexf", _GEXF),
    Format(
        "graphml", "GraphML", ".graphml", r"\A\s*<(\?xml|!--|!doctype(?! html)|(\w+:)?graphml\b)",
        hint="", written=True,
    ),
    Format("mtx", "Matrix Market", ".mtx", _MTX, hint="", written=True),
    Format("pajek", "Pajek", ".net .pajek .paj", r"^[ \t]*\*(vertices|network)\b", written=True),
    Format("gml", "GML", ".gml", _GML, hint="", written=True),
    Format("dimacs", "DIMACS", mark=_DIMACS),
    Format("metis", "METIS", ".metis", hint=""),
    Format("json", "JSON", ".json .cyjs", r'\A\s*(\{\s*"|\[\s*[\[{])', r'^[\[{]\s*["{]', _TABLE),
    Format("tntp", "TNTP", ".tntp", r"^[ \t]*<(number of \w+|end of metadata)>", hint=r"^[ \t]*~"),
    Format("sparse6", "sparse6", ".s6 .g6", r"\A\s*(>>sparse6<<|:[?-{}~]+$)", hint=r"\A\s*:"),
    Format("graph6", "graph6", ".g6 .d6", r"\A\s*>>(di)?graph6<<", hint=r"\A\s*\S+\s*$"),
    Format("sif", "SIF", ".sif", takes=_CELLS),
    Format("tgf", "TGF", ".tgf", _TGF, hint=r"^#[ \t]*$"),
    Format("lgl", "LGL", ".lgl", hint=r"^#[ \t]*\S+[ \t]*$"),
    Format("adjlist", "adjacency list", ".adjlist", takes=_CELLS),
    Format("edgerows", "sources over targets", takes=_CELLS),
    Format("adjacency", "adjacency matrix", takes=f"header bipartite {_CELLS}"),
    Format("sized", "edge list under its size", takes=f"columns {_CELLS}"),
    Format(
        "edgelist", "edge list", ".txt .edges .edgelist .el", r"\A\s*# sawnet edge list: \d",
        takes=_TABLE, written=True,
    ),
    Format("csv", "edge list", ".csv", takes=_TABLE, written=True),
    Format("npy", "NumPy array", ".npy", r"\x93NUMPY", takes=_TABLE, binary=True),
    Format("npz", "SciPy matrix", ".npz", rf"{_ZIP}(format|\w*indptr)\.npy", binary=True),
    Format(
        "xlsx", "workbook", ".xlsx", rf"{_ZIP}xl/workbook\.xml", takes=f"sheet {_TABLE}",
        binary=True,
    ),
]  # fmt: skip
FORMATS = {row.name: row for row in _ROWS}
READ = tuple(sorted(FORMATS))
WRITTEN = tuple(name for name in READ if FORMATS[name].written)

_SAVE = "save the network as GraphML or an edge list"
_PYTHON = 'convert it with: python -c "import {}" FILE {}'
# What is known and not read: a pattern for its first bytes, its name, and the way out.
UNREAD_TEXT = [
    (
        r"(\s|(//|#).*\n|/\*([^*]|\*(?!/))*\*/)*(strict\s+)?(di)?graph\b[^\n{]*\s?\{(?!['}])",
        "DOT",
        "convert it with Graphviz: gv2gml FILE > out.gml",
    ),
    (
        r"\s*dl[\s,]+n[rcm]?\s*=",
        "UCINET DL",
        _PYTHON.format(
            "sys, igraph; igraph.Graph.Read_DL(sys.argv[1]).write(sys.argv[2])", "out.gml"
        ),
    ),
    (
        r"(#.*\n)*(\S+ 0\n)*\S+ \d+\n\S+ \{",
        "a multiline adjacency list",
        _PYTHON.format(
            "sys, networkx as n; _, a, b = sys.argv; n.write_gexf(n.read_multiline_adjlist(a), b)",
            "out.gexf",
        ),
    ),
    (r"\s*nodedef>", "GDF", f"open it in Gephi, and {_SAVE}"),
    (r"\s*\*(node|tie) data", "VNA", f"open it in Gephi, and {_SAVE}"),
    (r"\s*LEDA\.GRAPH", "LEDA", _SAVE),
    (r"\s*<(!doctype )?html\b", "a web page", "download the raw file that it shows or links to"),
    (r"version https://git-lfs", "a Git LFS pointer", "fetch the file itself with git lfs pull"),
]
UNREAD_BINARY = [
    (r"\x80[\x02-\x05]", "a pickle", f"it could run code; if you trust it, load it and {_SAVE}"),
    (
        r"\xd0\xcf\x11\xe0|PK\x03\x04[\s\S]{26}mimetype",
        "an .xls or .ods workbook",
        "save it as .xlsx",
    ),
    (
        r"MATLAB \d\.\d MAT-file|\x89HDF",
        "a MATLAB or HDF5 file",
        "save its matrix as Matrix Market",
    ),
    (r"PAR1\x15|ARROW1\0|RD[XA][23]\n|X\n\0\0\0", "Parquet, Arrow or R data", "save it as CSV"),
    (r"[\s\S]{257}ustar[\0 ]|7z\xbc\xaf|Rar!\x1a|\(\xb5/\xfd", "tar, 7z, rar or zstd", "unpack it"),
]


def output_format(path: PathLike | None, format: str | None) -> str:
    """The format to write. With no path or no suffix, it is an edge list."""
    if not isinstance(path, str | os.PathLike | None):
        raise SawnetError(f"expected a path, not {type(path).__name__}")
    name = os.fspath(path or "")
    if name.lower().endswith((".bz2", ".xz")):
        raise SawnetError(f"cannot write {name}: the only compression written is .gz")
    if format is not None:
        return one_of("the graph format", format, WRITTEN)
    suffixes = {end: known for known in WRITTEN for end in FORMATS[known].suffixes.split()}
    if (suffix := suffix_of(name) or ".txt") not in suffixes:
        known = ", ".join(suffixes)
        raise SawnetError(f"cannot tell a format from {name}: name one, or end it in {known}")
    return suffixes[suffix]


def refuse_unread(unread: list[tuple[str, str, str]], head: str) -> None:
    for mark, title, advice in unread:
        if re.match(mark, head, re.I if unread is UNREAD_TEXT else 0):
            raise SawnetError(f"{title} is not read: {advice}")


def suffix_of(name: str) -> str:
    return PurePath(re.sub(r"\.(gz|bz2|xz)$", "", name.lower())).suffix
