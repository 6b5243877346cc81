"""GEXF, the XML format of Gephi, in any version.

<gexf><graph defaultedgetype="undirected">
  <nodes> <node id="0" label="Ann"/> <node id="1" label="Bo"/> </nodes>
  <edges> <edge source="0" target="1"/> </edges>
</graph></gexf>
"""

from __future__ import annotations

from .._network import Network
from .declared import MODE_ATTRIBUTES, NESTED_NOTE, DeclaredGraph
from .document import Document
from .markup import visit_elements
from .syntax import error_at, shown

# Whether each type of edge leads both ways. The short names are from GEXF 1.0.
_IS_TWO_WAY = {
    "directed": False,
    "dir": False,
    "undirected": True,
    "sim": True,
    "mutual": True,
    "dou": True,
}


def read(document: Document) -> Network:
    graph = DeclaredGraph()
    # Nodes and edges have separate lists of attributes, which may use the same ids.
    mode_attribute_by_id: dict[str | None, str] = {}
    is_list_for_nodes = False

    def visit(line: int, tag: str, parents: list[str], attributes: dict[str, str]) -> None:
        nonlocal is_list_for_nodes
        if not parents and tag != "gexf":
            raise error_at(line, f"this XML is {shown(tag)}, not GEXF")
        if tag == "node":
            graph.add_node(line, attributes.get("id"), attributes.get("label", ""))
            # A node's children stand in a list inside it, or else give its id as their `pid`.
            if parents[-2:-1] == ["node"] or "pid" in attributes:
                graph.notes.append(NESTED_NOTE)
        elif tag == "edge":
            kind = attributes.get("type", "").lower()
            graph.add_edge(
                line,
                attributes.get("source"),
                attributes.get("target"),
                two_way=_IS_TWO_WAY.get(kind),
            )
            graph.has_directions |= kind == "directed"
            graph.weighted |= attributes.get("weight", "1") not in ("1", "1.0")
        elif tag == "attvalue" and parents[-2:-1] == ["node"]:
            if attribute := mode_attribute_by_id.get(attributes.get("for")):
                graph.mark_last_node(attribute, attributes.get("value", ""))
        elif tag == "attributes":
            is_list_for_nodes = attributes.get("class", "").lower() == "node"
        elif tag == "attribute" and is_list_for_nodes:
            if (title := attributes.get("title", "").lower()) in MODE_ATTRIBUTES:
                mode_attribute_by_id[attributes.get("id")] = title
        elif tag == "graph":
            graph.count_graph(line)
            kind = attributes.get("defaultedgetype", "").lower()
            graph.two_way_by_default = _IS_TWO_WAY.get(kind, True)
            graph.has_directions |= kind == "directed"
            if attributes.get("mode", "").lower() == "dynamic":
                graph.notes.append("times ignored: every site and bond that ever exists is read")

    visit_elements(document.text, visit)
    return graph.network(directed=document.options.directed)
