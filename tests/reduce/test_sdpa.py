import re
import shutil
import subprocess
from pathlib import Path

import cvxpy as cp
import numpy as np
import pytest
from scipy import linalg

import cohalg
import suite

SAMPLE = Path(__file__).parents[1] / "reference" / "petersen-v1.dat-s"
needs_csdp = pytest.mark.skipif(not shutil.which("csdp"), reason="coinor-csdp is not installed")


def read(path):
    """The vector c, and for each block the stack of all F_i. A diagonal block is a vector."""
    lines = [line.split() for line in path.read_text().splitlines() if not line.startswith("*")]
    (count,), (blocks,), sizes = ([int(word) for word in line] for line in lines[:3])
    assert (len(sizes), len(lines[3])) == (blocks, count)
    stacks = [np.zeros((count + 1, abs(size), max(size, 1))) for size in sizes]
    for *place, value in lines[4:]:
        number, block, row, column = (int(word) - 1 for word in place)
        assert row == column or (row < column and sizes[block] > 0)
        matrix = stacks[block][number + 1]
        if sizes[block] < 0:
            matrix[row] = float(value)
        else:
            matrix[row, column] = matrix[column, row] = float(value)
    return np.array(lines[3], dtype=float), stacks


def solved(path, margin=0.0):
    """The value of the file's problem, with every eigenvalue held above ``margin``."""
    cost, stacks = read(path)
    z, constraints = cp.Variable(len(cost)), []
    for stack in stacks:
        entries = z @ stack[1:].reshape(len(cost), -1) - stack[0].ravel()
        block = cp.reshape(entries, stack[0].shape, order="C")
        square = stack.shape[2] > 1
        constraints.append(block >> margin * np.eye(stack.shape[1]) if square else block >= margin)
    return cp.Problem(cp.Minimize(cost @ z), constraints).solve("CLARABEL")


def csdp(path):
    return subprocess.run(["csdp", path], capture_output=True, text=True, cwd=path.parent)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "model.dat-s"


@pytest.mark.parametrize("name", suite.NAMES)
def test_the_file_is_regular_and_has_the_model_s_value(name, path):
    model, expected = suite.case(name)
    model.export(path)
    assert solved(path) == pytest.approx(expected, rel=1e-5, abs=1e-5)
    assert path.read_text().splitlines()[:2] == SAMPLE.read_text().splitlines()[:2]
    assert solved(path, margin=1e-4) < np.inf
    cost, stacks = read(path)
    matrices = np.hstack([stack[1:].reshape(len(cost), -1) for stack in stacks])
    assert len(linalg.orth(matrices.T).T) == len(cost)


@needs_csdp
@pytest.mark.parametrize("name", suite.NAMES)
def test_csdp_finds_the_model_s_value(name, path):
    model, expected = suite.case(name)
    model.export(path)
    run = csdp(path)
    assert run.returncode == 0, run.stdout
    values = [float(value) for value in re.findall(r"objective value: (\S+)", run.stdout)]
    assert values == pytest.approx([expected] * 2, rel=1e-5, abs=1e-5)


def test_a_model_may_have_no_equation(path):
    suite.unbounded_trace().export(path)
    assert solved(path) == pytest.approx(1)


def test_a_model_with_no_point_gives_an_infeasible_file(path):
    suite.impossible().export(path)
    assert solved(path) == np.inf


def test_the_format_is_that_of_the_frozen_sample(path):
    cohalg.reduce.partition(cohalg.kneser(5, 2), [5, 5]).export(path)
    assert path.read_text().splitlines()[:5] == SAMPLE.read_text().splitlines()[:5]
    assert [solved(path), solved(SAMPLE)] == pytest.approx([5, 5])  # n / 4 times the eigenvalue 2


def test_a_failed_export_leaves_the_old_file(path, monkeypatch):
    path.write_text("old")
    monkeypatch.setattr("cohalg.reduce.sdpa.MEMORY_LIMIT", 1)
    with pytest.raises(cohalg.LimitError, match="the export"):
        suite.case("real")[0].export(path)
    assert [file.read_text() for file in path.parent.iterdir()] == ["old"]
    with pytest.raises(cohalg.InputError, match="folder does not exist"):
        suite.case("real")[0].export(path / "inner")


@needs_csdp
@pytest.mark.parametrize("maximize", [False, True])
def test_csdp_sees_contradictory_equations(maximize, path):
    swap = np.array([[0, 1], [1, 0]])
    rules = [(np.eye(2), "==", 1), (swap, "==", 0.2), (swap, "==", 0.3)]
    cohalg.reduce.sdp(swap, rules, maximize=maximize).export(path)
    assert f"{'primal' if maximize else 'dual'} infeasible" in csdp(path).stdout
