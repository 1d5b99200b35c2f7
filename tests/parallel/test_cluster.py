"""A real Dask scheduler and real workers, on loopback."""

import asyncio
import contextlib
import json
import os
import socket
import subprocess
import sys
from pathlib import Path

import distributed
import psutil
import pytest

import cohalg
import tasks
from cohalg.parallel import cluster as module
from cohalg.parallel.runner import Runner, first
from cohalg_cli.main import main
from processes import eventually, is_gone

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster(contextlib.ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder = folder

    def start(self, *words):
        process = psutil.Popen(
            [sys.executable, "-m", "dask", *words, *LOOPBACK],
            env={**os.environ, "PYTHONPATH": str(Path(tasks.__file__).parent)},
            stderr=subprocess.DEVNULL,
            cwd=self.folder,
        )
        self.callback(process.wait)
        self.callback(lambda: is_gone(process.pid) or process.kill())
        return process

    def start_scheduler(self):
        file = self.folder / "scheduler.json"
        self.scheduler = self.start("scheduler", "--port", "0", "--scheduler-file", str(file))
        eventually(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def start_workers(self, count, *words):
        words = "--no-nanny", "--local-directory", str(self.folder), "--nthreads", "2", *words
        with distributed.Client(self.address, set_as_default=False) as client:
            before = len(client.nthreads())
            workers = [self.start("worker", self.address, *words) for _ in range(count)]
            client.wait_for_workers(before + count, timeout=60)
        return workers


@pytest.fixture
def cluster(tmp_path):
    with Cluster(tmp_path) as cluster:
        cluster.start_scheduler()
        yield cluster


def test_a_worker_killed_midway_changes_no_bound(cluster):
    workers, killed = cluster.start_workers(2), []

    def kill_one(progress):
        if progress.activity.startswith("fix") and not killed:
            killed.append(max(workers, key=lambda worker: len(worker.children())))
            killed[0].kill()

    graph = cohalg.hypercube(4)
    remote = cohalg.bandwidth(graph, "fix", scheduler=cluster.address, progress=kill_one)
    local = cohalg.bandwidth(graph, "fix")
    assert killed
    assert (remote.bounds, remote.upper, remote.notes) == (local.bounds, local.upper, ())

    path, remotely = cluster.folder / "proof", {"scheduler": cluster.address, "time_limit": 300}
    tree = cohalg.partition(graph, [11, 5], method="exact", certificate=path, **remotely)
    assert tree.lower == cohalg.verify(path).lower == 10


def test_tasks_end_with_their_run_and_failures_are_reported(cluster, tmp_path):
    workers, marker = cluster.start_workers(2), tmp_path / "pid"

    def run(*call, meanwhile=None):
        runner = Runner(None, None, cluster.address, tiny=True)

        async def disturb():
            while not (meanwhile and marker.exists() and marker.read_text()):
                await asyncio.sleep(0.01)
            return meanwhile(int(marker.read_text()))

        async def search():
            with pytest.raises(ValueError, match="No clients"):
                distributed.default_client()
            found.append(await first([runner.lane().call(*call), disturb()], 2))

        found = []
        marker.unlink(missing_ok=True)
        runner.run(search)
        return found[0], runner.jobs

    assert run(tasks.square, 7) == (49, 4)
    with pytest.raises(TypeError):
        run(tasks.square, "text")
    with pytest.raises(cohalg.SolverError, match="worker died"):
        run(tasks.die)
    abandoned, _ = run(tasks.hang, marker, meanwhile=int)
    eventually(lambda: is_gone(abandoned))

    def kill_its_worker(pid):
        psutil.Process(pid).parent().kill()

    assert run(tasks.hang_once, marker, meanwhile=kill_its_worker)[0] == "survived"
    assert sum(is_gone(worker.pid) for worker in workers) == 1
    with pytest.raises(cohalg.SolverError, match=r"connection .* was lost"):
        run(tasks.hang, marker, meanwhile=lambda pid: cluster.scheduler.kill())


def test_a_cluster_that_cannot_work_gives_one_line(cluster, monkeypatch, capfd):
    def complaint(address):
        status = main(["bandwidth", "H", "3", "2", "--scheduler", address])
        (line,) = capfd.readouterr().err.splitlines()
        return f"{status} {line}"

    monkeypatch.setattr(module, "_ANSWER_SECONDS", 1.0)
    assert "has no workers" in complaint(cluster.address)
    cluster.start_workers(1, "--preload", "import sys; sys.modules['cohalg'] = None")
    assert "lacks cohalg" in complaint(cluster.address)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{silent.getsockname()[1]}"
        assert complaint(address) == f"1 cohalg: error: no Dask scheduler answers at {address}"
        silent.listen()
        assert "no Dask scheduler answers" in complaint(address)
        assert complaint(f"pigeon://{address}").startswith("2 ")
    monkeypatch.delitem(sys.modules, module.__name__)
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert 'pip install ".[dask]"' in complaint(cluster.address)
