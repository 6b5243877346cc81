"""What several formats share: nodes declared by id, and edges that refer to them in any order."""

from __future__ import annotations

from .._network import Network, simplify
from .labels import names_or_ids, typed
from .syntax import as_pairs, check_declared, error_at, shown

NESTED = "nested graphs flattened, and their parent nodes kept as sites"


class DeclaredGraph:
    def __init__(self) -> None:
        self.directed = False
        self.weighted = False
        self.notes: list[str] = []
        self._names: dict[str, str] = {}
        self._edges: list[tuple[int, str, str]] = []
        self._begun = False

    def begin(self, line: int) -> None:
        if self._begun:
            raise error_at(line, "a second graph: keep one in the file")
        self._begun = True

    def add_node(self, line: int, id: str | None, name: str = "") -> None:
        if id is None:
            raise error_at(line, "a node has no id")
        if id in self._names:
            raise error_at(line, f"node {shown(id)} is declared twice")
        self._names[id] = name

    def add_edge(self, line: int, source: str | None, target: str | None) -> None:
        if source is None or target is None:
            raise error_at(line, "an edge needs a source and a target")
        self._edges.append((line, source, target))

    def network(self) -> Network:
        index = {id: site for site, id in enumerate(self._names)}
        ends: list[int] = []
        for line, source, target in self._edges:
            try:
                ends += index[source], index[target]
            except KeyError as error:
                raise error_at(line, f"node {shown(error.args[0])} is not declared") from None
        check_declared(len(index), len(self._edges), 0)
        names, ids = list(self._names.values()), typed(list(index))
        labels = names_or_ids(names, ids, self.notes)
        network = simplify(
            len(index),
            as_pairs(ends),
            labels=labels,
            directed=self.directed,
            weighted=self.weighted,
            notes=dict.fromkeys(self.notes),
        )
        network._names = names if labels is ids and any(names) else ()
        return network
