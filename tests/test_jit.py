import os
import subprocess
import sys

import support

KERNEL = """
from cohalg._jit import compiled

@compiled
def double(x):
    return 2 * x
"""
PROGRAM = """
import importlib, pathlib, kernel

def run():
    double = importlib.reload(kernel).double
    print(double(21), len(double.stats.cache_hits))

run(), run()
for suffix in ("nbc", "nbi"):
    for path in pathlib.Path().rglob(f"*.{suffix}"):
        path.write_bytes(path.read_bytes()[:50])
    run(), run()
for path in pathlib.Path().rglob("*.nb?"):
    path.unlink()
"""


def test_a_damaged_cache_or_a_full_disk_only_costs_a_compilation(tmp_path):
    (tmp_path / "kernel.py").write_text(KERNEL)
    done = subprocess.run(
        [sys.executable, "-c", f"{PROGRAM}{support.FULL_DISK}run(), run()"],
        cwd=tmp_path,
        env={**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")},
        capture_output=True,
        text=True,
    )
    assert (done.stderr, done.stdout) == ("", "42 0\n42 1\n" * 3 + "42 0\n" * 2)


def test_two_processes_compile_a_loop_once(tmp_path):
    (tmp_path / "kernel.py").write_text(KERNEL)
    program = "from kernel import double; print(double(21), len(double.stats.cache_hits))"
    settings = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    pipes = {"stdout": subprocess.PIPE}
    command = [sys.executable, "-c", program]
    both = [subprocess.Popen(command, cwd=tmp_path, env=settings, **pipes) for _ in range(2)]
    assert sorted(process.communicate()[0] for process in both) == [b"42 0\n", b"42 1\n"]
