import asyncio
import contextlib
import os
import signal
import sys

import pytest

import cohalg
import tasks
from cohalg.parallel.pool import POOL
from cohalg.parallel.runner import Runner, first


def call(function, *arguments):
    runner, results = Runner(None, 2, tiny=False), []

    async def search():
        results.append(await runner.lane().call(function, *arguments))

    runner.run(search)
    return results[0]


def test_a_dead_workers_task_runs_again(tmp_path):
    assert call(tasks.die_once, tmp_path / "died") == "survived"


def test_a_task_that_kills_every_worker_is_reported():
    with pytest.raises(cohalg.SolverError, match="worker died"):
        call(tasks.die)


def test_a_tasks_error_reaches_the_caller():
    with pytest.raises(TypeError):
        call(tasks.square, "text")


def test_it_runs_under_a_running_event_loop():
    async def notebook():
        return call(tasks.square, 7)

    assert asyncio.run(notebook()) == 49


def test_a_task_that_is_left_running_is_killed(tmp_path):
    runner, marker = Runner(None, 2, tiny=False), tmp_path / "pid"

    async def started():
        while not (marker.exists() and marker.read_text()):
            await asyncio.sleep(0.01)
        return True

    runner.run(lambda: first([runner.lane().call(tasks.hang, marker), started()], 2))
    with pytest.raises(ProcessLookupError):
        os.kill(int(marker.read_text()), 0)


def test_workers_that_died_idle_cost_no_attempt():
    for pid in {future.result() for future in [POOL.submit(os.getpid) for _ in range(4)]}:
        os.kill(pid, signal.SIGKILL)
        with contextlib.suppress(ChildProcessError):
            os.waitid(os.P_PID, pid, os.WEXITED | os.WNOWAIT)
    assert call(tasks.square, 7) == 49


def test_a_worker_that_cannot_start_is_reported(monkeypatch, tmp_path):
    POOL.shutdown()
    monkeypatch.setattr(sys, "executable", str(tmp_path / "absent"))
    with pytest.raises(cohalg.SolverError, match=r"no worker starts.*absent"):
        call(tasks.square, 7)


def test_a_short_limit_ends_even_a_tiny_task(tmp_path):
    runner = Runner(0.1, None, tiny=True)
    runner.run(lambda: runner.lane().call(tasks.hang, tmp_path / "pid"))
    assert runner.expired
