import numpy as np
import pytest

import cohalg
from cohalg.schemes.blocks import modules, numerical
from cohalg.schemes.configuration import from_source
from cohalg.schemes.sources.rows import GroupRows
from laws import cyclic, quaternion, repeated


def least_eigenvalue(matrix, algebra):
    model = cohalg.reduce.sdp(matrix, [(np.eye(algebra.n), "==", 1)], symmetry=algebra)
    return cohalg.solve(model, tolerance=1e-8).lower


def test_each_source_gives_one_cut_bound(monkeypatch):
    graph = cohalg.johnson(7, 2)
    cut = cohalg.reduce.Assignment(graph.adjacency, [[0, 1, 0], [0, 0, 0], [0, 0, 0]], [7, 8, 6])
    stabilizer = graph.group.stabilizer([0])

    def bound(algebra):
        return cohalg.solve(cohalg.reduce.assignment(cut, algebra), tolerance=1e-7).lower

    wanted = bound(cohalg.orbitals(stabilizer))
    monkeypatch.setattr(numerical, "smaller_module", modules.RegularModule)
    assert wanted > 1
    for algebra in (graph.scheme, graph.terwilliger(), from_source(GroupRows(stabilizer))):
        assert bound(algebra) == pytest.approx(wanted, rel=1e-4)


@pytest.mark.parametrize("group", [repeated(cyclic(5), 2), repeated(quaternion(), 2)])
def test_complex_and_quaternion_blocks_from_rows_give_safe_bounds(group, monkeypatch):
    monkeypatch.setattr(numerical, "smaller_module", modules.RegularModule)
    algebra = from_source(GroupRows(group))
    half = algebra.element(np.random.default_rng(0).integers(-5, 6, algebra.rank))
    exact = np.linalg.eigvalsh(half + half.T)[0]
    assert exact - 1e-4 < least_eigenvalue(half + half.T, algebra) <= exact
