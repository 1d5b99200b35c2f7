import itertools

import networkx as nx
import numpy as np
import pytest

import cohalg
from laws import check_without_points, cyclic
from support import family

GRAPHS = {
    "K4": nx.complete_graph(4),
    "pentagon": nx.cycle_graph(5),
    "heptagon": nx.cycle_graph(7),
    "Petersen": nx.petersen_graph(),
    "Heawood": nx.heawood_graph(),
    "dodecahedron": nx.dodecahedral_graph(),
    "Desargues": nx.desargues_graph(),
    "4-cube": nx.convert_node_labels_to_integers(nx.hypercube_graph(4)),
}


def tridiagonal_orders(numbers):
    """By the definition, from all the orders that start with 0."""
    rank = len(numbers)
    beside = abs(np.subtract(*np.indices((rank, rank))))
    for rest in itertools.permutations(range(1, rank)):
        order = (0, *rest)
        used = abs(numbers[order[1]][np.ix_(order, order)].astype(float)) > 1e-9
        if used[beside == 1].all() and not used[beside > 1].any():
            yield order


@pytest.mark.parametrize("name", GRAPHS)
def test_the_array_gives_what_the_graph_does(name):
    b, c = nx.intersection_array(GRAPHS[name])
    scheme = cohalg.distance_regular_scheme(b, c)
    listed = cohalg.CoherentConfiguration(nx.floyd_warshall_numpy(GRAPHS[name]))
    check_without_points(scheme)
    assert scheme.wedderburn().blocks == listed.wedderburn().blocks
    assert np.array_equal(scheme.intersection_numbers, listed.intersection_numbers)
    assert scheme.eigenmatrix.dtype == listed.eigenmatrix.dtype
    np.testing.assert_allclose(scheme.eigenmatrix, listed.eigenmatrix, atol=1e-9)
    for own in (scheme, listed):
        assert own.p_polynomial_orderings == list(tridiagonal_orders(listed.intersection_numbers))
        assert own.q_polynomial_orderings == list(tridiagonal_orders(listed.krein_parameters))
        assert own.intersection_array == (tuple(b), tuple(c))


def test_schemes_with_no_ordering():
    for scheme in (family("GH 3 4").scheme, cohalg.orbitals(cyclic(3))):
        assert scheme.p_polynomial_orderings == scheme.q_polynomial_orderings == []
        assert scheme.intersection_array is None


def test_a_large_array_is_exact():
    known = cohalg.johnson(10**9, 6).scheme
    scheme = cohalg.distance_regular_scheme(*known.intersection_array)
    assert (scheme.n, scheme.eigenmatrix.tolist()) == (known.n, known.eigenmatrix.tolist())
    assert scheme.multiplicities.tolist() == known.multiplicities.tolist()
    assert scheme.q_polynomial_orderings == [tuple(range(7))]
    both = scheme.tensor(cohalg.distance_regular_scheme([2], [1]))
    check_without_points(both)
    assert both.eigenmatrix[0].tolist() == both.valencies.tolist()


def test_what_needs_points_is_refused(tmp_path):
    scheme = cohalg.distance_regular_scheme([3, 2], [1, 1])
    for name in ("colours", "fibres"):
        with pytest.raises(cohalg.InputError, match="not its points"):
            getattr(scheme, name)
    with pytest.raises(cohalg.InputError, match="matrix of colours"):
        cohalg.save_algebra(tmp_path / "a.npz", scheme)


@pytest.mark.parametrize(
    ("b", "c", "cause"),
    [
        ([3, 2], [1], "one length"),
        ([3, 0], [1, 1], "positive integer"),
        ([3, 2], [2, 1], "start with 1"),
        ([3, 3], [1, 1], "more than the valency"),
        ([5, 3], [1, 2], "points at some distance"),
        ([4, 3], [1, 1], "multiplicity"),
        ([13, 12], [1, 1], "multiplicity"),
        ([4, 1, 3], [1, 1, 1], "increase"),
        ([4, 1, 1], [1, 1, 1], "negative"),
        (3, 1, "two sequences"),
    ],
)
def test_arrays_of_no_graph(b, c, cause):
    with pytest.raises(cohalg.InputError, match=cause):
        cohalg.distance_regular_scheme(b, c)


@pytest.mark.parametrize("q", [2, 1009, 10_007, 1_000_003, 10_000_019, 100_000_007])
def test_irrational_eigenvalues_have_the_right_multiplicities_or_none(q):
    """The incidence graph of a projective plane has the eigenvalues +-sqrt(q)."""
    scheme = cohalg.distance_regular_scheme([q + 1, q, q], [1, 1, q + 1])
    if q < 100_000:
        assert scheme.multiplicities.tolist() == [1, q * q + q, q * q + q, 1]
    else:
        with pytest.raises(cohalg.LimitError, match="multiplicities"):
            scheme.wedderburn()
