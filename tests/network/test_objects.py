"""Graphs given as data in Python go through the rules that files go through."""

import io
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st

import sawnet
from sawnet import Network, SawnetError, SawnetWarning, read_network
from sawnet._formats import as_network

GRID = nx.grid_2d_graph(3, 3)
CLUBS = pd.DataFrame({"chess": [1, 1, 0], "choir": [0, 1, 1]}, index=["ann", "bo", "cy"])


def size(graph):
    network = as_network(graph)
    return network.n_sites, network.n_bonds


@pytest.mark.parametrize("missing", [None, pd.NA, pd.NaT, np.nan])
def test_missing_values_are_no_sites(missing):
    pairs = [("a", "b"), ("b", missing)]
    frame = pd.DataFrame(pairs, columns=["source", "target"], dtype=object)
    for graph in (pairs, np.array(pairs, dtype=object), frame, frame.assign(w=1), {"a": [missing]}):
        with pytest.raises(SawnetError, match="missing value"):
            as_network(graph)
    with pytest.raises(SawnetError, match="missing value"):
        Network.from_edges(pairs)


@pytest.mark.parametrize(
    "convert", [nx.to_dict_of_lists, nx.to_dict_of_dicts, lambda g: g.adj, nx.to_pandas_adjacency]
)
def test_a_grid_keeps_its_tuples(convert):
    assert nx.utils.graphs_equal(
        as_network(convert(GRID)).to_networkx(), nx.Graph(list(GRID.edges))
    )


@pytest.mark.parametrize(
    ("graph", "expected"),
    [
        ({(0, 1): 0.5, (1, 2): 2}, (3, 2)),
        ({(0, 1): {"weight": 2}, (1, 2): {}}, (3, 2)),
        (nx.path_graph(3).edges, (3, 2)),
        ({"a": ["b"], "c": []}, (3, 1)),
        ({"weight": [1, 1], "source": [1, 2], "target": [2, 3]}, (3, 2)),
        (nx.node_link_data(GRID, edges="links"), (9, 12)),
        (pd.DataFrame({"weight": [0.5, 2], "source": [*"ab"], "target": [*"bc"]}), (3, 2)),
        (pd.DataFrame({"read": [1, 2], "label": [2, 3]}), (3, 2)),
        (pd.DataFrame([(1, 2, 5), (2, 3, 7)]), (3, 2)),
        (pd.Series([(1, 2), (2, 3)]), (3, 2)),
        (CLUBS, (5, 4)),
        (CLUBS.reset_index(), (5, 4)),
        (np.array([[0, 1, 2], [1, 2, 3]]), (4, 3)),
        (np.array([[0, 1, 1, 2], [1, 0, 2, 1]]), (3, 2)),
        (np.array([[0, 1], [2, 3]]), (4, 2)),
        (np.array([[0, 1, 0.5], [1, 2, 0.25]]), (3, 2)),
        (np.ones((4, 4)), (4, 6)),
        (nx.to_numpy_array(nx.karate_club_graph()), (34, 78)),
    ],
)
def test_shapes(graph, expected):
    assert size(graph) == expected


def test_a_path(tmp_path):
    (tmp_path / "net").write_text("a b\nb c\n")
    for path in (tmp_path / "net", str(tmp_path / "net")):
        assert sawnet.count_walks(path, 2) == [3, 4, 2]
    with pytest.raises(SawnetError, match=r"absent\.csv: cannot be read"):
        as_network("absent.csv")


def test_a_number_beside_its_text_is_noted():
    with pytest.warns(SawnetWarning, match=r"2 and '2' differ only by .*type|'2' and 2") as caught:
        assert size(pd.DataFrame({"a": [1, 2], "b": ["2", "3"]})) == (4, 2)
    assert caught[0].message.kind == "input"


@pytest.mark.parametrize("more", [{}, {"weight": [0.5, 0.5]}])
def test_each_column_keeps_its_type(more):
    frame = pd.DataFrame({"source": [2**53, 2**53 + 1], "target": [1.0, 1.0], **more})
    assert set(as_network(frame).labels) == {2**53, 2**53 + 1, 1}
    unsigned = frame.astype({"source": "uint64", "target": "int64"})
    assert as_network(unsigned).labels == [1, 2**53, 2**53 + 1]


def test_clean_data_give_no_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for graph in (nx.to_dict_of_lists(GRID), nx.to_pandas_edgelist(GRID), np.array([[1, 2]])):
            assert as_network(graph).notes == ()


def test_advice_says_where_its_options_go():
    routes = pd.DataFrame([("XA", 1, "A", "B"), ("XA", 1, "B", "C"), ("YB", 2, "C", "A")])
    with pytest.raises(SawnetError, match=r"columns=\(3, 4\).*sawnet\.read_network"):
        sawnet.count_walks(routes, 2)
    assert size(read_network(routes, columns=(3, 4))) == (3, 3)
    for matrix in (scipy.sparse.csr_array(np.ones((3, 4))), np.ones((3, 4))):
        with pytest.raises(SawnetError, match=r"must be square.*bipartite=True"):
            as_network(matrix)
        assert size(read_network(matrix, bipartite=True)) == (7, 12)


def outcome(source):
    try:
        network = read_network(source)
    except SawnetError:
        return None
    return list(network.labels), network.edges.tolist()


@settings(max_examples=80)
@given(
    st.sampled_from(
        ["source target", "w from to", "id node1 node2", "p q r", "time p q", "p q r s"]
    ),
    st.sampled_from([range(2, 7), "abcde"]),
    st.data(),
)
def test_a_frame_is_read_as_its_file(header, values, data):
    names = header.split()
    row = st.lists(st.sampled_from(values), min_size=len(names), max_size=len(names))
    frame = pd.DataFrame(data.draw(st.lists(row, min_size=1, max_size=6)), columns=names)
    file = io.StringIO(frame.to_csv(index=False))
    try:
        network = read_network(file, header=True)
    except SawnetError:
        assert outcome(frame) is None
    else:
        assert outcome(frame) == (list(network.labels), network.edges.tolist())


@settings(max_examples=80)
@given(st.integers(3, 6), st.integers(2, 6), st.sampled_from([2, 9]), st.integers(0, 999))
def test_an_array_is_read_as_its_file(height, width, top, seed):
    array = np.random.default_rng(seed).integers(top, size=(height, width))
    in_file = outcome(io.StringIO("\n".join(" ".join(map(str, row)) for row in array)))
    # Only a file can be cut short or start with its size, so a file may be refused more often.
    assert in_file in (outcome(array), None)


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5))))
def test_the_first_of_each_repeated_bond_is_kept(pairs):
    firsts = {}
    for a, b in pairs:
        firsts.setdefault(frozenset((a, b)), [a, b])
    expected = [pair for sites, pair in firsts.items() if len(sites) == 2]
    assert Network.from_edges(pairs, n_sites=6).edges.tolist() == expected
