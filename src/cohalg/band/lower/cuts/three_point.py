"""The method ``three-point``: a search for the part sizes at which that relaxation proves most.

The cut bound f falls to 0 as the middle part m3 grows, and proves a bandwidth of about
m3 + sqrt(2 f). If f falls at the slope s, that is largest where f = s^2 / 2.
"""

import dataclasses
import functools
import math
from collections.abc import Callable
from dataclasses import dataclass

from cohalg.band.board import Piece
from cohalg.band.context import Context
from cohalg.band.lower.cuts.rule import bandwidth_from_cut
from cohalg.band.proofs import RelaxationProof
from cohalg.limits import require_time
from cohalg.parallel.runner import Lane
from cohalg.problems.certificates.file import claim, require_checkable
from cohalg.problems.certificates.leaves import leaf_record
from cohalg.problems.cut import Sizes
from cohalg.reduce.assignments.graphs import GraphProblem, is_parametric
from cohalg.schemes.graphs.graph import Graph
from cohalg.solvers import schur
from cohalg.solvers.dispatch import fulfil
from cohalg.solvers.request import Request

_TOLERANCE = 1e-4
_MOST_SOLVES = 16
_STEPS = 20  # of the interior-point method, in a solve
_FEWEST_SOLVES = 3  # with less time than these take, the search is not begun
_UNEQUAL_UP_TO = 130  # vertices; on more, ends of unequal sizes have not been seen to gain


@dataclass(frozen=True, eq=False)
class Trial:
    """The safe bound on the cut at some sizes, with its proof if that passes the known bound."""

    cut: float
    proof: RelaxationProof | None


def try_sizes(
    graph: Graph,
    sizes: Sizes,
    lower: int,
    allowance: float,
    request: Request,
    seed: int,
    deadline: float,
) -> Trial:
    """Solve one relaxation. `LimitError` is raised if a few would take more than ``allowance``."""
    symmetry: object = graph.name  # equal graphs can differ in their groups
    if not is_parametric(graph):
        require_checkable(3 * graph.n)
        symmetry = graph.group.generators.tobytes()
    problem = GraphProblem(_with_caches(graph, symmetry), sizes, is_cut=True)
    model = problem.model("three-point", (), request.memory_limit, seed)
    require_time(_FEWEST_SOLVES * _STEPS * schur.step_seconds(model), allowance)
    # Where the interior-point method falls short, a first-order one would take long to gain little.
    if request.solver == "auto" and schur.is_affordable(model, request.memory_limit):
        request = dataclasses.replace(request, solver="schur")
    unit = max(1.0, graph.edge_count * _TOLERANCE)
    request = dataclasses.replace(request, tolerance=_TOLERANCE, unit=unit, deadline=deadline)
    bound = fulfil(model, request)
    order = 1 if problem.by_parameters else 3 * graph.n
    cut = claim(bound.lower, 2 * graph.edge_count, order, whole=False)
    if bandwidth_from_cut(sizes[2], cut) <= lower:
        return Trial(cut, None)
    return Trial(cut, RelaxationProof(sizes, leaf_record(problem, (), model, bound)))


@functools.lru_cache(maxsize=2)
def _with_caches(graph: Graph, symmetry: object) -> Graph:
    """The first copy of a graph that this worker met, which has its triples and their blocks."""
    return graph


class SizeSearch:
    """Posts each bound that passes the known ones. ``bounds`` tells those, lower and upper."""

    def __init__(
        self,
        graph: Graph,
        lane: Lane,
        settings: tuple[float, Request, int],
        bounds: Callable[[], tuple[int, int]],
        post: Callable[[int, RelaxationProof], None],
    ) -> None:
        self._graph, self._lane, self._settings = graph, lane, settings
        self._bounds, self._post = bounds, post
        self._best = 0
        #: The cut bound at each m3 that was tried with ends of equal sizes.
        self._cuts: dict[int, float] = {}

    async def run(self) -> None:
        """Find the best middle part for equal ends, then try unequal ones on a small graph."""
        n = self._graph.n
        while len(self._cuts) < _MOST_SOLVES and (middle := self._next()) is not None:
            self._cuts[middle] = await self._try((n - middle) // 2, middle)
        if n <= _UNEQUAL_UP_TO and (positive := self._positive()):
            peak = max(positive, key=self._reach)
            for middle in range(max(peak - 1, 0), min(max(positive) + 2, n - 1)):
                best = self._cuts.get(middle, -math.inf)
                for first in range((n - middle) // 2 - (middle in self._cuts), 0, -1):
                    if (cut := await self._try(first, middle)) <= max(best, _TOLERANCE):
                        break
                    best = cut

    async def _try(self, first: int, middle: int) -> float:
        sizes = first, self._graph.n - first - middle, middle
        trial = await self._lane.call(try_sizes, self._graph, sizes, self._best, *self._settings)
        if trial.proof:
            self._best = bandwidth_from_cut(middle, trial.cut)
            self._post(self._best, trial.proof)
        return trial.cut

    def _positive(self) -> list[int]:
        return sorted(middle for middle, cut in self._cuts.items() if cut > _TOLERANCE)

    def _reach(self, middle: int) -> float:
        """The bound on the bandwidth before rounding."""
        return middle + 0.5 + math.sqrt(0.25 + 2 * self._cuts[middle])

    def _next(self) -> int | None:
        """The next m3 to try, or None if no other promises more."""
        (lower, upper), positive, n = self._bounds(), self._positive(), self._graph.n
        end = min([upper, n - 1, *(m for m in self._cuts if m > max(positive, default=-1))])
        if not positive:
            wanted = [end * 3 // 4 if self._cuts else max(end * 4 // 5, min(lower, end) - 2)]
        elif len(positive) == 1:
            wanted = [(positive[0] + end + 1) // 2, positive[0] - 1 - positive[0] // 100]
        else:
            peak = max(positive, key=self._reach)
            near = min((m for m in positive if m != peak), key=lambda m: abs(m - peak))
            slope = max((self._cuts[near] - self._cuts[peak]) / (peak - near), _TOLERANCE)
            aim = round(peak + self._cuts[peak] / slope - slope / 2)
            aim = max(aim, 0) if aim < end else (max(positive) + end) // 2
            promise = aim + 0.5 + math.hypot(0.5, slope) + (0.25 if abs(near - peak) > 1 else 0)
            wanted = [aim, peak + 1, peak - 1] if math.ceil(promise) - 1 > self._best else []
            if slope < 3:  # the steps of m3 are then too coarse for the estimate
                wanted += [peak + 1, peak - 1]
        # Two equal ends can swap, which halves the model. On a large graph that costs nothing.
        if n > 1000:
            wanted = [middle - (n - middle) % 2 for middle in wanted]
        return next((m for m in wanted if 0 <= m < end and m not in self._cuts), None)


async def three_point_search(context: Context, piece: Piece) -> None:
    """Prove what the three-point relaxation can."""
    board = context.board
    board.report("three-point")
    # Even when cohalg picks the methods, this one runs if a single solve fits in the time left.
    allowance = _FEWEST_SOLVES * context.lane.seconds_left if context.choosy else math.inf
    await SizeSearch(
        piece.graph,
        context.lane,
        (allowance, context.request, context.seed),
        lambda: (board.lower, piece.ordering.width),
        lambda bound, proof: board.prove("three-point", bound, piece, proof),
    ).run()
