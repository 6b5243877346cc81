"""GraphML, an XML format that most graph libraries read and write.

<graphml><graph edgedefault="undirected">
  <node id="a"/> <node id="b"/>
  <edge source="a" target="b"/>
</graph></graphml>
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from .._network import Network
from .declared import MODE_ATTRIBUTES, NESTED_NOTE, DeclaredGraph
from .document import Document
from .labels import writable_names
from .markup import TextReader, visit_elements
from .syntax import error_at, escape, shown

_IS_DIRECTED = {"true": True, "1": True, "false": False, "0": False}


def read(document: Document) -> Network:
    graph = DeclaredGraph()
    # A graph may be nested in a node, and have an `edgedefault` of its own. So the default is kept
    # for each depth, which is the number of elements around the graph.
    default_at_depth: dict[int, str] = {}
    mode_attribute_by_key: dict[str | None, str] = {}

    def visit(
        line: int, tag: str, parents: list[str], attributes: dict[str, str]
    ) -> TextReader | None:
        depth = len(parents)
        if not parents and tag not in ("graphml", "graph"):
            raise error_at(line, f"this XML is {shown(tag)}, not GraphML or GEXF")
        if tag == "node":
            graph.add_node(line, attributes.get("id"))
        elif tag == "edge":
            is_directed = _IS_DIRECTED.get(attributes.get("directed", "").lower())
            if is_directed is None:
                two_way = default_at_depth.get(depth - 1) == "undirected"
            else:
                two_way = not is_directed
                graph.has_directions |= is_directed
            graph.add_edge(
                line, attributes.get("source"), attributes.get("target"), two_way=two_way
            )
        elif tag == "data" and parents[-1] == "node":
            if attribute := mode_attribute_by_key.get(attributes.get("key")):
                return partial(graph.mark_last_node, attribute)
        elif tag == "key":
            # A key declares an attribute that nodes or edges may have.
            name = attributes.get("attr.name", "").lower()
            if name in MODE_ATTRIBUTES:
                mode_attribute_by_key[attributes.get("id")] = name
            if attributes.get("for", "").lower() != "node":
                graph.weighted |= name in ("weight", "value")
        elif tag == "graph":
            if parents[-1:] in (["node"], ["edge"]):
                graph.notes.append(NESTED_NOTE)
            else:
                graph.count_graph(line)
            inherited = default_at_depth.get(depth - 2, "")
            default_at_depth[depth] = attributes.get("edgedefault", inherited).lower()
            graph.has_directions |= default_at_depth[depth] == "directed"
        elif tag in ("hyperedge", "locator"):
            raise error_at(line, f"a {tag} cannot be read as sites and bonds")
        return None

    visit_elements(document.text, visit)
    return graph.network(directed=document.options.directed)


def write(network: Network) -> Iterator[str]:
    names = [escape(name, r'<>"\t\n') for name in writable_names(network)]
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    if network.modes is not None:
        yield '<key id="mode" for="node" attr.name="bipartite" attr.type="int"/>\n'
    default = "directed" if network.directed else "undirected"
    yield f'<graph edgedefault="{default}">\n'
    if network.modes is None:
        yield from (f'<node id="{name}"/>\n' for name in names)
    else:
        for name, mode in zip(names, network.modes.tolist(), strict=True):
            yield f'<node id="{name}"><data key="mode">{int(mode)}</data></node>\n'
    for a, b in network.edges.tolist():
        yield f'<edge source="{names[a]}" target="{names[b]}"/>\n'
    yield "</graph>\n</graphml>\n"
