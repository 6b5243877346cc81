"""GraphML, streamed through expat, which fetches nothing. Entity definitions are refused."""

from __future__ import annotations

from xml.parsers import expat

from .._network import Network
from .declared import DeclaredGraph
from .syntax import error_at, line_at, shown


def read(text: str) -> Network:
    return _Reader(text).read()


class _Reader:
    def __init__(self, text: str) -> None:
        self.xml = text.lstrip()  # XML allows nothing above its declaration
        self.lines_above = line_at(text, len(text) - len(self.xml)) - 1
        self.graph = DeclaredGraph()
        self.path: list[str] = []
        self.has_graph = False
        self.parser = expat.ParserCreate("utf-8")
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = lambda _: self.path.pop()
        self.parser.EntityDeclHandler = self.refuse_entity

    @property
    def line(self) -> int:
        return self.lines_above + self.parser.CurrentLineNumber

    def read(self) -> Network:
        try:
            self.parser.Parse(self.xml.encode(errors="replace"), True)
        except expat.ExpatError as error:
            cause = f"the XML is damaged or cut short: {expat.ErrorString(error.code)}"
            raise error_at(self.lines_above + error.lineno, cause) from None
        return self.graph.network()

    def refuse_entity(self, *_: object) -> None:
        raise error_at(self.line, "XML entity definitions are not read")

    def start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2].lower()
        parent = self.path[-1] if self.path else None
        # Data may hold any XML at all, so its children count as data too.
        self.path.append("data" if parent == "data" else tag)
        if parent == "data":
            return
        values = {key.lower(): value for key, value in attributes.items()}
        if parent is None and tag not in ("graphml", "graph"):
            raise error_at(self.line, f"this XML is {shown(tag)}, not GraphML")
        if tag == "node":
            self.graph.add_node(self.line, values.get("id"))
        elif tag == "edge":
            self.graph.add_edge(self.line, values.get("source"), values.get("target"))
            self.graph.directed |= values.get("directed", "").lower() in ("true", "1")
        elif tag == "key" and values.get("for", "").lower() != "node":
            self.graph.weighted |= values.get("attr.name", "").lower() in ("weight", "value")
        elif tag == "graph":
            self.start_graph(nested=parent in ("node", "edge"))
            self.graph.directed |= values.get("edgedefault", "").lower() == "directed"
        elif tag in ("hyperedge", "locator"):
            raise error_at(self.line, f"a {tag} cannot be read as sites and bonds")

    def start_graph(self, nested: bool) -> None:
        if nested:
            self.graph.notes.append("nested graphs flattened, and their parent nodes kept as sites")
        elif self.has_graph:
            raise error_at(self.line, "a second graph: keep one in the file")
        self.has_graph = True
