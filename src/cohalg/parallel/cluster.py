"""Tasks on a Dask cluster. Importing this module loads Dask.

A thread of a Dask worker hands its task to a child process. Dask cannot stop a running thread,
GAP holds the interpreter lock against the worker's heartbeat, and some solvers swap state that
belongs to the whole process.
"""

import asyncio
import contextlib
import pickle
import pkgutil
import threading
import uuid
from collections.abc import Callable
from concurrent.futures import (
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ThreadPoolExecutor,
    wait,
)
from typing import Any, TypeVar

import dask
import distributed

import cohalg
from cohalg.errors import InputError, SolverError
from cohalg.parallel.pool import POOL

T = TypeVar("T")

_ANSWER_SECONDS = 3.0  # for the scheduler to answer, and then for a first worker to join
_CLOSE_SECONDS = 0.5
_VACANT_SECONDS = 10.0  # for which a task waits on a cluster that has lost all its workers
_WATCH_SECONDS = 0.1  # between a worker's checks that its task is still wanted
_VERSION = "cohalg:__version__"
_SIZE_WARNING = "distributed.admin.large-graph-warning-threshold"
_SUBMITTING = threading.Lock()  # Dask's configuration is shared by all threads


class Cluster(Executor):
    """A connection of its own to a scheduler, whose futures behave like those of `LocalPool`.

    Dask's `ClientExecutor` would show a lost connection as a cancelled future.
    """

    def __init__(self, address: str) -> None:
        self._address = address
        self._wakers: dict[Future[Any], threading.Event] = {}
        try:
            with ThreadPoolExecutor(1) as aside:  # this thread may have an event loop already
                aside.submit(lambda: asyncio.run(_knock(address))).result()
            self._client: Any = distributed.Client(
                address, timeout=_ANSWER_SECONDS, set_as_default=False
            )
        except (ValueError, TypeError, OverflowError) as error:
            raise InputError(f"{address!r} is no address of a Dask scheduler: {error}") from None
        except Exception as error:  # Dask's are of many types, if something else listens there
            raise SolverError(f"no Dask scheduler answers at {address}") from error
        try:
            self.threads = self._survey()
        except BaseException:
            self.shutdown()
            raise

    def _survey(self) -> int:
        """Check that the cluster can run the tasks, and count its threads."""
        client = self._client
        try:
            client.wait_for_workers(1, timeout=_ANSWER_SECONDS)
        except TimeoutError:
            raise SolverError(
                f"the Dask scheduler at {self._address} has no workers: start one with dask worker"
            ) from None
        answers = client.run(pkgutil.resolve_name, _VERSION, on_error="return")
        versions = {f"worker {name}": answer for name, answer in answers.items()}
        try:
            versions["scheduler"] = client.run_on_scheduler(pkgutil.resolve_name, _VERSION)
        except ImportError as error:
            versions["scheduler"] = error
        for name, version in versions.items():
            # An OSError comes from a worker that has just left.
            if version != cohalg.__version__ and not isinstance(version, OSError):
                fault = f"has cohalg {version}" if isinstance(version, str) else "lacks cohalg"
                raise SolverError(
                    f"the Dask {name} {fault}: install cohalg {cohalg.__version__} there"
                )
        return max(1, int(sum(client.nthreads().values())))

    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> Future[T]:
        """Run ``fn``. Dask itself runs it again if a worker leaves."""
        message = pickle.dumps((fn, args, kwargs))
        future: Future[T] = Future()
        future.set_running_or_notify_cancel()
        waker = self._wakers[future] = threading.Event()

        def follow() -> None:
            try:
                future.set_result(self._fetch(message, waker))
            except Exception as error:
                future.set_exception(error)
            del self._wakers[future]

        threading.Thread(target=follow, name="cohalg cluster task", daemon=True).start()
        return future

    def _fetch(self, message: bytes, waker: threading.Event) -> Any:
        lost = SolverError(f"the connection to the Dask scheduler at {self._address} was lost")
        if self._client.status != "running":
            raise lost
        with _SUBMITTING, dask.config.set({_SIZE_WARNING: 2**62}):
            remote = self._client.submit(_relay, message, key=f"cohalg-{uuid.uuid4().hex}")
        try:
            remote.add_done_callback(lambda _: waker.set())
            while not waker.wait(_VACANT_SECONDS):
                if not self._client.nthreads():
                    raise SolverError(f"the Dask scheduler at {self._address} has no workers left")
            if not remote.done():
                raise BrokenExecutor("the task was stopped")
            succeeded, outcome = pickle.loads(remote.result())
        except distributed.KilledWorker as error:
            raise BrokenExecutor("a Dask worker died") from error
        except (CancelledError, OSError) as error:
            raise lost from error
        except ImportError as error:
            raise SolverError(f"a Dask worker lacks cohalg: {error}") from error
        finally:
            remote.release()
        if not succeeded:
            raise outcome
        return outcome

    def kill(self, future: Future[Any]) -> None:
        """End the task of ``future``, if it still runs."""
        if waker := self._wakers.get(future):
            waker.set()

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Disconnect, at which the scheduler cancels the tasks. The cluster stays up."""
        with contextlib.suppress(OSError):
            self._client.close(timeout=_CLOSE_SECONDS)


async def _knock(address: str) -> None:
    """Shake hands under a time limit. Dask's client waits for ever on a peer that is silent."""
    credentials = distributed.Security().get_connection_args("client")
    async with asyncio.timeout(_ANSWER_SECONDS):
        connection = await distributed.comm.connect(address, **credentials)
        await connection.close()


def _relay(message: bytes) -> bytes:
    """On a worker, make one call in a child process, and kill that if Dask drops the task."""
    worker: Any = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    future = POOL.send(message)
    while not wait([future], _WATCH_SECONDS).done:
        if task.state == "cancelled":
            POOL.kill(future)
    error = future.exception()
    return pickle.dumps((False, error) if error else (True, future.result()))
