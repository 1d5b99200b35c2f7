import os
from fractions import Fraction
from pathlib import Path

import cvxpy as cp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import linalg

import cohalg
import sdpa_files
from cohalg import reduce
from cohalg.reduce.programs import admissible

EYE = np.eye(5)
CYCLE = np.roll(EYE, 1, axis=1) + np.roll(EYE, -1, axis=1)


def solved(path, **options):
    model = reduce.sdp(cohalg.read_sdpa(path), **options)
    return model, cohalg.solve(model, tolerance=1e-7)


def assert_maximum(bound, expected, scale=1e-5):
    scale *= max(1, abs(expected))
    assert bound.value == pytest.approx(expected, abs=scale)
    assert expected - scale / 10 <= bound.upper <= expected + scale


def unreduced(sizes, sides, matrices, dnn=False):
    blocks = [cp.Variable((abs(n), abs(n)), PSD=True) for n in sizes]
    goal, *rows = (
        sum(cp.sum(cp.multiply(a, x)) for a, x in zip(matrix, blocks, strict=True))
        for matrix in matrices
    )
    rules = [row == side for row, side in zip(rows, sides, strict=True)]
    rules += [x >= 0 for x in blocks if dnn]
    return cp.Problem(cp.Maximize(goal), rules).solve("SCS", eps=1e-9)


def hidden_program(seed):
    """A program that one permutation keeps, with its rows mixed and added to the cost.

    The permutation turns block 0, exchanges blocks 1 and 2, and turns the diagonal block 3.
    """
    rng, sizes = np.random.default_rng(seed), [4, 2, 2, -3]
    image, cuts = [1, 2, 0, 3, 6, 7, 4, 5, 9, 10, 8], [(0, 4), (4, 6), (6, 8), (8, 11)]
    pattern = linalg.block_diag(np.ones((4, 4)), np.ones((2, 2)), np.ones((2, 2)), np.eye(3))

    def orbit():
        matrix = rng.integers(-3, 4, (11, 11)) * pattern.astype(int)
        images = [matrix + matrix.T]
        for _ in range(5):
            images.append(images[-1][np.ix_(image, image)])
        return images

    rows = np.array([np.eye(11, dtype=int), *orbit()])
    rows = np.tensordot(np.triu(rng.integers(1, 4, (7, 7))), rows, 1)
    cost = sum(orbit()) + np.tensordot(rng.integers(-2, 3, 7), rows, 1)
    matrices = [[matrix[a:b, a:b] for a, b in cuts] for matrix in (cost, *rows)]
    return sizes, [int(row.trace()) for row in rows], matrices


@settings(max_examples=5)
@given(seed=st.integers(0, 10**6), cone=st.sampled_from(["psd", "dnn"]))
def test_a_hidden_symmetry_is_found_and_keeps_the_value(tmp_path_factory, seed, cone):
    program = sizes, sides, matrices = hidden_program(seed)
    path = sdpa_files.write_dense(tmp_path_factory.mktemp("sdp") / "hidden.dat-s", *program)
    model, bound = solved(path, cone=cone)
    assert model.dimension <= 4 + 3 + 1
    assert_maximum(bound, unreduced(*program, dnn=cone == "dnn"))
    blocks = [np.diag(x) if x.ndim == 1 else x for x in model.lift(bound.point)]
    assert [len(block) for block in blocks] == list(map(abs, sizes))
    products = [sum(map(np.vdot, matrix, blocks)) for matrix in matrices]
    assert products == pytest.approx([bound.value, *sides], abs=1e-3)
    whole = linalg.block_diag(*blocks)
    reading, _ = model.lifting.entries(*np.indices(whole.shape).reshape(2, -1))
    assert reading @ bound.point == pytest.approx(whole.ravel())


@pytest.mark.parametrize("changed", [0, 1])
@pytest.mark.parametrize("seed", range(3))
def test_a_false_proposal_fails_the_exact_check(tmp_path, monkeypatch, seed, changed):
    sizes, sides, matrices = hidden_program(seed)
    matrices[changed][0][0, 0] += 2
    monkeypatch.setattr(admissible, "_EQUAL", 10.0)  # the floats now see no difference at all
    bound = solved(sdpa_files.write_dense(tmp_path / "p.dat-s", sizes, sides, matrices))[1]
    assert_maximum(bound, unreduced(sizes, sides, matrices))


@pytest.mark.parametrize(
    "text",
    [
        "2/1/-2/1 {}/0 1 1 1 1/0 1 2 2 1/1 1 1 1 1/2 1 2 2 1/",
        "1/1/-2/1/0 1 1 1 1/0 1 2 2 {}/1 1 1 1 1/1 1 2 2 1/",
        "1/1/-2/1/0 1 1 1 1/0 1 2 2 1/1 1 1 1 1/1 1 2 2 {}/",
    ],
)
def test_a_difference_below_rounding_is_no_symmetry(tmp_path, text):
    for one, dimension in (("1.0", 1), ("1.00000000000000000001", 2)):
        (path := tmp_path / "near.dat-s").write_text(text.format(one).replace("/", "\n"))
        assert solved(path)[0].dimension == dimension


def test_a_hamming_theta_program(tmp_path):
    model, bound = solved(sdpa_files.write_hamming_theta(tmp_path / "h.dat-s", 7, (5, 6)))
    assert model.dimension <= 8
    assert Fraction(128, 3) <= Fraction(bound.upper) < 42.6667


@pytest.mark.parametrize("sense", ["==", "<="])
def test_constraints_listed_one_by_one_keep_their_symmetry(sense):
    rules = [(k * np.diag(row), sense, k) for k, row in enumerate(EYE, 1)]
    model = reduce.sdp((2 * EYE - CYCLE) / 4, rules, maximize=True)
    assert model.dimension == 3
    assert_maximum(cohalg.solve(model), 5 * (5 + 5**0.5) / 8, 1e-4)


def test_a_chain_of_equations_and_a_mask():
    chain = [(np.diag(EYE[i] - EYE[i + 1]), "==", 0) for i in range(4)]
    rules = [*chain, (np.diag(EYE[2]), "==", Fraction(1, 5)), reduce.entries(CYCLE, "==", 0)]
    model = reduce.sdp(np.ones((5, 5)), rules, maximize=True)
    assert model.dimension == 3
    assert_maximum(cohalg.solve(model), 5**0.5, 1e-4)


def test_inequalities_of_opposite_senses_are_not_alike():
    rules = [(np.diag([1, 0]), "<=", 1), (np.diag([0, 1]), ">=", 1), (np.eye(2), "<=", 5)]
    assert_maximum(cohalg.solve(reduce.sdp(np.eye(2), rules, maximize=True)), 5, 1e-4)


def small_program():
    x = reduce.Variables("x")
    rules = [reduce.semidefinite([[1, x[0]], [x[0], x[1]]]), x[1] <= 4]
    return x[0] + 1, rules


@pytest.mark.parametrize(
    "build",
    [
        lambda: reduce.partition(cohalg.johnson(7, 2), [11, 10]),
        lambda: reduce.mincut(cohalg.hypercube(4), [4, 7, 5]),
        lambda: reduce.qap(CYCLE, abs(np.subtract.outer(range(5), range(5)))),
        lambda: reduce.sdp(CYCLE, [reduce.entries(EYE, "==", 1)], maximize=True),
        lambda: reduce.sdp(*small_program()),
        lambda: reduce.sdp(*small_program(), maximize=True),
    ],
)
def test_exports_read_back_with_the_same_value(tmp_path, build):
    (model := build()).export(first := tmp_path / "first.dat-s")
    expected = cohalg.solve(model, tolerance=1e-7).value
    model, bound = solved(first)
    assert bound.value == pytest.approx(expected, rel=1e-5, abs=1e-5)
    model.export(second := tmp_path / "second.dat-s")
    assert solved(second)[1].value == pytest.approx(expected, rel=1e-5, abs=1e-5)


def test_costs_that_are_rounding_noise_do_not_spoil_the_start(tmp_path):
    reduce.mincut(cohalg.hypercube(5), [10, 11, 11], (0, 1)).export(path := tmp_path / "cut.dat-s")
    assert_maximum(cohalg.solve(reduce.sdp(cohalg.read_sdpa(path)), "schur"), 1)


def test_an_export_whose_large_terms_cancel_is_not_taken_for_infeasible(tmp_path):
    cut = reduce.mincut(cohalg.hamming(3, 100), [284180, 284181, 431639])
    cut.export(path := tmp_path / "cut.dat-s")
    bound = solved(path)[1]
    assert bound.status != "infeasible"
    assert bound.value == pytest.approx(cohalg.solve(cut, tolerance=1e-7).value, abs=0.01)


@pytest.mark.parametrize(("q", "part"), [(100, 284_180), (1000, 290_000_000)])
def test_a_three_point_export_on_very_many_points_reads_back(tmp_path, q, part):
    sizes = [part, part + 1, q**3 - 2 * part - 1]
    cut = reduce.mincut(cohalg.hamming(3, q), sizes, method="three-point")
    cut.export(path := tmp_path / "cut.dat-s")
    assert solved(path)[1].value == pytest.approx(cohalg.solve(cut, tolerance=1e-7).value, 1e-6)


def test_merged_blocks_keep_the_limit_on_the_trace_and_a_start_without_noise(tmp_path):
    """The trace is 7 and X[1,2] is 0, so the best is 7 times the largest diagonal cost."""
    eye, swap, none = np.eye(2), 1 - np.eye(2), np.zeros((3, 3))
    matrices = [
        [np.diag([6, 2]) + 5 * swap, np.diag([6, 2]) + swap, 2 * np.eye(3)],
        [2 * eye + 4 * swap, 2 * eye + 2 * swap, 2 * np.eye(3)],
        [4 * swap, 2 * swap, none],
        [0 * swap, 4 * swap, none],
    ]
    path = sdpa_files.write_dense(tmp_path / "p.dat-s", [2, 2, -3], [14, 0, 0], matrices)
    model = reduce.sdp(cohalg.read_sdpa(path))
    assert model.trace_range[1] < 7.001
    assert_maximum(cohalg.solve(model, "schur", tolerance=1e-7), 42)


@pytest.mark.parametrize("order", [2, 5])
def test_equations_that_clash_are_infeasible(tmp_path, order):
    lines = [(k, 1, i, i, i) for k in (0, 1) for i in range(1, order + 1)]
    lines += [(2, 1, 1, 2, 1), (3, 1, 1, 2, 1)]
    path = sdpa_files.write(tmp_path / "clash.dat-s", [order], [9, 0.5, 0.25], lines)
    assert solved(path)[1].status == "infeasible"


def test_the_frozen_export_reads_back():
    assert_maximum(solved(Path(__file__).parents[2] / "reference" / "petersen-v1.dat-s")[1], 5)


@pytest.mark.skipif("COHALG_TEST_DATA" not in os.environ, reason="COHALG_TEST_DATA is not set")
@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("control1", 17.78463),
        ("qap5", -436),
        ("theta1", 23),
        ("truss1", -8.999996),
        ("infd1", "infeasible"),
        ("infp1", "unbounded"),
    ],
)
def test_sdplib(name, expected):
    bound = solved(Path(os.environ["COHALG_TEST_DATA"], "sdp", f"{name}.dat-s"))[1]
    if isinstance(expected, str):
        assert (bound.status, bound.upper == np.inf) == (expected, name == "infp1")
    else:
        assert_maximum(bound, expected)
