import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cohalg import InputError, LimitError, PermutationGroup
from cohalg.groups.wreath import WreathProduct
from laws import cyclic, elements, small_groups


@st.composite
def wreath_products(draw):
    shapes = draw(st.sampled_from([[(1, 5)], [(3, 2)], [(2, 3)], [(4, 1)], [(2, 2), (1, 3)]]))
    degree = 7
    points = iter(draw(st.permutations(range(degree))))
    tables = [np.fromiter(points, int, count=r * c).reshape(r, c) for r, c in shapes]
    return WreathProduct(tables, degree)


@given(small_groups() | wreath_products(), st.data())
def test_order_orbits_and_stabilizers_match_brute_force(group, data):
    every = elements(group)
    assert group.order == len(every)
    orbits = {tuple(sorted({g[x] for g in every})) for x in range(group.degree)}
    assert group.orbits == sorted(map(list, orbits))
    for _ in range(2):
        points = data.draw(st.lists(st.integers(0, group.degree - 1), max_size=2))
        group = group.stabilizer(points)
        every = {g for g in every if all(g[x] == x for x in points)}
        assert elements(group) == every
        assert group.order == len(every)


def test_a_group_that_gap_has_seen_survives_pickling():
    group = PermutationGroup([[1, 0, 2, 3], [1, 2, 3, 0]]).stabilizer([0])
    assert pickle.loads(pickle.dumps(group)).stabilizer([1]).order == 2


@pytest.mark.parametrize(
    "generators", [[[0, 0, 1]], [[1, 2, 3]], [[0, 1], [0]], [[0.5, 1]], [1, 0], [], "(1,2)"]
)
def test_generators_must_be_permutations(generators):
    with pytest.raises(InputError):
        PermutationGroup(generators)


@pytest.mark.parametrize("point", [-1, 3])
def test_a_stabilizer_needs_existing_points(point):
    with pytest.raises(InputError, match=f"no vertex {point}"):
        cyclic(3).stabilizer([point])


def test_the_degree_is_limited():
    with pytest.raises(LimitError):
        PermutationGroup([], 10**12)
