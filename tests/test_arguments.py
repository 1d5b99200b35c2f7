"""Arguments as newcomers and Sage sessions give them: understood, or refused by name."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import cohalg
from cohalg import reduce
from cohalg.groups import _gap

SQUARE = cohalg.hypercube(2)
RING = SQUARE.matrix()


@pytest.fixture(params=["sage", "numpy", "float"])
def numbers(request):
    """A type of whole numbers, and one of real numbers."""
    if request.param == "sage":
        with _gap.session():
            from sage.rings.integer import Integer
            from sage.rings.real_double import RDF
        return Integer, RDF
    return (np.int8, np.float32) if request.param == "numpy" else (float, Fraction)


def test_numbers_of_other_types(numbers):
    whole, real = numbers
    run = {"seed": whole(1), "jobs": whole(1), "time_limit": real(600), "memory_limit": real(2**30)}
    cube = cohalg.hamming(whole(3), whole(2))
    assert (cube, cube.name) == (cohalg.hypercube(whole(3)), "H(3,2)")
    assert cohalg.johnson(whole(20), whole(2)).n == cohalg.kneser(whole(20), whole(2)).n == 190
    assert cohalg.Graph(whole(100), [(whole(98), whole(99))]).edges.tolist() == [[98, 99]]
    assert cohalg.bandwidth(cube, "qap", **run).lower == 4
    assert cohalg.partition(cube, [whole(4)] * 2, fix=whole(1), **run).lower == 4
    assert cohalg.mincut(cube, [whole(2), whole(3), whole(3)], **run).lower_bound > 0.5
    assert reduce.qap(RING, RING, seed=whole(1), memory_limit=real(2**30)).dimension > 0
    assert len(cohalg.graph_orbitals(cube, seed=whole(1))) == 4
    assert len(cube.scheme.wedderburn(whole(1)).blocks) == 4
    assert cube.scheme.basis_matrix(whole(1)).nnz == 24
    assert cohalg.PermutationGroup([], whole(3)).degree == 3


def test_a_graph_stands_for_its_group_and_a_point_for_a_set():
    graph = cohalg.johnson(6, 3)
    assert cohalg.orbitals(graph).rank == 4
    assert cohalg.orbitals(nx.petersen_graph()).rank == cohalg.orbitals([[1, 2, 0]]).rank == 3
    assert graph.group.stabilizer(0).order == graph.group.set_stabilizer(0).order == 72
    assert graph.scheme.point_extension(0).fibres == graph.scheme.point_extension([0]).fibres


def test_networkx_graphs_keep_their_directions_and_names():
    assert cohalg.coherent_closure(nx.petersen_graph()).rank == 3
    assert cohalg.automorphism_group(nx.cycle_graph(5, nx.DiGraph)).order == 5
    assert cohalg.automorphism_group(nx.MultiGraph([(0, 1), (0, 1), (1, 2)])).order == 1
    assert cohalg.automorphism_group(nx.Graph([(1, 0), (1, 2)])).orbits == [[0, 2], [1]]
    path, same = nx.Graph(["ab", "bc"]), nx.Graph(["bc", "ba"])
    assert cohalg.automorphism_group(path, same).order == 2
    with pytest.raises(cohalg.InputError, match="same vertices"):
        cohalg.coherent_closure(path, nx.path_graph(3))


def test_a_bound_stands_for_its_point():
    bound = cohalg.solve(model := reduce.qap(RING, RING))
    assert np.array_equal(model.lift(bound), model.lift(bound.point))


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: cohalg.bandwidth(SQUARE, seed=0.5), "seed must be an integer"),
        (lambda: cohalg.bandwidth(SQUARE, jobs="2"), "jobs must be a positive integer"),
        (lambda: cohalg.bandwidth(SQUARE, time_limit="1h"), "number of seconds"),
        (lambda: cohalg.bandwidth(SQUARE, memory_limit="4GB"), "number of bytes"),
        (lambda: cohalg.bandwidth(SQUARE, progress=True), "such as print"),
        (lambda: cohalg.bandwidth(SQUARE, certificate=True), "name of a file"),
        (lambda: cohalg.verify({}), "certificate=NAME"),
        (lambda: cohalg.verify("file", progress=True), "such as print"),
        (lambda: cohalg.graph_orbitals(SQUARE, progress=True), "such as print"),
        (lambda: cohalg.save_algebra(SQUARE.scheme, SQUARE.scheme), "name of a file"),
        (lambda: cohalg.qap(RING, RING, fix=[0, 1]), "number of entries"),
        (lambda: cohalg.Graph([(0, 1)], 2), "number of vertices"),
        (lambda: cohalg.Graph(2, [], labels=[[0], [1]]), "hashable"),
        (lambda: cohalg.johnson(5, 2.5), "positive integers"),
        (lambda: SQUARE.group.stabilizer(None), "the points"),
        (lambda: SQUARE.scheme.basis_matrix(0.5), "must be an integer"),
        (lambda: SQUARE.scheme.wedderburn().inverse(1), "square blocks"),
        (lambda: reduce.assignment(RING), "reduce.Assignment"),
        (lambda: reduce.qap(RING, RING).lift([1]), "solve.model..point"),
    ],
)
def test_a_mistake_is_named(call, advice):
    with pytest.raises(cohalg.InputError, match=advice):
        call()
