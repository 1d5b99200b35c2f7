"""The checker's closed forms, against matrices that list every vertex."""

import itertools
from collections import Counter

import numpy as np
import pytest

import cohalg
from cohalg.certify.families.factors import Subsets, Words
from cohalg.certify.families.names import family_named
from support import family

FACTORS = [
    Words(4, 2),
    Words(3, 3),
    Words(2, 5),
    Words(3, 4),
    Subsets(6, 3),
    Subsets(7, 3),
    Subsets(8, 2),
]


def listed_patterns(factor):
    """The patterns of (u, i, j) for the first vertex u, by their definition."""
    if isinstance(factor, Words):
        points = [*itertools.product(range(factor.q), repeat=factor.d)]

        def pattern(*words):
            places = Counter(
                (x != y != z != x, y == z != x, x == z != y, x == y != z)
                for x, y, z in zip(*words, strict=True)
            )
            counts = [sum(n for kind, n in places.items() if kind[which]) for which in (1, 2, 3, 0)]
            return tuple(counts)
    else:
        points = [*map(set, itertools.combinations(range(factor.v), factor.d))]

        def pattern(u, i, j):
            only = u - i - j, i - u - j, j - u - i
            return tuple(map(len, (*only, (i & j) - u, (u & j) - i, (u & i) - j)))

    return [[pattern(points[0], i, j) for j in points] for i in points]


@pytest.mark.parametrize("factor", FACTORS, ids=str)
def test_the_blocks_have_the_eigenvalues_of_the_whole_matrix(factor):
    listed, rng = listed_patterns(factor), np.random.default_rng(0)
    assert Counter(itertools.chain(*listed)) == {p: factor.size(p) for p in factor.patterns()}
    values = {p: rng.normal() for p in factor.patterns()}
    matrix = np.array([[values[p] for p in row] for row in listed])
    ends = {
        p: (factor.distance(p), factor.distance(q))
        for row, column in zip(listed, zip(*listed, strict=True), strict=True)
        for p, q in zip(row, column, strict=True)
    }
    diagonal = {listed[i][i] for i in range(len(listed))}

    found = []
    for label, rows in factor.blocks().items():
        block, norms = np.zeros((len(rows),) * 2), np.zeros(len(rows))
        for p, (i, j) in ends.items():
            if i in rows and j in rows:
                block[rows.index(i), rows.index(j)] += values[p] * factor.entry(label, p)
                norms[rows.index(i)] += factor.entry(label, p) * (p in diagonal)
        found += [*np.linalg.eigvalsh((block + block.T) / np.sqrt(np.outer(norms, norms)))]
    spectrum = np.linalg.eigvalsh(matrix + matrix.T)
    distances = np.abs(np.subtract.outer(spectrum, found))
    assert max(distances.min(axis=0).max(), distances.min(axis=1).max()) < 1e-8


@pytest.mark.parametrize(
    "name",
    ["H 3 3", "Q 4", "GH 3 2 3 1", "H 2 1", "J 6 3", "J 7 5", "J 4 4", "K 7 3", "K 5 3", "K 6 3"],
)
def test_edges_and_eigenvalues(name):
    graph = family(name)
    named = family_named(graph.name)
    assert cohalg.Graph(named.n, named.edges()).edges.tolist() == graph.edges.tolist()
    assert named.edge_count == len(named.edges()) == len(graph.edges)
    spectrum = np.linalg.eigvalsh(graph.matrix()).round().astype(int)
    adjacent = [distance for distance in named.distances() if sum(distance) == named.apart]
    values = {sum(named.eigenvalue(space, a) for a in adjacent) for space in named.distances()}
    assert values == set(spectrum.tolist())
    if named.edge_count:
        assert named.laplacian_range() == tuple(spectrum[-1] - spectrum[[-2, 0]])
