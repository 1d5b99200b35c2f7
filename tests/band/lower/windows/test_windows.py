"""The window search, against Sage's exact bandwidth, published bounds and the checker."""

import math
import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cohalg
from cohalg.band.certificates.transcript import transcribe
from cohalg.band.lower.balls import ball_bound
from cohalg.band.lower.windows.race import Race, choices
from cohalg.band.lower.windows.search import WindowSearch
from cohalg.band.lower.windows.symmetry import fixing, leaders
from cohalg.certify.windows import check_windows
from small_graphs import sample
from support import data_path


def refute(graph, width, symmetric=True, choice=2):
    """Return a proof that the checker has accepted, or None."""
    generators = graph.group.generators if symmetric else np.zeros((0, graph.n), int)
    search = WindowSearch(graph, width, generators, choices(graph.n, width)[choice])
    search.advance(math.inf, math.inf)
    if proof := search.proof:
        record = transcribe(np.arange(graph.n), proof)
        check_windows(record, graph.matrix() > 0, width + 1, lambda step: None)
    return proof


@pytest.mark.parametrize(("symmetric", "choice"), [(False, 0), (True, 1), (True, 2)])
def test_the_bandwidth_is_never_refuted_and_the_width_below_nearly_always(symmetric, choice):
    refuted = []
    for graph, bandwidth in sample(40):
        if bandwidth > 1:
            assert refute(graph, bandwidth, symmetric, choice) is None, graph.name
            refuted.append(refute(graph, bandwidth - 1, symmetric, choice) is not None)
    assert np.mean(refuted) > 0.9


@settings(max_examples=25)
@given(st.integers(20, 120), st.integers(2, 12), st.integers(0, 999))
def test_a_planted_width_is_never_refuted(n, width, seed):
    rng = np.random.default_rng(seed)
    tails = rng.integers(n - width, size=3 * n)
    edges = np.column_stack([tails, tails + rng.integers(1, width + 1, size=3 * n)])
    graph = cohalg.Graph(n, rng.permutation(n)[edges])
    assert Race(graph, width, graph.group.generators, seed % 3).run(0.02, math.inf).proof is None


def test_symmetry_shortens_the_proof():
    graph = cohalg.Graph(20, list(nx.desargues_graph().edges))
    assert 5 * len(refute(graph, 6).cases) < len(refute(graph, 6, symmetric=False).cases)


def test_stabilizers_fix_their_vertex_and_have_the_full_orbits():
    group = cohalg.kneser(7, 3).group
    generators, new = fixing(group.generators, 4, np.random.default_rng(0))
    assert new
    assert (generators[:, 4] == 4).all()
    assert np.array_equal(leaders(generators), leaders(group.stabilizer(4).generators))


def test_a_search_goes_on_in_another_process():
    graph = cohalg.Graph(20, list(nx.desargues_graph().edges))
    search = WindowSearch(graph, 6, graph.group.generators, choices(20, 6)[2])
    search.advance(1, deadline=0)
    assert search.proof is None
    while search.proof is None:
        search.advance(0, math.inf)
        search = pickle.loads(pickle.dumps(search))
    assert np.array_equal(search.proof.cases, refute(graph, 6).cases)


@pytest.mark.parametrize(("name", "published"), [("dwt_419", 23), ("pores_3", 13), ("nos5", 53)])
def test_published_bounds_that_balls_miss(name, published):
    graph = cohalg.read_graph(data_path(f"hb113/{name}.mtx"))
    assert refute(graph, published - 1, symmetric=False)


def test_the_method_passes_the_balls_and_its_certificate_verifies(tmp_path):
    graph = cohalg.Graph(40, list(nx.random_regular_graph(3, 40, seed=1).edges))
    result = cohalg.bandwidth(graph, "window", certificate=tmp_path / "c.json", jobs=1)
    verdict = cohalg.verify(tmp_path / "c.json")
    assert (verdict.valid, verdict.basis) == (True, "checked")
    assert ball_bound(graph, 0, math.inf).lower < verdict.lower == result.upper
