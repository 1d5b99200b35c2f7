"""One run of the method: its tree, what it reports, and its certificate."""

import asyncio
import threading
import time

from cohalg._arrays import Ints
from cohalg._files import PathLike
from cohalg.errors import InputError
from cohalg.problems.certificates.file import require_checkable
from cohalg.problems.certificates.statements import Statement
from cohalg.problems.exact.costs import rounded_down
from cohalg.problems.exact.file import TreeFile, resumable
from cohalg.problems.exact.growth import Growth
from cohalg.problems.options import RunOptions
from cohalg.progress import Progress
from cohalg.reduce.assignments.problem import Assignment
from cohalg.schemes.blocks.decomposition import Block

_TIME_LIMIT = 30.0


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
        path = resume if certificate is None else certificate
        if path is not None:
            require_checkable(problem.linear.size)
        self._problem, self._options = problem, options
        self._growth = Growth(problem, options, certified=path is not None)
        self._cases, self._growth.on_change = self._growth.cases, self._changed
        self._file: TreeFile | None = None
        self._write_pending = False
        # After Ctrl-C the caller's thread saves, while the search's may still be writing.
        self._writing = threading.Lock()
        if options.time_limit is None:
            options.time_limit = _TIME_LIMIT

        if path is not None:
            started = time.monotonic()
            self._open(TreeFile(path, statement), statement, resume)
            options.started += time.monotonic() - started  # checking is outside the time limit
        self._growth.prune()
        self.save()

    def _open(self, file: TreeFile, statement: Statement, resume: PathLike | None) -> None:
        if resume is not None:
            content = resumable(resume, statement, self._options.progress)
            try:
                self._cases.restore(content["proof"]["nodes"], self._problem.capacities)
            except (LookupError, TypeError, InputError):  # no check reads an empty case's split
                raise InputError(f"{resume} cannot be resumed: a split is damaged") from None
            self._growth.offer(statement.slots(content["solution"]))
        self._growth.offer(file.keep_earlier(resume, self._options.progress))
        self._file = file

    @property
    def upper(self) -> float:
        """The cost of ``slots``, rounded up."""
        return -rounded_down(-self._growth.cost) + 0.0

    @property
    def slots(self) -> Ints:
        """The best assignment."""
        return self._growth.slots

    @property
    def blocks(self) -> tuple[Block, ...]:
        """The blocks of the root's relaxation, if this run solved it."""
        return self._growth.blocks

    @property
    def lower(self) -> float:
        """The least cost that an open case could hold, or the optimum."""
        return rounded_down(self._growth.least)

    value = lower

    @property
    def rounded(self) -> int | None:
        """The same as an integer, if every cost is one."""
        return int(self._growth.least) if self._growth.costs.are_whole else None

    @property
    def optimal(self) -> bool:
        """Whether no case can hold a better assignment."""
        return self._growth.least == self._growth.cost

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
        return "optimal" if self.optimal else "memory limit" if self._growth.refusal else cause

    def note(self, cause: str) -> str:
        """Empty, or what is left and how to go on."""
        if self.optimal:
            return ""
        count = len(self._cases.open)
        left = "1 case is open" if count == 1 else f"{count} cases are open"
        way = "resume from the certificate" if self._file else "a certificate lets a run resume"
        return f"{left}: {self._growth.refusal or f'allow more time; {way}'}"

    def save(self) -> None:
        """Bring the certificate up to date, if there is one."""
        if self._file:
            with self._writing:
                lower = self.lower if self.rounded != self.lower else self.rounded
                # The search may still run. Each of these supports what was read before it.
                nodes, upper, slots = self._cases.nodes(), self.upper, self.slots
                self._file.write(slots, upper, lower, nodes)

    def run(self) -> None:
        """Grow the tree until no case is open, or the time is up."""
        runner = self._options.runner(*self._problem.allowed.shape)

        async def search() -> None:
            self._changed()
            await self._growth.grow(runner.lane())

        if self._cases.open:
            runner.run(search)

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
            lower, upper = self.rounded, int(self._growth.cost)
        total = self.nodes + len(self._cases.open)
        self._options.report(Progress("branching, nodes", self.nodes, total, lower, upper))

    def _write(self) -> None:
        self._write_pending = False
        try:
            self.save()
        except (OSError, InputError) as error:  # the search outlives it, and the last write raises
            self._options.report(Progress(f"the certificate is not up to date: {error}"))
