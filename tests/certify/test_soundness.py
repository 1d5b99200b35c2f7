"""Whatever the checker accepts is true."""

import functools
import itertools
import json
import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cohalg
import oracles
from cohalg.certify.check import verify_document
from cohalg.certify.definite import is_definite, is_definite_on_kernel
from mutation import mutate

GRAPHS = [
    nx.hypercube_graph(3),
    nx.circulant_graph(8, [1, 4]),
    nx.circulant_graph(7, [1, 2]),
    nx.complete_bipartite_graph(3, 4),
    nx.complete_bipartite_graph(4, 4),
    nx.wheel_graph(7),
    nx.gnp_random_graph(8, 0.5, 3),
]


@functools.cache
def bandwidth(n, edges):
    return oracles.bandwidth(cohalg.Graph(n, list(edges))) if edges else 0


def assert_true(content):
    n, edges = content["graph"]["n"], tuple(map(tuple, content["graph"]["edges"]))
    assert content["lower"] <= bandwidth(n, edges) <= content["upper"]
    proof = content.get("proof")
    if proof and proof["kind"] == "cut":
        matrix = cohalg.Graph(n, list(edges)).matrix()[np.ix_(*[proof["vertices"]] * 2)]
        parts = assignments(tuple(proof["sizes"]))
        assert (((parts == 0) @ matrix) * (parts == 1)).sum(axis=1).min() > proof["threshold"]


assignments = functools.cache(oracles.assignments)


def stating(graph, lower, proof):
    """A certificate whose ordering is as bad as can be, and so refutes no lower bound."""
    n, edges = graph.n, graph.edges.tolist()
    u, v = edges[0]
    return {
        "format": "cohalg-bandwidth-certificate",
        "version": 1,
        "graph": {"name": "", "n": n, "edges": edges},
        "upper": n - 1,
        "ordering": [u, *(w for w in range(n) if w not in (u, v)), v],
        "lower": lower,
        "proof": proof,
    }


def graph_of(drawn):
    return cohalg.Graph(len(drawn), list(nx.convert_node_labels_to_integers(drawn).edges))


def test_mutated_certificates(tmp_path):
    rng, kinds, accepted = random.Random(0), set(), 0
    for index, (drawn, method) in enumerate(
        itertools.product(GRAPHS, ["auto", "eig", "branch", "three-point", "exact", "prefix"])
    ):
        graph, path = graph_of(drawn), tmp_path / str(index)
        cohalg.bandwidth(graph, method, certificate=path, jobs=1)
        written = json.loads(path.read_text())
        original = stating(graph, written["lower"], written["proof"])
        assert verify_document(original).valid
        for _ in range(150 if method == "branch" else 30):
            content = json.loads(json.dumps(original))
            for _ in range(rng.choice([1, 1, 2])):
                mutate(content, rng)
            if verify_document(content).valid:
                assert_true(content)
                accepted += 1
                kinds.add((content.get("proof") or {}).get("kind"))
    assert (
        kinds >= {"ball", "eigenvalue", "cut", "three-point", "formula", "prefix"} and accepted > 50
    )


@pytest.mark.parametrize("drawn", GRAPHS + [nx.gnp_random_graph(7, 0.5, s) for s in range(8)])
def test_the_searches_are_exact_and_no_cheap_proof_goes_further(drawn):
    graph = graph_of(drawn)
    n, true = graph.n, oracles.bandwidth(graph)
    generators = graph.group.generators.tolist()

    def accepts(lower, kind, **fields):
        proof = {"kind": kind, "vertices": [*range(n)], **fields}
        return verify_document(stating(graph, lower, proof)).valid

    for width in range(1, n - 1):
        search = {"width": width, "generators": generators}
        refuted = accepts(width + 1, "formula", reflections=[], stabilizers=[], **search)
        assert refuted == (width < true)
        assert accepts(width + 1, "prefix", depth=n, **search) == (width < true)
    assert not any(accepts(true + 1, "ball", centre=centre) for centre in [None, *range(n)])
    for first, second in itertools.combinations_with_replacement(range(1, n), 2):
        assert not accepts(true + 1, "eigenvalue", sizes=[first, second, n - first - second])


def exactly_definite(matrix):
    rows = np.array([[Fraction(x) for x in row] for row in matrix.tolist()])
    while len(rows) and rows[0, 0] > 0:
        rows = rows[1:, 1:] - np.outer(rows[0, 1:], rows[0, 1:]) / rows[0, 0]
    return not len(rows)


@given(st.integers(0, 2**16))
def test_rounding_never_makes_a_matrix_definite(seed):
    factor = np.random.default_rng(seed).normal(size=(6, 5))
    nearly_singular = factor @ factor.T
    for shift in 10.0 ** np.arange(-20, -12):
        assert not is_definite(nearly_singular, shift) or exactly_definite(nearly_singular)
    assert is_definite(nearly_singular + 1e-9 * np.eye(6), 5e-10)
    assert not is_definite(nearly_singular + 1e-9 * np.eye(6), 5e-10, error=1e-9)


def test_a_form_that_vanishes_on_a_line_of_the_kernel_is_not_definite():
    rules = np.array([[1.0, 1, 1, 1]])
    for scale in range(1, 50):
        form = scale * (2 * np.eye(4) - np.outer(*[[1, -1, 0, 0]] * 2) - 9)
        assert not is_definite_on_kernel(form, rules, 0)
        assert is_definite_on_kernel(form + 1e-8 * np.eye(4), rules, 0)
