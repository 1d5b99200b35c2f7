"""Relaxations of the min-cut problem, as tasks for workers.

A partition has three parts, and its cut is the number of edges between parts 0 and 1.
"""

import dataclasses
import functools
from dataclasses import dataclass
from typing import TypeAlias

from cohalg._arrays import Bools
from cohalg.groups.permutation import PermutationGroup
from cohalg.limits import require_memory, require_time
from cohalg.problems.copositive import copositive_model
from cohalg.reduce.assignments.cut import CUT, allowed_parts, cut_model
from cohalg.reduce.basis import BYTES_PER_RELATION
from cohalg.reduce.model import Model
from cohalg.schemes.configuration import CoherentConfiguration
from cohalg.schemes.graph import Graph
from cohalg.schemes.orbitals import orbitals
from cohalg.solvers.dispatch import Bound, fulfil
from cohalg.solvers.request import Request

Sizes: TypeAlias = tuple[int, int, int]
#: A vertex fixed in part 0 and one fixed in part 1, or nothing.
Fixed: TypeAlias = tuple[int, ...]

_SOLVES_IN_A_SEARCH = 20
TINY = 16  # vertices up to which worker processes cost more than they save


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

    def allowed(self, fixed: Fixed) -> Bools:
        """The table of parts that each vertex may take."""
        return allowed_parts(self.graph.n, fixed)

    def model(
        self, sizes: Sizes, allowed: Bools, algebra: CoherentConfiguration, memory_limit: float
    ) -> Model:
        """The reduced relaxation."""
        if self.copositive:
            return copositive_model(self.graph, sizes, algebra, memory_limit, self.seed)
        return cut_model(self.graph, sizes, allowed, algebra, memory_limit, self.seed)


def pose(
    graph: Graph, method: str, seed: int, memory_limit: float, allowance: float, deadline: float
) -> tuple[CutProblem, list[Fixed]]:
    """Find the group, and the method's cases. Every partition falls under one, up to symmetry.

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
    if method != "fix":
        return problem, [()]
    largest = tuple(algebra.representatives[algebra.sizes.argmax()].tolist())
    weigh(symmetry(problem, largest)[1].rank, 1)
    # A larger orbital has a smaller stabilizer and takes longer, so it starts first.
    pairs = algebra.representatives[(-algebra.sizes).argsort(kind="stable")].tolist()
    return problem, [(u, v) for u, v in pairs if u != v]


def solve_seconds(rank: float) -> float:
    """About how long one relaxation takes, when the graph's algebra has this rank."""
    return 0.01 + 4e-4 * rank


def relax(
    problem: CutProblem, sizes: Sizes, fixed: Fixed, request: Request, deadline: float
) -> Bound:
    """Bound the cut of the partitions that agree with ``fixed``."""
    return solve_case(problem, sizes, fixed, request, deadline)[1]


def solve_case(
    problem: CutProblem, sizes: Sizes, fixed: Fixed, request: Request, deadline: float
) -> tuple[Model, Bound]:
    """Like `relax`, with the model too."""
    algebra = symmetry(problem, fixed)[1]
    model = problem.model(sizes, problem.allowed(fixed), algebra, request.memory_limit)
    if request.start is not None and len(request.start.point) != model.dimension:
        request = dataclasses.replace(request, start=None)
    return model, fulfil(model, dataclasses.replace(request, deadline=deadline))


@functools.lru_cache(maxsize=12)
def symmetry(problem: CutProblem, fixed: Fixed) -> tuple[PermutationGroup, CoherentConfiguration]:
    """The stabilizer of the fixed vertices, and its orbitals."""
    group = problem.group.stabilizer(fixed)
    return group, orbitals(group)
