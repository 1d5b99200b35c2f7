"""The workers' tasks on an assignment problem: solving one relaxation, and local search."""

import dataclasses
import math
from dataclasses import dataclass
from typing import TypeAlias, cast

import numpy as np

from cohalg._arrays import Ints
from cohalg.problems import local
from cohalg.problems.certificates.leaves import Record, leaf_record
from cohalg.reduce.assignments.graphs import GraphProblem
from cohalg.reduce.assignments.lifting import AssignmentLifting
from cohalg.reduce.assignments.problem import Assignment, Pairs, with_fixed
from cohalg.reduce.assignments.relaxation import assignment
from cohalg.reduce.model import Model
from cohalg.schemes.blocks.decomposition import Block
from cohalg.solvers.dispatch import Bound, fulfil, iteration_seconds
from cohalg.solvers.request import Request

Source: TypeAlias = Assignment | GraphProblem

_REPORT_EVERY = 4.0  # about how many seconds ADMM runs between two reports of its bound
_AFFORDABLE = 2500  # free variables up to which three-point takes a few minutes at most


@dataclass(frozen=True, eq=False)
class Relaxation:
    """One relaxation of one case, and what is wanted from it besides the bound."""

    source: Source
    method: str
    pairs: Pairs
    seed: int
    certified: bool
    #: How many assignments to round from the solution.
    starts: int = 0

    def model(self, memory_limit: float) -> Model:
        """Build it."""
        if isinstance(self.source, GraphProblem):
            return self.source.model(self.method, self.pairs, memory_limit, self.seed)
        problem = with_fixed(self.source, self.pairs)
        return assignment(problem, method=self.method, memory_limit=memory_limit, seed=self.seed)


@dataclass(frozen=True, eq=False)
class Solved:
    """What a relaxation gave. ``leaf`` is its record for a certificate, if that was wanted."""

    bound: Bound
    blocks: tuple[Block, ...]
    leaf: Record
    rounded: list[Ints]
    #: Whether this is ``dnn``, and the three-point relaxation looks affordable.
    affords_more: bool


def weigh(relaxation: Relaxation, memory_limit: float, deadline: float) -> None:
    """Raise `LimitError` if the model is too large. Building it is quick beside solving it."""
    relaxation.model(memory_limit)


def advance(relaxation: Relaxation, request: Request, deadline: float) -> Solved:
    """Solve, or take ADMM a few seconds further."""
    model = relaxation.model(request.memory_limit)
    iterations = max(200, int(_REPORT_EVERY / iteration_seconds(model)))
    request = dataclasses.replace(request, max_iterations=iterations)
    return _solved(relaxation, model, request, deadline)


def solve(relaxation: Relaxation, request: Request, deadline: float) -> Solved:
    """Solve to the end."""
    return _solved(relaxation, relaxation.model(request.memory_limit), request, deadline)


def _solved(relaxation: Relaxation, model: Model, request: Request, deadline: float) -> Solved:
    bound = fulfil(model, dataclasses.replace(request, deadline=deadline))
    source, lifting = relaxation.source, cast(AssignmentLifting, model.lifting)
    leaf = leaf_record(source, relaxation.pairs, model, bound) if relaxation.certified else {}
    rounded: list[Ints] = []
    if relaxation.starts:
        sizes = np.array(source.sizes) if isinstance(source, GraphProblem) else source.capacities
        rng, shares = np.random.default_rng(relaxation.seed), lifting.marginals(bound.point)
        rounded.append(local.round_shares(shares, sizes, rng))
        for item in rng.integers(len(shares), size=relaxation.starts - 1).tolist():
            given = lifting.conditional(bound.point, item, int(rounded[0][item]))
            rounded.append(local.round_shares(given, sizes, rng))
    return Solved(bound, model.blocks, leaf, rounded, three_point_size(model) <= _AFFORDABLE)


def three_point_size(model: Model) -> float:
    """Guess three-point's free variables from the ranks in a dnn model, which needs no group."""
    if not isinstance(lifting := model.lifting, AssignmentLifting):
        return math.inf
    sides = lifting.item_algebra, lifting.slot_algebra
    items, slots = (min(side.n * side.rank, side.rank**3) for side in sides)
    return items * slots / 6 * (1 - 1 / len(lifting.scale)) ** 3


def polish(problem: Assignment, starts: list[Ints], seed: int, deadline: float) -> Ints:
    """The best assignment that tabu search finds from any of the ``starts``."""
    rng = np.random.default_rng(seed)
    return min((local.tabu_search(problem, s, rng, deadline) for s in starts), key=problem.cost)
