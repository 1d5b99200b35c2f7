import pytest

import cohalg
import oracles


@pytest.mark.parametrize("pair", [None, (0, 1), (5, 2)])
def test_the_model_has_the_unreduced_value(pair):
    cube, sizes = cohalg.hypercube(3), [2, 3, 3]
    fixed = list(zip(pair or (), (0, 1), strict=False))
    expected = oracles.unreduced(cube.matrix(), oracles.CUT, sizes, fixed=fixed)
    bound = cohalg.solve(cohalg.reduce.mincut(cube, sizes, pair))
    assert bound.lower == pytest.approx(expected, abs=2e-3)


@pytest.mark.parametrize("pair", [(1, 1), (0, 8), (-1, 2), (0,), (0, 1, 2)])
def test_bad_pairs(pair):
    with pytest.raises(cohalg.InputError, match="two different vertices"):
        cohalg.reduce.mincut(cohalg.hypercube(3), [2, 3, 3], pair)
