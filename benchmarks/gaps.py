"""How far `cohalg.bandwidth` closes the gaps.

Run: python benchmarks/gaps.py [auto] [branch] [matrices]
The matrices are Harwell-Boeing's, from the folder ``matrices`` in COHALG_TEST_DATA.
"""

import os
import sys
from pathlib import Path

import cohalg
from common import ROWS, command, family, show

#: Optimal bandwidths, attributed to Torres-Jimenez et al. (2015).
OPTIMA = {
    "pores_1": 7, "bcspwr01": 5, "bcspwr02": 7, "bcsstk01": 16, "curtis54": 10, "will57": 6,
    "ash85": 9, "arc130": 63, "can_144": 13, "can_161": 18, "dwt_234": 11, "dwt_245": 21,
}  # fmt: skip


def span(result: dict) -> str:
    return str(result["lower"]) if result["optimal"] else f"{result['lower']}-{result['upper']}"


def auto() -> None:
    rows = []
    for row in ROWS:
        run = command(f"bandwidth {row['graph']} --time-limit 120 --json")
        paper = f"{row['paper']['fix'] or '?'}-{row['paper']['upper'] or '?'}"
        found = span(run.json), run.json["lower_method"]
        rows.append([row["graph"], paper, *found, run.seconds, run.mebibytes])
    show("The default method", ["graph", "paper", "cohalg", "lower bound by", "s", "MiB"], rows)


def branch() -> None:
    """Stop as soon as branching has passed both the paper's bound and cohalg's own ``fix``."""
    rows = []
    for row in ROWS:
        paper = row["paper"]["fix"]
        if paper is None or paper >= row["reached"]["lower"]:
            continue

        def stop(step: cohalg.Progress, paper: int = paper) -> None:
            if step.lower_method == "branch" and step.lower > paper:
                raise KeyboardInterrupt

        try:
            result = cohalg.bandwidth(family(row["graph"]), "branch", time_limit=60, progress=stop)
        except cohalg.Interrupted as interruption:
            result = interruption.result
        rows.append([row["graph"], paper, result.lower, result.lower_method, result.seconds])
    show("Branching, until it passes the paper", ["graph", "paper", "cohalg", "by", "s"], rows)


def matrices() -> None:
    folder = Path(os.environ.get("COHALG_TEST_DATA") or sys.exit("COHALG_TEST_DATA is not set"))
    rows = []
    for name, optimum in {**OPTIMA, "dwt_2680": "?"}.items():
        run = command(f"bandwidth {folder}/matrices/{name}.mtx --time-limit 60 --json")
        found = span(run.json), run.json["lower_method"]
        rows.append([name, run.json["n"], optimum, *found, run.seconds, run.mebibytes])
    header = ["matrix", "n", "published", "cohalg", "lower bound by", "s", "MiB"]
    show("Harwell-Boeing matrices", header, rows)


if __name__ == "__main__":
    for part in (auto, branch, matrices):
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
