"""Local worker processes whose running tasks can be killed.

The standard library's pool cannot stop one task, breaks as a whole when a worker dies, and makes
each worker import the user's main module again.
"""

import atexit
import contextlib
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
from typing import Any, TypeVar

T = TypeVar("T")

_LINGER = 10.0  # seconds for which an idle worker waits, so that the next call finds GAP started
_PROGRAM = "cohalg.parallel.worker"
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


class _Worker(threading.Thread):
    """A process, and the thread that talks to it.

    The thread also starts it, because Linux ties a child's death signal to the parent thread.
    """

    def __init__(self, pool: LocalPool) -> None:
        super().__init__(name="cohalg worker", daemon=True)
        self.inbox: queue.SimpleQueue[tuple[Future[Any], bytes]] = queue.SimpleQueue()
        self._pool = pool
        self._process: subprocess.Popen[bytes] | None = None
        self._scratch: str | None = None  # its TMPDIR: a killed process cannot tidy up
        self._launched = threading.Event()
        self.doomed = False
        self.start()

    @property
    def usable(self) -> bool:
        return not self.doomed and self._process is not None and self._process.poll() is None

    def stop(self) -> None:
        self.doomed = True
        self._launched.wait()
        if self._process is not None:
            self._process.kill()
            self._process.wait()
        self._remove_scratch()

    def _remove_scratch(self) -> None:
        if self._scratch is not None:
            shutil.rmtree(self._scratch, ignore_errors=True)

    def run(self) -> None:
        with contextlib.ExitStack() as stack:
            try:
                near, far = Pipe()
                stack.enter_context(near)
                with far:
                    with contextlib.suppress(OSError):
                        self._scratch = tempfile.mkdtemp(prefix="cohalg-")
                    self._process = _launch(far.fileno(), self._scratch)
            except BaseException as error:  # nothing else would end the task
                self._remove_scratch()
                self._finish(self.inbox.get()[0], False, _not_started(error))
                return
            finally:
                self._launched.set()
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
            status = self._process and self._process.returncode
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


def _launch(pipe: int, scratch: str | None) -> "subprocess.Popen[bytes]":
    """Start a worker in a session of its own, which the terminal's Ctrl-C does not reach."""
    # Imports pass over entries that are not text. This package may have come from the entry "".
    folders = [entry for entry in sys.path if isinstance(entry, str) and entry]
    settings = dict.fromkeys(_ONE_THREAD, "1")
    settings["PYTHONPATH"] = os.pathsep.join([*folders, str(Path(__file__).parents[2])])
    if scratch is not None:
        settings["TMPDIR"] = scratch
    return subprocess.Popen(
        [sys.executable, "-P", "-m", _PROGRAM, str(pipe), str(os.getpid())],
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
    program = getattr(sys.modules.get("__main__"), "__spec__", None)
    return getattr(program, "name", None) == _PROGRAM


POOL = LocalPool()
atexit.register(POOL.shutdown)
os.register_at_fork(after_in_child=POOL.forget)
