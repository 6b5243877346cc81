"""The kernel against plain depth-first search, and its scaling."""

from functools import partial

import networkx as nx
from timing import alternate, report, sawnet_command

import sawnet
from sawnet import _core

CASES = [
    ("square", 0.05, 21, 3000),
    ("square", 1, 15, 2000),
    ("ring-4", 0.01, 21, 800),
    ("ring-6", 0.01, 17, 1000),
]
ROUNDS = 9
ROUND_SECONDS = 1.0
SEARCHED_BONDS = 64


def against_search() -> None:
    for case in CASES:
        _race(*case)
    usage = sawnet_command("count --lattice square --p 0.05 --steps 21 --threads 1 --seed 1")
    peak = usage.megabytes
    report("memory of the first row, one thread", f"{peak:.0f} MB", "300 MB", peak < 300)


def _race(lattice: str, p: float, steps: int, target: int) -> None:
    """Both count the whole series on one thread; the rate is of the longest walks."""
    network, workers = sawnet.rewire(lattice, p, seed=1), _core.Workers(1)
    graph = workers.graph(network.n_sites, network.edges)
    costs = {name: cost[steps] * 1e-9 for name, cost in workers.costs(graph, steps).items()}
    kernel = min(costs, key=costs.__getitem__)
    drawn = _core.draw_bonds(int(ROUND_SECONDS / costs[kernel]), network.n_bonds, (1, 0))
    # One bond takes a search many seconds, so it does an equal part of each of several.
    parts = max(1, round(SEARCHED_BONDS * costs["search"] / ROUND_SECONDS))
    walks = {}

    def count(name: str, n_bonds: int, part: tuple[int, int]) -> None:
        rows = workers.enumerate(graph, network.edges[drawn[:n_bonds]], steps, "walks", name, part)
        walks[name] = sum(row[steps] for row in rows.values())

    search = partial(count, "search", SEARCHED_BONDS, (parts // 2, parts))
    searching, joining, ratio = alternate(
        search, partial(count, kernel, len(drawn), (0, 1)), ROUNDS
    )
    gain = ratio * walks[kernel] / walks["search"]
    rates = f"search {walks['search'] / searching:.2e}/s, {kernel} {walks[kernel] / joining:.2e}/s"
    name = f"{lattice}, p = {p}, n = {steps}"
    report(name, f"{rates}: {gain:,.0f}×", f"{target:,}×", gain >= target)


def scaling() -> None:
    with_hubs = sawnet.Network.from_edges(nx.barabasi_albert_graph(30_000, 2, seed=1).edges)
    for name, network, steps in (
        ("square, p = 0.05", sawnet.rewire("square", 0.05, seed=1), 11),
        ("scale-free, with hubs", with_hubs, 7),
    ):
        one, two = (partial(sawnet.count_walks, network, steps, threads=t) for t in (1, 2))
        gain = alternate(one, two, 5)[2]
        report(f"two threads against one: {name}", f"{gain:.2f}×", "1.8×", gain >= 1.8)
    words = "count --lattice square --p 0.05 --steps 11 --all-sites --networks 1 --walks 0 --size"
    small, large = (sawnet_command(words, size) for size in (316, 1000))
    figures = f"{small.seconds:.1f} → {large.seconds:.1f} s, "
    figures += f"{small.megabytes:.0f} → {large.megabytes:.0f} MB"
    linear = max(large.seconds / small.seconds, large.megabytes / small.megabytes) < 12
    report("10⁵ → 10⁶ sites", figures, "about 10×", linear)
