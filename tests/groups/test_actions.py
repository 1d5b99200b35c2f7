import itertools
import pickle

import pytest

import cohalg
from cohalg import (
    InputError,
    LimitError,
    PermutationGroup,
    named_group,
    on_cosets,
    on_subsets,
    on_tuples,
)


def agrees_with_gap(action, points):
    plain = PermutationGroup(action.generators, action.degree)
    ours, theirs = action.stabilizer(points), plain.stabilizer(points)
    assert (action.order, ours.order, ours.orbits) == (plain.order, theirs.order, theirs.orbits)
    for leader, *_ in action.orbits:
        assert (action.suborbits(leader) == plain.stabilizer(leader).orbit_labels).all()


@pytest.mark.parametrize("name", ["S5", "A6", "D6", "PSL(3,2)"])
@pytest.mark.parametrize("k", [1, 2, 4])
@pytest.mark.parametrize(
    ("act", "listed", "form"),
    [(on_subsets, itertools.combinations, frozenset), (on_tuples, itertools.permutations, tuple)],
)
def test_subsets_and_tuples_by_their_definition(name, k, act, listed, form):
    group = named_group(name)
    number = {form(x): i for i, x in enumerate(listed(range(group.degree), k))}
    action = pickle.loads(pickle.dumps(act(group, k)))
    rows = [[number[form(g[p] for p in x)] for x in number] for g in group.generators.tolist()]
    assert action.generators.tolist() == rows
    if action.degree < 200:
        agrees_with_gap(action, [1, 3])


def test_the_octads_and_the_four_sets_of_m24():
    m24 = named_group("M24")
    rest = next(orbit for orbit in m24.stabilizer(range(5)).orbits if len(orbit) == 3)
    octads = on_cosets(m24, m24.set_stabilizer([*range(5), *rest]))
    assert sorted(octads.orbitals().valencies) == [1, 30, 280, 448]
    assert sorted(map(len, on_subsets(m24, 6).orbits)) == [21252, 113344]


def test_the_symmetric_group_gives_the_johnson_scheme_past_the_matrix_limit():
    scheme = on_subsets(named_group("S", 16), 6).orbitals()
    assert sorted(scheme.valencies) == sorted(cohalg.johnson(16, 6).scheme.valencies)


@pytest.mark.parametrize(
    ("group", "subgroup", "degree", "order"),
    [
        ("S5", "AGL(1,5)", 6, 120),
        ("S6", "A6", 2, 2),
        ("S4", "D4", 3, 6),
        ("S5", "S3", 20, 120),
        ("A8", "AGL(3,2)", 15, 20160),
        ("S4", "S4", 1, 1),
        ("D5", "C1", 10, 10),
    ],
)
def test_cosets(group, subgroup, degree, order):
    action = on_cosets(named_group(group), named_group(subgroup))
    assert (action.degree, action.order, len(action.orbits)) == (degree, order, 1)
    agrees_with_gap(action, [0, degree - 1])
    agrees_with_gap(action, [degree - 1])


@pytest.mark.parametrize(
    ("name", "degrees"), [("S4", [1, 1, 2, 3, 3]), ("D4", [1, 1, 1, 1, 2]), ("C1", [1])]
)
def test_the_regular_action_has_the_character_degrees(name, degrees):
    blocks = on_cosets(named_group(name)).orbitals().wedderburn().blocks
    assert sorted(block.size for block in blocks) == degrees


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: on_subsets(named_group("S40"), 20), LimitError, "1,000,000"),
        (lambda: on_tuples(named_group("S10"), 10), LimitError, "1,000,000"),
        (lambda: on_cosets(named_group("M24")), LimitError, "1,000,000"),
        (lambda: on_cosets(named_group("S50"), named_group("C50")), LimitError, "1,000,000"),
        (lambda: on_cosets(named_group("S1000000"), named_group("C5")), LimitError, "1,000,000"),
        (lambda: on_subsets(named_group("S4"), 4), InputError, "at most 3"),
        (lambda: on_tuples(named_group("S4"), 0), InputError, "positive"),
        (lambda: on_tuples("S4", 2), InputError, "named_group"),
        (lambda: on_cosets(named_group("A4"), named_group("C4")), InputError, "not in the group"),
        (lambda: on_cosets(named_group("C4"), named_group("S4")), InputError, "not in the group"),
        (lambda: on_cosets(named_group("S4"), named_group("S5")), InputError, "5 points"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()
