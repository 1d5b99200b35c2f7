import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cohalg
from laws import elements
from support import family


@pytest.mark.parametrize("name", ["J 6 3", "J 4 2", "K 5 2", "J 6 4", "Q 4", "H 2 3", "GH 3 2 3"])
@settings(max_examples=8)
@given(data=st.data())
def test_a_familys_stabilizers_are_those_of_brute_force(name, data):
    group = family(name).group
    points = data.draw(st.lists(st.integers(0, group.degree - 1), min_size=1, max_size=3))
    wanted = {g for g in elements(group) if all(g[x] == x for x in points)}
    found = group.stabilizer(points[:1]).stabilizer(points[1:])
    assert (elements(found), found.order) == (wanted, len(wanted))
    for orbit in found.orbits:
        fixing = [g for g in wanted if g[orbit[0]] == orbit[0]]
        assert (found.suborbits(orbit[0]) == cohalg.PermutationGroup(fixing).orbit_labels).all()
