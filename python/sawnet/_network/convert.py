"""Other libraries' graphs as networks. They are told by their methods, so none is imported."""

from __future__ import annotations

import os
from typing import Any

import numpy as np

from .._errors import SawnetError, warn
from .network import Network, simplify


def as_network(graph: Any) -> Network:
    """Convert, with a warning of anything that had to be set aside."""
    if isinstance(graph, Network):
        return graph
    network = _convert(graph)
    if network.notes:
        warn("; ".join(network.notes))
    return network


def _convert(graph: Any) -> Network:
    if isinstance(graph, str | os.PathLike):
        raise SawnetError(f"{graph!r} is not a graph: use read_network, or rewire for a lattice")
    if hasattr(graph, "is_multigraph"):
        return _from_networkx(graph)
    if hasattr(graph, "get_edgelist"):
        return _from_igraph(graph)
    if hasattr(graph, "node_indices"):
        return _from_rustworkx(graph)
    if hasattr(graph, "tocoo"):
        return _from_sparse(graph)
    if hasattr(graph, "columns"):
        graph = graph.to_numpy()
    if isinstance(graph, np.ndarray) and graph.ndim == 2 and len(graph) == graph.shape[1] > 2:
        raise SawnetError("an edge array has two columns; pass a matrix as scipy.sparse.csr_array")
    return Network.from_edges(graph)


def _from_networkx(graph: Any) -> Network:
    index = {label: i for i, label in enumerate(graph)}
    edges = list(graph.edges(data="weight"))
    return simplify(
        len(index),
        [(index[a], index[b]) for a, b, _ in edges],
        labels=list(index),
        directed=graph.is_directed(),
        weighted=any(weight is not None for *_, weight in edges),
    )


def _from_igraph(graph: Any) -> Network:
    names = graph.vs["name"] if "name" in graph.vs.attributes() else ()
    network = simplify(
        graph.vcount(),
        graph.get_edgelist(),
        labels=names if names and len(set(names)) == len(names) else None,
        directed=graph.is_directed(),
        weighted=graph.is_weighted(),
    )
    network._names = names
    return network


def _from_rustworkx(graph: Any) -> Network:
    # Removing nodes leaves gaps in the indices.
    index = {node: i for i, node in enumerate(graph.node_indices())}
    pairs = [(index[a], index[b]) for a, b in graph.edge_list()]
    return simplify(len(index), pairs, labels=list(index), directed=hasattr(graph, "in_degree"))


def _from_sparse(matrix: Any) -> Network:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise SawnetError(f"an adjacency matrix must be square, not of shape {matrix.shape}")
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    pattern = entries.astype(bool).tocsr()
    directed = (pattern != pattern.T).nnz > 0
    pairs = np.column_stack([entries.row, entries.col])
    return simplify(
        matrix.shape[0],
        pairs if directed else pairs[entries.row <= entries.col],
        directed=directed,
        weighted=bool((entries.data != 1).any()),
    )
