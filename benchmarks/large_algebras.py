"""Algebras without their points: whole commands, and growth with n at a fixed rank.

Each row is one process. Name `commands` or `growth` to run only that table.
"""

import os
import subprocess
import sys
import time
from math import comb

from common import show

COMMANDS = {
    "algebra H 12 2": 2,
    "algebra J 24 8": 2,
    "algebra H 24 2 --fix 0": 2,
    "orbitals J 14 4": 2.5,
    "orbitals J 20 5": 15,
    "orbitals H 30 30": 2,
}
SOURCES = {
    "parameters": "algebra = graph.terwilliger()",
    "group": "algebra = cohalg.orbitals(graph.group.stabilizer([0]))",
    "generators alone": (
        "rows = graph.group.stabilizer([0]).generators\n"
        "algebra = cohalg.orbitals(cohalg.PermutationGroup(rows))"
    ),
}


def measure(code: str, *arguments: str) -> tuple[str, list[object]]:
    """Return the output, and the wall seconds, CPU seconds and peak MiB."""
    started = time.perf_counter()
    words = [sys.executable, "-c", code, *arguments]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        output = process.stdout.read().decode()
        usage = os.wait4(process.pid, 0)[2]
    peak = usage.ru_maxrss >> (20 if sys.platform == "darwin" else 10)
    return output, [time.perf_counter() - started, usage.ru_utime + usage.ru_stime, peak]


def commands() -> None:
    rows = []
    for line, target in COMMANDS.items():
        output, cost = measure("from cohalg_cli.main import run; run()", *line.split())
        rows.append([line, output.splitlines()[0][:60], *cost, target])
    show("Commands", ["command", "first line", "seconds", "CPU seconds", "MiB", "target"], rows)


def growth() -> None:
    rows = []
    for source, build in SOURCES.items():
        for v in (40, 85, 182, *([10**6] if source == "parameters" else [])):
            code = f"import cohalg\ngraph = cohalg.johnson({v}, 3)\n{build}\n"
            output, cost = measure(code + "print(algebra.wedderburn())")
            rows.append([source, comb(v, 3), output.splitlines()[-1], *cost])
    header = ["source", "n", "result", "seconds", "CPU seconds", "MiB"]
    show("The blocks of a vertex's stabilizer in J(v,3)", header, rows)


if __name__ == "__main__":
    for table in (commands, growth):
        if table.__name__ in sys.argv or len(sys.argv) == 1:
            table()
