import gc
import weakref
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings

import cohalg
from laws import check_wedderburn, cyclic, product, quaternion, repeated, small_groups
from support import data_path, family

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


def cycles(*lengths):
    starts = np.cumsum([0, *lengths[:-1]])
    rows = [start + np.roll(np.arange(n), 1) for start, n in zip(starts, lengths, strict=True)]
    return cohalg.PermutationGroup([np.concatenate(rows)])


def frobenius():
    """The maps x -> ax + b modulo 7 with a square, acting on 7 points and on themselves."""
    x, (a, b) = np.arange(7), np.divmod(np.arange(21), 7)
    regular = [7 * a + (b + 1) % 7, 7 * ((a + 1) % 3) + 2 * b % 7]
    return cohalg.PermutationGroup([(x + 1) % 7, 2 * x % 7]), cohalg.PermutationGroup(regular)


def check_fifty_seeds(group):
    configuration = cohalg.orbitals(group)
    for seed in range(50):
        check_wedderburn(configuration, seed)
    return configuration.wedderburn().blocks


@pytest.mark.parametrize(
    ("group", "blocks"),
    [
        KNOWN["Q8"],
        KNOWN["trivial"],
        (frobenius()[0], [(1, 1, "R"), (1, 3, "C")]),
        (frobenius()[1], [(3, 3, "C"), (1, 1, "R"), (1, 1, "C")]),
    ],
    ids=["quaternion", "trivial", "Frobenius", "regular Frobenius"],
)
def test_fifty_seeds_give_one_structure(group, blocks):
    assert check_fifty_seeds(group) == tuple(cohalg.Block(*block) for block in blocks)


def test_fifty_seeds_for_one_permutation_with_many_cycles():
    lengths = [1, 1, 1, 3, 8, 12, 13, 20, 37, 61]
    # The eigenvalue exp(2 pi i t) occurs once for each cycle whose length makes t whole.
    turns = Counter(Fraction(k, n) for n in lengths for k in range(n // 2 + 1))
    expected = [cohalg.Block(s, 1, "R" if t.denominator <= 2 else "C") for t, s in turns.items()]
    assert Counter(check_fifty_seeds(cycles(*lengths))) == Counter(expected)


@settings(max_examples=6)
@given(small_groups(max_degree=8))
def test_fifty_seeds_for_random_groups(group):
    check_fifty_seeds(group)


@pytest.mark.parametrize(
    ("name", "blocks"),
    [
        ("as_7_2", [(1, 1, "R"), (1, 3, "C")]),
        ("as_7_4", [(1, 1, "R")] + [(1, 1, "C")] * 3),
        ("as_8_19", [(2, 2, "R")] + [(1, 1, "R")] * 4),
        ("as_8_20", [(1, 1, "R")] * 4 + [(1, 1, "H")]),
        ("as_15_5", [(1, 1, "R"), (1, 7, "C")]),
        ("as_15_16", [(2, 5, "R"), (1, 1, "R"), (1, 4, "R")]),
    ],
)
def test_blocks_of_catalogued_schemes(name, blocks):
    matrix = cohalg.read_relations(data_path(f"schemes/{name}.g"))
    configuration = cohalg.CoherentConfiguration(matrix)
    assert configuration.wedderburn().blocks == tuple(cohalg.Block(*block) for block in blocks)
    check_wedderburn(configuration)


def test_a_cached_map_does_not_keep_its_configuration_alive():
    configuration = cohalg.orbitals(cyclic(4)).tensor(cohalg.orbitals(cyclic(2)))
    assert configuration.wedderburn()._parts is configuration.wedderburn()._parts
    assert configuration.multiplicities.sum() == 8
    alive = weakref.ref(configuration)
    gc.disable()
    try:
        del configuration
        assert alive() is None
    finally:
        gc.enable()
