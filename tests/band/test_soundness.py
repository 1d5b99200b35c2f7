import math

import numpy as np
import pytest

import cohalg
from cohalg.band.upper import orderings
from small_graphs import sample

FAST, SLOW = ("eig", "exact", "prefix", "window"), ("auto", "cop", "qap", "fix", "branch")


@pytest.fixture(autouse=True)
def poor_orderings(monkeypatch):
    """A search ends when its bounds meet, so a narrow ordering could hide a false lower bound."""
    monkeypatch.setattr(orderings, "standard_steps", lambda graph, heuristic: 0)


@pytest.mark.parametrize("method", FAST + SLOW)
def test_every_method_brackets_the_bandwidth(method):
    for graph, bandwidth in sample(100 if method in FAST else 5):
        result = cohalg.bandwidth(graph, method, heuristic="rcm", jobs=1)
        assert not result.notes, graph.name
        assert max([result.lower, *result.bounds.values()]) <= bandwidth, graph.name
        assert bandwidth <= result.upper == graph.width(result.ordering), graph.name
        assert result.optimal or method not in ("exact", "auto"), graph.name


def test_weights_are_ignored():
    for graph, bandwidth in sample(5):
        heavy = cohalg.Graph(graph.n, graph.edges, weights=np.full(len(graph.edges), 50.0))
        assert cohalg.bandwidth(heavy, "qap", heuristic="rcm", jobs=1).lower <= bandwidth


@pytest.mark.parametrize(
    ("graph", "expected"),
    [(cohalg.hypercube(d), sum(math.comb(i, i // 2) for i in range(d))) for d in range(1, 6)]
    + [(cohalg.hamming(2, q), q * (q + 1) // 2 - 1) for q in range(2, 7)]
    + [(cohalg.johnson(v, 2), v * v // 4 + (v + 1) // 2 - 2) for v in range(4, 9)],
    ids=lambda item: getattr(item, "name", None),
)
def test_closed_forms(graph, expected):
    result = cohalg.bandwidth(graph, "exact", heuristic="rcm", jobs=1)
    assert (result.lower, result.upper) == (expected, expected)
