import asyncio
import contextlib
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path
from unittest import mock

import pytest

import cohalg
import tasks
from cohalg.parallel.pool import POOL, interruptibly
from cohalg.parallel.runner import Runner, first
from processes import eventually, is_gone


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


def test_odd_entries_of_the_import_path(monkeypatch, tmp_path):
    POOL.shutdown()
    monkeypatch.setattr(sys, "path", [tmp_path, None, b"bytes", *sys.path])
    assert call(tasks.square, 7) == 49


@pytest.mark.parametrize("fault", [TypeError, MemoryError, SystemExit])
def test_any_failure_to_start_a_worker_ends_the_task(monkeypatch, fault):
    POOL.shutdown()
    monkeypatch.setattr(subprocess, "Popen", mock.Mock(side_effect=fault))
    with pytest.raises(cohalg.SolverError, match=f"no worker starts .{fault.__name__}"):
        call(tasks.square, 7)
    assert interruptibly(os.getpid) == os.getpid()


def test_no_thread_for_a_worker(monkeypatch):
    POOL.shutdown()
    monkeypatch.setattr(threading.Thread, "start", mock.Mock(side_effect=RuntimeError("no thread")))
    assert "no worker starts (no thread)" in str(POOL.submit(os.getpid).exception(0))


def test_what_cannot_be_sent_or_received_ends_the_task():
    with pytest.raises(TypeError, match="pickle"):
        call(tasks.square, threading.Lock())
    with pytest.raises(cohalg.SolverError, match="answer was lost"):
        call(tasks.answer_unreadably)


def test_a_killed_workers_temporary_files_are_removed():
    left = Path(call(tasks.litter))
    assert left.exists()
    POOL.shutdown()
    assert not left.parent.exists()


def test_ctrl_c_kills_an_interruptible_call(tmp_path):
    marker = tmp_path / "pid"

    def press():
        eventually(lambda: marker.exists() and marker.read_text())
        signal.raise_signal(signal.SIGINT)

    threading.Thread(target=press).start()
    with pytest.raises(KeyboardInterrupt):
        interruptibly(tasks.hang, marker, None)
    assert is_gone(int(marker.read_text()))


def test_a_task_that_gives_up_returns_none():
    assert call(tasks.overstay) is None
    assert call(tasks.square, 7) == 49
