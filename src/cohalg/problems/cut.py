"""Relaxations of the min-cut problem, as tasks for workers.

A partition has three parts, and its cut is the number of edges between parts 0 and 1.
"""

import dataclasses
import functools
import math
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from cohalg.groups.permutation import PermutationGroup
from cohalg.limits import require_memory, require_time
from cohalg.problems.branching import Path, Tree
from cohalg.problems.copositive import copositive_model
from cohalg.reduce.assignments.graphs import CUT, GraphProblem, cut_model
from cohalg.reduce.assignments.problem import Pairs, with_fixed
from cohalg.reduce.basis import BYTES_PER_RELATION
from cohalg.reduce.model import Model
from cohalg.schemes.configuration import CoherentConfiguration
from cohalg.schemes.graphs.graph import Graph
from cohalg.schemes.orbitals import orbitals
from cohalg.solvers.dispatch import Bound, fulfil
from cohalg.solvers.request import Request

Sizes: TypeAlias = tuple[int, int, int]

_SOLVES_IN_A_SEARCH = 20


@dataclass(frozen=True, eq=False)
class CutProblem:
    """A graph with a group of its automorphisms. It is a key to the workers' caches."""

    graph: Graph
    group: PermutationGroup
    seed: int
    #: Whether the relaxation is MC_COP, which fixes no vertex.
    copositive: bool = False

    @property
    def _key(self) -> tuple[Graph, bytes, int, bool]:
        return self.graph, self.group.generators.tobytes(), self.seed, self.copositive

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CutProblem) and self._key == other._key


def pose(
    graph: Graph, method: str, seed: int, memory_limit: float, allowance: float, deadline: float
) -> tuple[CutProblem, Tree[Any]]:
    """Find the group, and a tree whose open cases are the method's, whatever the parts' sizes.

    `LimitError` is raised if a model passes the memory limit, or if a search over part sizes
    would take more than ``allowance`` seconds.
    """

    def weigh(rank: float, cases: int) -> None:
        require_memory("the model", BYTES_PER_RELATION * CUT.size * rank, memory_limit)
        require_time((cases + _SOLVES_IN_A_SEARCH) * solve_seconds(rank), allowance)

    problem = CutProblem(graph, graph.group, seed, copositive=method == "cop")
    weigh(graph.n**2 // problem.group.order, 1)  # no orbital is larger than the group
    algebra = symmetry(problem, ())[1]
    weigh(algebra.rank, algebra.rank if method == "fix" else 1)
    tree = Tree[Any](np.ones((graph.n, 3), dtype=bool))
    if method == "fix":
        u, v = algebra.representatives[algebra.sizes.argmax()].tolist()
        weigh(symmetry(problem, ((u, 0), (v, 1)))[1].rank, 1)
        tree.fill(0, problem.group)
        tree.fill(1, problem.group)
    return problem, tree


def slowest_first(tree: Tree[Any]) -> list[Pairs]:
    """The open cases. One that stands for more pairs has a smaller group, and takes longer."""

    def pairs(path: Path) -> int:
        return math.prod(len(tree.splits[path[:i]].items) for i, bar in enumerate(path) if not bar)

    return [tree.open[path].pairs for path in sorted(tree.open, key=pairs, reverse=True)]


def solve_seconds(rank: float) -> float:
    """About how long one relaxation takes, when the graph's algebra has this rank."""
    return 0.01 + 4e-4 * rank


def relax(
    problem: CutProblem, sizes: Sizes, pairs: Pairs, request: Request, deadline: float
) -> Bound:
    """Bound the cut of the partitions in which the ``pairs`` of a vertex and a part hold."""
    return solve_case(problem, sizes, pairs, request, deadline)[1]


def solve_case(
    problem: CutProblem, sizes: Sizes, pairs: Pairs, request: Request, deadline: float
) -> tuple[Model, Bound]:
    """Like `relax`, with the model too."""
    reduction = symmetry(problem, pairs)[1], request.memory_limit, problem.seed
    if problem.copositive:
        model = copositive_model(problem.graph, sizes, *reduction)
    else:
        model = cut_model(
            with_fixed(GraphProblem(problem.graph, sizes, is_cut=True).listed(), pairs), *reduction
        )
    if request.start is not None and len(request.start.point) != model.dimension:
        request = dataclasses.replace(request, start=None)
    return model, fulfil(model, dataclasses.replace(request, deadline=deadline))


@functools.lru_cache(maxsize=12)
def symmetry(problem: CutProblem, pairs: Pairs) -> tuple[PermutationGroup, CoherentConfiguration]:
    """The stabilizer of the fixed vertices, and its orbitals."""
    group = problem.group.stabilizer(vertex for vertex, _ in pairs)
    return group, orbitals(group)
