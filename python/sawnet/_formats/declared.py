"""Gathers a graph from formats that declare each node with an id, and whose edges refer to the ids.

GraphML, GEXF, GML, TGF and JSON all work so. They say *node* and *edge* for site and bond. An edge
may come before its nodes, so ids are looked up only at the end.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._network import Network, joins_modes, simplify, with_modes
from .labels import integers_if_plain, names_or_ids
from .syntax import NO_LINE, as_pairs, check_declared_size, error_at, shown

NESTED_NOTE = "nested graphs flattened, and their parent nodes kept as sites"
# The node attributes with which networkx and igraph mark the modes of a two-mode network.
MODE_ATTRIBUTES = ("bipartite", "type")
_IS_SECOND_MODE = {"0": False, "0.0": False, "false": False, "1": True, "1.0": True, "true": True}


class DeclaredGraph:
    """The nodes and edges that have been found so far.

    Attributes:
        has_directions: Whether the file says that it is directed, or that some edge is.
        two_way_by_default: Whether an edge that does not say so itself is undirected.
        weighted: Whether the file has weights.
        notes: What was set aside. A note may be added many times, and is kept once.
    """

    def __init__(self) -> None:
        self.has_directions = False
        self.two_way_by_default = False
        self.weighted = False
        self.notes: list[str] = []
        self._name_by_id: dict[str, str] = {}
        self._edges: list[tuple[int, str, str]] = []  # each with its line, source and target
        self._edge_is_two_way: list[bool | None] = []
        self._has_graph = False
        # For each of `MODE_ATTRIBUTES`, the text of its value at each site that has one.
        self._marks: dict[str, dict[int, str]] = {name: {} for name in MODE_ATTRIBUTES}

    def count_graph(self, line: int) -> None:
        """Call this for each graph in the file. A second one is refused."""
        if self._has_graph:
            raise error_at(line, "a second graph: keep one in the file")
        self._has_graph = True

    def add_node(
        self, line: int, id: str | None, name: str = "", fields: Mapping[Any, object] | None = None
    ) -> None:
        """`fields` are the node's attributes, in a format that gives them together with its id."""
        if id is None:
            raise error_at(line, "a node has no id")
        if id in self._name_by_id:
            raise error_at(line, f"node {shown(id)} is declared twice")
        self._name_by_id[id] = name
        for attribute in MODE_ATTRIBUTES:
            if fields and attribute in fields:
                self.mark_last_node(attribute, str(fields[attribute]))

    def mark_last_node(self, attribute: str, text: str) -> None:
        """Give the latest node one of `MODE_ATTRIBUTES`. Its text may come in several pieces."""
        marks, site = self._marks[attribute], len(self._name_by_id) - 1
        marks[site] = marks.get(site, "") + text

    def add_edge(
        self, line: int, source: str | None, target: str | None, *, two_way: bool | None = None
    ) -> None:
        """`two_way` is None if the edge does not say whether it is directed."""
        if source is None or target is None:
            raise error_at(line, "an edge needs a source and a target")
        self._edges.append((line, source, target))
        self._edge_is_two_way.append(two_way)

    def network(self, *, directed: bool) -> Network:
        site_of = {id: site for site, id in enumerate(self._name_by_id)}
        ends: list[int] = []
        for line, source, target in self._edges:
            try:
                ends += site_of[source], site_of[target]
            except KeyError as error:
                raise error_at(line, f"node {shown(error.args[0])} is not declared") from None
        check_declared_size(len(site_of), n_bonds=len(self._edges), line=NO_LINE)
        names, ids = list(self._name_by_id.values()), integers_if_plain(list(site_of))
        labels = names_or_ids(names, ids, self.notes)
        network = simplify(
            len(site_of),
            as_pairs(ends),
            labels=labels,
            directed=directed,
            has_directions=self.has_directions,
            two_way=[
                self.two_way_by_default if own is None else own for own in self._edge_is_two_way
            ],
            weighted=self.weighted,
            notes=dict.fromkeys(self.notes),
        )
        # Names that could not be the labels are kept, so that a user can still find a site by one.
        network._names = names if labels is ids and any(names) else ()
        return self._with_marked_modes(network)

    def _with_marked_modes(self, network: Network) -> Network:
        """Give the network two modes, if an attribute marks the ends of each bond with 0 and 1.

        Otherwise the attribute means something else to the user, and is ignored like any other.
        """
        for marks in filter(None, self._marks.values()):
            texts = (marks.get(site, "") for site in range(network.n_sites))
            modes = [_IS_SECOND_MODE.get(text.strip().lower()) for text in texts]
            if set(modes) == {False, True} and joins_modes(network.edges, np.array(modes)):
                return with_modes(network, np.array(modes))
        return network
