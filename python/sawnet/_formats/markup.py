"""Walks through XML for GraphML and GEXF, one element at a time.

The parser is expat, which fetches no other file. Definitions of entities are refused, because a
few of them can expand to fill all memory.
"""

from __future__ import annotations

from collections.abc import Callable
from xml.parsers import expat

from .._errors import SawnetError
from .syntax import error_at, line_at

# Takes the text of an element, which may come in several pieces.
TextReader = Callable[[str], None]
# Called as visit(line, tag, parents, attributes). `parents` are the tags around the element, with
# the outermost first. Tags have no namespace. They and the attributes' names are in lower case. It
# returns a reader if it wants the element's text.
Visitor = Callable[[int, str, list[str], dict[str, str]], TextReader | None]


def visit_elements(text: str, visit: Visitor) -> None:
    """Call `visit` at the start of each element, except those inside a `data` element."""
    xml = text.lstrip()  # XML allows nothing above its declaration.
    lines_stripped = line_at(text, len(text) - len(xml)) - 1
    parser = expat.ParserCreate("utf-8")
    parents: list[str] = []

    def start_element(name: str, attributes: dict[str, str]) -> None:
        if parents and parents[-1] == "data":
            parents.append("data")  # Data may hold any XML at all, so its children are data too.
            return
        tag = name.rpartition(":")[2].lower()
        attributes = {key.lower(): value for key, value in attributes.items()}
        read_text = visit(lines_stripped + parser.CurrentLineNumber, tag, parents, attributes)
        if read_text:
            parser.CharacterDataHandler, parser.EndElementHandler = read_text, end_element_and_text
        parents.append(tag)

    def end_element(_name: str) -> None:
        parents.pop()

    def end_element_and_text(name: str) -> None:
        parser.CharacterDataHandler, parser.EndElementHandler = None, end_element
        end_element(name)

    def refuse_entity(*_: object) -> None:
        raise entity_error(lines_stripped + parser.CurrentLineNumber)

    parser.StartElementHandler = start_element
    parser.EndElementHandler = end_element
    parser.EntityDeclHandler = refuse_entity
    try:
        parser.Parse(xml.encode(errors="replace"), True)  # True says that no more text follows.
    except expat.ExpatError as error:
        cause = f"the XML is damaged or cut short: {expat.ErrorString(error.code)}"
        raise error_at(lines_stripped + error.lineno, cause) from None


def entity_error(line: int) -> SawnetError:
    return error_at(line, "XML entity definitions are not read")
