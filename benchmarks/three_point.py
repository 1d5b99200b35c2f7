"""The three-point relaxation: its bounds, and its back end beside the others.

Usage: python benchmarks/three_point.py [paper] [large] [solvers]

The QAPs need COHALG_TEST_DATA. CVXOPT and CSDP take part where they are installed.
"""

import importlib.util
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import ROWS, command, show

QAPLIB = Path(os.environ.get("COHALG_TEST_DATA", "")) / "qaplib"
LIMIT = 20


def paper(folder: Path) -> None:
    """The method's column for the 33 graphs."""
    rows = []
    for row in ROWS:
        line = f"bandwidth {row['graph']} --method three-point --certificate {folder}/f --json"
        run = command(line)
        proved = command(f"verify {folder}/f --json").json["lower"]
        rows.append([row["graph"], row["paper"]["fix"], run.json["lower"], proved, run.seconds])
    show("Bandwidth", ["graph", "paper's fix", "three-point", "verified", "s"], rows)


def large(folder: Path) -> None:
    """Bounds with their certificates."""
    lines = ["mincut H 3 100 --sizes 284180,284181,431639"]
    lines += [f"bandwidth {name}" for name in ("H 3 6", "H 3 100", "J 200 3", "H 3 1000")]
    lines += [f"qap {QAPLIB}/{name}.dat" for name in ("tai64c", "tai256c") if QAPLIB.is_dir()]
    rows = []
    for line in lines:
        run = command(f"{line} --method three-point --certificate {folder}/f --json")
        check = command(f"verify {folder}/f --json")
        figures = check.json["lower"], run.seconds, run.mebibytes, check.seconds
        rows.append([line.replace(f"{QAPLIB}/", ""), *figures])
    show("Certified", ["problem", "verified bound", "s", "MiB", "s to verify"], rows)


def solvers(folder: Path) -> None:
    """Each back end, and CSDP on the exported file, whose time leaves out the export."""
    lines = ["mincut H 3 6 --sizes 62,62,92", "mincut Q 7 --sizes 44,45,39"]
    lines += ["mincut Q 10 --sizes 388,389,247"]
    names = ["schur", "clarabel", "admm", "scs"]
    names += ["cvxopt"] if importlib.util.find_spec("cvxopt") else []
    rows = []
    for line in lines:
        for name in names:
            options = f"--method three-point --solver {name} --time-limit {LIMIT} --json"
            run = command(f"{line} {options}")
            rows.append([line, name, f"{run.json['lower_bound']:.5f}", run.seconds])
        if shutil.which("csdp"):
            command(f"{line} --method three-point --export {folder}/f.dat-s")
            started = time.perf_counter()
            done = subprocess.run(["csdp", f"{folder}/f.dat-s"], capture_output=True, text=True)
            value = re.search(r"Dual objective value: (\S+)", done.stdout)
            shown = f"({float(value[1]):.5f})" if value else "failed"
            rows.append([line, "csdp", shown, time.perf_counter() - started])
    show("Back ends", ["problem", "solver", "safe bound (or value)", "s"], rows)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (paper, large, solvers)}
    with tempfile.TemporaryDirectory() as scratch:
        for wanted in sys.argv[1:] or parts:
            parts[wanted](Path(scratch))
