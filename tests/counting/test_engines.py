"""Counts by the engines that take a graph whole, and how engines are chosen and give way.

A "sweep" in these tests is a count by the `frontier` engine. `docs/engines.md` explains it.
"""

import itertools
import math
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest
from helpers import assert_matches_schema, cli, cli_json, forecast_whole_as, published
from hypothesis import given, settings
from hypothesis import strategies as st

import sawnet
from sawnet._counting import costs, driver, units
from sawnet._counting.costs import Costs
from sawnet._counting.partition import Quote

GRID = nx.convert_node_labels_to_integers(nx.grid_2d_graph(5, 5))
GRID_PATHS = 1_530_196  # OEIS A288032


@pytest.fixture
def engines(monkeypatch):
    """Records the engine of each unit that this process does, except a first go that gives up."""
    seen = []
    for kind in (units.Attempt, units.Enumerate):

        def spy(unit, *arguments, run=kind.run):
            outcome = run(unit, *arguments)
            # Only a first go has just as much patience as it has forecast seconds.
            if outcome["rows"] is not None or unit.seconds != unit.patience:
                seen.append(unit.engine)
            return outcome

        monkeypatch.setattr(kind, "run", spy)
    return seen


def by_length(lengths, steps):
    lengths = list(lengths)
    return [lengths.count(n) for n in range(steps + 1)]


@pytest.mark.parametrize("whole", [True, False])
@settings(max_examples=25)
@given(st.integers(1, 8), st.integers(0, 14), st.integers(0, 9), st.randoms(use_true_random=False))
def test_ends_and_cycles_match_networkx(whole, n_sites, n_bonds, steps, random):
    graph = nx.gnm_random_graph(n_sites, n_bonds, seed=random.getrandbits(30))
    starts, ends = (random.sample(range(n_sites), random.randint(1, n_sites)) for _ in range(2))
    paths = (nx.all_simple_paths(graph, start, ends, cutoff=steps) for start in starts)
    between = by_length((len(path) - 1 for path in itertools.chain(*paths)), steps)
    with pytest.MonkeyPatch.context() as patch:
        if not whole:
            forecast_whole_as(math.inf, patch)
        assert sawnet.count_walks(graph, steps, starts=starts, ends=ends) == between
        assert sawnet.count_cycles(graph, steps) == by_length(
            map(len, nx.simple_cycles(graph)), steps
        )
        everywhere = sawnet.count_walks(graph, steps, starts=graph, ends=ends)
        assert sawnet.count_walks(graph, steps, ends=ends) == everywhere


def test_cycles_and_corner_paths_of_grids_are_the_published_ones():
    cycles = [1, 13, 213, 9349, 1222363, 487150371]  # OEIS A140517
    corners = [2, 12, 184, 8512, 1262816, 575780564]  # OEIS A007764
    for side, *expected in zip(range(2, 8), cycles, corners, strict=True):
        grid, far = nx.grid_2d_graph(side, side), (side - 1, side - 1)
        walks = sawnet.count_walks(grid, "all", starts=[(0, 0)], ends=[far])
        assert [sum(sawnet.count_cycles(grid, "all")), sum(walks)] == expected


def test_complete_graphs_follow_their_closed_forms_past_128_bits():
    graph = nx.complete_graph(60)
    assert sawnet.count_walks(graph, "all") == [math.perm(60, n + 1) for n in range(60)]
    assert sawnet.count_walks(graph, "all", starts=[7]) == [math.perm(59, n) for n in range(60)]
    between = sawnet.count_walks(graph, "all", starts=[0], ends=[1])
    assert between == [0, *(math.perm(58, n) for n in range(59))]
    cycles = [0, 0, 0, *(math.perm(60, n) // (2 * n) for n in range(3, 61))]
    assert sawnet.count_cycles(graph, "all") == cycles


def test_a_complete_bipartite_graph_follows_its_closed_form():
    def from_side(own, other, n):
        """The walks of n steps that start on the side with `own` sites."""
        return math.perm(own, n // 2 + 1) * math.perm(other, (n + 1) // 2)

    expected = [from_side(12, 20, n) + from_side(20, 12, n) for n in range(32)]
    assert sawnet.count_walks(nx.complete_bipartite_graph(12, 20), "all") == expected


def test_counts_too_long_for_python_to_print_are_saved_and_resumed(tmp_path, engines):
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(640)
    try:
        graph = sawnet.Network(330, [*itertools.combinations(range(330), 2)])
        for _ in range(2):
            result = sawnet.measure_cycles(graph, "all", checkpoint=tmp_path / "run.db")
        result.save(tmp_path / "cycles.json")
        assert sawnet.load(tmp_path / "cycles.json").cycles[330] == math.factorial(329) // 2
        assert len(str(result)) > 640 < len(result.to_csv().splitlines()[-1])
        assert engines == ["frontier"]
    finally:
        sys.set_int_max_str_digits(limit)


def test_short_walks_between_neighbours_of_a_large_lattice_are_its_polygons():
    network = sawnet.rewire("square", 0, size=300)
    start, end = network.edges[0].tolist()
    walks = sawnet.count_walks(network, 17, starts=[start], ends=[end])
    # The polygons are given per site. There are two bonds per site, and a polygon uses n + 1.
    polygons = published("polygons", "square")
    assert walks[2:] == [polygons[n + 1] * (n + 1) // 2 for n in range(2, 18)]


def test_the_engine_suits_the_graph(engines):
    sawnet.count_walks(nx.ladder_graph(40), "all")
    sawnet.count_walks(nx.random_regular_graph(6, 2000, seed=1), 12, starts=[0], ends=[1])
    assert engines == ["frontier", "meet"]
    sawnet.count_walks(sawnet.rewire("square", 0.1, size=30, seed=1), 12)
    assert not {"frontier", "meet"} & {*engines[2:]}


@pytest.mark.parametrize("chosen", [{}, {"starts": [0]}, {"starts": [0], "ends": [24]}])
def test_a_sweep_past_its_memory_falls_back_and_is_not_tried_again(
    chosen, monkeypatch, engines, tmp_path
):
    expected = sawnet.count_walks(GRID, 14, **chosen)
    forecast_whole_as(1e-6, monkeypatch)
    monkeypatch.setattr(units, "usable_memory", lambda: 2000)
    engines.clear()
    for _ in range(2):
        assert sawnet.count_walks(GRID, 14, **chosen, checkpoint=tmp_path / "run.db") == expected
    assert engines[0] == "frontier" and len(engines) > 1 and "frontier" not in engines[1:]


def test_a_sweep_that_takes_longer_than_its_rival_would_falls_back(monkeypatch, engines):
    graph = nx.random_regular_graph(5, 40, seed=1)
    expected = sawnet.count_walks(graph, 6)
    forecast_whole_as(1e-6, monkeypatch)
    engines.clear()
    assert sawnet.count_walks(graph, 6) == expected
    assert engines[0] == "frontier" != engines[1]


def test_with_no_way_left_the_refusal_is_plain_and_more_memory_resumes(monkeypatch, tmp_path):
    grid, checkpoint = nx.grid_2d_graph(8, 8), tmp_path / "run.db"
    with monkeypatch.context() as patch:
        patch.setattr(units, "usable_memory", lambda: 500_000)
        with pytest.raises(sawnet.SawnetError, match=r"more than the 0\.0003 GB of memory"):
            sawnet.count_walks(grid, "all", checkpoint=checkpoint)
    totals = sawnet.count_walks(grid, "all", checkpoint=checkpoint)
    assert sum(totals[1:]) == 2 * 766_012_555_199_052  # OEIS A288032


def test_insisting_does_not_hand_a_count_that_lacks_memory_to_a_hopeless_rival(monkeypatch):
    monkeypatch.setattr(units, "usable_memory", lambda: 500_000)
    with pytest.raises(sawnet.SawnetError, match="GB of memory"):
        sawnet.count_walks(nx.grid_2d_graph(10, 10), "all", force=True)


@pytest.mark.parametrize("chosen", [{}, {"starts": [0]}])
def test_a_count_that_cannot_be_divided_is_not_credited_with_a_whole_cluster(chosen, monkeypatch):
    forecast_whole_as(30 * 86_400, monkeypatch)
    monkeypatch.setattr(Costs, "_quotes_at", lambda *_, **__: [Quote("search", "first bond", 1e20)])
    with ThreadPoolExecutor(100) as pool, pytest.raises(sawnet.SawnetError, match="about 30 days"):
        sawnet.count_walks(GRID, "all", executor=pool, **chosen)


def test_a_time_out_is_not_blamed_on_memory(monkeypatch):
    monkeypatch.setattr(units, "LEAST_PATIENCE", 1e-3)
    monkeypatch.setattr(units, "MOST_OVERRUN", 0)
    with pytest.raises(sawnet.SawnetError, match="far more time than was forecast"):
        sawnet.count_walks(nx.grid_2d_graph(9, 9), "all")


def test_a_sweep_that_seems_a_little_dearer_than_its_rival_is_tried(monkeypatch, engines):
    # The rival takes 10 seconds for the grid's 40 bonds, so a forecast under 40 is worth a try.
    quotes = [Quote("search", "first bond", seconds=10 / 40)]
    monkeypatch.setattr(Costs, "_quotes_at", lambda *_, **__: quotes)
    for forecast, engine in ((15, "frontier"), (45, "search")):
        forecast_whole_as(forecast, monkeypatch)
        engines.clear()
        assert sum(sawnet.count_walks(GRID, "all")[1:]) == 2 * GRID_PATHS
        assert {*engines} == {engine}


def test_a_large_network_skips_a_first_go_that_may_outlast_a_local_engine(monkeypatch):
    graph = nx.gnm_random_graph(20_000, 100_000, seed=1, directed=True)
    expected = sawnet.count(graph, 4, cycles=True, directed=True).cycles
    monkeypatch.setattr(costs, "PRICING_SECONDS", 0)
    monkeypatch.setattr(costs, "PRICING_PER_BOND", 1e-12)
    monkeypatch.delattr(Costs, "_first_go")
    assert sawnet.count(graph, 4, cycles=True, directed=True).cycles == expected


def test_cycles_that_are_not_found_from_every_bond_are_an_error(monkeypatch):
    add = driver.Count._add

    def add_a_wrong_row(self, network, group, rows):
        # Each triangle is found 3 times, so 4 finds are impossible.
        add(self, network, group, [(0, [0, 0, 4])])

    monkeypatch.setattr(driver.Count, "_add", add_a_wrong_row)
    with pytest.raises(AssertionError, match="not found as often as"):
        sawnet.count_cycles(GRID, 3)


def test_threads_and_executors_agree():
    with ThreadPoolExecutor(2) as pool:
        for how in ({"threads": 1}, {"threads": 3}, {"executor": pool}):
            assert sum(sawnet.count_walks(GRID, "all", **how)[1:]) == 2 * GRID_PATHS


def test_each_network_of_an_ensemble_is_swept(engines):
    result = sawnet.simulate(
        "ring-4", 0.05, size=30, steps=29, networks=2, all_sites=True, seed=1, walks=0
    )
    assert engines == ["frontier"] * 2
    assert result.totals[0] == sawnet.count_walks(
        sawnet.rewire("ring-4", 0.05, size=30, seed=1), 29
    )


@pytest.mark.slow
def test_a_sweep_shows_progress_and_stops_at_ctrl_c():
    script = (
        "import networkx, sawnet\n"
        "sawnet.count_walks(networkx.grid_2d_graph(11, 11), 'all', threads=2, "
        "progress=lambda done: done > 0 and print(done, flush=True))"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as process:
        try:
            assert 0 < float(process.stdout.readline()) < 0.9
            process.send_signal(signal.SIGINT)
            assert "KeyboardInterrupt" in process.communicate(timeout=10)[1]
        finally:
            process.kill()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: sawnet.count_walks(GRID, "every"), "a whole number or all"),
        (lambda: sawnet.count_walks(nx.path_graph(10_002), "all"), "would mean 10,001 steps"),
        (lambda: sawnet.count_walks(GRID, 3, ends=[]), "ends is empty"),
        (lambda: sawnet.count_walks(GRID, 3, starts=[0], ends=[25]), "no site is labelled 25"),
        (lambda: sawnet.count_cycles(nx.gnm_random_graph(300, 3000, 1), "all"), r"steps=\d+ would"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(sawnet.SawnetError, match=cause):
        call()


def test_results_match_the_schema_and_replay():
    paths = sawnet.measure_paths(GRID, 8, starts=[0], ends=[24, 0])
    assert paths.totals == [[1, 0, 0, 0, 0, 0, 0, 0, math.comb(8, 4)]]
    assert "walks from 0 to 24 or 0" in str(paths)
    cycles = sawnet.measure_cycles(GRID, "all")
    for result, again in ((paths, sawnet.measure_paths), (cycles, sawnet.measure_cycles)):
        assert_matches_schema(result)
        assert again(GRID, **result.parameters).to_json() == result.to_json()


@pytest.mark.slow
def test_a_large_sweep_with_counts_of_two_words():
    totals = sawnet.count_walks(nx.grid_2d_graph(10, 10), "all")
    assert sum(totals[1:]) == 2 * 91_781_780_911_712_980_966_236  # OEIS A288032


def test_the_command_line():
    kite = {"input": "a b\nb c\nc a\nc d\n"}
    between = cli_json("count --graph - --steps all --start a --end d", **kite)
    assert between["totals"] == [["0", "0", "1", "1"]]
    assert cli_json("count --graph - --steps all --cycles", **kite)["cycles"] == [*"00010"]


@pytest.mark.slow
def test_options_that_do_not_go_together():
    refused = cli("count --graph - --steps 3 --cycles --end a", code=2, input="a b\n")
    assert "--end has no meaning: --through counts the cycles" in refused.stderr
