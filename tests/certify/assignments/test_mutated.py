"""Whatever the checker accepts about an assignment problem is true."""

import copy
import json
import random
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import cohalg
import oracles
from cohalg.certify.check import verify_document
from mutation import mutate
from support import family

FOLDER = Path(__file__).parents[2] / "reference" / "assignment-certificates-v1"
SAMPLES = sorted(FOLDER.glob("*.json"))


def optimum(content):
    """By brute force, from the problem as the certificate states it."""
    if content["problem"] == "qap":
        flow, distance = np.array(content["flow"]), np.array(content["distance"])
        linear = content.get("linear") and np.array(content["linear"])
        return oracles.optimum(flow, distance, [1] * len(flow), linear)
    stated, k = content["graph"], len(content["sizes"])
    name = stated["name"].replace("(", " ").replace(",", " ").rstrip(")")
    edges = np.array(stated["edges"] if "edges" in stated else family(name).edges).reshape(-1, 2)
    matrix = np.zeros((stated["n"],) * 2)
    matrix[tuple(edges.T)] = stated.get("weights") or 1
    slots = oracles.CUT + oracles.CUT.T if content["problem"] == "mincut" else 1 - np.eye(k)
    return oracles.optimum(matrix, slots, content["sizes"])


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_a_frozen_sample_verifies_and_its_mutations_are_rejected_or_true(path):
    original, rng = json.loads(path.read_text()), random.Random(0)
    verdict, best = cohalg.verify(path), optimum(original)
    assert (verdict.reason, verdict.lower) == ("", original["lower"])
    assert verdict.lower <= best <= verdict.upper
    assert not verify_document({**original, "lower": best + 0.25}).valid

    for _ in range(60):
        content = copy.deepcopy(original)
        for _ in range(rng.choice([1, 1, 2])):
            mutate(content, rng)
        if (verdict := verify_document(content)).valid:
            best = Fraction(optimum(content))
            assert verdict.lower <= best
            assert verdict.upper is None or best <= verdict.upper


def test_there_is_a_sample_of_each_kind():
    proofs = [json.loads(path.read_text())["proof"] for path in SAMPLES]
    nodes = [node for proof in proofs for node in proof.get("nodes", [proof])]
    nodes += [node["proof"] for node in nodes if node["kind"] == "bound"]
    assert any("barred" in node for node in nodes)
    kinds = {(node["kind"], node.get("relaxation")) for node in nodes}
    listed = ("split", "empty", "terms", "dnn", "three-point", "eigenvalue")
    listed += ("bound", "bounded", "sorted", "cliques")
    assert kinds >= {(kind, None) for kind in listed}
    assert kinds >= {("family", name) for name in ("eigenvalue", "dnn", "three-point")}
