import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cohalg
from cohalg.groups import suborbits


def by_pairs(group, leader):
    """The suborbits, from the orbitals' whole matrix, numbered by their least points."""
    row = cohalg.orbitals(cohalg.PermutationGroup(group.generators)).colours[leader].tolist()
    return [list(dict.fromkeys(row)).index(colour) for colour in row]


@st.composite
def groups(draw):
    """Subgroups of a wreath product, acting on its points and on its blocks."""
    blocks, size = draw(st.integers(2, 5)), draw(st.integers(1, 4))
    rows = []
    for _ in range(draw(st.integers(1, 3))):
        top = draw(st.permutations(range(blocks)))
        points = [b * size + p for b in top for p in draw(st.permutations(range(size)))]
        rows.append(points + [blocks * size + b for b in top])
    return cohalg.PermutationGroup(rows)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(groups())
def test_the_proof_finds_the_suborbits_with_no_random_element(group):
    for leader, *_ in group.orbits if len(group.generators) else ():
        found = suborbits.completed(np.arange(group.degree), group.forest, leader)
        assert found.tolist() == by_pairs(group, leader)


def dihedral(n):
    return [np.roll(np.arange(n), 1), -np.arange(n) % n], n // 2 + 1


def wreath(n):
    """C2 wr C(n/2)."""
    return [np.r_[1, 0, 2:n], np.roll(np.arange(n), 2)], n // 2 + 1


def two_cycles(n):
    """A cyclic group with the orbits n/3 and 2n/3. One Schreier generator alone is not trivial."""
    m = n // 3
    return [np.r_[np.roll(np.arange(m), 1), m + np.roll(np.arange(2 * m), 1)]], 5 * m


@pytest.mark.parametrize("family", [dihedral, two_cycles])
def test_the_rank_is_right_when_random_elements_show_nothing(family, monkeypatch):
    monkeypatch.setattr(suborbits, "random_elements", lambda rows: [np.arange(rows.shape[1])])
    generators, rank = family(6000)
    assert cohalg.orbitals(generators).rank == rank


def test_a_wreath_product_with_a_long_base():
    generators, rank = wreath(400)
    assert cohalg.PermutationGroup(generators).suborbits(0).max() + 1 == rank


def test_a_proof_that_cannot_be_held_leaves_the_random_classes(monkeypatch):
    monkeypatch.setattr(suborbits, "_MOST_ARCS", 100)
    generators, rank = dihedral(200)
    assert cohalg.PermutationGroup(generators).suborbits(0).max() + 1 == rank
