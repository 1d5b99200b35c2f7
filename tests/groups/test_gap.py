"""GAP starts once a process, so each way of starting it needs a process of its own."""

import math
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import cohalg
import support
from cohalg.groups import _gap, _workspace

ORDER = "cohalg.PermutationGroup([[1, 0, 2, 3], [1, 2, 3, 0]]).stabilizer([0]).order"


def output_of(program, **environment):
    done = subprocess.run(
        [sys.executable, "-c", program],
        env={**os.environ, **environment},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_first_use_from_threads_leaves_ctrl_c_to_python():
    program = f"""
import signal
from concurrent.futures import ThreadPoolExecutor
import cohalg
with ThreadPoolExecutor(3) as pool:
    print(list(pool.map(lambda _: {ORDER}, range(3))))
print({ORDER})
try:
    signal.raise_signal(signal.SIGINT)
except KeyboardInterrupt:
    print("interrupted")
"""
    assert output_of(program) == "[6, 6, 6]\n6\ninterrupted\n"


def test_a_home_that_cannot_be_written(tmp_path):
    home, scratch = tmp_path / "home", tmp_path / "scratch"
    home.touch()  # not even root can make a folder inside a file
    scratch.mkdir()
    program = f"""
import os, cohalg
print({ORDER})
assert not any(files for _, _, files in os.walk(os.environ["TMPDIR"]))
"""
    assert output_of(program, HOME=str(home), DOT_SAGE="", TMPDIR=str(scratch)) == "6\n"
    assert not list(scratch.glob("cohalg-*"))


def test_bliss_from_a_thread_leaves_ctrl_c_to_python():
    program = """
import signal
from concurrent.futures import ThreadPoolExecutor
import cohalg, cohalg.groups._small
cohalg.groups._small.generators = lambda *_: None
print(ThreadPoolExecutor().submit(cohalg.automorphism_group, cohalg.kneser(5, 2)).result().order)
try:
    signal.raise_signal(signal.SIGINT)
except KeyboardInterrupt:
    print("interrupted")
"""
    assert output_of(program) == "120\ninterrupted\n"


def test_refinement_and_twins_need_no_sage():
    program = """
import sys, cohalg
spider = cohalg.Graph(7, [(0, 1), (0, 2), (2, 3), (0, 4), (4, 5), (5, 6)])
print(spider.group.order, cohalg.Graph(6, [(0, 1), (2, 3)]).group.order, "sage" in sys.modules)
"""
    assert output_of(program) == "1 16 False\n"


def test_a_damaged_workspace_on_a_full_disk(tmp_path):
    locate = "from sage.libs.gap.saved_workspace import workspace; print(workspace()[0])"
    saved = Path(output_of(f"import cohalg; {ORDER}; {locate}").strip())
    if not saved.exists():
        pytest.skip("there is no room for a workspace")
    assert _workspace._is_whole(saved)
    (tmp_path / "gap").mkdir()
    for path in saved.parent.glob(f"{saved.name}*"):
        with path.open("rb") as file:
            (tmp_path / "gap" / path.name).write_bytes(file.read(10**6))
    program = f"{support.FULL_DISK}import cohalg; print({ORDER})"
    assert output_of(program, DOT_SAGE=str(tmp_path)) == "6\n"
    assert len(list((tmp_path / "gap").iterdir())) == 2


def test_alarms_go_where_the_host_expects():
    program = f"""
import signal, time, numpy as np, cohalg
{ORDER}
from cysignals.alarm import AlarmInterrupt, alarm

def symmetric(n):
    return cohalg.PermutationGroup([np.roll(range(n), 1), [1, 0, *range(2, n)]])

def endless():  # minutes in one call of GAP
    blocks = np.arange(3000).reshape(-1, 3)
    swap = np.r_[1, 0, 2:3000]
    rows = [np.roll(blocks, 1, 0).ravel(), np.r_[3:6, 0:3, 6:3000], swap]
    return cohalg.PermutationGroup(rows).order

for work in (lambda: time.sleep(60), endless):
    try:
        alarm(0.2)
        work()
    except AlarmInterrupt:
        print("alarm")

def give_up(*_):
    raise TimeoutError
signal.signal(signal.SIGALRM, give_up)
try:
    signal.setitimer(signal.ITIMER_REAL, 0.2)
    endless()
except TimeoutError:
    print("handled")

ticks = []
signal.signal(signal.SIGALRM, lambda *_: ticks.append(1))
signal.setitimer(signal.ITIMER_REAL, 0.002, 0.002)
order = symmetric(30).set_stabilizer(range(15)).order
print(order, signal.setitimer(signal.ITIMER_REAL, 0)[1], bool(ticks))
"""
    assert output_of(program) == f"alarm\nalarm\nhandled\n{math.factorial(15) ** 2} 0.002 True\n"


def test_a_large_search_by_bliss_runs_where_ctrl_c_can_kill_it(monkeypatch):
    row, column = np.divmod(np.arange(24**2), 24)
    latin = sum(line[:, None] == line for line in (row, column, (row + column) % 24))
    monkeypatch.setattr(_gap, "bliss", None)  # so it cannot run in this process
    assert cohalg.automorphism_group(latin).order == 24**2 * 8 * 6
