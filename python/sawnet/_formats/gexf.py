"""Gephi's GEXF, of any version."""

from __future__ import annotations

from .._network import Network
from .declared import NESTED, DeclaredGraph
from .document import Document
from .markup import walk
from .syntax import error_at, shown


def read(document: Document) -> Network:
    graph = DeclaredGraph()

    def visit(line: int, tag: str, path: list[str], values: dict[str, str]) -> None:
        if not path and tag != "gexf":
            raise error_at(line, f"this XML is {shown(tag)}, not GEXF")
        if tag == "node":
            graph.add_node(line, values.get("id"), values.get("label", ""))
            graph.notes += [NESTED] * (path[-2:-1] == ["node"] or "pid" in values)
        elif tag == "edge":
            graph.add_edge(line, values.get("source"), values.get("target"))
            graph.directed |= values.get("type", "").lower() == "directed"
            graph.weighted |= values.get("weight", "1") not in ("1", "1.0")
        elif tag == "graph":
            graph.begin(line)
            graph.directed |= values.get("defaultedgetype", "").lower() == "directed"
            if values.get("mode", "").lower() == "dynamic":
                graph.notes.append("times ignored: every site and bond that ever exists is read")

    walk(document.text, visit)
    return graph.network()
