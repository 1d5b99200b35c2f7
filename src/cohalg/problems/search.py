"""Both bounds on an assignment problem: relaxations below, and a rounded solution above."""

import dataclasses
import math
from dataclasses import dataclass
from typing import cast

import numpy as np

from cohalg._arrays import EPSILON, Ints
from cohalg.errors import InputError, as_integer
from cohalg.parallel.runner import first
from cohalg.problems import local
from cohalg.problems.branching import fixing_tree
from cohalg.problems.options import RunOptions
from cohalg.progress import Progress
from cohalg.reduce.assignments.dnn import assignment
from cohalg.reduce.assignments.lifting import AssignmentLifting
from cohalg.reduce.assignments.problem import Assignment, Pairs, with_fixed
from cohalg.schemes.blocks.decomposition import Block
from cohalg.solvers.dispatch import Bound, fulfil, iteration_seconds
from cohalg.solvers.request import Request
from cohalg.solvers.status import shortfall

TOLERANCE = 2e-5
_REPORT_EVERY = 4.0  # about how many seconds ADMM runs between two reports of its bound
_MOST_ITERATIONS = 50_000
_STARTS = 4  # rounded solutions that the relaxation without fixing gives to the local search


@dataclass(frozen=True, eq=False)
class _Solved:
    bound: Bound
    blocks: tuple[Block, ...]
    rounded: list[Ints]


class AssignmentSearch:
    """The best bounds so far. They are valid at every moment, whatever stopped the work."""

    def __init__(self, problem: Assignment, fix: int, options: RunOptions) -> None:
        if as_integer(fix, "fix, the number of entries to fix,") not in (0, 1, 2):
            raise InputError(f"0, 1 or 2 entries can be fixed, not {fix!r}")
        self._problem, self._fix, self._options = problem, int(fix), options
        self.slots: Ints = np.repeat(np.arange(len(problem.slots)), problem.capacities)
        self.upper = problem.cost(self.slots)
        self._floor = _floor(problem)
        self.blocks: tuple[Block, ...] = ()
        self._leaves: list[Pairs] = [()]
        self._solved: dict[Pairs, Bound] = {}
        self._ended: set[Pairs] = set()
        self._finished = False

    @property
    def subproblems(self) -> int:
        """The number of cases that the bound is the least of."""
        return len(self._leaves)

    @property
    def lower(self) -> float:
        """A safe bound. Each case has its own bound and those of the cases that contain it."""
        return min(
            max([self._floor, *(bound.lower for bound in self._line(case))])
            for case in self._leaves
        )

    @property
    def value(self) -> float:
        """The solver's estimate of what `lower` converges to; NaN before there is one."""
        bounds = [line[-1] for case in self._leaves if (line := self._line(case))]
        value = min((bound.value for bound in bounds), default=math.nan)
        return max(value, self.lower) if self.status("unfinished") == "converged" else value

    @property
    def rounded(self) -> int | None:
        """The least integer that the optimum can be, if the costs are sure to be integers."""
        problem = self._problem
        tables = [problem.items, problem.slots, problem.linear]
        if (problem.items == problem.items.T).all():  # each pair of items counts in both orders
            parts = np.fmod(problem.slots, 1)  # only halves are sure to add up exactly
            tables[1:2] = 2 * parts, parts + parts.T, parts.diagonal()
        whole = all((table == np.rint(table)).all() for table in tables)
        return math.ceil(self.lower) if whole and math.isfinite(self.lower) else None

    def status(self, cause: str) -> str:
        """How the solves ended; ``cause`` if some did not."""
        ends = (self._line(case)[-1].status for case in self._leaves) if self._finished else [cause]
        return next((status for status in ends if status != "converged"), "converged")

    def note(self, cause: str) -> str:
        """Empty, or why the bound may be weak and what to try."""
        return shortfall(self.status(cause), self._options.solver)

    def _is_closed(self, case: Pairs) -> bool:
        """Whether the case is known to hold nothing better than the best assignment."""
        goal = self.upper - TOLERANCE * max(1.0, abs(self.upper))
        if self.rounded is not None:  # large costs must not hide a gap of whole units
            goal = max(goal, self.upper - 0.5)
        return any(bound.lower >= goal for bound in self._line(case))

    def _line(self, case: Pairs) -> list[Bound]:
        parents = (case[:length] for length in range(len(case) + 1))
        return [self._solved[parent] for parent in parents if parent in self._solved]

    def run(self) -> None:
        """Solve the relaxation, and then the cases of each level."""
        runner = self._options.runner(*self._problem.allowed.shape, one_solve=not self._fix)
        lane = runner.lane()

        async def improve(starts: list[Ints]) -> None:
            found = await lane.call(_polish, self._problem, starts, self._options.seed)
            if (cost := self._problem.cost(found)) < self.upper:
                self.slots, self.upper = found, cost

        async def settle(case: Pairs) -> None:
            request, iterations = self._options.request(tolerance=TOLERANCE), 0
            if self._is_closed(case):
                self._ended.add(case)
            while case not in self._ended:
                done = await lane.call(_advance, self._problem, case, request, self._options.seed)
                iterations += done.bound.iterations
                lower = max([done.bound.lower, *(bound.lower for bound in self._line(case))])
                self._solved[case] = dataclasses.replace(done.bound, lower=lower)
                self.blocks = self.blocks or done.blocks
                paused = done.bound.status == "iteration limit" and done.bound._iterate is not None
                if not paused or iterations >= _MOST_ITERATIONS:
                    self._ended.add(case)
                # A back end that has stalled on this case need not do so again.
                solver = done.bound.solver if done.bound._fell_back else request.solver
                request = dataclasses.replace(request, solver=solver, start=done.bound._iterate)
                self._report(case, iterations)
                if (not case or case in self._ended) and not self._is_closed(case):
                    await improve(done.rounded)

        async def search() -> None:
            await first([improve([self.slots]), settle(())], 2)
            if self._fix:
                tree = await lane.call(fixing_tree, self._problem, self._fix)
                for depth in range(1, self._fix + 1):
                    self._leaves = sorted({case.pairs[:depth] for case in tree.open.values()})
                    await first(map(settle, self._leaves), runner.jobs)
            self._finished = True

        runner.run(search)

    def _report(self, case: Pairs, iterations: int) -> None:
        if case:
            done = len(self._ended.intersection(self._leaves))
            self._options.report(
                Progress(f"fixing {len(case)}, subproblem", done, len(self._leaves))
            )
        else:
            self._options.report(Progress(f"solving, {iterations} iterations"))


def _floor(problem: Assignment) -> float:
    """The bound that needs no solver: every term at its least, less the error of adding them."""
    least = np.minimum(problem.items * problem.slots.min(), problem.items * problem.slots.max())
    terms = np.concatenate([least.ravel(), problem.linear.min(axis=1)])
    finest = math.prod(np.abs(m[m != 0]).min(initial=1) for m in (problem.items, problem.slots))
    underflow = terms.size * math.ulp(0) if finest < 1e-290 else 0.0
    return math.fsum(terms) - 4 * EPSILON * float(np.abs(terms).sum()) - underflow


def _advance(
    problem: Assignment, case: Pairs, request: Request, seed: int, deadline: float
) -> _Solved:
    """Solve one case, or take ADMM a few seconds further; then round the solution."""
    model = assignment(with_fixed(problem, case), memory_limit=request.memory_limit, seed=seed)
    iterations = max(200, int(_REPORT_EVERY / iteration_seconds(model)))
    bound = fulfil(
        model, dataclasses.replace(request, deadline=deadline, max_iterations=iterations)
    )
    lifting, rng = cast(AssignmentLifting, model.lifting), np.random.default_rng(seed)
    shares = lifting.marginals(bound.point)
    rounded = [local.round_shares(shares, problem.capacities, rng)]
    for item in rng.integers(len(shares), size=0 if case else _STARTS - 1).tolist():
        given = lifting.conditional(bound.point, item, int(rounded[0][item]))
        rounded.append(local.round_shares(given, problem.capacities, rng))
    return _Solved(bound, model.blocks, rounded)


def _polish(problem: Assignment, starts: list[Ints], seed: int, deadline: float) -> Ints:
    rng = np.random.default_rng(seed)
    return min((local.tabu_search(problem, s, rng, deadline) for s in starts), key=problem.cost)
