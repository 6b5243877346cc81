"""Copies that stay two-mode, or connected."""

import io
import json
import shutil

import igraph
import networkx as nx
import numpy as np
import pytest
from helpers import cli, cli_json
from stored_cases import STORED

import sawnet

RULES = ["one-end", "watts-strogatz", "newman-watts", "swap"]
FAMILIES, WOMEN = nx.florentine_families_graph(), nx.davis_southern_women_graph()
SWAP = {"p": 1, "rewiring": "swap", "seed": 1}


def test_the_only_two_mode_copy_of_a_complete_graph_is_itself(tmp_path):
    (tmp_path / "k33.edges").write_text("".join(f"{a} {b}\n" for a in "123" for b in "123"))
    words = "count --bipartite --p 1 --rewiring swap --steps all --networks 20 --graph"
    data = cli_json(words, tmp_path / "k33.edges")
    assert data["totals"] == [data["own_totals"]] * 20 and set(data["z_score"]) == {None}
    assert set(data["p_low"] + data["p_high"]) == {1} and data["parameters"]["two_mode"]
    assert "could not exist" in cli(words, tmp_path / "k33.edges", "--no-two-mode").stderr


@pytest.mark.parametrize(
    ("source", "options"),
    [
        (nx.complete_bipartite_graph(2, 3), {}),
        (igraph.Graph.Full_Bipartite(2, 3), {}),
        (np.ones((2, 3)), {"bipartite": True, "format": "adjacency"}),
        ([(1, 1), (1, 2), (2, 3)], {"bipartite": True}),
        (io.StringIO("% bip unweighted\n1 1\n1 2\n2 3\n"), {}),
        (io.StringIO("*Vertices 5 2\n*Edges\n1 3\n2 4\n2 5\n"), {}),
    ],
)
def test_modes_are_read_from_whatever_declares_them(source, options):
    assert sawnet.read_network(source, **options).modes.tolist() == [False] * 2 + [True] * 3


def write_json(graph, path):
    path.write_text(json.dumps(nx.node_link_data(graph, edges="links")))


WRITERS = {"graphml": nx.write_graphml, "gml": nx.write_gml, "gexf": nx.write_gexf}
WRITERS["json"] = write_json


def marked_chain(attribute, marks):
    graph = nx.path_graph("abcd")
    nx.set_node_attributes(graph, dict(zip(graph, marks, strict=False)), attribute)
    return graph


@pytest.mark.parametrize("suffix", WRITERS)
@pytest.mark.parametrize(
    ("attribute", "marks", "modes"),
    [
        ("bipartite", [1, 0, 1, 0], [True, False, True, False]),
        ("type", [False, True, False, True], [False, True, False, True]),
        ("type", [0.0, 1.0, 0.0, 1.0], [False, True, False, True]),
        ("type", [0, 0, 1, 1], None),
        ("type", [0, 1, 2, 1], None),
        ("bipartite", [0, 1, 0], None),
        ("colour", [0, 1, 0, 1], None),
    ],
)
def test_modes_are_read_from_the_attributes_in_a_file(suffix, attribute, marks, modes, tmp_path):
    WRITERS[suffix](marked_chain(attribute, marks), path := tmp_path / f"chain.{suffix}")
    network = sawnet.read_network(path)
    assert (None if network.modes is None else network.modes.tolist()) == modes
    assert not network.notes


@pytest.mark.filterwarnings("ignore:The boolean vertex attribute")
@pytest.mark.parametrize("suffix", ["graphml", "gml"])
def test_modes_are_read_from_the_files_of_igraph(suffix, tmp_path):
    igraph.Graph.Full_Bipartite(2, 3).write(str(path := tmp_path / f"k23.{suffix}"))
    assert sawnet.read_network(path).modes.tolist() == [False] * 2 + [True] * 3


@pytest.mark.parametrize("suffix", ["graphml", "gml"])
def test_a_copy_keeps_its_modes_on_the_way_to_networkx(suffix, tmp_path):
    copy, modes = sawnet.rewire(WOMEN, **SWAP), dict(WOMEN.nodes(data="bipartite"))
    sawnet.write_network(copy, path := tmp_path / f"copy.{suffix}")
    assert dict(getattr(nx, f"read_{suffix}")(path).nodes(data="bipartite")) == modes
    assert dict(sawnet.read_network(path).to_networkx().nodes(data="bipartite")) == modes


def test_modes_that_a_bond_contradicts_are_set_aside():
    network = sawnet.read_network(io.StringIO("*Vertices 3 1\n*Edges\n1 2\n2 3\n"))
    assert network.modes is None and "two modes" in network.notes[0]
    with pytest.raises(sawnet.SawnetError, match="same mode"):
        sawnet.Network(2, [(0, 1)], modes=[True, True])


@pytest.mark.parametrize("rule", RULES)
def test_every_rule_keeps_modes_and_connection(rule):
    modes = sawnet.read_network(WOMEN).modes
    for seed in range(40):
        copy = sawnet.rewire(WOMEN, 0.8, rewiring=rule, seed=seed)
        assert (modes[copy.edges].sum(axis=1) == 1).all() and copy.rewired.any()
        for graph in (FAMILIES, nx.path_graph(60)):
            copy = sawnet.rewire(graph, 1, rewiring=rule, seed=seed, connected=True)
            assert nx.is_connected(copy.to_networkx())


def test_connected_copies_are_what_is_counted():
    """Two copies in three of a ring of 30 are several rings."""
    options = SWAP | {"cycles": True, "networks": 30}
    ring = nx.cycle_graph(30)
    assert sawnet.count(ring, "all", connected=True, **options).mean.tolist() == [0] * 30 + [1]
    assert sawnet.count(ring, "all", **options).mean[30] < 0.7


def test_modes_are_found_from_the_bonds_if_asked_for():
    plain = nx.Graph(WOMEN.edges)
    with pytest.warns(sawnet.SawnetWarning, match="give two_mode=True"):
        assert sawnet.count(plain, 3, cycles=True, networks=5, **SWAP).mean[3] > 0
    kept = sawnet.count(plain, 3, cycles=True, networks=5, two_mode=True, **SWAP)
    assert (kept.mean[3], kept.mean_err[3]) == (0, 0)


@pytest.mark.parametrize(
    ("graph", "options", "cause"),
    [
        ([(0, 1), (2, 3)], {"p": 1, "connected": True}, "in 2 pieces"),
        ([(0, 1), (2, 3)], {"p": 1, "two_mode": True}, "several pieces"),
        (FAMILIES, {"p": 1, "two_mode": True}, "odd length"),
        (FAMILIES, {"connected": True}, "unless p is above 0"),
    ],
)
def test_what_cannot_be_kept_is_refused(graph, options, cause):
    with pytest.raises(sawnet.SawnetError, match=cause):
        sawnet.count(graph, 2, **options)


def test_the_command_resumes_a_checkpoint_whose_copies_mixed_the_modes(tmp_path):
    stored = json.loads((STORED / "null-model-two-mode-1.json").read_text(encoding="utf-8"))
    words = "count --graph two-mode.edges --bipartite --p 1 --rewiring swap --steps 4 --networks 6"
    words += " --all-sites --walks 0 --seed 1 --checkpoint"
    path = shutil.copy(STORED / "null-model-two-mode-1.db", tmp_path)
    assert cli_json(words, path, cwd=STORED)["totals"] == stored["totals"]
    assert cli_json(words, tmp_path / "new.db", cwd=STORED)["totals"] != stored["totals"]


def test_a_sweep_keeps_modes_and_replays():
    first = sawnet.sweep(WOMEN, [1], steps=4, networks=3, rewiring="swap", seed=1)
    assert first.results[0].parameters["two_mode"]
    assert sawnet.sweep(WOMEN, **first.parameters).to_json() == first.to_json()


def test_the_copies_fill_the_time_and_the_p_values_are_fair():
    assert sawnet.count(FAMILIES, 3, cycles=True, p=1, seed=1).parameters["networks"] >= 999
    graphs = (sawnet.rewire(WOMEN, 1, rewiring="swap", seed=seed) for seed in range(100, 160))
    runs = (
        sawnet.count(g, 6, cycles=True, networks=9, **SWAP | {"seed": k})
        for k, g in enumerate(graphs)
    )
    assert np.mean([run.p_high[6] for run in runs]) == pytest.approx(0.55, abs=0.1)
