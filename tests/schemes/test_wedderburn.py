import numpy as np
import pytest
from hypothesis import given

import cohalg
from laws import check_wedderburn, cyclic, product, quaternion, repeated, small_groups
from support import family

# Each group with its real irreducible constituents: (how often, dimension over the field, field).
KNOWN = {
    "trivial": (cohalg.PermutationGroup([], 4), [(4, 1, "R")]),
    "C4": (cyclic(4), [(1, 1, "R")] * 2 + [(1, 1, "C")]),
    "C7": (cyclic(7), [(1, 1, "R")] + [(1, 1, "C")] * 3),
    "C3 thrice": (repeated(cyclic(3), 3), [(3, 1, "R"), (3, 1, "C")]),
    "Q8": (quaternion(), [(1, 1, "R")] * 4 + [(1, 1, "H")]),
    "Q8 twice": (repeated(quaternion(), 2), [(2, 1, "R")] * 4 + [(2, 1, "H")]),
    "Q8 x S3": (
        product(quaternion(), family("H 1 3").group),
        [(1, 1, "R")] * 4 + [(1, 2, "R")] * 4 + [(1, 1, "H"), (1, 2, "H")],
    ),
    "C3 x S4": (
        product(cyclic(3), family("H 1 4").group),
        [(1, 1, "R"), (1, 3, "R"), (1, 1, "C"), (1, 3, "C")],
    ),
}


@pytest.mark.parametrize("name", KNOWN)
def test_blocks_follow_the_representation_theory(name):
    group, blocks = KNOWN[name]
    configuration = cohalg.orbitals(group)
    assert configuration.wedderburn().blocks == tuple(cohalg.Block(*block) for block in blocks)
    check_wedderburn(configuration)


@given(small_groups(max_degree=9))
def test_laws_for_random_groups(group):
    check_wedderburn(cohalg.orbitals(group))


@pytest.mark.parametrize("name", ["Q 5", "GH 3 4 5", "J 8 4", "K 9 3", "K 6 3"])
def test_laws_for_pair_stabilizers(name):
    check_wedderburn(cohalg.orbitals(family(name).group.stabilizer([0, 7])))


def test_the_inverse_checks_the_blocks_shapes():
    with pytest.raises(cohalg.InputError, match=r"orders \[1, 2\]"):
        cohalg.orbitals(cyclic(3)).wedderburn().inverse([np.eye(1), np.eye(1)])
