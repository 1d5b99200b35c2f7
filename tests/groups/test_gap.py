"""GAP starts once a process, so each way of starting it needs a process of its own."""

import os
import subprocess
import sys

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
    program = f"import cohalg; print({ORDER})"
    assert output_of(program, HOME=str(home), DOT_SAGE="", TMPDIR=str(scratch)) == "6\n"
    assert not list(scratch.glob("cohalg-*"))


def test_bliss_from_a_thread_leaves_ctrl_c_to_python():
    program = """
import signal
from concurrent.futures import ThreadPoolExecutor
import cohalg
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
