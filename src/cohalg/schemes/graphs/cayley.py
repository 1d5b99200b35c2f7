"""Cayley graphs."""

import numpy as np

from cohalg.errors import InputError
from cohalg.groups.actions import given_group, right_multiplications
from cohalg.groups.fields import Field
from cohalg.groups.permutation import PermutationGroup
from cohalg.limits import require_graph_size
from cohalg.schemes.graphs.graph import Graph


def cayley_graph(generators: PermutationGroup, *, name: str = "Cayley graph") -> Graph:
    """Return the graph on a group's elements that joins g to gs, for each generator s.

    Vertices are numbered breadth first from the identity, as the points of ``on_cosets(group)``.

    Parameters
    ----------
    generators
        Permutations as rows of images, or a group, which stands for its generators. Their
        inverses need not be given.
    name
        What reports call the graph.

    Examples
    --------
    >>> cayley_graph([[1, 0, 2], [0, 2, 1], [2, 1, 0]], name="K33")
    Graph('K33', n=6, edges=9)
    """
    products = right_multiplications(given_group(generators))
    n = products.shape[1]
    edges = np.column_stack([np.tile(np.arange(n), len(products)), products.ravel()])
    graph = Graph(n, edges, name=name)
    require_graph_size(name, n, graph.edge_count)
    return graph


def paley(q: int) -> Graph:
    """Return the graph on GF(q) that joins elements whose difference is a square."""
    name = f"Paley({q})"
    require_graph_size(name, q, q * (q - 1) // 4)
    if q % 4 != 1:
        raise InputError(f"Paley(q) needs a prime power q that is 1 modulo 4, not {q}")
    field, elements = Field(q), np.arange(q)
    squares = field.powers[: (q - 1) // 2 : 2]  # one of s and -s
    ends = np.concatenate([field.plus(elements, square) for square in squares])
    return Graph(q, np.column_stack([np.tile(elements, len(squares)), ends]), name=name)
