import itertools
from math import comb, factorial

import networkx as nx
import numpy as np
import pytest

import cohalg
from laws import check_coherent, elements
from support import family

SMALL = [
    *["H 1 1", "H 3 1", "J 3 3", "K 3 3", "J 1 1"],  # one vertex
    *["Q 1", "H 1 5", "J 2 1", "K 2 1", "J 5 1", "J 5 4", "K 4 1", "GH 4"],  # complete
    *["K 4 2", "K 3 2", "K 5 4"],  # a perfect matching, and no edges
    *["Q 3", "H 2 3", "GH 2 3", "GH 2 1 2", "GH 2 3 2", "J 4 2", "J 5 2", "J 5 3", "K 5 2"],
]


def by_definition(name):
    letter, *words = name.split()
    numbers = [int(word) for word in words]
    if letter in ("J", "K"):
        v, d = numbers
        vertices = [set(subset) for subset in itertools.combinations(range(v), d)]
        distances = [[len(x - y) for y in vertices] for x in vertices]
        adjacent = np.array(distances) == (1 if letter == "J" else d)
    else:
        sizes = numbers if letter == "GH" else [[*numbers, 2][1]] * numbers[0]
        vertices = np.array(list(itertools.product(*map(range, sizes))))
        adjacent = (vertices[:, None] != vertices).sum(axis=2) == 1
    return adjacent


@pytest.mark.parametrize("name", [*SMALL, "K 6 3", "J 6 3", "K 7 3", "J 7 4", "K 7 4", "GH 3 2 4"])
def test_edges_follow_the_definition_and_lie_in_the_scheme(name):
    graph, adjacent = family(name), by_definition(name)
    assert np.array_equal(graph.matrix(), adjacent)
    assert np.array_equal(graph.adjacency.toarray(), adjacent)
    assert all((adjacent[np.ix_(g, g)] == adjacent).all() for g in graph.group.generators)
    check_coherent(graph.scheme)
    assert np.array_equal(graph.scheme.element(graph.scheme.coefficients(adjacent)), adjacent)


@pytest.mark.parametrize("name", SMALL)
def test_the_group_is_every_automorphism(name):
    graph = nx.from_numpy_array(by_definition(name))
    maps = nx.isomorphism.GraphMatcher(graph, graph).isomorphisms_iter()
    automorphisms = {tuple(image[x] for x in graph) for image in maps}
    group = family(name).group
    assert elements(group) == automorphisms
    assert group.order == len(automorphisms)


@pytest.mark.parametrize(
    ("name", "order"),
    [
        ("J 6 3", 2 * factorial(6)),
        ("J 8 4", 2 * factorial(8)),
        ("K 6 3", 2**10 * factorial(10)),
        ("K 5 3", factorial(10)),
        ("H 3 4", 24**3 * 6),
        ("GH 3 4 3", 6 * 24 * 6 * 2),
    ],
)
def test_gap_confirms_the_stated_order(name, order):
    group = family(name).group
    assert group.order == cohalg.PermutationGroup(group.generators).order == order


@pytest.mark.parametrize("name", ["J 3 8", "K 3 4", "H 0 2", "H 2 0", "Q -1", "GH", "GH 2 0"])
def test_graphs_that_do_not_exist(name):
    with pytest.raises(cohalg.InputError, match="does not exist"):
        family(name)


@pytest.mark.parametrize(
    "name", ["H 30 30", f"Q {10**15}", f"J {10**15} {10**14}", "K 60 30", "H 1 100000"]
)
def test_graphs_past_the_limits(name):
    with pytest.raises(cohalg.LimitError):
        _ = family(name).edges


def eigenmatrix_rows(scheme):
    phi = scheme.wedderburn()
    images = np.array([np.ravel(phi(scheme.basis_matrix(i))) for i in range(scheme.rank)])
    np.testing.assert_allclose(images, images.round(), atol=1e-8)
    multiplicities = [block.multiplicity for block in phi.blocks]
    return sorted(zip(multiplicities, images.T.round().tolist(), strict=True))


@pytest.mark.parametrize(("d", "q"), [(1, 4), (3, 3), (5, 2), (3, 5)])
def test_hamming_eigenvalues_are_krawtchouk_polynomials(d, q):
    def krawtchouk(i, j):
        terms = (
            (-1) ** h * (q - 1) ** (i - h) * comb(j, h) * comb(d - j, i - h) for h in range(i + 1)
        )
        return sum(terms)

    assert eigenmatrix_rows(cohalg.hamming(d, q).scheme) == sorted(
        (comb(d, j) * (q - 1) ** j, [krawtchouk(i, j) for i in range(d + 1)]) for j in range(d + 1)
    )


@pytest.mark.parametrize(("v", "d"), [(5, 2), (6, 3), (8, 3), (9, 4)])
def test_johnson_eigenvalues_are_eberlein_polynomials(v, d):
    def eberlein(i, j):
        return sum(
            (-1) ** h * comb(j, h) * comb(d - j, i - h) * comb(v - d - j, i - h)
            for h in range(i + 1)
        )

    assert eigenmatrix_rows(cohalg.johnson(v, d).scheme) == sorted(
        (comb(v, j) - (comb(v, j - 1) if j else 0), [eberlein(i, j) for i in range(d + 1)])
        for j in range(d + 1)
    )
