"""Each safeguard of the checker has a test here that fails without it."""

import itertools
import json
from pathlib import Path
from unittest import mock

import numpy as np
import pytest

import cohalg
import oracles
from cohalg.certify import cuts, definite
from cohalg.certify.check import verify_document
from cohalg.certify.definite import is_definite, is_definite_on_kernel

FOLDER = Path(__file__).parent / "forged"
REASONS = {
    "ball-empty": "vertices are none",
    "cut-negative-diagonal-1": "a multiplier is negative",
    "cut-room1-diagonal-only": "a multiplier is negative",
    "cut-room2-as-exclusive": "a multiplier is negative",
    "cut-whole-tree-ties": "do not prove its cut above the threshold",
    "formula-mixed-stabilizer": "reflections cannot be combined",
}
ROUNDING = 2.0**-53  # the relative error of one operation


@pytest.mark.parametrize("name", REASONS)
def test_a_certificate_for_a_false_bound_is_rejected(name):
    path = FOLDER / f"{name}.json"
    content = json.loads(path.read_text())
    graph = cohalg.Graph(content["graph"]["n"], content["graph"]["edges"])
    assert content["lower"] > oracles.bandwidth(graph)
    verdict = cohalg.verify(path)
    assert not verdict.valid and REASONS[name] in verdict.reason


@pytest.mark.parametrize("guess", [[0, 5, 5, 5, 5, 5], [0, 0.2, 0.2, 0.2, 0.2, 0.2]])
def test_false_eigenvalues_prove_nothing(monkeypatch, guess):
    """A path's lie between 0.26 and 3.74. One guess is wrong at the low end, one at the high."""
    content = json.loads((FOLDER / "ball-empty.json").read_text())
    content["graph"] |= {"n": 6, "edges": [*map(list, itertools.pairwise(range(6)))]}
    content |= {"ordering": [0, 2, 3, 4, 5, 1], "upper": 5, "lower": 2}
    content["proof"] = {"kind": "eigenvalue", "vertices": [*range(6)], "sizes": [2, 3, 1]}
    monkeypatch.setattr(np.linalg, "eigvalsh", lambda matrix: np.array(guess))
    assert "eigenvalue bound does not prove" in verify_document(content).reason


@pytest.mark.parametrize(
    ("name", "caller", "proof"),
    [("eigenvalue", cuts, "is_definite"), ("cut", definite, "is_definite_on_kernel")],
)
def test_a_rounded_matrix_comes_with_its_error(load, name, caller, proof):
    with mock.patch.object(caller, proof, wraps=getattr(caller, proof)) as spy:
        assert verify_document(load(name)).valid
    assert spy.called
    for matrix, _, error in (call.args for call in spy.call_args_list):
        assert error >= ROUNDING * np.abs(matrix.diagonal()).max() > 0


def test_the_move_to_the_kernel_adds_its_own_error():
    form, rules = np.eye(3) + 1e6 / 3, np.ones((1, 3))
    with mock.patch.object(definite, "is_definite", wraps=is_definite) as spy:
        assert is_definite_on_kernel(form, rules, 0.125)
    assert spy.call_args.args[2] >= 0.125 + ROUNDING * 1e6


def test_the_margin_covers_the_shift_the_product_and_underflow():
    """The factor is exactly 1, so the margin is twice the allowance for two roundings."""
    for shift, enough in ((4 * ROUNDING, False), (6 * ROUNDING, True)):
        assert is_definite(np.array([[1 + shift]]), shift) == enough
    assert not is_definite(np.array([[2.0**-1069]]), 2.0**-1070)


def test_a_false_factor_proves_nothing(monkeypatch):
    monkeypatch.setattr(np.linalg, "cholesky", lambda matrix: np.eye(2))
    assert not is_definite(np.array([[1.5, 2], [2, 1.5]]), 0.5)
