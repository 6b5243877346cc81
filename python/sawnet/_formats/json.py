"""JSON, which has no single layout for a graph.

The commonest is *nodes and links*, as networkx and D3 write it:

    {"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": "a", "target": "b"}]}

Cytoscape wraps each node or link in an *element*, `{"data": {...}}`. Any other JSON is read as the
rows of a table, or as one of the dicts that `mappings` describes. `Any` stands for raw JSON.
"""

from __future__ import annotations

import json
import re
from collections.abc import Hashable, Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from .._errors import SawnetError
from .._network import Network
from .declared import NESTED_NOTE, DeclaredGraph
from .directions import IS_TWO_WAY
from .document import Document, parse_rows, prefix_read_as
from .header import end_columns
from .labels import network_of_neighbour_lists
from .mappings import columns_of_dict, columns_of_records, neighbours_of
from .options import Options
from .syntax import NO_LINE, LineError, error_at, line_at, listed, shown

_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}
_ID_KEYS = ("id", "key", "name", "label")  # what may identify a node, with the likeliest first
_LINKS_KEYS = ("links", "edges", "adjacency")
_START_OF_LIST = re.compile(r"\[\s*(?=[\[{])")  # of a list that holds lists or objects
_BETWEEN_ITEMS = re.compile(r"[\s,]*")


class ItemError(SawnetError):
    """A fault in one item of a list. JSON may be all on one line, so the item is counted too."""

    def __init__(self, noun: str, items: list[Any], number: int, cause: str) -> None:
        super().__init__(f"{noun} {number}, {shown(str(items[number - 1]))}: {cause}")
        self.items, self.number = items, number

    def __reduce__(self) -> tuple[type[SawnetError], tuple[object, ...]]:
        return SawnetError, self.args  # Sent to another process, it needs only its message.


def read(document: Document) -> Network:
    try:
        data = json.loads(document.text)
    except json.JSONDecodeError as error:
        raise error_at(error.lineno, f"the JSON is damaged or cut short: {error.msg}") from None
    except (RecursionError, ValueError):
        raise SawnetError("the JSON is nested too deeply, or has too long a number") from None
    try:
        return _from_any_layout(data, document.options)
    except ItemError as error:
        raise error_at(_line_of_item(error, document.text), str(error)) from None


def _line_of_item(error: ItemError, text: str) -> int:
    """Find the faulty item's line, which the JSON parser does not record.

    Each list in the text is parsed again, until one starts with the same items. None will if the
    items were gathered from several places, and then the error has no line.
    """
    decode = json.JSONDecoder().raw_decode
    for opening in _START_OF_LIST.finditer(text):
        with suppress(ValueError):  # The bracket may be inside a string.
            next_start = opening.end()
            for wanted in error.items[: error.number]:
                start = next_start
                item, end = decode(text, start)
                if item != wanted:
                    break
                gap = _BETWEEN_ITEMS.match(text, end)
                next_start = gap.end() if gap else end
            else:
                return line_at(text, start)
    return NO_LINE


def _from_any_layout(data: Any, options: Options) -> Network:
    if network := from_node_link(data, directed=options.directed):
        options.refuse_others("nodes and links", allowed=())
        return network
    if isinstance(data, list):
        if all(isinstance(row, list) for row in data):
            return _from_table(data, options, names=[], items=data)
        if table := columns_of_records(data):
            rows = zip(*table.values(), strict=True)
            return _from_table(rows, options, names=list(table), items=data)
    if isinstance(data, dict) and (network := _from_dict(data, options)):
        return network
    keys = f"; its keys are {listed(list(data))}" if isinstance(data, dict) else ""
    raise SawnetError(f"found no list of 'links' or 'edges'{keys}")


def _from_dict(data: dict[Hashable, Any], options: Options) -> Network | None:
    """Read named columns, or lists of neighbours. None if the dict is neither."""
    if not all(isinstance(value, list | dict) for value in data.values()):
        return None
    if table := columns_of_dict(data, options):
        rows = [list(row) for row in zip(*table.values(), strict=True)]
        return _from_table(rows, options, names=list(table), items=rows)
    neighbours = neighbours_of(data, directed=options.directed)
    if options.bipartite:
        pairs = ([_as_text(a), _as_text(b)] for a, b in neighbours.pairs)
        return parse_rows(pairs, replace(options, header=False, columns=(0, 1)))
    lists = []
    for site, others in neighbours.by_site.items():
        lists.append([_as_text(item) or "" for item in (site, *others)])
    all_have_names = all(map(all, lists))
    # Any JSON may be a dict of lists. It is a graph only if some key is also a neighbour.
    some_key_is_listed = any(_as_text(item) in data for row in data.values() for item in row)
    if not (all_have_names and some_key_is_listed):
        return None
    network = network_of_neighbour_lists(lists, neighbours.notes, directed=options.directed)
    return prefix_read_as(network, "lists of neighbours")


def _from_table(
    rows: Iterable[Iterable[Any]], options: Options, *, names: list[Hashable], items: list[Any]
) -> Network:
    """Read rows as CSV, under their `names` if any. An error shows the row's entry in `items`."""
    header = [names] if names else []
    if names:
        options = replace(options, header=True)
    try:
        return parse_rows([*header, *(map(_as_text, row) for row in rows)], options)
    except LineError as error:
        number = error.line - len(header)
        if not 0 < number <= len(items):
            raise SawnetError(error.cause) from None
        raise ItemError("row", items, number, error.cause) from None


def from_node_link(data: Any, *, directed: bool) -> Network | None:
    """Read nodes and links, or Cytoscape's elements. None if the data are neither."""
    content = _unwrapped(data)
    links_key = _links_key(content) if isinstance(content, dict) else None
    if links_key is None:
        return None
    raw_nodes = _items(content.get("nodes", []))
    nodes = list(map(_fields, raw_nodes))
    id_key = next((key for key in _ID_KEYS if all(key in node for node in nodes)), "")
    links = _items(content[links_key])
    if links_key == "adjacency":  # networkx's layout, with a list of neighbours for each node
        lists = zip(nodes, links, strict=False)
        links = [[node, other] for node, others in lists for other in _items(others)]
    ends = [end for link in links for end in _ends(link, id_key)]
    end_ids = list(map(_as_text, ends))
    ids = [_as_text(node.get(id_key, position)) for position, node in enumerate(nodes)]
    if not nodes:
        ids = list(dict.fromkeys(filter(None, end_ids)))

    graph = DeclaredGraph()
    graph.has_directions = content.get("directed") is True
    two_way = _is_two_way(content)
    if two_way is None:  # networkx says it beside Cytoscape's elements, and not among them.
        two_way = _is_two_way(data)
    graph.two_way_by_default = bool(two_way)
    graph.weighted = any(_fields(link).keys() & {"weight", "value"} for link in links)

    names: list[str | None] = [None] * len(ids)
    links_use_ids = len(set(ids)) == len(ids) and set(ids).issuperset(end_ids)
    if not links_use_ids and all(type(end) is int and 0 <= end < len(ids) for end in ends):
        # D3's links refer to nodes by their positions in the list.
        names = ids
        ids = [str(position) for position in range(len(names))]
        id_key = "index"
    elif raw_nodes and all(map(_is_element, raw_nodes)):
        # Cytoscape makes up its own ids, and keeps the user's names beside them.
        names = [_as_text(node.get("name")) for node in nodes]
        if any(node.get("parent") for node in nodes):
            graph.notes.append(NESTED_NOTE)

    # `graph` is given each item's number in place of a line, so its errors say which item failed.
    try:
        for number, (id, name) in enumerate(zip(ids, names, strict=True), 1):
            graph.add_node(number, id, name or "", fields=nodes[number - 1] if nodes else None)
    except LineError as error:
        raise ItemError("node", raw_nodes, error.line, error.cause) from None
    try:
        edges = zip(end_ids[::2], end_ids[1::2], links, strict=True)
        for number, (source, target, link) in enumerate(edges, 1):
            graph.add_edge(number, source, target, two_way=_is_two_way(link) if directed else None)
        network = graph.network(directed=directed)
    except LineError as error:
        if error.line == NO_LINE:
            raise
        raise ItemError("edge", links, error.line, error.cause) from None
    return prefix_read_as(network, f"nodes and links by {id_key or 'index'}")


def _unwrapped(data: Any) -> Any:
    """Look inside "graph" and "elements", and sort a list of elements into nodes and edges."""
    for wrapper in ("graph", "elements"):
        if isinstance(data, dict) and not _links_key(data):
            data = data.get(wrapper, data)
    if isinstance(data, list) and data and all(map(_is_element, data)):
        return {
            "nodes": [item for item in data if "source" not in item["data"]],
            "edges": [item for item in data if "source" in item["data"]],
        }
    return data


def _is_two_way(item: Any) -> bool | None:
    """Whether a graph or a link says that it is undirected. None if it says nothing."""
    fields = _fields(item)
    directed = _BOOLEANS.get(str(fields.get("directed")).lower())
    if directed is not None:
        return not directed
    # Graphology marks a link as `undirected`, and gives a graph's type among its options.
    if fields.get("undirected") is True:
        return True
    kind = _fields(fields.get("options", fields)).get("type")
    return IS_TWO_WAY.get(str(kind).lower())


def _links_key(data: dict[Hashable, Any]) -> str | None:
    """The key under which the links are listed, if there is one."""
    for key in _LINKS_KEYS:
        if isinstance(data.get(key), list | dict):
            # In lists of neighbours, a site may happen to be called "links".
            is_site = "nodes" not in data and any(isinstance(item, str) for item in data[key])
            return None if is_site else key
    return None


def _is_element(item: Any) -> bool:
    return isinstance(item, dict) and isinstance(item.get("data"), dict) and "id" not in item


def _items(value: Any) -> list[Any]:
    """Nodes or links as a list. They may also be given as an object that is keyed by their ids."""
    if isinstance(value, list):
        return value
    if not isinstance(value, dict):
        raise SawnetError("the nodes and the links must be lists")
    return [
        {"id": id, **fields} if isinstance(fields, dict) else {"id": id}
        for id, fields in value.items()
    ]


def _fields(item: Any) -> dict[Hashable, Any]:
    """The fields of a node or a link, with any under "data". A bare value is taken for an id."""
    if not isinstance(item, dict):
        return {"id": item}
    return {**item["data"], **item} if isinstance(item.get("data"), dict) else item


def _ends(link: Any, id_key: str) -> list[Any]:
    """The ids of a link's source and target, with None for one that is missing."""
    if isinstance(link, list | tuple):
        ends = [*link, None, None][:2]
    else:
        fields = _fields(link)
        other_names = None if "source" in fields else end_columns(list(map(str, fields)))
        if other_names:  # such as "from" and "to"
            values = list(fields.values())
            ends = [values[position] for position in other_names]
        else:
            ends = [fields.get("source"), fields.get("target")]
    return [end.get(id_key) if isinstance(end, dict) else end for end in ends]  # a whole node


def _as_text(value: Any) -> str | None:
    """An id as text, or None if it cannot be one. networkx writes a tuple as a list."""
    if value is None or isinstance(value, dict):
        return None
    return str(tuple(value) if isinstance(value, list) else value)
