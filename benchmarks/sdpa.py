"""``cohalg sdp`` as a whole process: ``python benchmarks/sdpa.py [theta] [sdplib]``.

`theta` writes Lovász's theta of three Hamming graphs, with one constraint an edge and in a random
order, and runs Debian's ``csdp`` on the same files. `sdplib` needs ``sdp/`` in COHALG_TEST_DATA.
"""

import json
import os
import re
import sys
import tempfile
from pathlib import Path

from common import show
from large_algebras import measure
from sdpa_files import write_hamming_theta

#: The length of the words, the distances of the edges, and theta.
THETAS = [(7, (5, 6), 128 / 3), (8, (3, 4), 25.6), (9, (8,), 224)]
SDPLIB = {
    "control1": "17.78463",
    "qap5": "-436",
    "theta1": "23",
    "thetaG11": "400",
    "truss1": "-8.999996",
    "infd1": "infeasible",
    "infp1": "unbounded",
}
PATIENCE = 120  # CPU seconds for CSDP
CSDP = (
    "import os, resource, sys\n"
    f"resource.setrlimit(resource.RLIMIT_CPU, ({PATIENCE}, {PATIENCE}))\n"
    "os.execvpe('csdp', ['csdp', sys.argv[1]], os.environ | {'OPENBLAS_NUM_THREADS': '1'})"
)
COLUMNS = ["expected", "status", "safe bound", "variables", "reduced", "s", "CPU s", "MiB"]


def ours(path: Path) -> list[object]:
    output, costs = measure("from cohalg_cli.main import run; run()", "sdp", str(path), "--json")
    record = json.loads(output)
    sizes = record["original"]["dimension"], record["dimension"]
    return [record["status"], str(record["upper_bound"])[:12], *sizes, *costs]


def theta() -> None:
    rows, rivals = [], []
    with tempfile.TemporaryDirectory() as folder:
        for length, distances, expected in THETAS:
            path = write_hamming_theta(Path(folder, "theta.dat-s"), length, distances)
            rows.append([length, f"{expected:.6f}", *ours(path)])
            output, costs = measure(CSDP, str(path))
            value = re.search(r"Primal objective value: (\S+)", output)
            ratio = f"{'' if value else 'over '}{costs[1] / rows[-1][-2]:.0f}"
            rivals.append([length, value[1] if value else "unfinished", *costs, ratio])
    show("Hamming graphs' theta", ["n", *COLUMNS], rows)
    show("CSDP", ["n", "value", "s", "CPU s", "MiB", "times cohalg's CPU s"], rivals)


def sdplib() -> None:
    folder = Path(os.environ["COHALG_TEST_DATA"], "sdp")
    rows = [[name, known, *ours(folder / f"{name}.dat-s")] for name, known in SDPLIB.items()]
    show("SDPLIB", ["file", *COLUMNS], rows)


if __name__ == "__main__":
    for table in (theta, sdplib):
        if table.__name__ in sys.argv or len(sys.argv) == 1:
            table()
