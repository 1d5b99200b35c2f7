"""Graphs from the objects of other libraries, none of which is imported here."""

import copy
import os
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np

from cohalg._arrays import as_floats, require_square
from cohalg._exact import exact_entries, exact_floats
from cohalg.errors import InputError, as_flag
from cohalg.groups.labels import vertex_order
from cohalg.limits import require_graph_size
from cohalg.schemes.graphs.graph import Graph

#: A `Graph`, or an object of another library that `as_graph` takes.
GraphLike: TypeAlias = Any


def as_graph(obj: GraphLike, *, weighted: bool = False) -> Graph:
    """Return the undirected graph of a square matrix, or of a NetworkX or Sage graph.

    Directions, loops and repeated edges are dropped. A dense matrix has an edge for each nonzero
    entry, and a sparse one for each stored entry. Vertices named 0..n-1 keep their numbers;
    others are numbered in the graph's own order, and `Graph.labels` holds their names.

    Parameters
    ----------
    obj
        The matrix or graph.
    weighted
        Keep the entries, the ``weight`` attributes or Sage's edge labels as `Graph.weights`.
        An edge without one weighs 1.

    Examples
    --------
    >>> path = as_graph([[0, 2, 0], [2, 0, 5], [0, 5, 0]], weighted=True)
    >>> path.edges.tolist(), path.weights.tolist()
    ([[0, 1], [1, 2]], [2.0, 5.0])
    """
    weighted = as_flag(weighted, "weighted")
    if isinstance(obj, Graph):
        if not weighted or obj.weights is not None:
            return obj
        weighed = copy.copy(obj)
        weighed.weights = np.broadcast_to(1.0, len(obj.edges))
        return weighed
    if isinstance(obj, str | bytes | os.PathLike):
        raise InputError("expected a graph or a matrix, not a name: read_graph reads a file")
    if hasattr(obj, "is_multigraph"):
        return _from_named(obj, obj.edges(data="weight"), str(obj.name), weighted)
    if hasattr(obj, "edge_iterator"):
        return _from_named(obj, obj.edge_iterator(labels=True), obj.name(), weighted)
    return from_matrix(obj, "graph", weighted)


def from_matrix(
    matrix: Any, name: str, weighted: bool, labels: Sequence[Hashable] | None = None
) -> Graph:
    """Return the graph of a dense or sparse square matrix."""
    is_sparse = hasattr(matrix, "tocoo")
    if not is_sparse:
        is_numeric = isinstance(matrix, np.ndarray) and matrix.dtype.kind in "biufc"
        if weighted and not is_numeric:
            matrix = exact_floats(matrix, "the adjacency matrix")
        elif not is_numeric:  # an entry that rounds to 0 is still an edge
            matrix = (as_floats(matrix, "the adjacency matrix") != 0) | (np.asarray(matrix) != 0)
        matrix = np.asarray(matrix)
    n = require_square(matrix, "the adjacency matrix")
    require_graph_size(name, n, int(matrix.nnz if is_sparse else np.count_nonzero(matrix)) // 2)
    if is_sparse:
        entries = matrix.tocoo(copy=True)
        if matrix.format == "bsr":  # its blocks are padded with zeros
            entries.eliminate_zeros()
        places, values = entries.coords, entries.data
    else:
        places = np.nonzero(matrix)
        values = matrix[places]
    if values.dtype.kind not in "biufc" or not np.isfinite(values).all():
        raise InputError("the adjacency matrix must hold finite numbers")
    if is_sparse and weighted:
        places, values = exact_entries(entries, "the weights")
    weights = values if weighted else None
    return Graph(n, np.column_stack(places), name=name, labels=labels, weights=weights)


def _from_named(
    vertices: Iterable[Hashable], edges: Iterable[Any], name: str, weighted: bool
) -> Graph:
    labels = vertex_order(vertices)
    require_graph_size(name or "the graph", len(labels))
    number = {label: place for place, label in enumerate(labels)}
    ends, weights = [], []
    for u, v, weight in edges:
        ends += [number[u], number[v]]
        weights.append(1 if weight is None else weight)
    pairs = np.array(ends, np.int64).reshape(-1, 2)
    return Graph(
        len(labels),
        pairs,
        name=name or "graph",
        labels=labels,
        weights=weights if weighted else None,
    )
