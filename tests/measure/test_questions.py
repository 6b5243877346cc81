"""Every question, of every subject and with every effort, against plain listing."""

import itertools
import random
import re
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
from helpers import ROOT, assert_matches_schema, cli_json, forecast_whole_as, published, pulls

import sawnet
from sawnet._counting import partition
from sawnet._ensembles.kept import Constraints
from sawnet._ensembles.rewired import Rewired
from sawnet._run import runner

STEPS = 5
GRAPH = sawnet.rewire("square", 0.3, size=4, seed=2)
# Some of its bonds go one way, some the other, and some both.
ARCS = sawnet.Network(16, np.concatenate([GRAPH.edges[:24], GRAPH.edges[14:, ::-1]]), directed=True)
SUBJECTS = {
    "graph": (GRAPH, {}),
    "null model": (GRAPH, {"p": 1, "rewiring": "swap", "networks": 3, "seed": 1}),
    "lattice": ("honeycomb", {"size": 3}),
    "ensemble": ("square", {"size": 4, "p": 0.2, "networks": 3, "seed": 1}),
    "directed graph": (ARCS, {}),
    "directed null model": (ARCS, {"p": 1, "rewiring": "swap", "networks": 3, "seed": 1}),
    "directed lattice": ("manhattan", {"size": 3}),
    "directed ensemble": ("l-lattice", {"size": 3, "p": 0.2, "networks": 3, "seed": 1}),
}
EFFORTS = {"Exact": {"all_sites": True}, "`--bonds`": {"bonds": 6}}
EFFORTS["`--method sample`"] = {"method": "sample", "walks": 300}
SITES = {"starts": [0, 5], "ends": [5, 6, 9], "through": [2, 5]}


def listed(network, steps, cycles=False, by=None, starts=None, ends=None, through=None):
    """The total and the rows, from the definitions."""
    graph, found = (nx.DiGraph if network.directed else nx.Graph)(network.edges.tolist()), []
    graph.add_nodes_from(range(network.n_sites))
    if cycles:
        found = [(len(c), c) for c in nx.simple_cycles(graph, length_bound=steps)]
    for first in () if cycles else starts or graph:
        walks = [[first], *nx.all_simple_paths(graph, first, set(graph) - {first}, cutoff=steps)]
        found += [(len(walk) - 1, walk) for walk in walks if not ends or walk[-1] in ends]
    total, rows = [0] * (steps + 1), np.zeros((network.n_sites, steps + 1), dtype=int)
    for n, sites in found:
        if not through or set(through) & set(sites):
            total[n] += 1
            rows[{"start": sites[:1], "end": sites[-1:]}.get(by, sites), n] += 1
    return total, rows[{"start": starts, "end": ends}.get(by) or slice(None)]


def networks_of(subject, options):
    rule = (options.get("p", 0), options.get("size"), options.get("rewiring", "one-end"), False)
    ensemble, workers = Rewired(subject, *rule, Constraints()), sawnet._core.Workers(1)
    for index in range(options.get("networks", 1)):
        draw, base = ensemble.draw(1, index)
        yield sawnet.Network(base.n_sites, draw.build(base, workers).edges, directed=base.directed)


def manual():
    """The manual's table: for each of its rows, whether each effort works."""
    text = (ROOT / "docs/graphs.md").read_text("utf-8").partition("## What works with what")[2]
    header, _, *rows = (line.split("|")[1:-1] for line in re.findall(r"^\|.*", text, re.M))
    efforts = [cell.strip() for cell in header[1:]]
    works = ({e: "Yes" in c for e, c in zip(efforts, row[1:], strict=True)} for row in rows)
    return {row[0].strip(): cells for row, cells in zip(rows, works, strict=True)}


def row_of(cycles, by=None, **chosen):
    if cycles and (by in ("start", "end") or chosen.keys() & {"starts", "ends"}):
        return "Cycles with `--start`, `--end`, `--by start` or `--by end`"
    if by:
        return "Any other question with `--by`"
    if cycles:
        return "Cycles, with or without `--through`"
    if chosen.keys() >= {"starts", "ends"}:
        return "Walks with both `--start` and `--end`"
    return "Other walks with `--start`, `--end` or `--through`" if chosen else "All walks"


def questions():
    choices = [names for size in range(4) for names in itertools.combinations(SITES, size)]
    for cycles, by, names in itertools.product(
        [False, True], [None, "start", "end", "site"], choices
    ):
        yield {"cycles": cycles, "by": by} | {name: SITES[name] for name in names}


def assert_exact(result, name, expected):
    totals = [total for total, _ in expected]
    assert (result.totals if hasattr(result, "totals") else [result.cycles]) == totals
    if result.kind == "mean":
        assert result.mean == pytest.approx(np.mean(totals, axis=0))
    if result.parameters.get("by") and name.endswith(("graph", "lattice")):
        assert result.counts == expected[0][1].tolist()
    elif result.parameters.get("by"):
        assert result.site_mean == pytest.approx(np.mean([rows for _, rows in expected], axis=0))


@pytest.mark.parametrize("name", SUBJECTS)
@pytest.mark.parametrize("effort", EFFORTS)
def test_the_manuals_table_against_plain_listing(name, effort):
    (subject, options), table = SUBJECTS[name], manual()
    networks = list(networks_of(subject, options))
    assert {row_of(**question) for question in questions()} == table.keys()
    for question in questions():
        asked = question | options | EFFORTS[effort] | {"seed": 1}
        if not table[row_of(**question)][effort]:
            with pytest.raises(sawnet.SawnetError, match=r"counts the cycles that|leave it out"):
                sawnet.count(subject, STEPS, **asked)
            continue
        result = sawnet.count(subject, STEPS, **asked)
        assert_matches_schema(result)
        assert str(result) and result.to_csv()
        if question == {"cycles": False, "by": None} and effort != "Exact":
            continue  # `test_simulation.py` has these.
        if result.parameters.get("by") == "start":
            question["by"] = "start"
        expected = [listed(network, STEPS, **question) for network in networks]
        if effort == "Exact":
            assert_exact(result, name, expected)
        else:
            gaps = result.mean - np.mean([total for total, _ in expected], axis=0)
            assert (abs(gaps) <= 6 * result.mean_err + 1e-9).all(), question
        if name.endswith("null model") and effort == "Exact":
            own, own_rows = listed(subject, STEPS, **question)
            copies = np.array([total for total, _ in expected])
            assert result.own_totals == own
            assert result.p_low == pytest.approx((1 + (copies <= own).sum(axis=0)) / 4)
            assert result.p_high == pytest.approx((1 + (copies >= own).sum(axis=0)) / 4)
            varies = copies.std(axis=0) > 0
            z = (own - copies.mean(axis=0))[varies] / copies.std(axis=0, ddof=1)[varies]
            assert result.z_score[varies] == pytest.approx(z)
            if question["by"]:
                assert result.own_counts == own_rows.tolist()
                fewer = sum((rows <= own_rows).astype(int) for _, rows in expected)
                assert result.site_p_low == pytest.approx((1 + fewer) / 4)


@pytest.mark.parametrize("name", ["graph", "null model", "directed graph", "directed null model"])
def test_small_units_on_an_executor_and_from_a_checkpoint(name, tmp_path, monkeypatch):
    subject, options = SUBJECTS[name]
    chosen = [q for q in questions() if "Cycles with" not in row_of(**q)][1::4]
    chosen += [{"cycles": True, "bonds": 8}, {"through": [2], "bonds": 8}]
    asked = [question | options | {"seed": 1} for question in chosen]
    expected = [sawnet.count(subject, STEPS, **each).to_json() for each in asked]
    forecast_whole_as(np.inf, monkeypatch)
    monkeypatch.setattr(partition, "UNIT_SECONDS", 2e-5)
    with ThreadPoolExecutor(2) as executor:
        for number, each in enumerate(asked):
            how = {"executor": executor, "checkpoint": tmp_path / f"{number}.db"}
            assert sawnet.count(subject, STEPS, **each, **how).to_json() == expected[number]
    monkeypatch.delattr(runner, "perform")
    for number, each in enumerate(asked):
        resumed = sawnet.count(subject, STEPS, **each, checkpoint=tmp_path / f"{number}.db")
        assert resumed.to_json() == expected[number]


def test_the_command_is_its_twin():
    words = "--lattice square --size 4 --p 0.2 --networks 3 --seed 1 --steps 4"
    data = cli_json(f"count {words} --start 0 --through 2 --through 5 --by end")
    options = SUBJECTS["ensemble"][1] | {"starts": [0], "through": [2, 5], "by": "end"}
    assert data["site_mean"] == sawnet.count("square", 4, **options).site_mean.tolist()
    assert sawnet.count(**data["parameters"]).mean.tolist() == data["mean"]
    assert sawnet.count(GRAPH, 4, cycles=True, per_site=True).parameters["by"] == "site"


def test_shorthands_take_the_parameters_of_their_results():
    cycles, rows = sawnet.count(GRAPH, 4, cycles=True), sawnet.count(GRAPH, 4, starts=[3])
    assert sawnet.count_cycles(GRAPH, **cycles.parameters) == cycles.cycles
    assert sawnet.count_walks_per_site(GRAPH, **rows.parameters) == {3: rows.counts[0]}


def test_sites_go_by_their_labels_in_each_network_of_a_function():
    def shuffled_star(size, rng):
        graph = nx.empty_graph(rng.permutation(size).tolist())
        graph.add_edges_from((0, leaf) for leaf in range(1, size))
        return graph

    options = {"size": 5, "networks": 4, "seed": 1}
    result = sawnet.count(shuffled_star, 2, through=[1], by="end", **options)
    assert dict(zip(result.sites, result.site_mean[:, 2], strict=True))["1"] == 3
    with pytest.raises(sawnet.SawnetError, match="has no site labelled"):
        sawnet.count(lambda n, rng: [(0, int(rng.integers(1, 10**6)))], 1, by="site", **options)


@pytest.mark.parametrize(("lattice", "steps"), [("square", 18), ("triangular", 11), ("cubic", 10)])
def test_a_lattices_polygons_are_the_published_ones(lattice, steps):
    result = sawnet.count(lattice, steps, cycles=True, size=20)
    polygons = published("polygons", lattice)[: steps + 1]
    assert result.cycles == [count * result.source["sites"] for count in polygons]
    assert not result.mean_err.any() and not result.warnings


@pytest.mark.parametrize(("z", "bonds"), [(3, None), (4, None), (4, 600)])
def test_cycles_of_regular_graphs_follow_the_theory(z, bonds):
    result = sawnet.count(
        f"regular-{z}", 7, cycles=True, size=1500, networks=150, bonds=bonds, seed=1
    )
    lengths = np.arange(3, 8)
    theory = (z - 1.0) ** lengths / (2 * lengths)
    assert abs(pulls(result.mean[3:], result.mean_err[3:], theory)).max() < 3
    assert result.mean_err[7] < 0.03 * theory[-1]


@pytest.mark.parametrize("question", [{"cycles": True}, {"through": [0]}, {"ends": [0, 1, 2]}])
def test_estimates_on_a_graph_with_hubs_have_honest_errors(question):
    graph = sawnet.read_network(nx.powerlaw_cluster_graph(250, 2, 0.5, seed=5))
    exact = sawnet.count(graph, 6, **question)
    truth = (exact.cycles if "cycles" in question else exact.totals[0])[6]
    runs = [sawnet.count(graph, 6, bonds=120, seed=seed, **question) for seed in range(60)]
    found = np.array([pulls(run.mean[6], run.mean_err[6], truth) for run in runs])
    assert 0.75 < found.std() < 1.35 and abs(found.mean()) < 0.5


@pytest.mark.parametrize("patch", [nx.complete_graph(8), nx.grid_2d_graph(5, 5, periodic=True)])
def test_a_patch_that_holds_most_cycles_is_found_and_warned_of(patch):
    graph = nx.disjoint_union(nx.random_regular_graph(4, 4000, seed=random.Random(1)), patch)
    with pytest.warns(sawnet.SawnetWarning, match="a few bonds carry the sum"):
        result = sawnet.count(graph, 8, cycles=True, bonds=300, seed=1)
    assert result.mean[8] == pytest.approx(sawnet.count_cycles(graph, 8)[8], rel=0.15)


def test_finding_no_cycle_is_not_taken_for_there_being_none():
    with pytest.warns(sawnet.SawnetWarning, match="no cycles at n = 4, 6,"):
        result = sawnet.count(nx.cycle_graph(100), 6, cycles=True, bonds=10, seed=1)
    assert (result.mean_err > 0).tolist() == [False] * 4 + [True, False, True]


@pytest.mark.filterwarnings("ignore::sawnet.SawnetWarning")
@pytest.mark.parametrize("question", [{}, {"through": [0]}, {"by": "site"}, {"cycles": True}])
@pytest.mark.parametrize("copies", [{}, {"p": 1, "rewiring": "swap", "networks": 2, "seed": 1}])
def test_a_table_leaves_out_a_long_run_of_zeros_at_its_end(question, copies):
    windmill = nx.star_graph(30)
    windmill.add_edge(1, 2)
    result = sawnet.count(windmill, 25, **question, **copies)
    assert "None was found at n = 5 to 25 either" in str(result)
    above = str(result).partition("None was found")[0]
    last_length = r"n = 4\n" if question == {"by": "site"} and not copies else r"^ *4 "
    assert re.search(last_length, above, re.M)
    assert not re.search(last_length.replace("4", "5"), above, re.M)
    assert len(result.n) == 26 and len(result.to_csv().splitlines()) > 26
    assert "ends early" not in str(sawnet.count(windmill, 8, **question, **copies))


def test_a_table_shows_what_only_the_copies_have():
    triangles = nx.disjoint_union_all([nx.cycle_graph(3)] * 4)
    options = {"p": 1, "rewiring": "swap", "networks": 200, "seed": 1}
    text = str(sawnet.count(triangles, "all", cycles=True, **options))
    assert re.search(r"^ +12 +0 +0\.\d", text, re.M) and "ends early" not in text


def test_means_past_the_range_of_a_float():
    graph = nx.complete_graph(180)
    result = sawnet.count(graph, "all", cycles=True, p=1, rewiring="swap", networks=2, seed=1)
    assert np.isnan(result.mean[180]) and result.log10_mean[180] > 308
    assert result.p_low[180] == 1 and "all have the same counts" in str(result)
    assert len(result.plot().axes) == 2
