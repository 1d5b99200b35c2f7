"""The tables of van Dam and Sotirov (2015) beside cohalg's, with times.

Run: python benchmarks/paper.py [orbitals] [cuts] [bounds] [commands]
"""

import sys
import time

import cohalg
from common import ROWS, command, family, show


def orbitals() -> None:
    rows = []
    for row in ROWS:
        started = time.perf_counter()
        found = [o for o in cohalg.graph_orbitals(family(row["graph"])) if o.kind != "vertex"]
        ranks, free = sorted(o.rank for o in found), sorted(o.free_rank for o in found)
        expected = row["recomputed"]["stabilizer_ranks"], row["recomputed"]["free_ranks"]
        agree = (ranks, free) == tuple(map(sorted, expected))
        rows.append([row["graph"], ranks, agree, time.perf_counter() - started])
    show("Orbitals of the pair stabilizers", ["graph", "ranks", "as recomputed", "s"], rows)


def cuts() -> None:
    for method in ("qap", "fix"):
        rows = []
        for row in ROWS:
            if not (sizes := row["paper"][f"m_{method}"]):
                continue
            started = time.perf_counter()
            bound = cohalg.mincut(family(row["graph"]), sizes, method)
            seconds = time.perf_counter() - started
            expected = row["recomputed"][f"{method}_at_m_{method}"]
            expected = expected if method == "fix" else [expected]
            values = sorted(part.value for part in bound.subproblems) or [bound.value]
            error = max(abs(a - b) for a, b in zip(values, expected, strict=True))
            paper = row["paper"]["seconds_fix"] if method == "fix" else None
            figures = (
                f"{bound.lower_bound:.5f}",
                f"{error:.0e}",
                f"{expected[0] - bound.lower_bound:.0e}",
            )
            rows.append([row["graph"], sizes, *figures, paper or "", seconds])
        rows.append(["all", *[""] * 4, *(sum(r[i] or 0 for r in rows) or "" for i in (5, 6))])
        header = ["graph", "sizes", "safe bound", "value's error", "bound's loss", "paper s", "s"]
        show(f"The {method} cut at the paper's sizes", header, rows)


def bounds() -> None:
    rows = []
    for row in ROWS:
        result = cohalg.bandwidth(family(row["graph"]), "fix")
        ours = {**result.bounds, "upper": result.upper}
        cells = [f"{row['paper'][key] or '-'} / {value}" for key, value in ours.items()]
        met = result.upper <= row["reached"]["upper"] and all(
            bound >= (row["recomputed"][key] or 0) for key, bound in result.bounds.items()
        )
        rows.append([row["graph"], row["n"], *cells, met, result.seconds])
    header = ["graph", "n", "eig", "qap", "fix", "upper", "as recomputed", "s"]
    show("Bandwidth: the paper / cohalg", header, rows)


def commands() -> None:
    lines = ["--help", "orbitals J 8 3", "bandwidth K 9 3 --method fix"]
    runs = {line: min((command(line) for _ in range(3)), key=lambda r: r.seconds) for line in lines}
    rows = [[f"cohalg {line}", run.seconds, run.mebibytes] for line, run in runs.items()]
    show("Whole processes, best of three", ["command", "s", "MiB"], rows)


if __name__ == "__main__":
    for part in (orbitals, cuts, bounds, commands):
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
