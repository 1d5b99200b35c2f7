import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cohalg
import laws
from cohalg import CoherentConfiguration, InputError, coherent_closure
from support import data_path

SEEDS = st.integers(0, 999)


def naive_closure(matrix):
    """Weisfeiler-Leman by its definition; the classes of pairs."""
    points = range(len(matrix))
    pairs = list(itertools.product(points, repeat=2))
    colour = {(x, y): (x == y, matrix[x, y], matrix[y, x]) for x, y in pairs}
    while True:
        classes = {}
        for x, y in pairs:
            paths = tuple(sorted((colour[x, z], colour[z, y]) for z in points))
            classes.setdefault((colour[x, y], paths), []).append((x, y))
        if len(classes) == len(set(colour.values())):
            return sorted(classes.values())
        colour = {pair: k for k, members in enumerate(classes.values()) for pair in members}


@settings(max_examples=60)
@given(laws.small_groups(9), SEEDS)
def test_against_the_definition(group, seed):
    orbitals = group.orbitals()
    matrix = orbitals.element(np.random.default_rng(seed).integers(3, size=orbitals.rank))
    closure = coherent_closure(matrix)
    classes = [list(map(tuple, np.argwhere(closure.colours == k))) for k in range(closure.rank)]
    assert sorted(classes) == naive_closure(matrix)
    assert (coherent_closure(matrix == 2, matrix == 1).colours == closure.colours).all()


def test_the_closure_of_a_long_path_is_its_orbitals():
    path = cohalg.Graph(250, [(v, v + 1) for v in range(249)])
    mirror = cohalg.PermutationGroup([np.arange(250)[::-1]])
    assert (coherent_closure(path).colours == mirror.orbitals().colours).all()


def test_the_closure_does_not_tell_the_shrikhande_graph_from_the_rook_graph():
    graphs = [
        cohalg.Graph(16, list(g.edges)) for g in nx.read_graph6(data_path("graphs/sr16622.g6"))
    ]
    assert [coherent_closure(graph).rank for graph in graphs] == [3, 3]
    assert sorted((g.group.orbitals().rank, g.group.order) for g in graphs) == [(3, 1152), (4, 192)]


@pytest.mark.parametrize(("q", "rank", "twos"), [(3, 17, 2), (5, 21, 3), (7, 25, 4)])
def test_polarity_graphs_as_in_sdpsymmetryreduction_jl(q, rank, twos):
    vectors = itertools.product(range(q), repeat=3)
    points = np.array([v for v in vectors if next(filter(None, v), 0) == 1])
    closure = coherent_closure(cohalg.Graph(len(points), np.argwhere(points @ points.T % q == 0)))
    assert closure.rank == rank
    assert sorted(block.size for block in closure.wedderburn().blocks) == [2] * twos + [3]


@given(laws.small_groups(), SEEDS)
def test_any_numbering_of_the_relations_is_kept_and_works(group, seed):
    canonical = group.orbitals()
    colours = np.random.default_rng(seed).permutation(canonical.rank)[canonical.colours]
    configuration = CoherentConfiguration(colours)
    assert (configuration.colours == colours).all()
    assert colours.flags.writeable
    assert (CoherentConfiguration(7 * colours - 9).colours == colours).all()
    assert sorted(configuration.fibres) == group.orbits
    laws.check_wedderburn(configuration)


def test_a_relaxation_ignores_the_numbering():
    path = cohalg.Graph(7, [(v, v + 1) for v in range(6)])
    problem = cohalg.reduce.Assignment(path.matrix(), 1 - np.eye(3), [2, 2, 3])
    closure = coherent_closure(path)
    one, other = (
        cohalg.solve(cohalg.reduce.assignment(problem, algebra)).value
        for algebra in (closure, CoherentConfiguration(-closure.colours))
    )
    assert one == pytest.approx(other, abs=1e-4)


@given(laws.small_groups(), SEEDS)
def test_exactly_the_coherent_fusions_are_accepted(group, seed):
    orbitals = group.orbitals()
    labels = np.random.default_rng(seed).integers(2, size=orbitals.rank)[orbitals.colours]
    labels = labels + labels.T + 3 * np.eye(group.degree, dtype=int)
    if len(naive_closure(labels)) == len(np.unique(labels)):
        laws.check_coherent(CoherentConfiguration(labels))
    else:
        with pytest.raises(InputError, match="intersection numbers"):
            CoherentConfiguration(labels)


@pytest.mark.parametrize(
    ("matrix", "witness"),
    [
        ([[5, 1], [5, 2]], r"diagonal .* relation 5 holds both \(0, 0\) and \(1, 0\)"),
        (
            [[0, 1, 1], [1, 0, 2], [2, 2, 0]],
            r"transpose .* \(0, 1\) and \(0, 2\) .* \(1, 0\) is in relation 1 and \(2, 0\) in 2",
        ),
        (
            [[0, 4, 9], [4, 0, 4], [9, 4, 0]],
            r"relation 4 and .* relation 9 is 0 for \(x, y\) = \(0, 1\) and 1 for \(1, 0\)",
        ),
        ([[0, 0.5], [0.5, 0]], "integers"),
        ([[0, 1]], "square"),
    ],
)
def test_the_first_violated_axiom_has_a_witness(matrix, witness):
    with pytest.raises(InputError, match=witness):
        CoherentConfiguration(matrix)
