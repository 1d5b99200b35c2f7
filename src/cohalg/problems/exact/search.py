"""The search: cases go to the workers, the one with the least bound first."""

import asyncio
import itertools
import math
import threading
import time
from fractions import Fraction

import numpy as np

from cohalg._arrays import Bools, Ints
from cohalg._files import PathLike
from cohalg.errors import InputError, LimitError
from cohalg.parallel.runner import Lane
from cohalg.problems import tasks
from cohalg.problems.branching import Path
from cohalg.problems.certificates.file import require_checkable
from cohalg.problems.certificates.statements import Statement
from cohalg.problems.exact import node
from cohalg.problems.exact.cases import BOUNDED, EMPTY, SETTLED, Cases, Finding
from cohalg.problems.exact.costs import Costs, rounded_down
from cohalg.problems.exact.file import TreeFile, resumable
from cohalg.problems.exact.multipliers import provable
from cohalg.problems.options import RunOptions
from cohalg.problems.search import termwise_bound
from cohalg.problems.warm import WarmStart
from cohalg.progress import Progress
from cohalg.reduce.assignments.problem import Assignment, exact_cost, usable_slots, within
from cohalg.schemes.blocks.decomposition import Block

_TIME_LIMIT = 30.0
_TOLERANCE = 1e-6
_ITERATIONS = 200  # splitting a case early costs less than solving it well
_ROOT_ITERATIONS = 600
_FIRST_STARTS = 3
_THREE_POINT_SIZE = 1000
_THREE_POINT_CREDIT = 1.0  # seconds


class ExactSearch:
    """The best bounds so far. They are valid at every moment, whatever stopped the work."""

    method, stronger_method = "exact", ""

    def __init__(
        self,
        problem: Assignment,
        statement: Statement,
        certificate: PathLike | None,
        resume: PathLike | None,
        options: RunOptions,
    ) -> None:
        self._problem, self._options, self._costs = problem, options, Costs.of(problem)
        self._cases, self._turns = Cases(problem.allowed), itertools.count()
        self.slots: Ints = np.repeat(np.arange(len(problem.slots)), problem.capacities)
        self._cost = exact_cost(problem, self.slots)
        self.blocks: tuple[Block, ...] = ()
        self._refusal, self._credit = "", _THREE_POINT_CREDIT
        self._file: TreeFile | None = None
        self._write_pending = False
        # After Ctrl-C the caller's thread saves, while the search's may still be writing.
        self._writing = threading.Lock()
        if options.time_limit is None:
            options.time_limit = _TIME_LIMIT

        floor = provable(problem, termwise_bound(problem))
        self._cases.add(b"", Finding(floor, {"kind": "terms"}))
        if (path := resume if certificate is None else certificate) is not None:
            require_checkable(problem.linear.size)
            started = time.monotonic()
            self._open(TreeFile(path, statement), statement, resume)
            options.started += time.monotonic() - started  # checking is outside the time limit
        for case in list(self._cases.open):
            self._table_if_open(case)
        self.save()

    def _open(self, file: TreeFile, statement: Statement, resume: PathLike | None) -> None:
        if resume is not None:
            content = resumable(resume, statement, self._options.progress)
            try:
                self._cases.restore(content["proof"]["nodes"])
            except (LookupError, TypeError, InputError):  # no check reads an empty case's split
                raise InputError(f"{resume} cannot be resumed: a split is damaged") from None
            self._offer(statement.slots(content["solution"]))
        self._offer(file.keep_earlier(resume, self._options.progress))
        self._file = file

    @property
    def upper(self) -> float:
        """The cost of ``slots``, rounded up."""
        return -rounded_down(-self._cost) + 0.0

    @property
    def _least(self) -> Fraction:
        above = min(map(self._cases.above, list(self._cases.open)), default=None)
        return self._cost if above is None else min(self._cost, self._costs.least_above(above))

    @property
    def lower(self) -> float:
        """The least cost that an open case could hold, or the optimum."""
        return rounded_down(self._least)

    value = lower

    @property
    def rounded(self) -> int | None:
        """The same as an integer, if every cost is one."""
        return int(self._least) if self._costs.are_whole else None

    @property
    def optimal(self) -> bool:
        """Whether no case can hold a better assignment."""
        return self._least == self._cost

    @property
    def nodes(self) -> int:
        """The number of cases that have been split or closed."""
        return len(self._cases)

    @property
    def subproblems(self) -> int:
        """The number of cases that the bound is the least of."""
        return len(self._cases.splits) + 1

    def status(self, cause: str) -> str:
        """``optimal``, or why the search stopped."""
        return "optimal" if self.optimal else "memory limit" if self._refusal else cause

    def note(self, cause: str) -> str:
        """Empty, or what is left and how to go on."""
        if self.optimal:
            return ""
        count = len(self._cases.open)
        left = "1 case is open" if count == 1 else f"{count} cases are open"
        way = "resume from the certificate" if self._file else "a certificate lets a run resume"
        return f"{left}: {self._refusal or f'allow more time; {way}'}"

    def save(self) -> None:
        """Bring the certificate up to date, if there is one."""
        if self._file:
            with self._writing:
                lower = self.lower if self.rounded != self.lower else self.rounded
                self._file.write(self.slots, self.upper, lower, self._cases.nodes())

    def run(self) -> None:
        """Grow the tree until no case is open, or the time is up."""
        runner = self._options.runner(*self._problem.allowed.shape)
        lane, cases = runner.lane(), self._cases

        async def search() -> None:
            self._changed()
            rng = np.random.default_rng(self._options.seed)
            starts = [rng.permutation(self.slots) for _ in range(_FIRST_STARTS)]
            self._offer(await lane.call(tasks.polish, self._problem, starts, self._options.seed))
            self._changed()
            await cases.grow(
                lambda path: self._examine(lane, path),
                lane.jobs,
                math.inf,
                lambda path: (cases.above(path), path),
            )

        if cases.open:
            runner.run(search)

    async def _examine(self, lane: Lane, path: Path) -> bool | None:
        """Work on a case until it is closed or split. True stops the search."""
        start = self._cases.open[path].start
        left = _ITERATIONS if start else _ROOT_ITERATIONS
        while (table := self._table_if_open(path)) is not None:
            try:
                arguments = self._question(table), start, left, next(self._turns)
                verdict = await lane.call(node.examine, *arguments)
            except LimitError as error:
                if not path:
                    raise
                self._refusal = str(error)  # no other case can raise the bound past this one's
                return True
            self.blocks = self.blocks if path else self.blocks or verdict.blocks
            self._offer(verdict.found)
            if verdict.finding:
                self._cases.add(path, verdict.finding)
            start, left = verdict.start, left - verdict.iterations
            self._credit += verdict.seconds / 10
            if verdict.split and verdict.three_point_size <= _THREE_POINT_SIZE:
                self._changed()
                await self._three_point(lane, path)
            if verdict.split and self._table_if_open(path) is not None:
                self._cases.split(path, verdict.split, self._affordable(start))
            self._changed()
            if path not in self._cases.open:
                return None
        self._changed()
        return None

    async def _three_point(self, lane: Lane, path: Path) -> None:
        """It gets a tenth of the time, and more for each case that it closes."""
        if self._credit <= 0 or (table := self._table_if_open(path)) is None:
            return
        finding, seconds = await lane.call(node.three_point, self._question(table), self._credit)
        closes = finding is not None and finding.above >= self._limit
        self._credit += seconds if closes else -seconds
        if finding:
            self._cases.add(path, finding)

    @property
    def _limit(self) -> float:
        """A better assignment costs no more than this."""
        return -rounded_down(self._costs.divisor - self._cost)

    def _question(self, table: Bools) -> node.Question:
        request, case = self._options.request(tolerance=_TOLERANCE), within(self._problem, table)
        certified = self._file is not None
        return node.Question(case, self._cost, self._limit, request, self._options.seed, certified)

    def _table_if_open(self, path: Path) -> Bools | None:
        """The usable pairs of a case. If it needs no solver, close it and return None."""
        if path not in self._cases.open:
            return None
        if self._cases.above(path) >= self._limit:
            self._cases.close(path, BOUNDED)
        elif (table := usable_slots(self._cases.allowed(path), self._problem.capacities)) is None:
            self._cases.close(path, EMPTY)
        elif table.sum() == len(table):
            self._offer(table.argmax(axis=1))
            self._cases.close(path, SETTLED)
        else:
            return table
        return None

    def _offer(self, slots: Ints | None) -> None:
        if slots is not None and (cost := exact_cost(self._problem, slots)) < self._cost:
            self.slots, self._cost = slots, cost

    def _affordable(self, start: WarmStart | None) -> WarmStart | None:
        """The open cases' starts may take a quarter of the memory."""
        held = 2 * start.point.nbytes * len(self._cases.open) if start else 0
        return start if held <= self._options.memory_limit / 4 else None

    def _changed(self) -> None:
        """Report the bounds, and write them as soon as that takes only a tenth of the time."""
        if self._file and not self._write_pending:
            self._write_pending = True
            if (wait := self._file.due - time.monotonic()) > 0:
                asyncio.get_running_loop().call_later(wait, self._write)
            else:
                self._write()
        lower, upper = (self.lower, self.upper)
        if self.rounded is not None:
            lower, upper = self.rounded, int(self._cost)
        total = self.nodes + len(self._cases.open)
        self._options.report(Progress("branching, nodes", self.nodes, total, lower, upper))

    def _write(self) -> None:
        self._write_pending = False
        try:
            self.save()
        except (OSError, InputError) as error:  # the search outlives it, and the last write raises
            self._options.report(Progress(f"the certificate is not up to date: {error}"))
