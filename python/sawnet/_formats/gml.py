"""GML, the Graph Modelling Language. Each key has a value, or a *block* of more keys in brackets.

graph [
  node [ id 0 label "Ann" ]
  node [ id 1 label "Bo" ]
  edge [ source 0 target 1 ]
]
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from .._network import Network
from .catalogue import FORMATS
from .declared import DeclaredGraph
from .document import Document
from .labels import writable_names
from .syntax import error_at, escape, find_start, shown, unescape

# A quoted string, a comment, one of [ ] " and the line end, or a bare word.
_TOKEN = re.compile(r'"[^"]*"|#.*|[\[\]\n"]|[^\s\[\]"]+')
_UNREPEATABLE_KEYS = {"id", "source", "target"}
_NOTE_OF_PREAMBLE = re.compile(": .(creator|version)", re.I)


class _Block(NamedTuple):
    line: int  # on which it opens
    path: list[str]  # the keys that lead to it, such as ["graph", "node"]
    values: dict[str, str]  # under those of its keys that open no block


def read(document: Document) -> Network:
    text = document.text
    start, notes = find_start(
        text, FORMATS["gml"].signature, comment_marks="#%", wanted="GML `graph [`"
    )
    graph = DeclaredGraph()
    # Lines for the creator and the version belong above the graph, and are no stray titles.
    graph.notes += [note for note in notes if not _NOTE_OF_PREAMBLE.search(note)]
    for line, path, values in _blocks(text, start):
        if path == ["graph", "node"]:
            name = values.get("label") or values.get("name", "")
            graph.add_node(line, values.get("id"), name, fields=values)
        elif path == ["graph", "edge"]:
            graph.add_edge(line, values.get("source"), values.get("target"))
            graph.weighted |= "weight" in values or "value" in values
        elif path == ["graph"]:
            graph.two_way_by_default = values.get("directed", "0").lower() in ("0", "false")
            graph.has_directions = not graph.two_way_by_default
            graph.count_graph(line)
        elif path[-1] in ("node", "edge") and path[-2:-1] != ["graphics"]:
            raise error_at(line, f"this {path[-1]} is not directly inside the graph")
    return graph.network(directed=document.options.directed)


def write(network: Network) -> Iterator[str]:
    names = [
        escape(name, r'"\t\n\xa0-\U0010ffff') for name in writable_names(network, r"\x7f-\x9f")
    ]
    yield "graph [\n"
    if network.directed:
        yield "  directed 1\n"
    for site, name in enumerate(names):
        mode = "" if network.modes is None else f" bipartite {int(network.modes[site])}"
        yield f'  node [ id {site} label "{name}"{mode} ]\n'
    yield from (f"  edge [ source {a} target {b} ]\n" for a, b in network.edges.tolist())
    yield "]\n"


def _blocks(text: str, start: int) -> Iterator[_Block]:
    """Each block as it closes, so that an inner block comes before the one around it."""
    path: list[str] = []
    open_blocks: list[tuple[int, dict[str, str]]] = [(start, {})]  # each with its line and values
    key = None  # a key that is waiting for its value
    for line, token in _tokens(text, start):
        if key is None and token == "]" and path:
            opened, values = open_blocks.pop()
            yield _Block(opened, path, values)
            path.pop()
        elif key is None:
            if not (token[0].isalpha() or token[0] == "_"):
                raise error_at(line, f"expected a key, not {shown(token)}")
            key = token.lower()
        elif token == "[":
            path.append(key)
            open_blocks.append((line, {}))
            key = None
        elif token in ("]", '"'):
            raise error_at(line, f"{shown(key)} has no value, or its quote is not closed")
        else:
            _, values = open_blocks[-1]
            is_node_or_edge = len(path) == 2
            if is_node_or_edge and key in _UNREPEATABLE_KEYS and key in values:
                raise error_at(line, f"{shown(key)} is given twice")
            values[key] = unescape(token[1:-1]) if token[0] == '"' else token
            key = None
    if path:
        opened, _ = open_blocks[-1]
        raise error_at(opened, f"{shown(path[-1])} is not closed: the file is cut short")


def _tokens(text: str, line: int) -> Iterator[tuple[int, str]]:
    """The tokens from this line on, each with its line. Comments and line ends are left out."""
    for found in _TOKEN.finditer(text.split("\n", line - 1)[-1]):
        token = found[0]
        if token[0] not in "#\n":
            yield line, token
        line += token.count("\n")
