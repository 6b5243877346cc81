"""JSON: node-link from networkx and D3, Cytoscape's elements, lists of neighbours, or rows."""

from __future__ import annotations

import json
from dataclasses import replace
from typing import Any

from .._errors import SawnetError
from .._network import Network
from .declared import NESTED, DeclaredGraph
from .document import Document, parse_rows, understood
from .header import role_columns
from .labels import named_network
from .syntax import error_at, listed


def read(document: Document) -> Network:
    try:
        data = json.loads(document.text)
    except json.JSONDecodeError as error:
        raise error_at(error.lineno, f"the JSON is damaged or cut short: {error.msg}") from None
    except (RecursionError, ValueError):
        raise SawnetError("the JSON is nested too deeply, or has too long a number") from None
    if network := from_node_link(data):
        document.options.require_taken("nodes and links", "")
        return network
    if isinstance(data, list) and all(isinstance(row, list) for row in data):
        return parse_rows((map(_text, row) for row in data), document.options)
    if isinstance(data, list) and data and all(isinstance(row, dict) for row in data):
        rows = [list(data[0]), *([_text(row.get(key)) for key in data[0]] for row in data)]
        return parse_rows(rows, replace(document.options, header=True))
    if isinstance(data, dict) and all(isinstance(value, list | dict) for value in data.values()):
        rows = [[key, *map(_text, values)] for key, values in data.items()]
        if role_columns(list(data)) and len(set(map(len, rows))) == 1 and _all_lists(data):
            return parse_rows(zip(*rows, strict=True), document.options)
        if all(map(all, rows)) and any(other in data for row in rows for other in row[1:]):
            return understood(named_network(rows, []), "lists of neighbours")
    keys = f"; its keys are {listed(list(data))}" if isinstance(data, dict) else ""
    raise SawnetError(f"found no list of 'links' or 'edges'{keys}")


def from_node_link(data: Any) -> Network | None:
    """None if the data are not nodes and links."""
    for wrapper in ("graph", "elements"):
        if isinstance(data, dict) and not _links_key(data):
            data = data.get(wrapper, data)
    if isinstance(data, list) and data and all(map(_is_element, data)):
        nodes = [item for item in data if "source" not in item["data"]]
        data = {"nodes": nodes, "edges": [item for item in data if "source" in item["data"]]}
    if not isinstance(data, dict) or not (links_key := _links_key(data)):
        return None
    given = _items(data.get("nodes", []))
    nodes = list(map(_fields, given))
    key = next((k for k in ("id", "key", "name", "label") if all(k in n for n in nodes)), "")
    links = _items(data[links_key])
    if links_key == "adjacency":
        links = [[a, b] for a, others in zip(nodes, links, strict=False) for b in _items(others)]
    ends = [end.get(key) if isinstance(end, dict) else end for link in links for end in _ends(link)]
    texts = list(map(_text, ends))
    ids = [_text(node.get(key, place)) for place, node in enumerate(nodes)]
    ids = ids or list(dict.fromkeys(filter(None, texts)))

    graph = DeclaredGraph()
    graph.directed = data.get("directed") is True
    graph.weighted = any(_fields(link).keys() & {"weight", "value"} for link in links)
    names: list[str | None] = [None] * len(ids)
    by_id = len(set(ids)) == len(ids) and set(ids).issuperset(texts)
    if not by_id and all(type(end) is int and 0 <= end < len(ids) for end in ends):
        ids, names, key = list(map(str, range(len(ids)))), ids, "index"
    elif given and all(map(_is_element, given)):
        # Cytoscape's ids are its own, and the user's names stand beside them.
        names = [_text(node.get("name")) for node in nodes]
        graph.notes += [NESTED] * any(node.get("parent") for node in nodes)
    for id, name in zip(ids, names, strict=True):
        graph.add_node(0, id, name or "")
    for source, target in zip(texts[::2], texts[1::2], strict=True):
        graph.add_edge(0, source, target)
    return understood(graph.network(), f"nodes and links by {key or 'index'}")


def _links_key(data: dict[Any, Any]) -> str | None:
    keys = (k for k in ("links", "edges", "adjacency") if isinstance(data.get(k), list | dict))
    key = next(keys, None)
    # Among lists of neighbours, a site may be called "links" too.
    is_site = key and "nodes" not in data and any(isinstance(item, str) for item in data[key])
    return None if is_site else key


def _all_lists(data: dict[str, Any]) -> bool:
    return all(isinstance(value, list) for value in data.values())


def _is_element(item: Any) -> bool:
    return isinstance(item, dict) and isinstance(item.get("data"), dict) and "id" not in item


def _items(value: Any) -> list[Any]:
    """A list as it is, or the entries of an object that is keyed by id."""
    if isinstance(value, dict):
        return [{"id": id, **(v if isinstance(v, dict) else {})} for id, v in value.items()]
    if not isinstance(value, list):
        raise SawnetError("the nodes and the links must be lists")
    return value


def _fields(item: Any) -> dict[Any, Any]:
    if not isinstance(item, dict):
        return {"id": item}
    return {**item["data"], **item} if isinstance(item.get("data"), dict) else item


def _ends(link: Any) -> list[Any]:
    if isinstance(link, list | tuple):
        return [*link, None, None][:2]
    fields = _fields(link)
    if "source" not in fields and (roles := role_columns(list(map(str, fields)))):
        return [list(fields.values())[place] for place in roles]
    return [fields.get("source"), fields.get("target")]


def _text(value: Any) -> str | None:
    """An id as text. networkx writes a tuple as a list."""
    if value is None or isinstance(value, dict):
        return None
    return str(tuple(value) if isinstance(value, list) else value)
