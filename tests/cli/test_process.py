"""What only a whole process shows: imports, the environment, pipes and terminals."""

import contextlib
import json
import os
import pty
import subprocess
import sys

import pytest

import cohalg
from cohalg_cli.app import app

COMMAND = [sys.executable, "-m", "cohalg_cli"]


def test_version(cli):
    assert cli("--version") == (0, f"cohalg {cohalg.__version__}\n", "")


@pytest.mark.parametrize("name", ["", *(c.callback.__name__ for c in app.registered_commands)])
def test_each_help_has_an_example(cli, name):
    outcome = cli(f"{name} --help")
    assert outcome.status == 0
    assert any(row[: len(name.split()) + 1] == ["cohalg", *name.split()] for row in outcome.rows)


@pytest.mark.parametrize(
    ("given", "threads"),
    [({}, "1"), ({"MKL_NUM_THREADS": "1"}, "1"), ({"OMP_NUM_THREADS": "3"}, "None")],
)
def test_help_loads_nothing_heavy_and_threads_default_to_one(given, threads):
    program = """
import atexit, os, sys
from cohalg_cli.main import run
heavy = {"numpy", "scipy", "sage", "numba", "cvxpy"}
atexit.register(lambda: print(heavy & set(sys.modules), os.environ.get("OPENBLAS_NUM_THREADS")))
run()
"""
    clean = {name: value for name, value in os.environ.items() if "_THREADS" not in name}
    out = subprocess.check_output([sys.executable, "-c", program], env=clean | given, text=True)
    assert out.startswith("Usage: cohalg")
    assert out.splitlines()[-1] == f"set() {threads}"


def test_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "--version"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_progress_goes_to_a_terminal_and_not_into_the_json():
    screen, terminal = pty.openpty()
    with subprocess.Popen(
        [*COMMAND, "orbitals", "H", "1", "4", "--json"],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env={**os.environ, "TERM": "xterm", "COLUMNS": "80"},
    ) as process:
        os.close(terminal)
        drawn = b""
        with contextlib.suppress(OSError):  # Linux ends a terminal's output with an error
            while chunk := os.read(screen, 4096):
                drawn += chunk
        os.close(screen)
        assert json.load(process.stdout)["group_order"] == 24
    assert b"algebras 1/2" in drawn
