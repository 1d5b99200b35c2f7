"""Both bounds on an assignment problem: relaxations below, and a rounded solution above."""

import dataclasses
import math
from typing import Any

import numpy as np

from cohalg._arrays import EPSILON, Ints
from cohalg.errors import InputError, as_integer, require_choice
from cohalg.parallel.runner import first
from cohalg.problems import tasks
from cohalg.problems.branching import Tree, fixing_tree
from cohalg.problems.certificates.file import Proved, claim, require_checkable, tree_record
from cohalg.problems.certificates.leaves import Record
from cohalg.problems.options import RunOptions
from cohalg.progress import Progress
from cohalg.reduce.assignments.graphs import GraphProblem
from cohalg.reduce.assignments.problem import Assignment, Pairs
from cohalg.reduce.assignments.relaxation import RELAXATIONS
from cohalg.schemes.blocks.decomposition import Block
from cohalg.solvers.dispatch import Bound
from cohalg.solvers.status import shortfall

TOLERANCE = 2e-5
_MOST_ITERATIONS = 50_000
_STARTS = 4  # rounded solutions that the relaxation without fixing gives to the local search


class AssignmentSearch:
    """The best bounds so far. They are valid at every moment, whatever stopped the work."""

    nodes = 0

    def __init__(
        self, source: tasks.Source, method: str, fix: int, certified: bool, options: RunOptions
    ) -> None:
        self.method = require_choice("method", method, RELAXATIONS)
        if as_integer(fix, "fix, the number of entries to fix,") not in (0, 1, 2):
            raise InputError(f"0, 1 or 2 entries can be fixed, not {fix!r}")
        self._source, self._fix, self._options = source, int(fix), options
        self._problem = problem = source.listed() if isinstance(source, GraphProblem) else source
        if certified and (fix or not (isinstance(source, GraphProblem) and source.by_parameters)):
            require_checkable(problem.linear.size)
        self._certified, self._tree = certified, Tree[Any](problem.allowed)
        self._proved: dict[Pairs, Proved] = {}
        self._affords_more = False
        self.slots: Ints = np.repeat(np.arange(len(problem.slots)), problem.capacities)
        self.upper = problem.cost(self.slots)
        self._floor = termwise_bound(problem)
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

    @property
    def optimal(self) -> bool:
        """Whether the bounds meet."""
        return (self.lower if self.rounded is None else self.rounded) >= self.upper

    def status(self, cause: str) -> str:
        """How the solves ended; ``cause`` if some did not."""
        ends = (self._line(case)[-1].status for case in self._leaves) if self._finished else [cause]
        return next((status for status in ends if status != "converged"), "converged")

    def note(self, cause: str) -> str:
        """Empty, or why the bound may be weak and what to try."""
        return shortfall(self.status(cause), self._options.solver)

    @property
    def stronger_method(self) -> str:
        """A method that looks affordable and might narrow the gap; or nothing."""
        gap = not self.optimal and not self._is_closed(())
        worth = self._affords_more and gap and self.method == "dnn"
        return "three-point" if worth else ""

    def evidence(self) -> tuple[float, Record]:
        """The lower bound that a certificate may claim, and its proof."""
        problem, lower = self._problem, self.lower
        claimed = claim(lower, problem.magnitude, problem.linear.size, self.rounded is not None)
        return claimed, tree_record(self._tree, self._proved, lower, self._floor)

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
        one_solve = not self._fix and self.method == "dnn"
        runner = self._options.runner(*self._problem.allowed.shape, one_solve=one_solve)
        lane = runner.lane()

        async def improve(starts: list[Ints]) -> None:
            found = await lane.call(tasks.polish, self._problem, starts, self._options.seed)
            if (cost := self._problem.cost(found)) < self.upper:
                self.slots, self.upper = found, cost

        async def settle(case: Pairs, method: str = self.method) -> None:
            wanted = self._options.seed, self._certified, 1 if case else _STARTS
            relaxation = tasks.Relaxation(self._source, method, case, *wanted)
            request, iterations = self._options.request(tolerance=TOLERANCE), 0
            ended = self._is_closed(case)
            while not ended:
                done = await lane.call(tasks.advance, relaxation, request)
                iterations += done.bound.iterations
                self._keep(case, done)
                paused = done.bound.status == "iteration limit" and done.bound._iterate is not None
                ended = not paused or iterations >= _MOST_ITERATIONS
                # A back end that has stalled on this case need not do so again.
                solver = done.bound.solver if done.bound._fell_back else request.solver
                request = dataclasses.replace(request, solver=solver, start=done.bound._iterate)
                self._report(case, iterations)
                if (not case or ended) and not self._is_closed(case):
                    await improve(done.rounded)
            self._ended.add(case)

        async def search() -> None:
            if self.method != "dnn":  # a model that is too large is refused before any solve
                whole = tasks.Relaxation(self._source, self.method, (), self._options.seed, False)
                await lane.call(tasks.weigh, whole, self._options.memory_limit)
            # The cheap relaxation comes first, and gives a bound while the other is at work.
            await first([improve([self.slots]), settle((), "dnn")], 2)
            if self.method != "dnn":
                await settle(())
            if self._fix:
                tree = self._tree = await lane.call(fixing_tree, self._problem, self._fix)
                for depth in range(1, self._fix + 1):
                    self._leaves = sorted({case.pairs[:depth] for case in tree.open.values()})
                    await first(map(settle, self._leaves), runner.jobs)
            self._finished = True

        runner.run(search)

    def _keep(self, case: Pairs, done: tasks.Solved) -> None:
        if case not in self._proved or done.bound.lower > self._proved[case].lower:
            self._proved[case] = Proved(done.bound.lower, done.leaf)
        lower = max([done.bound.lower, *(bound.lower for bound in self._line(case))])
        self._solved[case] = dataclasses.replace(done.bound, lower=lower)
        if not case:
            self.blocks, self._affords_more = done.blocks, done.affords_more

    def _report(self, case: Pairs, iterations: int) -> None:
        if case:
            done = len(self._ended.intersection(self._leaves))
            self._options.report(
                Progress(f"fixing {len(case)}, subproblem", done, len(self._leaves))
            )
        else:
            self._options.report(Progress(f"solving, {iterations} iterations"))


def termwise_bound(problem: Assignment) -> float:
    """The bound that needs no solver: every term at its least, less the error of adding them."""
    least = np.minimum(problem.items * problem.slots.min(), problem.items * problem.slots.max())
    terms = np.concatenate([least.ravel(), problem.linear.min(axis=1)])
    finest = math.prod(np.abs(m[m != 0]).min(initial=1) for m in (problem.items, problem.slots))
    underflow = terms.size * math.ulp(0) if finest < 1e-290 else 0.0
    return math.fsum(terms) - 4 * EPSILON * float(np.abs(terms).sum()) - underflow
