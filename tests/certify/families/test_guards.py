"""Each safeguard of named graphs and of proofs from parameters has a test that needs it."""

import json
import math
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import oracles
from cohalg.certify import rules
from cohalg.certify.check import verify_document
from cohalg.certify.families import proofs
from support import family

REFERENCE = Path(__file__).parents[2] / "reference"
EIGENVALUES = {"kind": "family", "relaxation": "eigenvalue"}
SQUARE = {"name": "Q(2)", "n": 4}


def cut(graph, sizes, lower=0, proof=EIGENVALUES, problem="mincut"):
    head = {"format": "cohalg-assignment-certificate", "version": 1, "problem": problem}
    return {**head, "graph": graph, "sizes": sizes, "lower": lower, "proof": proof}


def width(graph, lower, proof=None):
    head = {"format": "cohalg-bandwidth-certificate", "version": 2}
    return {**head, "graph": graph, "lower": lower, "proof": proof}


def named(name, n=2):
    return width({"name": name, "n": n}, 0)


def listed(name, n, edges):
    return cut({"name": name, "n": n, "edges": edges}, [1, n - 1, 0], 1)


def relaxed(relaxation, relations, forms, graph=SQUARE, sizes=(2, 2)):
    proof = {"kind": "family", "relaxation": relaxation, "relations": relations, "forms": forms}
    return cut(graph, [*sizes], -9, proof, "partition")


REJECTED = [
    (named(7), "must be a string"),
    (named("Q(1)", 3), "is not Q(1)"),
    (named("Q(1)", 2.0), "is not Q(1)"),
    (named("Q(1,1)"), "is not Q(1,1)"),
    (named("H(0,2)", 1), "is not H(0,2)"),
    (named("J(2,3)", 1), "is not J(2,3)"),
    (named("Q(1001)", 2**1000), "is not Q(1001)"),
    (named("J(2002,1001)", math.comb(2002, 1001)), "is not J(2002,1001)"),
    (named(f"GH(2{',1' * 1000})"), "too large"),
    (named(f"H(1,{'9' * 5000})"), "too large"),
    (listed("Q(2)", 4, [[0, 1], [0, 2], [1, 2], [1, 3]]), "is not Q(2)"),
    (listed("Q(1)", 3, [[0, 1]]), "is not Q(1)"),
    (listed("H(1,100000)", 100000, [[0, 1]]), "is not H(1,100000)"),
    (listed("graph", 2, [[0, 1]]), "needs the family's name"),
    (listed("graph", 2, [[0, 0]]), "a loop or"),
    (listed("graph", 2, [[0, 1], [1, 0]]), "a repeated edge"),
    (width({"name": "Q(1)", "n": 2, "edges": [[0, 1]]}, 0), "the upper bound must be"),
    (width({"name": "K(3,2)", "n": 3}, 1), "has no proof"),
    (width({"name": f"K({10**18},{10**18 - 1})", "n": 10**18}, 1), "has no proof"),
    (width(SQUARE, 2), "has no proof"),
    ({**width(SQUARE, 0), "upper": 1, "ordering": [0, 1, 2, 3]}, "has width 2"),
    (width({"name": "K(24,12)", "n": 2704156}, 1, {"kind": "ball"}), "to list"),
    (width({"name": "H(1,1000000)", "n": 10**6}, 1, {"kind": "ball"}), "to list"),
    (width(SQUARE, 3, {**EIGENVALUES, "sizes": [2, 2, 2]}), "must sum to 4"),
    (width(SQUARE, 3, {**EIGENVALUES, "sizes": [0, 2, 2]}), "no empty end"),
    (cut({"name": "K(3,2)", "n": 3}, [1, 1, 1]), "has no edges"),
    (cut(SQUARE, [4], problem="partition"), "only a cut"),
    (relaxed("cop", [], []), "is not known"),
    (relaxed("dnn", [[0], [1], [1]], [[0] * 4] * 3), "each relation"),
    (relaxed("dnn", [[0], [1], [2], [2]], [[0] * 4] * 3), "each relation"),
    (relaxed("dnn", [[0], [1], ["2"]], [[0] * 4] * 3), "a count must be"),
    (relaxed("dnn", [[0], [1], [2]], [[0] * 2] * 3), "must have 4 entries"),
    (relaxed("three-point", [], [], {"name": "Q(900)", "n": 2**900}, [2**900]), "each relation"),
    (relaxed("dnn", [[0]], [], {"name": "H(1,1500)", "n": 1500}, [1] * 1500), "too many moments"),
    (relaxed("dnn", [], [], {"name": "H(1,99999)", "n": 99999}, [1] * 99999), "each relation"),
]


@pytest.mark.parametrize(("content", "reason"), REJECTED)
def test_a_certificate_is_rejected_at_once(content, reason):
    assert reason in verify_document(content).reason


def test_a_scheme_of_a_large_rank_is_refused():
    graph = family("GH 2 3 4 5 6 7 8 9 10 11 12 13 14")
    content = relaxed("dnn", [], [], {"name": graph.name, "n": graph.n}, [graph.n])
    assert "rank is too large" in verify_document(content).reason


def test_the_first_few_relations_do_not_stand_for_all():
    """Without the identities, no form would be charged with the limit."""
    graph = {"name": "Q(3)", "n": 8}
    first = [[0, 1, 1, 0], [0, 1, 2, 0], [0, 2, 1, 0], [1, 0, 0, 0], [1, 0, 1, 0]]
    for count in range(1, len(first) + 1):
        content = relaxed("three-point", first[:count], [[0]] * count, graph, [8])
        assert "each relation" in verify_document(content).reason


@pytest.mark.parametrize("name", ["family-dnn", "family-three-point"])
def test_the_blocks_are_weighed_before_they_are_built(monkeypatch, name):
    content = json.loads((REFERENCE / "assignment-certificates-v1" / f"{name}.json").read_text())
    monkeypatch.setattr(proofs, "MEMORY_LIMIT", 100)
    assert "the family's blocks would need" in verify_document(content).reason


@pytest.mark.parametrize("name", ["H 1 4", "Q 2", "GH 2 3", "J 4 2", "K 4 2"])
def test_eigenvalues_prove_no_cut_or_width_above_the_optimum(name):
    graph = family(name)
    stated, n, best = {"name": graph.name, "n": graph.n}, graph.n, oracles.bandwidth(graph)
    for first, second in zip(*np.triu_indices(n - 1), strict=True):
        sizes = [int(first + 1), int(second - first + 1), int(n - second - 2)]
        least = int(oracles.optimum(graph.matrix(), oracles.CUT, sizes))
        assert not verify_document(cut(stated, sizes, least + 0.5)).valid
        assert not verify_document(width(stated, best + 1, {**EIGENVALUES, "sizes": sizes})).valid


def test_a_three_point_proof_must_pass_the_tolerated_cut():
    content = json.loads((REFERENCE / "certificates-v2" / "three-point.json").read_text())
    assert verify_document(content).valid
    n = content["graph"]["n"]
    ordering = np.random.default_rng(0).permutation(n).tolist()
    raised = {"lower": content["lower"] + 1, "upper": n - 1, "ordering": ordering}
    assert "does not prove" in verify_document(content | raised).reason


def test_a_zero_pivot_is_not_definite():
    assert not proofs._is_definite(np.array([[1, 1], [1, 1]], dtype=object))
    assert not proofs._is_definite(np.array([[1, 4], [0, 1]], dtype=object))


def test_the_root_is_rounded_up():
    assert 0 < rules.upper_root(3, 1, 2) - 2 < Fraction(1, 2**60)
    assert rules.upper_root(4, 1, 2) ** 2 > 12
