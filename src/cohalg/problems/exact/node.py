"""The workers' tasks on one case: bound it, look for a better assignment, and choose a split."""

import dataclasses
import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from cohalg._arrays import Floats, Ints
from cohalg.errors import LimitError, SolverError
from cohalg.problems import local
from cohalg.problems.branching import Split
from cohalg.problems.certificates.leaves import leaf_record
from cohalg.problems.exact.cases import Finding
from cohalg.problems.exact.multipliers import finding, provable
from cohalg.problems.exact.order import Order
from cohalg.problems.search import TOLERANCE
from cohalg.problems.tasks import three_point_size
from cohalg.problems.warm import WarmStart
from cohalg.reduce.assignments.lifting import AssignmentLifting
from cohalg.reduce.assignments.problem import (
    Assignment,
    exact_cost,
    item_group,
    slot_group,
    usable_slots,
    within,
)
from cohalg.reduce.assignments.relaxation import assignment
from cohalg.schemes.blocks.decomposition import Block
from cohalg.solvers import schur
from cohalg.solvers.dispatch import fulfil, iteration_seconds
from cohalg.solvers.request import Request

_SLICE = 4.0  # about how many seconds ADMM runs between two reports of its bound
_CHEAP = 0.4  # seconds
_LEAST_ITERATIONS = 30
_TABU_STEPS = 2000  # for each second of ADMM, which makes about a tenth of the time
_STEPS_A_START = 1000
_SCHUR_STEPS = 20


@dataclass(frozen=True, eq=False)
class Question:
    """Does ``case``, all of whose allowed pairs are usable, hold a cost below ``best``?"""

    case: Assignment
    best: Fraction
    #: Such a cost is no more than this.
    limit: float
    request: Request
    seed: int
    certified: bool
    order: Order | None

    def asking(self, deadline: float, **more: Any) -> Request:
        """The request to stop as soon as the answer is known to be no."""
        threshold = self.limit - 2 * provable(self.case, 0.0)
        return dataclasses.replace(self.request, threshold=threshold, deadline=deadline, **more)


@dataclass(frozen=True, eq=False)
class Verdict:
    """What ``dnn`` told. With no split, the case is closed or has to be examined again."""

    finding: Finding | None
    blocks: tuple[Block, ...]
    iterations: int
    #: The work done, by an estimate that does not depend on the machine's load.
    seconds: float
    three_point_size: float
    found: Ints | None = None
    start: WarmStart | None = None
    split: Split | None = None


def examine(
    question: Question, start: WarmStart | None, iterations: int, turn: int, deadline: float
) -> Verdict:
    """Run up to ``iterations`` of ADMM, for a few seconds. ``turn`` varies the local search."""
    case, limit = question.case, question.limit
    model = assignment(case, memory_limit=question.request.memory_limit, seed=question.seed)
    lifting = model.lifting
    assert isinstance(lifting, AssignmentLifting)
    each = iteration_seconds(model)
    most = max(_LEAST_ITERATIONS, min(iterations, int(_SLICE / each)))
    iterate = start.restricted(lifting) if start else None
    request = question.asking(deadline, max_iterations=most, start=iterate)
    if case.allowed.all() and each * most <= _CHEAP:  # the root's bound is what a short run reports
        request = dataclasses.replace(request, threshold=None, tolerance=TOLERANCE)
    bound = fulfil(model, request)
    proved = None
    if math.isfinite(bound.lower):
        proved = finding(case, model, bound, limit, question.certified)
    seconds = each * bound.iterations
    verdict = Verdict(proved, model.blocks, bound.iterations, seconds, three_point_size(model))
    if proved and proved.above >= limit:
        return verdict

    rng = np.random.default_rng([question.seed, turn])
    found = _rounded(case, lifting, bound.point, 30 + int(_TABU_STEPS * seconds), rng, deadline)
    warm = WarmStart.of(lifting, bound._iterate) if bound._iterate else None
    verdict = dataclasses.replace(verdict, found=found, start=warm)
    paused = bound.status == "iteration limit" and most < iterations and warm is not None
    if paused or bound.status == "time limit" or exact_cost(case, found) < question.best:
        return verdict
    allowed = case.allowed.copy()
    if proved:
        allowed[tuple(proved.barred.T)] = False
    order = question.order
    usable = usable_slots(order.narrowed(allowed) if order else allowed, case.capacities)
    if usable is None or usable.sum() == len(usable):
        return verdict
    shares = np.nan_to_num(lifting.marginals(bound.point)).clip(0, 1)
    split = order.split(usable, shares) if order else _split(within(case, usable), shares)
    return dataclasses.replace(verdict, split=split)


def three_point(
    question: Question, seconds: float, deadline: float
) -> tuple[Finding | None, float]:
    """Bound a case by the three-point relaxation, if that should take at most ``seconds``.

    Return the estimate of the work done too.
    """
    case, memory = question.case, question.request.memory_limit
    try:
        model = assignment(case, method="three-point", memory_limit=memory, seed=question.seed)
        if (work := _SCHUR_STEPS * schur.step_seconds(model)) > seconds:
            return None, _SCHUR_STEPS * 0.005
        bound = fulfil(model, question.asking(deadline, solver="schur"))
    except (LimitError, SolverError):  # branching does without it
        return None, seconds
    if not math.isfinite(bound.lower):
        return None, work
    proof = leaf_record(case, (), model, bound) if question.certified else {}
    return Finding(provable(case, bound.lower), proof), work


def _rounded(
    case: Assignment,
    lifting: AssignmentLifting,
    point: Floats,
    steps: int,
    rng: np.random.Generator,
    deadline: float,
) -> Ints:
    """The best assignment, in the case or not, that tabu search finds from the relaxation's."""
    likely = local.round_shares(lifting.marginals(point), case.capacities, rng)
    found = []
    for item in rng.choice(lifting.items, 1 + steps // _STEPS_A_START).tolist():
        given = lifting.conditional(point, item, int(likely[item]))
        start = local.round_shares(given, case.capacities, rng)
        found.append(local.tabu_search(case, start, rng, deadline, min(steps, _STEPS_A_START)))
    return min(found, key=case.cost)


def _split(case: Assignment, shares: Floats) -> Split:
    """A pair tells most when its orbits are large, its rows heavy, and its share in doubt."""
    items, slots = item_group(case), slot_group(case)
    worth = shares * (1 - shares) + 1e-6
    worth *= np.outer(
        _orbit_sizes(items.orbit_labels) * _weights(case.items, np.ones(len(shares))),
        _orbit_sizes(slots.orbit_labels) * _weights(case.slots, case.capacities),
    )
    undecided = case.allowed & (case.allowed.sum(axis=1) > 1)[:, None]
    item, slot = divmod(int(np.where(undecided, worth, -1).argmax()), len(case.slots))
    return Split.of(item, slot, items, slots)


def _orbit_sizes(labels: Ints) -> Ints:
    return np.bincount(labels)[labels]


def _weights(matrix: Floats, counts: Floats | Ints) -> Floats:
    weights = (np.abs(matrix) + np.abs(matrix.T)) @ counts
    return np.asarray(weights / (weights.max() or 1) + 1e-6)
