"""Matrices and colourings as integer labels, which are equal exactly where the entries are."""

from collections.abc import Hashable, Iterable, Sequence
from numbers import Real
from typing import Any

import numpy as np

from cohalg._arrays import Ints, Sparse, first_places, require_square
from cohalg.errors import InputError
from cohalg.limits import (
    MAX_ALGEBRA_POINTS,
    MEMORY_LIMIT,
    require_algebra_size,
    require_degree,
    require_memory,
)


def ranks(values: Any) -> Ints:
    """Replace each entry of an array by its place among the distinct entries."""
    ordered = np.sort(values, axis=None)
    distinct = ordered[np.concatenate([[True], ordered[1:] != ordered[:-1]])]
    del ordered
    if len(distinct) <= 1 << 16:  # the search stays in the cache, and needs no copies
        return np.asarray(np.searchsorted(distinct, values))
    return np.unique(values, return_inverse=True)[1].reshape(values.shape)


def meet(first: Ints, second: Ints) -> Ints:
    """Return the common refinement of two labellings."""
    return ranks(first * (int(second.max()) + 1) + second)


def by_first_place(labels: Ints) -> Ints:
    """Renumber the labels 0..r-1 in the order in which they first occur."""
    return np.argsort(np.argsort(first_places(labels)))[labels]


def point_labels(colours: Any, degree: int) -> Ints:
    """Number a colouring, which has one hashable label a point, by first appearance."""
    number: dict[Any, int] = {}
    try:
        listed = colours.tolist() if isinstance(colours, np.ndarray) else colours
        if isinstance(listed, dict | set | frozenset):
            raise TypeError
        labels = [number.setdefault(colour, len(number)) for colour in listed]
    except TypeError:
        raise InputError("the colours must be a sequence with one label for each point") from None
    if len(labels) != degree:
        raise InputError(f"expected {degree} colours, one for each point, not {len(labels)}")
    return np.array(labels, dtype=np.int64)


def pair_labels(matrices: Sequence[Any]) -> Ints:
    """Label the pairs, alike where every matrix has equal entries. A graph stands for its own."""
    if not matrices:
        raise InputError("give at least one matrix or graph")
    if named := [graph for graph in matrices if is_named_graph(graph)]:
        vertices = vertex_order(named[0])
        matrices = [_arc_counts(m, vertices) if is_named_graph(m) else m for m in matrices]
    labels = ranks(square_array(matrices[0], "the matrix" if len(matrices) == 1 else "matrix 0"))
    for index, matrix in enumerate(matrices[1:], 1):
        entries = square_array(matrix, f"matrix {index}")
        if entries.shape != labels.shape:
            raise InputError(
                f"matrix {index} has order {len(entries)}, but matrix 0 has order {len(labels)}"
            )
        labels = meet(labels, ranks(entries))
    return labels


def are_large_and_sparse(matrices: Sequence[Any]) -> bool:
    """Whether these are graphs or sparse matrices that are too large for `pair_labels`."""
    held = [getattr(matrix, "adjacency", matrix) for matrix in matrices]
    return bool(held) and all(hasattr(m, "tocoo") and m.shape[0] > MAX_ALGEBRA_POINTS for m in held)


def sparse_labels(matrices: Sequence[Any]) -> tuple[Sparse, Ints]:
    """Label the nonzero entries off the diagonal from 1, and the points from 0."""
    from scipy import sparse

    held = [getattr(matrix, "adjacency", matrix) for matrix in matrices]
    require_degree(n := require_square(held[0], "matrix 0"))
    require_memory("the search for automorphisms", 80.0 * sum(m.nnz for m in held), MEMORY_LIMIT)
    arcs, points = sparse.csr_array((n, n), dtype=np.int64), np.zeros(n, dtype=np.int64)
    for index, matrix in enumerate(held):
        if (order := require_square(matrix, f"matrix {index}")) != n:
            raise InputError(f"matrix {index} has order {order}, but matrix 0 has order {n}")
        entries = matrix.tocsr(copy=True)
        entries.sum_duplicates()
        if entries.dtype.kind not in "biuf" or not np.isfinite(entries.data).all():
            raise InputError(f"matrix {index} must hold finite real numbers")
        points = meet(points, ranks(entries.diagonal()))
        entries = entries.tocoo()
        kept = (entries.row != entries.col) & (entries.data != 0)
        if kept.any():
            labels = 1 + ranks(entries.data[kept])
            own = sparse.csr_array((labels, (entries.row[kept], entries.col[kept])), shape=(n, n))
            arcs = arcs * (int(labels.max()) + 1) + own
            arcs.data = 1 + ranks(arcs.data)
    return arcs, points


def is_named_graph(given: object) -> bool:
    """Whether this is a graph of NetworkX or Sage, whose vertices can have any names."""
    return hasattr(given, "is_multigraph") or hasattr(given, "edge_iterator")


def vertex_order(vertices: Iterable[Hashable]) -> Sequence[Hashable]:
    """Vertices named 0..n-1 keep their numbers, and others stay in the order given."""
    names = list(vertices)
    return range(len(names)) if set(names) == set(range(len(names))) else names


def _arc_counts(graph: Any, vertices: Sequence[Hashable]) -> Ints:
    """The number of arcs from each vertex to each other, in a graph of NetworkX or Sage."""
    require_algebra_size(len(vertices))
    number = {name: place for place, name in enumerate(vertices)}
    if set(graph) != set(number):
        raise InputError("the graphs must have the same vertices")
    arcs = graph.edges() if hasattr(graph, "is_multigraph") else graph.edge_iterator(labels=False)
    counts = np.zeros((len(number), len(number)), dtype=np.int64)
    for tail, head in arcs:
        counts[number[tail], number[head]] += 1
    return counts if graph.is_directed() else counts + counts.T


def square_array(matrix: Any, what: str) -> Any:
    """Return a dense array of the entries in their own type: rounding could make two equal."""
    matrix = getattr(matrix, "adjacency", matrix)
    refusal = f"{what} must be a rectangular array of real numbers"
    if not hasattr(matrix, "toarray"):
        try:
            array = np.asarray(matrix)
        except (TypeError, ValueError):
            raise InputError(refusal) from None
        guessed = isinstance(matrix, list | tuple) and array.dtype.kind == "f"
        rounded = guessed and (np.abs(array) >= 2**53).any()
        matrix = np.array(matrix, dtype=object) if rounded else array
    require_algebra_size(require_square(matrix, what))
    array = matrix.toarray() if hasattr(matrix, "toarray") else matrix
    kind = array.dtype.kind
    if kind not in "biuf" and not (kind == "O" and all(isinstance(x, Real) for x in array.flat)):
        raise InputError(refusal)
    if kind in "fO" and ((array != array) | (array == np.inf) | (array == -np.inf)).any():
        raise InputError(f"{what} holds NaN or an infinite value")
    return array
