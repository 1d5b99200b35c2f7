"""The three-part minimum cut problem, as an assignment problem."""

from collections.abc import Sequence

import numpy as np

from cohalg._arrays import as_ints
from cohalg.errors import InputError
from cohalg.limits import MEMORY_LIMIT, require_algebra_size
from cohalg.reduce.assignments.dnn import assignment
from cohalg.reduce.assignments.problem import Assignment, Pairs, with_fixed
from cohalg.reduce.model import Model
from cohalg.reduce.symmetry import Symmetry, full_algebra
from cohalg.schemes.graphs.convert import GraphLike, as_graph
from cohalg.schemes.graphs.graph import Graph

__all__ = ["mincut"]

CUT = np.array([[0, 1, 0], [0, 0, 0], [0, 0, 0]])


def mincut(
    graph: GraphLike,
    sizes: Sequence[int],
    pair: Sequence[int] | None = None,
    *,
    memory_limit: float = MEMORY_LIMIT,
    seed: int = 0,
) -> Model:
    """Build the relaxation that `cohalg.mincut` solves for its method ``qap``.

    With a ``pair``, build the subproblem of the method ``fix`` that has ``pair[0]`` in part 0
    and ``pair[1]`` in part 1. In `Model.lift`, row ``a * n + v`` is vertex v in part a.

    Examples
    --------
    >>> import cohalg
    >>> round(cohalg.solve(mincut(cohalg.hypercube(3), [2, 3, 3])).lower, 3)
    0.551
    """
    graph = as_graph(graph)
    parts = checked_sizes(sizes, graph.n)
    require_algebra_size(graph.n)
    pairs = () if pair is None else _checked_pair(pair, graph.n)
    group = graph.group.stabilizer(vertex for vertex, _ in pairs)
    return cut_model(with_fixed(cut_problem(graph, parts), pairs), group, memory_limit, seed)


def cut_problem(graph: Graph, sizes: Sequence[int]) -> Assignment:
    """The problem whose slots are the parts, at the cost of the edges between the first two."""
    return Assignment(graph.matrix(), CUT, sizes)


def cut_model(problem: Assignment, symmetry: Symmetry, memory_limit: float, seed: int) -> Model:
    """The reduced relaxation of a `cut_problem`, in which the parts are told apart."""
    return assignment(problem, symmetry, full_algebra(3), memory_limit=memory_limit, seed=seed)


def checked_sizes(sizes: Sequence[int], n: int) -> tuple[int, int, int]:
    """Return the sizes of three parts of n vertices, or raise `InputError`."""
    parts = as_ints(sizes, "the sizes")
    if parts.shape != (3,):
        raise InputError(f"give three sizes, not {parts.size}")
    if parts[:2].min() < 1 or parts[2] < 0:
        raise InputError("the first two sizes must be at least 1, and the third at least 0")
    if parts.sum() != n:
        raise InputError(f"the sizes sum to {parts.sum()}, but the graph has {n} vertices")
    return int(parts[0]), int(parts[1]), int(parts[2])


def _checked_pair(pair: Sequence[int], n: int) -> Pairs:
    ends = as_ints(pair, "the pair")
    if ends.shape != (2,) or ends[0] == ends[1] or ends.min() < 0 or ends.max() >= n:
        raise InputError(f"the pair must be two different vertices from 0..{n - 1}")
    return (int(ends[0]), 0), (int(ends[1]), 1)
