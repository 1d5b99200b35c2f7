import itertools
import pickle
from fractions import Fraction
from math import factorial

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import cohalg
import laws
from cohalg import Graph, InputError, LimitError, PermutationGroup, automorphism_group
from cohalg.groups import _bliss, _small
from support import data_path


@st.composite
def symmetric_matrices(draw):
    """A weighted digraph that a random group keeps."""
    orbitals = draw(laws.small_groups()).orbitals()
    rng = np.random.default_rng(draw(st.integers(0, 999)))
    matrix = orbitals.element(rng.integers(draw(st.integers(1, 6)), size=orbitals.rank))
    return matrix + matrix.T if draw(st.booleans()) else matrix


@settings(max_examples=150)
@given(symmetric_matrices(), st.lists(st.sampled_from("aaab"), min_size=6, max_size=6))
def test_against_all_permutations(matrix, letters):
    n = len(matrix)
    colours = letters[:n]
    keeping = {p for p in itertools.permutations(range(n)) if (matrix[p, :][:, p] == matrix).all()}
    coloured = {p for p in keeping if [colours[x] for x in p] == colours}
    whole = pickle.loads(pickle.dumps(automorphism_group(matrix)))
    for group, expected in [
        (whole, keeping),
        (automorphism_group(matrix % 2, sparse.coo_array(matrix // 2)), keeping),
        (automorphism_group(matrix, colours=colours), coloured),
        (whole.colouring_stabilizer(colours), coloured),
        (whole.stabilizer([0, n - 1]), {p for p in keeping if (p[0], p[-1]) == (0, n - 1)}),
    ]:
        assert laws.elements(group) == expected
        assert group.order == len(expected)


def shuffled(graph):
    graph = nx.convert_node_labels_to_integers(graph)
    return Graph(len(graph), np.random.default_rng(0).permutation(len(graph))[list(graph.edges)])


@pytest.mark.parametrize(
    ("graph", "order"),
    [
        (nx.star_graph(600), factorial(600)),
        (nx.turan_graph(200, 40), factorial(5) ** 40 * factorial(40)),
        (nx.disjoint_union(nx.petersen_graph(), nx.empty_graph(500)), 120 * factorial(500)),
        (nx.balanced_tree(2, 6), 2**63),
        (
            nx.disjoint_union_all([nx.cycle_graph(5), nx.cycle_graph(6)] * 12),
            120**12 * factorial(12) ** 2,
        ),
        (nx.disjoint_union_all([nx.frucht_graph()] * 3), 6),
        (nx.frucht_graph(), 1),
        (nx.hoffman_singleton_graph(), 252_000),
        (nx.complement(nx.hypercube_graph(6)), 2**6 * factorial(6)),
    ],
    ids=lambda value: str(value) if isinstance(value, nx.Graph) else "",
)
def test_known_orders(graph, order):
    assert shuffled(graph).group.order == order


@given(st.integers(0, 999))
def test_orders_agree_with_gap(seed):
    parts = [nx.random_regular_graph(3, 8, seed + k % 3) for k in range(5)]
    group = shuffled(nx.disjoint_union_all(parts)).group
    assert group.order == PermutationGroup(group.generators, group.degree).order


def test_entries_are_compared_exactly():
    assert automorphism_group([[1, 0.0], [-0.0, 1]]).order == 2
    for a, b in [(0.3, 0.1 + 0.2), (2**60, 2**60 + 1), (2**70, 2**70 + 1), (Fraction(1, 3), 1 / 3)]:
        assert automorphism_group([[0, a], [b, 0]]).order == 1
        assert automorphism_group([[0.5, a], [b, 0.5]]).order == 1


def test_the_symmetry_of_tai256c():
    """Its flows join 92 facilities alike, and its distances are those of a 16 x 16 torus."""
    numbers = np.array(data_path("qaplib/tai256c.dat").read_text().split(), dtype=int)
    flows, distances = numbers[1:].reshape(2, 256, 256)
    assert automorphism_group(flows).order == factorial(92) * factorial(164)
    assert automorphism_group(distances).order == 256 * 8


@pytest.mark.parametrize("function", [automorphism_group, cohalg.coherent_closure])
@pytest.mark.parametrize(
    ("matrices", "cause"),
    [
        ([], "at least one"),
        ([np.ones((2, 3))], "square"),
        ([[[1, 2], [3]]], "rectangular"),
        ([[["a"]]], "real numbers"),
        ([[[np.nan]]], "NaN"),
        ([np.eye(2), np.eye(3)], "matrix 1 has order 3"),
        ([sparse.coo_array((10**9, 10**9))], "1,000,000"),
    ],
)
def test_bad_matrices(function, matrices, cause):
    with pytest.raises(LimitError if cause == "1,000,000" else InputError, match=cause):
        function(*matrices)


@pytest.mark.parametrize("search", [_bliss, _small])
def test_a_false_generator_is_caught(monkeypatch, search):
    monkeypatch.setattr(_small, "generators", lambda *_: None)
    monkeypatch.setattr(search, "generators", lambda *_: np.array([[1, 0, 2, 3, 4]]))
    with pytest.raises(cohalg.SolverError):
        automorphism_group(shuffled(nx.cycle_graph(5)))


def test_a_relabelled_kneser_graph_has_the_same_orbitals_and_bounds():
    known = cohalg.kneser(9, 3)
    graphs = known, shuffled(nx.Graph(known.edges.tolist()))
    one, other = (
        sorted((o.kind, o.size, o.rank, o.free_rank) for o in cohalg.graph_orbitals(graph))
        for graph in graphs
    )
    assert one == other
    one, other = (cohalg.mincut(graph, (21, 16, 47), jobs=1) for graph in graphs)
    assert one.value == pytest.approx(other.value, abs=1e-3)


def test_a_subgroup_is_checked_and_then_used():
    hexagon = Graph(6, [(v, (v + 1) % 6) for v in range(6)])
    turned = pickle.loads(pickle.dumps(hexagon.with_group(laws.cyclic(6))))
    assert (hexagon.group.order, turned.group.order) == (12, 6)
    cases = [len(cohalg.mincut(g, (2, 3, 1)).subproblems) for g in (hexagon, turned)]
    assert cases == [3, 5]
    with pytest.raises(InputError, match=r"generator 1 .* edge \(0, 5\) to \(1, 5\)"):
        hexagon.with_group(PermutationGroup([[1, 2, 3, 4, 5, 0], [1, 0, 2, 3, 4, 5]]))
    with pytest.raises(InputError, match="5 points"):
        hexagon.with_group(laws.cyclic(5))
