"""GraphML."""

from __future__ import annotations

from collections.abc import Iterator

from .._network import Network
from .declared import NESTED, DeclaredGraph
from .document import Document
from .labels import writable_names
from .markup import walk
from .syntax import error_at, escape, shown


def read(document: Document) -> Network:
    graph = DeclaredGraph()

    def visit(line: int, tag: str, path: list[str], values: dict[str, str]) -> None:
        if not path and tag not in ("graphml", "graph"):
            raise error_at(line, f"this XML is {shown(tag)}, not GraphML or GEXF")
        if tag == "node":
            graph.add_node(line, values.get("id"))
        elif tag == "edge":
            graph.add_edge(line, values.get("source"), values.get("target"))
            graph.directed |= values.get("directed", "").lower() in ("true", "1")
        elif tag == "key" and values.get("for", "").lower() != "node":
            graph.weighted |= values.get("attr.name", "").lower() in ("weight", "value")
        elif tag == "graph":
            if path[-1:] in (["node"], ["edge"]):
                graph.notes.append(NESTED)
            else:
                graph.begin(line)
            graph.directed |= values.get("edgedefault", "").lower() == "directed"
        elif tag in ("hyperedge", "locator"):
            raise error_at(line, f"a {tag} cannot be read as sites and bonds")

    walk(document.text, visit)
    return graph.network()


def write(network: Network) -> Iterator[str]:
    names = [escape(name, r'<>"\t\n') for name in writable_names(network)]
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    yield '<graph edgedefault="undirected">\n'
    yield from (f'<node id="{name}"/>\n' for name in names)
    for a, b in network.edges.tolist():
        yield f'<edge source="{names[a]}" target="{names[b]}"/>\n'
    yield "</graph>\n</graphml>\n"
