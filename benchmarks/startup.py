"""Whole processes, against a bare start of GAP (G) in the same run.

    python benchmarks/startup.py [quick] [long]

Each quick row is the median of five rounds, in which the rows take turns. A long one runs once.
The CPU seconds include the workers'. Run it on a quiet machine.
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import cohalg
from common import ROWS, family, show

ROUNDS = 5
GAP = "import passagemath_gap; from sage.libs.gap.libgap import libgap; libgap(1)"
SAGE = """
import passagemath_graphs
from sage.graphs.graph import Graph
from sage.graphs.graph_decompositions.bandwidth import bandwidth
print(bandwidth(Graph({edges}))[0])
"""


def python(program: str) -> list[str]:
    return [sys.executable, "-c", program]


def command(line: str, *paths: Path) -> list[str]:
    return [str(Path(sys.executable).with_name("cohalg")), *line.split(), *map(str, paths)]


def measure(arguments: list[str], **settings: str) -> tuple[float, float]:
    """The seconds on the clock, and of CPU. A bandwidth that is left open is an error."""
    before, started = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    output = subprocess.check_output(arguments, env=os.environ | settings, text=True)
    seconds, after = time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN)
    if arguments[1] == "bandwidth" and "optimal" not in output:
        raise SystemExit(f"{' '.join(arguments)} did not close the gap")
    return seconds, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def quick_rows(folder: Path) -> dict[str, list[str]]:
    graph, shuffled = cohalg.hamming(3, 3), folder / "shuffled.edges"
    np.savetxt(shuffled, np.random.default_rng(0).permutation(graph.n)[graph.edges], fmt="%d")
    edges = [tuple(edge) for edge in cohalg.hypercube(4).edges.tolist()]
    lines = ["bandwidth Q 4", "bandwidth H 3 3", "mincut H 3 3 --sizes 4,12,11", "bandwidth K 9 3"]
    return {
        "Sage's bandwidth of Q(4)": python(SAGE.format(edges=edges)),
        **{line: command(line) for line in lines},
        "bandwidth of H(3,3), shuffled, from a file": command("bandwidth", shuffled),
    }


def long_rows(folder: Path) -> dict[str, tuple[float, float]]:
    empty = {"NUMBA_CACHE_DIR": str(folder / "numba"), "DOT_SAGE": str(folder / "sage")}
    proof = folder / "proof.json"
    return {
        "bandwidth K 9 3, with empty caches": measure(command("bandwidth K 9 3"), **empty),
        "bandwidth K 10 3": measure(
            command("bandwidth K 10 3 --time-limit 120 --certificate", proof)
        ),
        "verifying that": measure(command("verify", proof)),
        "the paper's fix problems, in one process": measure([sys.executable, __file__, "cuts"]),
    }


def cuts() -> None:
    for row in ROWS:
        if sizes := row["paper"]["m_fix"]:
            cohalg.mincut(family(row["graph"]), sizes)


def main(parts: list[str]) -> None:
    with tempfile.TemporaryDirectory() as name:
        rows = {"GAP's start": python(GAP)} | (quick_rows(Path(name)) if "quick" in parts else {})
        for arguments in rows.values():  # this fills the caches
            measure(arguments)
        rounds = [
            {row: measure(arguments) for row, arguments in rows.items()} for _ in range(ROUNDS)
        ]
        times = {row: tuple(np.median([each[row] for each in rounds], axis=0)) for row in rows}
        if "long" in parts:
            times |= long_rows(Path(name))
    unit = times["GAP's start"][0]
    table = [[row, seconds, seconds / unit, cpu] for row, (seconds, cpu) in times.items()]
    show("Whole processes", ["", "s", "G", "CPU s"], table)


if __name__ == "__main__":
    if sys.argv[1:] == ["cuts"]:
        cuts()
    else:
        main(sys.argv[1:] or ["quick", "long"])
