"""Time limits and signals, on whole processes."""

import contextlib
import json
import os
import signal
import subprocess
import sys
from unittest import mock

import psutil
import pytest

import cohalg
from cohalg_cli.main import main
from processes import eventually, is_gone

ENDLESS = "bandwidth K 10 3 --method exact --time-limit 600"


@contextlib.contextmanager
def running(line):
    """Start a command as a shell does, in a process group of its own."""
    process = psutil.Popen(
        [sys.executable, "-W", "error", "-m", "cohalg_cli", *line.split(), "--json", "--jobs=2"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        process_group=0,
    )
    try:
        yield process
    finally:
        if process.poll() is None:
            process.kill()
            process.communicate()


def busy_workers(process, seconds):
    def is_busy():
        assert process.poll() is None, "the command ended before a worker was busy"
        with contextlib.suppress(psutil.NoSuchProcess):  # a library may start a short-lived child
            return any(child.cpu_times().user >= seconds for child in process.children())

    eventually(is_busy)
    return process.children()


@pytest.mark.parametrize(
    ("line", "seconds"),
    [
        (ENDLESS, 0),
        (ENDLESS, 1),
        ("mincut K 10 4 --sizes 75,75,60", 0.2),
        ("partition K 10 4 --sizes 70,70,70 --fix 2", 0.5),
        ("partition K 10 4 --sizes 70,70,70 --method exact", 0.5),
    ],
)
def test_ctrl_c_prints_the_best_so_far_and_leaves_nothing(line, seconds):
    with running(line) as process:
        workers = busy_workers(process, seconds)
        os.killpg(process.pid, signal.SIGINT)
        out, err = process.communicate()
    assert (process.returncode, err, json.loads(out)["status"]) == (130, b"", "interrupted")
    assert all(is_gone(worker.pid) for worker in workers)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere an orphan ends with its task")
@pytest.mark.parametrize(("number", "seconds"), [(signal.SIGTERM, 0.5), (signal.SIGKILL, 0)])
def test_workers_die_with_their_parent(number, seconds):
    with running(ENDLESS) as process:
        workers = busy_workers(process, seconds)
        process.send_signal(number)
        assert process.communicate() == (b"", b"")
    eventually(lambda: all(is_gone(worker.pid) for worker in workers))


def test_killed_workers_change_no_bound(cli):
    line = "bandwidth J 7 2 --method fix"
    with running(line) as process:
        for worker in busy_workers(process, 0.1):
            with contextlib.suppress(psutil.NoSuchProcess):
                worker.kill()
        disturbed = json.loads(process.communicate()[0])
    calm = cli(f"{line} --json").record
    assert all(disturbed[key] == calm[key] for key in ("bounds", "upper", "notes"))


def test_an_exact_run_resumes_after_a_kill(cli, tmp_path):
    path, line = tmp_path / "proof", "partition J 6 2 --sizes 5,5,5 --method exact"
    with running(f"{line} --certificate {path}") as process:
        eventually(lambda: path.exists() and '"split"' in path.read_text())
        process.kill()
        process.communicate()
    killed, splits = cohalg.verify(path), path.read_text().count('"split"')
    idle = cli(f"{line} --resume {path} --time-limit 1e-9 --json").record
    assert (idle["lower"], idle["upper_bound"]) == (killed.lower, killed.upper)
    assert idle["nodes"] >= splits == path.read_text().count('"split"')
    assert ["status", "optimal"] in cli(f"{line} --resume {path}").rows
    assert killed.lower <= cohalg.verify(path).lower == cohalg.verify(path).upper == 34


def test_the_time_limit_ends_a_long_solve():
    with running("mincut K 10 4 --sizes 75,75,60 --solver clarabel --time-limit 1") as process:
        out, err = process.communicate()
    assert (process.returncode, err, json.loads(out)["status"]) == (0, b"", "time limit")


def test_ctrl_c_inside_gap_reaches_the_caller():
    program = """
import os, subprocess
from cohalg.groups._gap import session
from cohalg.parallel.runner import Runner

def work(deadline):
    with session() as gap:
        sender = subprocess.Popen(f"sleep 0.2; kill -INT {os.getpid()}", shell=True)
        while sender.poll() is None:
            gap.Factorial(300000)

runner = Runner(None, None, tiny=True)
try:
    runner.run(lambda: runner.lane().call(work))
except KeyboardInterrupt:
    print("interrupted")
"""
    assert subprocess.check_output([sys.executable, "-c", program], timeout=60) == b"interrupted\n"


def test_reading_the_graph_counts_towards_the_default_limit(monkeypatch):
    spy = mock.Mock(wraps=cohalg.bandwidth)
    monkeypatch.setattr(cohalg, "bandwidth", spy)
    assert main(["bandwidth", "Q", "2"]) == main(["bandwidth", "Q", "2", "--method", "eig"]) == 0
    limited, endless = (call.kwargs["time_limit"] for call in spy.call_args_list)
    assert limited < 30 and endless is None
