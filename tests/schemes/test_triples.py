import itertools

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import cohalg
from cohalg.schemes.triples import group_triples


@given(st.integers(1, 5).flatmap(lambda n: st.lists(st.permutations(range(n)), min_size=1)))
def test_the_tables_agree_with_the_orbits_found_by_brute_force(generators):
    group = cohalg.PermutationGroup(generators)
    elements = [tuple(range(group.degree))]
    for element in elements:
        elements += {tuple(g[x] for x in element) for g in generators} - set(elements)

    def orbit(*points):
        return min(tuple(element[x] for x in points) for element in elements)

    triples = group_triples(group)
    sides = list(zip((o[0] for o in group.orbits), triples.stabilizers, strict=True))
    listed = [(u, i, j) for u, own in sides for i, j in own.representatives.tolist()]
    every = itertools.product(range(group.degree), repeat=3)
    assert sorted(orbit(*triple) for triple in listed) == sorted({orbit(*t) for t in every})
    assert [orbit(*listed[t]) for t in triples.turns] == [orbit(i, u, j) for u, i, j in listed]
    pairs = [orbit(u, fibre[0]) for u, own in sides for fibre in own.fibres]
    assert np.array_equal(triples.algebra.representatives[triples.pairs], pairs)
