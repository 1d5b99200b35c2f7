"""Splitting a graph's vertices into parts of given sizes: partitions and three-part cuts."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from cohalg._arrays import Floats, as_ints
from cohalg.errors import InputError, LimitError, as_integer, require_choice
from cohalg.groups.automorphisms import automorphism_group
from cohalg.limits import MEMORY_LIMIT, require_memory
from cohalg.reduce.assignments.dnn import orbit_model
from cohalg.reduce.assignments.eigenspaces import eigenspace_model
from cohalg.reduce.assignments.lifting import AssignmentLifting
from cohalg.reduce.assignments.orbits import OrbitProblem
from cohalg.reduce.assignments.problem import Assignment, Pairs, with_fixed
from cohalg.reduce.assignments.relaxation import RELAXATIONS, assignment
from cohalg.reduce.assignments.three_point.model import WHAT, least_bytes, three_point_model
from cohalg.reduce.model import Model, unchanged
from cohalg.reduce.symmetry import Symmetry, found_algebra, full_algebra
from cohalg.schemes.graphs.convert import GraphLike, as_graph
from cohalg.schemes.graphs.graph import Graph
from cohalg.schemes.graphs.parametric import SchemeGraph

#: The cost of an edge from one part to another, when those between the first two count.
CUT = np.array([[0.0, 1, 0], [0, 0, 0], [0, 0, 0]])
_ORTHONORMAL_UP_TO = 10**8  # vertices; past this, the usual coordinates lose digits
_LARGEST = 10**60  # vertices; a triple's count must stay far from overflow


@dataclass(frozen=True, eq=False)
class GraphProblem:
    """An assignment problem whose items are the vertices, and whose slots are the parts."""

    graph: Graph
    sizes: tuple[int, ...]
    #: Whether only the edges between the first two parts count, each as 1.
    is_cut: bool

    @classmethod
    def cut(cls, graph: GraphLike, sizes: Sequence[int]) -> GraphProblem:
        """Check a user's cut problem."""
        graph, parts = as_graph(graph), _whole_numbers(sizes)
        if len(parts) != 3:
            raise InputError(f"give three sizes, not {len(parts)}")
        if min(parts[:2]) < 1 or parts[2] < 0:
            raise InputError("the first two sizes must be at least 1, and the third at least 0")
        if sum(parts) != graph.n:
            raise InputError(f"the sizes sum to {sum(parts)}, but the graph has {graph.n} vertices")
        return cls(graph, parts, is_cut=True)

    @classmethod
    def partition(cls, graph: GraphLike, sizes: Any) -> GraphProblem:
        """Check a user's partition problem."""
        graph = graph if isinstance(graph, Graph) else as_graph(graph, weighted=True)
        parts = _whole_numbers(sizes)
        if not 0 < len(parts) <= graph.n or min(parts) < 1:
            raise InputError(f"give from 1 to {graph.n} sizes, each at least 1")
        if sum(parts) != graph.n:
            raise InputError(f"the sizes sum to {sum(parts)}, but n is {graph.n}")
        return cls(graph, parts, is_cut=False)

    @property
    def slots(self) -> Floats:
        """The cost of an edge from one part to another. Each edge counts in both directions."""
        return CUT if self.is_cut else (1 - np.eye(len(self.sizes))) / 2

    @property
    def weights(self) -> Floats | None:
        """The edges' weights, unless they are all 1 or do not count."""
        weights = self.graph.weights
        return None if self.is_cut or weights is None or (weights == 1).all() else weights

    @property
    def by_parameters(self) -> bool:
        """Whether a family's parameters give the relaxations, with no vertex listed."""
        return is_parametric(self.graph) and self.weights is None

    def unit(self, least: float) -> float:
        """The value below which a tolerance is absolute. Rounding grows with the edges."""
        return max(least, 2e-4 * self.graph.edge_count)

    def listed(self) -> Assignment:
        """The problem with its matrix."""
        matrix = self.graph.matrix()
        if self.weights is not None:
            u, v = self.graph.edges.T
            matrix[u, v] = matrix[v, u] = self.weights
        return Assignment(matrix, self.slots, self.sizes)

    def model(self, method: str, pairs: Pairs, memory_limit: float, seed: int) -> Model:
        """The relaxation ``method``, with some pairs of a vertex and a part fixed."""
        graph, method = self.graph, require_choice("method", method, RELAXATIONS)
        if self.by_parameters and not pairs and method == "dnn":
            return self._dnn_by_parameters(memory_limit, seed)
        if self.weights is None and not pairs and method == "three-point" and graph.n > 1:
            return self._three_point(memory_limit, seed)
        problem = with_fixed(self.listed(), pairs)
        if self.is_cut and method == "dnn":
            group = graph.group.stabilizer(vertex for vertex, _ in pairs)
            return cut_model(problem, group, memory_limit, seed)
        return assignment(problem, method=method, memory_limit=memory_limit, seed=seed)

    def _on_orbits(self, slots: Floats, sizes: Sequence[int]) -> OrbitProblem:
        if self.graph.n > _LARGEST:
            raise LimitError(f"a relaxation takes up to {_LARGEST:.0e} vertices")
        algebra = self.graph.algebra
        shape, adjacent = (
            (len(algebra.identities), len(sizes)),
            self.graph.adjacent_relations.astype(float),
        )
        capacities = np.array(sizes, dtype=np.int64 if self.graph.n < 2**62 else object)
        return OrbitProblem(
            algebra, adjacent, slots, capacities, np.zeros(shape), np.ones(shape, bool)
        )

    def _dnn_by_parameters(self, memory_limit: float, seed: int) -> Model:
        """Only the third part of a cut can be empty, and then leaves the model."""
        sizes = [size for size in self.sizes if size]
        slots = self.slots[: len(sizes), : len(sizes)]
        if self.graph.n > _ORTHONORMAL_UP_TO and len(sizes) > 1:
            return eigenspace_model(self._on_orbits(slots, sizes), memory_limit)
        parts = full_algebra(len(sizes)) if self.is_cut else found_algebra(slots, _kinds(sizes))
        model = orbit_model(self._on_orbits(slots, sizes), parts, memory_limit, seed)
        lifting = dataclasses.replace(cast(AssignmentLifting, model.lifting), k=len(self.sizes))
        return dataclasses.replace(model, lifting=lifting, under_groups=unchanged)

    def _three_point(self, memory_limit: float, seed: int) -> Model:
        """The symmetric part of ``slots`` has the same costs, and lets two equal ends swap."""
        slots = (self.slots + self.slots.T) / 2
        parts = automorphism_group(slots, colours=self.sizes)
        group = None if self.by_parameters else self.graph.group
        if group:
            require_memory(WHAT, least_bytes(group, parts), memory_limit)
        problem = self._on_orbits(slots, self.sizes)
        return three_point_model(problem, self.graph.triples, group, parts, memory_limit, seed)


def is_parametric(graph: Graph) -> bool:
    """Whether this is a family's member, with two vertices or more and the family's own group."""
    return isinstance(graph, SchemeGraph) and graph.parametric and graph.n > 1


def cut_model(problem: Assignment, symmetry: Symmetry, memory_limit: float, seed: int) -> Model:
    """The reduced relaxation of a listed cut problem, in which the parts are told apart."""
    return assignment(problem, symmetry, full_algebra(3), memory_limit=memory_limit, seed=seed)


def mincut(
    graph: GraphLike,
    sizes: Sequence[int],
    pair: Sequence[int] | None = None,
    *,
    method: str = "dnn",
    memory_limit: float = MEMORY_LIMIT,
    seed: int = 0,
) -> Model:
    """Build a relaxation of `cohalg.mincut`. In `Model.lift`, row ``a * n + v`` is v in part a.

    Parameters
    ----------
    graph
        Anything that `as_graph` takes.
    sizes
        The three parts' sizes, which sum to the number of vertices.
    pair
        Two vertices to fix in the parts 0 and 1, as a subproblem of the method ``fix`` does.
    method
        ``dnn``, which `cohalg.mincut` also calls ``qap``, or ``three-point``.
    memory_limit
        In bytes. A larger model raises `LimitError` before it is built.
    seed
        Seeds the block diagonalisation.

    Examples
    --------
    >>> import cohalg
    >>> round(cohalg.solve(mincut(cohalg.hypercube(3), [2, 3, 3])).lower, 3)
    0.551
    """
    problem = GraphProblem.cut(graph, sizes)
    pairs = () if pair is None else _checked_pair(pair, problem.graph.n)
    return problem.model("dnn" if method == "qap" else method, pairs, memory_limit, seed)


def partition(
    graph: GraphLike,
    sizes: Sequence[int],
    *,
    method: str = "dnn",
    memory_limit: float = MEMORY_LIMIT,
    seed: int = 0,
) -> Model:
    """Build a relaxation of `cohalg.partition`. In `Model.lift`, row ``a * n + v`` is v in part a.

    Parameters
    ----------
    graph
        Anything that `as_graph` takes. An edge without a weight weighs 1.
    sizes
        The parts' sizes, which sum to the number of vertices.
    method
        ``dnn`` or ``three-point``, as for `assignment`.
    memory_limit
        In bytes. A larger model raises `LimitError` before it is built.
    seed
        Seeds the block diagonalisation.

    Examples
    --------
    >>> import cohalg
    >>> model = partition(cohalg.johnson(7, 2), [11, 10], method="three-point")
    >>> round(cohalg.solve(model).lower, 3)
    40.0
    """
    return GraphProblem.partition(graph, sizes).model(method, (), memory_limit, seed)


def _whole_numbers(sizes: Any) -> tuple[int, ...]:
    """The sizes as Python integers, which a large family needs."""
    listed = np.array(sizes, dtype=object)
    if listed.ndim != 1:
        raise InputError(f"the sizes must be a list of integers, not {sizes!r}")
    return tuple(as_integer(size, "a size") for size in listed)


def _kinds(sizes: list[int]) -> Any:
    return np.array([sizes.index(size) for size in sizes])


def _checked_pair(pair: Sequence[int], n: int) -> Pairs:
    ends = as_ints(pair, "the pair")
    if ends.shape != (2,) or ends[0] == ends[1] or ends.min() < 0 or ends.max() >= n:
        raise InputError(f"the pair must be two different vertices from 0..{n - 1}")
    return (int(ends[0]), 0), (int(ends[1]), 1)
