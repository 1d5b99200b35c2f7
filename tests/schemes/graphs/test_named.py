import itertools
import pickle
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest

import cohalg
from cohalg import InputError, LimitError, named_graph
from cohalg.schemes.graphs import named

SLOW = {"JankoKharaghaniTonchev", "McLaughlin", "LocalMcLaughlin"}  # seconds each, in Sage


def in_networkx(graph):
    return nx.from_scipy_sparse_array(graph.adjacency)


def test_every_single_graph_builds_and_holds_nothing_of_sage():
    singles = [name for name, meaning in cohalg.known_names()["graphs"].items() if not meaning]
    assert set(singles) > SLOW
    for name in set(singles) - SLOW:
        graph = named_graph(name)
        assert graph.name == name and graph.edge_count >= 3
        assert b"sage." not in pickle.dumps(graph)


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("Petersen", (10, 3, 0, 1)),
        ("Shrikhande", (16, 6, 2, 2)),
        ("Clebsch", (16, 5, 0, 2)),
        ("Schlaefli", (27, 16, 10, 8)),
        ("HoffmanSingleton", (50, 7, 0, 1)),
        ("SimsGewirtz", (56, 10, 0, 2)),
        ("M22", (77, 16, 0, 4)),
        ("HigmanSims", (100, 22, 0, 6)),
        ("HallJanko", (100, 36, 14, 12)),
        ("Paley 13", (13, 6, 2, 3)),
        ("Paley 81", (81, 40, 19, 20)),
        ("Odd 3", (10, 3, 0, 1)),
        ("HalfCube 5", (16, 10, 6, 6)),
    ],
)
def test_strongly_regular_parameters(name, parameters):
    n, k, adjacent, apart = parameters
    a, one = named_graph(name).matrix(), np.eye(n)
    assert (a @ a == k * one + adjacent * a + apart * (1 - one - a)).all()


@pytest.mark.parametrize(
    ("name", "order"), [("Coxeter", 336), ("Foster", 4320), ("FosterGraph3S6", 2160), ("Holt", 54)]
)
def test_group_orders(name, order):
    assert named_graph(name).group.order == order


def test_each_family_is_as_large_as_its_guard_expects(monkeypatch):
    expected = []
    monkeypatch.setattr(named, "require_graph_size", lambda _, *counts: expected.append(counts))
    for entry in named._FAMILIES:
        built = 0
        for values in itertools.product(range(1, 6), repeat=min(len(entry.parameters.split()), 2)):
            expected.clear()
            try:
                graph = named_graph(entry.name, *values)
            except InputError:
                continue
            built += 1
            for n, edges in expected:
                assert graph.n == n, graph
                assert graph.edge_count == edges or entry.name == "Circulant", graph
        assert built, entry.name


def test_spellings_and_labels():
    spellings = ["petersen", "PETERSEN graph", "PetersenGraph()", " Petersen "]
    assert {named_graph(name).name for name in spellings} == {"Petersen"}
    assert named_graph("Balaban 10 cage").n == 70
    assert named_graph("grid 2 3").labels == tuple(itertools.product(range(2), range(3)))
    assert named_graph("KneserGraph(5, 2)") == cohalg.kneser(5, 2)
    assert nx.is_isomorphic(
        in_networkx(named_graph("Circulant", 10, 1, 5)), nx.circulant_graph(10, [1, 5])
    )


@pytest.mark.parametrize(
    ("name", "error", "message"),
    [
        ("Peterson", InputError, "Did you mean Petersen"),
        ("Gewirtz", InputError, "SimsGewirtz"),
        ("__class__", InputError, "no graph has the name"),
        ("Petersen 3", InputError, "wrong number"),
        ("Cycle 2", InputError, "n > 2"),
        ("Paley 21", InputError, "prime power"),
        ("Paley 7", InputError, "1 modulo 4"),
        ("Paley 100049", LimitError, "edges"),
        ("Cycle 1000001", LimitError, "vertices"),
        ("Complete 7000", LimitError, "memory"),
        ("BubbleSort 999999999999", LimitError, "vertices"),
        ("FoldedCube 999999999999", LimitError, "vertices"),
    ],
)
def test_refusals_need_no_sage(name, error, message, monkeypatch):
    monkeypatch.setattr(named, "vertices_and_edges", None)
    with pytest.raises(error, match=message):
        named_graph(name)


def test_sage_is_not_loaded_where_no_name_needs_it():
    code = (
        "import cohalg, sys; cohalg.known_names(); cohalg.named_graph('Paley 9');"
        "cohalg.named_group('PSL(2,7)').order; cohalg.cayley_graph(cohalg.named_group('S4'));"
        "sys.exit('sage' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize(
    ("generators", "expected"),
    [
        ([[1, 2, 3, 4, 0]], nx.cycle_graph(5)),
        ([[1, 0, 2], [0, 2, 1], [2, 1, 0]], nx.complete_bipartite_graph(3, 3)),
        ([[1, 2, 0, 3], [1, 0, 3, 2]], nx.truncated_tetrahedron_graph()),
        ([[1, 2, 3, 4, 0], [0, 4, 3, 2, 1]], nx.circular_ladder_graph(5)),
        ([[0, 1]], nx.empty_graph(1)),
    ],
)
def test_cayley_graphs(generators, expected):
    assert nx.is_isomorphic(in_networkx(cohalg.cayley_graph(generators)), expected)
