"""Growing a tree: its cases go to the workers, the one with the least bound first."""

import contextlib
import itertools
import json
import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from cohalg._arrays import Bools, Ints
from cohalg.errors import LimitError
from cohalg.parallel.runner import Lane, first
from cohalg.problems import tasks
from cohalg.problems.branching import Path
from cohalg.problems.exact import node
from cohalg.problems.exact.cases import BOUNDED, EMPTY, SETTLED, Cases, Finding
from cohalg.problems.exact.cliques import promising_packing
from cohalg.problems.exact.costs import Costs, rounded_down
from cohalg.problems.exact.multipliers import provable
from cohalg.problems.exact.order import find_order
from cohalg.problems.options import RunOptions
from cohalg.problems.search import termwise_bound
from cohalg.problems.warm import WarmStart
from cohalg.reduce.assignments.problem import Assignment, exact_cost, usable_slots, within
from cohalg.schemes.blocks.decomposition import Block

_TOLERANCE = 1e-6
_ITERATIONS = 200  # splitting a case early costs less than solving it well
_NEAR, _ROUNDS = 0.2, 3  # a case with this share of its gap left gets so many rounds of them
_ROOT_ITERATIONS = 600
_FIRST_STARTS = 4
_THREE_POINT_SIZE = 1000
_THREE_POINT_CREDIT = 1.0  # seconds
_CLIQUE_NODES = 100  # for the least cost of each size of clique


class Growth:
    """A tree and the best assignment. Its bounds are valid at every moment."""

    def __init__(self, problem: Assignment, options: RunOptions, certified: bool) -> None:
        self._problem, self._options, self._certified = problem, options, certified
        self.cases, self.costs = Cases(problem.allowed), Costs.of(problem)
        self.slots: Ints = np.repeat(np.arange(len(problem.slots)), problem.capacities)
        self.cost = exact_cost(problem, self.slots)
        self.blocks: tuple[Block, ...] = ()
        #: Why a case's model could not be built, if that ended the growth.
        self.refusal = ""
        self.on_change: Callable[[], object] = lambda: None
        self._turns, self._credit = itertools.count(), _THREE_POINT_CREDIT
        self._own_bounds: dict[Path, float] = {}
        floor = provable(problem, termwise_bound(problem))
        self.cases.add(b"", Finding(floor, {"kind": "terms"}))

    @property
    def least(self) -> Fraction:
        """The least cost that an open case could hold, or the optimum."""
        above = min(map(self.cases.above, list(self.cases.open)), default=None)
        return self.cost if above is None else min(self.cost, self.costs.least_above(above))

    def offer(self, slots: Ints | None) -> None:
        """Keep an assignment if it is the best so far."""
        if slots is not None and (cost := exact_cost(self._problem, slots)) < self.cost:
            self.slots, self.cost = slots, cost

    def prune(self) -> None:
        """Close the cases that need no solver."""
        for path in list(self.cases.open):
            self._table_if_open(path)

    async def grow(self, lane: Lane, size: float = math.inf) -> None:
        """Go on until no case is open, or the tree has ``size`` nodes."""
        rng = np.random.default_rng(self._options.seed)

        async def polish(start: Ints) -> None:
            self.offer(await lane.call(tasks.polish, self._problem, [start], self._options.seed))
            self.on_change()

        # Side by side, so that the workers start together.
        await first((polish(rng.permutation(self.slots)) for _ in range(_FIRST_STARTS)), lane.jobs)
        await self.cases.grow(lambda path: self._examine(lane, path), lane.jobs, size, self._rank)

    def _rank(self, path: Path) -> tuple[float, float, Path]:
        """Where a bound from far above is the best, the parent's own tells the cases apart."""
        return self.cases.above(path), self._own_bounds.get(path[:-1], -math.inf), path

    async def _examine(self, lane: Lane, path: Path) -> bool | None:
        """Work on a case until it is closed or split. True ends the growth."""
        start = self.cases.open[path].start
        left, rounds = _ITERATIONS if start else _ROOT_ITERATIONS, 1
        inherited = self.cases.above(path)
        while (table := self._table_if_open(path)) is not None:
            try:
                arguments = self._question(table), start, left, next(self._turns)
                verdict = await lane.call(node.examine, *arguments)
            except LimitError as error:
                if not path and not self.blocks:
                    raise
                self.refusal = str(error)  # no other case can raise the bound past this one's
                return True
            self.blocks = self.blocks if path else self.blocks or verdict.blocks
            self.offer(verdict.found)
            if verdict.finding:
                self.cases.add(path, verdict.finding)
                self._own_bounds[path] = verdict.finding.above
            start, left = verdict.start, left - verdict.iterations
            self._credit += verdict.seconds / 10
            self.on_change()
            if verdict.split is None:
                continue
            near = self._limit - self.cases.above(path) < _NEAR * (self._limit - inherited)
            if path and near and left <= 0 and rounds < _ROUNDS:
                left, rounds = _ITERATIONS, rounds + 1
                continue
            if verdict.three_point_size <= _THREE_POINT_SIZE:
                await self._three_point(lane, path)
            if not path and not self.cases.order:
                await self._pack_cliques(lane)
                if await self._sort(lane):
                    left = _ITERATIONS
                    continue
            if self._table_if_open(path) is not None:
                self.cases.split(path, verdict.split, self._affordable(start))
        self.on_change()
        return None

    async def _three_point(self, lane: Lane, path: Path) -> None:
        """It gets a tenth of the time, and more for each case that it closes."""
        if self._credit <= 0 or (table := self._table_if_open(path)) is None:
            return
        finding, seconds = await lane.call(node.three_point, self._question(table), self._credit)
        closes = finding is not None and finding.above >= self._limit
        self._credit += seconds if closes else -seconds
        if finding:
            self.cases.add(path, finding)

    async def _pack_cliques(self, lane: Lane) -> None:
        """Bound the root by cliques if that promises more, with a small tree for each size."""
        if len(self._problem.slots) < 3 or self._table_if_open(b"") is None:
            return
        promise = await lane.call(promising_packing, self._problem, self._options.seed)
        if promise is None or self.costs.least_above(promise[1]) <= self.least:
            return
        packing = promise[0]
        parts = {
            m: Growth(packing.inside(m), self._options, self._certified) for m in packing.sizes
        }
        with contextlib.suppress(LimitError):  # each part's bound is valid as it stands
            await first((part.grow(lane, _CLIQUE_NODES) for part in parts.values()), lane.jobs)
        least = {m: rounded_down(part.least) for m, part in parts.items()}
        trees = {
            m: {"kind": "tree", "nodes": [*map(json.loads, part.cases.nodes())]}
            for m, part in parts.items()
        }
        self.cases.add(b"", packing.finding(least, trees))

    async def _sort(self, lane: Lane) -> bool:
        """Narrow the root by reflections, and tell whether there are any."""
        if len(self._problem.slots) != 2 or (table := self._table_if_open(b"")) is None:
            return False
        if order := await lane.call(find_order, within(self._problem, table)):
            self.cases.sort(order)
        return order is not None

    @property
    def _limit(self) -> float:
        """A better assignment costs no more than this."""
        return -rounded_down(self.costs.divisor - self.cost)

    def _question(self, table: Bools) -> node.Question:
        request, case = self._options.request(tolerance=_TOLERANCE), within(self._problem, table)
        wanted = self._options.seed, self._certified, self.cases.order
        return node.Question(case, self.cost, self._limit, request, *wanted)

    def _table_if_open(self, path: Path) -> Bools | None:
        """The usable pairs of a case. If it needs no solver, close it and return None."""
        if path not in self.cases.open:
            return None
        if self.cases.above(path) >= self._limit:
            self.cases.close(path, BOUNDED)
        elif (table := usable_slots(self.cases.allowed(path), self._problem.capacities)) is None:
            self.cases.close(path, EMPTY)
        elif table.sum() == len(table):
            self.offer(table.argmax(axis=1))
            self.cases.close(path, SETTLED)
        else:
            return table
        return None

    def _affordable(self, start: WarmStart | None) -> WarmStart | None:
        """The open cases' starts may take a quarter of the memory."""
        held = 2 * start.point.nbytes * len(self.cases.open) if start else 0
        return start if held <= self._options.memory_limit / 4 else None
