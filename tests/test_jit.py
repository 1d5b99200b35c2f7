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


def answer(folder):
    settings = {"NUMBA_CACHE_DIR": str(folder / "cache"), "PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, "-c", "from kernel import double; print(double(21))"]
    return int(subprocess.check_output(command, cwd=folder, env=os.environ | settings))


def test_a_new_index_does_not_vouch_for_old_code(tmp_path):
    (tmp_path / "kernel.py").write_text(KERNEL)
    assert answer(tmp_path) == 42
    (code,) = tmp_path.rglob("*.nbc")
    old = code.read_bytes()
    (tmp_path / "kernel.py").write_text(KERNEL.replace("2 * x", "3 * x"))
    assert answer(tmp_path) == 63
    code.write_bytes(old)  # as if only the index had been written
    assert answer(tmp_path) == 63


def test_a_change_to_an_imported_loop_is_seen(tmp_path):
    caller = "from inner import double as inner" + KERNEL.replace("2 * x", "inner(x)")
    (tmp_path / "kernel.py").write_text(caller)
    for factor in (2, 3):
        (tmp_path / "inner.py").write_text(KERNEL.replace("2 * x", f"{factor} * x"))
        assert answer(tmp_path) == factor * 21
