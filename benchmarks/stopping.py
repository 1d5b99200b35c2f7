"""How far whole commands run past their time limit: ``python benchmarks/stopping.py``.

The rows on public files need COHALG_TEST_DATA.
"""

import os
import tempfile
from pathlib import Path

import numpy as np

from common import command, show

BUSY = {
    "SAT": "bandwidth K 10 3 --method exact",
    "prefix search": "bandwidth K 10 4 --method prefix",
    "branching": "bandwidth K 10 3 --method branch",
    "formula building": "bandwidth H 5 4 --method exact",
    "bliss, GAP, orbitals": "bandwidth H 12 2 --method fix",
    "Clarabel": "mincut K 10 4 --sizes 60,60,90 --solver clarabel",
    "9 million edges": "bandwidth J 30 5",
    "4,096 items": "partition H 12 2 --sizes 2048,2048",
}


def overrun(name: str, line: str, limit: float) -> list[object]:
    """One row of the table."""
    run = command(f"{line} --time-limit {limit} --json")
    return [name, limit, run.seconds - limit, run.json["status"]]


def write_grid(path: Path, side: int) -> None:
    """Write a square grid with shuffled vertex numbers."""
    cells = np.random.default_rng(0).permutation(side * side).reshape(side, side)
    edges = [np.column_stack([c[1:].ravel(), c[:-1].ravel()]) for c in (cells, cells.T)]
    np.savetxt(path, np.concatenate(edges), fmt="%d")


def main() -> None:
    rows = [overrun(name, line, 3) for name, line in BUSY.items()]
    if data := os.environ.get("COHALG_TEST_DATA"):
        rows.append(overrun("dwt_2680", f"bandwidth {data}/matrices/dwt_2680.mtx", 3))
        rows.append(overrun("bur26a", f"qap {data}/qaplib/bur26a.dat", 3))
    with tempfile.TemporaryDirectory() as folder:
        write_grid(grid := Path(folder, "grid.edges"), 1000)
        rows.append(overrun("1,000,000 vertices", f"bandwidth {grid}", 3))
        os.environ["NUMBA_CACHE_DIR"] = folder
        rows.append(overrun("numba compilation", "bandwidth K 9 3", 1))
    show("Seconds past the limit, start-up included", ["case", "limit", "past", "status"], rows)


if __name__ == "__main__":
    main()
