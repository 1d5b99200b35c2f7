"""Coroutines that share one executor fairly, and end together at a deadline or on Ctrl-C.

A search is written as a coroutine in the calling process. It awaits `Lane.call` for each piece
of real work, which must be a picklable function with the keyword argument ``deadline``.
"""

import asyncio
import contextlib
import math
import os
import threading
import time
from collections.abc import Awaitable, Callable, Iterable
from concurrent.futures import BrokenExecutor, Future, wait
from typing import TYPE_CHECKING, Any, TypeVar

from cohalg.errors import InputError, SolverError, as_integer
from cohalg.limits import deadline_after
from cohalg.parallel.inline import Inline
from cohalg.parallel.pool import POOL, LocalPool

if TYPE_CHECKING:
    from cohalg.parallel.cluster import Cluster

T = TypeVar("T")

_ATTEMPTS = 3  # a task that kills this many workers is reported
_GRACE = 0.6  # seconds after the deadline in which tasks may still hand in what they have
_PATIENCE = 2.0  # seconds that a task no longer wanted may keep its worker
_INLINE_FROM = 20.0  # seconds; a shorter limit may fall in a compilation, which needs a kill
_SETTLE = 0.0005  # seconds in which a lane whose task has ended may ask again


class Runner:
    """Runs one search.

    Parameters
    ----------
    jobs
        How many tasks run at once; by default one for each core, or each thread of the cluster.
    scheduler
        The address of a Dask scheduler, whose workers then run the tasks.
    started
        When the time limit began, on the clock `time.monotonic`; now by default.
    tiny
        Whether the tasks are so small that starting workers for them would be a loss.
    """

    def __init__(
        self,
        time_limit: float | None,
        jobs: int | None,
        scheduler: str | None = None,
        *,
        tiny: bool,
        started: float | None = None,
    ) -> None:
        jobs = None if jobs is None else as_integer(jobs, "the number of jobs", 1)
        if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
            raise InputError(f"the scheduler must be an address, HOST:PORT, not {scheduler!r}")
        self.deadline = deadline_after(time_limit)
        if started is not None:
            self.deadline -= time.monotonic() - started
        inline = tiny and jobs in (None, 1) and (time_limit is None or time_limit >= _INLINE_FROM)
        self.jobs = jobs or (1 if tiny else _cores())
        self._scheduler, self._asked = scheduler, jobs
        self._caller = Inline()
        self._executor: Inline | LocalPool | Cluster = self._caller if inline else POOL
        self._taken = 0
        self._cancel: Callable[[], object] = lambda: None
        self._waiting: list[tuple[Lane, asyncio.Future[None]]] = []
        self._running: set[Future[Any]] = set()

    @property
    def expired(self) -> bool:
        """Whether the time limit has passed."""
        return time.monotonic() >= self.deadline

    def lane(self, weight: float = 1.0) -> "Lane":
        """Open a lane. Busy lanes get the workers' time in proportion to their weights."""
        return Lane(self, weight)

    def run(self, search: Callable[[], Awaitable[object]]) -> None:
        """Run ``search`` to its end or to the deadline, and leave no task running."""
        if self._scheduler is None:
            if self._executor is POOL:
                POOL.prepare(self.jobs)
            return self._drive(search)
        with _connect(self._scheduler) as cluster:
            self._executor, self.jobs = cluster, self._asked or cluster.threads
            return self._drive(search)

    def _drive(self, search: Callable[[], Awaitable[object]]) -> None:
        """The event loop has its own thread: the caller's may have one already, as in Jupyter."""
        ended: Future[None] = Future()

        def drive() -> None:
            try:
                ended.set_result(asyncio.run(self._limited(search)))
            except BaseException as error:
                ended.set_exception(error)

        try:
            threading.Thread(target=drive, name="cohalg search", daemon=True).start()
            self._caller.serve(until=ended)
            ended.result()
        except KeyboardInterrupt:
            self.deadline = -math.inf
            self._cancel()
            wait([ended], _GRACE)
            raise
        finally:
            for future in list(self._running):
                self._executor.kill(future)

    async def _limited(self, search: Callable[[], Awaitable[object]]) -> None:
        task = asyncio.current_task()
        assert task is not None
        self._cancel = _from_any_thread(task.cancel)
        seconds = self.deadline + _GRACE - time.monotonic()
        with contextlib.suppress(_OutOfTimeError, TimeoutError):
            async with asyncio.timeout(seconds if math.isfinite(seconds) else None):
                await search()

    async def execute(self, lane: "Lane", function: Callable[..., T], arguments: Any) -> T:
        """Wait for a free worker, and run one task on it."""
        loop = asyncio.get_running_loop()
        turn: asyncio.Future[None] = loop.create_future()
        self._waiting.append((lane, turn))
        loop.call_soon(self._grant)
        try:
            await turn
            while self.expired:  # tasks that are still running get their time to hand in
                if not self._running:
                    raise _OutOfTimeError
                await asyncio.sleep(0.01)
            end = time.time() + self.deadline - time.monotonic()
            started = time.monotonic()
            future: Future[T] = self._executor.submit(_with_deadline, function, arguments, end)
        except BaseException:
            if turn.done() and not turn.cancelled():
                self._release(lane)
            raise
        self._running.add(future)
        lane.starts.append(started)

        done = asyncio.Event()

        def finish() -> None:
            self._running.discard(future)
            lane.starts.remove(started)
            lane.spent += time.monotonic() - started
            loop.call_later(_SETTLE, self._release, lane)
            done.set()

        notify = _from_any_thread(finish)
        future.add_done_callback(lambda _: notify())
        try:
            await done.wait()
        except asyncio.CancelledError:
            loop.call_later(_PATIENCE, self._executor.kill, future)
            raise
        return future.result()

    def _release(self, lane: "Lane") -> None:
        lane.active -= 1
        self._taken -= 1
        self._grant()

    def _grant(self) -> None:
        self._waiting = [entry for entry in self._waiting if not entry[1].done()]
        while self._taken < self.jobs and self._waiting:
            lane, turn = entry = min(self._waiting, key=lambda entry: entry[0].claim)
            self._waiting.remove(entry)
            self._taken += 1
            lane.active += 1
            turn.set_result(None)


class Lane:
    """One line of work, and its account of the workers' time."""

    def __init__(self, runner: Runner, weight: float) -> None:
        self._runner = runner
        #: A search may change ``weight``; ``share`` is what the lane was opened with.
        self.weight = self.share = weight
        self.spent = 0.0
        self.active = 0
        #: When each of its running tasks began.
        self.starts: list[float] = []

    @property
    def jobs(self) -> int:
        """How many tasks can run at once."""
        return self._runner.jobs

    @property
    def seconds_left(self) -> float:
        """The time until the deadline."""
        return self._runner.deadline - time.monotonic()

    @property
    def claim(self) -> float:
        """The lane with the least claim goes next. A task is charged half a second ahead."""
        running = sum(time.monotonic() - started for started in self.starts)
        return (self.spent + running + self.active / 2) / self.weight

    async def call(self, function: Callable[..., T], *arguments: Any) -> T:
        """Return ``function(*arguments, deadline=...)``, computed by a worker."""
        for _ in range(_ATTEMPTS):
            try:
                return await self._runner.execute(self, function, arguments)
            except BrokenExecutor as error:
                cause = error
        raise SolverError(f"{cause}, {_ATTEMPTS} times on one task")


async def first(searches: Iterable[Awaitable[T | None] | None], width: int) -> T | None:
    """Run ``searches`` in order, ``width`` at a time, until one returns something.

    Then, or when one raises, the others are cancelled. With searches that return nothing, this
    runs them all. A None among them means that no more can start until a running one has ended.
    """
    pending: list[asyncio.Future[T | None]] = []
    queue = iter(searches)
    try:
        while True:
            while len(pending) < width and (search := next(queue, None)) is not None:
                pending.append(asyncio.ensure_future(search))
            if not pending:
                return None
            await asyncio.wait(pending, return_when=asyncio.FIRST_COMPLETED)
            for task in [task for task in pending if task.done()]:
                pending.remove(task)
                if (found := task.result()) is not None:
                    return found
    finally:
        for task in pending:
            if not task.cancel() and not task.cancelled():
                task.exception()  # taken, so that asyncio does not log it


class _OutOfTimeError(Exception):
    """The deadline has passed, and every task has handed in."""


def _connect(address: str) -> "Cluster":
    try:
        from cohalg.parallel.cluster import Cluster
    except ModuleNotFoundError as error:
        raise InputError(
            'a scheduler needs Dask: run pip install ".[dask]" in cohalg\'s folder'
        ) from error
    return Cluster(address)


def _from_any_thread(callback: Callable[[], object]) -> Callable[[], None]:
    """Return a function that has the running loop call ``callback``, unless it has closed."""
    loop = asyncio.get_running_loop()

    def schedule() -> None:
        with contextlib.suppress(RuntimeError):
            loop.call_soon_threadsafe(callback)

    return schedule


def _with_deadline(function: Callable[..., T], arguments: Any, end: float) -> T:
    """Turn the time of day ``end``, which machines share, into this process's monotonic time."""
    return function(*arguments, deadline=time.monotonic() + end - time.time())


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
