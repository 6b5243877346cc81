"""Exact counts on given graphs: whole commands, each checked against a known answer."""

import json
import math
import tempfile
from collections.abc import Mapping
from pathlib import Path

import networkx as nx
from timing import report, require_equal, sawnet_command

import sawnet

# Undirected paths of every length.
SMALL_FILES = {
    "karate.gml": 380595564,
    "Cogentco.graphml": 8602159327464,
    "jean.col": 5435211020866836535328471,
    "dolphins.net": 66929252152649716124,
}
# From the International Competition on Graph Counting Algorithms 2023 (Inoue et al.), as answered
# by the winning solver, TLDC (Kiesel and Hecher). Each file gives its steps, and any pair of ends.
CONTEST = {
    "002": 7371648,
    "013": 1968653409,
    "014": 3962445669796,
    "016": 568309451,
    "017": 13850718456031,
    "021": 8081148,
    "pair-002": 4620124982141,
    "pair-010": 468529964612645689,
    "pair-013": 758993312327426,
    "pair-025": 576359621734489401801127308,
    "pair-029": 373164467783185660613987419371344830374455,
    "pair-034": 8798574553789,
    "pair-086": 542333044,
    # TLDC solved neither these nor those below, so the answers are sawnet's own.
    "015": 187510181649295174902,
    "019": 533265111453,
}
# Each with its target in seconds. TLDC solved only the first.
HARD = {
    "pair-017": (5135126579759849875542, 5),
    "042": (231691832303015, 20),
    "003": (645106532480704, 20),
    "pair-016": (77565433476114286402248179, 120),
    "008": (217271588254059052117983723090979675093966500136553, 600),
}
NO_FOLDER = "skipped the files: give --networks, as docs/performance.md describes"


def thin(folder: Path | None) -> None:
    def complete(sites: int, steps: int) -> int:
        return sum(math.perm(sites, n + 1) for n in range(1, steps + 1)) // 2

    small_world = sawnet.rewire("ring-4", 0.05, size=100, seed=1)
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "graph.edges")
        for name, graph, steps, paths in (
            ("6 × 6 grid", nx.grid_2d_graph(6, 6), "all", 436619868),
            ("8 × 8 grid", nx.grid_2d_graph(8, 8), "all", 766012555199052),
            ("K_30", nx.complete_graph(30), "all", complete(30, 29)),
            ("K_60", nx.complete_graph(60), "all", complete(60, 59)),
            ("K_300", nx.complete_graph(300), "4", complete(300, 4)),
            ("ring-4, p = 0.05", small_world.to_networkx(), "all", 1373293190236082931362845727),
        ):
            nx.write_edgelist(nx.convert_node_labels_to_integers(graph), path, data=False)
            _count(name, path, steps, paths, target=1)
    if folder is None:
        return print(NO_FOLDER)
    for name, paths in SMALL_FILES.items():
        _count(name, folder / name, "all", paths, target=1.4 if name == "dolphins.net" else 1)


def real(folder: Path | None) -> None:
    if folder is None:
        return print(NO_FOLDER)
    _count("USpowerGrid.net", folder / "USpowerGrid.net", "15", None, target=1.6)
    _count("CA-GrQc.txt", folder / "CA-GrQc.txt", "7", None, target=None)


def contest(folder: Path | None) -> None:
    _contest(folder, CONTEST, target=20)


def hard(folder: Path | None) -> None:
    for key, (paths, target) in HARD.items():
        _contest(folder, {key: paths}, target)


def _contest(folder: Path | None, answers: Mapping[str, int], target: float) -> None:
    if folder is None:
        return print(NO_FOLDER)
    for key, paths in answers.items():
        path = folder / f"icgca-{key}.col"
        lines = {line[:1]: line.split()[1:] for line in path.read_text().splitlines()}
        pair = "--start {} --end {}".format(*lines["t"]) if "t" in lines else ""
        _count(path.name, path, lines["l"][0], paths, target, pair)


def _count(
    name: str, path: Path, steps: str, paths: int | None, target: float | None, pair: str = ""
) -> None:
    usage = sawnet_command(f"count --format json --steps {steps} {pair} --graph", path)
    found = sum(map(int, json.loads(usage.output)["totals"][0][1:])) // (1 if pair else 2)
    if paths is not None:
        require_equal(found, paths)
    figures = f"{usage.seconds:.2f} s, {usage.megabytes:.0f} MB, {found} paths"
    met = target is None or usage.seconds <= target
    report(f"{name}, steps {steps}", figures, f"{target} s" if target else "", met)
