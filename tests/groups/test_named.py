import math

import numpy as np
import pytest

import cohalg
from cohalg import InputError, LimitError, PermutationGroup, named_group
from cohalg.groups import _gap
from cohalg.groups.fields import Field

# Degrees, orders and ranks as in the ATLAS, or from the textbook formulas.
FACTS = [
    ("S1", 1, 1, 1),
    ("S2", 2, 2, 2),
    ("Sym(6)", 6, 720, 2),
    ("A2", 2, 1, 4),
    ("A3", 3, 3, 3),
    ("Alternating 6", 6, 360, 2),
    ("A7", 7, 2520, 2),
    ("C1", 1, 1, 1),
    ("CyclicGroup(12)", 12, 12, 12),
    ("D7", 7, 14, 4),
    ("PSL(2,7)", 8, 168, 2),
    ("psl 3 4", 21, 20160, 2),
    ("PGL(2,9)", 10, 720, 2),
    ("PSigmaL(2,9)", 10, 720, 2),
    ("PGammaL(2,8)", 9, 1512, 2),
    ("AGL(3,2)", 8, 1344, 2),
    ("ASL(1,9)", 9, 9, 9),
    ("ASL(2,3)", 9, 216, 2),
    ("AGammaL(1,8)", 8, 168, 2),
    ("PSp(2,5)", 6, 60, 2),
    ("PSp(4,3)", 40, 25920, 3),
    ("PSp(4,2)", 15, 720, 3),
    ("PSU(3,2)", 9, 72, 2),
    ("PSU(3,3)", 28, 6048, 2),
    ("PSU(3,5)", 126, 126000, 2),
    ("PSU(4,2)", 45, 25920, 3),
    ("PSU(5,2)", 165, 13685760, 3),
    ("Sz(8)", 65, 29120, 2),
    ("M9", 9, 72, 2),
    ("M11", 11, 7920, 2),
    ("Mathieu 24", 24, 244823040, 2),
    ("Primitive(10,1)", 10, 60, 3),
    ("J1", 266, 175560, 5),
    ("J2", 100, 604800, 3),
    ("HS", 100, 44352000, 3),
    ("McL", 275, 898128000, 3),
    ("Co3", 276, 495766656000, 2),
]


def counted_by_gap(group):
    return PermutationGroup(group.generators, group.degree).order


@pytest.mark.parametrize(("name", "degree", "order", "rank"), FACTS)
def test_degree_order_and_rank(name, degree, order, rank):
    group = named_group(name)
    assert (group.degree, group.order, counted_by_gap(group)) == (degree, order, order)
    assert group.orbitals().rank == rank


@pytest.mark.parametrize(
    ("name", "degree", "order"),
    [
        ("Suz", 1782, 448345497600),
        ("He", 2058, 4030387200),
        ("Co2", 2300, 42305421312000),
        ("Fi22", 3510, 64561751654400),
        ("Ru", 4060, 145926144000),
    ],
)
def test_larger_sporadic_groups(name, degree, order):
    group = named_group(name)
    assert (group.degree, group.order) == (degree, order)


@pytest.mark.parametrize("kind", ["SL", "GL", "SigmaL", "GammaL"])
def test_linear_generators_generate_the_stated_order(kind):
    small = [(2, q) for q in (2, 3, 4, 5, 8, 9)] + [(3, 2), (3, 3), (3, 4), (4, 2), (4, 3)]
    groups = [named_group(space + kind, d, q) for space in "PA" for d, q in small]
    groups += [named_group("A" + kind, 1, q) for q in (2, 3, 4, 16, 25, 27)]
    groups += [named_group("P" + kind, 2, q) for q in (16, 25, 27, 49)]
    assert [group.order for group in groups] == [counted_by_gap(group) for group in groups]


@pytest.mark.parametrize("q", [2, 3, 4, 8, 9, 13, 25, 27])
def test_field_laws(q):
    field = Field(q)
    a, b, c = np.indices((q, q, q))
    assert sorted(field.powers) == list(range(1, q))
    assert (
        field.times(a, field.plus(b, c)) == field.plus(field.times(a, b), field.times(a, c))
    ).all()
    assert (field.times(a, field.power(a, -1)) == (a != 0)).all()


@pytest.mark.parametrize("name", ["S", "A"])
def test_closed_form_stabilizers_are_those_of_gap(name):
    rng = np.random.default_rng(0)
    for n in range(2, 10):
        group = named_group(name, n)
        plain = PermutationGroup(group.generators, n)
        colours = rng.integers(3, size=n)
        ours, theirs = (g.colouring_stabilizer(colours).stabilizer(1) for g in (group, plain))
        assert (ours.order, counted_by_gap(ours)) == (theirs.order, theirs.order)
        assert ours.orbits == theirs.orbits
    assert named_group("S", 300).stabilizer(0).order == math.factorial(299)


@pytest.mark.parametrize(
    "name",
    [
        "S1000001",
        "C(999999999999999999)",
        "D 1000001",
        "PSL(2,1000003)",
        "PGL(999999999999,2)",
        "AGL(20,2)",
        "PSp(20,2)",
        "PSU(3,101)",
        "PSU(999999,2)",
        "Sz(2048)",
    ],
)
def test_too_many_points_are_refused_before_gap_starts(name, monkeypatch):
    monkeypatch.setattr(_gap, "session", None)
    with pytest.raises(LimitError, match="1,000,000 points"):
        named_group(name)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("PSL", 2, 6), "prime power"),
        (("AGL", 2, 1), "prime power"),
        (("PSL", 1, 7), "2 or more"),
        (("PSL", 2), r"give PSL\(d,q\)"),
        (("S5", 5), r"give Symmetric\(n\)"),
        (("S", 2.5), "positive integer"),
        (("S", "5"), "positive integer"),
        (("S(0)",), "positive integer"),
        (("S(2+3)",), "positive integer"),
        (("S(5); QUIT; (1)",), "positive integer"),
        (("Exec(1)",), "no group has the name"),
        (("Matthieu 11",), r"Did you mean Mathieu\(n\)"),
        (("M13",), "9, 10, 11"),
        (("D2",), "3 or more"),
        (("PSp", 3, 3), "even"),
        (("Sz", 16), "odd power"),
        (("Primitive", 5, 6), "there are 5"),
        (("Primitive", 5000, 1), "4,095"),
        ((None,), "not the name"),
    ],
)
def test_bad_names_and_parameters(arguments, message):
    with pytest.raises(InputError, match=message):
        cohalg.named_group(*arguments)
