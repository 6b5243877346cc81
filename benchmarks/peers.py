"""Other libraries on the same problems, each checked for equal counts."""

import itertools
from collections.abc import Callable, Iterable, Sized
from functools import partial

import igraph
import networkx as nx
import rustworkx
from graphillion import GraphSet
from timing import alternate, report, require_equal, timed

import sawnet

STEPS = 10
STARTS = range(0, 90_000, 9000)


def compare() -> None:
    _path_listers()
    for width, length, steps in ((5, 5, 24), (6, 6, 35), (3, 12, 35), (7, 7, 14), (7, 7, 20)):
        _decision_diagrams(width, length, steps)


def _path_listers() -> None:
    """They list the walks from a few sites; sawnet counts those, and then all."""
    network = sawnet.rewire("square", 0.05, seed=1)
    edges, graph = network.edges.tolist(), network.to_networkx()
    by_igraph, by_rustworkx = igraph.Graph(edges), rustworkx.PyGraph()
    by_rustworkx.extend_from_edge_list(list(map(tuple, edges)))
    near = {s: set(nx.single_source_shortest_path_length(graph, s, STEPS)) - {s} for s in STARTS}
    listers: dict[str, Callable[[int], Iterable[Sized]]] = {
        "igraph": lambda s: by_igraph.get_all_simple_paths(s, maxlen=STEPS),
        "rustworkx": lambda s: rustworkx.graph_all_simple_paths(
            by_rustworkx, s, list(near[s]), cutoff=STEPS + 1
        ),
        "networkx": lambda s: nx.all_simple_paths(graph, s, near[s], cutoff=STEPS),
    }

    def longest(lister: Callable[[int], Iterable[Sized]]) -> int:
        return sum(len(path) == STEPS + 1 for path in itertools.chain(*map(lister, STARTS)))

    expected = sawnet.count_walks(network, STEPS, starts=STARTS)[STEPS]
    for name, lister in listers.items():
        seconds, found = timed(partial(longest, lister))
        require_equal(found, expected)
        report(f"{name}, square, p = 0.05, n = {STEPS}", f"{found / seconds:.1e}/s")
    seconds, totals = timed(lambda: sawnet.count_walks(network, STEPS, threads=1))
    report(f"sawnet, all sites, n = {STEPS}", f"{totals[STEPS] / seconds:.1e}/s")


def _decision_diagrams(width: int, length: int, steps: int) -> None:
    edges = list(nx.convert_node_labels_to_integers(nx.grid_2d_graph(length, width)).edges)

    def by_graphillion() -> int:
        GraphSet.omp_set_num_threads(1)
        GraphSet.set_universe(edges)
        return 2 * int(GraphSet.paths().smaller(steps + 1).larger(0).len())

    def by_sawnet() -> int:
        return sum(sawnet.count_walks(edges, steps, threads=1)[1:])

    require_equal(by_graphillion(), by_sawnet())
    theirs, ours, ratio = alternate(by_graphillion, by_sawnet, rounds=5)
    name = f"{width} × {length} grid, up to {steps} steps"
    report(name, f"Graphillion {theirs:.4f} s, sawnet {ours:.4f} s", "a win", ratio > 1)
