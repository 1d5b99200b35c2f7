import pytest
from hypothesis import given
from hypothesis import strategies as st

from cohalg import Graph, InputError

VERTEX = st.integers(0, 5)


@given(st.lists(st.tuples(VERTEX, VERTEX)), st.permutations(range(6)))
def test_edges_and_width_follow_their_definitions(pairs, ordering):
    graph = Graph(6, pairs)
    edges = sorted({(min(pair), max(pair)) for pair in pairs if pair[0] != pair[1]})
    assert list(map(tuple, graph.edges.tolist())) == edges
    assert len({graph, Graph(6, edges), Graph(7, edges)}) == 2
    lengths = [abs(ordering.index(u) - ordering.index(v)) for u, v in edges]
    assert graph.width(ordering) == max(lengths, default=0)


@pytest.mark.parametrize(
    ("n", "edges"), [(0, []), (2, [(0, 2)]), (2, [(-1, 0)]), (3, [(0, 1, 2)]), (2, [(0, 0.5)])]
)
def test_malformed_graphs(n, edges):
    with pytest.raises(InputError):
        Graph(n, edges)


@pytest.mark.parametrize("ordering", [[0, 1], [0, 1, 1], [1, 2, 3]])
def test_an_ordering_lists_each_vertex_once(ordering):
    with pytest.raises(InputError, match="once"):
        Graph(3, [(0, 1)]).width(ordering)
