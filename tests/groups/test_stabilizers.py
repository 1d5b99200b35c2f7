from math import factorial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cohalg
import laws
from cohalg import InputError, PermutationGroup
from cohalg.groups import _gap
from cohalg.groups.wreath import WreathProduct

WREATHS = [
    WreathProduct([np.array([[0, 3], [4, 1], [2, 5]])], 6),
    WreathProduct([np.array([[0, 3, 1], [4, 2, 5]])], 6),
    WreathProduct([np.array([[1], [2]]), np.array([[0, 4]])], 6),
]


@settings(max_examples=80)
@given(laws.small_groups() | st.sampled_from(WREATHS), st.data())
def test_stabilizers_against_all_elements(group, data):
    colours = [data.draw(st.sampled_from(["a", "a", None, (1, 2)])) for _ in range(group.degree)]
    points = {x for x, colour in enumerate(colours) if colour == "a"}
    for subgroup, keeps in [
        (group.colouring_stabilizer(colours), lambda p: [colours[x] for x in p] == colours),
        (group.set_stabilizer(points), lambda p: {p[x] for x in points} == points),
    ]:
        expected = set(filter(keeps, laws.elements(group)))
        assert laws.elements(subgroup) == expected
        assert subgroup.order == len(expected)


def test_a_set_in_a_large_symmetric_group():
    half = cohalg.hamming(1, 400).group.set_stabilizer(range(0, 400, 2))
    assert half.order == factorial(200) ** 2


@pytest.mark.parametrize("colours", [[0, 1], 3, np.eye(3), {0: 0, 1: 0, 2: 1}])
def test_bad_colourings(colours):
    with pytest.raises(InputError, match="colours"):
        laws.cyclic(3).colouring_stabilizer(colours)


def test_groups_of_gap():
    with _gap.session() as gap:
        turns, trivial, other = gap.eval("[Group((2,3,4)), Group(()), CyclicGroup(4)]")
    assert PermutationGroup(turns).generators.tolist() == [[0, 2, 3, 1]]
    assert PermutationGroup(turns, 5).orbits == [[0], [1, 2, 3], [4]]
    assert PermutationGroup(trivial, 2).order == 1
    for group, degree, cause in [
        (turns, 3, "moves the point 4"),
        (turns, 10**12, "1,000,000"),
        (trivial, None, "degree"),
        (other, None, "not a permutation group"),
    ]:
        with pytest.raises(InputError, match=cause):
            PermutationGroup(group, degree)


def test_groups_of_sage():
    with _gap.session():
        _gap.bliss()
    from sage.groups.perm_gps.permgroup import PermutationGroup as SageGroup

    assert PermutationGroup(SageGroup([[(1, 3)]])).orbits == [[0, 2], [1]]
    lettered = SageGroup([[("c", "a")]], domain=["c", "a", "b"])
    assert PermutationGroup(lettered).orbits == [[0, 1], [2]]
