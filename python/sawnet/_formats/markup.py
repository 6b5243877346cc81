"""XML, streamed through expat, which fetches nothing. Entity definitions are refused."""

from __future__ import annotations

from collections.abc import Callable
from xml.parsers import expat

from .._errors import SawnetError
from .syntax import error_at, line_at

# Given an element's line, its tag, the tags around it and its attributes; names in lower case.
Visitor = Callable[[int, str, list[str], dict[str, str]], None]


def walk(text: str, visit: Visitor) -> None:
    xml = text.lstrip()  # XML allows nothing above its declaration
    above = line_at(text, len(text) - len(xml)) - 1
    parser = expat.ParserCreate("utf-8")
    path: list[str] = []

    def start(name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2].lower()
        if path[-1:] == ["data"]:  # data may hold any XML at all, so its children are data too
            tag = "data"
        else:
            values = {key.lower(): value for key, value in attributes.items()}
            visit(above + parser.CurrentLineNumber, tag, path, values)
        path.append(tag)

    def refuse(*_: object) -> None:
        raise entity_error(above + parser.CurrentLineNumber)

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: path.pop()
    parser.EntityDeclHandler = refuse
    try:
        parser.Parse(xml.encode(errors="replace"), True)
    except expat.ExpatError as error:
        cause = f"the XML is damaged or cut short: {expat.ErrorString(error.code)}"
        raise error_at(above + error.lineno, cause) from None


def entity_error(line: int) -> SawnetError:
    return error_at(line, "XML entity definitions are not read")
