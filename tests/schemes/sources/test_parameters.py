"""A family's algebras from its parameters, against those of its group."""

import pickle
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from math import comb

import numpy as np
import pytest

import cohalg
from cohalg.schemes.triples import group_triples
from laws import check_same, check_wedderburn, check_without_points
from support import family

MEMBERS = ["H 1 1", "J 3 3", "H 1 4", "Q 5", "H 3 3", "H 2 5", "GH 2 3 2", "GH 4 2 3", "J 5 1"]
MEMBERS += ["J 7 3", "J 7 4", "J 6 3", "K 7 3", "K 6 3", "K 5 3", "J 8 2"]


def stated_group(name):
    """The group whose orbits the parameters give: for subsets, that of the points alone."""
    letter, *numbers = name.split()
    graph = family(name)
    if letter not in "JK" or graph.n == 1:
        return cohalg.PermutationGroup(graph.group.generators, graph.n)
    return cohalg.PermutationGroup(cohalg.johnson(*map(int, numbers)).group.generators[:2])


@pytest.mark.parametrize("name", MEMBERS)
def test_the_scheme_is_that_of_the_group(name):
    graph, found = family(name), cohalg.orbitals(stated_group(name))
    assert np.array_equal(graph.algebra.colours, found.colours)
    check_same(graph.algebra, found)
    check_wedderburn(graph.algebra)
    assert np.array_equal(graph.adjacent_relations[found.colours], graph.matrix())
    assert (graph.edge_count, graph.degree) == (len(graph.edges), graph.matrix()[0].sum())
    values = np.linalg.eigvalsh(graph.degree * np.eye(graph.n) - graph.matrix())
    assert graph.laplacian_eigenvalues == Counter(np.rint(values).astype(int).tolist())
    assert graph.parameter_order() == stated_group(name).order


@pytest.mark.parametrize("name", MEMBERS)
def test_the_terwilliger_algebra_is_that_of_a_stabilizer(name):
    graph = family(name)
    vertex = graph.n // 3
    algebra = graph.terwilliger(vertex)
    check_same(algebra, cohalg.orbitals(stated_group(name).stabilizer([vertex])))
    check_wedderburn(algebra)
    values = np.random.default_rng(0).integers(-9, 9, algebra.rank)
    for block, image in zip(algebra.exact_blocks(), algebra.wedderburn()(values), strict=True):
        scale = np.sqrt(np.outer(block.norms, block.norms))
        np.testing.assert_allclose(block.matrix(values).astype(float), image * scale, atol=1e-9)


@pytest.mark.parametrize("name", MEMBERS)
def test_the_triples_are_those_of_the_group(name):
    ours, theirs = family(name).triples, group_triples(stated_group(name))
    (own,), (other,) = ours.stabilizers, theirs.stabilizers
    renamed = other.colours[tuple(own.representatives.T)]
    assert np.array_equal(renamed[ours.turns], theirs.turns[renamed])
    assert np.array_equal(ours.pairs[own.fibre_labels], theirs.pairs[other.fibre_labels])
    assert len({*map(tuple, ours.patterns)}) == own.rank


def test_labels_and_patterns_count_what_they_say():
    cube = cohalg.hamming(3, 3).triples  # the words 000, 012 and 110 of (u, x, y)
    relation = cube.stabilizers[0].colours[5, 12]
    assert cube.stabilizers[0].relation_labels[relation] == (2, 2, 1, 0)
    assert cube.patterns[relation].tolist() == [1, 1, 1, 0]
    sets = cohalg.johnson(5, 3).triples  # the sets 012, 013 and 034
    relation = sets.stabilizers[0].colours[1, 5]
    assert sets.stabilizers[0].relation_labels[relation] == (1, 2, 1, 1)
    assert sets.patterns[relation].tolist() == [1, 0, 1, 1, 0, 1]


@pytest.mark.parametrize("name", ["Q 24", "H 3 100", "H 7 1000000", "J 100 3", f"K {10**12} 4"])
def test_large_terwilliger_algebras_obey_the_laws_exactly(name):
    graph = family(name)
    algebra = graph.terwilliger()
    check_without_points(algebra)
    # The adjacency matrix has the traces of its powers that the graph's eigenvalues give.
    triples = graph.triples
    adjacent = graph.adjacent_relations[algebra.ends[triples.turns, 1]]
    traces = [0] * 3
    for block in algebra.exact_blocks():
        step = block.matrix(adjacent) * [Fraction(1, norm) for norm in block.norms]
        square = step @ step
        for power, product in enumerate([step, square, square @ step]):
            traces[power] += block.multiplicity * product.trace()
    spectrum = graph.laplacian_eigenvalues.items()
    assert traces == [sum(m * (graph.degree - x) ** p for x, m in spectrum) for p in (1, 2, 3)]


def test_large_schemes_are_exact():
    scheme = cohalg.hypercube(100).scheme
    check_without_points(scheme)
    assert scheme.valencies.tolist() == [comb(100, i) for i in range(101)]
    assert (scheme.eigenmatrix == scheme.dual_eigenmatrix).all()
    scheme = cohalg.hamming(6, 10**6).scheme
    assert (scheme.krein_parameters == scheme.intersection_numbers).all()
    scheme = cohalg.johnson(40, 12).scheme
    assert (scheme.eigenmatrix @ scheme.dual_eigenmatrix == scheme.n * np.eye(13, dtype=int)).all()


@pytest.mark.parametrize("name", ["H 3 100", "J 100 3", "Q 100", "K 60 30"])
def test_a_large_member_lists_nothing(name):
    graph = family(name)
    _ = graph.scheme.eigenmatrix, graph.laplacian_eigenvalues, graph.adjacent_relations
    assert str(graph.edge_count) in repr(graph)
    assert len(pickled := pickle.dumps(graph)) < 10_000
    assert {graph, pickle.loads(pickled)} == {family(name)}
    assert "edges" not in vars(graph)
    with pytest.raises(cohalg.LimitError):
        _ = graph.scheme.colours


def test_a_member_equals_the_graph_with_its_edges():
    cube = cohalg.hypercube(3)
    assert len({cube, cohalg.Graph(8, cube.edges), cohalg.generalized_hamming(2, 2, 2)}) == 1
    assert cohalg.hamming(1, 5) == cohalg.johnson(5, 1)
    assert family("GH 2 3") != family("GH 3 2")
    assert family("GH 2000 3000") != family("GH 3000 2000")


def test_a_given_group_replaces_the_parameters():
    square = cohalg.hypercube(2)
    assert square.triples.algebra.rank == 3
    turned = pickle.loads(pickle.dumps(square.with_group([[1, 3, 0, 2]])))
    assert (turned.triples.algebra.rank, turned.triples.patterns) == (4, None)
    assert turned.adjacent_relations.tolist() == [False, True, True, False]
    assert (turned.scheme.rank, square.parametric) == (3, True)


@pytest.mark.parametrize("name", ["Q 1000", "H 100 3", "J 200 100", "GH 2 3 4 5 6 7 8 9 10 11"])
def test_too_large_a_rank_is_refused(name):
    with pytest.raises(cohalg.LimitError, match="rank"):
        family(name).terwilliger()


def test_a_familys_algebras_start_no_gap():
    code = (
        "import sys, cohalg; graph = cohalg.johnson(6, 3); cohalg.graph_orbitals(graph); "
        "graph.triples.stabilizers[0].wedderburn(); sys.exit('sage' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
