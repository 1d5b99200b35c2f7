"""Window proofs: a frozen one verifies, and a forged or mutated one is rejected or true."""

import itertools
import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cohalg
from cohalg.certify.check import verify_document
from cohalg.certify.windows import _Rules, check_windows

SAMPLE = Path(__file__).parents[1] / "reference" / "certificates-v2" / "window.json"


def accepted(graph, width, cases, generators=(), lower=None):
    proof = {"width": width, "cases": cases, "generators": list(generators)}
    try:
        check_windows(proof, graph.matrix() > 0, lower or width + 1, lambda step: None)
    except cohalg.InputError:
        return False
    return True


@pytest.fixture(scope="module")
def frozen():
    content = json.loads(SAMPLE.read_text())
    return cohalg.Graph(content["graph"]["n"], content["graph"]["edges"]), content["proof"]


def test_the_frozen_sample():
    verdict = cohalg.verify(SAMPLE)
    assert (verdict.valid, verdict.lower, verdict.upper, verdict.basis) == (True, 7, 7, "checked")


def test_each_part_of_the_sample_is_needed(frozen):
    graph, proof = frozen
    cases, generators = proof["cases"], proof["generators"]
    assert accepted(graph, 6, cases, generators)
    assert not accepted(graph, 6, cases)
    assert not accepted(graph, 6, cases[:1], generators)
    assert not accepted(graph, 6, cases, generators, lower=8)
    assert not accepted(graph, 6, cases, [*generators, [1, 0, *range(2, graph.n)]])


@settings(max_examples=60)
@given(st.lists(st.tuples(st.integers(0, 999), st.integers(0, 2), st.integers(0, 19)), max_size=4))
def test_no_mutation_refutes_the_true_width(frozen, changes):
    graph, proof = frozen
    cases = [list(case) for case in proof["cases"]]
    for row, column, value in changes:
        cases[row % len(cases)][column] = value
    assert not accepted(graph, 7, cases, proof["generators"])


def test_a_supposition_ends_the_symmetry():
    """With 0 first, 2 is not first. That says nothing of 0, nor of 2 being last."""
    path = cohalg.Graph(3, [(0, 1), (1, 2)])
    assert not accepted(path, 1, [[0, 0, 1], [1, 2, 1]], [[2, 1, 0]])


@pytest.mark.parametrize(
    "case", [[1, 0, 1], [0, 0, 0], [0, 20, 1], [0, 0, 20], [0, -1, 1], [0, 0], [0, 0, 1.0], 7, None]
)
def test_malformed_cases(case):
    content = json.loads(SAMPLE.read_text())
    content["proof"]["cases"].insert(0, case)
    assert not verify_document(content).valid


@settings(max_examples=150)
@given(st.integers(2, 6), st.integers(1, 4), st.integers(0, 9999))
def test_the_rules_lose_no_ordering(n, width, seed):
    rng = np.random.default_rng(seed)
    graph = cohalg.Graph(n, rng.integers(n, size=(rng.integers(2 * n), 2)))
    latest = np.minimum(rng.integers(1, 3 * n, size=(2, n)), n)
    places = np.array(list(itertools.permutations(range(1, n + 1))))
    places = places[np.abs(np.diff(places[:, graph.edges])).max(axis=(1, 2), initial=0) <= width]

    def fitting():
        return ((places <= latest[0]) & (n + 1 - places <= latest[1])).all(axis=1).sum()

    before = fitting()
    assert before == (0 if _Rules(graph.matrix() > 0, width).refute(latest) else fitting())
