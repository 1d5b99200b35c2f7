"""The size of each reference graph's certificate, and the time to verify it.

Run: python benchmarks/certificates.py [auto] [fix] ["K 9 3" ...]
"""

import sys
import tempfile
from pathlib import Path

from common import ROWS, command, show

METHODS = {"auto": "--time-limit 120", "fix": "--method fix"}


def measure(graph: str, options: str) -> list[object]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "certificate.json"
        found = command(f"bandwidth {graph} {options} --certificate {path} --json")
        checked, kilobytes = command(f"verify {path} --json"), path.stat().st_size / 1000
    result, verdict = found.json, checked.json
    bounds = [result["lower"], result["upper"]]
    if [verdict["lower"], verdict["upper"]] != bounds:
        raise SystemExit(f"the certificate of {graph} does not hold its bounds, {bounds}")
    proof = result["lower_method"], verdict["basis"], kilobytes
    return [graph, *bounds, *proof, found.seconds, checked.seconds, checked.mebibytes]


if __name__ == "__main__":
    graphs = [word for word in sys.argv[1:] if word not in METHODS] or [r["graph"] for r in ROWS]
    header = ["graph", "lower", "upper", "by", "basis", "kB", "find, s", "verify, s", "MiB"]
    for method in [word for word in sys.argv[1:] if word in METHODS] or METHODS:
        show(f"Certificates from {method}", header, [measure(g, METHODS[method]) for g in graphs])
