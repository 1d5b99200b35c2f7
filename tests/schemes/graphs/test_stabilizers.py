from math import factorial

import numpy as np
import pytest

import cohalg
from laws import cyclic
from support import ROWS, family


class Symmetric(cohalg.Graph):
    """A graph with a stated automorphism group."""

    def __init__(self, edges, group):
        super().__init__(group.degree, edges)
        self.group = group


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["graph"])
def test_the_ranks_of_the_reference_graphs(row):
    graph = family(row["graph"])
    vertex, *pairs = found = cohalg.graph_orbitals(graph)
    assert sorted(o.rank for o in pairs) == row["recomputed"]["stabilizer_ranks"]
    assert sorted(o.free_rank for o in pairs) == row["recomputed"]["free_ranks"]
    assert (vertex.kind, vertex.size) == ("vertex", row["n"])
    assert sum(o.size for o in found) == graph.n**2
    assert sum(o.size for o in found if o.kind == "edge") == 2 * len(graph.edges)
    for orbital in found:
        assert orbital.size * orbital.stabilizer_order == graph.group.order
        assert sum(block.dimension for block in orbital.blocks) == orbital.free_rank


def test_no_free_vertices():
    assert cohalg.graph_orbitals(family("H 1 1")) == [
        cohalg.Orbital((0, 0), 1, "vertex", 1, 1, 0, ())
    ]
    assert cohalg.graph_orbitals(family("Q 1"))[1] == cohalg.Orbital((0, 1), 2, "edge", 1, 4, 0, ())


def test_groups_with_long_bases():
    assert cohalg.graph_orbitals(family("H 1 300"))[1].stabilizer_order == factorial(298)
    orders = [o.stabilizer_order for o in cohalg.graph_orbitals(family("K 10 5"))]
    assert orders == [2**k * factorial(k) for k in (125, 124, 125)]


def test_a_path_has_orbitals_that_are_not_their_own_transposes():
    path = Symmetric([(0, 1), (1, 2)], cohalg.PermutationGroup([[2, 1, 0]]))
    reports = []
    found = cohalg.graph_orbitals(path, progress=reports.append)
    assert [(o.pair, o.kind, o.size, o.rank, o.free_rank) for o in found] == [
        ((0, 0), "vertex", 2, 9, 4),
        ((1, 1), "vertex", 1, 5, 2),
        ((0, 1), "edge", 2, 9, 1),
        ((0, 2), "nonedge", 2, 9, 1),
        ((1, 0), "edge", 2, 9, 1),
    ]
    assert [(r.done, r.total) for r in reports[1:]] == [(done, 5) for done in range(5)]


@pytest.mark.parametrize("group", [cohalg.PermutationGroup([np.arange(3000)[::-1]]), cyclic(3000)])
def test_too_many_orbitals_are_refused(group):
    with pytest.raises(cohalg.LimitError, match="orbitals"):
        cohalg.graph_orbitals(Symmetric([], group))
