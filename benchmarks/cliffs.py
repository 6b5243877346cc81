"""Counts that are easy, if only the right engine is given the right part of the graph."""

import json
import math
import statistics
import tempfile
from collections.abc import Iterable
from functools import partial
from pathlib import Path

import igraph
import networkx as nx
from timing import alternate, in_new_process, report, require_equal, sawnet_command

import sawnet

SECONDS = 2
Bonds = Iterable[tuple[object, object]]


def _star(hub: str, leaves: int) -> list[tuple[object, object]]:
    return [(hub, f"{hub}{leaf}") for leaf in range(leaves)]


def _grid(side: int) -> list[tuple[object, object]]:
    return [*nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side)).edges]


def _two_sides(few: int, many: int) -> Bonds:
    return ((a, b) for a in range(few) for b in range(few, few + many))


def _two_sided_walks(few: int, many: int, steps: int) -> int:
    sides = ((few, many), (many, few))
    return sum(math.perm(a, steps // 2 + 1) * math.perm(b, (steps + 1) // 2) for a, b in sides)


def easy_counts() -> None:
    regular = [*nx.random_regular_graph(4, 300, seed=1).edges]
    triangle = [(0, "a"), ("a", "b"), ("b", 0)]
    many = " ".join(
        [*(f"--start {s}" for s in range(100)), *(f"--end {s}" for s in range(100, 140))]
    )
    hubs = [(0, 1), *((site % 2, site) for site in range(2, 1_060_002))]
    clique = [(f"k{a}", f"k{b}") for a, b in nx.complete_graph(60).edges]
    # Each has its bonds, its options, and the walks of the greatest length if a formula gives them.
    cases: dict[str, tuple[Bonds, str, int | None]] = {
        "a star beside a random graph": (regular + _star("h", 5), "14 --start h --start 0", None),
        "a star beside a grid, per site": (_grid(15) + _star("h", 5), "16 --per-site", None),
        "a triangle on a grid": (_grid(20) + triangle, "all --start a --end b", 0),
        "K(5, 3000)": (_two_sides(5, 3000), "11", _two_sided_walks(5, 3000, 11)),
        "K(3, 40000)": (_two_sides(3, 40_000), "6", _two_sided_walks(3, 40_000, 6)),
        "a star of 70,000": (_star("h", 70_000), "3", 0),
        "K(3, 3000), per site": (_two_sides(3, 3000), "6 --per-site", _two_sided_walks(3, 3000, 6)),
        "K257, from 100 sites to 40": (
            nx.complete_graph(257).edges,
            f"all {many}",
            4000 * math.factorial(255),
        ),
        "two hubs of 530,000": (hubs, "2", 2 * 530_001 * 530_000),
        "K60 beside a random graph": (regular + clique, "12", None),
        "a wheel of 30,000": (nx.wheel_graph(30_000).edges, "8", None),
    }
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "graph.edges")
        for name, (bonds, options, walks) in cases.items():
            path.write_text("".join(f"{a} {b}\n" for a, b in bonds))
            usage = sawnet_command(f"count --format json --steps {options} --graph", path)
            if walks is not None:
                require_equal(int(json.loads(usage.output)["totals"][0][-1]), walks)
            figures = f"{usage.seconds:.2f} s, {usage.megabytes:.0f} MB"
            report(name, figures, f"{SECONDS} s", usage.seconds <= SECONDS)
        path.write_text("a b\nb c\n")
        _start_up(path)
    _swapped_copy()


def _start_up(tiny: Path) -> None:
    def extra_seconds() -> float:
        count = sawnet_command("count --steps 2 --graph", tiny)
        return count.seconds - in_new_process("-c", "import numpy, typer").seconds

    extra = statistics.median(extra_seconds() for _ in range(11))
    report("a tiny count, beyond numpy and typer", f"{extra:.2f} s", "0.2 s", extra <= 0.2)


def _swapped_copy() -> None:
    bonds = [*nx.karate_club_graph().edges]
    network, graph = sawnet.Network(34, bonds), igraph.Graph(bonds)

    def by_igraph() -> None:
        graph.copy().rewire(10 * len(bonds))

    ours, theirs, ratio = alternate(
        partial(sawnet.rewire, network, 1, rewiring="swap"), by_igraph, 101
    )
    figures = f"{1e3 * ours:.1f} ms, igraph {1e3 * theirs:.1f} ms"
    report("a swapped copy of the karate club", figures, "igraph's time", ratio <= 1)
