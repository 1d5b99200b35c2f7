"""The default run on graphs beyond the paper's table, each with its certificate verified.

Run: python benchmarks/frontier.py [--relabelled] [--time-limit SECONDS] ["H 3 7" ...]
With ``--relabelled``, each graph of up to 5,000 vertices is shuffled and read from a file.
The exit status is 1 if a lower bound stays under its target.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np

from common import command, family, show

#: The lower bound to reach. For the hypercubes but Q(10), it is Harper's exact value.
TARGETS = {
    "Q 7": 43, "Q 8": 78, "Q 9": 148, "Q 10": 273, "J 13 3": 151, "J 12 4": 240, "J 14 4": 465,
    "J 30 5": 53737, "H 5 3": 85, "H 4 4": 97, "H 3 7": 150, "H 3 10": 435, "H 4 10": 3752,
    "K 9 4": 37, "K 11 3": 118, "K 10 4": 92,
}  # fmt: skip


def shuffled(name: str, folder: Path) -> str:
    graph, path = family(name), folder / "graph.col"
    if graph.n > 5000:
        return name
    edges = np.random.default_rng(0).permutation(graph.n)[graph.edges] + 1
    np.savetxt(path, edges, "e %d %d", header=f"p edge {graph.n} {len(edges)}", comments="")
    return str(path)


def measure(name: str, relabelled: bool, limit: float) -> list[object]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "certificate.json"
        source = shuffled(name, Path(folder)) if relabelled else name
        found = command(f"bandwidth {source} --time-limit {limit} --certificate {path} --json")
        checked = command(f"verify {path} --json")
    bounds = [found.json["lower"], found.json["upper"]]
    if [checked.json["lower"], checked.json["upper"]] != bounds:
        raise SystemExit(f"the certificate of {name} does not hold its bounds, {bounds}")
    method = found.json["lower_method"]
    return [name, TARGETS.get(name, 0), *bounds, method, found.seconds, checked.seconds]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="*", default=list(TARGETS))
    parser.add_argument("--relabelled", action="store_true")
    parser.add_argument("--time-limit", type=float, default=30.0)
    given = parser.parse_args()
    rows = [measure(name, given.relabelled, given.time_limit) for name in given.graphs]
    header = ["graph", "target", "lower", "upper", "by", "find, s", "verify, s"]
    show("Beyond the paper", header, rows)
    if short := [name for name, target, lower, *_ in rows if lower < target]:
        raise SystemExit(f"under the target: {', '.join(short)}")
