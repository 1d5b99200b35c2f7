"""Local worker processes whose running tasks can be killed.

The standard library's pool cannot stop one task, breaks as a whole when a worker dies, and makes
each worker import the user's main module again.
"""

import atexit
import contextlib
import gc
import math
import os
import pickle
import queue
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, wait
from multiprocessing.connection import Connection, Pipe
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from cohalg.parallel import worker as program
from cohalg.parallel.forking import Fork, may_fork

T = TypeVar("T")

_LINGER = 10.0  # seconds for which an idle worker waits, so that the next call finds GAP started
_MOST_FORKS = 16  # each holds up the caller for some milliseconds, needed or not
_FORKED = threading.Event()  # set in a worker that is a fork
_GAVE_UP = 113  # the exit status of a worker that `giving_up_after` ends
_WAKE = 0.1  # seconds between looks for a Ctrl-C that another thread received
_ONE_THREAD = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")


class LocalPool(Executor):
    """Starts each task at once, on an idle worker or on a new one. The caller limits the load."""

    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        """Start afresh. After a fork, the workers belong to the parent."""
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []
        self._busy: dict[Future[Any], _Worker] = {}

    def prepare(self, count: int) -> None:
        """Fork idle workers, if that is possible. Others start afresh when a task needs them."""
        forks: list[_Started] = []
        with contextlib.suppress(OSError, RuntimeError):  # no process or thread is to be had
            try:
                while may_fork() and len(forks) < min(count, _MOST_FORKS):
                    forks.append(_start(_fork))
            finally:  # only now, as a worker has a thread
                with self._lock:
                    for fork in forks:
                        self._idle.append(_Worker(self, fork))

    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> Future[T]:
        """Run ``fn``. If its worker dies, the future raises `BrokenExecutor`."""
        return self.send(pickle.dumps((fn, args, kwargs)))

    def send(self, message: bytes) -> Future[Any]:
        """Like `submit`, for the pickle of a function, its arguments and its keywords."""
        future: Future[Any] = Future()
        future.set_running_or_notify_cancel()
        with self._lock:
            self._idle = [worker for worker in self._idle if worker.usable]
            try:
                worker = self._busy[future] = self._idle.pop() if self._idle else _Worker(self)
            except RuntimeError as error:  # no thread is to be had
                future.set_exception(_not_started(error))
            else:
                worker.inbox.put((future, message))
        return future

    def kill(self, future: Future[Any]) -> None:
        """End the worker that is running ``future``, if there is one."""
        with self._lock:  # so that the worker cannot go on to another task first
            if (worker := self._busy.get(future)) is None:
                return
            worker.doomed = True
        worker.stop()

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """End all workers. The pool stays usable."""
        with self._lock:
            workers, self._idle = [*self._idle, *self._busy.values()], []
        for worker in workers:
            worker.stop()

    def release(self, future: Future[Any]) -> None:
        """Take back the worker of a task that has ended."""
        with self._lock:
            self._idle.append(self._busy.pop(future))

    def retire(self, worker: "_Worker") -> bool:
        """Let an idle worker go, unless it has just been given a task."""
        with self._lock:
            if worker in self._idle:
                self._idle.remove(worker)
            return worker.inbox.empty()


class _Started(NamedTuple):
    process: "subprocess.Popen[bytes] | Fork"
    connection: Connection
    #: Its TMPDIR: a killed process cannot tidy up.
    scratch: str | None


class _Worker(threading.Thread):
    """A process, and the thread that talks to it.

    The thread also starts it, because Linux ties a child's death signal to the parent thread.
    A ``fork`` is the main thread's child.
    """

    def __init__(self, pool: LocalPool, fork: _Started | None = None) -> None:
        super().__init__(name="cohalg worker", daemon=True)
        self.inbox: queue.SimpleQueue[tuple[Future[Any], bytes]] = queue.SimpleQueue()
        self._pool = pool
        self._child = fork
        self._launched = threading.Event()
        self.doomed = False
        self.start()

    @property
    def usable(self) -> bool:
        return not self.doomed and self._child is not None and self._child.process.poll() is None

    def stop(self) -> None:
        self.doomed = True
        self._launched.wait()
        if self._child is not None:
            self._child.process.kill()
            self._child.process.wait()
            if self._child.scratch is not None:
                shutil.rmtree(self._child.scratch, ignore_errors=True)

    def run(self) -> None:
        try:
            self._child = self._child or _start(_launch)
        except BaseException as error:  # nothing else would end the task
            self._finish(self.inbox.get()[0], False, _not_started(error))
            return
        finally:
            self._launched.set()
        with self._child.connection as near:
            while job := self._next_job():
                self._finish(job[0], *self._ask(near, job[1]))
                if self.doomed and self._pool.retire(self):
                    break
        self.stop()

    def _ask(self, connection: Connection, message: bytes) -> tuple[bool, Any]:
        try:
            connection.send_bytes(message)
            succeeded, outcome = pickle.loads(connection.recv_bytes())
        except BaseException as error:
            self.stop()
            if not isinstance(error, EOFError | OSError):
                return False, BrokenExecutor(f"a worker's answer was lost ({error!r})")
            status = self._child and self._child.process.returncode
            if status == _GAVE_UP:
                return True, None
            return False, BrokenExecutor(f"a worker died (exit status {status})")
        return succeeded, outcome

    def _finish(self, future: Future[Any], succeeded: bool, outcome: Any) -> None:
        self._pool.release(future)
        (future.set_result if succeeded else future.set_exception)(outcome)

    def _next_job(self) -> tuple[Future[Any], bytes] | None:
        try:
            return self.inbox.get(timeout=_LINGER)
        except queue.Empty:
            return None if self._pool.retire(self) else self.inbox.get()


def _not_started(cause: BaseException) -> BrokenExecutor:
    return BrokenExecutor(f"no worker starts ({str(cause) or type(cause).__name__})")


def _start(launch: Callable[[int, str | None], "subprocess.Popen[bytes] | Fork"]) -> _Started:
    near, far = Pipe()
    with far, contextlib.ExitStack() as undo:
        undo.callback(near.close)
        scratch = None
        with contextlib.suppress(OSError):
            scratch = tempfile.mkdtemp(prefix="cohalg-")
            undo.callback(shutil.rmtree, scratch, ignore_errors=True)
        process = launch(far.fileno(), scratch)
        undo.pop_all()
    return _Started(process, near, scratch)


def _fork(pipe: int, scratch: str | None) -> Fork:
    parent = os.getpid()

    def work() -> None:
        _FORKED.set()
        if scratch is not None:
            os.environ["TMPDIR"] = tempfile.tempdir = scratch
        program.main(pipe, parent)

    gc.freeze()  # or the child's first collection would copy all the pages that it shares
    return Fork(work)


def _launch(pipe: int, scratch: str | None) -> "subprocess.Popen[bytes]":
    """Start a worker in a session of its own, which the terminal's Ctrl-C does not reach."""
    # Imports pass over entries that are not text. This package may have come from the entry "".
    folders = [entry for entry in sys.path if isinstance(entry, str) and entry]
    settings = dict.fromkeys(_ONE_THREAD, "1")
    settings["PYTHONPATH"] = os.pathsep.join([*folders, str(Path(__file__).parents[2])])
    if scratch is not None:
        settings["TMPDIR"] = scratch
    return subprocess.Popen(
        [sys.executable, "-P", "-m", program.__name__, str(pipe), str(os.getpid())],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        pass_fds=[pipe],
        start_new_session=True,
        env={**os.environ, **settings},
    )


def interruptibly(function: Callable[..., T], *arguments: Any) -> T:
    """Call compiled code that ignores signals in a worker, which Ctrl-C or an alarm then kills.

    It runs in this process if that is a worker itself, or if no worker can do it.
    """
    if not _is_worker():
        future = POOL.submit(function, *arguments)
        try:
            while not wait([future], _WAKE).done:
                pass
        finally:
            POOL.kill(future)
        with contextlib.suppress(BrokenExecutor):
            return future.result()
    return function(*arguments)


@contextlib.contextmanager
def giving_up_after(seconds: float) -> Iterator[None]:
    """In a worker, end the process if the block takes longer. The task then returns None.

    It is for compiled code that cannot be stopped, but releases the interpreter lock.
    """
    timer = threading.Timer(seconds, os._exit, [_GAVE_UP])
    if _is_worker() and seconds < math.inf:
        timer.start()
    try:
        yield
    finally:
        timer.cancel()


def _is_worker() -> bool:
    main = getattr(sys.modules.get("__main__"), "__spec__", None)
    return _FORKED.is_set() or getattr(main, "name", None) == program.__name__


POOL = LocalPool()
atexit.register(POOL.shutdown)
os.register_at_fork(after_in_child=POOL.forget)
